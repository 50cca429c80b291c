//! Gives symbols names that nothing else in the shader has.

use std::collections::{HashMap, HashSet};

use firebox_glsl::{Symbol, SymbolId, Token, Tree};
use smol_str::SmolStr;

use super::edits::Edits;

/// `TakenNames` holds the words that a shader has, for choosing ones that it has not.
pub struct TakenNames(HashSet<SmolStr>);

impl TakenNames {
    /// Collects the words of `tokens`.
    pub fn among<'a>(tokens: impl IntoIterator<Item = &'a Token>) -> Self {
        let words = tokens.into_iter().filter(|token| token.is_word());
        Self(words.map(|word| word.text.clone()).collect())
    }

    /// Counts `name` as taken.
    pub fn add(&mut self, name: &str) {
        self.0.insert(name.into());
    }

    /// Says whether `name` is taken.
    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// Gives `wanted`, with a number after it if the shader has that name already.
    pub fn unused(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = 1;
        while self.contains(&name) {
            number += 1;
            name = format!("{}_{number}", wanted.trim_end_matches('_'));
        }
        name
    }

    /// Gives what `unused` would, and counts it as taken from now on.
    pub(super) fn claim(&mut self, wanted: &str) -> String {
        let name = self.unused(wanted);
        self.add(&name);
        name
    }

    /// Gives an unused name that still looks like `name`. Two underscores in a row are reserved.
    pub fn variant_of(&self, name: &str) -> String {
        self.unused(&format!("{}_", name.trim_end_matches('_')))
    }
}

/// `Renames` records the renames of one pass, so that a uniform can be shown as its author called it.
#[derive(Default)]
pub struct Renames {
    /// The author's names are found by the new ones.
    originals: HashMap<SmolStr, SmolStr>,
    /// The new names of global variables are found by their original ones.
    globals: HashMap<SmolStr, SmolStr>,
}

impl Renames {
    /// Renames each symbol that `picks` chooses, wherever it is declared or used.
    pub fn rename(&mut self, tree: Tree, picks: impl Fn(SymbolId, &Symbol) -> bool) -> Tree {
        let picked: HashSet<SymbolId> = tree
            .symbols()
            .filter_map(|(id, symbol)| picks(id, symbol).then_some(id))
            .collect();
        if picked.is_empty() {
            return tree;
        }
        let mut taken = TakenNames::among(tree.tokens());
        let mut new_names: HashMap<&str, String> = HashMap::new();
        let mut edits = Edits::default();
        for (index, word, meaning) in tree.words() {
            if let Some(id) = meaning.symbol().filter(|id| picked.contains(id)) {
                let new = new_names.entry(&word.text).or_insert_with(|| {
                    let new = taken.variant_of(&word.text);
                    taken.add(&new);
                    let original = self.original(&word.text).into();
                    self.originals.insert(new.as_str().into(), original);
                    new
                });
                edits.respell(&tree, index, new);
                if tree[id].is_global && tree[id].is_variable() {
                    let original = self.original(new).into();
                    self.globals.insert(original, new.as_str().into());
                }
            }
        }
        edits.apply(tree)
    }

    /// Notes that another rewrite has given the name `new` to what the author calls `original`.
    pub(super) fn record(&mut self, new: &str, original: &str) {
        self.originals.insert(new.into(), original.into());
    }

    /// Gives what the global that the author called `name` is called now.
    pub fn current<'a>(&'a self, name: &'a str) -> &'a str {
        self.globals.get(name).map_or(name, SmolStr::as_str)
    }

    /// Gives what the author called the symbol that is now `name`.
    pub fn original<'a>(&'a self, name: &'a str) -> &'a str {
        self.originals.get(name).map_or(name, SmolStr::as_str)
    }
}
