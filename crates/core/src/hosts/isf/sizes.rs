//! A pass's `WIDTH` or `HEIGHT`, such as `floor($WIDTH * $scale)`.

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::syntax::{BinaryOperator, ExpressionId, ExpressionKind, UnaryOperator};
use firebox_glsl::{Sources, Span, Tree, generated, literal};

use crate::hosts::common::json::{self, Value};
use crate::limits;
use crate::sketch::{Formula, FormulaOperation, Parameter};

/// Each row is a function's name, what it does, and how many arguments it takes.
const FUNCTIONS: [(&str, FormulaOperation, usize); 8] = [
    ("floor", FormulaOperation::Floor, 1),
    ("ceil", FormulaOperation::Ceil, 1),
    ("round", FormulaOperation::Round, 1),
    ("abs", FormulaOperation::Abs, 1),
    ("sqrt", FormulaOperation::Sqrt, 1),
    ("min", FormulaOperation::Min, 2),
    ("max", FormulaOperation::Max, 2),
    ("pow", FormulaOperation::Power, 2),
];

/// Reads the size `value`, which is written at `span` and may name any of the `parameters`.
pub(super) fn read(
    value: &Value<'_>,
    span: Span,
    parameters: &[Parameter],
    sources: &Sources,
) -> Result<Formula, Failure> {
    let parse = || {
        // Without its dollar signs it is an expression of GLSL.
        let tokens = generated(&value.as_string_lit()?.value.replace('$', " "));
        let tokens = Some(tokens).filter(|tokens| tokens.len() <= limits::NESTING_DEPTH)?;
        let (tree, whole) = Tree::parse_expression(tokens)?;
        formula(&tree, whole, parameters)
    };
    let hint = "it may have numbers, `$WIDTH`, `$HEIGHT`, `$` and an input's name, + - * /, floor, ceil, round, abs, sqrt, min, max and pow";
    let message = "cannot work out this size of an ISF pass";
    let error = || sources.error(Code::BadFormat, Some(span), message);
    let size = json::number(value).map(Formula::Number).or_else(parse);
    size.ok_or_else(|| error().hint(hint).into())
}

fn formula(tree: &Tree, id: ExpressionId, parameters: &[Parameter]) -> Option<Formula> {
    let word = tree.token(tree[id].range.start).text.as_str();
    let apply = |operation: FormulaOperation, operands: &[ExpressionId]| {
        let operands = operands.iter().map(|&each| formula(tree, each, parameters));
        let operands = operands.collect::<Option<_>>()?;
        Some(Formula::Operation(operation, operands))
    };
    match &tree[id].kind {
        ExpressionKind::Literal => Some(Formula::Number(literal::number(word)?.1)),
        ExpressionKind::Name if word == "WIDTH" => Some(Formula::Width),
        ExpressionKind::Name if word == "HEIGHT" => Some(Formula::Height),
        ExpressionKind::Name => Some(Formula::Parameter(
            word.into(),
            parameters.iter().find(|each| each.name == word)?.default[0],
        )),
        ExpressionKind::Parenthesised(inner) => formula(tree, *inner, parameters),
        ExpressionKind::Prefix(UnaryOperator::Negate, inner) => Some(Formula::Operation(
            FormulaOperation::Subtract,
            vec![Formula::Number(0.0), formula(tree, *inner, parameters)?],
        )),
        ExpressionKind::Binary(operator, left, right) => {
            let operation = match operator {
                BinaryOperator::Add => FormulaOperation::Add,
                BinaryOperator::Subtract => FormulaOperation::Subtract,
                BinaryOperator::Multiply => FormulaOperation::Multiply,
                BinaryOperator::Divide => FormulaOperation::Divide,
                _ => return None,
            };
            apply(operation, &[*left, *right])
        }
        ExpressionKind::Call(arguments) => {
            let (_, operation, count) = FUNCTIONS.into_iter().find(|(name, ..)| *name == word)?;
            apply(operation, arguments).filter(|_| count == arguments.len())
        }
        _ => None,
    }
}
