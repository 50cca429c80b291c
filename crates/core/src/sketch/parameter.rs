//! The uniforms that a person tunes, and their values as text.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use firebox_glsl::{Scalar, Shape, Span};

/// A `Value` is the numbers of one uniform, column by column.
pub type Value = Vec<f64>;

/// `Values` holds the parameters that differ from their defaults, by name.
pub type Values = BTreeMap<String, Value>;

/// A `Parameter` is a uniform that the user can tune.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub shape: Shape,
    pub default: Value,
    /// This is false when the file gives no value, and the default is a guess.
    pub has_default: bool,
    pub range: Option<RangeInclusive<f64>>,
    pub step: Option<f64>,
    pub control: Control,
    pub description: String,
    pub group: Option<String>,
    /// The MIDI controller of this number turns it.
    pub midi: Option<u8>,
    /// Its name stands here in the declaration.
    pub span: Option<Span>,
    pub default_site: Option<DefaultSite>,
}

/// A `Control` is the kind of widget that sets a parameter.
#[derive(Clone, Debug, PartialEq)]
pub enum Control {
    Numbers,
    Colour,
    /// A button makes this bool true for one frame.
    Trigger,
    /// Each label has the number that it stands for.
    Choice(Vec<(String, f64)>),
}

/// A `DefaultSite` is the text that a new default replaces, and what must surround one where there was none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DefaultSite {
    pub span: Span,
    pub before: &'static str,
    pub after: &'static str,
    pub notation: Notation,
}

/// A `Notation` is a way to write a value in a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    /// `1, 0.45, 0`
    Comment,
    /// `vec3(1.0, 0.45, 0.0)`
    Glsl,
    /// `color3(1.0, 0.45, 0.0)`
    Color3,
    /// `[1, 0.45, 0]`
    Json,
    /// `Color(1, 0.45, 0, 1)`, as an engine's material has it
    Resource,
}

/// A `Preset` is a named set of values.
#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    pub name: String,
    pub values: Values,
    /// This is its whole comment. A preset that comes from a material has none.
    pub span: Option<Span>,
}

/// A `ValueError` says why some text is not a value for a parameter.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ValueError {
    #[error("`{0}` is not a number")]
    NotNumber(String),
    #[error("`{0}` is not a whole number that fits an {1}")]
    NotWhole(String, Shape),
    #[error("`{0}` is not true or false")]
    NotBool(String),
    #[error("`{0}` is not one of {1}")]
    NotChoice(String, String),
    #[error("a {0} takes {count} {noun}, not {1}", count = .0.count(), noun = if .0.count() == 1 { "number" } else { "numbers" })]
    Count(Shape, usize),
}

impl Parameter {
    /// Makes a parameter about which only the declaration is known.
    pub fn new(name: impl Into<String>, shape: Shape, span: Option<Span>) -> Self {
        // At 0, most published shaders are black.
        let is_bool = shape.scalar == Scalar::Bool;
        let default = shape.filled(if is_bool { 0.0 } else { 1.0 });
        Self {
            name: name.into(),
            shape,
            default,
            has_default: false,
            range: None,
            step: None,
            control: Control::Numbers,
            description: String::new(),
            group: None,
            midi: None,
            span,
            default_site: None,
        }
    }

    /// Takes `value` as the default that the file gives.
    pub fn set_default(&mut self, value: Value) {
        self.default = value;
        self.has_default = true;
    }

    /// Limits a slider to `range`, and brings a default that is only a guess inside it.
    pub fn set_range(&mut self, range: RangeInclusive<f64>) {
        if !self.has_default {
            for number in &mut self.default {
                let inside = number.clamp(*range.start(), *range.end());
                *number = self.shape.scalar.cast(inside);
            }
        }
        self.range = Some(range);
    }

    /// Gives its value in `values`, or else its default.
    pub fn value<'a>(&'a self, values: &'a Values) -> &'a Value {
        let tuned = values.get(&self.name);
        let fitting = tuned.filter(|value| value.len() == self.default.len());
        fitting.unwrap_or(&self.default)
    }

    /// Says whether it has three or four floats.
    pub fn can_be_colour(&self) -> bool {
        self.shape == Shape::floats(3) || self.shape == Shape::floats(4)
    }

    /// Reads a value as comments and the command line give it.
    pub fn parse(&self, text: &str) -> Result<Value, ValueError> {
        let text = text.trim();
        if let Control::Choice(choices) = &self.control {
            let by_label = choices.iter().find(|(label, _)| label == text);
            let by_number = choices.iter().find(|(_, each)| text.parse() == Ok(*each));
            if let Some((_, number)) = by_label.or(by_number) {
                return Ok(vec![*number]);
            }
            let labels: Vec<&str> = choices.iter().map(|(label, _)| label.as_str()).collect();
            return Err(ValueError::NotChoice(text.into(), labels.join(", ")));
        }
        if let Some(colour) = hex_colour(text).filter(|_| self.can_be_colour()) {
            return Ok(colour[..self.shape.rows].to_vec());
        }
        let constructed = text
            .strip_suffix(')')
            .and_then(|call| call.split_once('('))
            .filter(|(name, _)| name.is_empty() || Shape::named(name.trim()).is_some());
        let list = constructed.map_or(text, |(_, arguments)| arguments);
        let numbers = list
            .split(',')
            .map(|number| self.parse_number(number.trim()))
            .collect::<Result<Value, _>>()?;
        match numbers[..] {
            [only] => Ok(self.shape.filled(only)),
            _ if numbers.len() == self.shape.count() => Ok(numbers),
            [red, green, blue] if self.control == Control::Colour => {
                Ok(vec![red, green, blue, 1.0])
            }
            _ => Err(ValueError::Count(self.shape, numbers.len())),
        }
    }

    fn parse_number(&self, text: &str) -> Result<f64, ValueError> {
        let number = text.trim_end_matches(['f', 'u']).parse::<f64>().ok();
        let number = number.filter(|number| (*number as f32).is_finite());
        let whole = |low: f64, high: f64| {
            let fits =
                number.filter(|number| number.fract() == 0.0 && (low..=high).contains(number));
            fits.ok_or_else(|| {
                ValueError::NotWhole(text.into(), Shape::vector(self.shape.scalar, 1))
            })
        };
        match (self.shape.scalar, text) {
            (Scalar::Float | Scalar::Double, _) => {
                number.ok_or_else(|| ValueError::NotNumber(text.into()))
            }
            (Scalar::Int, _) => whole(i32::MIN.into(), i32::MAX.into()),
            (Scalar::Uint, _) => whole(0.0, u32::MAX.into()),
            (Scalar::Bool, "true" | "1" | "on") => Ok(1.0),
            (Scalar::Bool, "false" | "0" | "off") => Ok(0.0),
            (Scalar::Bool, _) => Err(ValueError::NotBool(text.into())),
        }
    }

    /// Writes a value so that `parse` reads it back, with `separator` between its numbers.
    pub fn format(&self, value: &[f64], separator: &str) -> String {
        if let Control::Choice(choices) = &self.control
            && let Some((label, _)) = choices
                .iter()
                .find(|(label, number)| [*number] == value && !label.contains([' ', ',']))
        {
            return label.clone();
        }
        let number = |&number: &f64| match self.shape.scalar {
            Scalar::Float | Scalar::Double => (number as f32).to_string(),
            Scalar::Int | Scalar::Uint => number.to_string(),
            Scalar::Bool => (number != 0.0).to_string(),
        };
        value.iter().map(number).collect::<Vec<_>>().join(separator)
    }

    /// Gives the range that a slider covers: the one given, or a guess from the default.
    pub fn slider_range(&self) -> RangeInclusive<f64> {
        let numbers = self.default.iter();
        let is_signed = numbers.clone().any(|number| *number < 0.0);
        let is_float = self.shape.scalar == Scalar::Float;
        let least = if is_float { 1.0 } else { 10.0 };
        let high = numbers.map(|each| 2.0 * each.abs()).fold(least, f64::max);
        let low = if is_signed { -high } else { 0.0 };
        self.range.clone().unwrap_or(low..=high)
    }
}

/// Reads `#rrggbb` or `#rrggbbaa`.
fn hex_colour(text: &str) -> Option<[f64; 4]> {
    let digits = text
        .strip_prefix('#')
        .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    let packed = u32::from_str_radix(digits, 16).ok()?;
    let rgba = match digits.len() {
        6 => packed << 8 | 0xFF,
        8 => packed,
        _ => return None,
    };
    Some(rgba.to_be_bytes().map(|byte| f64::from(byte) / 255.0))
}
