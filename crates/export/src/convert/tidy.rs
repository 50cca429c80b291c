//! Brings a module to the form that every language starts from: nothing unused, and no variable without a value.

use std::collections::BTreeSet;

use firebox_core::sketch::{Image, TextureKind};
use firebox_glsl::syntax::BinaryOperator;

use super::header::licence_among;
use crate::lower::{Effects, Usage};
use crate::module::{
    Block, Direction, Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType, rewrite_blocks,
    visit_exprs, visit_exprs_mut, visit_stmts,
};

/// Runs each step in turn.
pub(super) fn tidy(module: &mut Module) {
    remove_white_factors(module);
    while remove_unused(module) | remove_unread(module) {}
    find_constants(module);
    start_globals_in_entry(module);
    inline_copies(module);
    start_locals_at_zero(module);
}

/// Takes out a host's multiplication by a texture that is plain white, so that the export needs no such picture.
fn remove_white_factors(module: &mut Module) {
    let white = Image::solid(TextureKind::Flat, [255; 4]);
    let whites = module
        .textures
        .iter()
        .filter(|texture| texture.image.texels == white.texels);
    let whites: Vec<NameId> = whites.map(|texture| texture.name).collect();
    module
        .function_body(module.entry.function)
        .retain(|stmt| match stmt {
            Stmt::Expression(Expr {
                kind: ExprKind::Assign(Some(BinaryOperator::Multiply), _, factor),
                span: None,
                ..
            }) if let ExprKind::Builtin(name, arguments) = &factor.kind => {
                name != "texture" || !whites.iter().any(|&white| arguments[0].mentions(white))
            }
            _ => true,
        });
}

/// Takes out the declarations that the entry function does not lead to, with their comments.
/// A parameter's control stays, since the user may be about to use it.
fn remove_unused(module: &mut Module) -> bool {
    let mut used = BTreeSet::from([module.entry.function]);
    let own_controls = module
        .controls
        .iter()
        .filter(|control| control.parameter.span.is_some());
    used.extend(own_controls.map(|control| control.name));
    // A struct's name can be used in many ways, so it goes only if no value that stays is of its type.
    let mut types: Vec<ValueType> = Vec::new();
    let mut seen = 0;
    while seen != used.len() {
        seen = used.len();
        for stmt in module.body.iter().rev() {
            let Some(name) = stmt.declared_name().filter(|name| used.contains(name)) else {
                continue;
            };
            let stmt = std::slice::from_ref(stmt);
            let mut declared = [module.names.parameters(name), module.names.fields(name)].concat();
            visit_stmts(stmt, &mut |inner| declared.extend(inner.declared_name()));
            types.extend(
                declared
                    .iter()
                    .map(|&each| module.names[each].value_type.clone()),
            );
            visit_exprs(stmt, &mut |expr| match expr.kind {
                ExprKind::Variable(name) | ExprKind::Call(name, _) => used.extend([name]),
                ExprKind::Construct(_) => types.push(expr.value_type.clone()),
                _ => {}
            });
            used.extend(types.drain(..).filter_map(struct_in));
        }
    }
    let count = |body: &Block| body.iter().filter(|stmt| stmt.is_code()).count();
    let length = count(&module.body);
    let mut kept: Block = Vec::new();
    let mut has_removed = false;
    for stmt in std::mem::take(&mut module.body) {
        let is_its_comment = has_removed && matches!(stmt, Stmt::EndComment(_));
        has_removed = stmt
            .declared_name()
            .is_some_and(|name| !used.contains(&name));
        if has_removed {
            let comments = kept.split_off(Stmt::start_with_comments(&kept, kept.len()));
            kept.extend(licence_among(comments));
        } else if !is_its_comment {
            kept.push(stmt);
        }
    }
    module.body = kept;
    module
        .controls
        .retain(|control| used.contains(&control.name));
    module
        .textures
        .retain(|texture| used.contains(&texture.name));
    module.host_inputs.retain(|name| used.contains(name));
    count(&module.body) < length
}

fn struct_in(value_type: ValueType) -> Option<NameId> {
    match value_type {
        ValueType::Struct(name) => Some(name),
        ValueType::Array(element, _) => struct_in(*element),
        _ => None,
    }
}

/// Takes out what firebox wrote only to set a variable that nothing reads. A host sets dozens of those.
fn remove_unread(module: &mut Module) -> bool {
    let effects = Effects::of(module);
    let mut read = BTreeSet::new();
    visit_stmts(&module.body, &mut |stmt| {
        read.extend(
            stmt.parts()
                .0
                .into_iter()
                .flat_map(|expr| effects.usage(expr).reads),
        )
    });
    let entry = module.entry.function;
    let mut body = std::mem::take(module.function_body(entry));
    let length = body.len();
    let mut has_removed = false;
    body.retain(|stmt| {
        let is_its_comment = has_removed && matches!(stmt, Stmt::EndComment(_));
        has_removed = whole_assignment(stmt).is_some_and(|(name, value)| {
            let is_added = module.names[name].span.is_none() || module.host_inputs.contains(&name);
            is_added && !read.contains(&name) && effects.is_pure(value)
        });
        !has_removed && !is_its_comment
    });
    let has_changed = body.len() < length;
    *module.function_body(entry) = body;
    has_changed
}

/// Makes a constant of each global that never changes, and a variable of each `const` that is not really one.
fn find_constants(module: &mut Module) {
    let written = Effects::of(module)
        .function(module.entry.function)
        .writes
        .clone();
    let mut body = std::mem::take(&mut module.body);
    for stmt in &mut body {
        match stmt {
            Stmt::Declare(name, value)
                if matches!(
                    module.names[*name].kind,
                    NameKind::Global | NameKind::Constant
                ) =>
            {
                let value =
                    value.get_or_insert_with(|| Expr::zero(&module.names[*name].value_type));
                let is_constant = !written.contains(name) && module.is_constant(value);
                module.names[*name].kind = if is_constant {
                    NameKind::Constant
                } else {
                    NameKind::Global
                };
            }
            Stmt::Function(_, block) => visit_stmts(block, &mut |inner| {
                if let Stmt::Declare(name, Some(value)) = inner
                    && !module.is_constant(value)
                {
                    module.names[*name].kind = NameKind::Local;
                }
            }),
            _ => {}
        }
    }
    module.body = body;
}

/// Has the entry function give each global its first value, so that a second call draws the same.
/// A global that no other function uses becomes its local.
fn start_globals_in_entry(module: &mut Module) {
    let effects = Effects::of(module);
    let entry = module.entry.function;
    let mut body = std::mem::take(module.function_body(entry));
    let sets_input = |stmt: &Stmt| {
        whole_assignment(stmt).is_some_and(|(name, _)| module.host_inputs.contains(&name))
    };
    let mut place = body.iter().take_while(|stmt| sets_input(stmt)).count();
    let mut globals = Vec::new();
    for stmt in &mut module.body {
        if let Stmt::Declare(name, value) = stmt
            && module.names[*name].kind == NameKind::Global
        {
            globals.extend(value.take().map(|value| (*name, value)));
        }
    }
    let needed: Vec<bool> = globals
        .iter()
        .map(|(name, _)| !is_set_first(&body, *name, &effects))
        .collect();
    for ((name, value), _) in globals
        .iter()
        .zip(needed)
        .filter(|(_, is_needed)| *is_needed)
    {
        body.insert(
            place,
            Stmt::Expression(module.read(*name).assign(value.clone())),
        );
        place += 1;
    }
    for (name, _) in globals {
        let first = body.iter().position(|stmt| stmt.mentions(name));
        if let Some(first) = first.filter(|_| !module.body.iter().any(|stmt| stmt.mentions(name)))
            && let Some((target, value)) = whole_assignment(&body[first])
            && target == name
        {
            body[first] = Stmt::Declare(name, Some(value.clone()));
            module.names[name].kind = NameKind::Local;
            module
                .body
                .retain(|stmt| stmt.declared_name() != Some(name));
            module.host_inputs.retain(|&input| input != name);
        }
    }
    *module.function_body(entry) = body;
}

/// Takes out the locals of the entry function that only pass a value on, as a host's varyings do.
fn inline_copies(module: &mut Module) {
    let effects = Effects::of(module);
    let mut body = std::mem::take(module.function_body(module.entry.function));
    let mut written = BTreeSet::new();
    visit_exprs(&body, &mut |expr| {
        written.extend(effects.usage(expr).writes)
    });
    for index in (0..body.len()).rev() {
        let (Stmt::Declare(name, Some(value)), later) = (body[index].clone(), &body[index + 1..])
        else {
            continue;
        };
        let is_name = |expr: &Expr| matches!(expr.kind, ExprKind::Variable(own) if own == name);
        let is_only_copied = match later
            .iter()
            .filter(|stmt| stmt.mentions(name))
            .collect::<Vec<_>>()[..]
        {
            [Stmt::Declare(_, Some(copied))] => is_name(copied),
            [stmt] => whole_assignment(stmt).is_some_and(|(_, copied)| is_name(copied)),
            _ => false,
        };
        let is_steady = !written.contains(&name)
            && effects.is_pure(&value)
            && effects.usage(&value).reads.is_disjoint(&written);
        if module.names[name].span.is_none() && is_steady && (is_only_copied || value.is_simple()) {
            body.remove(index);
            visit_exprs_mut(&mut body, &mut |expr| {
                if is_name(expr) {
                    *expr = value.clone();
                }
            });
        }
    }
    *module.function_body(module.entry.function) = body;
}

/// Browsers start locals and `out` parameters at zero, and shaders have come to rely on it.
fn start_locals_at_zero(module: &mut Module) {
    let effects = Effects::of(module);
    module.rewrite_functions(|module, function, body| {
        rewrite_blocks(body, &mut |block| {
            for index in 0..block.len() {
                if let Stmt::Declare(name, None) = block[index]
                    && !is_set_first(&block[index + 1..], name, &effects)
                {
                    block[index] =
                        Stmt::Declare(name, Some(Expr::zero(&module.names[name].value_type)));
                }
            }
        });
        for &name in module.names.parameters(function).iter().rev() {
            if module.names[name].kind == NameKind::Parameter(Direction::Out)
                && !is_set_first(body, name, &effects)
            {
                let zero = Expr::zero(&module.names[name].value_type);
                let start = usize::from(matches!(body.first(), Some(Stmt::EndComment(_))));
                body.insert(start, Stmt::Expression(module.read(name).assign(zero)));
            }
        }
    });
}

/// Says whether `block` is sure to assign the whole of `name` before it uses it in any other way, or returns.
fn is_set_first(block: &[Stmt], name: NameId, effects: &Effects) -> bool {
    let touches = |usage: Usage| usage.reads.contains(&name) || usage.writes.contains(&name);
    for stmt in block {
        if let Some((target, value)) = whole_assignment(stmt)
            && target == name
        {
            return !touches(effects.usage(value));
        }
        let mut is_too_late = false;
        visit_stmts(std::slice::from_ref(stmt), &mut |inner| {
            is_too_late |= matches!(inner, Stmt::Return(_))
                || inner
                    .parts()
                    .0
                    .into_iter()
                    .any(|expr| touches(effects.usage(expr)));
        });
        if is_too_late {
            return false;
        }
    }
    false
}

/// Gives the variable and the value of a statement that does nothing but set the whole of one variable.
fn whole_assignment(stmt: &Stmt) -> Option<(NameId, &Expr)> {
    match stmt {
        Stmt::Expression(Expr {
            kind: ExprKind::Assign(None, target, value),
            ..
        }) => match target.kind {
            ExprKind::Variable(name) => Some((name, value)),
            _ => None,
        },
        _ => None,
    }
}
