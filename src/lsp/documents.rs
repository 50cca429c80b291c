//! The files that the editor has open, and their text there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use firebox_core::files::{Files, encoding};
use firebox_core::limits;
use firebox_os::Disk;
use gen_lsp_types::TextDocumentContentChangeEvent as Change;
use url::Url;

use super::error::RequestError;
use super::positions::Lines;

pub struct Document {
    /// As the editor spells it.
    pub uri: Url,
    pub version: i32,
    pub text: String,
    /// Whether the disk has been seen to have `text`. It then has the last word, until the next key.
    pub was_saved: bool,
}

/// By absolute path. A buffer that has no file gets a path where there is none.
#[derive(Default)]
pub struct Documents(BTreeMap<PathBuf, Document>);

impl Documents {
    /// A buffer that has no file is taken to be in `folder`, where its includes are looked for.
    pub fn open(&mut self, document: Document, folder: &Path) -> PathBuf {
        let on_disk = document
            .uri
            .to_file_path()
            .ok()
            .filter(|path| document.uri.scheme() == "file" && !path.is_dir());
        let unused = || {
            let mut paths = (1..).map(|number| folder.join(format!("untitled-{number}")));
            paths
                .find(|path| !self.0.contains_key(path) && !path.exists())
                .unwrap_or_default()
        };
        let known = self.path_of(&document.uri).ok();
        let path = known
            .or(on_disk.map(|path| Disk.tidy(&path)))
            .unwrap_or_else(unused);
        self.0.insert(path.clone(), document);
        path
    }

    pub fn change(&mut self, path: &Path, version: i32, changes: Vec<Change>) {
        let Some(document) = self.0.get_mut(path) else {
            return;
        };
        document.version = version;
        document.was_saved = false;
        for change in changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => document.text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let bytes = Lines::new(&document.text).bytes(part.range);
                    document.text.replace_range(bytes, &part.text);
                }
            }
        }
    }

    pub fn close(&mut self, path: &Path) {
        self.0.remove(path);
    }

    pub fn get(&self, path: &Path) -> Option<&Document> {
        self.0.get(path)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&PathBuf, &Document)> {
        self.0.iter()
    }

    pub fn path_of(&self, uri: &Url) -> Result<PathBuf, RequestError> {
        let open = self.0.iter().find(|(_, document)| document.uri == *uri);
        open.map(|(path, _)| path.clone())
            .ok_or_else(|| RequestError::NotOpen(uri.clone()))
    }

    pub fn uri_of(&self, path: &Path) -> Option<Url> {
        self.get(path)
            .map(|document| document.uri.clone())
            .or_else(|| Url::from_file_path(path).ok())
    }

    /// Those whose text is not what the disk has.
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
