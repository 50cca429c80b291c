//! Preset comments: `// preset gas: heat=0.8`.

use firebox_glsl::diagnostic::{Code, Diagnostic, unknown_name};

use super::find::inside;
use crate::hosts::common::Builder;
use crate::sketch::{Parameter, Preset, Values};

/// Gathers the host's presets, and those in the comments of the code. One that cannot be read is a warning.
pub fn presets(builder: &mut Builder<'_>) -> Vec<Preset> {
    let mut presets = std::mem::take(&mut builder.presets);
    for &file in &builder.code_files {
        for &span in &builder.reader.lexed(file).comments {
            let sources = &builder.reader.files.sources;
            let text = sources.text(inside(sources, span));
            let body = text.trim().strip_prefix("preset ");
            let Some(body) = body.filter(|body| body.contains([':', '='])) else {
                continue;
            };
            match read(body, &builder.parameters) {
                Ok((name, values)) => {
                    presets.retain(|earlier| earlier.name != name);
                    let span = Some(span);
                    presets.push(Preset { name, values, span });
                }
                Err(cause) => {
                    let message = format!("cannot read this preset: {}", cause.message);
                    let mut warning = builder
                        .reader
                        .warning(Code::BadComment, Some(span), message);
                    warning.hint = cause.hint;
                    builder.notes.push(warning);
                }
            }
        }
    }
    presets
}

fn read(body: &str, parameters: &[Parameter]) -> Result<(String, Values), Box<Diagnostic>> {
    let malformed = || {
        Diagnostic::error(Code::BadComment, "it is not a name, a colon and values")
            .hint("write it as `// preset gas: heat=0.8 tint=0.2,0.4,1`")
    };
    let halves = body.split_once(':');
    let named = halves.filter(|(name, _)| !name.trim().is_empty());
    let (name, list) = named.ok_or_else(malformed)?;
    let mut values = Values::new();
    for (name, text) in pairs(list).ok_or_else(malformed)? {
        let Some(parameter) = parameters.iter().find(|each| each.name == name) else {
            let known: Vec<&str> = parameters.iter().map(|each| each.name.as_str()).collect();
            return Err(unknown_name("parameter", name, &known).into());
        };
        let value = parameter.parse(text.trim_end_matches(','));
        let value = value.map_err(|error| Diagnostic::error(Code::BadComment, error))?;
        values.insert(name.to_owned(), value);
    }
    Ok((name.trim().to_owned(), values))
}

/// Gives each name with its value, which runs on to the next word that has an `=`.
fn pairs(list: &str) -> Option<Vec<(&str, String)>> {
    let mut pairs: Vec<(&str, String)> = Vec::new();
    for word in list.split_whitespace() {
        match (word.split_once('='), pairs.last_mut()) {
            (Some((name, value)), _) => pairs.push((name, value.to_owned())),
            (None, Some((_, value))) => value.extend([" ", word]),
            (None, None) => return None,
        }
    }
    Some(pairs)
}
