//! The materials of a file: their shaders, and their values for uniforms.

use super::document::{Property, Variant};
use super::link::{Link, Resource};
use crate::base::diagnostic::{Diagnostic, Failure, unknown_name};
use crate::base::{FileId, SourceFile, limits};
use crate::glsl::{Reader, Shape};
use crate::sketch::{Control, DefaultSite, Notation, Parameter, Value};

const KIND: &str = "ShaderMaterial";
/// These run on the engine's particles and sky, never on a surface.
const NOT_DRAWN: [&str; 2] = ["process_material", "sky_material"];

pub struct ShaderMaterial {
    /// That of its first node, or else its id. No other in the file has it.
    pub name: String,
    pub resource: Resource,
    /// The first node that has it.
    pub node: Option<Resource>,
    pub is_whole_file: bool,
}

impl ShaderMaterial {
    /// The file's own resource, or else those of its nodes and then the rest.
    pub fn all_in(file: FileId, reader: &mut Reader) -> Result<Vec<Self>, Failure> {
        let sections = Resource::all_in(file, reader)?;
        if let Some(own) = sections
            .iter()
            .find(|each| each.section().tag == "resource" && each.kind() == KIND)
        {
            return Ok(vec![Self {
                name: "material".into(),
                resource: own.clone(),
                node: None,
                is_whole_file: true,
            }]);
        }
        let (mut materials, mut seen) = (Vec::<Self>::new(), Vec::new());
        let mut add = |resource: Resource, node: Option<&Resource>, is_drawn: bool| {
            if resource.kind() != KIND
                || resource.property("shader").is_none()
                || seen.contains(&resource.identity())
            {
                return;
            }
            seen.push(resource.identity());
            let stem = node.map_or(KIND, |node| node.section().text("name"));
            let mut names = (1..).map(|number| {
                if number == 1 {
                    stem.to_owned()
                } else {
                    format!("{stem} {number}")
                }
            });
            let name = names
                .find(|name| materials.iter().all(|other| other.name != *name))
                .unwrap_or_default();
            if is_drawn && materials.len() <= limits::PANES {
                materials.push(Self {
                    name,
                    resource,
                    node: node.cloned(),
                    is_whole_file: false,
                });
            }
        };
        for owner in &sections {
            let node = Some(owner).filter(|owner| owner.section().tag == "node");
            for property in owner
                .section()
                .properties
                .iter()
                .filter(|each| each.name.contains("material"))
            {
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

    /// `choice` is a name, or a number from 1. With none, it is the first.
    pub fn choose(
        file: FileId,
        choice: Option<&str>,
        reader: &mut Reader,
    ) -> Result<Self, Failure> {
        let mut materials = Self::all_in(file, reader)?;
        if materials.is_empty() {
            let error = Diagnostic::error("this Godot file has no ShaderMaterial for a surface");
            return Err(error.hint("firebox does not run Godot's standard materials, particles or skies, or open the scenes that a scene instances").into());
        }
        let Some(choice) = choice else {
            return Ok(materials.swap_remove(0));
        };
        let names: Vec<&str> = materials
            .iter()
            .map(|material| material.name.as_str())
            .collect();
        let numbered = || {
            choice
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|&index| index < names.len())
        };
        let index = names
            .iter()
            .position(|name| *name == choice)
            .or_else(numbered)
            .ok_or_else(|| unknown_name("material", choice, &names))?;
        Ok(materials.swap_remove(index))
    }

    /// The file of its shader, or else the code that the resource holds itself.
    pub fn shader(&self, reader: &mut Reader) -> Result<FileId, Failure> {
        match self.resource.link("shader", reader)? {
            None => reader.fail(
                Some(self.resource.section().span),
                "this material has no shader",
            ),
            Some(Link::File(path, span)) => {
                reader
                    .files
                    .open(&path, limits::SOURCE_BYTES)
                    .or_else(|cause| {
                        reader.fail(
                            Some(span),
                            format!("cannot read the shader `{}`: {cause}", path.display()),
                        )
                    })
            }
            Some(Link::Resource(shader)) => {
                let Some(Property {
                    value: Variant::Text(code),
                    span,
                    ..
                }) = shader.property("code")
                else {
                    let error = reader.error(
                        Some(shader.section().span),
                        format!("this {} has no code in it", shader.kind()),
                    );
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

    /// The resource or node that lists a value for `uniform`, with that property.
    pub fn setting(&self, uniform: &str) -> Option<(&Resource, &Property)> {
        let of_node = self
            .node
            .iter()
            .map(|node| (node, "instance_shader_parameters"));
        let mut owners = of_node
            .chain(["shader_parameter", "shader_param"].map(|prefix| (&self.resource, prefix)));
        owners.find_map(|(owner, prefix)| {
            Some((owner, owner.listed(&format!("{prefix}/{uniform}"))?))
        })
    }

    /// What the uniform holds in Godot: the material's value, or the initialiser's, or else zero.
    pub fn value_of(&self, parameter: &Parameter) -> Value {
        let shape = parameter.shape;
        let mut unset = shape.filled(if shape.columns > 1 { 1.0 } else { 0.0 });
        if parameter.control == Control::Colour && shape.rows == 4 {
            unset[3] = 1.0;
        }
        let given = self
            .setting(&parameter.name)
            .map(|(_, property)| laid_out(&property.value, shape))
            .unwrap_or_default();
        if given.is_empty() && parameter.has_default {
            return parameter.default.clone();
        }
        unset
            .iter_mut()
            .zip(given)
            .filter(|(_, given)| given.is_finite())
            .for_each(|(number, given)| *number = shape.scalar.cast(given));
        unset
    }

    /// Makes the material's value the default, and the place where a new one is written.
    pub fn apply_to(&self, parameter: &mut Parameter) {
        parameter.set_default(self.value_of(parameter));
        let is_plain = parameter.shape.columns == 1 && parameter.shape.length.is_none();
        let listed = self.setting(&parameter.name).filter(|_| is_plain);
        parameter.default_site = listed.map(|(_, property)| DefaultSite {
            span: property.span,
            before: "",
            after: "",
            notation: Notation::Resource,
        });
    }

    /// What its node multiplies the finished colour by.
    pub fn tint(&self) -> Option<[f32; 4]> {
        let [shared, own] = ["modulate", "self_modulate"].map(|name| {
            self.node
                .as_ref()
                .map_or([1.0; 4], |node| node.vector(name, [1.0; 4]))
        });
        Some(std::array::from_fn(|channel| {
            shared[channel] * own[channel]
        }))
        .filter(|tint| *tint != [1.0; 4] && tint.iter().all(|level| level.is_finite()))
    }

    /// The vertex colour that its node gives.
    pub fn vertex_colour(&self) -> Option<[f32; 4]> {
        let node = self
            .node
            .as_ref()
            .filter(|node| matches!(node.kind(), "ColorRect" | "Polygon2D"))?;
        Some(node.vector("color", [1.0; 4]))
            .filter(|colour| colour.iter().all(|level| level.is_finite()))
    }
}

/// The numbers of `value` in the order that a uniform of `shape` has them.
fn laid_out(value: &Variant, shape: Shape) -> Vec<f64> {
    let numbers = value.numbers();
    let Variant::Compound(kind, parts) = value else {
        return numbers;
    };
    match (kind.as_str(), &numbers[..]) {
        ("Transform2D", &[a, b, c, d, ..]) if shape.rows == 2 => vec![a, b, c, d],
        // A basis is written row by row.
        ("Basis", &[a, b, c, d, e, f, g, h, i]) => vec![a, d, g, b, e, h, c, f, i],
        ("Transform" | "Transform3D", &[a, b, c, d, e, f, g, h, i, x, y, z]) => {
            vec![a, d, g, 0.0, b, e, h, 0.0, c, f, i, 0.0, x, y, z, 1.0]
        }
        (_, colours) if kind.contains("Color") && shape.rows == 3 => colours
            .chunks_exact(4)
            .flat_map(|colour| colour[..3].to_vec())
            .collect(),
        ("" | "Array", _) => parts
            .iter()
            .flat_map(|part| laid_out(part, shape))
            .collect(),
        _ => numbers,
    }
}
