//! Works out what each expression and function reads and writes.

use std::collections::{BTreeSet, HashMap};

use crate::module::{Expr, ExprKind, Module, NameId, NameKind, Stmt, visit_stmts};

/// A `Usage` lists the variables that some code reads and writes, also through the functions that it calls.
#[derive(Clone, Default)]
pub struct Usage {
    pub reads: BTreeSet<NameId>,
    pub writes: BTreeSet<NameId>,
    pub discards: bool,
}

/// `Effects` knows what each function of a module does to the globals, as the module stood when this was made.
#[derive(Default)]
pub struct Effects {
    functions: HashMap<NameId, Usage>,
    /// This says, for each function, which of its parameters it writes back.
    outputs: HashMap<NameId, Vec<bool>>,
    nothing: Usage,
}

impl Effects {
    /// Works out the effects of every function in `module`.
    pub fn of(module: &Module) -> Self {
        let mut effects = Self::default();
        for stmt in &module.body {
            let Stmt::Function(name, body) = stmt else {
                continue;
            };
            let mut usage = Usage::default();
            visit_stmts(body, &mut |inner| {
                usage.discards |= matches!(inner, Stmt::Discard);
                inner
                    .parts()
                    .0
                    .into_iter()
                    .for_each(|expr| effects.add(expr, &mut usage));
            });
            let is_global = |name: &NameId| module.names[*name].kind == NameKind::Global;
            usage.reads.retain(is_global);
            usage.writes.retain(is_global);
            let parameters = module.names.parameters(*name).iter();
            effects.outputs.insert(
                *name,
                parameters
                    .map(|&each| module.names.is_output(each))
                    .collect(),
            );
            effects.functions.insert(*name, usage);
        }
        effects
    }

    /// Gives the globals of the kind `Global` that a call of `function` may read and write.
    pub fn function(&self, function: NameId) -> &Usage {
        self.functions.get(&function).unwrap_or(&self.nothing)
    }

    /// Gives all that working out `expr` may read and write.
    pub fn usage(&self, expr: &Expr) -> Usage {
        let mut usage = Usage::default();
        self.add(expr, &mut usage);
        usage
    }

    /// Says whether working out `expr` changes nothing, so that it may be repeated or left out.
    pub fn is_pure(&self, expr: &Expr) -> bool {
        let usage = self.usage(expr);
        usage.writes.is_empty() && !usage.discards
    }

    /// Says whether `expr` writes to its part at `position`, as it does to a target or an `out` argument.
    pub fn writes_part(&self, expr: &Expr, position: usize) -> bool {
        match &expr.kind {
            ExprKind::Assign(..) => position == 0,
            ExprKind::Prefix(operator, _) | ExprKind::Postfix(operator, _) => operator.assigns(),
            ExprKind::Call(function, _) => self
                .outputs
                .get(function)
                .is_some_and(|all| all.get(position) == Some(&true)),
            ExprKind::Builtin(name, _) => {
                position == 1 && matches!(name.as_str(), "modf" | "frexp")
            }
            _ => false,
        }
    }

    fn add(&self, expr: &Expr, usage: &mut Usage) {
        match &expr.kind {
            ExprKind::Variable(name) => usage.reads.extend([*name]),
            ExprKind::Assign(None, target, value) if let ExprKind::Variable(name) = target.kind => {
                usage.writes.insert(name);
                return self.add(value, usage);
            }
            ExprKind::Call(function, _) => {
                let callee = self.function(*function);
                usage.reads.extend(&callee.reads);
                usage.writes.extend(&callee.writes);
                usage.discards |= callee.discards;
            }
            _ => {}
        }
        for (position, part) in expr.parts().into_iter().enumerate() {
            usage.writes.extend(
                part.root_variable()
                    .filter(|_| self.writes_part(expr, position)),
            );
            self.add(part, usage);
        }
    }
}
