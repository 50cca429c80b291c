//! Rewrites what HLSL cannot do with structs and arrays. It builds them only in declarations, and returns no array.

use std::collections::HashMap;

use super::writer::LIST;
use crate::module::{
    Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType, rewrite_blocks, visit_exprs_mut,
};

/// A longer array of zeros is written as a cast of 0, which FXC and DXC take and glslang does not.
const MOST_LISTED_ZEROS: usize = 16;

/// Says whether `expr` builds or chooses a struct or an array, which takes a variable.
pub fn needs_variable(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Construct(_) | ExprKind::Conditional(..)
    ) && expr.value_type.shape().is_none()
}

/// Turns each constructor that is the value of a declaration into a list in braces.
pub fn make_lists(module: &mut Module) {
    rewrite_blocks(&mut module.body, &mut |block| {
        for stmt in block {
            if let Stmt::Declare(_, Some(value)) = stmt {
                make_list(value);
            }
        }
    });
}

fn make_list(value: &mut Expr) {
    if let (ExprKind::Zero, ValueType::Array(element, length @ ..=MOST_LISTED_ZEROS)) =
        (&value.kind, &value.value_type)
    {
        value.kind = ExprKind::Construct(vec![Expr::zero(element); *length]);
    }
    if let ExprKind::Construct(parts) = &mut value.kind
        && value.value_type.shape().is_none()
    {
        parts.iter_mut().for_each(make_list);
        value.kind = ExprKind::Builtin(LIST.to_owned(), std::mem::take(parts));
    }
}

/// Says whether the value of some global cannot be written as one expression or list.
pub fn has_global_that_needs_statements(module: &Module) -> bool {
    module.body.iter().any(|stmt| match stmt {
        Stmt::Declare(_, Some(value)) => {
            let mut value = value.clone();
            make_list(&mut value);
            value.any(&needs_variable)
        }
        _ => false,
    })
}

/// Has the entry function give each constant its value, so that none is left in a global's declaration.
pub fn start_globals_in_entry(module: &mut Module) {
    let mut values = Vec::new();
    for stmt in &mut module.body {
        if let Stmt::Declare(name, value) = stmt
            && module.names[*name].kind == NameKind::Constant
        {
            module.names[*name].kind = NameKind::Global;
            values.extend(value.take().map(|value| (*name, value)));
        }
    }
    // A label must stay a constant.
    rewrite_blocks(&mut module.body, &mut |block| {
        for stmt in block {
            match stmt {
                Stmt::Switch(_, cases) => cases
                    .iter_mut()
                    .flat_map(|case| &mut case.labels)
                    .for_each(|label| substitute(label, &values)),
                Stmt::Declare(name, Some(value))
                    if module.names[*name].kind == NameKind::Constant
                        && value
                            .value_type
                            .shape()
                            .is_some_and(|shape| shape.scalar.is_integer()) =>
                {
                    substitute(value, &values)
                }
                _ => {}
            }
        }
    });
    let opening: Vec<Stmt> = values
        .into_iter()
        .map(|(name, value)| Stmt::Expression(module.read(name).assign(value)))
        .chain([Stmt::Blank])
        .collect();
    module
        .function_body(module.entry.function)
        .splice(0..0, opening);
}

fn substitute(expr: &mut Expr, values: &[(NameId, Expr)]) {
    expr.visit_mut(&mut |part| {
        if let ExprKind::Variable(name) = part.kind
            && let Some((_, value)) = values.iter().find(|(each, _)| *each == name)
        {
            *part = part.replaced_by(value.clone());
            substitute(part, values);
        }
    });
}

/// Has each function that returns an array return a struct that holds it.
pub fn wrap_array_results(module: &mut Module) {
    let mut wrappers = HashMap::new();
    let names = &mut module.names;
    for mut stmt in std::mem::take(&mut module.body) {
        if let Stmt::Function(function, body) = &mut stmt
            && let array @ ValueType::Array(..) = names[*function].value_type.clone()
        {
            let items = names.add("items", array, NameKind::Field);
            let text = format!("{}Result", names[*function].text);
            let owner = names.add(text, ValueType::Void, NameKind::Struct(vec![items]));
            names[*function].value_type = ValueType::Struct(owner);
            wrappers.insert(*function, (owner, items));
            rewrite_blocks(body, &mut |block| {
                for stmt in block {
                    if let Stmt::Return(Some(value)) = stmt {
                        *value = Expr::construct(ValueType::Struct(owner), vec![value.take()]);
                    }
                }
            });
            let start = Stmt::start_with_comments(&module.body, module.body.len());
            module
                .body
                .splice(start..start, [Stmt::Struct(owner), Stmt::Blank]);
        }
        module.body.push(stmt);
    }
    visit_exprs_mut(&mut module.body, &mut |expr| {
        if let ExprKind::Call(function, _) = expr.kind
            && let Some(&(owner, items)) = wrappers.get(&function)
        {
            let call = std::mem::replace(&mut expr.kind, ExprKind::Zero);
            let call = Expr::new(call, ValueType::Struct(owner));
            expr.kind = ExprKind::Field(Box::new(call), items);
        }
    });
}
