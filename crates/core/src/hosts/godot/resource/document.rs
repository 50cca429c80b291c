//! What a `.tres` or a `.tscn` holds: sections, each with its properties.

use std::cell::OnceCell;
use std::path::PathBuf;

use firebox_glsl::{FileId, Span};

pub struct ResourceFile {
    pub file: FileId,
    pub sections: Vec<Section>,
}

/// `[tag name=value]`, and the lines of `name = value` after it.
pub struct Section {
    pub tag: String,
    pub span: Span,
    pub attributes: Vec<Property>,
    pub properties: Vec<Property>,
    /// The file that an `ext_resource` stands for, once it has been found.
    pub target: OnceCell<PathBuf>,
}

pub struct Property {
    pub name: String,
    pub value: Variant,
    /// Of the value.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Variant {
    Null,
    /// A bool is 0 or 1.
    Number(f64),
    Text(String),
    /// `Color(1, 0, 0, 1)`, or with no name an array or a dictionary.
    Compound(String, Vec<Variant>),
}

impl ResourceFile {
    pub fn is_one(text: &str) -> bool {
        let first = text
            .trim_start_matches('\u{FEFF}')
            .lines()
            .map(str::trim_start)
            .find(|line| !line.is_empty() && !line.starts_with(';'));
        first.is_some_and(|line| line.starts_with("[gd_resource") || line.starts_with("[gd_scene"))
    }
}

impl Section {
    pub fn attribute(&self, name: &str) -> Option<&Variant> {
        Some(&self.attributes.iter().find(|each| each.name == name)?.value)
    }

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

    /// Every number in it, in order.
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
