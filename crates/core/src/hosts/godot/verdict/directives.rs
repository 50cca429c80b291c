//! The rules of Godot's preprocessor, which replaces text line by line and knows fewer directives.

use std::collections::HashSet;

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::preprocess::Expanded;
use firebox_glsl::{Sources, Token, Tree};

use crate::files::Reader;

const DIRECTIVES: [&str; 10] = [
    "define", "undef", "if", "ifdef", "ifndef", "elif", "else", "endif", "include", "error",
];

/// These words may stand in a condition without being macros.
const CONDITION_WORDS: [&str; 6] = ["defined", "true", "false", "and", "or", "not"];

/// An `Objection` is a token, what Godot minds there, and the way out.
type Objection<'a> = (&'a Token, String, &'static str);

/// Lists what Godot's preprocessor would refuse in the files that were `expanded` into `tree`.
pub(super) fn refusals(tree: &Tree, expanded: &Expanded, reader: &mut Reader) -> Vec<Diagnostic> {
    let files: Vec<_> = expanded
        .files
        .iter()
        .map(|&file| reader.lexed(file))
        .collect();
    let sources = &reader.files.sources;
    let lines = files.iter().flat_map(|lexed| lexed.token_lines());
    let active: Vec<_> = lines.filter(|line| expanded.is_active(&line[0])).collect();
    let repeated = repeated_names(&active);
    let of_lines = active.into_iter().filter_map(|line| match line {
        [hash, rest @ ..] if hash.is("#") => directive(hash, rest, expanded, &repeated),
        code => code_line(code, expanded, sources),
    });
    let of_macros = tree
        .tokens()
        .iter()
        .filter_map(|token| expansion(token, expanded, sources));
    let mut places = HashSet::new();
    of_lines
        .chain(of_macros)
        .filter(|(token, ..)| places.insert(token.written()))
        .map(|(token, message, hint)| {
            sources
                .error(Code::GodotRefuses, token.span, message)
                .hint(hint)
        })
        .take(super::MOST_REFUSALS)
        .collect()
}

/// Gives the names that more than one of `lines` defines.
fn repeated_names<'a>(lines: &[&'a [Token]]) -> HashSet<&'a str> {
    let names = lines.iter().filter_map(|&line| match line {
        [hash, kind, name, ..] if hash.is("#") && kind.is("define") => Some(name.text.as_str()),
        _ => None,
    });
    let mut seen = HashSet::new();
    names.filter(|&name| !seen.insert(name)).collect()
}

fn directive<'a>(
    hash: &'a Token,
    rest: &'a [Token],
    expanded: &Expanded,
    repeated: &HashSet<&str>,
) -> Option<Objection<'a>> {
    let macros = || expanded.macro_history.at(hash.span);
    match rest {
        [] => Some((hash, "Godot takes no `#` by itself".into(), "remove it")),
        [name, ..] if name.spaced => Some((
            hash,
            "Godot takes no space after `#`".into(),
            "remove the space",
        )),
        [name, word] if name.is("pragma") && word.is("disable_preprocessor") => None,
        [name, ..] if !name.is_any(&DIRECTIVES) => Some((
            name,
            format!("Godot does not take this `#{}`", name.text),
            "remove the line",
        )),
        [name, own, after @ ..] if name.is("define") => {
            if repeated.contains(own.text.as_str()) && macros().has(&own.text) {
                let message = format!("Godot does not let `{}` be defined twice", own.text);
                return Some((own, message, "remove this, or `#undef` it first"));
            }
            let is_empty =
                matches!(after, [open, close, ..] if open.is("(") && !open.spaced && close.is(")"));
            let message = "Godot takes no macro with an empty list of parameters";
            is_empty.then(|| {
                (
                    own,
                    message.into(),
                    "remove the `()`, here and where it is used",
                )
            })
        }
        [name, ..] if name.is_any(&["if", "elif"]) => {
            let macros = macros();
            let is_unknown = |&index: &usize| {
                let word = &rest[index];
                let before = rest[..index].iter().rfind(|token| !token.is("("));
                word.is_word()
                    && !word.is_any(&CONDITION_WORDS)
                    && !macros.has(&word.text)
                    && !before.is_some_and(|token| token.is("defined"))
            };
            let word = &rest[(1..rest.len()).find(is_unknown)?];
            let message = format!(
                "`{}` is not defined, and Godot does not take that as 0",
                word.text
            );
            Some((word, message, "define it above, or test it with `#ifdef`"))
        }
        _ => None,
    }
}

fn code_line<'a>(
    line: &'a [Token],
    expanded: &Expanded,
    sources: &Sources,
) -> Option<Objection<'a>> {
    let is_continued = |token: &&Token| {
        let after = token
            .span
            .map(|span| &sources[span.file].text[span.range().end..]);
        after.is_some_and(|after| after.trim_start_matches([' ', '\t']).starts_with('\\'))
    };
    if let Some(token) = line.iter().find(is_continued) {
        let message = "Godot continues only a directive with `\\`";
        return Some((token, message.into(), "remove the `\\` that follows"));
    }
    let is_gap = |three: &&[Token]| match (&*three[1].text, &*three[2].text) {
        ("(" | ",", ",") | (",", ")") => true,
        ("(", ")") => {
            let called = expanded.macros.definition(&three[0].text);
            called.is_some_and(|it| {
                it.parameters
                    .as_ref()
                    .is_some_and(|names| !names.is_empty())
            })
        }
        _ => false,
    };
    let gap = line.windows(3).find(is_gap)?;
    Some((
        &gap[2],
        "Godot takes no empty argument".into(),
        "give it a value",
    ))
}

/// Judges a token as it is after the preprocessor.
fn expansion<'a>(
    token: &'a Token,
    expanded: &Expanded,
    sources: &Sources,
) -> Option<Objection<'a>> {
    let place = token.span?;
    let definition = expanded
        .macros
        .definition(&token.text)
        .and_then(|it| it.name);
    if definition.is_some_and(|name| name.file == place.file && name.start < place.start) {
        let message = format!(
            "Godot would replace this `{}` too, since it is a macro's name",
            token.text
        );
        return Some((
            token,
            message,
            "give the macro a name that nothing else has, and that it does not use itself",
        ));
    }
    let message = "Godot wants all the arguments of a macro on one line";
    let is_broken = sources.text(token.macro_call?).contains('\n');
    is_broken.then(|| {
        (
            token,
            message.into(),
            "join the lines, or make the macro a function",
        )
    })
}
