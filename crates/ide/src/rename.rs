//! Renames a name wherever it has one meaning, or says why that would change the shader.

use std::collections::BTreeSet;

use firebox_core::sketch::{FeedSource, Pass, Sketch};
use firebox_glsl::{KEYWORDS, Span, SymbolId, SymbolKind, Token, Type, lex};

use super::index::{Index, IndexedPass, Word};
use super::references::{references, words_outside_code};
use super::referent::{Referent, declared_at};

/// A `RenameError` says why a rename is refused.
#[derive(Debug, thiserror::Error)]
pub enum RenameError {
    #[error("there is no name here to rename")]
    NoName,
    #[error("`{0}` is not declared in the shader: the name is GLSL's or the host's")]
    NotOwn(String),
    #[error("this `{0}` is in inactive code: rename it where it is active")]
    Inactive(String),
    #[error("`{0}` is in inactive code or a macro, where firebox cannot tell what it means")]
    Ambiguous(String),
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

/// Gives the word at `place`, if it can be renamed.
pub fn renamable_word(index: &Index, place: Span) -> Result<Span, RenameError> {
    let word = index.word_at(place).ok_or(RenameError::NoName)?;
    let name = || word.text().to_owned();
    match index.referent_of(&word).ok_or(RenameError::NoName)? {
        Referent::Symbol(pass, symbol) if declared_at(pass, symbol).is_none() => {
            Err(RenameError::NotOwn(name()))
        }
        Referent::Symbol(pass, symbol) if is_known_to_host(pass, symbol) => {
            Err(RenameError::HostKnows(name()))
        }
        Referent::Macro(_, definition) if definition.name.is_none() => {
            Err(RenameError::NotOwn(name()))
        }
        Referent::Other(pass, None) if !pass.is_active(word.span) => {
            Err(RenameError::Inactive(name()))
        }
        Referent::Other(..) => Err(RenameError::NotOwn(name())),
        Referent::Symbol(..) | Referent::Macro(..) | Referent::MacroParameter => Ok(word.span),
    }
}

/// A sampler's name is what binds its picture, and an entry function's is what calls it.
fn is_known_to_host(pass: &IndexedPass, symbol: SymbolId) -> bool {
    let own = &pass.tree[symbol];
    if let Some(entry_points) = pass.entry_points {
        return own.is_function() && entry_points.contains(&own.name.as_str());
    }
    let mut callees = pass.tree.callees(0..pass.tree.tokens().len());
    let is_entry =
        own.is_function() && own.name.starts_with("main") && callees.all(|callee| callee != symbol);
    is_entry || (own.is_global && matches!(own.value_type, Type::Opaque(_)))
}

/// Finds the references, and the places where the name is written in inactive code, unused macros and
/// presets.
pub(super) fn spans_to_rename(
    index: &Index,
    place: Span,
    new_name: &str,
) -> Result<BTreeSet<Span>, RenameError> {
    let is_word = matches!(&lex(new_name, place.file).tokens[..], [word] if word.is_word() && word.is(new_name));
    let is_reserved = KEYWORDS.contains(&new_name) || Type::builtin(new_name).is_some();
    if !is_word || is_reserved || new_name.starts_with("gl_") {
        return Err(RenameError::NotAName(new_name.to_owned()));
    }
    let span = renamable_word(index, place)?;
    let word = index.word_at(span).ok_or(RenameError::NoName)?;
    if words_outside_code(index, new_name).next().is_some() {
        return Err(RenameError::Ambiguous(new_name.to_owned()));
    }
    let mut spans = references(index, place);
    if let Some(Referent::Symbol(pass, symbol)) = index.referent_of(&word) {
        spans.extend(uses_outside_code(index, pass, symbol)?);
        if pass.tree.is_qualified(symbol, "uniform") {
            spans.extend(in_presets(index, word.text()));
        }
    }
    Ok(spans)
}

/// Finds where inactive code and unused macros would mean `symbol`.
fn uses_outside_code(
    index: &Index,
    pass: &IndexedPass,
    symbol: SymbolId,
) -> Result<Vec<Span>, RenameError> {
    let tree = &pass.tree;
    let own = &tree[symbol];
    let is_field = |id: SymbolId| matches!(tree[id].kind, SymbolKind::Field { .. });
    let words: Vec<Word> = words_outside_code(index, &own.name)
        .filter(|word| word.is_selected() == is_field(symbol))
        .collect();
    if is_field(symbol) {
        let mut symbols = tree.words().filter_map(|(.., meaning)| meaning.symbol());
        let is_namesake = |id: SymbolId| id != symbol && is_field(id) && tree[id].name == own.name;
        if !words.is_empty() && symbols.any(is_namesake) {
            return Err(RenameError::Ambiguous(own.name.to_string()));
        }
        return Ok(words.iter().map(|word| word.span).collect());
    }
    // An earlier branch of an `#if` may declare it too.
    let is_beside = |word: &Word| {
        let between = tree.tokens().get(pass.position_of(word.span)..own.token);
        between.is_some_and(stays_in_one_scope)
    };
    let is_declared_beside = words.iter().any(|it| is_beside(it) && it.follows_type());
    let means_symbol = |word: &&Word| {
        (own.is_global && word.line()[0].is("#"))
            || tree.lookup(&own.name, pass.position_of(word.span)) == Some(symbol)
            || (is_declared_beside && is_beside(word))
    };
    let meant = words.iter().filter(means_symbol);
    Ok(meant.map(|word| word.span).collect())
}

fn stays_in_one_scope(tokens: &[Token]) -> bool {
    let step = |depth: usize, token: &Token| match token.text.as_str() {
        "{" | "(" => Some(depth + 1),
        "}" | ")" => depth.checked_sub(1),
        _ => Some(depth),
    };
    tokens.iter().try_fold(0, step) == Some(0)
}

/// Finds where preset comments give a value to the parameter called `name`.
fn in_presets(index: &Index, name: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let presets = index.sketch.iter().flat_map(|sketch| &sketch.presets);
    for comment in presets.filter_map(|preset| preset.span) {
        let text = index.sources.text(comment);
        for (offset, _) in text.match_indices(name) {
            let after = text[offset + name.len()..].trim_start();
            let is_whole =
                text[..offset].ends_with([' ', '\t', ':']) && after.starts_with(['=', '.', '[']);
            let start = comment.range().start + offset;
            spans.extend(is_whole.then(|| Span::new(comment.file, start..start + name.len())));
        }
    }
    spans
}

/// Fails unless `after`, which is of the renamed text, is the same shader as `before`.
pub(super) fn check_rename(before: &Index, after: &Index) -> Result<(), RenameError> {
    if after.errors.len() > before.errors.len() {
        let message = after.errors[0].message.clone();
        return Err(RenameError::WouldNotCompile(message));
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
    let mut pairs = before.passes.iter().zip(&after.passes);
    if before.passes.len() != after.passes.len() || !pairs.all(has_same_meanings) {
        return Err(RenameError::WouldChangeMeaning);
    }
    match (&before.sketch, &after.sketch) {
        (Some(old), Some(new)) if !has_same_inputs(old, new) => Err(RenameError::WouldChangeInputs),
        _ => Ok(()),
    }
}

fn has_same_inputs(old: &Sketch, new: &Sketch) -> bool {
    // Parameters are compared by their values, since their names may differ.
    let from_host = |pass: &Pass| {
        let mut sources: Vec<_> = pass.feeds.iter().map(|feed| feed.source.clone()).collect();
        sources.retain(|source| !matches!(source, FeedSource::Parameter(_)));
        let language = pass.fragment.language;
        (language, pass.output, pass.channels.len(), sources)
    };
    let inputs = |sketch: &Sketch| {
        let passes = Vec::from_iter(sketch.passes.iter().map(from_host));
        let defaults = sketch.parameters.iter().map(|each| each.default.clone());
        (passes, Vec::from_iter(defaults), sketch.presets.len())
    };
    inputs(old) == inputs(new)
}
