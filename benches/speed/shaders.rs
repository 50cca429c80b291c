//! The shaders that the subjects are given.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::process::Command;

use firebox_testing::firebox;

/// Takes minutes for a frame.
pub const HEAVY: &str = "void mainImage(out vec4 c, vec2 p) {
    for (int i = 0; i < 2000000000; i++) p = sin(p.yx + iTime) * 3.0;
    c = vec4(0, 0, 1, 1) + step(9.0, p.x);
}";

/// Where a marked shader shows its colour, and where the number of its frame, in a picture of 800x600.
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
    plain(&format!(
        "void main() {{ gl_FragColor = {}; }}\n",
        vec4(colour)
    ))
}

/// `shader` with a declaration that no other text has, so that more than its numbers have changed.
pub fn with_new_code(shader: &str) -> String {
    format!("{shader}float unused{};\n", RandomState::new().hash_one(0))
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

/// `shader` as plain WebGL 1, with the names that every subject feeds.
pub fn portable(shader: &Path) -> String {
    let output = Command::new(firebox())
        .arg("export")
        .arg(shader)
        .args(["--to", "webgl1", "-o", "-"])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let text = String::from_utf8(output.stdout)
        .unwrap()
        .replace("iResolution", "u_resolution")
        .replace("iTime", "u_time");
    text.lines()
        .filter(|line| !line.starts_with("precision"))
        .flat_map(|line| [line, "\n"])
        .collect()
}
