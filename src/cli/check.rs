//! `firebox check`

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use firebox_core::load::{Shader, WrittenShader, engine_refusals};
use firebox_core::sketch::{Sketch, TunedSketch};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, Severity};
use firebox_os::console::{report, say};
use firebox_render::debug::{self, Finding};
use firebox_render::gpu::Gpu;
use firebox_render::player::Player;
use parking_lot::Mutex;

use super::choices::{CHECK_TARGETS, CheckTarget, one_of};
use super::compile_timeout::{CompileTimeout, FAULT_STATUS};
use super::error::CommandError;
use super::inside::FrameFlags;
use super::options::LoadFlags;
use super::stdout::{print, print_json};
use crate::request::{LoadRequest, WORLD};

const EXAMPLES: &str = "Examples:
  firebox check shaders/
  firebox check fire.frag --target webgl1
  firebox check fire.gdshader --target godot
  firebox check fire.frag --run --time 2.5
  firebox check fire.frag --format short";

/// Say whether shaders compile; GLSL ES needs no GPU
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("size", |size| size.requires("run")), mut_arg("time", |time| time.requires("run")))]
pub struct CheckArguments {
    /// Shaders or folders
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Give the verdict of a browser or of Godot 4, with includes resolved but none of firebox's repairs
    #[arg(long, value_parser = one_of(CHECK_TARGETS))]
    target: Option<CheckTarget>,
    /// Also draw a frame, and warn of each undefined operation that happens in it
    #[arg(long)]
    run: bool,
    #[command(flatten)]
    frame: FrameFlags,
    #[arg(long, default_value = "human")]
    format: DiagnosticFormat,
    #[command(flatten)]
    compile_timeout: CompileTimeout,
    #[command(flatten)]
    loading: LoadFlags,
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

/// Checks each shader, and prints all that was found.
pub fn run(arguments: CheckArguments) -> Result<(), CommandError> {
    let request = arguments.loading.request(arguments.paths.clone())?;
    let results = Arc::new(Mutex::new(Results::default()));
    let format = arguments.format;
    let results_so_far = results.clone();
    arguments.compile_timeout.enforce_with(move |error| {
        let mut results = results_so_far.lock();
        results.diagnostics.push(error);
        let note = Diagnostic::note(Code::Timeout, "any shaders after that one were not checked");
        results.diagnostics.push(note);
        // The status is the same whether or not the results could be printed.
        let _ = results.print(format);
        FAULT_STATUS
    })?;

    let mut checker = FileChecker {
        arguments: &arguments,
        request: &request,
        gpu: OnceCell::new(),
        sketches: Vec::new(),
        results: &results,
    };
    for path in &request.paths {
        checker.check_path(path);
    }
    checker.check_settings();
    results.lock().print(format)
}

/// `Results` holds what has been found so far.
#[derive(Default)]
struct Results {
    /// A file that is still being checked is not `ok`.
    files: Vec<FileVerdict>,
    diagnostics: Vec<Diagnostic>,
    findings: Vec<Finding>,
}

impl Results {
    /// Fails if there is an error among them.
    fn print(&self, format: DiagnosticFormat) -> Result<(), CommandError> {
        let mut diagnostics = self.diagnostics.clone();
        let mut as_json: Vec<_> = diagnostics.iter().map(Diagnostic::json).collect();
        for finding in &self.findings {
            let mut json = finding.warning.json();
            json["pixel"] = serde_json::json!(finding.pixel);
            json["share"] = finding.share.into();
            as_json.push(json);
            diagnostics.push(finding.warning.clone());
        }
        let is_error = |diagnostic: &Diagnostic| diagnostic.severity == Severity::Error;
        let is_ok = !diagnostics.iter().any(is_error);
        match format {
            DiagnosticFormat::Human => {
                report(&diagnostics);
                for verdict in self.files.iter().filter(|verdict| verdict.ok) {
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
                "files": self.files,
                "diagnostics": as_json,
            }))?,
        }
        is_ok.then_some(()).ok_or(CommandError::AlreadyReported)
    }
}

#[derive(serde::Serialize)]
struct FileVerdict {
    file: String,
    ok: bool,
}

struct FileChecker<'a> {
    arguments: &'a CheckArguments,
    request: &'a LoadRequest,
    /// This is opened when a shader first needs a driver's verdict.
    gpu: OnceCell<Result<Rc<Gpu>, Failure>>,
    /// These are the sketches that loaded, kept only if the arguments name something to look for in them.
    sketches: Vec<Arc<Sketch>>,
    /// Another thread prints these if a compile times out, so they must not be locked during one.
    results: &'a Mutex<Results>,
}

impl FileChecker<'_> {
    /// Checks a shader, or each in a folder. Paths are listed one by one, so that a bad one hides no other.
    fn check_path(&mut self, path: &Path) {
        let listing = LoadRequest {
            paths: vec![path.to_owned()],
            options: self.request.options.clone(),
            ..LoadRequest::default()
        };
        let shaders = match listing.shaders(&mut Default::default()) {
            Ok(shaders) => shaders,
            Err(failure) => return self.results.lock().diagnostics.extend(failure.0),
        };
        for shader in shaders {
            self.results.lock().files.push(FileVerdict {
                file: shader.path().display().to_string(),
                ok: false,
            });
            let outcome = self.check_shader(&shader);
            let mut results = self.results.lock();
            if let Some(verdict) = results.files.last_mut() {
                verdict.ok = outcome.is_ok();
            }
            match outcome {
                Ok(notes) => results.diagnostics.extend(notes),
                Err(failure) => results.diagnostics.extend(failure.in_file(shader.path()).0),
            }
        }
    }

    /// Gives the warnings and notes of a shader that compiles.
    fn check_shader(&mut self, shader: &Shader) -> Result<Vec<Diagnostic>, Failure> {
        let request = self.request;
        let media = &mut Default::default();
        let mut load = || request.load(shader.clone(), media).outcome;
        if let Some(target) = self.arguments.target {
            let warnings = self.verdict(target, shader)?;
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

    /// Gives the warnings of a shader that `target` takes.
    fn verdict(&self, target: CheckTarget, shader: &Shader) -> Result<Vec<Diagnostic>, Failure> {
        let options = &self.request.options;
        match target {
            CheckTarget::Browser(browser) => {
                WrittenShader::open(WORLD, shader, options)?.verdict(browser)
            }
            CheckTarget::Godot => match engine_refusals(WORLD, shader, options)? {
                Some(refusals) if refusals.is_empty() => Ok(Vec::new()),
                Some(refusals) => Err(Failure(refusals)),
                None => Err(not_for_godot(shader).into()),
            },
        }
    }

    /// Asks the driver about desktop GLSL. Loading has had ANGLE judge GLSL ES already.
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
        let CheckArguments { frame, loading, .. } = self.arguments;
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
                let findings = &mut self.results.lock().findings;
                let place = &finding.warning.place;
                if findings.iter().all(|old| old.warning.place != *place) {
                    findings.push(finding);
                }
            }
        }
        Ok(())
    }

    /// Says whether the arguments name a preset, a parameter or a sampler.
    fn has_settings(&self) -> bool {
        let options = &self.request.options;
        self.request.settings.preset.is_some()
            || !self.request.settings.assignments.is_empty()
            || !self.request.sweeps.is_empty()
            || !options.textures.is_empty()
            || !options.pictures.is_empty()
    }

    /// Checks the names on the command line, if every shader loaded: a name need only be in one of them.
    fn check_settings(&mut self) {
        let mut results = self.results.lock();
        if results.files.is_empty() || self.sketches.len() != results.files.len() {
            return;
        }
        let sketches: Vec<&Sketch> = self.sketches.iter().map(Arc::as_ref).collect();
        if let Err(failure) = self.request.check_settings(&sketches) {
            results.diagnostics.extend(failure.0);
        }
    }
}

fn not_for_godot(shader: &Shader) -> Diagnostic {
    let path = shader.path();
    let error = Diagnostic::error(Code::GodotRefuses, "this is not a Godot shader or material");
    if path.extension() == Some("gdshader".as_ref()) {
        return error.hint("start it with `shader_type canvas_item;` or `shader_type spatial;`");
    }
    let name = path.file_stem().unwrap_or_default().display();
    let path = path.display();
    error.hint(format!(
        "`firebox export -o {name}.gdshader {path}` makes one of it"
    ))
}
