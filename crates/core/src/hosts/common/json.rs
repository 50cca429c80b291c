//! JSON as people write it in settings and headers, with comments and trailing commas.

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::{FileId, Sources, Span};
use jsonc_parser::ast::Object;
pub use jsonc_parser::ast::Value;
use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions, parse_to_ast};

/// A `Json` is an object, and the place in a file where it is written.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    pub object: &'a Object<'a>,
    /// This spans the whole text that was parsed.
    pub text: Span,
}

/// Parses the object that `text` holds. `what` names it in an error.
pub fn parse<'a>(sources: &'a Sources, text: Span, what: &str) -> Result<Object<'a>, Failure> {
    let fail = |span: Span, cause: &str| {
        let message = format!("cannot read {what}: {cause}");
        Err(sources.error(Code::BadFormat, Some(span), message).into())
    };
    let options = ParseOptions::default();
    match parse_to_ast(sources.text(text), &CollectOptions::default(), &options) {
        Ok(parsed) => match parsed.value {
            Some(Value::Object(object)) => Ok(object),
            _ => fail(text, "it is not a JSON object"),
        },
        Err(error) => {
            let start = text.range().start + error.range().start;
            let at = sources[text.file].text.floor_char_boundary(start);
            let cause = error.kind().to_string().to_lowercase();
            fail(Span::new(text.file, at..at), &cause)
        }
    }
}

/// Gives all of `file`, after any byte-order mark.
pub fn whole(sources: &Sources, file: FileId) -> Span {
    let text = &sources[file].text;
    let start = text.len() - text.trim_start_matches('\u{FEFF}').len();
    Span::new(file, start..text.len())
}

/// Reads a number, or a bool or a text that stands for one.
pub fn number(value: &Value<'_>) -> Option<f64> {
    let number = match value {
        Value::NumberLit(number) => number.value.parse().ok()?,
        Value::BooleanLit(truth) => f64::from(u8::from(truth.value)),
        Value::StringLit(text) if let Ok(truth) = text.value.to_lowercase().parse::<bool>() => {
            f64::from(u8::from(truth))
        }
        Value::StringLit(text) => text.value.trim().parse().ok()?,
        _ => return None,
    };
    (number as f32).is_finite().then_some(number)
}

impl<'a> Json<'a> {
    /// Finds the value of `key`, in any case. A null is as good as none.
    pub fn get(self, key: &str) -> Option<&'a Value<'a>> {
        self.written(key)
            .filter(|value| !matches!(value, Value::NullKeyword(_)))
    }

    /// Finds what is written for `key`, in any case, even if that is a null.
    pub fn written(self, key: &str) -> Option<&'a Value<'a>> {
        let mut members = self.members();
        Some(members.find(|(name, _)| name.eq_ignore_ascii_case(key))?.1)
    }

    /// Lists each key with its value.
    pub fn members(self) -> impl Iterator<Item = (&'a str, &'a Value<'a>)> {
        let members = self.object.properties.iter();
        members.map(|member| (member.name.as_str(), &member.value))
    }

    /// Gives `value` as an object of the same text, if it is one.
    pub fn child(self, value: &'a Value<'a>) -> Option<Self> {
        let object = value.as_object()?;
        Some(Self { object, ..self })
    }

    /// Gives the object at `key`.
    pub fn object(self, key: &str) -> Option<Self> {
        self.child(self.get(key)?)
    }

    /// Gives the list at `key`, or else an empty one.
    pub fn list(self, key: &str) -> &'a [Value<'a>] {
        let array = self.get(key).and_then(Value::as_array);
        array.map_or(&[], |array| &array.elements)
    }

    /// Gives the text at `key`.
    pub fn string(self, key: &str) -> Option<&'a str> {
        Some(&self.get(key)?.as_string_lit()?.value)
    }

    /// Gives the number at `key`.
    pub fn number(self, key: &str) -> Option<f64> {
        number(self.get(key)?)
    }

    /// Reads a list of numbers, or one alone.
    pub fn numbers(self, key: &str) -> Vec<f64> {
        let values = self.list(key).iter().chain(self.get(key));
        values.filter_map(number).collect()
    }

    /// Says where `value` is written.
    pub fn span_of(self, value: &impl Ranged) -> Span {
        let start = self.text.range().start;
        Span::new(self.text.file, start + value.start()..start + value.end())
    }
}
