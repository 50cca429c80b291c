//! Writes a module as text. It writes GLSL ES 3.00, except where a `TargetLanguage` says otherwise.

mod expressions;
mod statements;

use firebox_core::sketch::TextureKind;

pub use self::expressions::{Precedence, binary_symbol};
use crate::module::{Direction, Expr, Module, NameId, NameKind, Stmt, ValueType};

/// A `TargetLanguage` gives the text of whatever its language writes otherwise than GLSL does.
/// Each method gives `None` for what it leaves to the writer. A line is indented with tabs.
pub trait TargetLanguage {
    /// Gives the name of a type, as a constructor or a function's result has it.
    fn type_name(&self, _writer: &Writer<'_>, _value_type: &ValueType) -> Option<String> {
        None
    }

    /// Declares a variable, a parameter or a field with its qualifiers, but with no value or semicolon.
    fn declaration(&self, _writer: &Writer<'_>, _name: NameId) -> Option<String> {
        None
    }

    /// Writes an expression, and says how tightly the result binds.
    fn expression(&self, _writer: &Writer<'_>, _expr: &Expr) -> Option<(String, Precedence)> {
        None
    }

    /// Writes a whole statement, which may have several lines. One that comes out empty is left out.
    fn statement(&self, _writer: &Writer<'_>, _stmt: &Stmt) -> Option<String> {
        None
    }
}

/// A `Writer` turns the parts of one module into the text of one language.
pub struct Writer<'a> {
    pub module: &'a Module,
    pub language: &'a dyn TargetLanguage,
}

impl Writer<'_> {
    /// Gives the text of a name.
    pub fn name(&self, name: NameId) -> &str {
        &self.module.names[name].text
    }

    /// Gives the name of a type.
    pub fn type_name(&self, value_type: &ValueType) -> String {
        self.language
            .type_name(self, value_type)
            .unwrap_or_else(|| match value_type {
                ValueType::Void => "void".to_owned(),
                ValueType::Numeric(shape) => shape.to_string(),
                ValueType::Struct(name) => self.name(*name).to_owned(),
                ValueType::Sampler(kind) => TextureKind::sampler(*kind).to_owned(),
                ValueType::Array(..) => self.typed_name(value_type, "").replace(' ', ""),
            })
    }

    /// Writes `text` after its type, and before the brackets of any array: `vec3 text[2]`.
    pub fn typed_name(&self, mut value_type: &ValueType, text: &str) -> String {
        let mut brackets = String::new();
        while let ValueType::Array(element, length) = value_type {
            brackets += &format!("[{length}]");
            value_type = element;
        }
        format!("{} {text}{brackets}", self.type_name(value_type))
    }

    /// Declares a variable, a parameter or a field, with no value or semicolon.
    pub fn declaration(&self, name: NameId) -> String {
        self.language.declaration(self, name).unwrap_or_else(|| {
            let qualifier = match self.module.names[name].kind {
                NameKind::Constant => "const ",
                NameKind::Control | NameKind::Texture => "uniform ",
                NameKind::Parameter(Direction::Out) => "out ",
                NameKind::Parameter(Direction::InOut) => "inout ",
                _ => "",
            };
            qualifier.to_owned()
                + &self.typed_name(&self.module.names[name].value_type, self.name(name))
        })
    }

    /// Declares the parameters of `function`, with commas between them.
    pub fn parameters(&self, function: NameId) -> String {
        let parameters = self.module.names.parameters(function).iter();
        parameters
            .map(|&name| self.declaration(name))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// Writes each of `lines` as a `//` comment, with a line break after it.
pub fn comment_lines(lines: &[String]) -> String {
    lines.iter().map(|line| format!("//{line}\n")).collect()
}

/// Puts a tab before each line of `text` that is not empty.
pub fn indented(text: &str) -> String {
    let indent = |line: &str| {
        if line.trim().is_empty() {
            line.to_owned()
        } else {
            format!("\t{line}")
        }
    };
    text.split_inclusive('\n').map(indent).collect()
}

/// Turns the tabs at the start of each line into four spaces each.
pub fn with_spaces(text: &str) -> String {
    let expand = |line: &str| {
        let code = line.trim_start_matches('\t');
        "    ".repeat(line.len() - code.len()) + code
    };
    text.split_inclusive('\n').map(expand).collect()
}
