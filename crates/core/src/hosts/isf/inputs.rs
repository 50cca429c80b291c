//! One of the header's `INPUTS`, as a parameter or a texture.

use firebox_glsl::diagnostic::{Code, Failure, unknown_name};
use firebox_glsl::{Scalar, Shape, Sources, Span};

use crate::hosts::common::json::{self, Json};
use crate::sketch::{Control, DefaultSite, Notation, Parameter, SoundForm};

const TYPES: [&str; 9] = [
    "float", "bool", "long", "event", "point2D", "color", "image", "audio", "audioFFT",
];

/// An `IsfInput` is what one entry of `INPUTS` declares.
pub(super) enum IsfInput {
    Parameter(Box<Parameter>),
    Texture(IsfTexture),
}

/// An `IsfTexture` is a sampler that the header declares, as an input or as an import.
pub(super) struct IsfTexture {
    pub name: String,
    pub span: Span,
    pub source: TextureSource,
}

/// A `TextureSource` says what fills an `IsfTexture`.
pub(super) enum TextureSource {
    /// The user gives the picture.
    Picture,
    File(String),
    Sound(SoundForm),
}

/// Gives `name`, or fails at `span` if it cannot be declared in GLSL.
pub(super) fn identifier(name: &str, span: Span, sources: &Sources) -> Result<String, Failure> {
    let is_valid = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_valid {
        return Ok(name.into());
    }
    let message = format!("the ISF name `{name}` is not made of letters, digits and `_`");
    Err(sources.error(Code::BadFormat, Some(span), message).into())
}

/// Reads one entry of `INPUTS`.
pub(super) fn read(input: Json<'_>, sources: &Sources) -> Result<IsfInput, Failure> {
    let span = input
        .get("NAME")
        .map_or(input.span_of(input.object), |name| input.span_of(name));
    let name = identifier(input.string("NAME").unwrap_or_default(), span, sources)?;
    let texture = |source| {
        let name = name.clone();
        Ok(IsfInput::Texture(IsfTexture { name, span, source }))
    };
    let width = input.number("MAX").map(|width| width as u32);
    let width = width.filter(|width| *width > 0).unwrap_or(512);
    let boolean = Shape::vector(Scalar::Bool, 1);
    let (shape, control, usual) = match input.string("TYPE").unwrap_or_default() {
        "float" => (Shape::floats(1), Control::Numbers, 0.5),
        "bool" => (boolean, Control::Numbers, 1.0),
        "event" => (boolean, Control::Trigger, 0.0),
        "long" => (Shape::INT, menu(input), 0.0),
        "point2D" => (Shape::floats(2), Control::Numbers, 0.0),
        "color" => (Shape::floats(4), Control::Colour, 0.0),
        "image" => return texture(TextureSource::Picture),
        "audio" => return texture(TextureSource::Sound(SoundForm::StereoWave(width))),
        "audioFFT" => return texture(TextureSource::Sound(SoundForm::StereoSpectrum(width))),
        "cube" => {
            let message =
                format!("`{name}` is a cube map, and firebox does not read ISF's cube maps");
            return Err(sources.error(Code::Unsupported, Some(span), message).into());
        }
        other => {
            let error = unknown_name("ISF input type", other, &TYPES);
            return Err(error.at(sources.place(Some(span))).into());
        }
    };
    let mut parameter = Parameter {
        control,
        description: input.string("LABEL").unwrap_or_default().into(),
        ..Parameter::new(name, shape, Some(span))
    };
    let lowest = input.numbers("MIN").into_iter().reduce(f64::min);
    let highest = input.numbers("MAX").into_iter().reduce(f64::max);
    let ends = lowest
        .zip(highest)
        .map(|(a, b)| (a.min(b), a.max(b)))
        .filter(|_| parameter.control == Control::Numbers && shape != boolean);
    parameter.range = ends
        .filter(|(low, high)| low < high)
        .map(|(low, high)| low..=high);
    let mut default = input.numbers("DEFAULT");
    // One entry that is no number would put the others in the wrong places.
    if parameter.control == Control::Trigger || default.len() < input.list("DEFAULT").len() {
        default.clear();
    }
    if shape == Shape::floats(1)
        && let Some((low, high)) = ends
    {
        let given = default.first().map(|given| given.clamp(low, high));
        default = vec![given.unwrap_or(low.midpoint(high))];
    }
    // A colour of three numbers is opaque.
    let missing = if default.len() == 3 { 1.0 } else { usual };
    default.resize(shape.count(), missing);
    parameter.set_default(default.iter().map(|&it| shape.scalar.cast(it)).collect());
    let (span, before) = match input.written("DEFAULT") {
        Some(given) => (input.span_of(given), ""),
        None => (span.after(), ", \"DEFAULT\": "),
    };
    parameter.default_site = Some(DefaultSite {
        span,
        before,
        after: "",
        notation: Notation::Json,
    });
    Ok(IsfInput::Parameter(Box::new(parameter)))
}

fn menu(input: Json<'_>) -> Control {
    let labels = input.list("LABELS");
    let label = |index: usize| Some(labels.get(index)?.as_string_lit()?.value.to_string());
    let numbers = input.list("VALUES").iter().filter_map(json::number);
    let choices: Vec<_> = numbers
        .enumerate()
        .map(|(index, number)| (label(index).unwrap_or_else(|| number.to_string()), number))
        .collect();
    if choices.is_empty() {
        Control::Numbers
    } else {
        Control::Choice(choices)
    }
}
