//! `#include`: finding the file, and refusing cycles.

use super::fault::Fault;
use super::named_file::NamedFile;
use super::run::{EmptyInclude, Preprocessor};
use crate::diagnostic::Code;
use crate::token::Token;
use crate::{FileId, Span, limits};

impl Preprocessor<'_> {
    /// Reads the file that `arguments` name. `line` is the whole directive.
    pub(super) fn include(&mut self, arguments: &[Token], line: Span) -> Result<(), Fault> {
        let message = "`#include` needs a file name in straight quotes";
        let unnamed = || Fault::new(Some(line), message);
        let NamedFile { span, name } =
            NamedFile::read(arguments, self.provider.sources()).ok_or_else(unnamed)?;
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
        let limit = limits::INCLUDE_DEPTH;
        let open = &self.includes.open;
        let is_too_deep = open.len() > limit;
        // A file may come round again if a guard has been defined since: it will then be empty.
        let revision = self.output.macros.revision();
        let comes_round = |&(reading, entered): &(FileId, u64)| {
            reading == file && (entered == revision || is_too_deep)
        };
        if open.iter().any(comes_round) {
            let message = format!("`{name}` includes itself, so the includes form a cycle");
            return Err(Fault::new(Some(span), message).with_code(Code::BadInclude));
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
        let opened = self.provider.include(name, span.file, self.options);
        let file = opened.map_err(|cause| {
            let message = format!("cannot include `{name}`: {cause}");
            Fault::new(Some(span), message).with_code(Code::BadInclude)
        })?;
        self.includes.found.insert(key, file);
        self.output.includes.push((span, file));
        Ok(file)
    }
}
