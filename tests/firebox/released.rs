//! What the first release offered, which every later one must keep: its command line, its JSON, its
//! library, and what users stored with it. Nothing here may be changed to suit the code.

use std::path::Path;
use std::sync::Arc;

use firebox::{Error, LivePlayer, Picture, Renderer, Sketch};
use firebox_testing::{GREEN, Live, Scratch, assert_solid, asserting, rgb};

const LOADING: &str = "--set --preset --sweep --texture -I -D --media --shader --gl --precision";
const COMMANDS: [(&str, &str, &str); 8] = [
    (
        "",
        "--size --time --paused --no-ui --layout --scale --fullscreen --on-top --terminal --poll grid wipe diff",
        LOADING,
    ),
    (
        "render",
        "-o --output --size --time --fps --frames --duration --first-frame --sheet --loop --alpha --supersample --watch --poll",
        LOADING,
    ),
    (
        "check",
        "--target --format webgl1 webgl2 human short json",
        LOADING,
    ),
    ("diff", "--tolerance -o --output --size --time", LOADING),
    ("export", "-o --output --to html webgl1 shadertoy", LOADING),
    ("bench", "--size --frames --format json", LOADING),
    ("new", "--from --shader", ""),
    ("completions", "bash zsh fish", ""),
];

const STORED_COMMENTS: &str = "uniform float heat;  // = 0.55 in 0..1 How white the core burns
uniform int octaves; // = 6 in 1..8 step 1
uniform vec3 tint;   // = 1, 0.45, 0 color
uniform bool smoke;  // = true
uniform int stage;   // = flame of noise|warp|mask|flame
uniform float a /* = 1 */, b; // = 2 - in metres, midi or not
// preset gas: heat=0.8 octaves=2 tint=0.2,0.4,1 smoke=false stage=warp a=3 b=4
";

#[test]
fn every_command_still_has_its_flags() {
    for (command, own, shared) in COMMANDS {
        let help = Scratch::new().run(&format!("help {command}")).ok().text();
        let words: Vec<&str> = help
            .split(|c: char| !c.is_alphanumeric() && c != '-')
            .collect();
        for flag in own.split(' ').chain(shared.split_whitespace()) {
            assert!(words.contains(&flag), "`{command}` has lost `{flag}`");
        }
    }
    let brief = Scratch::new().run("--help").ok().text();
    assert!(
        brief.lines().count() <= 45 && brief.contains("--texture"),
        "{brief}"
    );
}

#[test]
fn the_command_lines_of_its_manual_still_work() {
    let scratch = Scratch::new();
    for line in [
        "new a.frag --from fire",
        "render a.frag -o a.png --size 16x16 --time 2.5 --preset gas --supersample 2 --alpha --gl es --precision written",
        "render a.frag -o b%04d.png --size 16x16 --first-frame 3 --frames 2 --sweep stage=noise,flame -D X=1 -I .",
        "render a.frag -o c.jpg --size 16x16 --sheet 2x2 --fps 30 --loop",
        "render a.frag -o d.gif --size 16x16 --duration 0.1",
        "check a.frag --target webgl1 --format short",
        "diff a.frag a.png --time 2.5 --tolerance 255 -o heat.png",
        "export a.frag --preset gas --to shadertoy -o gas.glsl",
        "export a.frag -o a.html",
    ] {
        scratch.run(line).ok();
    }
    assert!(scratch.path("b0004.png").exists());
    assert_eq!(
        [
            scratch.run("diff a.frag heat.png").status,
            scratch.run("render a.frag").status
        ],
        [Some(1), Some(2)]
    );
    scratch.write("green.frag", asserting("time == 2.0"));
    Live::open(
        &scratch,
        "green.frag --size 64x64 --time 2 --paused --no-ui --layout wipe --scale 1 --on-top --poll",
    )
    .wait_for([5, 5], GREEN);
}

#[test]
fn its_json_keeps_its_fields() {
    let scratch =
        Scratch::with("uniform float heat; // = 1\nvoid main() { gl_FragColor = vec4(haet); }");
    let outcome = scratch.run("check a.frag --format json");
    let wanted = serde_json::json!({
        "ok": false,
        "files": [{ "file": "a.frag", "ok": false }],
        "diagnostics": [{ "severity": "error", "file": "a.frag", "pass": null, "line": 2, "column": 35,
                          "message": "`haet`: undeclared identifier", "hint": "did you mean `heat`?" }],
    });
    let mut said: serde_json::Value = serde_json::from_slice(&outcome.stdout).unwrap();
    // The first release had no codes. A new field breaks no reader.
    said["diagnostics"][0]
        .as_object_mut()
        .unwrap()
        .remove("code");
    assert_eq!((outcome.status, said), (Some(1), wanted));
    let bench = scratch
        .run("bench project:shaders/bonfire.frag --size 16x8 --frames 3 --format json")
        .json();
    let row = &bench["shaders"][0];
    assert!(
        bench["renderer"].is_string() && bench["width"] == 16 && bench["height"] == 8,
        "{bench}"
    );
    assert!(
        row["name"] == "bonfire.frag"
            && row["compile_ms"].is_f64()
            && row["frame_ms"].is_f64()
            && row["frames"] == 3,
        "{bench}"
    );
}

#[test]
fn its_library_keeps_its_signatures() -> Result<(), Error> {
    type Draw = fn(&mut LivePlayer, u32, u32, f64) -> Result<(), Error>;
    type Set = fn(&mut LivePlayer, &str, &str) -> Result<(), Error>;
    let _: (Draw, Set) = (LivePlayer::draw, LivePlayer::set);
    let _: fn(&LivePlayer) -> Option<&Error> = LivePlayer::error;
    let _: fn() -> std::process::ExitCode = firebox::run_command_line;
    let scratch = Scratch::new();
    let mut sketch: Sketch = Sketch::from_source(
        "a.frag",
        &format!(
            "{STORED_COMMENTS}{}",
            asserting("heat == 0.25 && time == 2.0")
        ),
    )?
    .clone();
    sketch.set("heat", "0.25")?;
    let picture: Picture = Renderer::new()?.render(&sketch, 4, 2, 2.0)?;
    assert!(picture == picture.clone());
    assert_eq!(
        (picture.width(), picture.height(), &picture.rgba()[..4]),
        (4, 2, &[0, 255, 0, 255][..])
    );
    picture.save_png(scratch.path("a.png"))?;
    assert_solid(&scratch.picture("a.png"), GREEN);
    let error: Arc<dyn std::error::Error + Send + Sync> =
        Arc::new(Sketch::load(Path::new("gone.frag")).err().unwrap().clone());
    assert!(error.to_string().contains("gone.frag"));
    Ok(())
}

#[test]
fn its_comments_keep_their_meaning() {
    let holds =
        |condition: &str| Scratch::with(format!("{STORED_COMMENTS}{}", asserting(condition)));
    holds("heat == 0.55 && octaves == 6 && tint == vec3(1, 0.45, 0) && smoke && stage == 3 && a + b == 3.0").draws("a.frag", GREEN);
    let scratch = holds(
        "heat == 0.8 && octaves == 2 && tint == vec3(0.2, 0.4, 1) && !smoke && stage == 1 && a * b == 12.0",
    );
    scratch.draws("a.frag --preset gas", GREEN);
    assert_eq!(scratch.run("check a.frag").ok().stderr, "");
}

#[test]
fn a_project_that_it_unpacked_still_opens_whole() {
    let scratch = Scratch::new();
    scratch.write("common.glsl", "const float STEP = 0.2;");
    scratch.write("buffer-a.frag", "#iChannel0 \"self\"\n#iChannel0::WrapMode \"Clamp\"\n#iChannel1 \"keyboard\"\n#iChannel2 \"black\"\n#include \"common.glsl\"\n
void mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0) + texture(iChannel1, p).r + texture(iChannel2, p).r + STEP; }\n");
    scratch.write("cube-a.frag", "#include \"common.glsl\"\n\nvoid mainCubemap(out vec4 c, vec2 p, vec3 from, vec3 ray) { c = vec4(STEP); }\n");
    scratch.write("image.frag", "#iPass \"buffer-a.frag\"\n#iPass \"cube-a.frag\"\n#iChannel0 \"buffer-a.frag\"\n#iChannel0::MinFilter \"Nearest\"\n#iChannel0::MagFilter \"Nearest\"
#iChannel1 \"cube-a.frag\"\n#iChannel1::Type \"CubeMap\"\n#iChannel2 \"silence\"\n#iChannel2::WrapMode \"Clamp\"
#iChannel3 \"shadertoy:/media/a/85a6d686.png\"\n#iChannel3::MinFilter \"LinearMipMapLinear\"\n#iChannel3::VFlip \"false\"\n#iChannel3::SRGB \"true\"\n#undef SHADER_TOY\n#include \"common.glsl\"\n
void mainImage(out vec4 c, vec2 p) { c = vec4(texture(iChannel0, p).r, texture(iChannel1, vec3(1)).r * iChannelResolution[3].x / 4.0, texture(iChannel2, vec2(1)).r, 1); }\n");
    assert_eq!(
        rgb(&scratch.render(". --time 0.2 --fps 10"), 9, 9),
        [153, 102, 128]
    );
}
