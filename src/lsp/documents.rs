//! The files that the editor has open, and their text there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use firebox_core::files::{Files, encoding};
use firebox_core::limits;
use firebox_os::Disk;
use gen_lsp_types::TextDocumentContentChangeEvent as Change;
use gen_lsp_types::{DidChangeTextDocumentParams, TextDocumentItem};
use url::Url;

use super::error::{Answer, RequestError};
use super::positions::Lines;

/// An `OpenDocument` is a file or a buffer as the editor has it.
pub struct OpenDocument {
    /// This is spelled as the editor spells it.
    pub uri: Url,
    pub version: i32,
    pub text: String,
    /// This is set once the disk has been seen to have `text`. It then has the last word, until the next key.
    was_saved: bool,
}

/// `Documents` holds what is open, by absolute path. A buffer that has no file gets a path where there is
/// none.
#[derive(Default)]
pub struct Documents(BTreeMap<PathBuf, OpenDocument>);

impl Documents {
    /// Adds a document, and gives its path. A buffer with no file is put in `folder`, to find its includes.
    pub fn open(&mut self, item: TextDocumentItem, folder: &Path) -> PathBuf {
        let named = item.uri.to_file_path().ok();
        let on_disk = named.filter(|path| item.uri.scheme() == "file" && !path.is_dir());
        let unused = || {
            let mut paths = (1..).map(|number| folder.join(format!("untitled-{number}")));
            paths.find(|path| !self.0.contains_key(path) && !path.exists())
        };
        let known = self.path_of(&item.uri).ok();
        let path = known.or(on_disk.map(|path| Disk.tidy(&path)));
        let path = path.or_else(unused).unwrap_or_default();
        let document = OpenDocument {
            uri: item.uri,
            version: item.version,
            text: item.text,
            was_saved: false,
        };
        self.0.insert(path.clone(), document);
        path
    }

    /// Makes the editor's changes to a document, and gives its path.
    pub fn change(&mut self, news: DidChangeTextDocumentParams) -> Answer<PathBuf> {
        let path = self.path_of(&news.text_document.text_document_identifier.uri)?;
        let document = self.0.get_mut(&path).expect("the path was just found");
        document.version = news.text_document.version;
        document.was_saved = false;
        for change in news.content_changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => document.text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let bytes = Lines::new(&document.text).bytes(part.range);
                    document.text.replace_range(bytes, &part.text);
                }
            }
        }
        Ok(path)
    }

    /// Removes a document, and gives the path that it had.
    pub fn close(&mut self, uri: &Url) -> Answer<PathBuf> {
        let path = self.path_of(uri)?;
        self.0.remove(&path);
        Ok(path)
    }

    /// Gives the editor's text of the file at `path`, if that is open.
    pub fn text(&self, path: &Path) -> Option<&str> {
        Some(&self.0.get(path)?.text)
    }

    /// Lists the documents with their paths.
    pub fn iter(&self) -> impl Iterator<Item = (&PathBuf, &OpenDocument)> {
        self.0.iter()
    }

    /// Gives the path of an open document.
    pub fn path_of(&self, uri: &Url) -> Answer<PathBuf> {
        let open = self.0.iter().find(|(_, document)| document.uri == *uri);
        let (path, _) = open.ok_or_else(|| RequestError::NotOpen(uri.clone()))?;
        Ok(path.clone())
    }

    /// Gives the URI of any file, as the editor spells it if it is open.
    pub fn uri_of(&self, path: &Path) -> Option<Url> {
        let open = self.0.get(path).map(|document| document.uri.clone());
        open.or_else(|| Url::from_file_path(path).ok())
    }

    /// Lists the documents whose text is not what the disk has.
    pub fn unsaved(&mut self) -> Vec<(PathBuf, String)> {
        let is_saved = |path: &Path, text: &str| {
            let bytes = Disk.read(path, limits::SOURCE_BYTES).ok();
            let saved = bytes.and_then(|bytes| encoding::decode(&bytes).ok());
            saved.is_some_and(|(saved, _)| saved.trim_start_matches('\u{FEFF}') == text)
        };
        for (path, document) in &mut self.0 {
            document.was_saved = document.was_saved || is_saved(path, &document.text);
        }
        let unsaved = self.iter().filter(|(_, document)| !document.was_saved);
        unsaved
            .map(|(path, document)| (path.clone(), document.text.clone()))
            .collect()
    }
}
