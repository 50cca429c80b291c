//! Where a name is declared, and where it is used.

use std::collections::{BTreeSet, HashSet};

use firebox_glsl::Span;

use super::describe::function_of;
use super::index::{Index, Word};
use super::referent::{Referent, declared_at, spelled_at};

/// Finds where the word at `place` is declared. For the name in an `#include`, that is the start of its file.
pub fn definition(index: &Index, place: Span) -> Option<Span> {
    let mut includes = index.passes.iter().flat_map(|pass| &pass.expanded.includes);
    if let Some(&(_, file)) = includes.find(|(name, _)| name.contains(place)) {
        return Some(Span::new(file, 0..0));
    }
    let word = index.word_at(place)?;
    match index.referent_of(&word)? {
        Referent::Symbol(pass, symbol) => match function_of(&pass.tree, symbol) {
            Some(function) => spelled_at(pass, function.name),
            None => declared_at(pass, symbol),
        },
        Referent::Macro(_, definition) => definition.name,
        Referent::MacroParameter => parameter_uses(&word).first().copied(),
        Referent::Other(..) => None,
    }
}

/// Finds every place where the word at `place` is written with that meaning, its declaration included.
pub(super) fn references(index: &Index, place: Span) -> BTreeSet<Span> {
    let Some(word) = index.word_at(place) else {
        return BTreeSet::new();
    };
    let Some(referent) = index.referent_of(&word) else {
        return BTreeSet::new();
    };
    match referent {
        Referent::Symbol(pass, symbol) => {
            // Passes that share a file each have their own symbol for what it declares.
            let identity = (declared_at(pass, symbol), &pass.tree[symbol].name);
            let uses = index.passes.iter().flat_map(|pass| {
                let is_same = move |id| (declared_at(pass, id), &pass.tree[id].name) == identity;
                pass.tree
                    .words()
                    .filter(move |(.., meaning)| meaning.symbol().is_some_and(is_same))
                    .filter_map(|(_, token, _)| token.spelled)
            });
            uses.collect()
        }
        // A macro's name is gone from the code wherever it meant the macro.
        Referent::Macro(..) => words_outside_code(index, word.text())
            .map(|word| word.span)
            .collect(),
        Referent::MacroParameter => parameter_uses(&word),
        Referent::Other(..) => {
            let tokens = index.passes.iter().flat_map(|pass| pass.tree.words());
            tokens
                .filter(|(_, token, meaning)| token.is(word.text()) && meaning.symbol().is_none())
                .filter_map(|(_, token, _)| token.spelled)
                .collect()
        }
    }
}

fn parameter_uses(word: &Word) -> BTreeSet<Span> {
    let uses = word.line()[3..].iter().filter(|each| each.is(word.text()));
    uses.filter_map(|token| token.span).collect()
}

/// Lists the words that read `text` and are in no pass's code, other than the parameters of macros.
pub(super) fn words_outside_code<'a>(
    index: &'a Index,
    text: &'a str,
) -> impl Iterator<Item = Word> + 'a {
    let tokens = index.passes.iter().flat_map(|pass| pass.tree.tokens());
    let in_code: HashSet<Span> = tokens
        .filter(|token| token.is(text))
        .filter_map(|token| token.spelled)
        .collect();
    let files = index.passes.iter().flat_map(|pass| &pass.expanded.files);
    let mut spans = Vec::new();
    for &file in BTreeSet::from_iter(files) {
        if index.sources[file].text.contains(text) {
            let lexed = index.lexed(file);
            let same = lexed.tokens.iter().filter(|token| token.is(text));
            spans.extend(same.filter_map(|token| token.span));
        }
    }
    let words = spans.into_iter().filter_map(|span| index.word_at(span));
    words.filter(move |word| {
        !in_code.contains(&word.span)
            && word.macro_of_parameter().is_none()
            && !is_part_of_directive(word)
    })
}

/// Says whether `word` is the name of a directive, or is in one that holds no code.
fn is_part_of_directive(word: &Word) -> bool {
    match word.line() {
        [hash, name, ..] if hash.is("#") => {
            name.span == Some(word.span)
                || !name.is_any(&["define", "undef", "if", "ifdef", "ifndef", "elif"])
        }
        _ => false,
    }
}
