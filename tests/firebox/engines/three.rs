//! Exported materials, drawn by the real three.js in Chromium.

use std::path::Path;

use firebox_testing::*;
use image::{Rgba, Rgba32FImage, RgbaImage};

use crate::export::{chromium, decoded_png};

/// A `ThreeLog` is what `three.html` logged of the modules that it drew.
struct ThreeLog(String);

impl ThreeLog {
    /// Exports a module with each of `cases` as the arguments, and draws them all at 2 s.
    fn of(scratch: &Scratch, cases: &[impl AsRef<str>]) -> Self {
        let three = project("target/three/node_modules/three");
        assert!(
            Path::new(&three).exists(),
            "THIS CANNOT RUN without three.js, which scripts/test installs"
        );
        std::os::unix::fs::symlink(three, scratch.path("three")).unwrap();
        scratch.write("page.html", include_str!("three.html"));
        let mut names = Vec::new();
        for (index, arguments) in cases.iter().enumerate() {
            // In a folder of their own, the textures are found only by the module's address.
            let name = format!("made/case{index}.js");
            let arguments = arguments.as_ref();
            scratch
                .run(&format!("export {arguments} --size 64x48 -o {name}"))
                .ok();
            names.push(name);
        }
        let desktop = Desktop::start();
        let mut command = chromium(scratch, &desktop);
        command.args(["--allow-file-access-from-files", "--enable-logging=stderr"]);
        let page = scratch.path("page.html");
        command.arg(format!("file://{}#{}", page.display(), names.join(",")));
        let _browser = scratch.start(&mut command);
        scratch.wait_for_log("All are drawn.");
        let log = scratch.read("log");
        assert!(
            !log.contains("THREE.WebGL") && !log.contains("GL_INVALID"),
            "{log}"
        );
        Self(log)
    }

    /// Gives what was logged under `label` for the case at `index`.
    #[track_caller]
    fn entry(&self, label: &str, index: usize) -> &str {
        let found = self.0.split_once(&format!("{label}:made/case{index}.js "));
        found.unwrap_or_else(|| panic!("{}", self.0)).1
    }

    /// Gives the pictures drawn straight to the canvas, and by way of a linear render target.
    fn pictures(&self, index: usize) -> [RgbaImage; 2] {
        ["canvas", "target"].map(|label| decoded_png(self.entry(label, index)))
    }
}

/// Checks that three.js draws each of `cases` as firebox does.
fn assert_same_in_three(scratch: &Scratch, cases: &[impl AsRef<str>]) -> ThreeLog {
    let log = ThreeLog::of(scratch, cases);
    let mut different = Vec::new();
    for (index, arguments) in cases.iter().map(AsRef::as_ref).enumerate() {
        let expected = scratch.render(&format!("{arguments} --time 2"));
        for picture in log.pictures(index) {
            let distance = distance(&picture, &expected);
            different.extend((distance >= 0.5).then_some((arguments, distance)));
        }
    }
    assert!(different.is_empty(), "{different:?}");
    log
}

#[test]
fn each_construct_and_each_fire_draw_the_same() {
    let folder = std::fs::read_dir(project("crates/export/src/tests/constructs")).unwrap();
    let names = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut cases: Vec<String> = names
        .map(|name| format!("project:crates/export/src/tests/constructs/{name}"))
        .collect();
    for fire in ["fire", "warped", "bonfire", "teardrop", "displaced"] {
        let path = format!("shaders/{fire}.frag");
        let text = std::fs::read_to_string(project(&path)).unwrap();
        let presets = text
            .lines()
            .filter_map(|line| line.strip_prefix("// preset ")?.split_once(':'));
        cases.push(format!("project:{path}"));
        cases.extend(presets.map(|(name, _)| format!("project:{path} --preset {name}")));
    }
    assert_same_in_three(&Scratch::new(), &cases);
}

#[test]
fn every_kind_of_uniform_and_texture_arrives() {
    let scratch = Scratch::with(
        r#"#version 300 es
        uniform float normal; // = 0.5 in 0..2 A `${name}` and a \ in "text"
        uniform vec3 color; // = #ff8000
        uniform vec2 points[2]; // = 1, 2, 3, 4
        uniform ivec2 cells[2]; // = 1, 2, 3, 4
        uniform bvec2 flags; // = false, true
        uniform mat2 turn; // = 1, 2, 3, 4
        uniform uint count; // = 3
        uniform int mode; // = wild of calm|wild
        const int MOST_NUM_POINT_LIGHTS = 2, OPAQUE = 1;
        float luminance(vec3 c) { return c.r; } // A `${comment}` with \u in it.
        out vec4 c;
        void main() {
            bool ok = normal == 0.5 && luminance(color) == 1.0 && points[1].x == 3.0 && cells[1].y == 4;
            ok = ok && !flags.x && flags.y && turn[1].x == 3.0 && count == 3u && mode == MOST_NUM_POINT_LIGHTS - OPAQUE;
            c = vec4(!ok, ok, 0, 1);
        }"#,
    );
    scratch.write_corners("t.png");
    let floats = Rgba32FImage::from_fn(2, 2, |x, y| {
        Rgba([x as f32 * 4.0, y as f32 * 4.0, -1.0, 1.0])
    });
    floats.save(scratch.path("t.exr")).unwrap();
    for (number, face) in (0..).zip(["px", "nx", "py", "ny", "pz", "nz"]) {
        let texel = |x: u32, y: u32| Rgba([x as u8 * 200, y as u8 * 200, number * 50, 0]);
        let path = scratch.path(format!("sky_{face}.png"));
        RgbaImage::from_fn(2, 2, texel).save(path).unwrap();
    }
    let mut cases = vec!["a.frag".to_owned()];
    for (index, (input, settings, value)) in [
        (
            "t.png",
            "WrapMode Mirror,MagFilter Nearest",
            "texture(iChannel0, p / 16.0)",
        ),
        (
            "t.png",
            "WrapMode Clamp,SRGB true",
            "texture(iChannel0, p / 32.0)",
        ),
        (
            "noise",
            "MinFilter LinearMipMapLinear",
            "textureLod(iChannel0, p / 32.0, 3.0)",
        ),
        (
            "t.exr",
            "WrapMode Repeat",
            "abs(texture(iChannel0, p / 32.0)) / 4.0",
        ),
        (
            "sky_{}.png",
            "Type CubeMap",
            "texture(iChannel0, vec3(sin(p.x / 10.0), p.y / 12.0 - 2.0, cos(p.x / 10.0)))",
        ),
        (
            "noise",
            "Type Volume",
            "texture(iChannel0, vec3(p, p.x + p.y) / 90.0)",
        ),
    ]
    .into_iter()
    .enumerate()
    {
        let mut text = format!("#iChannel0 \"{input}\"\n");
        for (key, setting) in settings.split(',').filter_map(|it| it.split_once(' ')) {
            text += &format!("#iChannel0::{key} \"{setting}\"\n");
        }
        text += &format!("void mainImage(out vec4 c, vec2 p) {{ c = {value}; }}");
        cases.push(format!("{index}.frag"));
        scratch.write(&format!("{index}.frag"), text);
    }
    let log = assert_same_in_three(&scratch, &cases);
    assert_solid(&log.pictures(0)[0], GREEN);
    let controls = log.entry("controls", 0);
    let slider = r#"{"normal_":{"min":0,"max":2,"description":"A `${name}` and a \\ in \"text\""}"#;
    assert!(controls.starts_with(slider), "{controls}");
    assert!(controls.contains(r#""mode":{"options":{"calm":0,"wild":1}}"#));
}

#[test]
fn each_blend_lays_the_colour_over_blue() {
    let scratch = Scratch::with("void main() { gl_FragColor = vec4(0.4, 0.2, 0, 0.6); }");
    let blends = [
        ("opaque", [102, 51, 0]),
        ("alpha", [61, 31, 102]),
        ("premultiplied", [102, 51, 102]),
        ("additive", [102, 51, 255]),
    ];
    let cases = blends.map(|(blend, _)| format!("a.frag --blend {blend}"));
    let log = ThreeLog::of(&scratch, &cases);
    for (index, (_, colour)) in blends.into_iter().enumerate() {
        assert_solid(&log.pictures(index)[0], colour);
    }
}
