//! `#include`: finding the file, and refusing cycles.

use std::fmt::Display;
use std::path::PathBuf;

use super::fault::Fault;
use super::named_file::NamedFile;
use super::run::{EmptyInclude, Preprocessor};
use crate::base::{FileId, Span, limits};
use crate::glsl::token::Token;

impl Preprocessor<'_> {
    /// `line` is the whole directive.
    pub(super) fn include(&mut self, arguments: &[Token], line: Span) -> Result<(), Fault> {
        let unnamed = || {
            Fault::new(
                Some(line),
                "`#include` needs a file name in straight quotes",
            )
        };
        let NamedFile { span, name } =
            NamedFile::read(arguments, &self.reader.files.sources).ok_or_else(unnamed)?;
        let file = self.open_included(&name, span)?;
        let is_repeat = self.output.files.contains(&file);
        if self.includes.once_only.contains(&file) || (is_repeat && self.options.includes_once) {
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
        let lines_kept = self.lines_kept;
        let spent = self.progress.spent;
        let pieces = self.output.flattened.len();
        self.file(file)?;
        if is_repeat && lines_kept == self.lines_kept && revision == self.output.macros.revision() {
            let bytes = self.progress.spent - spent;
            let empty = EmptyInclude { revision, bytes };
            self.includes.empty.insert(file, empty);
            self.output.flattened.truncate(pieces);
        } else {
            self.includes.has_repeats |= is_repeat;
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
        let chunk = self.options.chunks.iter().find(|(known, _)| *known == name);
        let file = match (self.find(name, span.file), chunk) {
            (Ok(path), _) => self
                .reader
                .files
                .open(&path, limits::SOURCE_BYTES)
                .map_err(|cause| fault(&cause))?,
            (Err(_), Some((_, text))) => self.reader.files.add_built_in(&format!("<{name}>"), text),
            (Err(cause), None) => return Err(fault(&cause)),
        };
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
        let files = &mut self.reader.files;
        match files
            .find(name, from, folders)
            .or_else(|| files.find(&format!("{name}.glsl"), from, folders))
        {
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
    #[error(
        "{}; of three.js's chunks, only `<common>`, `<packing>`, the colour space and those that do nothing by default are built in",
        Self::File
    )]
    Chunk,
}
