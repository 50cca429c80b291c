//! Turns the members of uniform blocks into plain uniforms, which is all that firebox feeds.
//!
//! `layout(std140) uniform Params { float heat; } params;` becomes `uniform float heat;`, and
//! `params.heat` becomes `heat`. An array of blocks becomes an array of structs.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use firebox_glsl::syntax::{Declaration, DeclarationId, ExpressionKind, Statement, TypeBody};
use firebox_glsl::{Meaning, SymbolId, Tree, Type, generated_at};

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
    /// For each member that cannot keep its name: the new one, and the one that the user sees.
    pub renamed: Vec<(String, String)>,
}

struct UniformBlock<'a> {
    statement: &'a Statement,
    declaration: &'a Declaration,
    members: &'a [DeclarationId],
}

/// This replaces each uniform block of `tree` with plain uniforms.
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
    /// This works out the changes for `tree`. A block that does not parse is left for the compiler.
    pub fn new(tree: &Tree) -> Self {
        let mut plan = Self::default();
        let blocks: Vec<UniformBlock<'_>> = uniform_blocks(tree).collect();
        if blocks.is_empty() {
            return plan;
        }
        let mut usage = Usage::new(tree, &blocks);
        for block in &blocks {
            match &block.declaration.declarators[..] {
                [] => plan.loosen(tree, block),
                [name] if let Some(instance) = usage.plain_instance(name.name()) => {
                    plan.loosen(tree, block);
                    for member in member_symbols(tree, block) {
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
    fn loosen(&mut self, tree: &Tree, block: &UniformBlock<'_>) {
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

    fn make_struct(&mut self, tree: &Tree, block: &UniformBlock<'_>) {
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
        let mut keywords = member.keywords.iter().copied();
        let precision = keywords.find(|&keyword| tree.token(keyword).is_any(&PRECISIONS));
        let first = precision.unwrap_or(type_start);
        self.remove(from..first);
        self.remove(first + 1..type_start);
        first
    }

    /// Has the code name `member` without `instance`.
    fn make_global(&mut self, usage: &mut Usage<'_>, instance: SymbolId, member: SymbolId) {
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
        let new = usage
            .taken
            .unused(&format!("{stem}_{}", name.trim_start_matches('_')));
        usage.taken.add(&new);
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

/// How the code uses its names, which decides what a member can be called on its own.
struct Usage<'a> {
    tree: &'a Tree,
    /// The tokens of each `variable.field`, by the field.
    accesses: HashMap<SymbolId, Vec<Range<usize>>>,
    /// The symbols that are used in some other way than before a known field.
    used_whole: HashSet<SymbolId>,
    /// How many uniforms and members have each name.
    uniform_counts: HashMap<&'a str, usize>,
    undeclared: HashSet<&'a str>,
    taken: TakenNames,
}

impl<'a> Usage<'a> {
    fn new(tree: &'a Tree, blocks: &[UniformBlock<'_>]) -> Self {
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
        let used_whole = tree
            .words()
            .filter_map(|(index, _, meaning)| match meaning {
                Meaning::Refers(symbol) if !owners.contains(&index) => Some(symbol),
                _ => None,
            });

        let globals = tree.globals().map(|global| global.symbol);
        let plain = globals.filter(|&symbol| tree.is_qualified(symbol, "uniform"));
        let members = blocks.iter().flat_map(|block| member_symbols(tree, block));
        let mut uniform_counts = HashMap::new();
        for symbol in plain.chain(members) {
            *uniform_counts
                .entry(tree[symbol].name.as_str())
                .or_default() += 1;
        }
        Self {
            tree,
            accesses,
            used_whole: used_whole.collect(),
            uniform_counts,
            undeclared: tree
                .undeclared_words()
                .map(|word| word.text.as_str())
                .collect(),
            taken: TakenNames::among(tree.tokens()),
        }
    }

    /// The instance that the token `name` declares, if it is no array and is used only for its members.
    fn plain_instance(&self, name: usize) -> Option<SymbolId> {
        let instance = self.tree.meaning(name).symbol()?;
        let is_single = matches!(self.tree[instance].value_type, Type::Struct(_));
        (is_single && !self.used_whole.contains(&instance)).then_some(instance)
    }
}

fn uniform_blocks(tree: &Tree) -> impl Iterator<Item = UniformBlock<'_>> {
    tree.global_declarations()
        .filter_map(|(statement, declaration)| {
            let TypeBody::InterfaceBlock(members) = &declaration.specifier.body else {
                return None;
            };
            let is_whole = tree.syntax_error_in(statement).is_none();
            (is_whole && tree.has_qualifier(declaration, "uniform")).then_some(UniformBlock {
                statement,
                declaration,
                members,
            })
        })
}

fn member_symbols(tree: &Tree, block: &UniformBlock<'_>) -> Vec<SymbolId> {
    let declarators = block.members.iter().flat_map(|&id| &tree[id].declarators);
    declarators
        .filter_map(|declarator| tree.meaning(declarator.name()).symbol())
        .collect()
}
