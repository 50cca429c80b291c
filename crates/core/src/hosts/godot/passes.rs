//! Makes the two passes of a shader, with or without a material.

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::preprocess::{Expanded, PreprocessOptions, preprocess};
use firebox_glsl::{FileId, Grammar, Tree, parse_within_limits};

use super::backdrop::{self, SURFACE};
use super::given::Given;
use super::header::{Header, Space};
use super::material::Material;
use super::project::project_root;
use super::{builtins, help, names, notes, stages, verdict};
use crate::files::Reader;
use crate::hosts::common::{Builder, Options, WrittenPass};
use crate::rewrite::rename::Renames;
use crate::sketch::{Extent, Output, Pass, Surface};
use crate::validate::{Origin, Stage};

/// A spatial shader's light is encoded as Forward+ does it, which Compatibility does not.
const DEFINES: [(&str, &str); 4] = [
    ("RENDERER_COMPATIBILITY", "0"),
    ("RENDERER_MOBILE", "1"),
    ("RENDERER_FORWARD_PLUS", "2"),
    ("CURRENT_RENDERER", "2"),
];

/// Sets the preprocessor up as Godot's is, for the project that `file` is in.
pub(super) fn preprocess_options(
    reader: &mut Reader,
    options: &Options,
    file: FileId,
) -> PreprocessOptions {
    let path = reader.files.sources[file].path.clone();
    PreprocessOptions {
        resource_root: project_root(&path, &mut reader.files).map(|root| ("res://", root)),
        host_defines: DEFINES
            .map(|(name, value)| (name.into(), value.into()))
            .to_vec(),
        includes_once: true,
        has_loose_conditions: true,
        ..options.for_preprocessor(reader.files.system, &path)
    }
}

/// Builds the pass that runs the shader in `file`, and the one that puts it over a background.
pub(super) fn passes(
    builder: &mut Builder<'_>,
    file: FileId,
    given: Given<'_>,
) -> Result<Vec<Pass>, Failure> {
    let (tree, mut expanded) = parse(builder, file)?;
    let macros = expanded.macro_history.clone();
    let mut header = Header::read(&tree, &builder.reader, &mut builder.faults, file)?;
    header.is_godot_3 |= given.values.is_some_and(|it| it.resource.is_godot_3());
    let mut notes = Vec::new();
    // Godot 4's verdict is of no use to someone who writes for Godot 3.
    if !header.is_godot_3 {
        let refusals = verdict::refusals(&tree, &expanded, header.space, &mut builder.reader);
        notes = Failure(refusals).into_warnings();
    }
    if builder.is_analysing() {
        expanded.tokens = tree.tokens().to_vec();
        builder.written.push(WrittenPass {
            expanded,
            grammar: Grammar::Gdshader,
            host_names: help::host_names(header.space),
            entry_points: Some(&["vertex", "fragment", "light"]),
        });
    }
    let sources = &builder.reader.files.sources;
    notes.extend(notes::about(&tree, &header, given.project, sources));
    let mut renames = Renames::default();
    let tree = names::adapt(tree, &header, &mut renames);
    let (tree, material) = Material::read(tree, &header, &renames, given, builder)?;
    let vertex = stages::assemble(&tree, &header, &material, Stage::Vertex);
    let fragment = stages::assemble(&tree, &header, &material, Stage::Fragment);

    for (code, stage) in [(&fragment, Stage::Fragment), (&vertex, Stage::Vertex)] {
        let sources = &builder.reader.files.sources;
        let origin = Origin { sources, file };
        let verdict = builder.validator.validate(code, stage, origin);
        let warnings = builder.faults.recover(verdict)?;
        builder.notes.extend(warnings.unwrap_or_default());
    }
    builder.notes.extend(notes);
    builder.presets.extend(material.presets);
    builder.add_parameters(material.interface.parameters)?;
    let surface = Pass {
        name: SURFACE.into(),
        file,
        fragment,
        vertex: Some(vertex),
        feeds: [material.interface.feeds, builtins::feeds()].concat(),
        channels: material.channels,
        output: Output::FloatBuffer(Extent::Aligned),
        size_formulas: None,
        es_failure: None,
        active_code: None,
        macros,
    };
    let blending = Surface {
        is_premultiplied: true,
        is_linear: header.space == Space::Spatial,
        multiplies: header.has("blend_mul"),
    };
    builder.surface = Some(blending);
    let image = backdrop::pass(blending, file, &mut builder.parameters);
    Ok(vec![surface, image])
}

/// Preprocesses and parses `file`. The tree takes the tokens out of the `Expanded`.
pub(super) fn parse(builder: &mut Builder<'_>, file: FileId) -> Result<(Tree, Expanded), Failure> {
    let reader = &mut builder.reader;
    let options = preprocess_options(reader, builder.options, file);
    let mut expanded = preprocess(reader, &[file], &options, &mut builder.faults)?;
    for name in expanded.directives.iter().map(|directive| &directive.name) {
        let message = format!("Godot has no directive `#{}`", name.text);
        let error = reader.error(Code::BadDirective, name.span, message);
        builder.faults.report(error)?;
    }
    builder.code_files.extend(&expanded.files);
    let tokens = std::mem::take(&mut expanded.tokens);
    let tree = parse_within_limits(tokens, Grammar::Gdshader, &reader.files.sources)?;
    Ok((tree, expanded))
}
