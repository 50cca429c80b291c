//! Parameter comments (`// = 0.5 in 0..1 How hot`) and preset comments (`// preset gas: heat=0.8`).

use super::Builder;
use crate::base::Span;
use crate::base::diagnostic::{Diagnostic, unknown_name};
use crate::base::text::{is_invisible, is_line_break};
use crate::glsl::{Reader, Scalar, Shape};
use crate::sketch::{Control, DefaultSite, Notation, Parameter, Preset, Value, ValueError, Values};

/// What may follow a value or a clause, as it would in a sentence.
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

/// The inside of the comment that follows the declarator ending at `end` on its line.
pub fn following(reader: &mut Reader, end: Span) -> Option<Span> {
    let lexed = reader.lexed(end.file);
    let comment = *lexed.comments.get(
        lexed
            .comments
            .partition_point(|comment| comment.start < end.end),
    )?;
    let between = reader.files.sources.text(Span {
        start: end.end,
        end: comment.start,
        ..end
    });
    between
        .chars()
        .all(|c| is_blank(c) || c == ';' || c == ',')
        .then(|| inside(reader, comment))
}

/// The inside of the `/** ... */` that stands just before `start`.
pub fn documenting(reader: &mut Reader, start: Span) -> Option<Span> {
    let lexed = reader.lexed(start.file);
    let comment = *lexed.comments[..lexed
        .comments
        .partition_point(|comment| comment.end <= start.start)]
        .last()?;
    let between = reader.files.sources.text(Span {
        start: comment.end,
        end: start.start,
        ..start
    });
    (between.trim().is_empty() && reader.files.sources.text(comment).starts_with("/**"))
        .then(|| inside(reader, comment))
}

fn is_blank(c: char) -> bool {
    (c.is_whitespace() || is_invisible(c)) && !is_line_break(c)
}

/// A comment without its delimiters.
fn inside(reader: &Reader, comment: Span) -> Span {
    let is_block = reader.files.sources.text(comment).starts_with("/*");
    Span {
        start: comment.start + 2,
        end: (comment.end - 2 * u32::from(is_block)).max(comment.start + 2),
        ..comment
    }
}

/// Fills in `parameter` from the comment after its declarator, which ends at `end`.
pub fn describe(reader: &mut Reader, parameter: &mut Parameter, end: Span) -> Option<Diagnostic> {
    let Some(comment) = following(reader, end) else {
        parameter
            .default_site
            .get_or_insert_with(|| slot_for_new_comment(reader, end));
        return None;
    };
    let text = reader.files.sources.text(comment);
    let Some(annotation) = text
        .trim_start()
        .strip_prefix('=')
        .filter(|rest| !rest.starts_with('='))
    else {
        parameter.description = text.trim().to_owned();
        // Prose such as "color layer" or "2 is best" must not be read as part of what is written before it.
        let starts_like_clause = matches!(
            word(&mut { text }),
            "in" | "step" | "of" | "color" | "colour"
        ) || !text.trim_start().starts_with(char::is_alphabetic);
        let after = match (
            starts_like_clause && !text.trim().is_empty(),
            text.starts_with(char::is_whitespace),
        ) {
            (true, true) => " -",
            (true, false) => " - ",
            (false, true) => "",
            (false, false) => " ",
        };
        parameter.default_site.get_or_insert(DefaultSite {
            span: Span {
                end: comment.start,
                ..comment
            },
            before: " = ",
            after,
            notation: Notation::Comment,
        });
        return None;
    };
    let annotation = annotation.trim_start();
    let (value, rest) = split_value(annotation, parameter.shape);
    // A clause that cannot be read does not take the value with it.
    let clauses = read_clauses(rest, parameter);
    let start = comment.range().end - annotation.len();
    let default_site = DefaultSite {
        span: Span::new(comment.file, start..start + value.len()),
        before: "",
        after: "",
        notation: Notation::Comment,
    };
    let default = read_value(value, rest, parameter).map(|default| {
        parameter.set_default(default);
        parameter.default_site = Some(default_site);
    });
    let error = clauses.and(default).err()?;
    let warning = Diagnostic::warning(format!(
        "cannot read the comment on `{}`: {error}",
        parameter.name
    ));
    Some(
        warning
            .at(reader.files.sources.place(Some(comment)))
            .hint("write it as `// = 0.5 in 0..1 step 0.1 What it does`"),
    )
}

fn slot_for_new_comment(reader: &Reader, end: Span) -> DefaultSite {
    let text = &reader.files.sources[end.file].text[end.range().end..];
    let after_semicolon = text.trim_start_matches(is_blank).strip_prefix(';');
    match after_semicolon.filter(|rest| {
        rest.trim_start_matches(is_blank)
            .chars()
            .next()
            .is_none_or(is_line_break)
    }) {
        Some(rest) => {
            let at = end.range().end + text.len() - rest.len();
            DefaultSite {
                span: Span::new(end.file, at..at),
                before: " // = ",
                after: "",
                notation: Notation::Comment,
            }
        }
        None => DefaultSite {
            span: end.after(),
            before: " /* = ",
            after: " */",
            notation: Notation::Comment,
        },
    }
}

/// Takes the next word off `rest`.
fn word<'a>(rest: &mut &'a str) -> &'a str {
    let (word, after) = rest.trim_start().split_at(
        rest.trim_start()
            .find(char::is_whitespace)
            .unwrap_or(rest.trim_start().len()),
    );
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

/// Reads `in A..B`, `step S`, `color` or `of a|b`, and gives what follows. Other words are prose.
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
    let is_numeric = !argument.is_empty()
        && argument
            .chars()
            .all(|c| c.is_ascii_digit() || "+-.,e".contains(c));
    match keyword {
        "in" if is_numeric || argument.contains("..") => {
            let ends = argument
                .split_once("..")
                .and_then(|(low, high)| number(low).zip(number(high)));
            let (low, high) = ends
                .filter(|(low, high)| low < high)
                .ok_or(CommentError::Range(argument))?;
            parameter.range = Some(low..=high);
        }
        "step" if is_numeric => {
            parameter.step = Some(
                number(&argument)
                    .filter(|step| *step > 0.0)
                    .ok_or(CommentError::Step(argument))?,
            )
        }
        "of" if argument.contains('|') => {
            if parameter.shape != Shape::vector(parameter.shape.scalar, 1)
                || parameter.shape.scalar == Scalar::Bool
            {
                return Err(CommentError::ChoiceType);
            }
            parameter.control = Control::Choice(
                argument
                    .split('|')
                    .zip(0..)
                    .map(|(label, index)| (label.to_owned(), f64::from(index)))
                    .collect(),
            );
        }
        _ => return Ok(None),
    }
    Ok(Some(rest))
}

/// The presets in the comments of every file of code. One that cannot be read is a warning.
pub(super) fn presets(builder: &mut Builder<'_>) -> Vec<Preset> {
    let mut presets: Vec<Preset> = Vec::new();
    for &file in &builder.code_files {
        for &comment in &builder.reader.lexed(file).comments {
            let text = builder
                .reader
                .files
                .sources
                .text(inside(&builder.reader, comment));
            let Some(body) = text
                .trim()
                .strip_prefix("preset ")
                .filter(|body| body.contains([':', '=']))
            else {
                continue;
            };
            match read_preset(body, &builder.parameters) {
                Ok((name, values)) => {
                    presets.retain(|earlier| earlier.name != name);
                    presets.push(Preset {
                        name,
                        values,
                        span: comment,
                    });
                }
                Err(Diagnostic { message, hint, .. }) => {
                    builder.notes.push(Diagnostic {
                        hint,
                        ..Diagnostic::warning(format!("cannot read this preset: {message}"))
                            .at(builder.reader.files.sources.place(Some(comment)))
                    })
                }
            }
        }
    }
    presets
}

#[expect(
    clippy::result_large_err,
    reason = "the diagnostic is reworded at once"
)]
fn read_preset(body: &str, parameters: &[Parameter]) -> Result<(String, Values), Diagnostic> {
    let malformed = || {
        Diagnostic::error("it is not a name, a colon and values")
            .hint("write it as `// preset gas: heat=0.8 tint=0.2,0.4,1`")
    };
    let (name, list) = body
        .split_once(':')
        .filter(|(name, _)| !name.trim().is_empty())
        .ok_or_else(malformed)?;
    let mut pairs: Vec<(&str, String)> = Vec::new();
    for word in list.split_whitespace() {
        match word.split_once('=') {
            Some((name, value)) => pairs.push((name, value.to_owned())),
            None => pairs
                .last_mut()
                .ok_or_else(malformed)?
                .1
                .extend([" ", word]),
        }
    }
    let mut values = Values::new();
    for (name, text) in pairs {
        let unknown = || {
            unknown_name(
                "parameter",
                name,
                &parameters
                    .iter()
                    .map(|parameter| parameter.name.as_str())
                    .collect::<Vec<_>>(),
            )
        };
        let parameter = parameters
            .iter()
            .find(|parameter| parameter.name == name)
            .ok_or_else(unknown)?;
        values.insert(
            name.to_owned(),
            parameter
                .parse(text.trim_end_matches(','))
                .map_err(Diagnostic::error)?,
        );
    }
    Ok((name.trim().to_owned(), values))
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
        let (heat, length) = read(
            "float",
            "0.55 in -1 .. 1 step 0.05 How white the core burns",
        )
        .unwrap();
        assert_eq!(
            (heat.default, heat.range, heat.step, length),
            (vec![0.55], Some(-1.0..=1.0), Some(0.05), 4)
        );
        assert_eq!(heat.description, "How white the core burns");

        let (tint, length) = read("vec3", "1, 0.45 ,0 color").unwrap();
        assert_eq!(
            (tint.default, tint.control, length),
            (vec![1.0, 0.45, 0.0], Control::Colour, 10)
        );
        assert_eq!(
            read("int", "flame of noise|warp | flame")
                .unwrap()
                .0
                .default,
            [2.0]
        );
        assert_eq!(
            read("int", "c of a|b|c, the stage").unwrap().0.default,
            [2.0]
        );
        assert_eq!(
            read("float", "1 in 0..2: how hot").unwrap().0.range,
            Some(0.0..=2.0)
        );
        assert_eq!(read("bool", "true").unwrap().0.default, [1.0]);
        assert_eq!(read("vec2", "vec2(1, 2)").unwrap().0.default, [1.0, 2.0]);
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
            assert_eq!(
                read("float", &format!("2, {prose}")).unwrap().0.description,
                prose
            );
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
