//! What a word of the text stands for.

use std::sync::Arc;

use firebox_glsl::preprocess::Macro;
use firebox_glsl::{Meaning, Span, SymbolId};

use super::index::{Index, IndexedPass, Word};

pub(super) enum Referent<'a> {
    Symbol(&'a IndexedPass, SymbolId),
    Macro(&'a IndexedPass, Arc<Macro>),
    /// A parameter of the macro that the word's line defines.
    MacroParameter,
    /// A swizzle, or one of GLSL's own names, at this token.
    Other(&'a IndexedPass, Option<usize>),
}

impl Index {
    pub(super) fn target_of(&self, word: &Word) -> Option<Referent<'_>> {
        if word.macro_of_parameter().is_some() {
            return Some(Referent::MacroParameter);
        }
        let pass = self.pass_at(word.span)?;
        if let Some(token) = pass
            .tree
            .tokens()
            .iter()
            .position(|token| token.spelled == Some(word.span))
        {
            return Some(match pass.tree.meaning(token) {
                Meaning::Declares(symbol) | Meaning::Refers(symbol) => {
                    Referent::Symbol(pass, symbol)
                }
                _ => Referent::Other(pass, Some(token)),
            });
        }
        // The word is in no code: it names a macro, or is inactive, or is in a macro that is not used.
        if let Some(definition) = macro_named(pass, word) {
            return Some(Referent::Macro(pass, definition));
        }
        let symbol = pass
            .tree
            .lookup(word.text(), pass.position_of(word.span))
            .filter(|_| !word.is_selected());
        Some(symbol.map_or(Referent::Other(pass, None), |symbol| {
            Referent::Symbol(pass, symbol)
        }))
    }
}

/// The definition that holds at `word`. In a directive, which may come before that, any will do.
fn macro_named(pass: &IndexedPass, word: &Word) -> Option<Arc<Macro>> {
    let history = &pass.expanded.macro_history;
    let named = || {
        history
            .definitions()
            .filter(|(name, _)| *name == word.text())
            .map(|(_, definition)| definition.clone())
    };
    let own = named().find(|definition| definition.name == Some(word.span));
    own.or_else(|| history.at(Some(word.span)).definition(word.text()))
        .or_else(|| named().next().filter(|_| word.line()[0].is("#")))
}

/// Where the shader first declares `symbol`. The host's have no such place.
pub(super) fn declared_at(pass: &IndexedPass, symbol: SymbolId) -> Option<Span> {
    let token = pass.tree.token(pass.tree[symbol].token);
    token.spelled.or(token.span)
}
