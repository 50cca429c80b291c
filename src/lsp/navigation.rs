//! Definitions, references and the outline.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use firebox_glsl::Span;
use firebox_ide::{Index, OutlineItem, OutlineKind};
use gen_lsp_types as lsp;
use gen_lsp_types::{
    DocumentSymbolParams, Location, ReferenceParams, SymbolKind, TextDocumentPositionParams,
};
use serde_json::{Value, json};

use super::error::RequestError;
use super::positions::Lines;
use super::server::Server;

/// For each file, its text, and the start and end of some words in it.
pub(super) type WordsByFile = BTreeMap<PathBuf, (String, BTreeSet<(usize, usize)>)>;

impl Server {
    pub fn definition(
        &mut self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<Location>, RequestError> {
        let found = self.workspace.place(&at)?;
        Ok(found.and_then(|(index, place)| {
            self.workspace
                .location(&index, firebox_ide::definition(&index, place)?)
        }))
    }

    pub fn references(
        &mut self,
        parameters: ReferenceParams,
    ) -> Result<Vec<Location>, RequestError> {
        let Some((index, place)) = self
            .workspace
            .place(&parameters.text_document_position_params)?
        else {
            return Ok(Vec::new());
        };
        let mut words = WordsByFile::new();
        for (index, place) in self.in_every_shader(&index, place) {
            let mut spans = firebox_ide::references(&index, place);
            if !parameters.context.include_declaration
                && let Some(declaration) = firebox_ide::definition(&index, place)
            {
                spans.remove(&declaration);
            }
            add_words(&mut words, &index, spans);
        }
        let files = self.ranges_by_uri(&words);
        Ok(files
            .flat_map(|(uri, ranges)| {
                ranges
                    .into_iter()
                    .map(move |range| Location::new(uri.clone(), range))
            })
            .collect())
    }

    /// The word at `place`, in each shader and library that shares the file which declares it.
    fn in_every_shader(&self, index: &Rc<Index>, place: Span) -> Vec<(Rc<Index>, Span)> {
        let Some(declaration) =
            firebox_ide::definition(index, place).filter(|span| span.start < span.end)
        else {
            return vec![(index.clone(), place)];
        };
        let path = index.path(declaration.file);
        let roots = self
            .workspace
            .includes_near(&[&path, &index.root])
            .leading_to(&path);
        let others = roots
            .iter()
            .filter(|root| **root != index.root)
            .filter_map(|root| self.workspace.index_reading(root, &path));
        let others = others.filter_map(|other| {
            Some((
                other.clone(),
                Span {
                    file: other.file(&path)?,
                    ..declaration
                },
            ))
        });
        std::iter::once((index.clone(), place))
            .chain(others)
            .collect()
    }

    pub(super) fn ranges_by_uri<'a>(
        &'a self,
        words: &'a WordsByFile,
    ) -> impl Iterator<Item = (url::Url, Vec<lsp::Range>)> + 'a {
        words.iter().filter_map(|(path, (text, words))| {
            let lines = Lines::new(text);
            Some((
                self.workspace.documents.uri_of(path)?,
                words
                    .iter()
                    .map(|&(start, end)| lines.range(start..end))
                    .collect(),
            ))
        })
    }

    pub fn symbols(
        &mut self,
        parameters: DocumentSymbolParams,
    ) -> Result<Vec<Value>, RequestError> {
        let uri = parameters.text_document.uri;
        let Some((index, file)) = self.workspace.file(&uri)? else {
            return Ok(Vec::new());
        };
        let lines = Lines::new(&index.sources[file].text);
        let mut symbols: Vec<Value> = firebox_ide::outline(&index, file)
            .iter()
            .map(|item| symbol(item, &lines))
            .collect();
        if !self.client_supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
            let flat = |symbol: &Value| json!({ "name": symbol["name"], "kind": symbol["kind"], "location": { "uri": uri, "range": symbol["range"] } });
            symbols = symbols.iter().map(flat).collect();
        }
        Ok(symbols)
    }
}

pub(super) fn add_words(words: &mut WordsByFile, index: &Index, spans: BTreeSet<Span>) {
    for span in spans {
        let file = words
            .entry(index.path(span.file))
            .or_insert_with(|| (index.sources[span.file].text.clone(), BTreeSet::new()));
        file.1.insert((span.range().start, span.range().end));
    }
}

fn symbol(item: &OutlineItem, lines: &Lines<'_>) -> Value {
    let kind = match item.kind {
        OutlineKind::Function => SymbolKind::Function,
        OutlineKind::Struct => SymbolKind::Struct,
        OutlineKind::Field => SymbolKind::Field,
        OutlineKind::Constant | OutlineKind::Macro => SymbolKind::Constant,
        OutlineKind::Variable => SymbolKind::Variable,
    };
    json!({
        "name": item.name,
        "detail": item.detail,
        "kind": kind,
        "range": lines.range(item.span.range()),
        "selectionRange": lines.range(item.name_span.range()),
        "children": item.children.iter().map(|child| symbol(child, lines)).collect::<Value>(),
    })
}
