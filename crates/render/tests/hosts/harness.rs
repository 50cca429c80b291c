//! Loads, draws and exports shaders from files in memory. No test calls the inner crates but through this.

use std::cell::OnceCell;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use firebox_angle::Angle;
use firebox_core::World;
use firebox_core::files::{Files, MemoryFiles, ReadSet};
use firebox_core::geometry::Size;
use firebox_core::hosts::unpack_project;
use firebox_core::load::{self, Options, Shader, folder};
use firebox_core::media::is_media_path;
use firebox_core::sketch::{Settings, TunedSketch};
use firebox_core::validate::{Api, Precision};
use firebox_export::ExportSettings;
pub use firebox_export::ExportTarget;
use firebox_export::{ExportJob, export};
use firebox_glsl::diagnostic::{Diagnostic, Failure};
use firebox_media::MediaCache;
use firebox_render::debug::find_undefined;
use firebox_render::gpu::Gpu;
use firebox_render::output::{FrameRenderer, RenderSettings};
use firebox_render::player::Timeline;
pub use firebox_testing::*;
use image::{DynamicImage, ImageFormat, RgbImage, RgbaImage};
pub use insta::assert_snapshot;

/// Makes a fixture that shows the file `name`, which holds `bytes`.
pub fn file(name: &str, bytes: impl AsRef<[u8]>) -> Fixture {
    Fixture::default().with(name, bytes).given(name)
}

/// Makes a fixture that shows `a.frag`, which holds `bytes`.
pub fn frag(bytes: impl AsRef<[u8]>) -> Fixture {
    file("a.frag", bytes)
}

/// Makes a shader of `head` and a `main` whose every pixel is the `vec3` that `colour` makes.
pub fn colouring(head: &str, colour: &str) -> Fixture {
    frag(format!("{head}\n{}", shader(colour)))
}

/// Makes a shader of `head` and a `main` that is green where `condition` holds.
pub fn testing(head: &str, condition: &str) -> Fixture {
    frag(format!("{head}\n{}", asserting(condition)))
}

/// Makes a fixture that shows `path`, among the shaders and the examples of the repository.
pub fn shipped(path: &str) -> Fixture {
    let mut fixture = Fixture::default().given(path);
    let mut unread = vec!["shaders".to_owned(), "examples".to_owned()];
    while let Some(name) = unread.pop() {
        match std::fs::read_dir(project(&name)) {
            Ok(entries) => {
                let inner = entries.map(|entry| entry.unwrap().file_name());
                unread.extend(inner.map(|inner| format!("{name}/{}", inner.display())));
            }
            Err(_) => fixture.write(&name, std::fs::read(project(&name)).unwrap()),
        }
    }
    fixture
}

/// Gives a condition that holds if two values of GLSL are nearly equal.
pub fn near(value: &str, wanted: &str) -> String {
    format!("distance({value}, {wanted}) < 2e-3")
}

/// `Diagnostics` are what firebox says of a shader. They display as one line each.
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Gives the text that a command prints, with the lines of code.
    pub fn long(&self) -> String {
        Failure(self.0.clone()).to_string()
    }

    /// Checks that each of `words` is in the long text.
    #[track_caller]
    pub fn says(&self, words: &[&str]) {
        let text = self.long();
        for word in words {
            assert!(text.contains(word), "no `{word}` in:\n{text}");
        }
    }
}

impl std::fmt::Display for Diagnostics {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (self.0.iter()).try_for_each(|each| writeln!(formatter, "{}", each.short()))
    }
}

/// A `Fixture` is some files, the one of them to show, and how to show it.
#[derive(Clone)]
pub struct Fixture {
    files: MemoryFiles,
    path: PathBuf,
    options: Options,
    settings: Settings,
    output: RenderSettings,
    timeline: Timeline,
    api: Api,
}

impl Default for Fixture {
    fn default() -> Self {
        Self {
            files: MemoryFiles::default(),
            path: "a.frag".into(),
            options: Options::default(),
            settings: Settings::default(),
            output: RenderSettings::opaque(Size::new(64, 48), Precision::High),
            timeline: Timeline::at(0.0),
            api: Api::Desktop,
        }
    }
}

impl Fixture {
    /// Adds a file, or replaces it.
    pub fn write(&mut self, name: &str, bytes: impl AsRef<[u8]>) {
        self.files.write(name, bytes.as_ref());
    }

    /// Adds a picture, in the format that the ending of `name` stands for.
    pub fn write_picture(&mut self, name: &str, picture: impl Into<DynamicImage>) {
        let format = ImageFormat::from_path(name).unwrap();
        let mut bytes = Cursor::new(Vec::new());
        picture.into().write_to(&mut bytes, format).unwrap();
        self.write(name, bytes.into_inner());
    }

    /// Adds a picture whose corners are red and green above, and blue and white below.
    pub fn write_corners(&mut self, name: &str) {
        let corners = [RED, GREEN, BLUE, WHITE].concat();
        self.write_picture(name, RgbImage::from_raw(2, 2, corners).unwrap());
    }

    /// Gives the bytes of a file.
    pub fn read(&self, name: &str) -> Vec<u8> {
        self.files.read(Path::new(name), u64::MAX).unwrap()
    }

    /// Gives a copy in which the file `name` holds `bytes`.
    pub fn with(&self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let mut copy = self.clone();
        copy.write(name, bytes);
        copy
    }

    /// Gives a copy whose shown file has `new` in place of `old`.
    pub fn replacing(&self, old: &str, new: &str) -> Self {
        let name = self.path.to_str().unwrap();
        let text = String::from_utf8(self.read(name)).unwrap();
        self.with(name, text.replace(old, new))
    }

    /// Gives a copy with more `arguments`, which are spelt as for `firebox render`.
    pub fn given(&self, arguments: &str) -> Self {
        let mut copy = self.clone();
        let options = &mut copy.options;
        let mut words = arguments.split_whitespace();
        while let Some(word) = words.next() {
            let mut value = || words.next().unwrap().to_owned();
            match word {
                "--set" => copy.settings.assignments.push(value().parse().unwrap()),
                "--preset" => options.preset = Some(value()),
                "--texture" => options.textures.push(value().parse().unwrap()),
                "--host" => options.host = Some(value()),
                "--media" => options.media = Some(value().into()),
                "--shader" => options.choice = Some(value()),
                "-I" => options.include_folders.push(value().into()),
                "-D" => {
                    let define = value();
                    let (name, text) = define.split_once('=').unwrap_or((&define, "1"));
                    options.defines.push((name.into(), text.into()));
                }
                "--time" => copy.timeline.start = value().parse().unwrap(),
                "--fps" => copy.timeline.fps = value().parse().unwrap(),
                "--size" => copy.output.size = value().parse().unwrap(),
                "--alpha" => copy.output.keeps_alpha = true,
                "--gl" if value() == "es" => copy.api = Api::Es,
                _ if word.starts_with('-') => panic!("the harness has no `{word}`"),
                _ if is_media_path(word) => options.pictures.push(word.into()),
                _ => copy.path = word.into(),
            }
        }
        copy.settings.preset = options.preset.clone();
        copy
    }

    /// Checks that both kinds of context draw `colour` all over.
    #[track_caller]
    pub fn draws(&self, colour: Rgb) {
        let tuned = self.load().unwrap();
        for api in [Api::Desktop, Api::Es] {
            assert_solid(&self.draw(&mut self.compile(&tuned, api).unwrap()), colour);
        }
    }

    /// Draws the picture, which is 64x48 and from desktop GL unless the arguments say otherwise.
    #[track_caller]
    pub fn render(&self) -> RgbaImage {
        self.draw(&mut self.renderer())
    }

    /// Gives the colours at the top left and the bottom left.
    pub fn left_corners(&self) -> [Rgb; 2] {
        let picture = self.render();
        [rgb(&picture, 0, 0), rgb(&picture, 0, 47)]
    }

    /// Gives the notes and warnings of a shader that loads and compiles.
    #[track_caller]
    pub fn notes(&self) -> Diagnostics {
        Diagnostics(self.renderer().notes())
    }

    /// Gives the notes, and the reason if the picture is black.
    #[track_caller]
    pub fn notes_of_drawing(&self) -> Diagnostics {
        let mut renderer = self.renderer();
        self.draw(&mut renderer);
        let mut notes = renderer.notes();
        notes.extend(renderer.black_warning(&mut || false));
        Diagnostics(notes)
    }

    /// Gives a warning for each undefined operation of the frame.
    pub fn undefined_operations(&self) -> Diagnostics {
        let findings = self.renderer().look_inside(self.timeline, find_undefined);
        let warnings = findings.unwrap().into_iter().map(|found| found.warning);
        Diagnostics(warnings.collect())
    }

    /// Gives the errors of loading alone, if there are any. It needs no GL.
    pub fn load_errors(&self) -> Option<Diagnostics> {
        self.load().err().map(|failure| Diagnostics(failure.0))
    }

    /// Gives the errors of a shader that must not load, or that is for the driver to refuse.
    #[track_caller]
    pub fn errors(&self) -> Diagnostics {
        let failure = self.load().map_or_else(Some, |tuned| {
            let mut passes = tuned.sketch.passes.iter();
            let is_webgl = passes.all(|pass| pass.fragment.language.is_webgl());
            self.compile(&tuned, self.api).err().filter(|_| !is_webgl)
        });
        Diagnostics(failure.expect("the shader should be refused").0)
    }

    /// Checks that the shader is refused, with each of `words`.
    #[track_caller]
    pub fn fails(&self, words: &[&str]) {
        self.errors().says(words);
    }

    /// Checks that the shader is accepted, with each of `words`.
    #[track_caller]
    pub fn warns(&self, words: &[&str]) {
        self.notes().says(words);
    }

    /// Gives the exported text and all that is said of it, or else the errors.
    pub fn export(&self, target: ExportTarget) -> Result<(String, Diagnostics), String> {
        let tuned = self.load().unwrap();
        let job = ExportJob {
            settings: ExportSettings::named("a"),
            world: self.world(),
            shader: &Shader::of(&tuned.sketch),
            options: &self.options,
            tuned: &tuned,
            precision: self.output.precision,
        };
        let exported = export(&job, target, &mut MediaCache::default());
        let exported = exported.map_err(|failure| failure.to_string())?;
        let notes = [tuned.sketch.notes_with(&tuned.values), exported.warnings];
        Ok((exported.text, Diagnostics(notes.concat())))
    }

    /// Gives a copy that shows the folder `unpacked`, which holds the files of this Shadertoy project.
    pub fn unpacked(&self) -> Self {
        let mut copy = self.given("unpacked");
        let shader = Shader::File(self.path.clone());
        for (name, bytes) in unpack_project(&self.files, &shader, &Options::default()).unwrap() {
            copy.write(&format!("unpacked/{name}"), bytes);
        }
        copy
    }

    fn world(&self) -> World<'_> {
        World {
            files: &self.files,
            validator: &Angle,
        }
    }

    /// Finds the one shader of the shown file or folder.
    fn shader(&self) -> Shader {
        let reads = &mut ReadSet::default();
        let mut shaders = if self.files.is_folder(&self.path) {
            let paths = folder::shaders_in(&self.files, &self.path, &self.options, reads);
            paths.unwrap().into_iter().map(Shader::File).collect()
        } else {
            load::shaders_in_file(&self.files, &self.path, &self.options, reads)
        };
        assert_eq!(shaders.len(), 1, "shaders in {}", self.path.display());
        shaders.remove(0)
    }

    fn load(&self) -> Result<TunedSketch, Failure> {
        let media = &mut MediaCache::default();
        let sketch = load::load(self.world(), &self.shader(), &self.options, media).outcome?;
        let names = self.settings.check_names(&[&sketch]);
        names.map_err(|failure| failure.in_file(&self.path))?;
        Ok(TunedSketch {
            label: String::new(),
            values: self.settings.values(&sketch)?,
            sketch: Arc::new(sketch),
        })
    }

    fn compile(&self, tuned: &TunedSketch, api: Api) -> Result<FrameRenderer, Failure> {
        let sketch = tuned.sketch.clone();
        FrameRenderer::new(gpu(api), sketch, tuned.values.clone(), self.output)
    }

    #[track_caller]
    fn renderer(&self) -> FrameRenderer {
        self.compile(&self.load().unwrap(), self.api).unwrap()
    }

    fn draw(&self, renderer: &mut FrameRenderer) -> RgbaImage {
        let picture = renderer.render_uninterrupted(self.timeline, 0).unwrap();
        RgbaImage::from_raw(picture.size.width, picture.size.height, picture.components).unwrap()
    }
}

/// Gives this thread's context of one kind, made current. Opening one takes longer than most pictures.
fn gpu(api: Api) -> Rc<Gpu> {
    thread_local!(static CONTEXTS: [OnceCell<Rc<Gpu>>; 2] = Default::default());
    let open = || Rc::new(Gpu::headless(Some(api)).unwrap());
    let gpu = CONTEXTS.with(|both| both[usize::from(api == Api::Es)].get_or_init(open).clone());
    gpu.make_current().unwrap();
    gpu
}
