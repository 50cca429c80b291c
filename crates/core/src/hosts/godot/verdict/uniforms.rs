//! The rules for uniforms: their scopes, hints and defaults.

use firebox_glsl::diagnostic::closest;
use firebox_glsl::syntax::Hint;
use firebox_glsl::{Global, Shape, Type};

use super::super::header::Space;
use super::super::reserved::{HINTS, is_hint};
use super::judge::GodotJudge;
use super::names::renamed;

impl GodotJudge<'_> {
    /// Judges each uniform.
    pub(super) fn uniforms(&mut self) {
        let tree = self.tree;
        for global in tree.globals() {
            if self.is_given(global.symbol) {
                continue;
            }
            if tree.has_qualifier(global.declaration, "uniform") {
                self.scope(global);
                self.hints(global);
                self.default(global);
            } else if let Some(hint) = global.declarator.hints.first() {
                self.refuse(hint.name, "in Godot only a uniform has hints", "remove it");
            }
        }
    }

    fn scope(&mut self, uniform: Global<'_>) {
        let tree = self.tree;
        for keyword in tree.keywords(uniform.declaration, &["global", "instance"]) {
            let scope = self.text(keyword);
            let kind = match &tree[uniform.symbol].value_type {
                Type::Array(..) => "an array",
                Type::Opaque(_) if scope == "instance" => "a sampler",
                Type::Numeric(shape) if scope == "instance" && shape.columns > 1 => "a matrix",
                _ => continue,
            };
            let message = format!("in Godot {kind} cannot be `{scope}`");
            self.refuse(keyword, message, "make it a plain uniform");
        }
    }

    fn hints(&mut self, uniform: Global<'_>) {
        let value_type = &self.tree[uniform.symbol].value_type;
        let mut earlier: Vec<&str> = Vec::new();
        for hint in &uniform.declarator.hints {
            let name = self.text(hint.name);
            if !is_hint(name) {
                let message = format!("Godot 4 has no hint `{name}`");
                match renamed(name).or_else(|| closest(name, HINTS.split(' '))) {
                    Some(likely) => self.refuse_for(hint.name, message, likely),
                    None => self.refuse(hint.name, message, "remove it"),
                }
            } else if let Some(rival) = earlier.iter().find(|it| family(it) == family(name)) {
                let message = format!("Godot does not take `{name}` after `{rival}`");
                self.refuse(hint.name, message, "keep one of them");
            } else {
                if let Some(use_of_it) = proper_use(name, value_type, self.space) {
                    let message = format!("in Godot `{name}` is only for {use_of_it}");
                    self.refuse(hint.name, message, "remove it");
                }
                self.hint_arguments(hint);
                earlier.push(name);
            }
        }
    }

    fn hint_arguments(&mut self, hint: &Hint) {
        let name = self.text(hint.name);
        let (counts, form) = match name {
            "hint_range" => (2..=3, "(MIN, MAX)` or `hint_range(MIN, MAX, STEP)"),
            "hint_enum" => (1..=usize::MAX, "(\"First\", \"Second\")"),
            "instance_index" => (1..=1, "(NUMBER)"),
            _ => (0..=0, ""),
        };
        if !counts.contains(&hint.arguments.len()) {
            let message = format!("Godot's `{name}` does not take these arguments");
            self.refuse(hint.name, message, format!("write `{name}{form}`"));
        }
        if name == "hint_range" {
            for &bound in &hint.arguments {
                self.worked_out_number(bound);
            }
        }
    }

    fn default(&mut self, uniform: Global<'_>) {
        let Some(value) = uniform.declarator.initialiser else {
            return;
        };
        if let Type::Array(..) = self.tree[uniform.symbol].value_type {
            let message = "in Godot a uniform array has no default";
            let hint = "set it in the material, or make it a `const`";
            self.refuse(self.start(value), message, hint);
        } else if !self.is_plain_value(value) {
            let message = "Godot takes only plain numbers as a uniform's default";
            let shape = self.shape(value).zip(self.tree.value(value));
            let hint = match shape {
                Some((shape, numbers)) => format!("write `{}`", shape.literal(&numbers)),
                None => "work it out, and write the result".to_owned(),
            };
            self.refuse(self.start(value), message, hint);
        }
    }
}

/// A uniform may have one hint of each family. The word before the first `_` tells them apart.
fn family(hint: &str) -> &str {
    hint.split('_').next().unwrap_or(hint)
}

/// Says what `hint` is for, if that is not a uniform of this type.
fn proper_use(hint: &str, value_type: &Type, space: Space) -> Option<&'static str> {
    let element = match value_type {
        Type::Array(..) if family(hint) == "hint" => return Some("a uniform that is no array"),
        Type::Array(element, _) => element,
        other => other,
    };
    let is_sampler = matches!(element, Type::Opaque(_));
    let is_any = |shapes: &[Shape]| element.numeric().is_some_and(|it| shapes.contains(&it));
    let is_colour = is_any(&[Shape::floats(3), Shape::floats(4)]);
    let (suits, use_of_it) = match hint {
        "source_color" => (is_colour || is_sampler, "a `vec3`, a `vec4` or a sampler"),
        "color_conversion_disabled" => (is_colour, "a `vec3` or a `vec4`"),
        "hint_range" => (
            is_any(&[Shape::floats(1), Shape::INT]),
            "a `float` or an `int`",
        ),
        "hint_enum" => (is_any(&[Shape::INT]), "an `int`"),
        "instance_index" => return None,
        "hint_depth_texture" | "hint_normal_roughness_texture" => (
            is_sampler && space == Space::Spatial,
            "a sampler in a `spatial` shader",
        ),
        _ => (is_sampler, "a sampler"),
    };
    (!suits).then_some(use_of_it)
}
