//! Diagnostics, `check`, and the smaller commands.

use firebox_testing::*;

#[test]
fn an_error_shows_its_place_its_line_a_caret_and_a_hint() {
    let scratch = Scratch::with(
        "#include \"fine.glsl\"\nvoid mainImage(out vec4 color, vec2 coord) {\n    float heat = 1.0;\n    color = vec4(heat, haet, 0, 1);\n}\n",
    );
    scratch.write("fine.glsl", "// one\n// two\n");
    let expected = "\
error: `haet`: undeclared identifier
 --> a.frag:4:24
  |
4 |     color = vec4(heat, haet, 0, 1);
  |                        ^^^^
  |
  = hint: did you mean `heat`?

";
    assert_eq!(scratch.run("check a.frag").stderr, expected);
}

#[test]
fn errors_point_at_the_very_token() {
    for (text, said) in [
        (
            "void mainImage(out vec4 c, vec2 p) { float a = 1.0; float b = 1; }",
            "a.frag:1:59: error",
        ),
        (
            "void main() {\r\tfloat a = 1.0\r\tfloat b;\r}",
            "a.frag:3:2: error: `float`: syntax error (is a `;` missing at the end of line 2?)",
        ),
        (
            "#define M(x) (x + oops)\nvoid main() {\n  gl_FragColor = vec4(M(1.0));\n}",
            "a.frag:3:23: error: `oops`: undeclared",
        ),
        (
            "/* é */ void main() { gl_FragColor = vec4(2.0 – 1.0); }",
            "a.frag:1:47: error: stray character `–` (U+2013)",
        ),
        (
            "#version 330\nout vec4 c;\nvoid main() { c = nope; }",
            "a.frag:3:19: error",
        ),
        (
            "void main() {\n  float g = 1;\n  gl_FragColor = vec4(nope);\n}",
            "a.frag:3:23: error",
        ),
        (
            "void mainImage(out vec4 c, vec2 p) {\n  c = vec4(1);\n",
            "a.frag:2:14: error",
        ),
        ("void mainImage(out vec3 c, vec2 p) {}", "a.frag:1:6: error"),
        (
            "void main() { gl_FragColor = lerp(vec4(0), vec4(1), 0.5); }",
            "`lerp` is HLSL; GLSL has `mix`",
        ),
        (
            "#include \"a.frag\"",
            "a.frag:1:10: error: `a.frag` includes itself",
        ),
        (
            "#version 301",
            "a.frag:1:10: error: there is no such version",
        ),
        ("", "a.frag:1:1: error: there is no code"),
    ] {
        Scratch::with(text)
            .run("check a.frag --format short")
            .fails(&[said]);
    }
}

#[test]
fn json_gives_every_file_and_diagnostic() {
    let scratch = Scratch::with("#include \"bad.glsl\"\nvoid main() {}");
    scratch.write("bad.glsl", "\nfloat f() { return nope; }");
    scratch.write("b.frag", solid(RED));
    let outcome = scratch.run("check . --format json");
    let report: serde_json::Value = serde_json::from_slice(&outcome.stdout).unwrap();
    let diagnostic = serde_json::json!({
        "severity": "error", "code": "unknown-name", "file": "bad.glsl", "pass": null, "line": 2, "column": 20,
        "message": "`nope`: undeclared identifier", "hint": null,
    });
    let files = serde_json::json!([{ "file": "./a.frag", "ok": false }, { "file": "./b.frag", "ok": true }]);
    assert_eq!(
        report,
        serde_json::json!({ "ok": false, "files": files, "diagnostics": [diagnostic] })
    );
    assert_eq!(outcome.status, Some(1));
}

#[test]
fn each_kind_of_mistake_has_its_code() {
    let scratch = Scratch::new();
    let code_for = |text: &str| {
        scratch.write("a.frag", text);
        let report = scratch.run("check a.frag --format json").stdout;
        serde_json::from_slice::<serde_json::Value>(&report).unwrap()["diagnostics"][0]["code"]
            .take()
    };
    assert_eq!(code_for("void main() { float a }"), "syntax-error");
    assert_eq!(code_for(&shader("2.0 – 1.0")), "stray-character");
    assert_eq!(code_for(&shader("sin(1.0, 2.0)")), "no-matching-call");
    assert_eq!(code_for(&shader("true + 1.0")), "type-mismatch");
    assert_eq!(code_for("#include \"absent.glsl\""), "bad-include");
    assert_eq!(code_for("#version 301"), "bad-directive");
    assert_eq!(code_for("float f() { return 1.0; }"), "no-entry-point");
}

#[test]
fn a_target_gives_the_browsers_verdict_with_no_repairs() {
    let green = solid(GREEN);
    let precise = "precision mediump float;\n";
    let image = |value| format!("void mainImage(out vec4 c, vec2 p) {{ c = vec4({value}); }}");
    let modern = format!("#version 300 es\n{precise}out vec4 c; void main() {{}}");
    let unbounded = "uniform int n; void main() { for (int i = 0; i < n; i++) {} }";
    // These are the statuses for WebGL 1 and WebGL 2.
    for (text, statuses) in [
        (format!("{precise}{green}"), [0, 0]),
        (format!("uniform float a;\n{}", shader("a")), [1, 1]),
        (format!("{precise}{}", shader("u_time")), [1, 1]),
        (format!("{precise}\u{A0}{green}"), [1, 1]),
        (format!("```\n{precise}{green}```"), [1, 1]),
        (format!("{precise}{unbounded}"), [1, 1]),
        (format!("// title\n{modern}"), [1, 1]),
        (modern, [1, 0]),
        (image("iTime"), [0, 0]),
        (image("iFrame % 2"), [1, 0]),
        (image("iGlobalTime"), [1, 1]),
    ] {
        let scratch = Scratch::with(&text);
        scratch.run("check a.frag").ok();
        let verdict = |n| scratch.run(&format!("check a.frag --target webgl{n}"));
        let found = [1, 2].map(|version| verdict(version).status);
        assert_eq!(found, statuses.map(Some), "{text}");
    }
}

#[test]
fn without_gl_check_still_works_and_render_says_what_to_install() {
    let scratch = Scratch::with(solid(GREEN));
    scratch.write("bad.frag", shader("nope"));
    let desktop = Desktop::start();
    let command = |arguments: &str| {
        let mut command = scratch.command(firebox(), arguments);
        command.env("__EGL_VENDOR_LIBRARY_DIRS", scratch.path("none"));
        command
    };
    let without_gl = |arguments: &str| Outcome::of(&mut command(arguments));
    without_gl("check a.frag").ok();
    without_gl("check bad.frag").fails(&["bad.frag:1:40"]);
    without_gl("render a.frag -o a.png").fails(&["libgl1-mesa-dri"]);
    Outcome::of(command("render a.frag -o a.png").env("DISPLAY", &desktop.display)).ok();
    assert_solid(&scratch.picture("a.png"), GREEN);
}

#[test]
fn a_folder_is_its_shaders_less_their_parts_and_editors_leftovers() {
    let scratch = Scratch::with(format!(
        "#iChannel0 \"pass.frag\"\n#include \"part.frag\"\n{}",
        solid(RED)
    ));
    for name in [
        "pass.frag",
        "z.glsl",
        "pasted.txt",
        "a.frag~",
        ".a.frag.swp",
        "README.md",
        "inner/b.frag",
    ] {
        scratch.write(name, solid(RED));
    }
    scratch.write("part.frag", "float f() { return 1.0; }");
    scratch.write("library.glsl", "float g() { return 1.0; }");
    scratch.write("package.json", "{}");
    assert_eq!(
        scratch.run("check .").ok().text(),
        "ok ./a.frag\nok ./pasted.txt\nok ./z.glsl\n"
    );
}

#[test]
fn wrong_usage_exits_with_2() {
    let scratch = Scratch::with(solid(RED));
    for arguments in [
        "--nonsense",
        "render a.frag",
        "render a.frag -o a.tiff",
        "render a.frag -o a.png --size 0x5",
        "render a.frag -o a.png --frames 2",
        "render a.frag -o a.png --fps nan",
        "render a.frag -o a.mp4 --alpha",
        "render a.frag -o a.png --set level",
        "export a.frag -o a.txt",
    ] {
        assert_eq!(scratch.run(arguments).status, Some(2), "{arguments}");
    }
    assert_eq!(scratch.names(), ["a.frag"]);
}

#[test]
fn diff_measures_and_fails_past_the_tolerance() {
    let scratch = Scratch::with(solid([10, 20, 30]));
    scratch.write(
        "b.frag",
        shader("vec3(gl_FragCoord.x < 4.0 ? 16 : 10, 20, 30) / 255.0"),
    );
    scratch.run("render a.frag --size 8x8 -o a.png").ok();
    assert_eq!(
        scratch.run("diff a.png a.frag").ok().text(),
        "mean 0.000  largest 0  PSNR inf dB\n"
    );

    // Half of one channel in three is off by 6, so the mean square is 6.
    let outcome = scratch.run("diff a.png b.frag --tolerance 5 -o heat.png");
    assert_eq!(
        (outcome.status, outcome.text().as_str()),
        (Some(1), "mean 1.000  largest 6  PSNR 40.35 dB\n")
    );
    assert_eq!(
        [0, 7].map(|x| rgb(&scratch.picture("heat.png"), x, 0)),
        [WHITE, BLACK]
    );
    scratch.run("diff a.frag b.frag --tolerance 6").ok();

    scratch.write(
        "bright.frag",
        "uniform float level; // = 2\nvoid main() { gl_FragColor = vec4(level, 0, 0, 0.5); }",
    );
    for name in ["bright.exr", "bright.png"] {
        scratch
            .run(&format!("render bright.frag --size 2x2 --alpha -o {name}"))
            .ok();
        scratch.run(&format!("diff bright.frag {name}")).ok();
    }
    let brighter = scratch.run("diff bright.frag bright.exr --set level=3");
    assert!(brighter.text().contains("largest 255 "));
    scratch
        .run("diff a.png b.frag --size 9x9")
        .fails(&["8x8", "9x9"]);
    scratch
        .run("diff a.png b.frag -o a.png")
        .fails(&["one of the inputs"]);
}

#[test]
fn bench_gives_a_row_for_each_pane() {
    let scratch = Scratch::with(format!("uniform float a; // = 1\n{}", shader("a")));
    // Unlike llvmpipe, softpipe has timer queries that work, so this goes through them.
    let mut command = scratch.command(
        firebox(),
        "bench a.frag --sweep a=0,1 --frames 3 --size 64x64 --format json",
    );
    command.env("GALLIUM_DRIVER", "softpipe");
    let report = Outcome::of(command.env("LIBGL_ALWAYS_SOFTWARE", "1")).json();
    let rows = report["shaders"].as_array().unwrap();
    let names = Vec::from_iter(rows.iter().map(|row| &row["name"]));
    assert_eq!(names, ["a=0", "a=1"]);
    assert!(rows.iter().all(|row| row["frames"] == 3
        && row["frame_ms"].as_f64() > Some(0.0)
        && row["compile_ms"].as_f64() > Some(0.0)));
}

#[test]
fn new_writes_a_shader_that_runs_and_never_overwrites() {
    let scratch = Scratch::with("my work");
    scratch
        .run("new a.frag")
        .fails(&["a.frag", "already exists"]);
    assert_eq!(scratch.read("a.frag"), "my work");
    scratch
        .run("new b.frag --from fier")
        .fails(&["did you mean `fire`"]);

    scratch.run("new sketches/b.frag").ok();
    scratch.run("new sketches/b.gdshader").ok();
    assert_eq!(scratch.run("render sketches -o b.png").ok().stderr, "");
    scratch.run("new c.frag --from warped").ok();
    assert_eq!(
        scratch.read("c.frag"),
        std::fs::read_to_string(project("shaders/warped.frag")).unwrap()
    );
}

#[test]
fn completions_know_the_commands() {
    let script = Scratch::new().run("completions bash").ok().text();
    assert!(script.contains("--first-frame"));
}

#[test]
fn what_godot_refuses_is_a_warning_until_its_verdict_is_asked_for() {
    let scratch = Scratch::with(solid(RED));
    let fine = "shader_type canvas_item;\nvoid fragment() { COLOR = vec4(0.5); }\n";
    scratch.write("fine.gdshader", fine);
    scratch.write("b.gdshader", format!("{fine}float heat = 0.5;\n"));
    scratch.run("check fine.gdshader --target godot").ok();
    let check = |arguments: &str| scratch.run(&format!("check --format short {arguments}"));
    let warning = "b.gdshader:3:7: warning: Godot has no global variables";
    check("b.gdshader").ok().says(&[warning]);
    check("b.gdshader --target godot").fails(&[&warning.replace("warning", "error")]);
    check("a.frag --target godot").fails(&["`firebox export -o a.gdshader a.frag`"]);
}
