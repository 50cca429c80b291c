//! A value that is to be drawn in place of a sketch's colour, as the user asks for it.

use std::fmt;
use std::str::FromStr;

/// A `Show` asks for a value in the shader to be drawn in place of its colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Show {
    pub target: ShowTarget,
    pub hit: Hit,
    pub range: ValueRange,
    /// This pass is preferred, for code that several have.
    pub pass: Option<String>,
}

/// A `ShowTarget` is the value that is to be shown.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum ShowTarget {
    /// This is what the line's first statement declares, assigns, returns or tests.
    Line(LineRef),
    Expression(String, LineRef),
    /// This is a global or a variable of the entry function, when the pixel's run ends.
    Name(String),
    /// This is how many statements the pixel runs.
    Cost,
}

/// A `LineRef` is a line of a shader, as the user names it.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct LineRef {
    /// This is a path, the end of one, or a pass of a project. Without it, the shader's own file is meant.
    pub file: Option<String>,
    /// The first line is 1.
    pub number: usize,
}

/// A `Hit` picks one of the runs of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Hit {
    /// The first run is 1.
    Number(u32),
    #[default]
    Last,
}

/// A `ValueRange` says which value is drawn black, and which white.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ValueRange {
    Auto,
    Fixed(f64, f64),
}

impl ValueRange {
    /// This draws values as colours are drawn.
    pub const UNIT: Self = Self::Fixed(0.0, 1.0);
}

impl ShowTarget {
    /// Gives the line that the value is on, if it has one.
    pub fn line(&self) -> Option<&LineRef> {
        match self {
            Self::Line(line) | Self::Expression(_, line) => Some(line),
            Self::Name(_) | Self::Cost => None,
        }
    }

    /// Gives the line that the value is on, to change it.
    pub fn line_mut(&mut self) -> Option<&mut LineRef> {
        match self {
            Self::Line(line) | Self::Expression(_, line) => Some(line),
            Self::Name(_) | Self::Cost => None,
        }
    }
}

impl FromStr for ShowTarget {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected LINE, FILE:LINE, EXPR@LINE or NAME, with lines counted from 1; anything but a plain name needs `@LINE`";
        let text = text.trim();
        let is_name = text.starts_with(|c: char| !c.is_ascii_digit())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        // GLSL has no `@`, but a path may.
        match text.split_once('@') {
            Some((expression, line)) if !expression.trim().is_empty() => {
                let line = LineRef::parse(line).ok_or(EXPECTED)?;
                Ok(Self::Expression(expression.trim().into(), line))
            }
            _ if is_name => Ok(Self::Name(text.into())),
            _ => LineRef::parse(text).map(Self::Line).ok_or(EXPECTED),
        }
    }
}

impl LineRef {
    fn parse(text: &str) -> Option<Self> {
        let (file, number) = match text.rsplit_once(':') {
            Some((file, number)) => (Some(file.trim().to_owned()), number),
            None => (None, text),
        };
        let number = number.trim().parse().ok().filter(|number| *number > 0)?;
        Some(Self { file, number })
    }
}

impl fmt::Display for LineRef {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(formatter, "{file}:{}", self.number),
            None => write!(formatter, "{}", self.number),
        }
    }
}

impl FromStr for Hit {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match (text, text.parse::<i32>()) {
            ("first", _) => Ok(Self::Number(1)),
            ("last", _) => Ok(Self::Last),
            (_, Ok(number @ 1..)) => Ok(Self::Number(number.unsigned_abs())),
            _ => Err("expected `first`, `last` or a number from 1"),
        }
    }
}

impl FromStr for ValueRange {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok().filter(|end: &f32| end.is_finite());
        let halves = text.split_once("..");
        let ends = halves.and_then(|(low, high)| number(low).zip(number(high)));
        match ends {
            _ if text == "auto" => Ok(Self::Auto),
            Some((low, high)) if low != high => Ok(Self::Fixed(low.into(), high.into())),
            _ => Err("expected `auto`, or two different numbers as in `-1..1`"),
        }
    }
}
