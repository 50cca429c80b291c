//! Follows each texture through the functions that it is passed to, and does in code what Godot's hints cannot.

use std::collections::HashMap;

use firebox_core::sketch::{Sampling, TextureKind, Wrap};
use firebox_glsl::Shape;
use firebox_glsl::syntax::BinaryOperator::{Add, Divide, Subtract};

use super::lookups::FILTERED_LOOKUPS;
use crate::module::{
    Block, Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType, visit_exprs_mut,
};

/// A `SamplerState` is all that decides how a sampler reads its texels.
#[derive(Clone, Copy, PartialEq)]
struct SamplerState {
    sampling: Sampling,
    is_srgb: bool,
}

/// A `FunctionCopy` is a function as it is called with samplers in certain states.
struct FunctionCopy {
    original: NameId,
    states: Vec<SamplerState>,
    name: NameId,
}

/// A `SamplerTracer` gives each sampler parameter one state, as Godot demands, by copying functions.
struct SamplerTracer {
    states: HashMap<NameId, SamplerState>,
    copies: Vec<FunctionCopy>,
}

/// Mirrors and decodes where a texture asks for it. No hint mirrors, and `source_color` decodes only in some renderers.
pub(super) fn lower(module: &mut Module) {
    let states = module.textures.iter().map(|texture| {
        let state = SamplerState {
            sampling: texture.sampling,
            is_srgb: texture.image.is_srgb,
        };
        (texture.name, state)
    });
    let mut tracer = SamplerTracer {
        states: states.collect(),
        copies: Vec::new(),
    };
    tracer.trace(module);
    module.rewrite_exprs(|module, expr| {
        let ExprKind::Builtin(name, arguments) = &mut expr.kind else {
            return;
        };
        let Some(state) = arguments.first().and_then(|first| tracer.state(first)) else {
            return;
        };
        let is_filtered = FILTERED_LOOKUPS.contains(&name.as_str());
        let wraps = matches!(
            arguments[0].value_type,
            ValueType::Sampler(TextureKind::Flat | TextureKind::Volume)
        );
        if is_filtered && wraps && state.sampling.wrap == Wrap::Mirror {
            arguments[1] = mirrored(module, arguments[1].take());
        }
        if state.is_srgb && (is_filtered || name == "texelFetch") {
            *expr = decoded(module, expr.take());
        }
    });
}

impl SamplerTracer {
    /// Goes from the last function to the first, so that each is reached after all its callers.
    fn trace(&mut self, module: &mut Module) {
        let mut reversed = Vec::new();
        for stmt in std::mem::take(&mut module.body).into_iter().rev() {
            let Stmt::Function(original, body) = stmt else {
                reversed.push(stmt);
                continue;
            };
            let copies = self
                .copies
                .iter()
                .filter(|copy| copy.original == original && copy.name != original);
            for name in copies.map(|copy| copy.name).collect::<Vec<_>>() {
                let body = self.retarget(module, original, name, body.clone());
                reversed.extend([Stmt::Function(name, body), Stmt::Blank]);
            }
            reversed.push(Stmt::Function(
                original,
                self.retarget(module, original, original, body),
            ));
        }
        module.body = reversed.into_iter().rev().collect();
    }

    /// Makes the `body` of `original` that of its `copy`, and has each call in it name the right copy.
    fn retarget(
        &mut self,
        module: &mut Module,
        original: NameId,
        copy: NameId,
        mut body: Block,
    ) -> Block {
        let own = module.names.parameters(copy).iter().copied();
        let parameters: HashMap<NameId, NameId> = module
            .names
            .parameters(original)
            .iter()
            .copied()
            .zip(own)
            .collect();
        visit_exprs_mut(&mut body, &mut |expr| match &mut expr.kind {
            ExprKind::Variable(name) => *name = parameters.get(name).copied().unwrap_or(*name),
            ExprKind::Call(callee, arguments) => {
                *callee = self.copy_for(module, *callee, arguments)
            }
            _ => {}
        });
        body
    }

    fn copy_for(&mut self, module: &mut Module, original: NameId, arguments: &[Expr]) -> NameId {
        let states: Vec<SamplerState> = arguments
            .iter()
            .filter_map(|each| self.state(each))
            .collect();
        let known = || self.copies.iter().filter(|copy| copy.original == original);
        if let Some(copy) = known().find(|copy| copy.states == states) {
            return copy.name;
        }
        let name = if known().next().is_none() {
            original
        } else {
            duplicate(module, original)
        };
        for (&parameter, argument) in module.names.parameters(name).iter().zip(arguments) {
            if let Some(state) = self.state(argument) {
                self.states.insert(parameter, state);
            }
        }
        self.copies.push(FunctionCopy {
            original,
            states,
            name,
        });
        name
    }

    fn state(&self, sampler: &Expr) -> Option<SamplerState> {
        self.states.get(&sampler.root_variable()?).copied()
    }
}

/// Declares a function like `original`, with parameters of its own.
fn duplicate(module: &mut Module, original: NameId) -> NameId {
    let parameters = module.names.parameters(original).to_vec();
    let mut add_like = |name: NameId| {
        let name = module.names[name].clone();
        module.names.add(name.text, name.value_type, name.kind)
    };
    let parameters = parameters.into_iter().map(&mut add_like).collect();
    let copy = add_like(original);
    module.names[copy].kind = NameKind::Function(parameters);
    copy
}

fn mirrored(module: &mut Module, place: Expr) -> Expr {
    let shape = place.shape();
    module.call_helper("mirror", vec![place], |_, mut parameters| {
        parameters.push(Expr::float(2.0));
        let from_fold = Expr::builtin("mod", shape, parameters).binary(Subtract, Expr::float(1.0));
        Expr::float(1.0).binary(Subtract, Expr::builtin("abs", shape, vec![from_fold]))
    })
}

fn decoded(module: &mut Module, texel: Expr) -> Expr {
    module.call_helper("decode_srgb", vec![texel], |_, parameters| {
        let [colour, alpha] = ["rgb", "a"].map(|letters| parameters[0].clone().swizzle(letters));
        Expr::construct(Shape::floats(4), vec![linear(colour), alpha])
    })
}

/// Gives the linear light of an sRGB `colour`, which is written three times.
pub(super) fn linear(colour: Expr) -> Expr {
    let shape = colour.shape();
    let dark = colour.clone().binary(Divide, Expr::float(12.92));
    let base = colour
        .clone()
        .binary(Add, Expr::float(0.055))
        .binary(Divide, Expr::float(1.055));
    let bright = Expr::builtin(
        "pow",
        shape,
        vec![base, Expr::construct(shape, vec![Expr::float(2.4)])],
    );
    let is_bright = Expr::builtin("step", shape, vec![Expr::float(0.04045), colour]);
    Expr::builtin("mix", shape, vec![dark, bright, is_bright])
}
