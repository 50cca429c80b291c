//! Turns the members of uniform blocks into plain uniforms, which is all that firebox feeds.
//!
//! `layout(std140) uniform Params { float heat; } params;` becomes `uniform float heat;`, and
//! `params.heat` becomes `heat`. An array of blocks becomes an array of structs.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use firebox_glsl::syntax::{Declaration, ExpressionKind};
use firebox_glsl::{InterfaceBlock, Meaning, SymbolId, Tree, Type, generated_at};

use super::edits::Edits;
use super::precision::PRECISIONS;
use super::rename::{Renames, TakenNames};

/// A block change is one step in opening a uniform block. It can be made to tokens or to their text.
pub enum BlockChange {
    Remove(Range<usize>),
    /// A keyword goes before this token.
    Prefix(usize, &'static str),
    Respell(usize, String),
}

/// A block plan holds all that it takes to open the uniform blocks of one tree.
#[derive(Default)]
pub struct BlockPlan {
    pub changes: Vec<BlockChange>,
    /// Each member that cannot keep its name has the new one, and the one that the user sees.
    pub renamed: Vec<(String, String)>,
}

/// Replaces each uniform block of `tree` with plain uniforms.
pub fn open(tree: Tree, renames: &mut Renames) -> Tree {
    let plan = BlockPlan::new(&tree);
    for (new, shown) in &plan.renamed {
        renames.record(new, shown);
    }
    let mut edits = Edits::default();
    for change in plan.changes {
        match change {
            BlockChange::Remove(range) => edits.remove(range),
            BlockChange::Prefix(index, keyword) => {
                edits.insert(index, generated_at(keyword, tree.token(index).span));
            }
            BlockChange::Respell(index, name) => edits.respell(&tree, index, &name),
        }
    }
    edits.apply(tree)
}

impl BlockPlan {
    /// Works out the changes for `tree`. A block that does not parse is left for the compiler.
    pub fn new(tree: &Tree) -> Self {
        let mut plan = Self::default();
        let blocks: Vec<InterfaceBlock<'_>> = tree.interface_blocks("uniform").collect();
        if blocks.is_empty() {
            return plan;
        }
        let mut usage = NameUsage::new(tree, &blocks);
        for block in &blocks {
            match &block.declaration.declarators[..] {
                [] => plan.loosen(tree, block),
                [name] if let Some(instance) = usage.plain_instance(name.name()) => {
                    plan.loosen(tree, block);
                    for member in tree.member_symbols(block.members) {
                        plan.make_global(&mut usage, instance, member);
                    }
                }
                // This also lets the compiler say which member is misspelt.
                _ => plan.make_struct(tree, block),
            }
        }
        plan
    }

    /// Leaves only the members of `block`, each as a uniform.
    fn loosen(&mut self, tree: &Tree, block: &InterfaceBlock<'_>) {
        let whole = &block.statement.range;
        let mut kept_end = whole.start;
        for &member in block.members {
            let member = &tree[member];
            let start = self.keep_precision(tree, member, kept_end);
            self.changes.push(BlockChange::Prefix(start, "uniform"));
            kept_end = member.range.end + 1;
        }
        self.remove(kept_end..whole.end);
    }

    fn make_struct(&mut self, tree: &Tree, block: &InterfaceBlock<'_>) {
        for layout in &block.declaration.layouts {
            self.remove(layout.range.clone());
        }
        let name = block.declaration.specifier.range.start;
        self.changes.push(BlockChange::Prefix(name, "struct"));
        for &member in block.members {
            self.keep_precision(tree, &tree[member], tree[member].range.start);
        }
    }

    /// Removes all from the token `from` to the type of `member`, but for a precision.
    /// Gives the first token that is left.
    fn keep_precision(&mut self, tree: &Tree, member: &Declaration, from: usize) -> usize {
        let type_start = member.specifier.range.start;
        let precision = tree.keywords(member, &PRECISIONS).next();
        let first = precision.unwrap_or(type_start);
        self.remove(from..first);
        self.remove(first + 1..type_start);
        first
    }

    /// Has the code name `member` without `instance`.
    fn make_global(&mut self, usage: &mut NameUsage<'_>, instance: SymbolId, member: SymbolId) {
        let tree = usage.tree;
        let accesses = usage.accesses.remove(&member).unwrap_or_default();
        for access in &accesses {
            self.remove(access.start..access.end - 1);
        }
        let name = tree[member].name.as_str();
        let is_shared = usage.uniform_counts[name] > 1;
        let is_hidden = |access: &Range<usize>| tree.lookup(name, access.start).is_some();
        let is_taken = tree.global(name).is_some() || usage.undeclared.contains(name);
        if !is_shared && !is_taken && !accesses.iter().any(is_hidden) {
            return;
        }
        let owner = tree[instance].name.as_str();
        // Two underscores in a row are reserved.
        let stem = owner.trim_end_matches('_');
        let wanted = format!("{stem}_{}", name.trim_start_matches('_'));
        let new = usage.taken.claim(&wanted);
        let uses = accesses.iter().map(|access| access.end - 1);
        for token in uses.chain([tree[member].token]) {
            self.changes.push(BlockChange::Respell(token, new.clone()));
        }
        let shown = if is_shared {
            format!("{owner}.{name}")
        } else {
            name.to_owned()
        };
        self.renamed.push((new, shown));
    }

    fn remove(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            self.changes.push(BlockChange::Remove(range));
        }
    }
}

/// A `NameUsage` records how the code uses its names, which decides what a member can be called alone.
struct NameUsage<'a> {
    tree: &'a Tree,
    /// Each field has the tokens of every `variable.field` that reads it.
    accesses: HashMap<SymbolId, Vec<Range<usize>>>,
    /// These symbols are used in some other way than before a known field.
    used_whole: HashSet<SymbolId>,
    /// This counts the uniforms and members of each name.
    uniform_counts: HashMap<&'a str, usize>,
    undeclared: HashSet<&'a str>,
    taken: TakenNames,
}

impl<'a> NameUsage<'a> {
    fn new(tree: &'a Tree, blocks: &[InterfaceBlock<'_>]) -> Self {
        let mut accesses: HashMap<SymbolId, Vec<Range<usize>>> = HashMap::new();
        let mut owners = HashSet::new();
        for expression in &tree.syntax().expressions {
            if let ExpressionKind::Field(owner) = expression.kind
                && tree[owner].kind == ExpressionKind::Name
                && let Meaning::Refers(field) = tree.meaning(expression.range.end - 1)
            {
                let range = expression.range.clone();
                owners.insert(range.start);
                accesses.entry(field).or_default().push(range);
            }
        }
        let words = tree.words();
        let used_whole = words.filter_map(|(index, _, meaning)| match meaning {
            Meaning::Refers(symbol) if !owners.contains(&index) => Some(symbol),
            _ => None,
        });

        let globals = tree.globals().map(|global| global.symbol);
        let plain = globals.filter(|&symbol| tree.is_qualified(symbol, "uniform"));
        let members = blocks
            .iter()
            .flat_map(|block| tree.member_symbols(block.members));
        let mut uniform_counts = HashMap::new();
        for symbol in plain.chain(members) {
            let name = tree[symbol].name.as_str();
            *uniform_counts.entry(name).or_default() += 1;
        }
        let undeclared = tree.undeclared_words().map(|word| word.text.as_str());
        Self {
            tree,
            accesses,
            used_whole: used_whole.collect(),
            uniform_counts,
            undeclared: undeclared.collect(),
            taken: TakenNames::among(tree.tokens()),
        }
    }

    /// Gives the instance that the token `name` declares, if it is no array and is used only for its members.
    fn plain_instance(&self, name: usize) -> Option<SymbolId> {
        let instance = self.tree.meaning(name).symbol()?;
        let is_single = matches!(self.tree[instance].value_type, Type::Struct(_));
        (is_single && !self.used_whole.contains(&instance)).then_some(instance)
    }
}
