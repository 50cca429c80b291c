//! What loading needs the real program for: flags, folders, other drivers and saves.
//! What each host loads, says and draws is tested in `crates/render/tests/hosts`.

use firebox_testing::*;

#[test]
fn a_flag_that_does_nothing_to_a_file_is_warned_of() {
    let scratch = Scratch::with("void main() { gl_FragColor = vec4(1); }");
    scratch.write("b.gdshader", "shader_type canvas_item;");
    for command in [
        "check a.frag",
        "render a.frag -o a.png",
        "check b.gdshader",
        "new c.frag --from fire",
    ] {
        let outcome = scratch.run(&format!("{command} --shader 2")).ok();
        outcome.says(&["warning", "`--shader 2` is ignored"]);
    }
    let outcome = scratch.run("check b.gdshader --host p5").ok();
    outcome.says(&["warning", "`--host p5` is ignored"]);
    let outcome = scratch.run("check b.gdshader --host godot").ok();
    assert!(!outcome.stderr.contains("ignored"));
}

#[test]
fn isf_inputs_are_parameters() {
    let scratch = Scratch::with(
        r#"/*{ "INPUTS": [
  { "NAME": "time", "TYPE": "float", "MIN": 0.2, "MAX": 0.6 }, { "NAME": "sample", "TYPE": "point2D", "DEFAULT": [1, 2] },
  { "NAME": "mode", "TYPE": "long", "DEFAULT": 4, "VALUES": [1, 4], "LABELS": ["low", "high"] },
  { "NAME": "lit", "TYPE": "bool" }, { "NAME": "bang", "TYPE": "event" }, ] }*/
void main() { gl_FragColor = vec4(time, mode / 5.0, lit && !bang ? sample.y / 10 : 0, 1); }"#,
    );
    scratch.draws("a.frag", [102, 204, 51]);
    scratch.draws(
        "a.frag --set mode=low --set time=1 --set bang=true",
        [255, 51, 0],
    );
    let trace = scratch.run("trace a.frag --pixel 1,1 --format json").json();
    assert_eq!(
        trace["color"][1]
            .as_f64()
            .map(|green| (green * 10.0).round()),
        Some(8.0)
    );
}

#[test]
fn an_es_2_device_runs_webgl_1_and_says_what_it_cannot() {
    let scratch = Scratch::with(solid(GREEN));
    scratch.write(
        "new.frag",
        "void mainImage(out vec4 c, vec2 p) { c = vec4(1u); }",
    );
    let on_es2 = |name: &str| {
        Outcome::of(
            scratch
                .command(firebox(), &format!("render {name} --gl es -o a.png"))
                .env("MESA_GLES_VERSION_OVERRIDE", "2.0"),
        )
    };
    on_es2("a.frag").ok();
    assert_solid(&scratch.picture("a.png"), GREEN);
    on_es2("new.frag").fails(&["new.frag", "OpenGL ES 2"]);
}

#[test]
fn without_float_filtering_buffers_fall_back_with_a_warning() {
    let scratch = Scratch::with(
        "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(0, texture(iChannel0, p).a / 5.0, 0, 5); }",
    );
    let mut command = scratch.command(firebox(), "render a.frag --gl es --time 0.1 -o a.png");
    Outcome::of(command.env("MESA_EXTENSION_OVERRIDE", "-GL_OES_texture_float_linear"))
        .ok()
        .says(&["RGBA32F", "16-bit"]);
    assert_solid(&scratch.picture("a.png"), GREEN);
}

const LIBRARY_FILES: usize = 12;

/// `sketches/a.frag`, which uses a library in `node_modules`. Like LYGIA's, each of the library's
/// files includes others outside its guard, so that the last one is reached 1,024 times.
fn library_with_unguarded_includes() -> Scratch {
    let scratch = Scratch::new();
    for level in 0..LIBRARY_FILES {
        let includes: String = (level + 1..LIBRARY_FILES)
            .map(|other| format!("#include \"{other}.glsl\"\n"))
            .collect();
        // Counted at every inclusion, these comments would pass the limit on the size of source.
        let comment = format!("/* file {level}: {} */", "words ".repeat(4000));
        scratch.write(
            &format!("node_modules/lib/{level}.glsl"),
            format!("{includes}{comment}\n#ifndef L{level}\n#define L{level} 1.0\n#endif"),
        );
    }
    scratch.write(
        "sketches/a.frag",
        format!("#include \"lib/0.glsl\"\n{}", shader("0, L0 * L11, 0")),
    );
    scratch
}

#[test]
fn a_library_from_npm_is_found_and_each_file_is_read_once_and_exported_once() {
    let scratch = library_with_unguarded_includes();
    assert_solid(&scratch.render("sketches/a.frag"), GREEN);
    scratch.compile(
        "log_opens.so",
        r#"#include <dlfcn.h>
        #include <stdio.h>
        int open64(const char *path, int flags, int mode) {
            fprintf(stderr, "opens %s\n", path);
            int (*next)(const char *, int, int) = dlsym(RTLD_NEXT, "open64");
            return next(path, flags, mode);
        }"#,
    );
    let mut check = scratch.command(firebox(), "check sketches/a.frag");
    let opens = Outcome::of(check.env("LD_PRELOAD", scratch.path("log_opens.so")))
        .ok()
        .stderr;
    scratch
        .run("export sketches/a.frag --to webgl1 -o flat.frag")
        .ok();
    let exported = scratch.read("flat.frag");

    for level in 0..LIBRARY_FILES {
        let times_read = opens.matches(&format!("lib/{level}.glsl\n")).count();
        assert_eq!(times_read, 1, "reads of file {level}");
        let copies = exported.matches(&format!("/* file {level}:")).count();
        assert_eq!(copies, 1, "exported copies of file {level}");
    }
}

#[test]
fn a_folder_leaves_out_only_what_is_part_of_another_shader() {
    let scratch = Scratch::with(format!(
        "#ifdef PART\n#include \"b.frag\"\n#include \"library.frag\"\n#endif\n{}",
        solid(GREEN)
    ));
    scratch.write("b.frag", "void main() { oops; }");
    scratch.write("library.frag", "float f() { return 1.; }");
    let checked = scratch.run("check .");
    let said = &checked.stderr;
    assert!(!said.contains("library.frag"), "{said}");
    checked.fails(&["b.frag", "oops"]);

    scratch.write("b.frag", "#ifndef PART\nvoid main() { oops; }\n#endif");
    scratch.run("check . -D PART").ok();
}

#[test]
fn the_folder_holds_the_five_as_strict_webgl_1() {
    let outcome = Scratch::new()
        .run("check project:shaders --target webgl1")
        .ok();
    assert_eq!(
        (outcome.text().lines().count(), outcome.stderr.as_str()),
        (5, "")
    );
}

#[test]
fn with_no_path_the_five_are_built_in() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.render("--time 1"),
        scratch.render("project:shaders --time 1")
    );
}

#[test]
fn an_exr_holds_linear_light_as_the_shader_wrote_it() {
    let lit = Scratch::with(
        "shader_type spatial; render_mode unshaded;\nvoid fragment() { ALBEDO = vec3(0.5, 4.0, 0.0); }",
    );
    let flat = Scratch::with(
        "shader_type canvas_item; void fragment() { COLOR = vec4(0.5, 4.0, 0.0, 1.0); }",
    );
    for scratch in [lit, flat] {
        for flags in ["", "--alpha --supersample 2"] {
            scratch
                .run(&format!("render a.frag --size 2x2 -o a.exr {flags}"))
                .ok();
            let picture = image::open(scratch.path("a.exr")).unwrap().into_rgba32f();
            assert_eq!(picture.get_pixel(1, 1).0, [0.5, 4.0, 0.0, 1.0]);
        }
        scratch.run("diff a.frag a.exr").ok();
    }
}

#[test]
fn a_git_lfs_pointer_is_called_that() {
    let pointer = format!(
        "version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 12345\n",
        "0".repeat(64)
    );
    let scratch = Scratch::new();
    scratch.write("a.tscn", "[gd_scene format=3]\n[ext_resource path=\"t.png\" id=\"T\"]\n[sub_resource type=\"Shader\" id=\"S\"]\ncode = \"shader_type canvas_item;\"
[sub_resource type=\"ShaderMaterial\" id=\"M\"]\nshader = SubResource(\"S\")\n[node name=\"A\" type=\"Sprite2D\"]\ntexture = ExtResource(\"T\")\nmaterial = SubResource(\"M\")");
    scratch.write("b.tscn", "[gd_scene format=3]\n[ext_resource path=\"m.tres\" id=\"1\"]\n[node name=\"A\"]\nmaterial = ExtResource(\"1\")");
    scratch.write(
        "a.frag",
        "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }",
    );
    for (name, arguments) in [
        ("t.png", "a.tscn"),
        ("m.tres", "b.tscn"),
        ("b.frag", "b.frag"),
        ("a.wav", "a.frag --texture iChannel0=a.wav"),
        ("a.mp4", "a.frag --texture iChannel0=a.mp4"),
        ("a.gif", "a.frag --texture iChannel0=a.gif"),
    ] {
        scratch.write(name, &pointer);
        let outcome = scratch.run(&format!("render {arguments} -o out.png"));
        outcome.fails(&[name, "a Git LFS pointer", "git lfs pull"]);
    }
}

#[test]
fn a_scene_has_a_pane_for_each_material_and_follows_saves() {
    let node = |name: &str, ink: &str| {
        format!(
            "[sub_resource type=\"ShaderMaterial\" id=\"{name}\"]\nshader = ExtResource(\"1\")\nshader_parameter/ink = Color({ink}, 1)
[node name=\"{name}\" type=\"Sprite2D\"]\nmaterial = SubResource(\"{name}\")\n"
        )
    };
    let head = "[gd_scene format=3]\n[ext_resource type=\"Shader\" path=\"res://ink.gdshader\" id=\"1\"]\n";
    let scratch = Scratch::new();
    scratch.write("project.godot", "");
    scratch.write("ink.gdshader", "shader_type canvas_item; uniform vec3 ink : source_color; void fragment() { COLOR = vec4(ink, 1); }");
    let both = node("Left", "1, 0, 0") + &node("Right", "0, 0, 1");
    scratch.write("scenes/a.tscn", [head, &both].concat());
    scratch.draws("scenes/a.tscn --shader Right", BLUE);
    let live = Live::open(&scratch, "scenes/a.tscn --no-ui --size 400x100");
    live.wait_for([150, 50], RED);
    live.wait_for([250, 50], BLUE);
    scratch.write("scenes/a.tscn", [head, &node("Right", "0, 1, 0")].concat());
    live.wait_for([150, 50], GREEN);
}

#[test]
fn the_flags_of_loading_reach_the_loader_and_are_checked() {
    let scratch = Scratch::with(
        "#include <far.glsl>\nuniform sampler2D u_tex0; uniform float alpha; // = 1\n// preset faint: alpha=0.4
void main() { gl_FragColor = vec4(texture2D(u_tex0, vec2(0.25, 0.75)).rgb * LEVEL * FAR, alpha); }",
    );
    scratch.write("lib/far.glsl", "#define FAR 1.0");
    scratch.write_corners("t.png");
    let found = "a.frag -I lib -D LEVEL=0.2";
    scratch.draws(&format!("{found} t.png"), [51, 0, 0]);
    let blended = "--texture u_tex0=t.png --preset faint --host glslviewer";
    scratch.draws(&format!("{found} {blended}"), [20, 0, 0]);
    let run = |command: &str, flags: &str| scratch.run(&format!("{command} {found} {flags}"));
    run("render", "t.png t.png -o b.png").fails(&["u_tex1"]);
    run("render", "--set levle=1 -o b.png").fails(&["a.frag", "levle"]);
    run("check", "--texture u_tex=noise").fails(&["did you mean `u_tex0`"]);
    assert_eq!(run("check", "--host unity").status, Some(2));
}

#[test]
fn bonzomatics_command_is_never_run() {
    let scratch = Scratch::with(
        "#version 410 core\nuniform float fGlobalTime; uniform vec2 v2Resolution; uniform sampler2D texLogo; out vec4 out_color;\nvoid main() { out_color = texture(texLogo, vec2(0.25)); }",
    );
    scratch.write_corners("t.png");
    let settings = r#"{ "textures": { "texLogo": "t.png" }, "postExitCmd": "touch ran" }"#;
    scratch.write("config.json", settings);
    scratch.draws("a.frag", RED);
    assert!(!scratch.path("ran").exists());
}

#[test]
fn a_project_is_unpacked_with_its_picture_into_another_folder_or_its_own() {
    let project = r#"{ "renderpass": [{ "type": "image", "inputs": [{ "channel": 0, "ctype": "texture", "src": "/media/a/mine.png", "sampler": { "vflip": "false" } }],
        "code": "void mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(1, 0), 0); }" }] }"#;
    let scratch = Scratch::new();
    scratch.write("a.json", project);
    scratch.write_corners("mine.png");
    for (folder, shown) in [("unpacked", "unpacked"), (".", "image.frag")] {
        scratch.run(&format!("new {folder} --from a.json")).ok();
        scratch.draws(shown, GREEN);
    }
    scratch.write("elsewhere/b.json", project);
    scratch.draws("elsewhere/b.json --media unpacked", GREEN);
}

#[test]
fn written_precision_previews_a_phone() {
    // Sixteen bits cannot tell 2049 from 2048.
    let text = "precision mediump float;\nvoid main() { float x = gl_FragCoord.x; x = min(x, 0.5) * 4096.0; x += 1.0; gl_FragColor = mod(x, 2.0) == 1.0 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }";
    let scratch = Scratch::with(text);
    assert_solid(&scratch.render("a.frag --gl es"), GREEN);
    assert_solid(&scratch.render("a.frag --precision written"), RED);
}
