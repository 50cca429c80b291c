//! Puts the value of each of a host's uniforms where it is used, for a target whose time and size are global.

use std::collections::HashMap;

use crate::module::{Expr, ExprKind, Module, Stmt};

/// Removes `Module::host_inputs`. Any function may then read the entry function's `time` and `resolution`,
/// so the caller must make those global.
pub fn inline_host_inputs(module: &mut Module) {
    let inputs = std::mem::take(&mut module.host_inputs);
    let mut values = HashMap::new();
    module
        .function_body(module.entry.function)
        .retain(|stmt| match stmt {
            Stmt::Expression(Expr {
                kind: ExprKind::Assign(None, target, value),
                ..
            }) if let Some(name) = target.root_variable().filter(|name| inputs.contains(name)) => {
                values.insert(name, (**value).clone());
                false
            }
            _ => true,
        });
    module.body.retain(|stmt| {
        stmt.declared_name()
            .is_none_or(|name| !inputs.contains(&name))
    });
    module.rewrite_exprs(|_, expr| {
        let replacement = match &expr.kind {
            ExprKind::Variable(name) => values.get(name).cloned(),
            ExprKind::Swizzle(base, letters) if base.span.is_none() => {
                within_first_part(base, letters)
            }
            ExprKind::Index(base, index) if base.span.is_none() => element(base, index),
            _ => None,
        };
        if let Some(replacement) = replacement {
            *expr = Expr {
                starts_line: expr.starts_line,
                ..replacement
            };
        }
    });
}

/// Turns `vec3(resolution, 1.0).xy` into `resolution`, and likewise for any letters that pick from its first part.
fn within_first_part(base: &Expr, letters: &str) -> Option<Expr> {
    let ExprKind::Construct(parts) = &base.kind else {
        return None;
    };
    let first = parts.first().filter(|first| {
        first.is_simple()
            && !first.value_type.is_scalar()
            && first.shape().scalar == base.shape().scalar
    })?;
    let picks = firebox_glsl::swizzle(letters, first.shape().rows)?;
    let is_whole = picks.into_iter().eq(0..first.shape().rows);
    Some(if is_whole {
        first.clone()
    } else {
        first.clone().swizzle(letters)
    })
}

/// Picks the element of an array that is built on the spot, if the index is a literal.
fn element(base: &Expr, index: &Expr) -> Option<Expr> {
    match &base.kind {
        ExprKind::Construct(elements) if base.value_type.shape().is_none() => {
            elements.get(index.literal_value()? as usize).cloned()
        }
        _ => None,
    }
}
