//! The shaders that the subjects are given.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::process::Command;

use firebox_testing::{Outcome, Rgb, firebox};

/// This shader takes minutes for a frame.
pub const HEAVY: &str = "void mainImage(out vec4 c, vec2 p) {
    for (int i = 0; i < 2000000000; i++) p = sin(p.yx + iTime) * 3.0;
    c = vec4(0, 0, 1, 1) + step(9.0, p.x);
}";

/// In a picture of 800x600, a marked shader shows its colour at `MARK` and its frame at `COUNTER`.
pub const MARK: [u32; 2] = [400, 598];
pub const COUNTER: [u32; 2] = [20, 598];

/// Gives a random colour, away from black and white.
pub fn new_colour() -> Rgb {
    let [red, green, blue, ..] = RandomState::new().hash_one(0).to_le_bytes();
    [red, green, blue].map(|level| level.clamp(20, 235))
}

/// Gives `shader` with the precision that WebGL needs.
pub fn plain(shader: &str) -> String {
    format!("#ifdef GL_ES\nprecision highp float;\n#endif\n{shader}")
}

fn vec4([red, green, blue]: Rgb) -> String {
    format!("vec4(vec3({red}, {green}, {blue}) / 255.0, 1.0)")
}

/// Gives a shader of one colour.
pub fn solid(colour: Rgb) -> String {
    let colour = vec4(colour);
    plain(&format!("void main() {{ gl_FragColor = {colour}; }}\n"))
}

/// Adds a declaration that no other text has, so that more than the numbers have changed.
pub fn with_new_code(shader: &str) -> String {
    format!("{shader}float unused{};\n", RandomState::new().hash_one(0))
}

/// Adds `colour` and a frame counter along the bottom edge of `shader`.
pub fn marked(shader: &str, colour: Rgb) -> String {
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

/// Gives `shader` as plain WebGL 1, with the names that every subject feeds.
pub fn portable(shader: &Path) -> String {
    let mut command = Command::new(firebox());
    command.arg("export").arg(shader);
    let exported = Outcome::of(command.args(["--to", "webgl1", "-o", "-"])).ok();
    let text = exported.text().replace("iResolution", "u_resolution");
    let text = text.replace("iTime", "u_time");
    text.lines()
        .filter(|line| !line.starts_with("precision"))
        .flat_map(|line| [line, "\n"])
        .collect()
}
