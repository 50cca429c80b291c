//! Follows a name through every shader and library that shares it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use firebox_glsl::{FileId, Span};

use super::context::Includes;
use super::index::Index;
use super::references::{definition, references};
use super::rename::{RenameError, check_rename, spans_to_rename};
use super::workspace::Workspace;

/// `WordsByFile` holds the places of one name, in any number of files.
pub type WordsByFile = BTreeMap<PathBuf, FileWords>;

/// `FileWords` holds the text of a file, and the places of one name in it.
pub struct FileWords {
    pub text: String,
    bounds: BTreeSet<(usize, usize)>,
}

impl FileWords {
    /// Lists the bytes of each place, in order.
    pub fn ranges(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        self.bounds.iter().map(|&(start, end)| start..end)
    }

    /// Gives the text with `name` at each place.
    pub(super) fn renamed(&self, name: &str) -> String {
        let mut text = self.text.clone();
        for range in self.ranges().rev() {
            text.replace_range(range, name);
        }
        text
    }
}

impl Workspace<'_> {
    /// Finds the uses of the word at `place`, in each shader and library that reads the file which declares it.
    pub fn references(&self, index: &Index, place: Span, with_declaration: bool) -> WordsByFile {
        let mut words = WordsByFile::new();
        let mut search = |index: &Index, place: Span| {
            let mut spans = references(index, place);
            if !with_declaration && let Some(declaration) = definition(index, place) {
                spans.remove(&declaration);
            }
            add_words(&mut words, index, spans);
        };
        search(index, place);
        if let Some(name) = definition(index, place).filter(|span| span.start < span.end) {
            let path = index.path(name.file);
            let roots = Includes::near(self, &[&path, &index.root]).leading_to(&path);
            let others = roots.iter().filter(|root| **root != index.root);
            for (other, file) in others.filter_map(|root| self.index_reading(root, &path)) {
                search(&other, Span { file, ..name });
            }
        }
        words
    }

    /// Finds the words that a rename changes. Each shader is analysed with the new name, and must be the same.
    pub fn rename(
        &self,
        index: Rc<Index>,
        place: Span,
        name: &str,
    ) -> Result<WordsByFile, RenameError> {
        let mut words = WordsByFile::new();
        add_words(&mut words, &index, spans_to_rename(&index, place, name)?);
        let near = words.keys().chain([&index.root]).map(PathBuf::as_path);
        let includes = Includes::near(self, &Vec::from_iter(near));
        let mut followed = BTreeSet::new();
        let mut affected = vec![index];
        // A changed file brings in all that include it, and those may use the name in further files.
        while let Some(path) = words.keys().find(|path| !followed.contains(*path)).cloned() {
            for root in includes.leading_to(&path) {
                if affected.iter().all(|index| index.root != root)
                    && let Some((other, file)) = self.index_reading(&root, &path)
                {
                    match spans_in(&other, file, &words[&path], name)? {
                        Some(spans) => add_words(&mut words, &other, spans),
                        // A library alone may not see the declaration, and then cannot be checked.
                        None if !self.is_shader(&root) => continue,
                        None => {}
                    }
                    affected.push(other);
                }
            }
            followed.insert(path);
        }
        let mut options = self.options.clone();
        for (path, file) in &words {
            let renamed = file.renamed(name).into_bytes();
            options.unsaved.insert(path.clone(), renamed);
        }
        for before in &affected {
            check_rename(before, &Index::new(self.world, &before.root, &options))?;
        }
        Ok(words)
    }
}

fn add_words(words: &mut WordsByFile, index: &Index, spans: BTreeSet<Span>) {
    for span in spans {
        let entry = words.entry(index.path(span.file));
        let file = entry.or_insert_with(|| FileWords {
            text: index.sources[span.file].text.clone(),
            bounds: BTreeSet::new(),
        });
        file.bounds.insert((span.range().start, span.range().end));
    }
}

/// Finds what to rename in `index`, given some `words` of `file`. Gives `None` if it declares none of them.
fn spans_in(
    index: &Index,
    file: FileId,
    words: &FileWords,
    name: &str,
) -> Result<Option<BTreeSet<Span>>, RenameError> {
    for range in words.ranges() {
        match spans_to_rename(index, Span::new(file, range), name) {
            Err(RenameError::NotOwn(_) | RenameError::Inactive(_) | RenameError::NoName) => {}
            result => return result.map(Some),
        }
    }
    Ok(None)
}
