//! Preset comments: `// preset gas: heat=0.8`.

use firebox_glsl::diagnostic::{Code, Diagnostic, unknown_name};

use super::find::inside;
use crate::hosts::common::Builder;
use crate::sketch::{Parameter, Preset, ValueError, Values};

enum PresetError {
    Malformed,
    UnknownParameter(String),
    Value(ValueError),
}

/// The host's presets, and those in the comments of every file of code. One that cannot be read is a warning.
pub fn presets(builder: &mut Builder<'_>) -> Vec<Preset> {
    let mut presets = std::mem::take(&mut builder.presets);
    for &file in &builder.code_files {
        for &span in &builder.reader.lexed(file).comments {
            let sources = &builder.reader.files.sources;
            let body = sources
                .text(inside(sources, span))
                .trim()
                .strip_prefix("preset ");
            let Some(body) = body.filter(|body| body.contains([':', '='])) else {
                continue;
            };
            match read(body, &builder.parameters) {
                Ok((name, values)) => {
                    presets.retain(|earlier| earlier.name != name);
                    presets.push(Preset {
                        name,
                        values,
                        span: Some(span),
                    });
                }
                Err(error) => {
                    let warning = warning(error, &builder.parameters);
                    builder.notes.push(warning.at(sources.place(Some(span))));
                }
            }
        }
    }
    presets
}

fn read(body: &str, parameters: &[Parameter]) -> Result<(String, Values), PresetError> {
    let (name, list) = body
        .split_once(':')
        .filter(|(name, _)| !name.trim().is_empty())
        .ok_or(PresetError::Malformed)?;
    let mut values = Values::new();
    for (name, text) in pairs(list)? {
        let parameter = parameters
            .iter()
            .find(|parameter| parameter.name == name)
            .ok_or_else(|| PresetError::UnknownParameter(name.to_owned()))?;
        let value = parameter.parse(text.trim_end_matches(','));
        values.insert(name.to_owned(), value.map_err(PresetError::Value)?);
    }
    Ok((name.trim().to_owned(), values))
}

/// Each name with its value, which runs on to the next word that has an `=`.
fn pairs(list: &str) -> Result<Vec<(&str, String)>, PresetError> {
    let mut pairs: Vec<(&str, String)> = Vec::new();
    for word in list.split_whitespace() {
        match (word.split_once('='), pairs.last_mut()) {
            (Some((name, value)), _) => pairs.push((name, value.to_owned())),
            (None, Some((_, value))) => value.extend([" ", word]),
            (None, None) => return Err(PresetError::Malformed),
        }
    }
    Ok(pairs)
}

fn warning(error: PresetError, parameters: &[Parameter]) -> Diagnostic {
    let cause = match error {
        PresetError::Malformed => {
            Diagnostic::error(Code::BadComment, "it is not a name, a colon and values")
                .hint("write it as `// preset gas: heat=0.8 tint=0.2,0.4,1`")
        }
        PresetError::UnknownParameter(name) => {
            let known: Vec<&str> = parameters.iter().map(|each| each.name.as_str()).collect();
            unknown_name("parameter", &name, &known)
        }
        PresetError::Value(error) => Diagnostic::error(Code::BadComment, error),
    };
    Diagnostic {
        hint: cause.hint,
        ..Diagnostic::warning(
            Code::BadComment,
            format!("cannot read this preset: {}", cause.message),
        )
    }
}
