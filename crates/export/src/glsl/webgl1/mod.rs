//! Rewrites what GLSL ES 1.00 lacks, where that is cheap. Whatever is left is ANGLE's to refuse.

mod flow;
mod functions;
mod variables;

use firebox_core::sketch::TextureKind;
use firebox_core::validate::Browser;
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{Scalar, Span};

pub(super) use self::functions::Webgl1Needs;
use super::printed::refusal;
use crate::module::{Module, ValueType, visit_exprs, visit_stmts};

/// Rewrites `module`, and gives what must then be written before it.
pub(super) fn lower(module: &mut Module) -> Result<Webgl1Needs, Failure> {
    refuse_missing_types(module)?;
    let needs = functions::lower(module);
    variables::lower(module);
    flow::lower(module);
    Ok(needs)
}

/// ANGLE would call each of these types an undeclared name, or a syntax error.
fn refuse_missing_types(module: &Module) -> Result<(), Failure> {
    let mut found: Vec<(Option<Span>, String)> = Vec::new();
    let mut check = |span, value_type: &ValueType| {
        found.extend(missing_type(value_type).map(|name| (span, name)));
    };
    visit_stmts(&module.body, &mut |stmt| {
        if let Some(name) = stmt.declared_name() {
            check(module.names[name].span, &module.names[name].value_type);
        }
    });
    visit_exprs(&module.body, &mut |expr| check(expr.span, &expr.value_type));
    let Some((span, name)) = found.iter().min_by_key(|(span, _)| span.is_none()) else {
        return Ok(());
    };
    let message = format!("there is no `{name}` there");
    Err(refusal(module, Browser::Webgl1, *span, &message))
}

fn missing_type(value_type: &ValueType) -> Option<String> {
    match value_type {
        ValueType::Numeric(shape) => {
            let is_oblong = shape.columns > 1 && shape.columns != shape.rows;
            (is_oblong || shape.scalar == Scalar::Uint).then(|| shape.to_string())
        }
        ValueType::Sampler(kind @ (TextureKind::Volume | TextureKind::Layers)) => {
            Some(kind.sampler().to_owned())
        }
        ValueType::Array(element, _) => missing_type(element),
        _ => None,
    }
}
