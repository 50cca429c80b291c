//! The comments that describe parameters: `// = 0.5 in 0..1 How hot`.

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::text::is_line_break;
use firebox_glsl::{Lexed, Scalar, Shape, Sources, Span};

use super::find::{following, inside, is_blank, whole_following};
use crate::files::Reader;
use crate::sketch::{Control, DefaultSite, Notation, Parameter, Value, ValueError};

/// These may follow a value or a clause, as they would in a sentence.
const PUNCTUATION: [char; 3] = [',', ';', ':'];

#[derive(Debug, thiserror::Error)]
enum CommentError {
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error("`{0}` is not a range from a smaller number to a larger one, as in `0..1`")]
    Range(String),
    #[error("the step `{0}` is not a number above zero")]
    Step(String),
    #[error("only an int or a float can be a choice")]
    ChoiceType,
    #[error("the numbers of a vector need commas between them")]
    Commas,
}

/// Fills in `parameter` from the comments after its declarator, which ends at `end`.
/// Gives a warning if one looks like an annotation and cannot be read.
pub fn describe(reader: &mut Reader, parameter: &mut Parameter, end: Span) -> Option<Diagnostic> {
    let comments = following(reader, end);
    let sources = &reader.files.sources;
    let annotated = comments
        .iter()
        .find_map(|&comment| Some((comment, annotation_in(sources.text(comment))?)));
    let Some((comment, annotation)) = annotated else {
        let site = match comments.first() {
            Some(&prose) => {
                parameter.description = sources.text(prose).trim().to_owned();
                site_before_prose(sources.text(prose), prose)
            }
            None => site_for_new_comment(&sources[end.file].text, end),
        };
        parameter.default_site.get_or_insert(site);
        return None;
    };
    let (value, rest) = split_value(annotation, parameter.shape);
    // A clause that cannot be read does not take the value with it.
    let clauses = read_clauses(rest, parameter);
    let default = read_value(value, rest, parameter).map(|default| {
        let start = comment.range().end - annotation.len();
        let span = Span::new(comment.file, start..start + value.len());
        parameter.set_default(default);
        parameter.default_site = Some(site(span, "", ""));
    });
    let error = clauses.and(default).err()?;
    let message = format!("cannot read the comment on `{}`: {error}", parameter.name);
    let warning = reader.warning(Code::BadComment, Some(comment), message);
    Some(warning.hint("write it as `// = 0.5 in 0..1 step 0.1 What it does`"))
}

/// Finds the comment, delimiters included, that gives a value to the declarator that ends at `end`.
pub fn annotation_after(sources: &Sources, lexed: &Lexed, end: Span) -> Option<Span> {
    whole_following(sources, lexed, end)
        .into_iter()
        .find(|&comment| annotation_in(sources.text(inside(sources, comment))).is_some())
}

/// Gives what follows the `=` that a comment starts with. A row of them is only a rule across the page.
fn annotation_in(comment: &str) -> Option<&str> {
    let rest = comment.trim_start().strip_prefix('=')?;
    (!rest.starts_with('=')).then(|| rest.trim_start())
}

fn site(span: Span, before: &'static str, after: &'static str) -> DefaultSite {
    DefaultSite {
        span,
        before,
        after,
        notation: Notation::Comment,
    }
}

fn site_before_prose(text: &str, comment: Span) -> DefaultSite {
    // Prose such as "color layer" or "2 is best" must not be read as part of what is written before it.
    let first = text.split_whitespace().next();
    let needs_dash = first.is_some_and(|word| {
        matches!(word, "in" | "step" | "of" | "midi" | "color" | "colour")
            || !word.starts_with(char::is_alphabetic)
    });
    let after = match (needs_dash, text.starts_with(char::is_whitespace)) {
        (true, true) => " -",
        (true, false) => " - ",
        (false, true) => "",
        (false, false) => " ",
    };
    let start = comment.range().start;
    site(Span::new(comment.file, start..start), " = ", after)
}

/// Starts a line comment if the declaration ends its line, and otherwise a block comment.
fn site_for_new_comment(text: &str, end: Span) -> DefaultSite {
    let ends_line = |rest: &str| {
        rest.chars()
            .find(|&c| !is_blank(c))
            .is_none_or(is_line_break)
    };
    let after_declarator = text[end.range().end..].trim_start_matches(is_blank);
    if let Some(rest) = after_declarator.strip_prefix(';')
        && ends_line(rest)
    {
        let at = text.len() - rest.len();
        return site(Span::new(end.file, at..at), " // = ", "");
    }
    site(end.after(), " /* = ", " */")
}

/// Takes the next word off `rest`.
fn word<'a>(rest: &mut &'a str) -> &'a str {
    let text = rest.trim_start();
    let (word, after) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    *rest = after;
    word
}

/// Splits what follows the `=` into the value and the rest.
fn split_value(text: &str, shape: Shape) -> (&str, &str) {
    let mut rest = text;
    loop {
        word(&mut rest);
        let taken = &text[..text.len() - rest.len()];
        let is_open = taken.contains('(') && !taken.contains(')');
        let wants_more = taken.trim_end_matches(',').split(',').count() < shape.count();
        let is_joined = taken.ends_with(',') || rest.trim_start().starts_with(',');
        if rest.trim().is_empty() || !(is_open || (wants_more && is_joined)) {
            return (taken.trim_end_matches(PUNCTUATION), rest);
        }
    }
}

fn read_value(value: &str, mut rest: &str, parameter: &Parameter) -> Result<Value, CommentError> {
    if parameter.shape.count() > 1 && !value.contains(',') && word(&mut rest).parse::<f64>().is_ok()
    {
        return Err(CommentError::Commas);
    }
    Ok(parameter.parse(value)?)
}

fn read_clauses(mut rest: &str, parameter: &mut Parameter) -> Result<(), CommentError> {
    while let Some(after) = read_clause(rest, parameter)? {
        rest = after;
    }
    parameter.description = rest.trim().trim_start_matches("- ").to_owned();
    Ok(())
}

/// Reads `in A..B`, `step S`, `color`, `midi N` or `of a|b`, and gives what follows. Other words are prose.
fn read_clause<'a>(
    mut rest: &'a str,
    parameter: &mut Parameter,
) -> Result<Option<&'a str>, CommentError> {
    let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
    let keyword = word(&mut rest).trim_end_matches(PUNCTUATION);
    if matches!(keyword, "color" | "colour")
        && parameter.can_be_colour()
        && parameter.control != Control::Colour
    {
        parameter.control = Control::Colour;
        return Ok(Some(rest));
    }
    let mut argument = word(&mut rest).to_owned();
    let joins = |argument: &str, rest: &str, joint: &str| {
        argument.ends_with(joint) != rest.trim_start().starts_with(joint) && !rest.trim().is_empty()
    };
    while joins(&argument, rest, "..") || joins(&argument, rest, "|") {
        argument.push_str(word(&mut rest));
    }
    argument.truncate(argument.trim_end_matches(PUNCTUATION).len());
    let is_in_number = |c: char| c.is_ascii_digit() || "+-.,e".contains(c);
    let is_numeric = !argument.is_empty() && argument.chars().all(is_in_number);
    let shape = parameter.shape;
    match keyword {
        "in" if is_numeric || argument.contains("..") => {
            let ends = argument.split_once("..");
            match ends.and_then(|(low, high)| number(low).zip(number(high))) {
                Some((low, high)) if low < high => parameter.range = Some(low..=high),
                _ => return Err(CommentError::Range(argument)),
            }
        }
        "midi"
            if shape.count() == 1
                && let Ok(number @ 0..128) = argument.parse() =>
        {
            parameter.midi = Some(number)
        }
        "step" if is_numeric => {
            let step = number(&argument).filter(|step| *step > 0.0);
            parameter.step = Some(step.ok_or(CommentError::Step(argument))?);
        }
        "of" if argument.contains('|') => {
            if shape != Shape::vector(shape.scalar, 1) || shape.scalar == Scalar::Bool {
                return Err(CommentError::ChoiceType);
            }
            let labels = argument.split('|').map(str::to_owned);
            parameter.control = Control::Choice(labels.zip((0..).map(f64::from)).collect());
        }
        _ => return Ok(None),
    }
    Ok(Some(rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(type_name: &str, text: &str) -> Result<(Parameter, usize), String> {
        let mut parameter = Parameter::new("p", Shape::named(type_name).unwrap(), None);
        let (value, rest) = split_value(text, parameter.shape);
        let default =
            read_clauses(rest, &mut parameter).and_then(|()| read_value(value, rest, &parameter));
        parameter.set_default(default.map_err(|error| error.to_string())?);
        Ok((parameter, value.len()))
    }

    #[test]
    fn every_clause_is_read() {
        let text = "0.55 in -1 .. 1 step 0.05 How white the core burns";
        let (heat, length) = read("float", text).unwrap();
        assert_eq!((heat.default, length), (vec![0.55], 4));
        assert_eq!((heat.range, heat.step), (Some(-1.0..=1.0), Some(0.05)));
        assert_eq!(heat.description, "How white the core burns");

        let (tint, length) = read("vec3", "1, 0.45 ,0 color").unwrap();
        assert_eq!((tint.default, length), (vec![1.0, 0.45, 0.0], 10));
        assert_eq!(tint.control, Control::Colour);

        let (hot, _) = read("float", "1 in 0..2: how hot").unwrap();
        assert_eq!(hot.range, Some(0.0..=2.0));

        let default = |type_name, text| read(type_name, text).unwrap().0.default;
        assert_eq!(default("int", "flame of noise|warp | flame"), [2.0]);
        assert_eq!(default("int", "c of a|b|c, the stage"), [2.0]);
        assert_eq!(default("bool", "true"), [1.0]);
        assert_eq!(default("vec2", "vec2(1, 2)"), [1.0, 2.0]);
    }

    #[test]
    fn prose_that_starts_like_a_clause_stays_prose() {
        for prose in [
            "in pixels",
            "in 2D space",
            "of the height",
            "step by step",
            "color layer",
        ] {
            let (parameter, _) = read("float", &format!("2, {prose}")).unwrap();
            assert_eq!(parameter.description, prose);
        }
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        for (type_name, text) in [
            ("float", "0,55"),
            ("float", "hot"),
            ("float", "1 in 1..0"),
            ("float", "1 in 0-1"),
            ("float", "1 step 0"),
            ("int", "1.5"),
            ("int", "c of a|b"),
            ("vec3", "1 0.5 0"),
            ("vec3", "1, 2"),
            ("float", ""),
        ] {
            assert!(read(type_name, text).is_err(), "{text}");
        }
    }
}
