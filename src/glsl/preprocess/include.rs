//! `#include`: finding the file, and refusing cycles.

use std::fmt::Display;
use std::path::PathBuf;

use super::fault::Fault;
use super::run::{EmptyInclude, Preprocessor};
use crate::base::{FileId, Span, limits};
use crate::glsl::token::Token;

/// The name of the file in a directive's `arguments`, with its quotes or angle brackets.
pub fn file_name(arguments: &[Token]) -> Option<Span> {
    match arguments {
        [open, .., close] if open.is("<") && close.is(">") => open.span?.through(close.span?),
        [quoted, ..] if quoted.unquoted().is_some() => quoted.span,
        _ => None,
    }
}

impl Preprocessor<'_> {
    /// `line` is the whole directive.
    pub(super) fn include(&mut self, arguments: &[Token], line: Span) -> Result<(), Fault> {
        let unnamed = || {
            Fault::new(
                Some(line),
                "`#include` needs a file name in straight quotes",
            )
        };
        let span = file_name(arguments).ok_or_else(unnamed)?;
        let enclosed = self.reader.files.sources.text(span);
        let name = enclosed[1..enclosed.len() - 1].to_owned();
        let file = self.open_included(&name, span)?;
        if self.includes.once_only.contains(&file) {
            return Ok(());
        }
        self.check_depth(file, &name, span)?;

        // Libraries such as LYGIA include each other outside their guards, thousands of times over.
        let revision = self.output.macros.revision();
        if let Some(empty) = self.includes.empty.get(&file)
            && empty.revision == revision
        {
            return self.progress.spend(empty.bytes, Some(span));
        }
        let is_repeat = self.output.files.contains(&file);
        let lines_kept = self.lines_kept;
        let spent = self.progress.spent;
        let pieces = self.output.flattened.len();
        self.file(file)?;
        if is_repeat && lines_kept == self.lines_kept && revision == self.output.macros.revision() {
            let bytes = self.progress.spent - spent;
            let empty = EmptyInclude { revision, bytes };
            self.includes.empty.insert(file, empty);
            self.output.flattened.truncate(pieces);
        }
        Ok(())
    }

    fn check_depth(&self, file: FileId, name: &str, span: Span) -> Result<(), Fault> {
        let (limit, open) = (limits::INCLUDE_DEPTH, &self.includes.open);
        let is_too_deep = open.len() > limit;
        // A file may come round again if a guard has been defined since: it will then be empty.
        let revision = self.output.macros.revision();
        let comes_round = |&(reading, entered): &(FileId, u64)| {
            reading == file && (entered == revision || is_too_deep)
        };
        if open.iter().any(comes_round) {
            let message = format!("`{name}` includes itself, so the includes form a cycle");
            return Err(Fault::new(Some(span), message));
        }
        if is_too_deep {
            let message = format!("includes are nested past the limit of {limit}");
            return Err(Fault::past_limit(Some(span), message));
        }
        Ok(())
    }

    fn open_included(&mut self, name: &str, span: Span) -> Result<FileId, Fault> {
        let key = (span.file, name.to_owned());
        if let Some(&file) = self.includes.found.get(&key) {
            return Ok(file);
        }
        let fault = |cause: &dyn Display| {
            Fault::new(Some(span), format!("cannot include `{name}`: {cause}"))
        };
        let path = self.find(name, span.file).map_err(|cause| fault(&cause))?;
        let opened = self.reader.files.open(&path, limits::SOURCE_BYTES);
        let file = opened.map_err(|cause| fault(&cause))?;
        self.includes.found.insert(key, file);
        self.output.includes.push((span, file));
        Ok(file)
    }

    fn find(&mut self, name: &str, from: FileId) -> Result<PathBuf, NotFound> {
        if let Some(relative) = name.strip_prefix("res://") {
            let root = self.options.resource_root.as_ref();
            return Ok(root.ok_or(NotFound::NoProject)?.join(relative));
        }
        if name.contains("://") {
            return Err(NotFound::Remote);
        }
        let folders = &self.options.include_folders;
        match self.reader.files.find(name, from, folders) {
            Some(path) => Ok(path),
            None if name.contains(['.', '/']) => Err(NotFound::File),
            None => Err(NotFound::Chunk),
        }
    }
}

#[derive(Debug, thiserror::Error)]
enum NotFound {
    #[error("no folder above this file holds a project.godot")]
    NoProject,
    #[error("firebox fetches nothing; save the file beside the shader and include it by name")]
    Remote,
    #[error("it is not beside this file or in a folder given with -I")]
    File,
    #[error("{}; three.js's own chunks are not built in", Self::File)]
    Chunk,
}
