//! `#include`: finding the file, and refusing cycles.

use super::{Directive, Fault, Preprocessor};
use crate::base::{FileId, Span, limits};
use crate::glsl::Token;

/// The name of the file in a directive's `arguments`, with its quotes or angle brackets.
pub fn file_name(arguments: &[Token]) -> Option<Span> {
    match arguments {
        [open, .., close] if open.is("<") && close.is(">") => open.span?.through(close.span?),
        [quoted, ..] if quoted.unquoted().is_some() => quoted.span,
        _ => None,
    }
}

impl Preprocessor<'_> {
    pub(super) fn include(&mut self, directive: &Directive) -> Result<(), Fault> {
        let (name, span) = self.included_name(directive)?;
        let file = self.open_included(&name, span)?;
        if self.once_only.contains(&file) {
            return Ok(());
        }

        // A file may come round again if a guard has been defined since: it will then be empty.
        let revision = self.out.macros.revision();
        let too_deep = self.open_files.len() > limits::INCLUDE_DEPTH;
        if self
            .open_files
            .iter()
            .any(|&(open, entered)| open == file && (entered == revision || too_deep))
        {
            return Err(Fault(
                Some(span),
                format!("`{name}` includes itself, so the includes form a cycle"),
            ));
        }
        if too_deep {
            return Err(Fault(
                Some(span),
                format!(
                    "includes are nested past the limit of {}",
                    limits::INCLUDE_DEPTH
                ),
            ));
        }

        // Libraries such as LYGIA include each other outside their guards, thousands of times over.
        if let Some(&(idle_at, cost)) = self.idle_includes.get(&file)
            && idle_at == revision
        {
            return self.budget.spend(cost, Some(span));
        }
        let is_repeat = self.out.files.contains(&file);
        let (kept, spent, pieces) = (self.lines_kept, self.budget.0, self.out.flattened.len());
        self.file(file)?;
        if is_repeat && kept == self.lines_kept && revision == self.out.macros.revision() {
            self.idle_includes
                .insert(file, (revision, self.budget.0 - spent));
            self.out.flattened.truncate(pieces);
        }
        Ok(())
    }

    fn included_name(&self, directive: &Directive) -> Result<(String, Span), Fault> {
        let span = file_name(&directive.arguments).ok_or_else(|| {
            Fault(
                Some(directive.span),
                "`#include` needs a file name in straight quotes".into(),
            )
        })?;
        let text = self.reader.files.sources.text(span);
        Ok((text[1..text.len() - 1].to_owned(), span))
    }

    fn open_included(&mut self, name: &str, span: Span) -> Result<FileId, Fault> {
        let key = (span.file, name.to_owned());
        if let Some(&file) = self.found.get(&key) {
            return Ok(file);
        }
        let fault = |cause: &str| Fault(Some(span), format!("cannot include `{name}`: {cause}"));
        let path = match (name.strip_prefix("res://"), &self.setup.resource_root) {
            (Some(relative), Some(root)) => root.join(relative),
            (Some(_), None) => {
                return Err(fault("no folder above this file holds a project.godot"));
            }
            _ if name.contains("://") => {
                return Err(fault(
                    "firebox fetches nothing; save the file beside the shader and include it by name",
                ));
            }
            _ => self
                .reader
                .files
                .find(name, span.file, &self.setup.include_folders)
                .ok_or_else(|| {
                    let chunk = if name.contains(['.', '/']) {
                        ""
                    } else {
                        "; three.js's own chunks are not built in"
                    };
                    fault(&format!(
                        "it is not beside this file or in a folder given with -I{chunk}"
                    ))
                })?,
        };
        let file = self
            .reader
            .files
            .open(&path, limits::SOURCE_BYTES)
            .map_err(|error| fault(&error.to_string()))?;
        self.found.insert(key, file);
        Ok(file)
    }
}
