//! Hands the shader's mutable globals from function to function, since Godot has none.

use std::collections::{BTreeMap, BTreeSet};

use crate::lower::Effects;
use crate::module::{
    Block, Direction, Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType, visit_exprs_mut,
};

/// Makes each global a local of the entry function, and a last parameter of each function that uses it.
pub(super) fn pass_as_parameters(module: &mut Module) {
    let effects = Effects::of(module);
    let used = |function: NameId| -> BTreeSet<NameId> {
        let usage = effects.function(function);
        &usage.reads | &usage.writes
    };
    module.rewrite_functions(|module, function, body| {
        let mut parameters = BTreeMap::new();
        if function != module.entry.function {
            for global in used(function) {
                let is_written = effects.function(function).writes.contains(&global);
                parameters.insert(global, add_parameter(module, function, global, is_written));
            }
        }
        let own = |name: NameId| parameters.get(&name).copied().unwrap_or(name);
        visit_exprs_mut(body, &mut |expr| match &mut expr.kind {
            ExprKind::Variable(name) => *name = own(*name),
            ExprKind::Call(callee, arguments) => {
                arguments.extend(
                    used(*callee)
                        .into_iter()
                        .map(|global| module.read(own(global))),
                );
            }
            _ => {}
        });
    });
    while let Some(index) = module.body.iter().rposition(|stmt| {
        stmt.declared_name()
            .is_some_and(|name| module.names[name].kind == NameKind::Global)
    }) {
        move_into_entry(module, index);
    }
}

fn add_parameter(
    module: &mut Module,
    function: NameId,
    global: NameId,
    is_written: bool,
) -> NameId {
    let direction = if is_written {
        Direction::InOut
    } else {
        Direction::In
    };
    let global = module.names[global].clone();
    let parameter = module.names.add(
        global.text,
        global.value_type,
        NameKind::Parameter(direction),
    );
    if let NameKind::Function(parameters) = &mut module.names[function].kind {
        parameters.push(parameter);
    }
    parameter
}

/// Moves the global that is declared at `index`, with its comments, to where the entry function first uses it.
fn move_into_entry(module: &mut Module, index: usize) {
    let name = module.body[index]
        .declared_name()
        .expect("a global is declared here");
    module.names[name].kind = NameKind::Local;
    let start = Stmt::start_with_comments(&module.body, index);
    let has_end_comment = matches!(module.body.get(index + 1), Some(Stmt::EndComment(_)));
    let mut lines: Block = module
        .body
        .drain(start..=index + usize::from(has_end_comment))
        .collect();

    let body = module.function_body(module.entry.function);
    let Some(first) = body.iter().position(|stmt| stmt.mentions(name)) else {
        return;
    };
    if let Stmt::Expression(Expr {
        kind: ExprKind::Assign(None, target, value),
        ..
    }) = &mut body[first]
        && matches!(target.kind, ExprKind::Variable(own) if own == name)
        && !value.mentions(name)
    {
        lines[index - start] = Stmt::Declare(name, Some(value.take()));
        body.remove(first);
    }
    body.splice(first..first, lines);
}

/// Lists the positions of the `out` arguments of `call` that cannot be passed as they stand.
///
/// Godot refuses an indexed part of a vector or a matrix. A global that the function also writes would be passed
/// twice, and the wrong copy could come back last.
pub(super) fn awkward_outputs(call: &Expr, effects: &Effects) -> Vec<usize> {
    let (arguments, written) = match &call.kind {
        ExprKind::Call(function, arguments) => {
            (arguments, Some(&effects.function(*function).writes))
        }
        ExprKind::Builtin(_, arguments) => (arguments, None),
        _ => return Vec::new(),
    };
    let is_awkward = |argument: &Expr| {
        let is_part = matches!(
            argument.clone().ungrouped().kind,
            ExprKind::Index(base, _) if !matches!(base.value_type, ValueType::Array(..))
        );
        is_part
            || argument
                .root_variable()
                .zip(written)
                .is_some_and(|(root, all)| all.contains(&root))
    };
    let outputs = (0..arguments.len()).filter(|&position| effects.writes_part(call, position));
    outputs
        .filter(|&position| is_awkward(&arguments[position]))
        .collect()
}

/// Passes a copy in place of each of the `awkward_outputs`. It writes commas, which `hoist` must then take apart.
pub(super) fn copy_awkward_outputs(module: &mut Module) {
    let effects = Effects::of(module);
    module.rewrite_functions(|module, _, body| {
        let mut declarations = Vec::new();
        let mut declare = |text: &str, value_type: &ValueType| {
            let name = module.names.add(text, value_type.clone(), NameKind::Local);
            declarations.push(Stmt::Declare(name, None));
            module.read(name)
        };
        visit_exprs_mut(body, &mut |call| {
            let mut before = Vec::new();
            let mut after = Vec::new();
            for position in awkward_outputs(call, &effects) {
                let argument = call.parts_mut().swap_remove(position);
                let copy = declare("copy", &argument.value_type);
                let original = std::mem::replace(argument, copy.clone()).ungrouped();
                before.push(copy.clone().assign(original.clone()));
                after.push(original.assign(copy));
            }
            if before.is_empty() {
                return;
            }
            if call.value_type == ValueType::Void {
                before.push(call.take());
            } else {
                let result = declare("result", &call.value_type);
                before.push(result.clone().assign(call.take()));
                after.push(result);
            }
            *call = before
                .into_iter()
                .chain(after)
                .reduce(then)
                .expect("there is a call");
        });
        body.splice(0..0, declarations);
    });
}

fn then(first: Expr, second: Expr) -> Expr {
    let value_type = second.value_type.clone();
    Expr::new(
        ExprKind::Comma(Box::new(first), Box::new(second)),
        value_type,
    )
}
