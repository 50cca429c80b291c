//! Godot's shading language, versions 4 and 3, for `canvas_item` and `spatial` shaders.
//!
//! A shader becomes two passes. The first runs `vertex()` and `fragment()` on a quad. The second
//! blends the result over a background and, for a spatial shader, encodes its light as sRGB.

mod backdrop;
mod builtins;
mod expression;
mod header;
mod stages;
mod syntax;
mod uniforms;

use std::path::{Path, PathBuf};

use self::header::{Header, Space};
use super::Builder;
use crate::base::FileId;
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::glsl::Reader;
use crate::glsl::outline::Outline;
use crate::glsl::preprocess::{PreprocessOptions, preprocess};
use crate::sketch::{Extent, Output, Pass};
use crate::translate::{self, Origin, Stage};

const SURFACE: &str = "Surface";

/// firebox draws with OpenGL, as the Compatibility renderer does.
const DEFINES: [(&str, &str); 4] = [
    ("RENDERER_COMPATIBILITY", "0"),
    ("RENDERER_MOBILE", "1"),
    ("RENDERER_FORWARD_PLUS", "2"),
    ("CURRENT_RENDERER", "0"),
];

pub(super) fn passes(builder: &mut Builder<'_>, file: FileId) -> Result<Vec<Pass>, Failure> {
    let path = builder.reader.files.sources[file].path.clone();
    let host_defines = DEFINES
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .to_vec();
    let setup = PreprocessOptions {
        resource_root: project_root(&mut builder.reader, &path),
        host_defines,
        ..builder.options.setup(&path)
    };
    let expanded = preprocess(&mut builder.reader, &[file], &setup)?;
    if let Some(directive) = expanded.directives.first() {
        return builder.reader.fail(
            directive.name.span,
            format!("Godot has no directive `#{}`", directive.name.text),
        );
    }
    let (tokens, outline) = (&expanded.tokens, Outline::of(&expanded.tokens));
    let header = Header::read(&builder.reader, tokens, &outline, &path)?;

    let mut program = syntax::translate(tokens, &outline, &header);
    let material = uniforms::read(builder, tokens, &outline, &header, &mut program)?;
    let [vertex, fragment] = stages::assemble(tokens, &outline, &header, program, &material.setup);

    let sources = &builder.reader.files.sources;
    for (code, stage) in [(&fragment, Stage::Fragment), (&vertex, Stage::Vertex)] {
        builder
            .notes
            .extend(translate::validate(code, stage, Origin { sources, file })?);
    }
    builder
        .notes
        .extend(header.misspellings(tokens, &outline, sources));
    if let Some(light) = outline.definition("light", tokens) {
        builder.notes.push(
            Diagnostic::note("`light()` is ignored: firebox has no lights")
                .at(sources.place(tokens[light.name].span)),
        );
    }
    if header.space == Space::Spatial && !header.has("unshaded") {
        let note =
            Diagnostic::note("lighting is not simulated, so this shows ALBEDO plus EMISSION");
        builder.notes.push(note.at(sources.place(header.span)));
    }

    if let Some(mode) = ["blend_sub", "blend_mul"]
        .into_iter()
        .find(|mode| header.has(mode))
    {
        let note = Diagnostic::note(format!(
            "`{mode}` only darkens, so it shows nothing over black"
        ));
        builder
            .notes
            .push(note.hint("pass `--set background=checkerboard` or `--set background_color=1`"));
    }
    builder.code_files.extend(&expanded.files);
    builder.add_parameters(material.interface.parameters)?;
    let image = backdrop::pass(&header, file, &mut builder.parameters);
    let (feeds, channels) = (
        [material.interface.feeds, builtins::feeds()].concat(),
        material.channels,
    );
    let surface = Pass {
        name: SURFACE.into(),
        file,
        fragment,
        vertex: Some(vertex),
        feeds,
        channels,
        output: Output::FloatBuffer(Extent::Aligned),
        es_failure: None,
        active_code: None,
    };
    Ok(vec![surface, image])
}

/// The nearest folder above `shader` that holds a project.godot.
pub fn project_root(reader: &mut Reader, shader: &Path) -> Option<PathBuf> {
    // The path as given comes first, so that diagnostics name included files as the user would.
    let real = reader.files.read_set.real_path(shader).unwrap_or_default();
    let is_plain = !shader
        .components()
        .any(|part| part == std::path::Component::ParentDir);
    let mut folders = shader
        .ancestors()
        .skip(1)
        .filter(|_| is_plain)
        .chain(real.ancestors().skip(1));
    folders
        .find(|folder| reader.files.read_set.finds(&folder.join("project.godot")))
        .map(Path::to_owned)
}
