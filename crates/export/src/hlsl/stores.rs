//! Rewrites two kinds of store. One is `*=` by a matrix, which in HLSL multiplies number by number.
//!
//! The other is to a part that a variable picks. FXC takes that only in an array that is in no struct.

use firebox_glsl::Scalar;
use firebox_glsl::syntax::BinaryOperator;

use super::HlslHome;
use super::builtins::is_matrix_product;
use crate::lower::Effects;
use crate::module::{Block, Expr, ExprKind, Module, NameKind, Stmt, ValueType, visit_exprs_mut};

/// Rewrites each such store as a run of steps with commas between them, for `hoist` to make statements of.
pub fn rewrite(module: &mut Module, home: HlslHome) {
    let effects = Effects::of(module);
    module.rewrite_functions(|module, _, body| {
        let mut rewriter = StoreRewriter {
            module,
            effects: &effects,
            home,
            declarations: Vec::new(),
        };
        visit_exprs_mut(body, &mut |expr| rewriter.rewrite(expr));
        let start = usize::from(matches!(body.first(), Some(Stmt::EndComment(_))));
        body.splice(start..start, rewriter.declarations);
    });
}

struct StoreRewriter<'a> {
    module: &'a mut Module,
    effects: &'a Effects,
    home: HlslHome,
    /// These declare the variables that the steps use, and go at the top of the function.
    declarations: Block,
}

impl StoreRewriter<'_> {
    fn rewrite(&mut self, expr: &mut Expr) {
        let is_product = matches!(&expr.kind, ExprKind::Assign(Some(BinaryOperator::Multiply), target, value)
            if is_matrix_product(target, value));
        let is_hard = |(position, part): &(usize, &Expr)| {
            self.effects.writes_part(expr, *position) && (is_product || self.has_picked_part(part))
        };
        let parts = expr.parts().into_iter().enumerate();
        let positions: Vec<usize> = parts
            .filter(is_hard)
            .map(|(position, _)| position)
            .collect();
        if positions.is_empty() {
            return;
        }
        let mut before = Vec::new();
        let mut after = Vec::new();
        for &position in &positions {
            self.settle_indices(expr.parts_mut()[position], &mut before);
        }
        if let ExprKind::Assign(operator, target, value) = &mut expr.kind {
            let target = target.take().ungrouped();
            let mut value = value.take();
            if let Some(operator) = *operator {
                let kind = ExprKind::Binary(
                    operator,
                    Box::new(target.clone()),
                    Box::new(value.ungrouped()),
                );
                value = Expr::new(kind, target.value_type.clone());
            }
            let is_whole = !self.has_picked_part(&target);
            self.store(target.clone(), value, &mut before);
            after.extend((!is_whole).then_some(target));
        } else {
            for position in positions {
                let mut parts = expr.parts_mut();
                let target = parts[position].take();
                *parts[position] = self.keep("part", target.clone(), &mut before);
                self.store(target, parts[position].clone(), &mut after);
            }
            if expr.value_type == ValueType::Void {
                before.push(expr.clone());
            } else {
                after.push(self.keep("result", expr.clone(), &mut before));
            }
        }
        let steps = before.into_iter().chain(after).reduce(|first, then| {
            let value_type = then.value_type.clone();
            Expr::new(ExprKind::Comma(Box::new(first), Box::new(then)), value_type)
        });
        *expr = steps.expect("every store has a step");
    }

    /// Adds the steps that give `target` its `value`.
    fn store(&mut self, target: Expr, value: Expr, steps: &mut Vec<Expr>) {
        if !self.has_picked_part(&target) {
            return steps.push(target.assign(value));
        }
        let mut target = target.ungrouped();
        let value = if self.effects.is_pure(&value) {
            value
        } else {
            self.keep("value", value, steps)
        };
        if self.is_picked_part(&target)
            && target.parts()[0].value_type.shape().is_some()
            && let ExprKind::Index(whole, index) = target.kind
        {
            let changed = with_part(self.module, (*whole).clone(), *index, value);
            return self.store(*whole, changed, steps);
        }
        // What holds the target is changed in a copy, which is then stored whole.
        let holder = target.parts_mut()[0].take();
        let copy = self.keep("copy", holder.clone(), steps);
        *target.parts_mut()[0] = copy.clone();
        steps.push(target.assign(value));
        self.store(holder, copy, steps);
    }

    /// Works out each index in `target` that has an effect, so that `target` can be written twice.
    fn settle_indices(&mut self, target: &mut Expr, steps: &mut Vec<Expr>) {
        let mut parts = target.parts_mut().into_iter();
        if let Some(base) = parts.next() {
            self.settle_indices(base, steps);
        }
        if let Some(index) = parts.next().filter(|index| !self.effects.is_pure(index)) {
            *index = self.keep("index", index.take(), steps);
        }
    }

    fn keep(&mut self, text: &str, value: Expr, steps: &mut Vec<Expr>) -> Expr {
        let name = self
            .module
            .names
            .add(text, value.value_type.clone(), NameKind::Local);
        self.declarations.push(Stmt::Declare(name, None));
        steps.push(self.module.read(name).assign(value));
        self.module.read(name)
    }

    fn has_picked_part(&self, target: &Expr) -> bool {
        self.is_picked_part(target)
            || target
                .parts()
                .first()
                .is_some_and(|base| self.has_picked_part(base))
    }

    fn is_picked_part(&self, target: &Expr) -> bool {
        matches!(&target.kind, ExprKind::Index(whole, index)
            if (whole.value_type.shape().is_some() || self.is_in_struct(whole)) && !self.module.is_constant(index))
    }

    fn is_in_struct(&self, array: &Expr) -> bool {
        match array.kind {
            ExprKind::Field(..) => true,
            ExprKind::Variable(name) => {
                self.home == HlslHome::Unreal && self.module.names[name].kind == NameKind::Global
            }
            _ => array
                .parts()
                .first()
                .is_some_and(|base| self.is_in_struct(base)),
        }
    }
}

/// Gives a copy of the vector or matrix `whole` that has `value` at `index`.
fn with_part(module: &mut Module, whole: Expr, index: Expr, value: Expr) -> Expr {
    let shape = whole.shape();
    let (name, count) = match shape.columns {
        1 => ("withComponent", shape.rows),
        columns => ("withRow", columns),
    };
    let arguments = vec![whole, index.cast(Scalar::Int), value];
    module.call_helper(name, arguments, |_, given| {
        let part = |place: usize| {
            let old = match shape.columns {
                1 => given[0].clone().swizzle(&"xyzw"[place..=place]),
                _ => given[0].clone().index(place),
            };
            let place = Expr::number(Scalar::Int, place as f64);
            let is_picked = given[1].clone().binary(BinaryOperator::Equal, place);
            is_picked.choose(given[2].clone(), old)
        };
        Expr::construct(shape, (0..count).map(part).collect())
    })
}
