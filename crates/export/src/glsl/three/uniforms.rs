//! The parameters, as uniforms of three.js's own types and as data for a panel.

use firebox_core::geometry::Size;
use firebox_core::sketch::{Control, Parameter};
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{Scalar, Shape};
use serde_json::Value;

use crate::module::Module;

/// Writes a line of the material's `uniforms` for each uniform.
pub(super) fn values(module: &Module, size: Size) -> Result<String, Failure> {
    let line = |name: &str, value: &str| format!("{name}: {{ value: {value} }},\n");
    let resolution = format!("new THREE.Vector2({}, {})", size.width, size.height);
    let mut lines = line("time", "0") + &line("resolution", &resolution);
    for control in &module.controls {
        let name = &module.names[control.name];
        let parameter = &control.parameter;
        let shape = parameter.shape.element();
        if shape.columns > 1 && shape.columns != shape.rows {
            let message = format!("three.js cannot set a uniform that is a `{shape}`");
            let way_out = "make it a square matrix, or a constant";
            return Err(module.refuse(name.span, message, way_out));
        }
        lines += &line(&name.text, &value(parameter));
    }
    for texture in &module.textures {
        lines += &line(&module.names[texture.name].text, "null");
    }
    Ok(lines)
}

/// Writes the export that describes each control.
pub(super) fn controls(module: &Module) -> String {
    let mut lines = String::new();
    for control in &module.controls {
        let name = &module.names[control.name].text;
        lines += &format!("\t{name}: {},\n", object(&description(&control.parameter)));
    }
    format!(
        "/**
 * These describe the uniforms that can be tuned. In lil-gui, a number's slider is
 * `gui.add(material.uniforms[name], \"value\", control.options ?? control.min, control.max, control.step)`.
 * A colour holds the shader's own numbers, so set it with `setRGB` or `addColor`, which convert nothing.
 */
export const controls = {{\n{lines}}};\n"
    )
}

fn description(parameter: &Parameter) -> Vec<String> {
    let scalar = parameter.shape.scalar;
    let mut fields = Vec::new();
    match &parameter.control {
        Control::Choice(choices) => {
            let choice = |(label, value): &(String, f64)| {
                format!("{}: {}", string(label), number(scalar, *value))
            };
            let choices: Vec<String> = choices.iter().map(choice).collect();
            fields.push(format!("options: {}", object(&choices)));
        }
        Control::Colour => fields.push("isColor: true".to_owned()),
        Control::Trigger => fields.push("isTrigger: true".to_owned()),
        Control::Numbers => {
            if let Some(range) = &parameter.range {
                fields.push(format!("min: {}", float(*range.start())));
                fields.push(format!("max: {}", float(*range.end())));
            }
            let step = parameter.step.or(scalar.is_integer().then_some(1.0));
            fields.extend(step.map(|step| format!("step: {}", float(step))));
        }
    }
    if !parameter.description.is_empty() {
        fields.push(format!("description: {}", string(&parameter.description)));
    }
    let group = parameter.group.as_deref();
    fields.extend(group.map(|group| format!("group: {}", string(group))));
    fields
}

/// three.js has classes only for floats. It takes any other vector, or an array of those, as one flat array.
fn value(parameter: &Parameter) -> String {
    let shape = parameter.shape;
    let numbers = |numbers: &[f64]| {
        let each = numbers.iter().map(|&it| number(shape.scalar, it));
        each.collect::<Vec<_>>().join(", ")
    };
    let element = |own: &[f64]| match shape {
        Shape { rows: 1, .. } => numbers(own),
        Shape { scalar, .. } if scalar != Scalar::Float => numbers(own),
        Shape {
            columns: 2.., rows, ..
        } => {
            format!("new THREE.Matrix{rows}().fromArray([{}])", numbers(own))
        }
        Shape { rows: 3, .. } if parameter.control == Control::Colour => {
            format!("new THREE.Color({})", numbers(own))
        }
        Shape { rows, .. } => format!("new THREE.Vector{rows}({})", numbers(own)),
    };
    let elements = parameter.default.chunks(shape.element().count());
    let list = elements.map(element).collect::<Vec<_>>().join(", ");
    if shape.length.is_some() || (shape.rows > 1 && shape.scalar != Scalar::Float) {
        format!("[{list}]")
    } else {
        list
    }
}

fn object(fields: &[String]) -> String {
    match fields {
        [] => "{}".to_owned(),
        _ => format!("{{ {} }}", fields.join(", ")),
    }
}

fn number(scalar: Scalar, value: f64) -> String {
    match scalar {
        Scalar::Bool => (value != 0.0).to_string(),
        Scalar::Int | Scalar::Uint => value.to_string(),
        Scalar::Float | Scalar::Double => float(value),
    }
}

fn float(value: f64) -> String {
    (value as f32).clamp(f32::MIN, f32::MAX).to_string()
}

fn string(text: &str) -> String {
    Value::from(text).to_string()
}
