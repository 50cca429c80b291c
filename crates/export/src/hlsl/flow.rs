//! Rewrites the jumps and loops that FXC refuses.

use firebox_glsl::Scalar;

use crate::module::{Block, Expr, Module, NameKind, Stmt, ValueType, rewrite_blocks};

/// Takes each `continue` out of its `switch`, and ends each function with a `return` that FXC can see.
pub fn rewrite(module: &mut Module) {
    module.rewrite_functions(|module, function, body| {
        rewrite_blocks(body, &mut |block| continue_after_switches(module, block));
        let result = &module.names[function].value_type;
        if *result != ValueType::Void && !always_returns(body) {
            body.push(Stmt::Return(Some(Expr::zero(result))));
        }
    });
}

/// Puts braces round each loop whose counter has the name of a later variable, since in FXC a counter outlives its loop.
pub fn scope_counters(module: &mut Module) {
    let text = |stmt: &Stmt| Some(&module.names[stmt.declared_name()?].text);
    rewrite_blocks(&mut module.body, &mut |block| {
        for index in 0..block.len() {
            if let Stmt::Loop { start, .. } = &block[index]
                && let Some(counter) = start.first().and_then(text)
                && block[index..]
                    .iter()
                    .any(|later| text(later) == Some(counter))
            {
                block[index] = Stmt::Block(vec![block[index].clone()]);
            }
        }
    });
}

fn always_returns(block: &Block) -> bool {
    block.iter().any(|stmt| match stmt {
        Stmt::Return(_) => true,
        Stmt::If(..) | Stmt::Block(_) => stmt.parts().1.into_iter().all(always_returns),
        _ => false,
    })
}

fn continue_after_switches(module: &mut Module, block: &mut Block) {
    for mut stmt in std::mem::take(block) {
        if !matches!(stmt, Stmt::Switch(..)) || !continues(&stmt) {
            block.push(stmt);
            continue;
        }
        let name = module
            .names
            .add("continues", ValueType::BOOL, NameKind::Local);
        let flag = module.read(name);
        break_instead(&mut stmt, &flag);
        block.extend([
            Stmt::Declare(name, Some(Expr::zero(&ValueType::BOOL))),
            stmt,
            Stmt::when(flag, vec![Stmt::Continue]),
        ]);
    }
}

/// Says whether `stmt` can continue a loop that is round it.
fn continues(stmt: &Stmt) -> bool {
    match stmt {
        Stmt::Continue => true,
        Stmt::Loop { .. } | Stmt::DoWhile(..) => false,
        _ => stmt.parts().1.into_iter().flatten().any(continues),
    }
}

/// Has each such `continue` in `stmt` set `flag` and break.
fn break_instead(stmt: &mut Stmt, flag: &Expr) {
    for block in stmt.parts_mut().1 {
        for mut inner in std::mem::take(block) {
            if matches!(inner, Stmt::Continue) {
                let set = flag.clone().assign(Expr::number(Scalar::Bool, 1.0));
                block.push(Stmt::Expression(set));
                inner = Stmt::Break;
            } else if continues(&inner) {
                break_instead(&mut inner, flag);
            }
            block.push(inner);
        }
    }
}
