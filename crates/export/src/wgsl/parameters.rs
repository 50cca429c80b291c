//! Makes the copies that GLSL makes unasked. In WGSL a parameter cannot change, and an `out` one is a pointer.

use std::collections::BTreeSet;

use crate::lower::{Effects, put_before_continues};
use crate::module::{
    Block, Direction, Expr, ExprKind, Module, NameId, NameKind, Stmt, rewrite_blocks, visit_stmts,
};

/// Gives the positions of the `out` arguments of `expr` that a pointer cannot lead to.
/// It can lead only to a whole local, and no two may lead to the same one.
pub(super) fn copied_positions(
    expr: &Expr,
    effects: &Effects,
    globals: &BTreeSet<NameId>,
) -> Vec<usize> {
    let ExprKind::Call(_, arguments) = &expr.kind else {
        return Vec::new();
    };
    let outputs = || (0..arguments.len()).filter(|&position| effects.writes_part(expr, position));
    let is_shared = |name| {
        let roots = outputs().map(|position| arguments[position].root_variable());
        roots.filter(|&root| root == Some(name)).count() > 1
    };
    let needs_copy = |&position: &usize| match arguments[position].kind {
        ExprKind::Variable(name) => globals.contains(&name) || is_shared(name),
        _ => true,
    };
    outputs().filter(needs_copy).collect()
}

/// Passes each such argument through a local. Its call must already be a statement, or the value of a declaration.
pub(super) fn copy_arguments(module: &mut Module) {
    let effects = Effects::of(module);
    let globals: BTreeSet<NameId> = module.body.iter().filter_map(Stmt::declared_name).collect();
    let positions = |expr: &Expr| copied_positions(expr, &effects, &globals);
    module.rewrite_functions(|module, _, body| {
        rewrite_blocks(body, &mut |block| {
            for stmt in block {
                move_from_heading(stmt, &|expr| !positions(expr).is_empty());
            }
        });
        rewrite_blocks(body, &mut |block| {
            for mut stmt in std::mem::take(block) {
                let mut after = Vec::new();
                if let Stmt::Expression(call) | Stmt::Declare(_, Some(call)) = &mut stmt {
                    let changed = effects.usage(call).writes;
                    for position in positions(call) {
                        let argument = call.parts_mut().swap_remove(position);
                        after.push(pass_copy(module, argument, &changed, block));
                    }
                }
                block.push(stmt);
                block.extend(after);
            }
        });
    });
}

/// Moves a call that `needs_room` out of the heading of a loop, which holds only single statements.
fn move_from_heading(stmt: &mut Stmt, needs_room: &dyn Fn(&Expr) -> bool) {
    let Stmt::Loop {
        start, step, body, ..
    } = stmt
    else {
        return;
    };
    if let Some(step) = step.take_if(|step| needs_room(step)) {
        let steps = [Stmt::Expression(step)];
        put_before_continues(body, &steps);
        body.extend(steps);
    }
    if let Some(start) = start.pop_if(|start| start.parts().0.into_iter().any(needs_room)) {
        *stmt = Stmt::Block(vec![start, stmt.clone()]);
    }
}

/// Puts a new local in the place of `argument`, and gives the statement that copies it back.
fn pass_copy(
    module: &mut Module,
    argument: &mut Expr,
    changed: &BTreeSet<NameId>,
    before: &mut Block,
) -> Stmt {
    let text = match argument.root_variable() {
        Some(root) => format!("{}_copy", module.names[root].text),
        None => "copy".to_owned(),
    };
    let mut declare = |text: &str, value: Expr| {
        let value_type = value.value_type.clone();
        let name = module.names.add(text, value_type, NameKind::Local);
        before.push(Stmt::Declare(name, Some(value)));
        module.read(name)
    };
    let mut place = argument.take().ungrouped();
    place.visit_mut(&mut |part| {
        if let ExprKind::Index(_, index) = &mut part.kind
            && changed.iter().any(|&name| index.mentions(name))
        {
            **index = declare("index", index.take());
        }
    });
    *argument = declare(&text, place.clone());
    Stmt::Expression(place.assign(argument.clone()))
}

/// Makes a local of each `in` parameter that its function writes. The local keeps the user's name.
pub(super) fn copy_written(module: &mut Module) {
    let written = written_variables(module);
    module.rewrite_functions(|module, function, body| {
        let mut parameters = module.names.parameters(function).to_vec();
        let mut copies = Vec::new();
        for parameter in &mut parameters {
            let own = module.names[*parameter].clone();
            if own.kind == NameKind::Parameter(Direction::In) && written.contains(parameter) {
                let text = format!("{}_in", own.text);
                let given = module.names.add(text, own.value_type, own.kind);
                module.names[*parameter].kind = NameKind::Local;
                copies.push(Stmt::Declare(*parameter, Some(module.read(given))));
                *parameter = given;
            }
        }
        module.names[function].kind = NameKind::Function(parameters);
        let start = usize::from(matches!(body.first(), Some(Stmt::EndComment(_))));
        body.splice(start..start, copies);
    });
}

/// Gives every variable that is written after its declaration.
pub(super) fn written_variables(module: &Module) -> BTreeSet<NameId> {
    let effects = Effects::of(module);
    let mut written = BTreeSet::new();
    visit_stmts(&module.body, &mut |stmt| {
        for expr in stmt.parts().0 {
            written.extend(effects.usage(expr).writes);
        }
    });
    written
}
