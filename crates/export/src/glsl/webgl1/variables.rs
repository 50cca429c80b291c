//! WebGL 1 has no value that is a whole array, and no constant that calls a function of the shader's own.

use super::functions::definition;
use crate::module::{
    Block, Expr, ExprKind, Module, NameKind, Stmt, ValueType, rewrite_blocks, visit_stmts,
};

/// Makes a variable of each constant that is none there, and fills arrays one element at a time.
pub(super) fn lower(module: &mut Module) {
    let mut body = std::mem::take(&mut module.body);
    let mut opening = Vec::new();
    for stmt in &mut body {
        match stmt {
            Stmt::Declare(name, value) => {
                if let Some(value) = value.take_if(|value| !is_constant(module, value)) {
                    module.names[*name].kind = NameKind::Global;
                    opening.push(Stmt::Expression(module.read(*name).assign(value)));
                }
            }
            Stmt::Function(_, block) => demote_locals(module, block),
            _ => {}
        }
    }
    module.body = body;
    let entry = module.entry.function;
    module.function_body(entry).splice(0..0, opening);

    module.rewrite_functions(|module, _, body| {
        rewrite_blocks(body, &mut |block| {
            let whole = std::mem::take(block).into_iter();
            *block = whole.flat_map(|stmt| by_elements(module, stmt)).collect();
        });
    });
}

/// Says whether WebGL 1 takes `value` as a constant.
pub(super) fn is_constant(module: &Module, value: &Expr) -> bool {
    let is_missing =
        |part: &Expr| matches!(part.value_type, ValueType::Array(..)) || definition(part).is_some();
    module.is_constant(value) && !value.any(&is_missing)
}

fn demote_locals(module: &mut Module, block: &[Stmt]) {
    visit_stmts(block, &mut |stmt| {
        if let Stmt::Declare(name, Some(value)) = stmt
            && !is_constant(module, value)
        {
            module.names[*name].kind = NameKind::Local;
        }
    });
}

/// Gives the statements that do what `stmt` does, with no array assigned whole.
fn by_elements(module: &Module, stmt: Stmt) -> Block {
    let split = match &stmt {
        // WebGL starts every variable at zero.
        Stmt::Declare(name, Some(value))
            if matches!(value.kind, ExprKind::Zero) && holds_array(module, &value.value_type) =>
        {
            Some(vec![Stmt::Declare(*name, None)])
        }
        Stmt::Declare(name, Some(value)) => assignments(&module.read(*name), value)
            .map(|parts| [vec![Stmt::Declare(*name, None)], parts].concat()),
        Stmt::Expression(Expr {
            kind: ExprKind::Assign(None, target, value),
            ..
        }) => assignments(target, value),
        _ => None,
    };
    split.unwrap_or_else(|| vec![stmt])
}

fn holds_array(module: &Module, value_type: &ValueType) -> bool {
    match value_type {
        ValueType::Struct(owner) => {
            let mut fields = module.names.fields(*owner).iter();
            fields.any(|&field| holds_array(module, &module.names[field].value_type))
        }
        other => matches!(other, ValueType::Array(..)),
    }
}

/// Assigns each element of `value` to `target`, if that is an array and the order makes no difference.
fn assignments(target: &Expr, value: &Expr) -> Option<Block> {
    let ValueType::Array(element, length) = &value.value_type else {
        return None;
    };
    if !target.is_simple() || value.mentions(target.root_variable()?) {
        return None;
    }
    let assignment = |index: usize| {
        let part = match &value.kind {
            ExprKind::Construct(parts) => parts[index].clone(),
            ExprKind::Zero => Expr::zero(element),
            _ => value.is_simple().then(|| value.clone().index(index))?,
        };
        Some(Stmt::Expression(target.clone().index(index).assign(part)))
    };
    (0..*length).map(assignment).collect()
}
