//! The options of every command that loads a shader, and the parsers of their values.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use clap::builder::PossibleValuesParser;
use firebox_core::load;
use firebox_core::media::is_media_path;
use firebox_core::sketch::{Assignment, Settings, Sweep, TunedSketch};
use firebox_core::validate::{Api, Precision};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_render::debug::{self, Programs, Style};
use firebox_render::gpu::Gpu;

use super::choices::{APIS, PRECISIONS, one_of};
use super::error::CommandError;
use crate::request::{self, LoadRequest, RequestReads};

#[derive(clap::Args)]
#[command(next_help_heading = "Loading")]
pub struct LoadFlags {
    /// Set a parameter to numbers between commas, #rrggbb, true, or a choice
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<Assignment>,
    /// Start from one of the shader's presets
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Make a pane for each value; NAME='*' takes every value of a choice
    #[arg(long, value_name = "NAME=A,B,C")]
    sweep: Vec<Assignment>,
    /// Give a sampler a picture, a sound, a video, `noise`, `mic` or `camera`
    #[arg(long, value_name = "NAME=FILE")]
    texture: Vec<Assignment>,
    /// Name the host where the text cannot tell, such as p5 or glslviewer
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(load::host_names()))]
    host: Option<String>,
    /// Look for includes in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Define a macro, in place of the shader's own definition
    #[arg(short = 'D', value_name = "NAME[=VALUE]", value_parser = define)]
    define: Vec<(String, String)>,
    /// A folder with your copies of Shadertoy's media
    #[arg(long, value_name = "DIR")]
    media: Option<PathBuf>,
    /// Which shader of a JSON file or a Godot scene: its number, name or id
    #[arg(long, value_name = "WHICH")]
    shader: Option<String>,
    /// The kind of context [default: the first that the machine gives, desktop first]
    #[arg(long, value_name = "KIND", value_parser = one_of(APIS))]
    gl: Option<Api>,
    /// What becomes of mediump and lowp
    #[arg(long, value_name = "MODE", default_value = "high", value_parser = one_of(PRECISIONS))]
    pub precision: Precision,
}

impl LoadFlags {
    /// Makes the request to load `paths`. It fails if the flags contradict each other.
    pub fn request(&self, paths: Vec<PathBuf>) -> Result<LoadRequest, CommandError> {
        if let Some(media) = self.media.as_ref().filter(|media| !media.is_dir()) {
            let error = Diagnostic::error(Code::CannotRead, "the media folder is not there");
            return Err(error.in_file(media).into());
        }
        if self.precision == Precision::Written && self.gl == Some(Api::Desktop) {
            let message =
                "`--precision written` needs an ES context: desktop GL has only one precision";
            return Err(CommandError::usage(message));
        }
        let mut swept = HashSet::new();
        if let Some(again) = self.sweep.iter().find(|sweep| !swept.insert(&sweep.name)) {
            let name = &again.name;
            let message = format!("`{name}` is swept twice: give all its values in one `--sweep`");
            return Err(CommandError::Usage(message));
        }
        let is_picture = |path: &PathBuf| is_media_path(&path.to_string_lossy()) && !path.is_dir();
        let has_shader = !paths.iter().all(is_picture);
        let is_texture = |path: &PathBuf| has_shader && is_picture(path);
        let (pictures, paths): (Vec<_>, Vec<_>) = paths.into_iter().partition(is_texture);
        let pictures = pictures.iter().map(|path| path.to_string_lossy().into());
        let options = load::Options {
            pictures: pictures.collect(),
            host: self.host.clone(),
            preset: self.preset.clone(),
            include_folders: self.include.clone(),
            defines: self.define.clone(),
            textures: self.texture.clone(),
            media: self.media.clone(),
            choice: self.shader.clone(),
            ..load::Options::default()
        };
        let settings = Settings {
            preset: self.preset.clone(),
            assignments: self.set.clone(),
        };
        Ok(LoadRequest {
            paths,
            options,
            settings,
            sweeps: self.sweep.iter().cloned().map(Sweep).collect(),
            shows: Vec::new(),
        })
    }

    /// Gives the kind of context that the flags need, if they need one kind.
    pub fn api(&self) -> Option<Api> {
        match self.gl {
            // Only OpenGL ES has lower precisions.
            None if self.precision == Precision::Written => Some(Api::Es),
            chosen => chosen,
        }
    }

    /// Opens a context with no display.
    pub fn gpu(&self) -> Result<Rc<Gpu>, Failure> {
        Ok(Rc::new(Gpu::headless(self.api())?))
    }
}

/// Loads every pane of `request`. All that was read goes into `reads`, even if that fails.
pub fn load_panes(
    request: &LoadRequest,
    value_style: Style,
    reads: &mut RequestReads,
) -> Result<Vec<TunedSketch>, Failure> {
    let mut entries = request.load_all(&mut reads.folders, &mut Default::default())?;
    for entry in &mut entries {
        reads.files.absorb(std::mem::take(&mut entry.read_set));
        reads.shaders.push(entry.shader.clone());
    }
    request.check_settings(&request::sketches(&entries)?)?;

    let mut panes = Vec::new();
    for (pane_configs, entry) in request.all_pane_configs(&entries)?.into_iter().zip(entries) {
        let sketch = entry.outcome?;
        let mut programs = Programs::new(sketch.clone());
        for config in pane_configs {
            let mut pane = TunedSketch {
                label: config.label,
                values: config.settings.values(&sketch)?,
                sketch: sketch.clone(),
            };
            if let Some(show) = &config.show {
                let (showing, value) = debug::show(&mut programs, show, value_style)?;
                pane.label = value.title(&sketch, &pane.label);
                pane.sketch = Arc::new(showing);
            }
            panes.push(pane);
        }
    }
    Ok(panes)
}

/// Gives the one pane of a command that looks at one shader.
pub fn load_one_pane(request: &LoadRequest) -> Result<TunedSketch, CommandError> {
    let panes = load_panes(request, Style::default(), &mut RequestReads::default())?;
    match <[_; 1]>::try_from(panes) {
        Ok([pane]) => Ok(pane),
        Err(panes) => Err(CommandError::usage(format!(
            "this command takes one shader with one set of values, and here are {}",
            panes.len()
        ))),
    }
}

/// Says whether `path` has the extension `ending`, in any case.
pub fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

/// Parses `NAME[=VALUE]`. With no value, the macro is 1.
pub fn define(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let is_name = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_name {
        Ok((name.into(), value.into()))
    } else {
        Err("expected a name of letters, digits and `_`")
    }
}

/// Parses a time on the clock, which may be negative.
pub fn seconds(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|each: &f64| each.abs() < 1e12);
    number.ok_or("expected a number of seconds")
}

/// Parses a number above zero.
pub fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|each| (1e-6..1e12).contains(each));
    number.ok_or("expected a number above zero")
}
