//! What one instrumenting of a tree has added so far.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use firebox_glsl::syntax::StatementId;
use firebox_glsl::{Shape, Sources, SymbolId, Tree, Type};
use smol_str::SmolStr;

use super::places::written_text;
use super::site::{Site, SiteKind};
use super::wraps::Wraps;

/// A `Mode` says what the added code is to find out.
#[derive(Clone, Copy)]
pub enum Mode<'a> {
    /// Keeps the value of whichever line a uniform chooses.
    Lines,
    /// Keeps what a local variable was last given. Every site stands for that one value.
    Variable(SymbolId),
    /// Keeps the value of an expression that is no part of the shader.
    Probe(&'a Probe),
    /// Each cell of the target runs one pixel again, and keeps one record of that run.
    Trace,
    /// Notes the undefined operations that happen.
    Check,
    /// Counts the runs of statements.
    Profile,
}

/// A `Probe` is an expression that the user typed, to be worked out at one place in the shader.
pub struct Probe {
    pub place: ProbePlace,
    /// It gives a scalar, a vector or a matrix.
    pub expression: String,
    pub shape: Shape,
    /// Declarations for the top of the shader, and definitions for its end.
    pub header: String,
    pub footer: String,
    /// Statements that keep the expression's side effects from the rest of the run.
    pub before: String,
    pub after: String,
}

/// A `ProbePlace` says where in the shader a probe is worked out.
#[derive(Clone, Copy, PartialEq)]
pub enum ProbePlace {
    Before(StatementId),
    After(StatementId),
    /// This is where the pixel's run ends, or is discarded.
    End,
}

/// An `Instrumenter` gathers the code and the sites that one mode adds to a tree.
pub(super) struct Instrumenter<'a> {
    pub tree: &'a Tree,
    pub sources: &'a Sources,
    pub mode: Mode<'a>,
    pub wraps: Wraps,
    pub sites: Vec<Site>,
    /// Functions that the added code calls: each one's text after its name, by its result, with its name.
    helpers: BTreeMap<(String, String), String>,
    /// Globals to declare before the function that is being walked, whose types are known there.
    pub globals: String,
    names: usize,
    /// Each local that may be read before it is set has a global that says which components are not.
    pub unset_flags: HashMap<SymbolId, String>,
    /// This says how many statements each counter stands for.
    pub counters: Vec<usize>,
    pub function: SmolStr,
    pub may_repeat: bool,
    pub is_in_entry_function: bool,
    /// These are the numbers of the entry function's sites.
    pub entry_sites: Range<usize>,
}

impl<'a> Instrumenter<'a> {
    /// Makes an instrumenter that has added nothing yet.
    pub fn new(tree: &'a Tree, sources: &'a Sources, mode: Mode<'a>) -> Self {
        Self {
            tree,
            sources,
            mode,
            wraps: Wraps::default(),
            sites: Vec::new(),
            helpers: BTreeMap::new(),
            globals: String::new(),
            names: 0,
            unset_flags: HashMap::new(),
            counters: Vec::new(),
            function: SmolStr::default(),
            may_repeat: false,
            is_in_entry_function: false,
            entry_sites: 0..0,
        }
    }

    /// Says whether the mode is `Trace`.
    pub fn is_tracing(&self) -> bool {
        matches!(self.mode, Mode::Trace)
    }

    /// Gives a token as its author wrote it.
    pub fn written(&self, token: usize) -> &'a str {
        written_text(self.tree.token(token), self.sources)
    }

    /// Says whether the user wrote any of `tokens`. What firebox wrote round the shader is not watched.
    pub fn is_users(&self, tokens: &Range<usize>) -> bool {
        self.tree.tokens()[tokens.clone()]
            .iter()
            .any(|token| !token.is_generated() && token.span.is_some())
    }

    /// Adds a site for `tokens`, some of which the user wrote, and gives its number.
    pub fn add_site(&mut self, tokens: Range<usize>, kind: SiteKind) -> usize {
        let mut spans = self.tree.tokens()[tokens.clone()]
            .iter()
            .filter_map(|token| token.span);
        let span = spans.next().expect("the user's tokens have spans");
        let is_variable = |&token: &usize| {
            self.tree
                .meaning(token)
                .symbol()
                .is_some_and(|id| self.tree[id].is_variable())
        };
        let has_names = self.is_tracing() && matches!(kind, SiteKind::Value { .. });
        let variables = tokens.clone().take_while(|_| has_names).filter(is_variable);
        let names = variables.map(|token| self.written(token).into()).collect();
        self.sites.push(Site {
            kind,
            span,
            last: spans.next_back().unwrap_or(span),
            names,
            tokens,
            function: self.function.clone(),
            may_repeat: self.may_repeat,
            ends_call: false,
        });
        self.sites.len() - 1
    }

    /// Gives a name that nothing else has.
    pub fn new_name(&mut self) -> String {
        self.names += 1;
        format!("firebox_t{}", self.names)
    }

    /// Declares a new global to hold a value for a moment. GLSL has no recursion, so one to a place is enough.
    pub fn temporary(&mut self, value_type: &Type) -> Option<String> {
        let name = self.new_name();
        self.globals += &self.tree.declare(value_type, &name)?;
        self.globals.push(';');
        Some(name)
    }

    /// Gives the name of a function with this `result` and this text after its name. Each is defined once,
    /// and has a name of its own, so that implicit conversions never make a call ambiguous.
    pub fn helper(&mut self, result: impl ToString, rest: String) -> String {
        let name = format!("firebox_f{}", self.helpers.len());
        self.helpers
            .entry((result.to_string(), rest))
            .or_insert(name)
            .clone()
    }

    /// Writes every function that `helper` has named.
    pub fn helper_definitions(&self) -> String {
        let helpers = self.helpers.iter();
        helpers
            .map(|((result, rest), name)| format!("{result} {name}{rest}\n"))
            .collect()
    }
}
