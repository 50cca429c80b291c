//! What a `.tres` or a `.tscn` holds: sections, each with its properties.

use crate::base::{FileId, Span};

pub struct Document {
    pub file: FileId,
    pub sections: Vec<Section>,
}

/// `[tag name=value]`, and the lines of `name = value` after it.
pub struct Section {
    pub tag: String,
    pub span: Span,
    pub attributes: Vec<Property>,
    pub properties: Vec<Property>,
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

impl Document {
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
