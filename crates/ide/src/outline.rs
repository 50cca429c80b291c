//! What a file declares outside its functions.

use firebox_glsl::syntax::StatementKind;
use firebox_glsl::{FileId, Meaning, Span, SymbolId, SymbolKind, Tree};

use super::describe;
use super::index::Index;

/// An `OutlineKind` says what an item of the outline declares.
#[derive(Clone, Copy)]
pub enum OutlineKind {
    Function,
    Struct,
    Field,
    Constant,
    Variable,
    Macro,
}

/// An `OutlineItem` is one declaration, with its fields as its children.
pub struct OutlineItem {
    pub name: String,
    pub kind: OutlineKind,
    pub detail: String,
    pub name_span: Span,
    /// This covers the whole declaration, which holds `name_span`.
    pub span: Span,
    pub children: Vec<Self>,
}

/// Lists what `file` declares outside its functions, in the order of the text.
pub fn outline(index: &Index, file: FileId) -> Vec<OutlineItem> {
    let mut items = Vec::new();
    for pass in index.passes_with(file) {
        let tree = &pass.tree;
        for statement in tree.top_level() {
            let is_prototype = matches!(&statement.kind, StatementKind::Function(function) if function.body.is_none());
            let [first, last] = [statement.range.start, statement.range.end.max(1) - 1]
                .map(|token| tree.token(token).written());
            let whole = first.and_then(|first| first.through(last?));
            for token in statement.range.clone().filter(|_| !is_prototype) {
                if let Meaning::Declares(symbol) = tree.meaning(token)
                    && tree[symbol].is_global
                {
                    items.extend(item(tree, symbol, token, whole));
                }
            }
        }
        for (name, definition) in pass.expanded.macro_history.definitions() {
            items.extend(definition.name.map(|span| OutlineItem {
                name: name.to_string(),
                kind: OutlineKind::Macro,
                detail: describe::joined(&definition.body),
                name_span: span,
                span,
                children: Vec::new(),
            }));
        }
    }
    items.retain(|item| item.name_span.file == file);
    items.sort_by_key(|item| item.name_span);
    items.dedup_by(|a, b| (a.name_span, &a.name) == (b.name_span, &b.name));
    items
}

fn item(tree: &Tree, symbol: SymbolId, name: usize, whole: Option<Span>) -> Option<OutlineItem> {
    let own = &tree[symbol];
    let name_span = tree.token(name).written()?;
    let whole = whole.filter(|whole| whole.contains(name_span));
    let child = |&field: &SymbolId| item(tree, field, tree[field].token, None);
    let kind = match own.kind {
        SymbolKind::Function { .. } => OutlineKind::Function,
        SymbolKind::Struct { .. } => OutlineKind::Struct,
        SymbolKind::Field { .. } => OutlineKind::Field,
        SymbolKind::Variable { .. } if tree.is_qualified(symbol, "const") => OutlineKind::Constant,
        SymbolKind::Variable { .. } => OutlineKind::Variable,
    };
    Some(OutlineItem {
        name: own.name.to_string(),
        kind,
        detail: describe::type_name(tree, &own.value_type),
        name_span,
        span: whole.unwrap_or(name_span),
        children: own.fields().iter().filter_map(child).collect(),
    })
}
