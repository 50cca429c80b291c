//! What a word of the text stands for.

use std::sync::Arc;

use firebox_glsl::preprocess::Macro;
use firebox_glsl::{Span, SymbolId};

use super::index::{Index, IndexedPass, Word};

/// A `Referent` is what a word stands for.
pub(super) enum Referent<'a> {
    Symbol(&'a IndexedPass, SymbolId),
    Macro(&'a IndexedPass, Arc<Macro>),
    /// It is a parameter of the macro that the word's line defines.
    MacroParameter,
    /// It is a swizzle, or one of GLSL's own names, at this token.
    Other(&'a IndexedPass, Option<usize>),
}

impl Index {
    /// Works out what `word` stands for.
    pub(super) fn referent_of(&self, word: &Word) -> Option<Referent<'_>> {
        if word.macro_of_parameter().is_some() {
            return Some(Referent::MacroParameter);
        }
        let pass = self.pass_at(word.span)?;
        let symbol_or_other = |symbol: Option<SymbolId>, token| match symbol {
            Some(symbol) => Some(Referent::Symbol(pass, symbol)),
            None => Some(Referent::Other(pass, token)),
        };
        if let Some(token) = pass.token_spelled_at(word.span) {
            return symbol_or_other(pass.tree.meaning(token).symbol(), Some(token));
        }
        // The word is in no code: it names a macro, or is inactive, or is in a macro that is not used.
        if let Some(definition) = macro_named(pass, word) {
            return Some(Referent::Macro(pass, definition));
        }
        let symbol = pass.tree.lookup(word.text(), pass.position_of(word.span));
        symbol_or_other(symbol.filter(|_| !word.is_selected()), None)
    }
}

/// Finds the definition that holds at `word`. In a directive, which may come before that, any will do.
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

/// Finds where the shader first declares `symbol`. A host's symbols have no such place.
pub(super) fn declared_at(pass: &IndexedPass, symbol: SymbolId) -> Option<Span> {
    spelled_at(pass, pass.tree[symbol].token)
}

/// Finds where a token is spelled, or else the macro call that made it.
pub(super) fn spelled_at(pass: &IndexedPass, token: usize) -> Option<Span> {
    let token = pass.tree.token(token);
    token.spelled.or(token.span)
}
