//! What a `.tres` or a `.tscn` holds: sections, each with its properties.

use std::cell::OnceCell;
use std::path::PathBuf;

use firebox_glsl::{FileId, Span};

/// A `ResourceFile` is a `.tres` or a `.tscn`, parsed.
pub struct ResourceFile {
    pub file: FileId,
    pub sections: Vec<Section>,
}

/// A `Section` is a heading of the form `[tag name=value]`, and the lines of `name = value` after it.
pub struct Section {
    pub tag: String,
    pub span: Span,
    pub attributes: Vec<Property>,
    pub properties: Vec<Property>,
    /// This is the file that an `ext_resource` stands for, once it has been found.
    pub target: OnceCell<PathBuf>,
}

/// A `Property` is one `name = value`. Its span is that of the value.
pub struct Property {
    pub name: String,
    pub value: Variant,
    pub span: Span,
}

/// A `Variant` is a value as Godot writes it in text.
#[derive(Clone, Debug, PartialEq)]
pub enum Variant {
    Null,
    /// A bool is 0 or 1.
    Number(f64),
    Text(String),
    /// This is a value such as `Color(1, 0, 0, 1)`, or with no name an array or a dictionary.
    Compound(String, Vec<Variant>),
}

impl ResourceFile {
    /// Tells whether `text` starts as a resource or a scene does.
    pub fn is_one(text: &str) -> bool {
        let lines = text.trim_start_matches('\u{FEFF}').lines();
        let first = lines
            .map(str::trim_start)
            .find(|line| !line.is_empty() && !line.starts_with(';'));
        first.is_some_and(|line| line.starts_with("[gd_resource") || line.starts_with("[gd_scene"))
    }
}

impl Section {
    /// Finds the value that its heading gives to `name`.
    pub fn attribute(&self, name: &str) -> Option<&Variant> {
        Some(&self.attributes.iter().find(|each| each.name == name)?.value)
    }

    /// Gives the text of an attribute, which is empty if there is none.
    pub fn text(&self, attribute: &str) -> &str {
        match self.attribute(attribute) {
            Some(Variant::Text(text)) => text,
            _ => "",
        }
    }
}

impl Variant {
    /// Gives the name before its brackets, such as `Color`, or nothing if it has none.
    pub fn kind(&self) -> &str {
        match self {
            Self::Compound(kind, _) => kind,
            _ => "",
        }
    }

    /// Lists what is between its brackets. A typed array has the same items as a plain one.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Compound(kind, parts) => match &parts[..] {
                [list] if kind == "Array" => list.items(),
                parts => parts,
            },
            _ => &[],
        }
    }

    /// Looks up `key` in a dictionary.
    pub fn entry(&self, key: &str) -> Option<&Self> {
        let mut pairs = self.items().as_chunks::<2>().0.iter();
        let [_, value] = pairs.find(|[own, _]| matches!(own, Self::Text(own) if own == key))?;
        Some(value)
    }

    /// Lists every number in it, in order.
    pub fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Number(number) => vec![*number],
            Self::Compound(name, parts) if !name.ends_with("Resource") => {
                parts.iter().flat_map(Self::numbers).collect()
            }
            _ => Vec::new(),
        }
    }
}
