//! Makes a variable of each constant that naga cannot work out, or that is indexed as the shader runs.

use std::collections::BTreeSet;

use crate::module::{
    Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType, visit_exprs, visit_stmts,
};

/// naga works these out in a `const`. It lacks some others, such as `mix`, and has gained the rest only lately.
const CONSTANT_FUNCTIONS: &str = "abs acos acosh asin asinh atan atanh ceil clamp cos cosh degrees exp exp2 floor \
    fract inversesqrt log log2 max min pow radians round sign sin sinh sqrt step tan tanh trunc";

/// Changes the kinds of those constants. A global whose value cannot stay beside it gets it in the entry function.
pub(super) fn demote(module: &mut Module) {
    let indexed = indexed_variables(module);
    let mut opening = Vec::new();
    let mut body = std::mem::take(&mut module.body);
    for stmt in &mut body {
        match stmt {
            Stmt::Declare(name, value) => {
                if let Some(value) = value.take_if(|value| !is_worked_out(module, value)) {
                    module.names[*name].kind = NameKind::Global;
                    opening.push(Stmt::Expression(module.read(*name).assign(value)));
                } else if value.is_some() && indexed.contains(name) {
                    module.names[*name].kind = NameKind::Global;
                }
            }
            Stmt::Function(_, block) => visit_stmts(block, &mut |inner| {
                if let Stmt::Declare(name, Some(value)) = inner
                    && (indexed.contains(name) || !is_worked_out(module, value))
                {
                    module.names[*name].kind = NameKind::Local;
                }
            }),
            _ => {}
        }
    }
    module.body = body;
    module
        .function_body(module.entry.function)
        .splice(0..0, opening);
}

/// Gives the arrays and matrices whose index is not a constant. Unless they are variables, each such read copies them.
pub(super) fn indexed_variables(module: &Module) -> BTreeSet<NameId> {
    let mut indexed = BTreeSet::new();
    visit_exprs(&module.body, &mut |expr| {
        if let ExprKind::Index(base, index) = &expr.kind
            && (base.value_type.is_matrix() || matches!(base.value_type, ValueType::Array(..)))
            && !module.is_constant(index)
        {
            indexed.extend(base.root_variable());
        }
    });
    indexed
}

fn is_worked_out(module: &Module, value: &Expr) -> bool {
    let is_beyond_naga = |part: &Expr| match &part.kind {
        ExprKind::Builtin(name, _) => !CONSTANT_FUNCTIONS.split(' ').any(|known| known == name),
        ExprKind::Binary(operator, left, _) if operator.is_comparison() => {
            !left.value_type.is_scalar()
        }
        ExprKind::Binary(..) | ExprKind::Prefix(..) => {
            part.parts().iter().any(|each| each.value_type.is_matrix())
        }
        ExprKind::Conditional(..) => !part.value_type.is_scalar(),
        _ => false,
    };
    module.is_constant(value) && !value.any(&is_beyond_naga)
}
