//! Finds the numbers that a uniform could stand in for.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use firebox_glsl::syntax::{
    BinaryOperator, ExpressionId, ExpressionKind, StatementKind, UnaryOperator,
};
use firebox_glsl::{Meaning, Scalar, Span, TokenKind, Tree, literal};

use super::constants::must_be_constant;
use crate::sketch::Pass;

/// A `Number` is one literal in the expanded code. One in a macro is there once for each use.
#[derive(Clone, Debug)]
pub struct Number {
    /// This is 0 in a pass's fragment stage, and 1 in its vertex stage.
    pub(super) stage: usize,
    /// The tokens include any minus that is the number's own.
    pub(super) tokens: Range<usize>,
    /// This is where the number is written.
    pub span: Span,
    /// This is the value of the text at `span`.
    pub written_value: f64,
    /// This is the value of `tokens`.
    pub(super) value: f64,
    /// An integer that the language turns into a float counts as a float.
    pub is_integer: bool,
    /// This is the `+`, `-`, `+=` or `-=` before a product that it is a factor of. The number can carry
    /// that sign, so a change of it needs no compile either.
    pub(super) operator: Option<usize>,
    /// Compilers make better or other code when they know it: in a loop's heading, or as a power.
    pub(super) shapes_code: bool,
}

/// `Numbers` holds the numbers of some code, and enough to tell whether other code differs only in them.
pub struct Numbers {
    /// The numbers are in the order of the code.
    pub list: Vec<Number>,
    /// This is a hash of the code without these numbers and their signs.
    pub(super) outline: u64,
    /// Each number has a hash of it and its operator as they are spelled.
    pub(super) spellings: Vec<u64>,
}

impl Numbers {
    /// Finds the numbers of both stages of `pass`.
    pub fn of_pass(pass: &Pass) -> Self {
        let mut numbers = Self::of(&pass.fragment.tree);
        if let Some(vertex) = pass.vertex.as_ref().map(|vertex| Self::of(&vertex.tree)) {
            let staged = |number| Number { stage: 1, ..number };
            numbers.list.extend(vertex.list.into_iter().map(staged));
            numbers.outline = hash([numbers.outline, vertex.outline]);
            numbers.spellings.extend(vertex.spellings);
        }
        numbers
    }

    /// Finds the numbers of one tree.
    pub(super) fn of(tree: &Tree) -> Self {
        let list = find(tree);
        let tokens = tree.tokens().iter();
        let mut texts: Vec<&str> = tokens.map(|token| token.text.as_str()).collect();
        let mut spellings = Vec::with_capacity(list.len());
        for number in &list {
            let operator = number.operator.map(|token| texts[token]);
            spellings.push(hash((&texts[number.tokens.clone()], operator)));
            texts[number.tokens.clone()].fill("");
            texts[number.tokens.start] = if number.is_integer {
                "<int>"
            } else {
                "<float>"
            };
            if let Some(operator) = number.operator {
                texts[operator] = as_addition(texts[operator]);
            }
        }
        texts.retain(|text| !text.is_empty());
        Self {
            list,
            outline: hash(texts),
            spellings,
        }
    }

    /// Gives the indexes of the numbers that are not as in `earlier`. `None` if the code differs in more.
    pub fn changed_since(&self, earlier: &Self) -> Option<Vec<usize>> {
        let differs = |&index: &usize| self.spellings[index] != earlier.spellings[index];
        (self.outline == earlier.outline).then(|| (0..self.list.len()).filter(differs).collect())
    }
}

/// Gives the `+` or `+=` that takes the place of `operator` once a number carries its sign.
pub(super) fn as_addition(operator: &str) -> &'static str {
    if operator.ends_with('=') { "+=" } else { "+" }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn find(tree: &Tree) -> Vec<Number> {
    let is_constant = must_be_constant(tree);
    // Each number by the whole of its expression. Parts come before the expressions that hold them.
    let mut found: HashMap<ExpressionId, Number> = HashMap::new();
    for id in tree.syntax().expression_ids() {
        let start = tree[id].range.start;
        match tree[id].kind {
            ExpressionKind::Literal if !is_constant[start] => {
                found.extend(from_literal(tree, id).map(|number| (id, number)))
            }
            ExpressionKind::Prefix(UnaryOperator::Negate, operand)
                if tree[operand].kind == ExpressionKind::Literal =>
            {
                let number = found.remove(&operand);
                found.extend(number.map(|number| (id, negated(tree, id, number))));
            }
            ExpressionKind::Binary(BinaryOperator::Add | BinaryOperator::Subtract, left, right)
            | ExpressionKind::Assignment {
                operator: Some(BinaryOperator::Add | BinaryOperator::Subtract),
                target: left,
                value: right,
            } => {
                let factor = factors(tree, right).find(|factor| found.contains_key(factor));
                if let Some(number) = factor.and_then(|factor| found.get_mut(&factor)) {
                    number.operator = Some(tree[left].range.end);
                }
            }
            ExpressionKind::Call(ref arguments) => note_arguments(tree, id, arguments, &mut found),
            _ => {}
        }
    }
    let mut list: Vec<Number> = found.into_values().collect();
    list.sort_by_key(|number| number.tokens.start);
    for statement in &tree.syntax().statements {
        if let StatementKind::For { body, .. } = statement.kind {
            let [first, end] = [statement.range.start, tree[body].range.start]
                .map(|token| list.partition_point(|number| number.tokens.start < token));
            list[first..end]
                .iter_mut()
                .for_each(|number| number.shapes_code = true);
        }
    }
    list
}

fn from_literal(tree: &Tree, id: ExpressionId) -> Option<Number> {
    let token = tree.token(tree[id].range.start);
    let (scalar, value) =
        literal::number(&token.text).filter(|_| token.kind == TokenKind::Number)?;
    // Unsigned numbers have no sign to change, and are mostly the seeds of hashes.
    if !matches!(scalar, Scalar::Float | Scalar::Int) || !(value as f32).is_finite() {
        return None;
    }
    Some(Number {
        stage: 0,
        tokens: tree[id].range.clone(),
        span: token.spelled?,
        written_value: value,
        value,
        is_integer: scalar == Scalar::Int && tree.conversion(id) != Some(Scalar::Float),
        operator: None,
        shapes_code: false,
    })
}

fn negated(tree: &Tree, whole: ExpressionId, number: Number) -> Number {
    // The minus may be somewhere else, such as before the name of a macro.
    let minus = tree.token(tree[whole].range.start).spelled;
    let joined = minus
        .filter(|minus| minus.end == number.span.start)
        .and_then(|minus| minus.through(number.span));
    let sign = if joined.is_some() { -1.0 } else { 1.0 };
    Number {
        tokens: tree[whole].range.clone(),
        span: joined.unwrap_or(number.span),
        written_value: sign * number.value,
        value: -number.value,
        is_integer: number.is_integer && tree.conversion(whole) != Some(Scalar::Float),
        ..number
    }
}

/// Gives the factors of a product, from the right. A value that is no product is its own only factor.
fn factors(tree: &Tree, product: ExpressionId) -> impl Iterator<Item = ExpressionId> {
    let mut rest = Some(product);
    std::iter::from_fn(move || match tree[rest?].kind {
        ExpressionKind::Binary(BinaryOperator::Multiply | BinaryOperator::Divide, left, right) => {
            rest = Some(left);
            Some(right)
        }
        _ => rest.take(),
    })
}

fn note_arguments(
    tree: &Tree,
    call: ExpressionId,
    arguments: &[ExpressionId],
    found: &mut HashMap<ExpressionId, Number>,
) {
    let name = tree[call].range.start;
    let scalar = tree.type_of(call).numeric().map(|shape| shape.scalar);
    if tree.meaning(name) == Meaning::BuiltinType && scalar == Some(Scalar::Float) {
        for argument in arguments {
            found
                .entry(*argument)
                .and_modify(|number| number.is_integer = false);
        }
    }
    // `pow(x, 2.0)` becomes `x * x`, which shaders rely on for a negative `x`.
    if let [_, power] = arguments
        && tree.token(name).is("pow")
    {
        for part in tree.syntax().parts(*power) {
            found.entry(part).and_modify(|number| {
                number.shapes_code |= number.value.fract() == 0.0 && number.value.abs() <= 8.0
            });
        }
    }
}
