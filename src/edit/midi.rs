//! Writes a MIDI controller's number into a parameter's comment.

use std::path::PathBuf;

use firebox_core::load::Options;
use firebox_core::sketch::{Notation, Sketch};
use firebox_glsl::Span;

use super::apply::apply;
use super::error::EditError;
use super::files::Edit;
use super::verify::Intent;

/// Gives the file that it wrote.
pub fn write_midi(
    sketch: &Sketch,
    options: &Options,
    name: &str,
    controller: u8,
) -> Result<Vec<PathBuf>, EditError> {
    let no_comment = || EditError::NoComment(name.into());
    let parameter = sketch.parameter(name).ok_or_else(no_comment)?;
    let site = parameter
        .default_site
        .filter(|site| site.notation == Notation::Comment)
        .ok_or_else(no_comment)?;
    let source = &sketch.sources[site.span.file];
    let after_value = site.span.range().end;
    let rest = &source.text[after_value..source.line_end(after_value)];
    let old_number = parameter.midi.and_then(|old| {
        let clause = rest.find("midi")?;
        let start = after_value + clause + rest[clause..].find(&old.to_string())?;
        let end = start + old.to_string().len();
        Some(Span::new(site.span.file, start..end))
    });
    let edit = match old_number {
        Some(span) => Edit {
            span,
            replacement: controller.to_string(),
        },
        None if site.before.is_empty() => Edit {
            span: site.span.after(),
            replacement: format!(" midi {controller}"),
        },
        None => Edit {
            span: site.span,
            replacement: format!(
                "{}{} midi {controller}{}",
                site.before,
                parameter.format(&parameter.default, ", "),
                site.after
            ),
        },
    };
    let intent = Intent::Midi { name, controller };
    apply(sketch, options, vec![edit], &intent)
}
