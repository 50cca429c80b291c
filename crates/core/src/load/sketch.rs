//! Loads one shader, to draw it or only to look at its code.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use firebox_glsl::diagnostic::{Diagnostic, Failure, Faults, printable};
use firebox_glsl::{FileId, Sources};
use tracing::info_span;

use super::{folder, foreign};
use crate::files::{Files, ReadSet, Reader};
use crate::hosts::common::{Builder, Host, Options, Purpose, Shader, WrittenPass, comments};
use crate::media::Media;
use crate::sketch::{Pass, Sketch};
use crate::{World, hosts, limits};

/// `Loaded` holds the outcome of a load, and what the load read.
pub struct Loaded {
    pub outcome: Result<Sketch, Failure>,
    /// This is what to watch, whether or not the load succeeded.
    pub read_set: ReadSet,
}

/// An `Analysis` is what can be made of a shader with no picture decoded and no GL.
pub struct Analysis {
    /// Every pass has its tree, even if it has errors, and every picture is one black texel.
    /// There is none for a file that cannot be read or is past a limit.
    pub sketch: Option<Sketch>,
    pub errors: Vec<Diagnostic>,
    pub written: Vec<WrittenPass>,
    pub sources: Arc<Sources>,
    pub read_set: ReadSet,
}

/// Loads `shader` to draw it, and stops at its first fault.
pub fn load(world: World<'_>, shader: &Shader, options: &Options, media: &mut dyn Media) -> Loaded {
    let _span = info_span!("load", path = printable(&shader.path().to_string_lossy())).entered();
    let mut builder = Builder::new(world, options, Purpose::Draw(media));
    let outcome = build(shader, &mut builder);
    Loaded {
        outcome: outcome.map_err(|failure| failure.in_file(shader.path())),
        read_set: builder.reader.files.read_set,
    }
}

/// Says whether `path` is a shader to draw, rather than a library or something else.
pub fn is_drawable(files: &dyn Files, path: &Path, options: &Options) -> bool {
    let mut reader = Reader::new(files);
    reader.files.overlay = options.unsaved.clone();
    let Ok(file) = reader.files.open(path, limits::SOURCE_BYTES) else {
        return false;
    };
    hosts::recognise(&mut reader, options, file)
        .is_ok_and(|host| host.is_drawable(&mut reader, options, file))
}

/// Lists the parts of a file that each get a pane, or else the file itself. It reads only a scene.
pub fn shaders_in_file(
    files: &dyn Files,
    path: &Path,
    options: &Options,
    read_set: &mut ReadSet,
) -> Vec<Shader> {
    let mut parts = Vec::new();
    if options.choice.is_none() && folder::may_have_parts(path) {
        let mut reader = Reader::new(files);
        if let Ok(file) = reader.files.open(path, limits::JSON_BYTES)
            && let Ok(host) = hosts::recognise(&mut reader, options, file)
        {
            parts = host.parts(&mut reader, file);
        }
        read_set.absorb(reader.files.read_set);
    }
    if parts.is_empty() {
        return vec![Shader::File(path.into())];
    }
    let shader = |name| Shader::Part(path.into(), name);
    parts.into_iter().map(shader).collect()
}

/// Reads `shader` without decoding its pictures, and goes on past its faults.
pub fn analyse(world: World<'_>, shader: &Shader, options: &Options) -> Analysis {
    let _span = info_span!(
        "analyse",
        path = printable(&shader.path().to_string_lossy())
    )
    .entered();
    let mut builder = Builder::new(world, options, Purpose::Analyse);
    let outcome = build(shader, &mut builder);
    let mut errors = builder.faults.found;
    let sketch = outcome.map_err(|failure| errors.extend(failure.0)).ok();
    let sources = match &sketch {
        Some(sketch) => sketch.sources.clone(),
        None => Arc::new(builder.reader.files.sources),
    };
    Analysis {
        written: builder.written,
        sources,
        read_set: builder.reader.files.read_set,
        sketch,
        errors: once_each(errors, shader),
    }
}

/// Lists what the engine that `shader` is for would refuse in it, if its host is such an engine.
pub fn engine_refusals(
    world: World<'_>,
    shader: &Shader,
    options: &Options,
) -> Result<Option<Vec<Diagnostic>>, Failure> {
    let mut builder = Builder::new(world, options, Purpose::Analyse);
    // Code with an include missing would be blamed for what it lacks.
    builder.faults = Faults::default();
    let (root, host) = open(shader, &mut builder)?;
    host.engine_refusals(&mut builder, root)
}

/// Reads `shader`, and finds its host.
fn open(
    shader: &Shader,
    builder: &mut Builder<'_>,
) -> Result<(FileId, &'static dyn Host), Failure> {
    let root = shader.open(&mut builder.reader.files)?;
    let host = hosts::recognise(&mut builder.reader, builder.options, root)?;
    builder.part = shader.part().map(str::to_owned).or(builder.part.take());
    Ok((root, host))
}

fn build(shader: &Shader, builder: &mut Builder<'_>) -> Result<Sketch, Failure> {
    let (root, host) = open(shader, builder)?;
    let passes = host.passes(builder, root);
    // What is not GLSL ES goes to the driver, unless it is clear by now that it will fail there too.
    let is_doomed = |pass: &Pass| pass.es_failure.is_some() && !pass.fragment.tree.is_accepted();
    let has_any = |test: fn(&Pass) -> bool| passes.iter().flatten().any(test);
    let has_failed = !builder.faults.found.is_empty() || passes.is_err() || has_any(is_doomed);
    if (has_failed || has_any(|pass| pass.es_failure.is_some()))
        && let Some(error) = hosts::foreign_pass(builder)
    {
        builder.faults.found.clear();
        return Err(error.into());
    }
    if has_failed
        && host.has_directives()
        && let Some(error) = foreign::explain(&mut builder.reader, root)
    {
        builder.faults.found.clear();
        return Err(error.into());
    }
    // A misspelt host may be why the code failed.
    let mut unknown_hosts = Vec::new();
    if !host.has_own_format() {
        unknown_hosts = hosts::unknown_hosts(&mut builder.reader, builder.options, root);
    }
    let passes = passes.map_err(|failure| Failure([failure.0, unknown_hosts.clone()].concat()))?;
    builder.notes.extend(unknown_hosts);
    let ignored = hosts::ignored_flags(host, builder.options);
    builder.notes.extend(ignored);
    let presets = comments::presets(builder);
    builder.warn_of_stand_ins();
    let mut sketch = Sketch {
        sound: None,
        wanted_devices: std::mem::take(&mut builder.wanted_devices),
        passes,
        parameters: std::mem::take(&mut builder.parameters),
        presets,
        sources: Arc::new(std::mem::take(&mut builder.reader.files.sources)),
        root,
        part: shader.part().map(str::to_owned),
        notes: once_each(std::mem::take(&mut builder.notes), shader),
        shows_value: false,
        credit: std::mem::take(&mut builder.credit),
        surface: builder.surface,
    };
    sketch.sound = builder.sound.take().map(|outcome| {
        Ok(Arc::new(Sketch {
            passes: vec![outcome?],
            ..sketch.clone()
        }))
    });
    Ok(sketch)
}

/// Drops repeats, since passes that share a file would each say the same about it.
fn once_each(mut diagnostics: Vec<Diagnostic>, shader: &Shader) -> Vec<Diagnostic> {
    let mut said = HashSet::new();
    diagnostics.retain(|diagnostic| said.insert(diagnostic.short()));
    Failure(diagnostics).in_file(shader.path()).0
}
