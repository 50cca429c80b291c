//! Finds the expressions that came from a `#define` of a constant, so that they can have its name again.

use std::collections::HashMap;

use firebox_glsl::preprocess::{Macro, MacroHistory};
use firebox_glsl::syntax::ExpressionId;
use firebox_glsl::{Meaning, Sources, Span, Tree};

/// A longer macro is taken for code rather than for a constant.
const MOST_TOKENS: usize = 64;

/// A `ConstantMacro` is a macro that the code uses as a whole constant expression.
#[derive(Clone, Copy)]
pub(super) struct ConstantMacro {
    /// This is its name in its `#define`.
    pub name: Span,
    /// This is its last token there.
    pub end: Span,
}

/// Gives the macro that each expression is the whole of, for those that are constants.
pub(super) fn constant_macros(
    tree: &Tree,
    history: &MacroHistory,
    sources: &Sources,
) -> HashMap<ExpressionId, ConstantMacro> {
    let latest: HashMap<&str, &Macro> = history
        .definitions()
        .map(|(name, each)| (name.as_str(), &**each))
        .collect();
    // An expansion is known by where its tokens are spelled. `#define A B` has the same tokens as `B`.
    let mut by_tokens: HashMap<Vec<Span>, Vec<ConstantMacro>> = HashMap::new();
    for (_, definition) in history.definitions() {
        let mut spans = Vec::new();
        let end = definition.body.last().and_then(|token| token.spelled);
        if let (Some(name), Some(end), Some(())) = (
            definition.name,
            end,
            expand(definition, &latest, &mut spans, 0),
        ) {
            by_tokens
                .entry(spans)
                .or_default()
                .push(ConstantMacro { name, end });
        }
    }
    let macro_of = |id: ExpressionId| {
        let range = tree[id].range.clone();
        let tokens = tree
            .tokens()
            .get(range.clone())
            .filter(|all| all.len() <= MOST_TOKENS)?;
        let first = tokens.first().filter(|token| token.macro_call.is_some())?;
        let spans: Vec<Span> = tokens
            .iter()
            .map(|token| token.spelled)
            .collect::<Option<_>>()?;
        let candidates = by_tokens.get(&spans)?;
        let is_called = |each: &&ConstantMacro| {
            first
                .span
                .is_some_and(|span| sources.text(span) == sources.text(each.name))
        };
        let is_global = |token: usize| match tree.meaning(token) {
            Meaning::Refers(symbol) => tree[symbol].is_global,
            _ => true,
        };
        let is_constant = tree.type_of(id).numeric().is_some()
            && range.clone().all(is_global)
            && tree.value(id).is_some();
        let found = candidates.iter().find(is_called).unwrap_or(&candidates[0]);
        is_constant.then_some((id, *found))
    };
    tree.syntax()
        .expression_ids()
        .filter_map(macro_of)
        .collect()
}

/// Adds the place of each token that `definition` expands to. It fails for a macro that cannot be a constant.
fn expand(
    definition: &Macro,
    macros: &HashMap<&str, &Macro>,
    spans: &mut Vec<Span>,
    depth: usize,
) -> Option<()> {
    if definition.parameters.is_some() || depth > MOST_TOKENS || definition.body.is_empty() {
        return None;
    }
    for token in &definition.body {
        match macros.get(token.text.as_str()) {
            Some(inner) => expand(inner, macros, spans, depth + 1)?,
            None => spans.push(token.spelled?),
        }
        if spans.len() > MOST_TOKENS {
            return None;
        }
    }
    Some(())
}
