//! Finds what Godot's language cannot express.

use firebox_core::hosts::is_function_in_godot;
use firebox_glsl::diagnostic::Failure;

use super::flow::{has_own_break, has_own_continue};
use super::globals::awkward_outputs;
use crate::lower::Effects;
use crate::module::{Expr, ExprKind, Module, Stmt, ValueType, visit_exprs, visit_stmts};

/// The Compatibility renderer lacks these functions, which came after GLSL ES 3.00.
const LATER_FUNCTIONS: &str = "fma dFdxCoarse dFdxFine dFdyCoarse dFdyFine fwidthCoarse fwidthFine textureQueryLod \
    textureQueryLevels bitfieldExtract bitfieldInsert bitfieldReverse bitCount findLSB findMSB umulExtended \
    imulExtended uaddCarry usubBorrow ldexp frexp";

/// A `Refusal` is a message, and then a way out.
type Refusal = (String, &'static str);

/// Fails for the first thing that no renderer of Godot takes, and warns of what only some do.
pub(super) fn check(module: &mut Module) -> Result<(), Failure> {
    let effects = Effects::of(module);
    let names = &module.names;
    let mut found = Vec::new();
    visit_stmts(&module.body, &mut |stmt| {
        if let Some(name) = stmt.declared_name() {
            for &each in [&[name], names.parameters(name), names.fields(name)]
                .into_iter()
                .flatten()
            {
                found.extend(
                    of_type(&names[each].value_type).map(|refusal| (names[each].span, refusal)),
                );
            }
        }
        if let Stmt::Switch(value, cases) = stmt
            && cases.iter().any(|case| has_own_break(&case.body))
            && cases.iter().any(|case| has_own_continue(&case.body))
        {
            let message = "a `switch` there cannot have both a `continue` and an early `break`";
            found.push((value.span, (message.into(), "write it with `if`")));
        }
    });
    let mut later = Vec::new();
    visit_exprs(&module.body, &mut |expr| {
        let refusal = of_type(&expr.value_type).or_else(|| of_expression(expr, &effects));
        found.extend(refusal.map(|refusal| (expr.span, refusal)));
        if let ExprKind::Builtin(name, _) = &expr.kind
            && LATER_FUNCTIONS.split(' ').any(|each| each == name)
        {
            later.push((
                expr.span,
                format!("Godot's Compatibility renderer has no `{name}`"),
            ));
        }
    });
    if let Some((span, (message, way_out))) = found.into_iter().next() {
        return Err(module.refuse(span, message, way_out));
    }
    for (span, message) in later {
        module.warn(span, message);
    }
    Ok(())
}

fn of_type(value_type: &ValueType) -> Option<Refusal> {
    match value_type {
        ValueType::Numeric(shape) if shape.columns > 1 && shape.columns != shape.rows => Some((
            format!("there is no `{shape}` there"),
            "use a square matrix, or a vector for each column",
        )),
        ValueType::Array(element, _) if matches!(**element, ValueType::Array(..)) => Some((
            "there are no arrays of arrays there".into(),
            "use one long array",
        )),
        ValueType::Array(element, _) => of_type(element),
        _ => None,
    }
}

fn of_expression(expr: &Expr, effects: &Effects) -> Option<Refusal> {
    match &expr.kind {
        // Godot has `textureGather`, but its rows would come in the other order.
        ExprKind::Builtin(name, _) if !is_function_in_godot(name) || name == "textureGather" => {
            Some((
                format!("`{name}` has no equal there"),
                "write a function of your own in its place",
            ))
        }
        ExprKind::Prefix(operator, operand) | ExprKind::Postfix(operator, operand)
            if operator.assigns() && operand.value_type.is_matrix() =>
        {
            Some((
                "a matrix has no `++` or `--` there".into(),
                "use `+=` or `-=`",
            ))
        }
        _ if awkward_outputs(expr, effects)
            .into_iter()
            .any(|position| !effects.is_pure(expr.parts()[position])) =>
        {
            Some((
                "the index of this `out` argument would be worked out twice there".into(),
                "put the index in a variable first",
            ))
        }
        _ => None,
    }
}
