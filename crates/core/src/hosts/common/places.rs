//! Where the parts of a declaration stand in the text, which macros and conditionals can hide.

use std::ops::Range;

use firebox_glsl::syntax::Declarator;
use firebox_glsl::{Lexed, Span, Token};

use crate::files::Reader;

/// Finds the text that makes the initialiser `tokens[value]`. It may hold comments and directives.
pub fn initialiser(reader: &mut Reader, tokens: &[Token], value: Range<usize>) -> Option<Span> {
    let lexed = reader.lexed(tokens[value.start].span?.file);
    let written = as_one_run(&lexed, &tokens[value.clone()]).or_else(|| {
        // The tokens from a macro call do not show where the call ends, but their neighbours do.
        let equals = written_index(&lexed, &tokens[value.start - 1])?;
        let terminator = written_index(&lexed, tokens.get(value.end)?)?;
        lexed.tokens.get(equals + 1..terminator)
    })?;
    written.first()?.span?.through(written.last()?.span?)
}

/// Finds the last token in the text of a declarator, unless a macro hides it.
pub fn declarator_end(
    reader: &mut Reader,
    tokens: &[Token],
    declarator: &Declarator,
) -> Option<Span> {
    let name = &tokens[declarator.name()];
    if name.is_generated() || name.spelled != name.span {
        return None;
    }
    let last = tokens[declarator.range.end - 1].span?;
    let lexed = reader.lexed(last.file);
    let rest = reader.files.sources[last.file].text[last.range().end..].trim_start();
    // A comment may describe a parameter from inside the brackets of a macro call.
    if rest.starts_with("//") || rest.starts_with("/*") {
        return Some(last);
    }
    let terminator = tokens.get(declarator.range.end);
    let terminator = terminator.and_then(|terminator| written_index(&lexed, terminator));
    let before_terminator = terminator.and_then(|index| index.checked_sub(1));
    match before_terminator.filter(|&index| !is_in_directive(&lexed, index)) {
        Some(index) => lexed.tokens[index].span,
        None => rest.starts_with([';', ',']).then_some(last),
    }
}

/// Finds the tokens of the file that are `tokens`, if they stand there just so.
fn as_one_run<'a>(lexed: &'a Lexed, tokens: &[Token]) -> Option<&'a [Token]> {
    let first = written_index(lexed, tokens.first()?)?;
    let run = lexed.tokens.get(first..first + tokens.len())?;
    let mut pairs = run.iter().zip(tokens);
    pairs.all(|(a, b)| is_same(a, b)).then_some(run)
}

/// Says which of the file's tokens `token` is. One from the body of a macro is none of them.
fn written_index(lexed: &Lexed, token: &Token) -> Option<usize> {
    let tokens = &lexed.tokens;
    let found = tokens.binary_search_by_key(&token.span, |written| written.span);
    found.ok().filter(|&index| is_same(&tokens[index], token))
}

fn is_same(written: &Token, token: &Token) -> bool {
    written.span == token.span && written.span == token.spelled
}

fn is_in_directive(lexed: &Lexed, index: usize) -> bool {
    let line = &lexed.lines[lexed.lines.partition_point(|line| line.end <= index)];
    lexed.tokens[line.start].is("#")
}
