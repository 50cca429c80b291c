//! Reads the text of a resource or a scene.

use std::cell::OnceCell;

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::text::is_line_break;
use firebox_glsl::{FileId, Span};

use super::document::{Property, ResourceFile, Section, Variant};
use crate::files::Reader;
use crate::limits;

#[derive(Debug, thiserror::Error)]
enum ResourceSyntaxError {
    #[error("expected `{0}`")]
    Expected(char),
    #[error("expected a value")]
    NoValue,
    #[error("this text has no closing quote")]
    OpenText,
    #[error("values are nested past the limit of {}", limits::NESTING_DEPTH)]
    TooDeep,
}

/// Reads a `.tres` or a `.tscn`.
pub(super) fn parse(file: FileId, reader: &Reader) -> Result<ResourceFile, Failure> {
    let sections = read(file, reader, false)?;
    Ok(ResourceFile { file, sections })
}

/// Reads a file of settings, in which a heading is only a name, and the first settings may have none.
pub(super) fn parse_settings(file: FileId, reader: &Reader) -> Result<Vec<Section>, Failure> {
    read(file, reader, true)
}

fn read(file: FileId, reader: &Reader, is_settings: bool) -> Result<Vec<Section>, Failure> {
    let mut parser = ResourceParser {
        text: &reader.files.sources[file].text,
        at: 0,
        file,
        is_settings,
    };
    let what = if is_settings {
        "these settings"
    } else {
        "this Godot resource"
    };
    parser.sections().or_else(|error| {
        let message = format!("cannot read {what}: {error}");
        reader.fail(Code::BadFormat, Some(parser.span_from(parser.at)), message)
    })
}

struct ResourceParser<'a> {
    text: &'a str,
    at: usize,
    file: FileId,
    is_settings: bool,
}

impl<'a> ResourceParser<'a> {
    fn sections(&mut self) -> Result<Vec<Section>, ResourceSyntaxError> {
        let mut sections = Vec::new();
        if self.is_settings {
            self.properties()?;
        }
        while self.peek().is_some() {
            let start = self.at;
            self.expect('[')?;
            let tag = if self.is_settings {
                self.take_while(|c| c != ']' && !is_line_break(c))
            } else {
                self.take_while(is_word)
            };
            let mut attributes = Vec::new();
            while !self.take(']') {
                attributes.push(self.property()?);
            }
            let span = self.span_from(start);
            sections.push(Section {
                tag: tag.to_owned(),
                span,
                attributes,
                properties: self.properties()?,
                target: OnceCell::new(),
            });
        }
        Ok(sections)
    }

    /// Reads the properties up to the next heading.
    fn properties(&mut self) -> Result<Vec<Property>, ResourceSyntaxError> {
        let mut properties = Vec::new();
        while self.peek().is_some_and(|next| next != '[') {
            properties.push(self.property()?);
        }
        Ok(properties)
    }

    fn property(&mut self) -> Result<Property, ResourceSyntaxError> {
        let name = if self.peek() == Some('"') {
            self.quoted()?
        } else {
            let written = self.take_while(|c| c != '=' && !is_line_break(c));
            written.trim().to_owned()
        };
        if !self.rest().trim_start_matches(' ').starts_with('=') {
            return Err(ResourceSyntaxError::Expected('='));
        }
        self.expect('=')?;
        self.peek();
        let start = self.at;
        let value = self.value(0)?;
        let span = self.span_from(start);
        Ok(Property { name, value, span })
    }

    fn value(&mut self, depth: usize) -> Result<Variant, ResourceSyntaxError> {
        // These mark a name and a node's path.
        let _ = self.take('&') || self.take('^');
        let unnamed = |items| Variant::Compound(String::new(), items);
        match self.peek() {
            _ if depth > limits::NESTING_DEPTH => return Err(ResourceSyntaxError::TooDeep),
            Some('"') => return Ok(Variant::Text(self.quoted()?)),
            Some('[') => return Ok(unnamed(self.list('[', ']', depth)?)),
            Some('{') => return Ok(unnamed(self.list('{', '}', depth)?)),
            _ => {}
        }
        let word = self.take_while(is_word);
        // A typed array is `Array[int]([1, 2])`.
        if self.rest().starts_with('[') {
            self.list('[', ']', depth)?;
        }
        Ok(match word {
            "" => return Err(ResourceSyntaxError::NoValue),
            // Meshes and pictures are most of a large scene, and few are used.
            _ if word.ends_with("ByteArray") && self.take('(') => {
                self.take_while(|c| c != ')');
                self.expect(')')?;
                Variant::Null
            }
            _ if self.rest().starts_with('(') => {
                Variant::Compound(word.into(), self.list('(', ')', depth)?)
            }
            "null" => Variant::Null,
            "true" => Variant::Number(1.0),
            "false" => Variant::Number(0.0),
            "inf_neg" => Variant::Number(f64::NEG_INFINITY),
            _ => word
                .parse()
                .map_or_else(|_| Variant::Text(word.into()), Variant::Number),
        })
    }

    fn list(
        &mut self,
        open: char,
        close: char,
        depth: usize,
    ) -> Result<Vec<Variant>, ResourceSyntaxError> {
        self.expect(open)?;
        let mut values = Vec::new();
        while !self.take(close) {
            values.push(self.value(depth + 1)?);
            if !(self.take(',') || self.take(':') || self.peek() == Some(close)) {
                return Err(ResourceSyntaxError::Expected(close));
            }
        }
        Ok(values)
    }

    fn quoted(&mut self) -> Result<String, ResourceSyntaxError> {
        let mut text = String::new();
        let mut characters = self.rest().char_indices().skip(1);
        let mut next = || characters.next().ok_or(ResourceSyntaxError::OpenText);
        loop {
            text.push(match next()? {
                (length, '"') => {
                    self.at += length + 1;
                    return Ok(text);
                }
                (_, '\\') => match next()?.1 {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    other => other,
                },
                (_, other) => other,
            });
        }
    }

    /// Steps over space and comments, to the next character.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.take_while(|c| c.is_whitespace() || c == '\u{FEFF}');
            match self.rest().chars().next() {
                Some(';') => self.take_while(|c| !is_line_break(c)),
                next => return next,
            };
        }
    }

    fn take(&mut self, wanted: char) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.at += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, wanted: char) -> Result<(), ResourceSyntaxError> {
        self.take(wanted)
            .then_some(())
            .ok_or(ResourceSyntaxError::Expected(wanted))
    }

    fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !accepts(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.at)
    }
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_-+.".contains(c)
}
