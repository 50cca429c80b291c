//! What the rules share: the tree, the questions that several ask of it, and the refusals so far.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::syntax::{
    Expected, ExpressionId, ExpressionKind, Function, Statement, UnaryOperator,
};
use firebox_glsl::{Meaning, ProblemKind, Scalar, Shape, Sources, SymbolId, Tree};

use super::super::header::Space;

/// A `GodotJudge` goes over one shader with Godot's rules.
pub(super) struct GodotJudge<'a> {
    pub tree: &'a Tree,
    pub space: Space,
    /// The tokens before this one declare Godot's own names.
    own_start: usize,
    sources: &'a Sources,
    /// These are the shader's functions in order, each with its tokens.
    functions: Vec<(Range<usize>, &'a Function)>,
    /// This holds `is_plain_value` for each expression.
    plain_values: Vec<bool>,
    /// A token gets at most one.
    refusals: BTreeMap<usize, Diagnostic>,
}

impl<'a> GodotJudge<'a> {
    /// Makes a judge of the tokens of `tree` from `own_start` on.
    pub fn new(tree: &'a Tree, own_start: usize, space: Space, sources: &'a Sources) -> Self {
        let functions = tree.functions().filter(|(_, each)| each.name >= own_start);
        Self {
            tree,
            space,
            own_start,
            sources,
            functions: functions
                .map(|(statement, function)| (statement.range.clone(), function))
                .collect(),
            plain_values: plain_values(tree),
            refusals: BTreeMap::new(),
        }
    }

    /// Gives the refusals in the order of the code.
    pub fn into_refusals(self) -> impl Iterator<Item = Diagnostic> + use<> {
        self.refusals.into_values()
    }

    /// Refuses the code at `token`, with the way out in `hint`.
    pub fn refuse(&mut self, token: usize, message: impl Display, hint: impl Into<String>) {
        let error = self.error(token, message).hint(hint);
        self.refusals.entry(token).or_insert(error);
    }

    /// Refuses the word at `token`, and offers to change it to `right`.
    pub fn refuse_for(&mut self, token: usize, message: impl Display, right: &str) {
        let error = self.error(token, message).suggest(self.text(token), right);
        self.refusals.entry(token).or_insert(error);
    }

    fn error(&self, token: usize, message: impl Display) -> Diagnostic {
        let span = self.tree.token(token).span;
        self.sources.error(Code::GodotRefuses, span, message)
    }

    /// Gives the text of the token with this index.
    pub fn text(&self, token: usize) -> &'a str {
        &self.tree.token(token).text
    }

    /// Says whether the user wrote `token`.
    pub fn is_own(&self, token: usize) -> bool {
        token >= self.own_start
    }

    /// Says whether `symbol` is one of Godot's own names.
    pub fn is_given(&self, symbol: SymbolId) -> bool {
        !self.is_own(self.tree[symbol].token)
    }

    /// Gives the shader's statements outside any function, and its functions.
    pub fn top_level(&self) -> impl Iterator<Item = &'a Statement> + use<'a> {
        let own_start = self.own_start;
        let statements = self.tree.top_level();
        statements.filter(move |each| each.range.start >= own_start)
    }

    /// Gives the function that holds `token`.
    pub fn function_at(&self, token: usize) -> Option<&'a Function> {
        let index = self
            .functions
            .partition_point(|(range, _)| range.end <= token);
        let (range, function) = self.functions.get(index)?;
        range.contains(&token).then_some(*function)
    }

    /// Gives the name of the function that holds `token`.
    pub fn function_name_at(&self, token: usize) -> Option<&'a str> {
        Some(self.text(self.function_at(token)?.name))
    }

    /// Gives the first token of an expression.
    pub fn start(&self, id: ExpressionId) -> usize {
        self.tree[id].range.start
    }

    /// Gives the shape of a scalar, a vector or a matrix.
    pub fn shape(&self, id: ExpressionId) -> Option<Shape> {
        self.tree.type_of(id).numeric()
    }

    /// Gives an expression without the brackets round it.
    pub fn unwrapped(&self, mut id: ExpressionId) -> ExpressionId {
        while let ExpressionKind::Parenthesised(inner) = self.tree[id].kind {
            id = inner;
        }
        id
    }

    /// Gives the variable that an expression names, if it is only a name.
    pub fn variable(&self, id: ExpressionId) -> Option<SymbolId> {
        let id = self.unwrapped(id);
        let symbol = self.tree.meaning(self.start(id)).symbol();
        symbol.filter(|_| self.tree[id].kind == ExpressionKind::Name)
    }

    /// Says whether Godot's parser reduces an expression to a value: a literal, its negative, or a
    /// constructor of those. It converts only such values, and takes no other as a uniform's default.
    pub fn is_plain_value(&self, id: ExpressionId) -> bool {
        self.plain_values[id.index()]
    }

    /// Refuses the first thing that does not parse, and says whether everything does.
    pub fn syntax(&mut self) -> bool {
        let Some(error) = self.tree.syntax().errors.first() else {
            return true;
        };
        let is_past_end = error.token >= self.tree.tokens().len();
        let (token, place) = if is_past_end || matches!(error.expected, Expected::Token(_)) {
            (error.token.saturating_sub(1), "after")
        } else {
            (error.token, "at")
        };
        let message = format!("Godot cannot read the code {place} `{}`", self.text(token));
        self.refuse(token, message, error.expected.to_string());
        false
    }

    /// Refuses what is wrong in any GLSL.
    pub fn problems(&mut self) {
        for problem in self.tree.problems() {
            let message = problem.kind.describe(self.text(problem.token));
            let hint = match problem.kind {
                ProblemKind::WrongType | ProblemKind::WrongOperands => {
                    "Godot converts nothing unasked: use a constructor, such as `float(x)` or `vec3(x)`"
                }
                ProblemKind::NoOverload | ProblemKind::WrongArguments => {
                    "check how many arguments there are, and the type of each"
                }
                ProblemKind::OutsideFunction => "move it into `fragment()`",
                _ => "check its spelling, and its declaration",
            };
            self.refuse(problem.token, message, hint);
        }
    }
}

fn plain_values(tree: &Tree) -> Vec<bool> {
    let mut plain: Vec<bool> = Vec::new();
    let scalar = |id: ExpressionId| tree.type_of(id).numeric().map(|shape| shape.scalar);
    for id in tree.syntax().expression_ids() {
        let is_plain = match &tree[id].kind {
            ExpressionKind::Literal => true,
            ExpressionKind::Parenthesised(inner)
            | ExpressionKind::Prefix(UnaryOperator::Negate | UnaryOperator::Plus, inner) => {
                plain[inner.index()]
            }
            ExpressionKind::Call(arguments) => {
                let fits = |argument: &ExpressionId| {
                    let is_whole = scalar(*argument).is_some_and(Scalar::is_integer);
                    plain[argument.index()] && (is_whole || scalar(*argument) == scalar(id))
                };
                tree.meaning(tree[id].range.start) == Meaning::BuiltinType
                    && arguments.iter().all(fits)
            }
            _ => false,
        };
        plain.push(is_plain);
    }
    plain
}
