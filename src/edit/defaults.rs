//! Writes values as the defaults of their parameters.

use std::path::PathBuf;

use firebox_core::load::Options;
use firebox_core::sketch::{Control, Notation, Parameter, Sketch, Value, Values};
use firebox_glsl::{Scalar, Span, lex};

use super::apply::apply;
use super::error::EditError;
use super::files::Edit;
use super::preset;
use super::verify::Intent;

/// Gives the parameters whose defaults `values` would change, each with its value.
pub fn changes<'a>(
    sketch: &'a Sketch,
    values: &'a Values,
) -> impl Iterator<Item = (&'a Parameter, &'a Value)> {
    // A parameter that no file declares, such as a Godot shader's background, has no default to change.
    let parameters = sketch.parameters.iter();
    parameters
        .filter(|parameter| parameter.span.is_some())
        .filter_map(|parameter| Some((parameter, values.get(&parameter.name)?)))
        .filter(|(parameter, value)| !parameter.has_default || **value != parameter.default)
}

/// Makes `values` the defaults of `sketch`, which was loaded with `options`, and gives the files that it
/// wrote.
pub fn write_defaults(
    sketch: &Sketch,
    options: &Options,
    values: &Values,
) -> Result<Vec<PathBuf>, EditError> {
    let mut edits = Vec::new();
    let mut defaults = Values::new();
    for (parameter, value) in changes(sketch, values) {
        edits.push(edit_default(sketch, parameter, value)?);
        defaults.insert(parameter.name.clone(), value.clone());
    }
    edits.extend(preset::keep_old_defaults(sketch, &defaults));
    apply(sketch, options, edits, &Intent::Defaults(defaults))
}

fn edit_default(sketch: &Sketch, parameter: &Parameter, value: &Value) -> Result<Edit, EditError> {
    let default_site = parameter
        .default_site
        .ok_or_else(|| EditError::NoDefaultSite(parameter.name.clone()))?;
    if default_site.notation != Notation::Comment && !is_only_code(sketch, default_site.span) {
        let path = sketch.sources[default_site.span.file].path.clone();
        return Err(EditError::CommentInValue {
            name: parameter.name.clone(),
            path,
        });
    }
    let written = match default_site.notation {
        Notation::Comment => parameter.format(value, ", "),
        Notation::Glsl => parameter.shape.literal(value),
        Notation::Color3 => parameter.shape.literal(value).replacen("vec3", "color3", 1),
        Notation::Json if value.len() == 1 => numbers(parameter, value),
        Notation::Json => format!("[{}]", numbers(parameter, value)),
        Notation::Resource => resource_value(parameter, value),
    };
    Ok(Edit {
        span: default_site.span,
        replacement: format!("{}{written}{}", default_site.before, default_site.after),
    })
}

/// Loading the new text cannot show that a comment or an inactive branch has gone, so none may be replaced.
fn is_only_code(sketch: &Sketch, span: Span) -> bool {
    let lexed = lex(sketch.sources.text(span), span.file);
    lexed.comments.is_empty() && !lexed.tokens.iter().any(|token| token.is("#"))
}

/// Writes a value's numbers between commas, with no label in place of a choice.
fn numbers(parameter: &Parameter, value: &Value) -> String {
    Parameter::new("", parameter.shape, None).format(value, ", ")
}

/// Gives a scalar, a vector or a colour, as Godot writes it in a material.
fn resource_value(parameter: &Parameter, value: &Value) -> String {
    let numbers = numbers(parameter, value);
    let shape = parameter.shape;
    match shape.rows {
        1 if shape.scalar == Scalar::Float => shape.literal(value),
        1 => numbers,
        // A vector of bools is one integer of flags.
        _ if shape.scalar == Scalar::Bool => {
            let rows = value.iter().enumerate();
            let bits = rows.map(|(row, &on)| u32::from(on != 0.0) << row);
            bits.sum::<u32>().to_string()
        }
        3 if parameter.control == Control::Colour => format!("Color({numbers}, 1)"),
        _ if parameter.control == Control::Colour => format!("Color({numbers})"),
        rows if shape.scalar.is_integer() => format!("Vector{rows}i({numbers})"),
        rows => format!("Vector{rows}({numbers})"),
    }
}
