//! The `#version` line.

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::preprocess::survey;
use firebox_glsl::{FileId, Token};

use super::convention::Convention;
use crate::files::Reader;
use crate::hosts::common::Options;
use crate::sketch::Language;

/// A `WrittenVersion` is what the `#version` line of a file says.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum WrittenVersion {
    #[default]
    None,
    Active(Language),
    /// A conditional leaves it out. It still hints at what the code needs.
    Inactive(Language),
}

impl WrittenVersion {
    /// Reads the version of `file`, and fails if there is no such version of GLSL.
    pub fn of_file(
        reader: &mut Reader,
        options: &Options,
        file: FileId,
        convention: Convention,
    ) -> Result<Self, Failure> {
        let lexed = reader.lexed(file);
        let is_version =
            |line: &[Token]| matches!(line, [hash, name, ..] if hash.is("#") && name.is("version"));
        let lines: Vec<(&[Token], bool)> = lexed
            .lines_and_conditions()
            .filter(|(line, _)| is_version(line))
            .collect();
        let active = match lines[..] {
            [] => return Ok(Self::None),
            [(line, false), ..] => line,
            [(first, true), ..] => {
                let as_es = convention.preprocess_options(reader, options, file, Language::Es300);
                let expanded = survey(reader, file, &as_es);
                match lines.iter().find(|(line, _)| expanded.is_active(&line[0])) {
                    Some((line, _)) => line,
                    None => return Ok(language(&first[2..]).map_or(Self::None, Self::Inactive)),
                }
            }
        };
        language(&active[2..]).map(Self::Active).ok_or_else(|| {
            let number = active.get(2).unwrap_or(&active[1]);
            let message = "there is no such version of GLSL";
            let hint = "the usual ones are `100`, `300 es` and `330 core`";
            let error = reader.error(Code::BadDirective, number.span, message);
            error.hint(hint).into()
        })
    }

    /// Gives the language, unless the line is absent or inactive.
    pub fn active(self) -> Option<Language> {
        match self {
            Self::Active(language) => Some(language),
            Self::None | Self::Inactive(_) => None,
        }
    }
}

fn language(arguments: &[Token]) -> Option<Language> {
    let (number, profile) = arguments.split_first()?;
    let profile: Vec<&str> = profile.iter().map(|word| word.text.as_str()).collect();
    Some(match (number.text.parse().ok()?, &profile[..]) {
        (100, []) => Language::Es100,
        (300, ["es"]) => Language::Es300,
        (version @ (310 | 320), ["es"]) => Language::LaterEs(version),
        (version @ (110..=150 | 330..=460), [] | ["core" | "compatibility"])
            if version % 10 == 0 =>
        {
            Language::Desktop(version)
        }
        _ => return None,
    })
}
