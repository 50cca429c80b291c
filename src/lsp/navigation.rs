//! Definitions, references, renames and the outline.

use firebox_ide::{OutlineItem, OutlineKind, RenameError, WordsByFile};
use gen_lsp_types::{
    DocumentSymbolParams, Location, Range, ReferenceParams, RenameParams, SymbolKind,
    TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};
use serde_json::{Value, json};

use super::error::Answer;
use super::positions::{Lines, range_of};
use super::server::Server;

impl Server {
    /// Finds where the word at a position is declared.
    pub fn definition(&mut self, at: TextDocumentPositionParams) -> Answer<Option<Location>> {
        Ok(self.place(&at)?.and_then(|(index, place)| {
            self.location(&index, firebox_ide::definition(&index, place)?)
        }))
    }

    /// Finds the uses of the word at a position, in every file that shares it.
    pub fn references(&mut self, asked: ReferenceParams) -> Answer<Vec<Location>> {
        let Some((index, place)) = self.place(&asked.text_document_position_params)? else {
            return Ok(Vec::new());
        };
        let with_declaration = asked.context.include_declaration;
        Ok(self.locations(&self.workspace.references(&index, place, with_declaration)))
    }

    /// Gives the word at a position, if it can be renamed.
    pub fn prepare_rename(&mut self, at: TextDocumentPositionParams) -> Answer<Range> {
        let (index, place) = self.place(&at)?.ok_or(RenameError::NoName)?;
        let word = firebox_ide::renamable_word(&index, place)?;
        Ok(range_of(&index, word))
    }

    /// Gives the edits that rename the word at a position, in every file that shares it.
    pub fn rename(&mut self, asked: RenameParams) -> Answer<WorkspaceEdit> {
        let found = self.place(&asked.text_document_position_params)?;
        let (index, place) = found.ok_or(RenameError::NoName)?;
        let words = self.workspace.rename(index, place, &asked.new_name)?;
        let mut edit = WorkspaceEdit::default();
        let changes = edit.changes.get_or_insert_default();
        for Location { uri, range } in self.locations(&words) {
            let change = TextEdit::new(range, asked.new_name.clone());
            changes.entry(uri).or_default().push(change);
        }
        Ok(edit)
    }

    fn locations(&self, words: &WordsByFile) -> Vec<Location> {
        let mut locations = Vec::new();
        for (path, file) in words {
            if let Some(uri) = self.documents.uri_of(path) {
                let lines = Lines::new(&file.text);
                let location = |bytes| Location::new(uri.clone(), lines.range(bytes));
                locations.extend(file.ranges().map(location));
            }
        }
        locations
    }

    /// Gives the outline of a file, as a tree if the editor takes one.
    pub fn symbols(&mut self, parameters: DocumentSymbolParams) -> Answer<Vec<Value>> {
        let uri = parameters.text_document.uri;
        let Some((index, file)) = self.file(&uri)? else {
            return Ok(Vec::new());
        };
        let lines = Lines::new(&index.sources[file].text);
        let items = firebox_ide::outline(&index, file);
        let symbols = items.iter().map(|item| symbol(item, &lines));
        if self.client_supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
            return Ok(symbols.collect());
        }
        let flat = symbols.map(|symbol| {
            let location = json!({ "uri": uri, "range": symbol["range"] });
            json!({ "name": symbol["name"], "kind": symbol["kind"], "location": location })
        });
        Ok(flat.collect())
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
