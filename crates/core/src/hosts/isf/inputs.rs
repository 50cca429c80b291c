//! One of the header's `INPUTS`, as a parameter or a texture.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};
use firebox_glsl::{Scalar, Shape, Sources, Span};

use crate::hosts::common::json::{self, Json, Value};
use crate::sketch::{Control, DefaultSite, Notation, Parameter, SoundForm};

const TYPES: [&str; 9] = [
    "float", "bool", "long", "event", "point2D", "color", "image", "audio", "audioFFT",
];

pub(super) enum IsfInput {
    Parameter(Box<Parameter>),
    Texture(IsfTexture),
}

pub(super) struct IsfTexture {
    pub name: String,
    pub span: Span,
    pub source: TextureSource,
}

pub(super) enum TextureSource {
    /// The user's to give.
    Picture,
    File(String),
    Sound(SoundForm),
}

/// `name`, if it can be declared in GLSL.
pub(super) fn identifier(name: &str, span: Span, sources: &Sources) -> Result<String, Failure> {
    let is_valid = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_valid {
        return Ok(name.into());
    }
    Err(Diagnostic::error(
        Code::BadFormat,
        format!("the ISF name `{name}` is not made of letters, digits and `_`"),
    )
    .at(sources.place(Some(span)))
    .into())
}

pub(super) fn read(input: Json<'_>, sources: &Sources) -> Result<IsfInput, Failure> {
    let span = input
        .get("NAME")
        .map_or(input.span_of(input.object), |name| input.span_of(name));
    let name = identifier(input.string("NAME").unwrap_or_default(), span, sources)?;
    let texture = |source| {
        Ok(IsfInput::Texture(IsfTexture {
            name: name.clone(),
            span,
            source,
        }))
    };
    let width = input
        .number("MAX")
        .map(|width| width as u32)
        .filter(|width| *width > 0)
        .unwrap_or(512);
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
            return Err(Diagnostic::error(Code::Unsupported, message)
                .at(sources.place(Some(span)))
                .into());
        }
        other => {
            return Err(unknown_name("ISF input type", other, &TYPES)
                .at(sources.place(Some(span)))
                .into());
        }
    };
    let mut parameter = Parameter {
        control,
        description: input.string("LABEL").unwrap_or_default().into(),
        ..Parameter::new(name, shape, Some(span))
    };
    let (lows, highs) = (
        input.numbers("MIN").into_iter(),
        input.numbers("MAX").into_iter(),
    );
    let ends = lows
        .reduce(f64::min)
        .zip(highs.reduce(f64::max))
        .map(|(a, b)| (a.min(b), a.max(b)))
        .filter(|_| parameter.control == Control::Numbers && shape != boolean);
    parameter.range = ends
        .filter(|(low, high)| low < high)
        .map(|(low, high)| low..=high);
    let mut default = if parameter.control == Control::Trigger {
        Vec::new()
    } else {
        // One entry that is no number would put the others in the wrong places.
        Some(input.numbers("DEFAULT"))
            .filter(|numbers| numbers.len() >= input.list("DEFAULT").len())
            .unwrap_or_default()
    };
    if shape == Shape::floats(1)
        && let Some((low, high)) = ends
    {
        default = vec![
            default
                .first()
                .map_or(low.midpoint(high), |given| given.clamp(low, high)),
        ];
    }
    // A colour of three numbers is opaque.
    let missing = if default.len() == 3 { 1.0 } else { usual };
    default.resize(shape.count(), missing);
    parameter.set_default(
        default
            .into_iter()
            .map(|number| shape.scalar.cast(number))
            .collect(),
    );
    let (span, before) = input
        .written("DEFAULT")
        .map_or((span.after(), ", \"DEFAULT\": "), |given| {
            (input.span_of(given), "")
        });
    parameter.default_site = Some(DefaultSite {
        span,
        before,
        after: "",
        notation: Notation::Json,
    });
    Ok(IsfInput::Parameter(Box::new(parameter)))
}

fn menu(input: Json<'_>) -> Control {
    let label = |index: usize| {
        input
            .list("LABELS")
            .get(index)
            .and_then(Value::as_string_lit)
            .map(|label| label.value.to_string())
    };
    let numbers = input
        .list("VALUES")
        .iter()
        .filter_map(json::number)
        .enumerate();
    let choices: Vec<_> = numbers
        .map(|(index, number)| (label(index).unwrap_or_else(|| number.to_string()), number))
        .collect();
    if choices.is_empty() {
        Control::Numbers
    } else {
        Control::Choice(choices)
    }
}
