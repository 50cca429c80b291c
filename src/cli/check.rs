//! `firebox check`

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use super::options::Loading;
use super::{Stop, print, print_json};
use crate::base::diagnostic::{Diagnostic, Failure, Severity, report, say};
use crate::gpu::Gpu;
use crate::load::browser::Written;
use crate::load::{LoadRequest, Shader};
use crate::player::Player;
use crate::sketch::Sketch;
use crate::translate::Browser;

const EXAMPLES: &str = "Examples:
  firebox check shaders/
  firebox check fire.frag --target webgl1
  firebox check fire.frag --format short";

/// Say whether shaders compile; GLSL ES needs no GPU
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Shaders or folders
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Give a browser's verdict, with includes resolved but none of firebox's repairs
    #[arg(long)]
    target: Option<Browser>,
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// With the line of code and a caret
    Human,
    /// One line each, for an editor's error list
    Short,
    /// One object on standard output
    Json,
}

pub fn run(arguments: Arguments) -> Result<(), Stop> {
    let lineup = arguments.loading.lineup(arguments.paths.clone())?;
    let mut checker = Checker {
        arguments: &arguments,
        lineup: &lineup,
        gpu: None,
        sketches: Vec::new(),
    };
    let (mut files, mut diagnostics) = (Vec::new(), Vec::new());
    for path in &arguments.paths {
        match (LoadRequest {
            paths: vec![path.clone()],
            ..LoadRequest::default()
        })
        .shaders(&mut Default::default())
        {
            Err(failure) => diagnostics.extend(failure.0),
            Ok(shaders) => {
                for shader in shaders {
                    let verdict = checker
                        .check(&shader)
                        .map_err(|failure| failure.in_file(shader.path()));
                    files.push((shader.path().display().to_string(), verdict.is_ok()));
                    diagnostics.extend(verdict.unwrap_or_else(|failure| failure.0));
                }
            }
        }
    }
    if checker.sketches.len() == files.len() && !files.is_empty() {
        let sketches: Vec<&Sketch> = checker.sketches.iter().map(Arc::as_ref).collect();
        diagnostics.extend(
            lineup
                .check_settings(&sketches)
                .err()
                .into_iter()
                .flat_map(|failure| failure.0),
        );
    }

    let is_ok = diagnostics
        .iter()
        .all(|diagnostic| diagnostic.severity != Severity::Error);
    match arguments.format {
        Format::Human => {
            report(&diagnostics);
            files
                .iter()
                .filter(|(_, is_ok)| *is_ok)
                .try_for_each(|(file, _)| print(format!("ok {file}")))?;
        }
        Format::Short => diagnostics
            .iter()
            .for_each(|diagnostic| say(diagnostic.short())),
        Format::Json => print_json(&serde_json::json!({
            "ok": is_ok,
            "files": files.iter().map(|(file, is_ok)| serde_json::json!({ "file": file, "ok": is_ok })).collect::<Vec<_>>(),
            "diagnostics": diagnostics.iter().map(Diagnostic::json).collect::<Vec<_>>(),
        }))?,
    }
    if is_ok { Ok(()) } else { Err(Stop::Said) }
}

struct Checker<'a> {
    arguments: &'a Arguments,
    lineup: &'a LoadRequest,
    /// Made when a shader first needs a driver's verdict.
    gpu: Option<Result<Rc<Gpu>, Failure>>,
    /// Those that loaded, kept only if there are names to check against them.
    sketches: Vec<Arc<Sketch>>,
}

impl Checker<'_> {
    fn check(&mut self, shader: &Shader) -> Result<Vec<Diagnostic>, Failure> {
        let LoadRequest {
            options,
            settings,
            sweeps,
            ..
        } = self.lineup;
        let has_names = settings.preset.is_some()
            || !settings.assignments.is_empty()
            || !sweeps.is_empty()
            || !options.textures.is_empty();
        let load = || {
            self.lineup
                .load(shader.clone(), &mut Default::default())
                .outcome
        };
        if let Some(browser) = self.arguments.target {
            let warnings = Written::open(shader, options)?.verdict(browser)?;
            self.sketches.extend(has_names.then(load).transpose()?);
            return Ok(warnings);
        }
        let sketch = load()?;
        let mut notes = sketch.notes_with(&settings.values(&sketch)?);
        if let Some(native) = sketch
            .passes
            .iter()
            .find(|pass| !pass.fragment.language.is_webgl())
        {
            let gpu = self
                .gpu
                .get_or_insert_with(|| self.arguments.loading.gpu())
                .clone();
            // With no driver to ask, what ANGLE said of a file that names no version is the verdict.
            let gpu = gpu.map_err(|no_gpu| native.es_failure.clone().unwrap_or(no_gpu))?;
            notes.extend(
                Player::new(
                    gpu,
                    sketch.clone(),
                    &Default::default(),
                    self.arguments.loading.precision,
                )?
                .warnings(),
            );
        }
        self.sketches.extend(has_names.then_some(sketch));
        Ok(notes)
    }
}
