//! Writes a module as a WGSL function, in the part of the language that both naga and Tint take.

mod builtins;
mod constants;
mod faults;
mod flow;
mod interface;
mod matrices;
mod operators;
mod parameters;
mod stores;
mod textures;
mod words;
mod writer;

use firebox_glsl::Shape;
use firebox_glsl::diagnostic::Failure;

use self::writer::Wgsl;
use crate::job::{ExportSettings, Exported};
use crate::lower::{MatrixParts, compare_by_parts, spell_out_constructors};
use crate::module::{Expr, Module};
use crate::write::{Writer, comment_lines, with_spaces};

/// Writes `fn NAME(uv: vec2f, resolution: vec2f, time: f32) -> vec4f`, with all that it needs.
pub fn function(mut module: Module, settings: &ExportSettings) -> Result<Exported, Failure> {
    compare_by_parts(&mut module);
    spell_out_constructors(&mut module, MatrixParts::ColumnsOrNumbers);
    builtins::replace_modf(&mut module);
    faults::put_off(&mut module);
    constants::demote(&mut module);

    // After this, only a whole statement assigns.
    flow::make_statements(&mut module);
    parameters::copy_arguments(&mut module);
    parameters::copy_written(&mut module);
    stores::lower(&mut module);
    flow::end_every_path(&mut module);

    // After this, each built-in function has its name in WGSL.
    builtins::lower(&mut module)?;
    operators::lower(&mut module);
    let samplers = textures::lower(&mut module)?;

    operators::add_parentheses(&mut module);
    words::settle(&mut module);
    interface::describe(&mut module, settings.blend);

    let mut text = comment_lines(&module.header) + "\n";
    if flow::has_derivative_in_branch(&module) {
        text += "// GLSL lets a derivative be taken where pixels may have parted ways.\n";
        text += "diagnostic(off, derivative_uniformity);\n\n";
    }
    let writer = Writer {
        module: &module,
        language: &Wgsl::new(&module, samplers),
    };
    text += &writer.block(&module.body);
    crate::pictures::with_pictures(with_spaces(&text), &module)
}

/// Makes a vector of so many `rows` from a scalar. A vector stays as it is.
fn splat(value: Expr, rows: usize) -> Expr {
    let shape = value.shape();
    if shape.rows == rows {
        return value;
    }
    let part = Expr {
        starts_line: false,
        ..value.clone().ungrouped()
    };
    value.replaced_by(Expr::construct(Shape { rows, ..shape }, vec![part]))
}

/// Names a helper after the size of the vectors that it takes, since WGSL has no overloads.
fn sized_name(name: &str, shape: Shape) -> String {
    match shape.rows {
        1 => name.to_owned(),
        rows => format!("{name}{rows}"),
    }
}
