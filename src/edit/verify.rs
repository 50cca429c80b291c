//! Loads edited text before it is written, to see that it differs only in what was meant.

use std::thread;

use firebox_core::files::Overlay;
use firebox_core::load::{self, Options, Shader};
use firebox_core::sketch::{Parameter, Pass, ShaderCode, Sketch, Value, Values};
use firebox_glsl::Scalar;

use crate::request::WORLD;
use crate::threads;

/// An `Intent` says what an edit is meant to change.
pub enum Intent<'a> {
    Defaults(Values),
    Preset { name: &'a str, values: Values },
    Midi { name: &'a str, controller: u8 },
}

/// An `UnintendedChange` is what an edit would have changed besides its `Intent`.
#[derive(Debug, thiserror::Error)]
pub enum UnintendedChange {
    #[error("the new text would not load ({0})")]
    DoesNotLoad(String),
    #[error("that would change the code too")]
    ShaderCode,
    #[error("that would change `{0}` in a way that was not asked for")]
    Parameter(String),
    #[error("that would change the preset `{0}` in a way that was not asked for")]
    Preset(String),
}

/// Compares `old`, which was loaded with `options`, with what its files load as under `overlay`.
pub fn check(
    old: &Sketch,
    options: &Options,
    overlay: Overlay,
    intent: &Intent<'_>,
) -> Result<(), UnintendedChange> {
    let new = load(old, options, overlay).map_err(UnintendedChange::DoesNotLoad)?;
    if !are_alike(&old.passes, &new.passes, is_same_pass)
        || old.parameters.len() != new.parameters.len()
    {
        return Err(UnintendedChange::ShaderCode);
    }
    for (before, after) in old.parameters.iter().zip(&new.parameters) {
        let (new_default, midi) = match intent {
            Intent::Defaults(values) => (values.get(&before.name), before.midi),
            Intent::Midi { name, controller } if *name == before.name => {
                (Some(&before.default), Some(*controller))
            }
            Intent::Preset { .. } | Intent::Midi { .. } => (None, before.midi),
        };
        if !is_as_meant(before, after, new_default) || after.midi != midi {
            return Err(UnintendedChange::Parameter(before.name.clone()));
        }
    }
    check_presets(old, &new, intent)
}

/// Loads the edited text, or says in one line why it does not load.
fn load(old: &Sketch, options: &Options, overlay: Overlay) -> Result<Sketch, String> {
    let shader = Shader::of(old);
    let mut options = options.clone();
    options.unsaved = overlay;
    // The caller's stack may be too small for ANGLE.
    let builder = threads::with_deep_stack("verifier");
    let analysis = thread::scope(|scope| {
        let loading = builder.spawn_scoped(scope, || load::analyse(WORLD, &shader, &options));
        let loading = loading.map_err(|error| format!("cannot start a thread: {error}"))?;
        loading.join().map_err(|_| "the loader failed".to_owned())
    })?;
    match analysis.errors.into_iter().next() {
        Some(first) => Err(first.message),
        None => analysis.sketch.ok_or_else(String::new),
    }
}

fn are_alike<T>(old: &[T], new: &[T], is_same: impl Fn(&T, &T) -> bool) -> bool {
    old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_same(old, new))
}

/// A pass's code has no initialisers of uniforms left in it, so new defaults leave it the same.
fn is_same_pass(old: &Pass, new: &Pass) -> bool {
    old.name == new.name
        && old.output == new.output
        && old.feeds == new.feeds
        && is_same_code(&old.fragment, &new.fragment)
        && are_alike(old.vertex.as_slice(), new.vertex.as_slice(), is_same_code)
        && are_alike(&old.channels, &new.channels, |old, new| {
            old.name == new.name && old.sampling == new.sampling
        })
}

fn is_same_code(old: &ShaderCode, new: &ShaderCode) -> bool {
    old.language == new.language
        && are_alike(&old.extensions, &new.extensions, |old, new| old.0 == new.0)
        && are_alike(old.tree.tokens(), new.tree.tokens(), |old, new| {
            old.text == new.text
        })
}

fn is_as_meant(old: &Parameter, new: &Parameter, new_default: Option<&Value>) -> bool {
    // A dash separates a new default from the prose after it, and is then read as no part of that.
    let prose = |parameter: &Parameter| parameter.description.trim_start_matches("- ").to_owned();
    old.name == new.name
        && old.shape == new.shape
        && old.range == new.range
        && old.step == new.step
        && old.control == new.control
        && old.group == new.group
        && prose(old) == prose(new)
        && new.has_default == (old.has_default || new_default.is_some())
        && is_same_value(old, new_default.unwrap_or(&old.default), &new.default)
}

/// Floats are written with only the digits that a shader can tell apart.
fn is_same_value(parameter: &Parameter, meant: &Value, found: &Value) -> bool {
    are_alike(meant, found, |&meant, &found| {
        match parameter.shape.scalar {
            Scalar::Float | Scalar::Double => meant as f32 == found as f32,
            Scalar::Int | Scalar::Uint => meant.trunc() == found.trunc(),
            Scalar::Bool => (meant != 0.0) == (found != 0.0),
        }
    })
}

fn check_presets(old: &Sketch, new: &Sketch, intent: &Intent<'_>) -> Result<(), UnintendedChange> {
    let written = match intent {
        Intent::Preset { name, values } => Some((*name, values)),
        Intent::Defaults(_) | Intent::Midi { .. } => None,
    };
    let presets = old.presets.iter().chain(&new.presets);
    let written_out = presets.filter(|preset| preset.span.is_some());
    let existing = written_out.map(|preset| preset.name.as_str());
    for name in existing.chain(written.map(|(name, _)| name)) {
        let meant = match written {
            Some((written_name, values)) if written_name == name => Some(values),
            _ => preset_values(old, name),
        };
        let found = preset_values(new, name);
        let is_as_meant = match (meant, found) {
            (Some(meant), Some(found)) => draws_the_same(old, meant, new, found),
            _ => false,
        };
        if !is_as_meant {
            return Err(UnintendedChange::Preset(name.to_owned()));
        }
    }
    Ok(())
}

fn preset_values<'a>(sketch: &'a Sketch, name: &str) -> Option<&'a Values> {
    let preset = sketch.presets.iter().find(|preset| preset.name == name)?;
    Some(&preset.values)
}

/// A preset draws with the default of each parameter that it leaves out, so those are compared too.
fn draws_the_same(old: &Sketch, meant: &Values, new: &Sketch, found: &Values) -> bool {
    are_alike(&old.parameters, &new.parameters, |before, after| {
        is_same_value(before, before.value(meant), after.value(found))
    })
}
