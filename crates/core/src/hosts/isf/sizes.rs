//! A pass's `WIDTH` or `HEIGHT`, such as `floor($WIDTH * $scale)`.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::syntax::{BinaryOperator, ExpressionId, ExpressionKind, UnaryOperator};
use firebox_glsl::{Sources, Span, Tree, generated, literal};

use crate::hosts::common::json::{self, Value};
use crate::limits;
use crate::sketch::{Formula, FormulaOperation, Parameter};

/// With how many arguments each takes.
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

pub(super) fn read(
    value: &Value<'_>,
    span: Span,
    parameters: &[Parameter],
    sources: &Sources,
) -> Result<Formula, Failure> {
    let parse = || {
        // Without its dollar signs it is an expression of GLSL.
        let tokens = generated(&value.as_string_lit()?.value.replace('$', " "));
        let (tree, whole) = Tree::parse_expression(
            Some(tokens).filter(|tokens| tokens.len() <= limits::NESTING_DEPTH)?,
        )?;
        formula(&tree, whole, parameters)
    };
    let hint = "it may have numbers, `$WIDTH`, `$HEIGHT`, `$` and an input's name, + - * /, floor, ceil, round, abs, sqrt, min, max and pow";
    json::number(value)
        .map(Formula::Number)
        .or_else(parse)
        .ok_or_else(|| {
            Diagnostic::error(Code::BadFormat, "cannot work out this size of an ISF pass")
                .at(sources.place(Some(span)))
                .hint(hint)
                .into()
        })
}

fn formula(tree: &Tree, id: ExpressionId, parameters: &[Parameter]) -> Option<Formula> {
    let word = tree.token(tree[id].range.start).text.as_str();
    let apply = |operation: FormulaOperation, operands: &[ExpressionId]| {
        Some(Formula::Operation(
            operation,
            operands
                .iter()
                .map(|&each| formula(tree, each, parameters))
                .collect::<Option<_>>()?,
        ))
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
        ExpressionKind::Call(arguments) => apply(
            FUNCTIONS
                .iter()
                .find(|(name, _, count)| *name == word && *count == arguments.len())?
                .1,
            arguments,
        ),
        _ => None,
    }
}
