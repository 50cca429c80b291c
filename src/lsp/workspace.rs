//! Between the protocol's files and positions, and those of an analysis.

use std::rc::Rc;

use firebox_glsl::{FileId, Span};
use firebox_ide::Index;
use gen_lsp_types::{Location, TextDocumentPositionParams};
use url::Url;

use super::error::Answer;
use super::positions::{Lines, range_of};
use super::server::Server;

impl Server {
    /// Gives the analysis for an open file, and that file in it, or `None` if it could not be read.
    pub fn file(&mut self, uri: &Url) -> Answer<Option<(Rc<Index>, FileId)>> {
        let context = self.workspace.context(&self.documents.path_of(uri)?);
        Ok(context.file.map(|file| (context.index, file)))
    }

    /// Gives what `file` does, with the empty span at a position.
    pub fn place(&mut self, at: &TextDocumentPositionParams) -> Answer<Option<(Rc<Index>, Span)>> {
        Ok(self.file(&at.text_document.uri)?.map(|(index, file)| {
            let offset = Lines::new(&index.sources[file].text).offset(at.position);
            (index, Span::new(file, offset..offset))
        }))
    }

    /// Gives the URI and the range of `span`.
    pub fn location(&self, index: &Index, span: Span) -> Option<Location> {
        let uri = self.documents.uri_of(&index.path(span.file))?;
        Some(Location::new(uri, range_of(index, span)))
    }
}
