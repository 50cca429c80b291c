//! The programs that are timed, and the shaders that they are given.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::desktop::Desktop;

pub const FIREBOX: &str = env!("CARGO_BIN_EXE_firebox");

/// Where a marked shader shows its colour, and where the number of its frame.
pub const MARK: [u32; 2] = [400, 598];
pub const COUNTER: [u32; 2] = [20, 598];

pub type Colour = [u8; 3];

pub fn new_colour() -> Colour {
    let [red, green, blue, ..] = RandomState::new().hash_one(0).to_le_bytes();
    [red, green, blue].map(|level| level.clamp(20, 235))
}

pub fn plain(shader: &str) -> String {
    format!("#ifdef GL_ES\nprecision highp float;\n#endif\n{shader}")
}

fn vec4([red, green, blue]: Colour) -> String {
    format!("vec4(vec3({red}, {green}, {blue}) / 255.0, 1.0)")
}

pub fn solid(colour: Colour) -> String {
    plain(&format!("void main() {{ gl_FragColor = {}; }}\n", vec4(colour)))
}

/// `shader` with `colour` and a frame counter along its bottom edge.
pub fn marked(shader: &str, colour: Colour) -> String {
    plain(&format!(
        "{}
        uniform int u_frame;
        void main() {{
            unmarked();
            vec4 counter = vec4(vec2(mod(float(u_frame), 256.0), floor(float(u_frame) / 256.0)) / 255.0, 0.0, 1.0);
            if (gl_FragCoord.y < 4.0) gl_FragColor = gl_FragCoord.x < 40.0 ? counter : {};
        }}\n",
        shader.replace("void main(", "void unmarked("),
        vec4(colour),
    ))
}

pub enum Subject {
    Firebox,
    Viewer(PathBuf),
}

impl Subject {
    pub fn command(&self, desktop: &Desktop) -> Command {
        let mut command = Command::new(if let Self::Viewer(path) = self { path } else { Path::new(FIREBOX) });
        command
            .env("DISPLAY", &desktop.display)
            .env_remove("WAYLAND_DISPLAY")
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command
    }

    pub fn live(&self, file: &Path, desktop: &Desktop) -> Command {
        let mut command = self.command(desktop);
        command.arg(file).args(match self {
            Self::Firebox => "--size 800x600 --no-ui".split(' '),
            Self::Viewer(_) => "-x 0 -y 0 -w 800 -h 600 --noncurses".split(' '),
        });
        command
    }

    /// Writes two seconds at 60 frames a second into the working folder, as `00000.png` and on, or as `out.mp4`.
    pub fn film(&self, file: &Path, ending: &str, desktop: &Desktop) -> Command {
        let (before, after) = match (self, ending) {
            (Self::Firebox, "png") => (Some("render"), "--size 1280x720 --frames 120 -o %05d.png"),
            (Self::Firebox, _) => (Some("render"), "--size 1280x720 --frames 120 -o out.mp4"),
            (Self::Viewer(_), "png") => (None, "-w 1280 -h 720 --headless --noncurses -E sequence,0,2,60"),
            (Self::Viewer(_), _) => (None, "-w 1280 -h 720 --headless --noncurses -E record,out.mp4,0,2,60"),
        };
        let mut command = self.command(desktop);
        command.args(before).arg(file).args(after.split(' '));
        command
    }
}
