//! Gives each constant a value that Godot takes for constant.

use std::f32::consts;

use firebox_glsl::syntax::BinaryOperator;

use crate::module::{
    Expr, ExprKind, Module, NameKind, Stmt, ValueType, rewrite_blocks, visit_exprs_mut,
};

/// Hides the calls that Godot refuses in a constant. A constant that has come to need a helper becomes a variable.
pub(super) fn lower(module: &mut Module) {
    let mut body = std::mem::take(&mut module.body);
    let mut opening = Vec::new();
    for stmt in &mut body {
        if let Stmt::Declare(name, value) = stmt
            && let Some(value) =
                value.take_if(|value| !module.is_constant(value) || is_borrowed_array(value))
        {
            module.names[*name].kind = NameKind::Global;
            opening.push(Stmt::Expression(module.read(*name).assign(value)));
        }
    }
    // One constant can make a variable of another, in a block that has been seen already.
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        rewrite_blocks(&mut body, &mut |block| {
            for stmt in block {
                match stmt {
                    Stmt::Declare(name, Some(value))
                        if module.names[*name].kind == NameKind::Constant =>
                    {
                        if module.is_constant(value) {
                            hide_calls(value);
                        } else {
                            module.names[*name].kind = NameKind::Local;
                            has_changed = true;
                        }
                    }
                    _ => {}
                }
            }
        });
    }
    module.body = body;
    module
        .function_body(module.entry.function)
        .splice(0..0, opening);
}

/// Takes out each global `PI`, `TAU` or `E` that equals Godot's own, which would otherwise need another name.
pub(super) fn use_builtin_numbers(module: &mut Module) {
    for (text, number) in [("PI", consts::PI), ("TAU", consts::TAU), ("E", consts::E)] {
        let is_same = |stmt: &mut Stmt| {
            matches!(stmt, Stmt::Declare(name, Some(value)) if module.names[*name].text == text
                && value.literal_value().is_some_and(|own| own as f32 == number))
        };
        let removed: Vec<Stmt> = module.body.extract_if(.., is_same).collect();
        visit_exprs_mut(&mut module.body, &mut |expr| {
            if matches!(expr.kind, ExprKind::Variable(name) if removed.iter().any(|each| each.declared_name() == Some(name)))
            {
                expr.kind = ExprKind::Literal(text.into());
            }
        });
    }
}

/// Outside functions, an array can only be given as a list.
fn is_borrowed_array(value: &Expr) -> bool {
    matches!(value.value_type, ValueType::Array(..))
        && !matches!(value.kind, ExprKind::Construct(_) | ExprKind::Zero)
}

/// Godot refuses a call as an element, and as a whole value unless its arguments are plain. It looks no deeper.
fn hide_calls(value: &mut Expr) {
    if matches!(value.value_type, ValueType::Array(..)) {
        value.parts_mut().into_iter().for_each(hide_call);
    } else if !is_plain(value) {
        hide_call(value);
    }
}

fn hide_call(value: &mut Expr) {
    let inner = value.clone().ungrouped();
    if matches!(inner.kind, ExprKind::Builtin(..)) {
        let call = Expr {
            starts_line: false,
            ..inner
        };
        *value = value.replaced_by(if call.value_type.is_matrix() {
            call.binary(BinaryOperator::Multiply, Expr::float(1.0))
        } else {
            Expr::construct(call.value_type.clone(), vec![call])
        });
    }
}

fn is_plain(value: &Expr) -> bool {
    !value.any(&|part| match &part.kind {
        ExprKind::Construct(arguments) => {
            arguments.iter().any(|each| each.literal_value().is_none())
        }
        ExprKind::Swizzle(..) | ExprKind::Field(..) => true,
        _ => false,
    })
}
