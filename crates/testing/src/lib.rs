//! A scratch folder to run firebox in, and what it leaves there.

pub mod desktop;
pub mod driver;
pub mod lsp;
pub mod process;
pub mod pulse;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use image::RgbaImage;

pub use self::desktop::Desktop;
pub use self::process::{Running, ensure, tool, wait_until};

/// An `Rgb` is a colour in levels of 255.
pub type Rgb = [u8; 3];

pub const BLACK: Rgb = [0, 0, 0];
pub const WHITE: Rgb = [255, 255, 255];
pub const RED: Rgb = [255, 0, 0];
pub const GREEN: Rgb = [0, 255, 0];
pub const BLUE: Rgb = [0, 0, 255];

/// Gives the path of the program under test, which Cargo passes to the root's tests and benchmarks.
pub fn firebox() -> PathBuf {
    let path = std::env::var_os("CARGO_BIN_EXE_firebox");
    path.expect("THIS CANNOT RUN except through `cargo test` or `cargo bench`")
        .into()
}

/// Gives the whole path of a file in the project.
pub fn project(path: &str) -> String {
    format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Gives a shader whose every pixel is the `vec3` that `expression` makes.
pub fn shader(expression: &str) -> String {
    format!("void main() {{ gl_FragColor = vec4(vec3({expression}), 1.0); }}\n")
}

/// Gives a shader of one colour. All of these have the same length.
pub fn solid([red, green, blue]: Rgb) -> String {
    shader(&format!("vec3({red:3}, {green:3}, {blue:3}) / 255.0"))
}

/// Gives a shader of `colour` with one parameter, `level`, whose line ends in CRLF.
pub fn tunable(default: &str, colour: &str) -> String {
    let main = shader(colour);
    format!("uniform float level; // = {default} in 0..1 How bright\r\n{main}")
}

/// Gives a shader that is green where `condition` holds, and red elsewhere.
pub fn asserting(condition: &str) -> String {
    shader(&format!("({condition}) ? vec3(0, 1, 0) : vec3(1, 0, 0)"))
}

/// Gives a shader that runs `steps` turns of a loop that no compiler can drop, and then shows `colour`.
pub fn heavy(steps: &str, colour: &str) -> String {
    format!(
        "void mainImage(out vec4 c, vec2 p) {{ for (int i = 0; i < {steps}; i++) p = sin(p.yx + iTime) * 3.0 + cos(p); c = vec4(vec3({colour}) + step(99.0, p.x), 1); }}"
    )
}

/// Says whether two colours differ by no more than rounding.
pub fn is_near(a: Rgb, b: Rgb) -> bool {
    a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= 1)
}

/// Gives the colour of a pixel, counted from the top left.
pub fn rgb(picture: &RgbaImage, x: u32, y: u32) -> Rgb {
    let [red, green, blue, _] = picture.get_pixel(x, y).0;
    [red, green, blue]
}

/// Checks that every pixel is opaque, and has `colour`.
#[track_caller]
pub fn assert_solid(picture: &RgbaImage, colour: Rgb) {
    let mut pixels = picture.enumerate_pixels();
    let odd = pixels.find(|&(x, y, it)| !is_near(rgb(picture, x, y), colour) || it[3] != 255);
    assert_eq!(odd, None, "every pixel should be {colour:?}");
}

/// Gives the mean difference of the channels, in levels of 255.
#[track_caller]
pub fn distance(a: &RgbaImage, b: &RgbaImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let pairs = a.iter().zip(b.iter());
    let sum: f64 = pairs.map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    sum / f64::from(a.width() * a.height() * 3)
}

/// An `Outcome` is what a finished process left.
#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    /// Runs `command` to its end, with no input.
    pub fn of(command: &mut Command) -> Self {
        let output = command.stdin(Stdio::null()).output();
        let output = output.expect("the command should start");
        Self {
            status: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    /// Gives the standard output as text.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into()
    }

    /// Checks for success, and parses the standard output.
    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_slice(&self.ok().stdout).expect("the output should be JSON")
    }

    /// Checks for exit status 0.
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self
    }

    /// Checks for exit status 1, and for each of `words` in the diagnostics.
    #[track_caller]
    pub fn fails(self, words: &[&str]) {
        assert_eq!(self.status, Some(1), "{}", self.stderr);
        self.says(words);
    }

    /// Checks for each of `words` in the diagnostics.
    #[track_caller]
    pub fn says(&self, words: &[&str]) {
        let stderr = &self.stderr;
        for word in words {
            assert!(stderr.contains(word), "no `{word}` in:\n{stderr}");
        }
    }
}

/// A `Scratch` is a temporary folder to run firebox in.
pub struct Scratch(tempfile::TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self::new()
    }
}

impl Scratch {
    /// Makes an empty folder.
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Makes a folder with `text` in `a.frag`.
    pub fn with(text: impl AsRef<[u8]>) -> Self {
        let scratch = Self::new();
        scratch.write("a.frag", text);
        scratch
    }

    /// Gives the whole path of a file in this folder.
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and makes any folders that it needs.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Gives the text of a file, which is empty if there is no such file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Lists this folder, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into());
        let mut names: Vec<String> = names.collect();
        names.sort();
        names
    }

    /// Writes a picture whose corners are red and green above, and blue and white below.
    pub fn write_corners(&self, name: &str) {
        let picture = image::RgbImage::from_raw(2, 2, [RED, GREEN, BLUE, WHITE].concat());
        picture.unwrap().save(self.path(name)).unwrap();
    }

    /// Builds a shared library, to stand between firebox and a system that will not fail on demand.
    pub fn compile(&self, library: &str, code: &str) {
        self.write("library.c", code);
        let flags = format!("-D_GNU_SOURCE -shared -fPIC library.c -o {library} -l:libGLX.so.0");
        Outcome::of(&mut self.command(tool("cc"), &flags)).ok();
    }

    /// Decodes a picture in this folder.
    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// Prepares `program` to run in this folder, with no display. `arguments` are split at spaces.
    pub fn command(&self, program: impl AsRef<Path>, arguments: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        for word in arguments.split_whitespace() {
            command.arg(word.strip_prefix("project:").map_or(word.into(), project));
        }
        command.current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Runs firebox to its end.
    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(firebox(), arguments))
    }

    /// Renders at 64x48, unless the arguments give a size.
    #[track_caller]
    pub fn render(&self, arguments: &str) -> RgbaImage {
        let has_size = arguments.contains("--size");
        let size = if has_size { "" } else { "--size 64x48" };
        let arguments = format!("render {arguments} {size} -o rendered.png");
        self.run(&arguments).ok();
        self.picture("rendered.png")
    }

    /// Checks that both kinds of context draw `colour` all over.
    #[track_caller]
    pub fn draws(&self, arguments: &str, colour: Rgb) {
        for api in ["desktop", "es"] {
            assert_solid(&self.render(&format!("{arguments} --gl {api}")), colour);
        }
    }

    /// Starts `command`, with its diagnostics going to the file `log`.
    pub fn start(&self, command: &mut Command) -> Running {
        let log = fs::File::create(self.path("log")).unwrap();
        Running::start(command.stderr(log).stdout(Stdio::null()))
    }

    /// Waits for `words` in the file `log`.
    #[track_caller]
    pub fn wait_for_log(&self, words: &str) {
        wait_until(|| {
            let log = self.read("log");
            ensure(log.contains(words), format!("no `{words}` in:\n{log}"))
        });
    }
}

/// A `Live` is firebox in a window, on a screen of its own.
pub struct Live {
    pub firebox: Running,
    pub desktop: Desktop,
}

impl Live {
    /// Starts firebox with `arguments`.
    pub fn open(scratch: &Scratch, arguments: &str) -> Self {
        Self::start(scratch, &mut scratch.command(firebox(), arguments))
    }

    /// Starts `command` on a new screen.
    pub fn start(scratch: &Scratch, command: &mut Command) -> Self {
        let desktop = Desktop::start();
        Self {
            firebox: scratch.start(command.env("DISPLAY", &desktop.display)),
            desktop,
        }
    }

    /// Says whether the window draws anything over `place` in the next while.
    pub fn redraws(&self, place: [u32; 2], meanwhile: impl FnOnce()) -> bool {
        const MARK: Rgb = [1, 2, 3];
        std::thread::sleep(QUIET);
        self.scribble(place, MARK);
        meanwhile();
        std::thread::sleep(QUIET);
        self.pixel(place) != MARK
    }
}

impl std::ops::Deref for Live {
    type Target = Desktop;

    fn deref(&self) -> &Desktop {
        &self.desktop
    }
}

/// A test watches this long for something that must not happen.
pub const QUIET: std::time::Duration = std::time::Duration::from_millis(500);
