//! WGSL's syntax, where it differs from GLSL's.

use std::collections::BTreeSet;

use firebox_core::sketch::TextureKind;
use firebox_glsl::syntax::UnaryOperator;
use firebox_glsl::{Scalar, Shape};

use super::constants::indexed_variables;
use super::parameters::written_variables;
use super::textures::Samplers;
use crate::module::{Block, Case, Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType};
use crate::write::{Precedence, TargetLanguage, Writer, binary_symbol, indented};

/// This is the largest `f32`, rounded down. Its usual spelling is a little more, which WGSL refuses.
const LARGEST_FLOAT: &str = "3.40282346e38";

/// `Wgsl` is the language, with what it must know of one module's names.
pub(super) struct Wgsl {
    /// Any other local that has a value is a `let`.
    variables: BTreeSet<NameId>,
    samplers: Samplers,
    /// These are the textures and the samplers, in the order of their numbers.
    bindings: Vec<NameId>,
}

impl Wgsl {
    /// Prepares to write `module`, which must be lowered already.
    pub fn new(module: &Module, samplers: Samplers) -> Self {
        let globals = module.body.iter().filter_map(Stmt::declared_name);
        Self {
            variables: &written_variables(module) | &indexed_variables(module),
            samplers,
            bindings: globals
                .filter(|&name| module.names[name].kind == NameKind::Texture)
                .collect(),
        }
    }

    fn variable(&self, writer: &Writer<'_>, name: NameId, value: Option<&Expr>) -> String {
        let module = writer.module;
        let own = &module.names[name];
        if let Some(number) = self.bindings.iter().position(|&each| each == name) {
            let declaration = writer.declaration(name);
            return format!("@group(0) @binding({number}) var {declaration};");
        }
        let control = module.controls.iter().find(|control| control.name == name);
        let setting = control.map(|it| Expr::constant(it.parameter.shape, &it.parameter.default));
        let value = value.or(setting.as_ref());
        let (keyword, has_type) = match own.kind {
            // With no type, a constant number would be abstract, and have more bits than it has in GLSL.
            NameKind::Constant => ("const", own.value_type.is_scalar()),
            NameKind::Global | NameKind::Control => ("var<private>", true),
            _ if value.is_none() => ("var", true),
            _ if self.variables.contains(&name) => ("var", false),
            _ => ("let", false),
        };
        let declaration = match has_type {
            true => writer.declaration(name),
            false => writer.name(name).to_owned(),
        };
        let value = value.map(|value| format!(" = {}", writer.expression(value)));
        format!("{keyword} {declaration}{};", value.unwrap_or_default())
    }
}

impl TargetLanguage for Wgsl {
    fn type_name(&self, writer: &Writer<'_>, value_type: &ValueType) -> Option<String> {
        Some(match value_type {
            ValueType::Numeric(shape) => numeric_type(*shape),
            ValueType::Array(element, length) => {
                format!("array<{}, {length}>", writer.type_name(element))
            }
            ValueType::Sampler(TextureKind::Flat) => "texture_2d<f32>".to_owned(),
            ValueType::Sampler(TextureKind::Cube) => "texture_cube<f32>".to_owned(),
            ValueType::Sampler(TextureKind::Volume) => "texture_3d<f32>".to_owned(),
            ValueType::Sampler(TextureKind::Layers) => "texture_2d_array<f32>".to_owned(),
            ValueType::Struct(_) | ValueType::Void => return None,
        })
    }

    fn declaration(&self, writer: &Writer<'_>, name: NameId) -> Option<String> {
        let names = &writer.module.names;
        let mut type_name = writer.type_name(&names[name].value_type);
        if self.samplers.values().any(|&sampler| sampler == name) {
            type_name = "sampler".to_owned();
        } else if names.is_output(name) {
            type_name = format!("ptr<function, {type_name}>");
        }
        Some(format!("{}: {type_name}", writer.name(name)))
    }

    fn expression(&self, writer: &Writer<'_>, expr: &Expr) -> Option<(String, Precedence)> {
        Some(match &expr.kind {
            ExprKind::Literal(_) if expr.literal_value()? > f64::from(f32::MAX) => {
                (LARGEST_FLOAT.to_owned(), Precedence::Primary)
            }
            ExprKind::Zero => (
                writer.type_name(&expr.value_type) + "()",
                Precedence::Primary,
            ),
            ExprKind::Variable(name) if writer.module.names.is_output(*name) => {
                (format!("*{}", writer.name(*name)), Precedence::Prefix)
            }
            ExprKind::Assign(operator, target, value) => {
                let symbol = operator.map_or("", binary_symbol);
                let [target, value] = [target, value].map(|side| writer.expression(side));
                (
                    format!("{target} {symbol}= {value}"),
                    Precedence::Assignment,
                )
            }
            ExprKind::Call(function, arguments) => {
                (call(writer, *function, arguments), Precedence::Primary)
            }
            _ => return None,
        })
    }

    fn statement(&self, writer: &Writer<'_>, stmt: &Stmt) -> Option<String> {
        Some(match stmt {
            Stmt::Declare(name, value) => self.variable(writer, *name, value.as_ref()),
            Stmt::Struct(name) => {
                let fields = writer.module.names.fields(*name).iter();
                let lines: String = fields
                    .map(|&field| format!("\t{},\n", writer.declaration(field)))
                    .collect();
                format!("struct {} {{\n{lines}}}", writer.name(*name))
            }
            Stmt::Function(name, body) => function(writer, *name, body),
            Stmt::If(branches, otherwise) => {
                let branch = |(condition, body): &(Expr, Block)| {
                    format!("if {} {}", writer.condition(condition), writer.braced(body))
                };
                let last = (!otherwise.is_empty()).then(|| writer.braced(otherwise));
                let parts: Vec<String> = branches.iter().map(branch).chain(last).collect();
                parts.join(" else ")
            }
            Stmt::Loop {
                start,
                condition,
                step: None,
                body,
            } if start.is_empty() => match condition {
                Some(test) => format!("while {} {}", writer.condition(test), writer.braced(body)),
                None => format!("loop {}", writer.braced(body)),
            },
            Stmt::DoWhile(body, condition) => do_while(writer, body, condition),
            Stmt::Switch(value, cases) => switch(writer, value, cases),
            _ => return None,
        })
    }
}

/// Gives the name of a scalar, a vector or a matrix.
pub(super) fn numeric_type(shape: Shape) -> String {
    let scalar = match shape.scalar {
        Scalar::Float | Scalar::Double => "f32",
        Scalar::Int => "i32",
        Scalar::Uint => "u32",
        Scalar::Bool => "bool",
    };
    match (shape.columns, shape.rows) {
        (1, 1) => scalar.to_owned(),
        (1, rows) if shape.scalar == Scalar::Bool => format!("vec{rows}<bool>"),
        (1, rows) => format!("vec{rows}{}", &scalar[..1]),
        (columns, rows) => format!("mat{columns}x{rows}f"),
    }
}

/// Each `out` argument is a whole variable by now. One that is a pointer already is passed on as it is.
fn call(writer: &Writer<'_>, function: NameId, arguments: &[Expr]) -> String {
    let names = &writer.module.names;
    let mut text = String::new();
    for (argument, &parameter) in arguments.iter().zip(names.parameters(function)) {
        if !text.is_empty() {
            text += if argument.starts_line { ",\n\t" } else { ", " };
        }
        text += &match argument.kind {
            ExprKind::Variable(name) if names.is_output(parameter) => {
                let address = if names.is_output(name) { "" } else { "&" };
                format!("{address}{}", writer.name(name))
            }
            _ => writer.expression(argument),
        };
    }
    format!("{}({text})", writer.name(function))
}

fn function(writer: &Writer<'_>, name: NameId, body: &Block) -> String {
    let result = match &writer.module.names[name].value_type {
        ValueType::Void => String::new(),
        result => format!(" -> {}", writer.type_name(result)),
    };
    let parameters = writer.parameters(name);
    let body = writer.braced(body);
    format!("fn {}({parameters}){result} {body}", writer.name(name))
}

fn do_while(writer: &Writer<'_>, body: &Block, condition: &Expr) -> String {
    let ends = writer.expression(&condition.clone().prefixed(UnaryOperator::Not));
    let body = writer.block(body);
    let inside = format!("{body}continuing {{\n\tbreak if {ends};\n}}\n");
    format!("loop {{\n{}}}", indented(&inside))
}

fn switch(writer: &Writer<'_>, value: &Expr, cases: &[Case]) -> String {
    let mut text = String::new();
    for Case { labels, body } in cases {
        text += &match labels.is_empty() {
            true => format!("default {}\n", writer.braced(body)),
            false => format!(
                "case {} {}\n",
                writer.arguments(labels),
                writer.braced(body)
            ),
        };
    }
    if cases.iter().all(|case| !case.labels.is_empty()) {
        text += "default {}\n";
    }
    let value = writer.condition(value);
    format!("switch {value} {{\n{}}}", indented(&text))
}
