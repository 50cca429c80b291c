//! Renames a name wherever it has one meaning, or says why that would change the shader.

use std::collections::BTreeSet;

use super::index::{Index, IndexedPass};
use super::references::{references, words_outside_code};
use super::target::{Target, declared_at};
use crate::base::Span;
use crate::glsl::{Grammar, KEYWORDS, SymbolId, SymbolKind, Type, lex};
use crate::sketch::{FeedSource, Pass, Sketch};

#[derive(Debug, thiserror::Error)]
pub enum RenameError {
    #[error("there is no name here to rename")]
    NoName,
    #[error("`{0}` is not declared in the shader: the name is GLSL's or the host's")]
    NotOwn(String),
    #[error("the host goes by the name `{0}`")]
    HostKnows(String),
    #[error("`{0}` cannot be a name in GLSL")]
    NotAName(String),
    #[error("the shader would no longer compile: {0}")]
    WouldNotCompile(String),
    #[error(
        "the new name would change what other code means, since it is taken or a macro uses the old one for something else"
    )]
    WouldChangeMeaning,
    #[error("the host would feed the shader differently under the new name")]
    WouldChangeInputs,
}

/// The word at `place`, if it can be renamed.
pub fn renamable_word(index: &Index, place: Span) -> Result<Span, RenameError> {
    let word = index.word_at(place).ok_or(RenameError::NoName)?;
    let name = || word.text().to_owned();
    match index.target_of(&word).ok_or(RenameError::NoName)? {
        Target::Symbol(pass, symbol) if declared_at(pass, symbol).is_none() => {
            Err(RenameError::NotOwn(name()))
        }
        Target::Symbol(pass, symbol) if is_known_to_host(pass, symbol) => {
            Err(RenameError::HostKnows(name()))
        }
        Target::Macro(_, definition) if definition.name.is_none() => {
            Err(RenameError::NotOwn(name()))
        }
        Target::Other(..) => Err(RenameError::NotOwn(name())),
        Target::Symbol(..) | Target::Macro(..) | Target::MacroParameter => Ok(word.span),
    }
}

/// A sampler's name is what binds its picture, and an entry function's is what calls it.
fn is_known_to_host(pass: &IndexedPass, symbol: SymbolId) -> bool {
    let own = &pass.tree[symbol];
    if pass.tree.grammar() == Grammar::Godot {
        return own.is_function() && ["vertex", "fragment", "light"].contains(&own.name.as_str());
    }
    let is_entry = own.is_function()
        && own.name.starts_with("main")
        && pass
            .tree
            .callees(0..pass.tree.tokens().len())
            .all(|callee| callee != symbol);
    is_entry || (own.is_global && matches!(own.value_type, Type::Opaque(_)))
}

/// The references, and the places where the name is written in inactive code, unused macros and presets.
pub fn spans_to_rename(
    index: &Index,
    place: Span,
    new_name: &str,
) -> Result<BTreeSet<Span>, RenameError> {
    let is_word = matches!(&lex(new_name, place.file).tokens[..], [word] if word.is_word() && word.is(new_name));
    if !is_word
        || KEYWORDS.contains(&new_name)
        || Type::builtin(new_name).is_some()
        || new_name.starts_with("gl_")
    {
        return Err(RenameError::NotAName(new_name.to_owned()));
    }
    let word = index
        .word_at(renamable_word(index, place)?)
        .ok_or(RenameError::NoName)?;
    let mut spans = references(index, place);
    if let Some(Target::Symbol(pass, symbol)) = index.target_of(&word) {
        let is_field = matches!(pass.tree[symbol].kind, SymbolKind::Field { .. });
        let outside = words_outside_code(index, word.text()).filter(|other| {
            let is_in_scope =
                || pass.tree.lookup(word.text(), pass.position_of(other.span)) == Some(symbol);
            other.is_selected() == is_field
                && (is_field
                    || (pass.tree[symbol].is_global && other.line()[0].is("#"))
                    || is_in_scope())
        });
        spans.extend(outside.map(|other| other.span));
        if pass.tree.is_qualified(symbol, "uniform") {
            spans.extend(in_presets(index, word.text()));
        }
    }
    Ok(spans)
}

/// Where preset comments give a value to the parameter called `name`.
fn in_presets(index: &Index, name: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    for preset in index.sketch.iter().flat_map(|sketch| &sketch.presets) {
        let text = index.sources.text(preset.span);
        for (offset, _) in text.match_indices(name) {
            let is_whole = text[..offset].ends_with([' ', '\t', ':'])
                && text[offset + name.len()..]
                    .trim_start()
                    .starts_with(['=', '.', '[']);
            let start = preset.span.range().start + offset;
            spans.extend(is_whole.then(|| Span::new(preset.span.file, start..start + name.len())));
        }
    }
    spans
}

/// Fails unless `after`, which is of the renamed text, is the same shader as `before`.
pub fn check_rename(before: &Index, after: &Index) -> Result<(), RenameError> {
    if let Some(error) = after
        .errors
        .first()
        .filter(|_| after.errors.len() > before.errors.len())
    {
        return Err(RenameError::WouldNotCompile(error.message.clone()));
    }
    let has_same_meanings = |(old, new): (&IndexedPass, &IndexedPass)| {
        let count = old.tree.tokens().len();
        let is_same = |token: usize| {
            let [old_token, new_token] = [old, new].map(|pass| pass.tree.token(token));
            let meaning = old.tree.meaning(token);
            meaning == new.tree.meaning(token)
                && (meaning.symbol().is_some() || old_token.text == new_token.text)
        };
        count == new.tree.tokens().len() && (0..count).all(is_same)
    };
    if before.passes.len() != after.passes.len()
        || !before
            .passes
            .iter()
            .zip(&after.passes)
            .all(has_same_meanings)
    {
        return Err(RenameError::WouldChangeMeaning);
    }
    match (&before.sketch, &after.sketch) {
        (Some(old), Some(new)) if !has_same_inputs(old, new) => Err(RenameError::WouldChangeInputs),
        _ => Ok(()),
    }
}

fn has_same_inputs(old: &Sketch, new: &Sketch) -> bool {
    // Parameters are compared by their values below, since their names may differ.
    let from_host = |pass: &Pass| {
        let feeds = pass
            .feeds
            .iter()
            .filter(|feed| !matches!(feed.source, FeedSource::Parameter(_)));
        (
            pass.fragment.language,
            pass.output,
            pass.channels.len(),
            feeds.map(|feed| feed.source.clone()).collect::<Vec<_>>(),
        )
    };
    let defaults = |sketch: &Sketch| {
        sketch
            .parameters
            .iter()
            .map(|parameter| parameter.default.clone())
            .collect::<Vec<_>>()
    };
    old.passes
        .iter()
        .map(from_host)
        .eq(new.passes.iter().map(from_host))
        && defaults(old) == defaults(new)
        && old.presets.len() == new.presets.len()
}
