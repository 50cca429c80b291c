//! Reads a Godot shader's uniforms, and declares each as GLSL would.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::syntax::StatementKind;
use firebox_glsl::{Global, Shape, Tree, Type, generated_at};

use super::backdrop::SURFACE;
use super::given::Given;
use super::header::{Header, Space, check_syntax};
use super::node_code::NodeCode;
use super::parameters::{self, UNCONVERTED_HINT};
use super::resource::{ShaderMaterial, UniformScope, values};
use super::{builtins, notes, samplers};
use crate::hosts::common::Builder;
use crate::hosts::common::interface::{Interface, Sampler};
use crate::hosts::common::uniforms::{check_length, fed_shape};
use crate::rewrite::Edits;
use crate::rewrite::rename::Renames;
use crate::sketch::{Channel, Control, Parameter, Preset, TextureKind, Values};

/// A `Material` holds a shader's uniforms as firebox feeds them, and the code that they need.
#[derive(Default)]
pub(super) struct Material {
    pub interface: Interface,
    pub channels: Vec<Channel>,
    /// This code goes at the top of both stages.
    pub declarations: String,
    /// These statements go at the start of both `main`s.
    pub opening: String,
    pub node: NodeCode,
    /// There is one for each of the materials that are given as presets.
    pub presets: Vec<Preset>,
}

impl Material {
    /// Reads the uniforms of `tree`. It also gives the tree with those in GLSL, and without the settings.
    pub fn read(
        tree: Tree,
        header: &Header,
        renames: &Renames,
        given: Given<'_>,
        builder: &mut Builder<'_>,
    ) -> Result<(Tree, Self), Failure> {
        let node = match given.values.and_then(|material| material.node.as_ref()) {
            Some(node) => NodeCode::new(node, &tree, header, builder)?,
            None => NodeCode::default(),
        };
        let empty_preset = |material: &ShaderMaterial| Preset {
            name: material.name.clone(),
            values: Values::new(),
            span: None,
        };
        let mut reader = MaterialReader {
            tree: &tree,
            header,
            renames,
            given,
            builder,
            material: Self {
                node,
                presets: given.presets.iter().map(empty_preset).collect(),
                ..Self::default()
            },
        };
        let mut edits = Edits::default();
        for statement in tree.top_level() {
            let has = |qualifier: &str| match statement.kind {
                StatementKind::Declaration(id) => tree.has_qualifier(&tree[id], qualifier),
                _ => false,
            };
            let kind = &statement.kind;
            let is_removed =
                has("uniform") || matches!(kind, StatementKind::Setting | StatementKind::Empty);
            // The compiler will never see these as they are written, so their faults are told here.
            if is_removed || has("varying") {
                let outcome = check_syntax(&tree, statement, &reader.builder.reader);
                reader.builder.faults.recover(outcome)?;
            }
            if is_removed {
                edits.remove(statement.range.clone());
            }
        }
        let mut declared = Vec::new();
        let is_uniform = |each: &Global| tree.has_qualifier(each.declaration, "uniform");
        for uniform in tree.globals().filter(is_uniform) {
            let span = tree.token(uniform.declarator.name()).span;
            let interface = &reader.material.interface;
            interface.check_room(&reader.builder.reader, span)?;
            let name = renames.original(&tree[uniform.symbol].name);
            declared.push((name, scope(&tree, uniform)));
            let outcome = reader.uniform(uniform);
            if let Some(code) = reader.builder.faults.recover(outcome)? {
                edits.insert(uniform.statement.range.start, generated_at(&code, span));
            }
        }
        given.warn_of_unused(&declared, reader.builder);
        reader.builtin_samplers()?;
        let material = reader.material;
        Ok((edits.apply(tree), material))
    }
}

struct MaterialReader<'a, 'b> {
    tree: &'a Tree,
    header: &'a Header,
    renames: &'a Renames,
    given: Given<'a>,
    builder: &'a mut Builder<'b>,
    material: Material,
}

impl MaterialReader<'_, '_> {
    /// Takes in one uniform, and gives its declaration in GLSL.
    fn uniform(&mut self, uniform: Global<'_>) -> Result<String, Failure> {
        let tree = self.tree;
        let reader = &self.builder.reader;
        let symbol = &tree[uniform.symbol];
        let span = tree.token(symbol.token).span;
        check_length(reader, &symbol.value_type, span)?;
        if let Type::Array(_, None) = symbol.value_type {
            return reader.fail(Code::BadValue, span, "this array needs a constant length");
        }
        let type_name = tree.type_name(uniform.declaration);
        if let Some(kind) = TextureKind::of_sampler(type_name) {
            return self.samplers(uniform, kind);
        }
        let Some(shape) = fed_shape(&symbol.value_type) else {
            let span = tree.token(uniform.declaration.specifier.range.start).span;
            let message = format!("firebox cannot feed a uniform of type `{type_name}`");
            return reader.fail(Code::Unsupported, span, message);
        };
        let name = self.renames.original(&symbol.name);
        let mut parameter = parameters::read(tree, uniform, name, shape, &mut self.builder.reader)?;
        let scope = scope(tree, uniform);
        self.given.apply_to(&mut parameter, scope, self.builder);
        if scope != UniformScope::Global {
            for (material, preset) in self.given.presets.iter().zip(&mut self.material.presets) {
                let value = material.value_of(&parameter, scope);
                preset.values.insert(name.to_owned(), value);
            }
        }
        if self.settle_colour(&mut parameter, scope, &hint_names(tree, uniform)) {
            let given = self.convert_to_linear(&symbol.name, shape);
            self.material.interface.add_parameter(given, parameter);
            return Ok(format!("{};", shape.declare(&symbol.name)));
        }
        let interface = &mut self.material.interface;
        interface.add_parameter(symbol.name.as_str(), parameter);
        Ok(format!("uniform {};", shape.declare(&symbol.name)))
    }

    /// Tells whether the uniform is turned into linear light. The type of a material's value decides
    /// that, and not the hint, so the control follows it too: a new value is then written with the same type.
    fn settle_colour(
        &mut self,
        parameter: &mut Parameter,
        scope: UniformScope,
        hints: &[&str],
    ) -> bool {
        let material = self.given.textures;
        let value = material.and_then(|material| material.variant(&parameter.name, scope));
        let is_colour = value.map_or(parameters::has_colour_hint(hints), values::holds_colours);
        let can_convert = self.header.space == Space::Spatial
            && !hints.contains(&UNCONVERTED_HINT)
            && [Shape::floats(3), Shape::floats(4)].contains(&parameter.shape.element());
        if scope == UniformScope::Global {
            if is_colour && can_convert {
                let message =
                    "Godot does not turn a global's colour into linear light, whatever its hint";
                let note = Diagnostic::note(Code::HostBehaviour, message);
                notes::add(note, parameter.span, self.builder);
            }
            return false;
        }
        if is_colour && parameter.can_be_colour() {
            parameter.control = Control::Colour;
        } else if can_convert {
            parameter.control = Control::Numbers;
        }
        is_colour && can_convert
    }

    /// A spatial shader is handed its colours in linear light. So `own` becomes a global that `main`
    /// works out from a new uniform, whose name this gives.
    fn convert_to_linear(&mut self, own: &str, shape: Shape) -> String {
        let given = format!("firebox_{}", self.material.interface.parameters.len());
        self.material.declarations += &format!("uniform {};", shape.declare(&given));
        self.material.opening += &match shape.length {
            Some(length) => format!(
                "for (int firebox_i = 0; firebox_i < {length}; firebox_i++) {own}[firebox_i] = firebox_linear({given}[firebox_i]);"
            ),
            None => format!("{own} = firebox_linear({given});"),
        };
        given
    }

    /// Each element of an array is a channel of its own.
    fn samplers(&mut self, uniform: Global<'_>, kind: TextureKind) -> Result<String, Failure> {
        let symbol = &self.tree[uniform.symbol];
        let own = symbol.name.as_str();
        let name = self.renames.original(own);
        let span = self.tree.token(symbol.token).span;
        let hints = hint_names(self.tree, uniform);
        let (indices, length) = match symbol.value_type.length() {
            Some(length) => (
                (0..length).map(|index| format!("[{index}]")).collect(),
                format!("[{length}]"),
            ),
            None => (vec![String::new()], String::new()),
        };
        for index in indices {
            let mut sampler = Sampler::new(&format!("{name}{index}"), kind, span);
            sampler.uniform = format!("{own}{index}");
            self.bind(sampler, scope(self.tree, uniform), &hints)?;
        }
        Ok(format!("uniform {} {own}{length};", kind.sampler()))
    }

    fn builtin_samplers(&mut self) -> Result<(), Failure> {
        for (name, hint) in builtins::SAMPLERS {
            let is_needed = match name {
                "TEXTURE" => self.header.space == Space::Canvas,
                _ => self.tree.uses_undeclared(name),
            };
            if is_needed && self.tree.global(name).is_none() {
                self.material.declarations += &format!("uniform sampler2D {name};");
                let sampler = Sampler::new(name, TextureKind::Flat, None);
                self.bind(sampler, UniformScope::Material, &[hint])?;
            }
        }
        Ok(())
    }

    fn bind(
        &mut self,
        mut sampler: Sampler,
        scope: UniformScope,
        hints: &[&str],
    ) -> Result<(), Failure> {
        let Self { header, given, .. } = *self;
        let request = samplers::request(&mut sampler, scope, hints, header, given, self.builder)?;
        let channel = self.builder.bind(&sampler, Some(&request), SURFACE)?;
        self.material.channels.push(channel);
        Ok(())
    }
}

fn scope(tree: &Tree, uniform: Global<'_>) -> UniformScope {
    if tree.has_qualifier(uniform.declaration, "global") {
        UniformScope::Global
    } else if tree.has_qualifier(uniform.declaration, "instance") {
        UniformScope::Instance
    } else {
        UniformScope::Material
    }
}

fn hint_names<'a>(tree: &'a Tree, uniform: Global<'_>) -> Vec<&'a str> {
    let hints = uniform.declarator.hints.iter();
    hints.map(|hint| &*tree.token(hint.name).text).collect()
}
