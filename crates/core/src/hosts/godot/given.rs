//! The values that a material, its node or the project gives a shader's uniforms.

use firebox_glsl::Span;
use firebox_glsl::diagnostic::{Code, Diagnostic, closest};

use super::notes;
use super::resource::{ConfigFile, Property, ShaderMaterial, UniformScope, Variant, values};
use crate::hosts::common::Builder;
use crate::sketch::{Control, Parameter};

const GLOBALS: &str = "shader_globals";

/// `Given` holds all that gives the uniforms of one shader their values and textures.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    /// This is the material that was opened.
    pub values: Option<&'a ShaderMaterial>,
    /// This is the material that was opened, or else the one that `--preset` names.
    pub textures: Option<&'a ShaderMaterial>,
    /// These materials become presets.
    pub presets: &'a [ShaderMaterial],
    pub project: &'a ConfigFile,
}

impl<'a> Given<'a> {
    /// Makes the value that the uniform has in Godot the default of `parameter`.
    pub fn apply_to(
        self,
        parameter: &mut Parameter,
        scope: UniformScope,
        builder: &mut Builder<'_>,
    ) {
        if scope == UniformScope::Global {
            self.apply_global(parameter, builder);
        } else if let Some(material) = self.values {
            material.apply_to(parameter, scope);
            if let Some((_, property)) = material.setting(&parameter.name, scope)
                && property.value != Variant::Null
                && values::convert(&property.value, parameter.shape).is_none()
            {
                warn_of_type(parameter, property.span, builder);
            }
        }
    }

    fn apply_global(self, parameter: &mut Parameter, builder: &mut Builder<'_>) {
        // Godot refuses an initialiser on a global.
        parameter.default_site = None;
        let blank = values::blank(parameter.shape);
        match self.global(&parameter.name, parameter.span, builder) {
            Some((value, span)) => {
                let converted = values::convert_global(value, parameter.shape);
                if converted.is_none() {
                    warn_of_type(parameter, span, builder);
                }
                if values::holds_colours(value) && parameter.can_be_colour() {
                    parameter.control = Control::Colour;
                }
                parameter.set_default(converted.unwrap_or(blank));
                let name = &parameter.name;
                let value = parameter.format(&parameter.default, ", ");
                let message = format!("the project sets the global `{name}` to {value}");
                let note = Diagnostic::note(Code::HostBehaviour, message);
                notes::add(note, parameter.span, builder);
            }
            None if self.values.is_some() && !parameter.has_default => parameter.set_default(blank),
            None => {}
        }
    }

    /// Finds the project's value for the global `name`, and its place, or else warns at the `declaration`.
    pub fn global(
        self,
        name: &str,
        declaration: Option<Span>,
        builder: &mut Builder<'_>,
    ) -> Option<(&'a Variant, Span)> {
        let property = self.project.property(GLOBALS, name);
        let found = property.and_then(|each| Some((each.value.entry("value")?, each.span)));
        if found.is_none() {
            let known = self.project.properties(GLOBALS).iter();
            let message = format!("no project gives the global `{name}` a value");
            let place = builder.reader.files.sources.place(declaration);
            let warning = Diagnostic::warning(Code::NoValue, message).at(place);
            let likely = closest(name, known.map(|each| each.name.as_str()));
            builder.notes.push(match likely {
                Some(likely) => warning.suggest(name, likely),
                None => warning.hint(format!(
                    "Godot takes it from `[{GLOBALS}]` in project.godot"
                )),
            });
        }
        found
    }

    /// Warns of each value in the material that reaches none of the `uniforms`. Godot drops those silently.
    pub fn warn_of_unused(self, uniforms: &[(&str, UniformScope)], builder: &mut Builder<'_>) {
        let Some(material) = self.values else {
            return;
        };
        for (property, scope) in material.settings() {
            if let Some(warning) = unused(property, scope, uniforms) {
                notes::add(warning, Some(property.span), builder);
            }
        }
    }
}

/// Warns of `property` if it sets no uniform. `listed_for` is the scope that its prefix stands for, if any.
fn unused(
    property: &Property,
    listed_for: Option<UniformScope>,
    uniforms: &[(&str, UniformScope)],
) -> Option<Diagnostic> {
    let (prefix, name) = property.name.split_once('/')?;
    let Some(listed_for) = listed_for else {
        let likely = closest(prefix, ["shader_parameter", "shader_param"])?;
        let warning = Diagnostic::warning(Code::Ignored, format!("`{}` is ignored", property.name));
        return Some(warning.hint(format!("did you mean `{likely}/{name}`?")));
    };
    let hint = match uniforms.iter().find(|(own, _)| *own == name) {
        Some((_, scope)) if *scope == listed_for => return None,
        Some((_, UniformScope::Material)) => "only the material sets this uniform".to_owned(),
        Some((_, UniformScope::Instance)) => "only a node sets an instance uniform".to_owned(),
        Some((_, UniformScope::Global)) => "only the project sets a global uniform".to_owned(),
        None => match closest(name, uniforms.iter().map(|(own, _)| *own)) {
            Some(likely) => format!("did you mean `{likely}`?"),
            // It may be for another material of the node.
            None if listed_for == UniformScope::Instance => return None,
            None => "the shader has no such uniform".to_owned(),
        },
    };
    let warning = Diagnostic::warning(Code::Ignored, format!("the value for `{name}` is ignored"));
    (property.value != Variant::Null).then(|| warning.hint(hint))
}

fn warn_of_type(parameter: &Parameter, value: Span, builder: &mut Builder<'_>) {
    let Parameter { name, shape, .. } = parameter;
    let instead = match shape.columns {
        2.. => "the identity",
        _ => "zero",
    };
    let message = format!("Godot makes no {shape} of this value, so `{name}` is {instead}");
    notes::warn(Code::BadValue, &message, value, builder);
}
