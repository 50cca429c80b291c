//! `firebox check`

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::error::CommandError;
use super::inside::Frame;
use super::options::Loading;
use super::stdout::{print, print_json};
use crate::base::diagnostic::{Diagnostic, Failure, Severity, report, say};
use crate::debug::{self, Finding};
use crate::gpu::Gpu;
use crate::load::{LoadRequest, Shader, WrittenShader};
use crate::output::TunedSketch;
use crate::player::Player;
use crate::sketch::Sketch;
use crate::translate::Browser;

const EXAMPLES: &str = "Examples:
  firebox check shaders/
  firebox check fire.frag --target webgl1
  firebox check fire.frag --run --time 2.5
  firebox check fire.frag --format short";

/// Say whether shaders compile; GLSL ES needs no GPU
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("size", |size| size.requires("run")), mut_arg("time", |time| time.requires("run")))]
pub struct Arguments {
    /// Shaders or folders
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Give a browser's verdict, with includes resolved but none of firebox's repairs
    #[arg(long)]
    target: Option<Browser>,
    /// Also draw a frame, and warn of each undefined operation that happens in it
    #[arg(long)]
    run: bool,
    #[command(flatten)]
    frame: Frame,
    #[arg(long, default_value = "human")]
    format: DiagnosticFormat,
    #[command(flatten)]
    loading: Loading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DiagnosticFormat {
    /// With the line of code and a caret
    Human,
    /// One line each, for an editor's error list
    Short,
    /// One object on standard output
    Json,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let request = arguments.loading.request(arguments.paths.clone())?;
    let mut checker = Checker {
        arguments: &arguments,
        request: &request,
        gpu: OnceCell::new(),
        sketches: Vec::new(),
        files: Vec::new(),
        diagnostics: Vec::new(),
        findings: Vec::new(),
    };
    for path in &request.paths {
        checker.check_path(path);
    }
    checker.check_settings();

    let Checker {
        files,
        mut diagnostics,
        findings,
        ..
    } = checker;
    let mut as_json: Vec<_> = diagnostics.iter().map(Diagnostic::json).collect();
    for Finding {
        warning,
        pixel,
        share,
    } in findings
    {
        let mut json = warning.json();
        json["pixel"] = serde_json::json!(pixel);
        json["share"] = share.into();
        as_json.push(json);
        diagnostics.push(warning);
    }
    let is_ok = diagnostics
        .iter()
        .all(|diagnostic| diagnostic.severity != Severity::Error);
    match arguments.format {
        DiagnosticFormat::Human => {
            report(&diagnostics);
            for verdict in files.iter().filter(|verdict| verdict.ok) {
                print(format!("ok {}", verdict.file))?;
            }
        }
        DiagnosticFormat::Short => {
            for diagnostic in &diagnostics {
                say(diagnostic.short());
            }
        }
        DiagnosticFormat::Json => print_json(&serde_json::json!({
            "ok": is_ok,
            "files": files,
            "diagnostics": as_json,
        }))?,
    }
    if is_ok {
        Ok(())
    } else {
        Err(CommandError::AlreadyReported)
    }
}

#[derive(serde::Serialize)]
struct FileVerdict {
    file: String,
    ok: bool,
}

struct Checker<'a> {
    arguments: &'a Arguments,
    request: &'a LoadRequest,
    /// Opened when a shader first needs a driver's verdict.
    gpu: OnceCell<Result<Rc<Gpu>, Failure>>,
    /// Those that loaded, kept only if the arguments name something to look for in them.
    sketches: Vec<Arc<Sketch>>,
    files: Vec<FileVerdict>,
    diagnostics: Vec<Diagnostic>,
    findings: Vec<Finding>,
}

impl Checker<'_> {
    /// Checks a shader, or each in a folder. Paths are listed one by one, so that a bad one hides no other.
    fn check_path(&mut self, path: &Path) {
        let listing = LoadRequest {
            paths: vec![path.to_owned()],
            options: self.request.options.clone(),
            ..LoadRequest::default()
        };
        let shaders = match listing.shaders(&mut Default::default()) {
            Ok(shaders) => shaders,
            Err(failure) => return self.diagnostics.extend(failure.0),
        };
        for shader in shaders {
            let outcome = self.check_shader(&shader);
            self.files.push(FileVerdict {
                file: shader.path().display().to_string(),
                ok: outcome.is_ok(),
            });
            match outcome {
                Ok(notes) => self.diagnostics.extend(notes),
                Err(failure) => self.diagnostics.extend(failure.in_file(shader.path()).0),
            }
        }
    }

    /// Gives the warnings and notes of a shader that compiles.
    fn check_shader(&mut self, shader: &Shader) -> Result<Vec<Diagnostic>, Failure> {
        let request = self.request;
        let load = || {
            request
                .load(shader.clone(), &mut Default::default())
                .outcome
        };
        if let Some(browser) = self.arguments.target {
            let warnings = WrittenShader::open(shader, &request.options)?.verdict(browser)?;
            if self.arguments.run {
                self.run_frame(&load()?)?;
            }
            if self.has_settings() {
                self.sketches.push(load()?);
            }
            return Ok(warnings);
        }
        let sketch = load()?;
        let mut notes = sketch.notes_with(&request.settings.values(&sketch)?);
        notes.extend(self.check_on_driver(&sketch)?);
        if self.arguments.run {
            self.run_frame(&sketch)?;
        }
        if self.has_settings() {
            self.sketches.push(sketch);
        }
        Ok(notes)
    }

    /// Loading has had ANGLE judge GLSL ES, but only a driver can judge desktop GLSL.
    fn check_on_driver(&self, sketch: &Arc<Sketch>) -> Result<Vec<Diagnostic>, Failure> {
        let mut passes = sketch.passes.iter();
        let Some(desktop_pass) = passes.find(|pass| !pass.fragment.language.is_webgl()) else {
            return Ok(Vec::new());
        };
        let loading = &self.arguments.loading;
        let gpu = self.gpu.get_or_init(|| loading.gpu()).clone();
        // With no driver to ask, what ANGLE said of a file that names no version is the verdict.
        let gpu = gpu.map_err(|no_gpu| desktop_pass.es_failure.clone().unwrap_or(no_gpu))?;
        let player = Player::new(gpu, sketch.clone(), &Default::default(), loading.precision)?;
        Ok(player.warnings())
    }

    /// Finds the undefined operations of a frame, for each set of values that the arguments give.
    fn run_frame(&mut self, sketch: &Arc<Sketch>) -> Result<(), Failure> {
        let Arguments { frame, loading, .. } = self.arguments;
        let gpu = self.gpu.get_or_init(|| loading.gpu()).clone()?;
        for config in self.request.pane_configs("", Some(sketch), true)? {
            let pane = TunedSketch {
                label: config.label,
                sketch: sketch.clone(),
                values: config.settings.values(sketch)?,
            };
            for finding in
                frame.look_inside(gpu.clone(), &pane, loading.precision, debug::find_undefined)?
            {
                if self
                    .findings
                    .iter()
                    .all(|earlier| earlier.warning.place != finding.warning.place)
                {
                    self.findings.push(finding);
                }
            }
        }
        Ok(())
    }

    /// Whether the arguments name a preset, a parameter or a sampler.
    fn has_settings(&self) -> bool {
        let LoadRequest {
            options,
            settings,
            sweeps,
            ..
        } = self.request;
        settings.preset.is_some()
            || !settings.assignments.is_empty()
            || !sweeps.is_empty()
            || !options.textures.is_empty()
            || !options.pictures.is_empty()
    }

    /// A name need only be in one of the shaders, so it is known to be wrong only if all of them loaded.
    fn check_settings(&mut self) {
        if self.files.is_empty() || self.sketches.len() != self.files.len() {
            return;
        }
        let sketches: Vec<&Sketch> = self.sketches.iter().map(Arc::as_ref).collect();
        if let Err(failure) = self.request.check_settings(&sketches) {
            self.diagnostics.extend(failure.0);
        }
    }
}
