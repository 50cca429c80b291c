//! Godot's shading language, versions 4 and 3, for `canvas_item` and `spatial` shaders.
//!
//! A shader becomes two passes. The first runs `vertex()` and `fragment()` on a quad. The second
//! blends the result over a background and, for a spatial shader, encodes its light as sRGB.

mod backdrop;
mod builtins;
mod functions;
mod given;
mod header;
mod help;
mod lower;
mod material;
mod names;
mod node_code;
mod notes;
mod parameters;
mod passes;
mod presets;
mod project;
mod reserved;
mod resource;
mod samplers;
mod stage_main;
mod stages;
mod verdict;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::preprocess::{PreprocessOptions, survey};
use firebox_glsl::{FileId, Grammar, Token, Tree};

use self::given::Given;
pub use self::reserved::{is_function_in_godot, is_reserved_in_godot};
use self::resource::{ConfigFile, ResourceFile, ShaderMaterial};
use super::common::{Builder, Host, HostFiles, Options, PassText};
use crate::files::Reader;
use crate::sketch::Pass;

const STARTER: &str = "// Run `firebox` on this file, change something, and save.

shader_type canvas_item;

uniform float speed : hint_range(0.0, 4.0) = 1.0;
uniform vec3 tint : source_color = vec3(1.0, 0.45, 0.1);

void fragment() {
\tfloat radius = length(2.0 * UV - 1.0);
\tCOLOR = vec4(tint, (0.6 + 0.4 * cos(12.0 * radius - 3.0 * speed * TIME)) * exp(-radius));
}
";

/// `Godot` is the host of a shader on its own.
pub struct Godot;

/// `GodotMaterial` is the host of the materials in a `.tres` or a `.tscn`.
pub struct GodotMaterial;

impl Host for Godot {
    fn names(&self) -> &'static [&'static str] {
        &["godot"]
    }

    fn starter(&self, ending: &str) -> Option<&'static str> {
        (ending == "gdshader").then_some(STARTER)
    }

    fn picture_number(&self, sampler: &str) -> Option<usize> {
        (sampler == "TEXTURE").then_some(0)
    }

    fn explain_include(&self, name: &str) -> Option<String> {
        let cause = "no folder above this file holds a project.godot";
        name.starts_with("res://").then(|| cause.into())
    }

    fn files(&self) -> HostFiles {
        HostFiles {
            endings: &["gdshader", "gdshaderinc", "shader"],
            sure_endings: &["gdshader", "shader"],
            scene_endings: &["tscn", "tres"],
            library_ending: Some("gdshaderinc"),
            project: Some(("res://", "project.godot")),
        }
    }

    fn has_own_format(&self) -> bool {
        true
    }

    fn recognises(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool {
        let is_keyword = |token: &Token| token.is("shader_type");
        // An include may hold the statement.
        let has_ending = reader.files.sources[file].path.extension() == Some("gdshader".as_ref());
        match &reader.lexed(file).tokens[..] {
            [first, ..] if is_keyword(first) => true,
            written if has_ending || written.iter().any(is_keyword) => {
                let options = self.preprocess_options(reader, options, file);
                let tree = Tree::parse(survey(reader, file, &options).tokens, Grammar::Gdshader);
                header::settings(&tree, "shader_type")
                    .any(|words| words.first().is_some_and(Token::is_word))
            }
            _ => false,
        }
    }

    fn preprocess_options(
        &self,
        reader: &mut Reader,
        options: &Options,
        file: FileId,
    ) -> PreprocessOptions {
        passes::preprocess_options(reader, options, file)
    }

    fn passes(&self, builder: &mut Builder<'_>, file: FileId) -> Result<Vec<Pass>, Failure> {
        // A preset can change the passes, which an analysis must see as they are drawn.
        let materials = if builder.is_analysing() && builder.options.preset.is_none() {
            Vec::new()
        } else {
            presets::materials_using(file, &mut builder.reader)
        };
        let chosen = materials
            .iter()
            .find(|material| Some(&material.name) == builder.options.preset.as_ref());
        if let (None, Some(material)) = (chosen, materials.first()) {
            let note = presets::offer(material, &builder.reader);
            builder.notes.push(note);
        }
        let project = ConfigFile::of_project(file, builder);
        let given = Given {
            values: None,
            textures: chosen,
            presets: &materials,
            project: &project,
        };
        passes::passes(builder, file, given)
    }

    fn engine_refusals(
        &self,
        builder: &mut Builder<'_>,
        file: FileId,
    ) -> Result<Option<Vec<Diagnostic>>, Failure> {
        verdict::of_file(builder, file).map(Some)
    }

    fn texts(&self, _: &mut Reader, _: &Options, _: FileId) -> Result<Vec<PassText>, Failure> {
        let message = "a Godot shader is not GLSL that a browser takes";
        Err(Diagnostic::error(Code::BrowserRefuses, message).into())
    }
}

impl Host for GodotMaterial {
    fn names(&self) -> &'static [&'static str] {
        &[]
    }

    fn has_own_format(&self) -> bool {
        true
    }

    fn recognises(&self, reader: &mut Reader, _: &Options, file: FileId) -> bool {
        ResourceFile::is_one(&reader.files.sources[file].text)
    }

    fn is_drawable(&self, reader: &mut Reader, _: &Options, file: FileId) -> bool {
        reader.files.sources[file].text.contains("ShaderMaterial")
    }

    fn has_directives(&self) -> bool {
        false
    }

    fn may_hold_several(&self) -> bool {
        true
    }

    fn parts(&self, reader: &mut Reader, file: FileId) -> Vec<String> {
        let materials = ShaderMaterial::all_in(file, reader).unwrap_or_default();
        let parts = materials.into_iter().filter(|each| !each.is_whole_file);
        parts.map(|material| material.name).collect()
    }

    fn passes(&self, builder: &mut Builder<'_>, file: FileId) -> Result<Vec<Pass>, Failure> {
        let material = ShaderMaterial::choose(file, builder.part.as_deref(), &mut builder.reader)?;
        let shader = material.shader(&mut builder.reader)?;
        if let Some(next) = material.resource.property("next_pass") {
            let message = "the material's `next_pass` is not drawn";
            notes::warn(Code::Ignored, message, next.span, builder);
        }
        let project = ConfigFile::of_project(file, builder);
        let given = Given {
            values: Some(&material),
            textures: Some(&material),
            presets: &[],
            project: &project,
        };
        passes::passes(builder, shader, given)
    }

    fn engine_refusals(
        &self,
        builder: &mut Builder<'_>,
        file: FileId,
    ) -> Result<Option<Vec<Diagnostic>>, Failure> {
        let material = ShaderMaterial::choose(file, builder.part.as_deref(), &mut builder.reader)?;
        let shader = material.shader(&mut builder.reader)?;
        Godot.engine_refusals(builder, shader)
    }

    fn texts(
        &self,
        reader: &mut Reader,
        options: &Options,
        file: FileId,
    ) -> Result<Vec<PassText>, Failure> {
        Godot.texts(reader, options, file)
    }
}
