//! Writes a module as HLSL: a function, a shader for Unity, or the body of a Custom node in Unreal.
//!
//! The code suits both of Microsoft's compilers, FXC and DXC, since each engine uses both.

mod aggregates;
mod builtins;
mod controls;
mod flow;
mod function;
mod stores;
mod textures;
mod unity;
mod unity_assets;
mod unreal;
mod words;
mod writer;

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::syntax::BinaryOperator;

pub use self::function::function;
pub use self::unity::unity;
pub use self::unreal::unreal;
use crate::lower::{Effects, MatrixParts, compare_by_parts, hoist, spell_out_constructors};
use crate::module::{Expr, ExprKind, Module};

/// An `HlslHome` is a place where the code is to be compiled.
#[derive(Clone, Copy, PartialEq)]
enum HlslHome {
    /// This is a file that other code includes, as Shader Graph does.
    Include,
    Unity,
    /// There the code is a struct inside a function, and a texture's v runs downward.
    Unreal,
}

/// Rewrites `module` until `writer::Hlsl` can write it, and settles its names.
fn lower(module: &mut Module, home: HlslHome) -> Result<(), Failure> {
    controls::give_values(module, home);
    compare_by_parts(module);
    spell_out_constructors(module, MatrixParts::ColumnsOrNumbers);
    aggregates::wrap_array_results(module);
    if home == HlslHome::Unreal || aggregates::has_global_that_needs_statements(module) {
        aggregates::start_globals_in_entry(module);
    }
    stores::rewrite(module, home);
    aggregates::make_lists(module);
    hoist(module, &needs_statements);
    aggregates::make_lists(module);
    flow::rewrite(module);
    builtins::rewrite(module, home)?;
    words::settle(module, home);
    Ok(())
}

fn needs_statements(expr: &Expr, effects: &Effects) -> bool {
    match &expr.kind {
        // FXC works out both sides of these.
        ExprKind::Conditional(_, when_true, when_false)
            if !effects.is_pure(when_true) || !effects.is_pure(when_false) =>
        {
            true
        }
        ExprKind::Binary(BinaryOperator::And | BinaryOperator::Or, _, right) => {
            !effects.is_pure(right)
        }
        // The user's own commas stay.
        ExprKind::Comma(..) => expr.span.is_none(),
        _ => aggregates::needs_variable(expr),
    }
}
