//! What the three homes share in handing an engine's inputs to the shader, and its colour back.

use firebox_core::sketch::{Control, Filter, Parameter, Wrap};
use firebox_glsl::{Scalar, Shape};

use super::HlslHome;
use super::writer::shape_name;
use crate::module::{ExportedControl, ExportedTexture, Expr, Module, NameKind, Stmt};

/// Gives the controls that an engine can set.
pub fn settable(module: &Module) -> impl Iterator<Item = &ExportedControl> {
    module
        .controls
        .iter()
        .filter(|control| is_settable(&control.parameter))
}

/// A material holds only floats, and no more than four in one place.
fn is_settable(parameter: &Parameter) -> bool {
    let Shape {
        scalar,
        columns,
        length,
        ..
    } = parameter.shape;
    let fits_float = |&number: &f64| !scalar.is_integer() || f64::from(number as f32) == number;
    columns == 1 && length.is_none() && parameter.default.iter().all(fits_float)
}

/// Gives each control its present value in its declaration, unless the engine always sets it.
pub fn give_values(module: &mut Module, home: HlslHome) {
    let controls = std::mem::take(&mut module.controls);
    for ExportedControl { name, parameter } in &controls {
        if !is_settable(parameter) {
            let message = format!(
                "a material cannot hold `{}`, so its value is in the code",
                parameter.name
            );
            module.warn(parameter.span, message);
            if home != HlslHome::Include {
                module.names[*name].kind = NameKind::Constant;
            }
        } else if home != HlslHome::Include {
            continue;
        }
        let value = Expr::constant(parameter.shape, &parameter.default);
        let notes = Some(notes(parameter)).filter(|notes| !notes.is_empty());
        let comment = notes.map(|notes| Stmt::EndComment(format!(" {notes}")));
        if let Some(place) = module
            .body
            .iter()
            .position(|stmt| stmt.declared_name() == Some(*name))
        {
            let lines = [Stmt::Declare(*name, Some(value))]
                .into_iter()
                .chain(comment);
            module.body.splice(place..=place, lines);
        }
    }
    module.controls = controls;
}

/// Gives a parameter's description, with its group and the values that it takes, as text for one comment.
pub fn notes(parameter: &Parameter) -> String {
    let values = match (&parameter.control, &parameter.range) {
        (Control::Choice(choices), _) => {
            let choices: Vec<String> = choices
                .iter()
                .map(|(label, number)| format!("{number} is {label}"))
                .collect();
            Some(choices.join(", "))
        }
        (Control::Colour, _) => Some("sRGB".to_owned()),
        (_, Some(range)) => Some(format!(
            "{} to {}",
            *range.start() as f32,
            *range.end() as f32
        )),
        _ => None,
    };
    let group = parameter.group.as_ref().map(|group| format!("{group}: "));
    let values = values.map(|values| format!(" ({values})"));
    let text = group.unwrap_or_default() + &parameter.description + &values.unwrap_or_default();
    // A backslash at the end of a comment would take the next line into it.
    let line = text.replace(char::is_control, " ");
    line.trim_end_matches(|c: char| c == '\\' || c.is_whitespace())
        .trim_start()
        .to_owned()
}

/// Says how a texture must be read, for a person who sets that by hand.
pub fn sampling_notes(texture: &ExportedTexture) -> String {
    let sampling = texture.sampling;
    let filter = match sampling.magnify {
        Filter::Nearest => "nearest",
        Filter::Linear => "linear",
    };
    let wrap = match sampling.wrap {
        Wrap::Clamp => "clamped",
        Wrap::Repeat => "repeating",
        Wrap::Mirror => "mirrored",
    };
    let mipmaps = if sampling.mipmaps.is_some() {
        "mipmaps"
    } else {
        "no mipmaps"
    };
    let srgb = if texture.image.is_srgb { "on" } else { "off" };
    format!("{filter} filter, {wrap}, {mipmaps}, sRGB {srgb}, no compression")
}

/// Writes the value of `shape` that the floats in `input` stand for.
pub fn from_floats(shape: Shape, input: &str) -> String {
    match shape.scalar {
        Scalar::Float | Scalar::Double => input.to_owned(),
        Scalar::Int | Scalar::Uint => format!("{}(round({input}))", shape_name(shape)),
        Scalar::Bool => format!("{input} != 0.0"),
    }
}

/// Writes the statement that turns the sRGB in `colour` into linear light.
pub fn to_linear(colour: &str) -> String {
    let rgb = format!("{colour}.rgb");
    format!(
        "{rgb} = lerp({rgb} / 12.92, pow(abs({rgb} + 0.055) / 1.055, 2.4), step(0.04045, {rgb}));"
    )
}

/// Writes the statement that turns the linear light in `colour` into sRGB.
pub fn to_srgb(colour: &str) -> String {
    let rgb = format!("{colour}.rgb");
    format!(
        "{rgb} = lerp({rgb} * 12.92, 1.055 * pow(abs({rgb}), 1.0 / 2.4) - 0.055, step(0.0031308, {rgb}));"
    )
}

/// Writes the first `count` numbers of a parameter's value, with zeros for any that it lacks.
pub fn numbers(parameter: &Parameter, count: usize) -> String {
    let numbers = parameter
        .default
        .iter()
        .copied()
        .chain(std::iter::repeat(0.0));
    let texts: Vec<String> = numbers
        .take(count)
        .map(|number| (number as f32).to_string())
        .collect();
    texts.join(", ")
}
