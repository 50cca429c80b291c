//! The materials of a file: their shaders, and their values for uniforms.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};
use firebox_glsl::{FileId, SourceFile};

use super::document::{Property, Variant};
use super::link::{Link, Resource};
use super::scene_node::SceneNode;
use super::values;
use crate::files::Reader;
use crate::limits;
use crate::sketch::{Control, DefaultSite, Notation, Parameter, Value};

const KIND: &str = "ShaderMaterial";
/// These run on the engine's particles and sky, never on a surface.
const NOT_DRAWN: [&str; 2] = ["process_material", "sky_material"];

/// One of these goes before the name of a uniform, by the version of Godot.
const PREFIXES: [&str; 4] = [
    "shader_parameter",
    "shader_param",
    "shader_uniform",
    "param",
];
const INSTANCE_PREFIX: &str = "instance_shader_parameters";

/// A `UniformScope` says who gives a uniform its value: the material, its node, or the project.
#[derive(Clone, Copy, PartialEq)]
pub enum UniformScope {
    Material,
    Instance,
    Global,
}

/// A `ShaderMaterial` is a shader with values and textures for its uniforms.
pub struct ShaderMaterial {
    /// It is named after its first node, or else its type. No other in the file has the same name.
    pub name: String,
    pub resource: Resource,
    /// This is the first node that has it.
    pub node: Option<SceneNode>,
    pub is_whole_file: bool,
}

impl ShaderMaterial {
    /// Lists the materials in `file`: the file's own resource, or else those of its nodes and then the rest.
    pub fn all_in(file: FileId, reader: &mut Reader) -> Result<Vec<Self>, Failure> {
        let sections = Resource::all_in(file, reader)?;
        let is_own = |each: &&Resource| each.section().tag == "resource" && each.kind() == KIND;
        if let Some(own) = sections.iter().find(is_own) {
            return Ok(vec![Self {
                name: "material".into(),
                resource: own.clone(),
                node: None,
                is_whole_file: true,
            }]);
        }
        let mut materials: Vec<Self> = Vec::new();
        let mut seen = Vec::new();
        let mut add = |resource: Resource, node: Option<&Resource>, is_drawn: bool| {
            if resource.kind() != KIND
                || resource.property("shader").is_none()
                || seen.contains(&resource.identity())
            {
                return;
            }
            seen.push(resource.identity());
            let stem = node.map_or(KIND, |node| node.section().text("name"));
            let numbered = (2..).map(|number| format!("{stem} {number}"));
            let mut names = std::iter::once(stem.to_owned()).chain(numbered);
            let name = names
                .find(|name| materials.iter().all(|other| other.name != *name))
                .unwrap_or_default();
            if is_drawn && materials.len() <= limits::PANES {
                materials.push(Self {
                    name,
                    resource,
                    node: node.map(SceneNode::new),
                    is_whole_file: false,
                });
            }
        };
        for owner in &sections {
            let node = Some(owner).filter(|owner| owner.section().tag == "node");
            let properties = owner.section().properties.iter();
            for property in properties.filter(|each| each.name.contains("material")) {
                let is_drawn = !NOT_DRAWN.contains(&property.name.as_str());
                // A material of another kind may be in a file that is missing or binary.
                if (node.is_some() || !is_drawn)
                    && let Ok(Some(Link::Resource(resource))) =
                        owner.follow(&property.value, property.span, reader)
                {
                    add(resource, node, is_drawn);
                }
            }
        }
        sections
            .iter()
            .filter(|each| each.section().tag == "sub_resource")
            .for_each(|each| add(each.clone(), None, true));
        Ok(materials)
    }

    /// Finds the material that `choice` gives by name or by a number from 1. With no choice, it is the first.
    pub fn choose(
        file: FileId,
        choice: Option<&str>,
        reader: &mut Reader,
    ) -> Result<Self, Failure> {
        let mut materials = Self::all_in(file, reader)?;
        if materials.is_empty() {
            // It may be in a file that cannot be read, which is then the thing to say.
            for node in Resource::all_in(file, reader)? {
                node.link("material", reader)?;
                node.link("material_override", reader)?;
            }
            let message = "this Godot file has no ShaderMaterial for a surface";
            let error = Diagnostic::error(Code::BadFormat, message);
            return Err(error.hint("firebox does not run Godot's standard materials, particles or skies, or open the scenes that a scene instances").into());
        }
        let Some(choice) = choice else {
            return Ok(materials.swap_remove(0));
        };
        let names: Vec<&str> = materials.iter().map(|each| each.name.as_str()).collect();
        let named = names.iter().position(|name| *name == choice);
        let numbered = choice
            .parse::<usize>()
            .ok()
            .and_then(|it| it.checked_sub(1));
        let index = named.or(numbered.filter(|&index| index < names.len()));
        let index = index.ok_or_else(|| unknown_name("material", choice, &names))?;
        Ok(materials.swap_remove(index))
    }

    /// Opens the file of its shader, or makes one of the code that the resource holds itself.
    pub fn shader(&self, reader: &mut Reader) -> Result<FileId, Failure> {
        match self.resource.link("shader", reader)? {
            None => {
                let span = self.resource.section().span;
                reader.fail(Code::BadFormat, Some(span), "this material has no shader")
            }
            Some(Link::File(path, span)) => {
                let opened = reader.files.open(&path, limits::SOURCE_BYTES);
                opened.or_else(|cause| {
                    let message = format!("cannot read the shader `{}`: {cause}", path.display());
                    reader.fail(Code::CannotRead, Some(span), message)
                })
            }
            Some(Link::Resource(shader)) => {
                let written = shader.property("code").map(|code| (&code.value, code.span));
                let Some((Variant::Text(code), span)) = written else {
                    let message = format!("this {} has no code in it", shader.kind());
                    let span = shader.section().span;
                    let error = reader.error(Code::Unsupported, Some(span), message);
                    return Err(error.hint("firebox does not run the graphs of Godot's visual shaders: convert it to a text shader").into());
                };
                let outer = &reader.files.sources[span.file];
                // Blank lines before the code keep the numbers that its lines have in the file.
                let text = "\n".repeat(outer.line_number(span.range().start) - 1) + code;
                let inner = SourceFile::new(&outer.path, text);
                Ok(reader.files.sources.add(inner))
            }
        }
    }

    /// Finds the value that is listed for `uniform`, and the resource or node that lists it.
    pub fn setting(&self, uniform: &str, scope: UniformScope) -> Option<(&Resource, &Property)> {
        let (owner, prefixes): (&Resource, &[&str]) = match scope {
            UniformScope::Material => (&self.resource, &PREFIXES),
            UniformScope::Instance => (&self.node.as_ref()?.resource, &[INSTANCE_PREFIX]),
            UniformScope::Global => return None,
        };
        let listed = |prefix: &&str| owner.listed(&format!("{prefix}/{uniform}"));
        Some((owner, prefixes.iter().find_map(listed)?))
    }

    /// Lists its properties and its node's values, each with the scope of the uniform that it sets, if any.
    pub fn settings(&self) -> impl Iterator<Item = (&Property, Option<UniformScope>)> {
        let has_prefix = |property: &Property, prefixes: &[&str]| {
            let parts = property.name.split_once('/');
            parts.is_some_and(|(prefix, _)| prefixes.contains(&prefix))
        };
        let own = self.resource.section().properties.iter().map(move |each| {
            let scope = has_prefix(each, &PREFIXES).then_some(UniformScope::Material);
            (each, scope)
        });
        let nodes = self.node.iter();
        let of_node = nodes
            .flat_map(|node| &node.resource.section().properties)
            .filter(move |each| has_prefix(each, &[INSTANCE_PREFIX]));
        own.chain(of_node.map(|each| (each, Some(UniformScope::Instance))))
    }

    /// Finds the value that is listed for `uniform`, unless it is `null`.
    pub fn variant(&self, uniform: &str, scope: UniformScope) -> Option<&Variant> {
        let (_, property) = self.setting(uniform, scope)?;
        Some(&property.value).filter(|value| **value != Variant::Null)
    }

    /// Gives what the uniform holds in Godot: the material's value, or the initialiser's, or else zero.
    pub fn value_of(&self, parameter: &Parameter, scope: UniformScope) -> Value {
        let mut blank = values::blank(parameter.shape);
        match self.variant(&parameter.name, scope) {
            Some(value) => values::convert(value, parameter.shape).unwrap_or(blank),
            None if parameter.has_default => parameter.default.clone(),
            None => {
                if parameter.control == Control::Colour && parameter.shape.rows == 4 {
                    blank[3] = 1.0;
                }
                blank
            }
        }
    }

    /// Makes the material's value the default, and the place where a new one is written.
    pub fn apply_to(&self, parameter: &mut Parameter, scope: UniformScope) {
        parameter.set_default(self.value_of(parameter, scope));
        let is_plain = parameter.shape.columns == 1 && parameter.shape.length.is_none();
        let listed = self.setting(&parameter.name, scope).filter(|_| is_plain);
        parameter.default_site = listed.map(|(_, property)| DefaultSite {
            span: property.span,
            before: "",
            after: "",
            notation: Notation::Resource,
        });
    }

    /// Finds what the material puts in the sampler `name`, which may be an element of an array.
    pub fn texture(&self, name: &str, reader: &mut Reader) -> Result<Option<Link>, Failure> {
        let element = name.strip_suffix(']').and_then(|name| name.split_once('['));
        let uniform = element.map_or(name, |(uniform, _)| uniform);
        let Some((owner, property)) = self.setting(uniform, UniformScope::Material) else {
            return Ok(None);
        };
        let index: usize = element.map_or(0, |(_, index)| index.parse().unwrap_or(0));
        let value = match property.value.kind() {
            "" | "Array" => property.value.items().get(index),
            _ => Some(&property.value).filter(|_| index == 0),
        };
        value.map_or(Ok(None), |value| owner.follow(value, property.span, reader))
    }
}
