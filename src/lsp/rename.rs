//! Renames a name in every file that shares it.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::rc::Rc;

use firebox_core::load;
use firebox_glsl::Span;
use firebox_ide::{Index, RenameError};
use firebox_os::Disk;
use gen_lsp_types as lsp;
use gen_lsp_types::{RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};

use super::error::RequestError;
use super::navigation::{WordsByFile, add_words};
use super::positions::Lines;
use super::server::Server;
use crate::request::WORLD;

impl Server {
    pub fn prepare_rename(
        &mut self,
        at: TextDocumentPositionParams,
    ) -> Result<lsp::Range, RequestError> {
        let (index, place) = self.workspace.place(&at)?.ok_or(RenameError::NoName)?;
        let word = firebox_ide::renamable_word(&index, place)?;
        Ok(Lines::new(&index.sources[word.file].text).range(word.range()))
    }

    /// Every shader is analysed again with the new name, and must come out the same.
    pub fn rename(
        &mut self,
        RenameParams {
            new_name,
            text_document_position_params,
            ..
        }: RenameParams,
    ) -> Result<WorkspaceEdit, RequestError> {
        let (index, place) = self
            .workspace
            .place(&text_document_position_params)?
            .ok_or(RenameError::NoName)?;
        let (words, affected) = self.words_to_rename(index, place, &new_name)?;
        let mut options = self.workspace.options.clone();
        for (path, (text, words)) in &words {
            let mut renamed = text.clone();
            words
                .iter()
                .rev()
                .for_each(|&(start, end)| renamed.replace_range(start..end, &new_name));
            options.unsaved.insert(path.clone(), renamed.into_bytes());
        }
        for before in &affected {
            firebox_ide::check_rename(before, &Index::new(WORLD, &before.root, &options))?;
        }
        let edits = |ranges: Vec<lsp::Range>| {
            ranges
                .into_iter()
                .map(|range| TextEdit::new(range, new_name.clone()))
                .collect()
        };
        let changes: HashMap<_, _> = self
            .ranges_by_uri(&words)
            .map(|(uri, ranges)| (uri, edits(ranges)))
            .collect();
        Ok(WorkspaceEdit {
            changes: Some(changes),
            ..Default::default()
        })
    }

    /// The words to change, and the analyses that they are in. A changed file brings in all that
    /// include it, and those may use the name in further files.
    fn words_to_rename(
        &self,
        index: Rc<Index>,
        place: Span,
        new_name: &str,
    ) -> Result<(WordsByFile, Vec<Rc<Index>>), RenameError> {
        let mut words = WordsByFile::new();
        add_words(
            &mut words,
            &index,
            firebox_ide::spans_to_rename(&index, place, new_name)?,
        );
        let near: Vec<_> = words
            .keys()
            .chain([&index.root])
            .map(|path| path.as_path())
            .collect();
        let includes = self.workspace.includes_near(&near);
        let (mut followed, mut affected) = (BTreeSet::new(), vec![index]);
        while let Some(path) = words.keys().find(|path| !followed.contains(*path)).cloned() {
            for root in includes.leading_to(&path) {
                let is_new = affected.iter().all(|index| index.root != root);
                let Some(other) = is_new
                    .then(|| self.workspace.index_reading(&root, &path))
                    .flatten()
                else {
                    continue;
                };
                match spans_in(&other, &path, &words[&path].1, new_name)? {
                    Some(spans) => add_words(&mut words, &other, spans),
                    // A library alone may not see the declaration, and then cannot be checked.
                    None if !load::is_drawable(&Disk, &root, &self.workspace.options) => continue,
                    None => {}
                }
                affected.push(other);
            }
            followed.insert(path);
        }
        Ok((words, affected))
    }
}

/// What to rename in `index`, given some `words` of the file at `path`. `None` if it declares none of them.
fn spans_in(
    index: &Index,
    path: &Path,
    words: &BTreeSet<(usize, usize)>,
    new_name: &str,
) -> Result<Option<BTreeSet<Span>>, RenameError> {
    let places = index.file(path).into_iter().flat_map(|file| {
        words
            .iter()
            .map(move |&(start, end)| Span::new(file, start..end))
    });
    let mut results = places.map(|place| firebox_ide::spans_to_rename(index, place, new_name));
    results
        .find(|result| {
            !matches!(
                result,
                Err(RenameError::NotOwn(_) | RenameError::Inactive(_) | RenameError::NoName)
            )
        })
        .transpose()
}
