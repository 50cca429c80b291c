//! Where a name is declared, and where it is used.

use std::collections::{BTreeSet, HashSet};

use firebox_glsl::{Span, Token};

use super::describe::function_of;
use super::index::{Index, Word};
use super::target::{Referent, declared_at};

/// For the name in an `#include`, that is the start of its file.
pub fn definition(index: &Index, place: Span) -> Option<Span> {
    let mut includes = index.passes.iter().flat_map(|pass| &pass.expanded.includes);
    if let Some(&(_, file)) = includes.find(|(name, _)| name.contains(place)) {
        return Some(Span::new(file, 0..0));
    }
    let word = index.word_at(place)?;
    match index.target_of(&word)? {
        Referent::Symbol(pass, symbol) => match function_of(&pass.tree, symbol) {
            Some(function) => pass
                .tree
                .token(function.name)
                .spelled
                .or(pass.tree.token(function.name).span),
            None => declared_at(pass, symbol),
        },
        Referent::Macro(_, definition) => definition.name,
        Referent::MacroParameter => parameter_uses(&word).first().copied(),
        Referent::Other(..) => None,
    }
}

/// Every place where the word at `place` is written with that meaning, its declaration included.
pub fn references(index: &Index, place: Span) -> BTreeSet<Span> {
    let Some((word, target)) = index
        .word_at(place)
        .and_then(|word| index.target_of(&word).map(|target| (word, target)))
    else {
        return BTreeSet::new();
    };
    match target {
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
    word.line()[3..]
        .iter()
        .filter(|token| token.is(word.text()))
        .filter_map(|token| token.span)
        .collect()
}

/// The words that read `text` and are in no pass's code, other than the parameters of macros.
pub(super) fn words_outside_code<'a>(
    index: &'a Index,
    text: &'a str,
) -> impl Iterator<Item = Word> + 'a {
    let tokens = index.passes.iter().flat_map(|pass| pass.tree.tokens());
    let in_code: HashSet<Span> = tokens
        .filter(|token| token.is(text))
        .filter_map(|token| token.spelled)
        .collect();
    let files: BTreeSet<_> = index
        .passes
        .iter()
        .flat_map(|pass| pass.expanded.files.iter().copied())
        .collect();
    let words = files
        .into_iter()
        .filter(move |&file| index.sources[file].text.contains(text))
        .flat_map(move |file| {
            let lexed = index.lexed(file);
            let spans: Vec<Span> = lexed
                .tokens
                .iter()
                .filter(|token: &&Token| token.is(text))
                .filter_map(|token| token.span)
                .collect();
            spans.into_iter().filter_map(|span| index.word_at(span))
        });
    words.filter(move |word| {
        !in_code.contains(&word.span)
            && word.macro_of_parameter().is_none()
            && !is_part_of_directive(word)
    })
}

/// Whether `word` is the name of a directive, or is in one that holds no code.
fn is_part_of_directive(word: &Word) -> bool {
    match word.line() {
        [hash, name, ..] if hash.is("#") => {
            name.span == Some(word.span)
                || !name.is_any(&["define", "undef", "if", "ifdef", "ifndef", "elif"])
        }
        _ => false,
    }
}
