//! Godot's shading language, versions 4 and 3, for `canvas_item` and `spatial` shaders.
//!
//! A shader becomes two passes. The first runs `vertex()` and `fragment()` on a quad. The second
//! blends the result over a background and, for a spatial shader, encodes its light as sRGB.

mod backdrop;
mod builtins;
mod header;
mod help;
mod lower;
mod material;
mod names;
mod notes;
mod parameters;
mod samplers;
mod stage_main;
mod stages;

use std::path::{Component, Path, PathBuf};

use self::backdrop::SURFACE;
use self::header::Header;
use self::material::Material;
use super::common::{Builder, Host, Options, PassText, WrittenPass};
use crate::base::FileId;
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::glsl::preprocess::{Expanded, PreprocessOptions, preprocess, survey};
use crate::glsl::{Grammar, Reader, Token, Tree, parse_within_limits};
use crate::rewrite::rename::Renames;
use crate::sketch::{Extent, Output, Pass};
use crate::source::ReadSet;
use crate::translate::{self, Origin, Stage};

/// firebox draws with OpenGL, as the Compatibility renderer does.
const DEFINES: [(&str, &str); 4] = [
    ("RENDERER_COMPATIBILITY", "0"),
    ("RENDERER_MOBILE", "1"),
    ("RENDERER_FORWARD_PLUS", "2"),
    ("CURRENT_RENDERER", "0"),
];

pub struct Godot;

impl Host for Godot {
    fn recognises(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool {
        let is_keyword = |token: &Token| token.is("shader_type");
        match &reader.lexed(file).tokens[..] {
            [first, ..] if is_keyword(first) => true,
            written if written.iter().any(is_keyword) => {
                let options = self.preprocess_options(reader, options, file);
                let tree = Tree::parse(survey(reader, file, &options).tokens, Grammar::Godot);
                header::settings(&tree, "shader_type")
                    .any(|words| words.first().is_some_and(Token::is_word))
            }
            _ => false,
        }
    }

    fn is_drawable(&self, _: &mut Reader, _: &Options, _: FileId) -> bool {
        true
    }

    fn preprocess_options(
        &self,
        reader: &mut Reader,
        options: &Options,
        file: FileId,
    ) -> PreprocessOptions {
        let path = &reader.files.sources[file].path;
        PreprocessOptions {
            resource_root: project_root(path, &mut reader.files.read_set),
            host_defines: DEFINES
                .map(|(name, value)| (name.into(), value.into()))
                .to_vec(),
            ..options.for_preprocessor(path)
        }
    }

    fn passes(&self, builder: &mut Builder<'_>, file: FileId) -> Result<Vec<Pass>, Failure> {
        let (tree, mut expanded) = self.parse(builder, file)?;
        let macros = expanded.macro_history.clone();
        let header = Header::read(&tree, &builder.reader, &mut builder.faults, file)?;
        if builder.is_analysing() {
            expanded.tokens = tree.tokens().to_vec();
            builder.written.push(WrittenPass {
                expanded,
                grammar: Grammar::Godot,
                host_names: help::host_names(header.space),
            });
        }
        let notes = notes::about(&tree, &header, &builder.reader.files.sources);
        let mut renames = Renames::default();
        let tree = names::adapt(tree, &header, &mut renames);
        let (tree, material) = Material::read(tree, &header, &renames, builder)?;
        let vertex = stages::assemble(&tree, &header, &material, Stage::Vertex);
        let fragment = stages::assemble(&tree, &header, &material, Stage::Fragment);

        for (code, stage) in [(&fragment, Stage::Fragment), (&vertex, Stage::Vertex)] {
            let sources = &builder.reader.files.sources;
            let verdict = translate::validate(code, stage, Origin { sources, file });
            builder
                .notes
                .extend(builder.faults.go_past(verdict)?.unwrap_or_default());
        }
        builder.notes.extend(notes);
        builder.add_parameters(material.interface.parameters)?;
        let surface = Pass {
            name: SURFACE.into(),
            file,
            fragment,
            vertex: Some(vertex),
            feeds: [material.interface.feeds, builtins::feeds()].concat(),
            channels: material.channels,
            output: Output::FloatBuffer(Extent::Aligned),
            es_failure: None,
            active_code: None,
            macros,
        };
        Ok(vec![
            surface,
            backdrop::pass(&header, file, &mut builder.parameters),
        ])
    }

    fn texts(&self, _: &mut Reader, _: &Options, _: FileId) -> Result<Vec<PassText>, Failure> {
        Err(Diagnostic::error("a Godot shader is not GLSL that a browser takes").into())
    }
}

impl Godot {
    /// The tokens have moved from the second to the first.
    fn parse(&self, builder: &mut Builder<'_>, file: FileId) -> Result<(Tree, Expanded), Failure> {
        let reader = &mut builder.reader;
        let options = self.preprocess_options(reader, builder.options, file);
        let mut expanded = preprocess(reader, &[file], &options, &mut builder.faults)?;
        for name in expanded.directives.iter().map(|directive| &directive.name) {
            let message = format!("Godot has no directive `#{}`", name.text);
            builder.faults.report(reader.error(name.span, message))?;
        }
        builder.code_files.extend(&expanded.files);
        let tree =
            parse_within_limits(std::mem::take(&mut expanded.tokens), Grammar::Godot, reader)?;
        Ok((tree, expanded))
    }
}

/// The nearest folder above `shader` that holds a project.godot.
pub fn project_root(shader: &Path, read_set: &mut ReadSet) -> Option<PathBuf> {
    let real = read_set.real_path(shader).unwrap_or_default();
    // The path as given comes first, so that diagnostics name included files as the user would.
    let has_detours = shader.components().any(|part| part == Component::ParentDir);
    let as_given = shader.ancestors().skip(1).filter(|_| !has_detours);
    as_given
        .chain(real.ancestors().skip(1))
        .find(|folder| read_set.finds(&folder.join("project.godot")))
        .map(Path::to_owned)
}
