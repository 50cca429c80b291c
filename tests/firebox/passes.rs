//! Buffers and feedback, by the rules of each host.

use firebox_testing::*;
use serde_json::{Value, json};

/// One pass of a Shadertoy project, in the form that the site's API gives.
fn pass(kind: &str, output: Value, inputs: &[Value], body: &str) -> Value {
    let code = match kind {
        "common" | "sound" => body.to_owned(),
        "cubemap" => {
            format!("void mainCubemap(out vec4 c, vec2 p, vec3 origin, vec3 ray) {{ {body} }}")
        }
        _ => format!("void mainImage(out vec4 c, vec2 p) {{\n{body}\n}}"),
    };
    json!({ "type": kind, "name": "odd name", "inputs": inputs, "outputs": [{ "id": output, "channel": 0 }], "code": code })
}

fn input(channel: u8, kind: &str, id: Value, path: &str, filter: &str) -> Value {
    json!({ "channel": channel, "ctype": kind, "id": id, "src": path, "sampler": { "filter": filter, "wrap": "repeat", "vflip": "false", "srgb": "false" } })
}

fn buffer(channel: u8, id: impl Into<Value>) -> Value {
    input(channel, "buffer", id.into(), "", "nearest")
}

/// An Image pass that is green where `condition` holds, and red elsewhere.
fn image(inputs: &[Value], condition: &str) -> Value {
    pass(
        "image",
        37.into(),
        inputs,
        &format!("c = ({condition}) ? vec4(0, 1, 0, 0) : vec4(1, 0, 0, 0);"),
    )
}

fn project(passes: &[Value]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "a.json",
        json!({ "Shader": { "info": { "id": "abc", "name": "One" }, "renderpass": passes } })
            .to_string(),
    );
    scratch
}

/// The project draws green as it is, and also once unpacked into files.
#[track_caller]
fn assert_green_packed_and_unpacked(scratch: &Scratch, flags: &str) {
    scratch.draws(&format!("a.json {flags}"), GREEN);
    scratch.run("new unpacked --from a.json").ok();
    assert_solid(&scratch.render(&format!("unpacked {flags}")), GREEN);
}

#[test]
fn a_pass_sees_earlier_passes_now_and_itself_and_later_ones_a_frame_ago() {
    let scratch = project(&[
        image(
            &[buffer(3, 257)],
            "AT(iChannel3) == vec4(iFrame + 1, iFrame, -3, 0) && iFrame == 6",
        ),
        pass(
            "buffer",
            258.into(),
            &[buffer(0, 257)],
            "c = AT(iChannel0);",
        ),
        pass(
            "buffer",
            257.into(),
            &[buffer(1, 258), buffer(0, 257)],
            "c = vec4(AT(iChannel0).x + 1.0, AT(iChannel1).x, -3, 0);",
        ),
        pass(
            "common",
            Value::Null,
            &[],
            "#define AT(channel) texelFetch(channel, ivec2(p), 0) // no line end",
        ),
    ]);
    assert_green_packed_and_unpacked(&scratch, "--time 0.1");
}

#[test]
fn the_export_form_has_other_names_and_may_hold_several_shaders() {
    let port = json!({ "channel": 0, "type": "buffer", "id": "XsXGR8", "filepath": "/media/previz/buffer01.png", "sampler": { "filter": "mipmap" } });
    let halves = pass("buffer", "XsXGR8".into(), &[], "c = vec4(p.x < 32.0);");
    let first = json!({ "info": { "id": "one", "name": "First" }, "renderpass": [image(&[port], "textureLod(iChannel0, vec2(0), 9.0).r == 0.5"), halves] });
    let second = json!({ "info": { "id": "two", "name": "Second" }, "renderpass": [image(&[buffer(0, "4sXGR8")], "texture(iChannel0, p).r != 0.0")] });
    let scratch = Scratch::new();
    scratch.write("a.json", json!({ "shaders": [first, second] }).to_string());

    scratch
        .run("check a.json")
        .fails(&["a.json", "--shader", "1. First (one)", "2. Second (two)"]);
    scratch.draws("a.json --shader First --size 64x64", GREEN);
    scratch.draws("a.json --shader 2", RED);
}

#[test]
fn the_cube_pass_draws_each_direction() {
    let cube = input(
        0,
        "cubemap",
        41.into(),
        "/media/a//media/previz/cubemap00.png",
        "linear",
    );
    let ray = "normalize(vec3(cos(p.x), sin(p.x * 0.7 + p.y), sin(p.y)))";
    let condition = format!(
        "distance(texture(iChannel0, {ray}).xyz, {ray}) < 0.01 && iChannelResolution[0].x == 1024.0"
    );
    assert_green_packed_and_unpacked(
        &project(&[
            image(&[cube], &condition),
            pass("cubemap", 41.into(), &[], "c = vec4(ray, 1);"),
        ]),
        "",
    );
}

#[test]
fn the_sites_noise_is_generated_and_the_rest_stands_in_with_one_warning() {
    let inputs = [
        input(
            0,
            "texture",
            30.into(),
            "/media/a/f735bee5b6.png",
            "nearest",
        ),
        input(1, "volume", 39.into(), "/media/a/27012b4ead.bin", "linear"),
        input(2, "music", 18.into(), "/media/a/29de534e.mp3", "linear"),
        input(3, "texture", 5.into(), "/media/a/8de3a392.jpg", "mipmap"),
    ];
    let condition = "texture(iChannel0, (p + vec2(37, 17)) / 256.0).ga == texture(iChannel0, p / 256.0).rb
        && iChannelResolution[1] == vec3(32) && texture(iChannel1, vec3(p, 0)).g == 0.0
        && texelFetch(iChannel2, ivec2(9, 0), 0).r == 0.0 && abs(texelFetch(iChannel2, ivec2(9, 1), 0).r - 0.5) < 0.01
        && texture(iChannel3, p / 64.0).g > 0.1";
    let scratch = project(&[
        image(&inputs, condition),
        pass("sound", 38.into(), &[], "not even GLSL"),
    ]);
    assert_green_packed_and_unpacked(&scratch, "");
    let outcome = scratch.run("check a.json").ok();
    outcome.says(&["8de3a392.jpg", "--media DIR", "Sound pass is skipped"]);
    assert_eq!(outcome.stderr.matches("warning:").count(), 2);
}

#[test]
fn the_users_own_media_are_taken_with_every_sampler_setting() {
    let mut flipped = input(1, "texture", 5.into(), "/media/a/corners.png", "linear");
    flipped["sampler"] =
        json!({ "filter": "linear", "wrap": "clamp", "vflip": "true", "srgb": "true" });
    let inputs = [
        input(0, "texture", 5.into(), "/media/a/corners.png", "nearest"),
        flipped,
        input(2, "volume", 6.into(), "/media/a/v.bin", "nearest"),
    ];
    let condition = "texture(iChannel0, vec2(1.6, 0.1)).rgb == vec3(0, 1, 0)
        && distance(texture(iChannel1, vec2(-3.0, 0.5)).rgb, vec3(0.5, 0, 0.5)) < 0.01 && texture(iChannel1, vec2(0)).b == 1.0
        && texture(iChannel2, vec3(0.5, 0.5, 0.75)).rg == vec2(1, 0)";
    let scratch = project(&[image(&inputs, condition)]);
    scratch.write(
        "media/v.bin",
        b"BIN\0\x01\0\0\0\x01\0\0\0\x02\0\0\0\x01\0\0\0\x00\xFF",
    );
    scratch.write_corners("media/corners.png");
    assert_green_packed_and_unpacked(&scratch, "--media media");
}

#[test]
fn faults_in_a_project_name_the_pass_and_its_own_line() {
    let common = pass("common", Value::Null, &[], "// one\n// two\n");
    project(&[
        image(&[], "true"),
        common,
        pass("buffer", 259.into(), &[], "c = absent;"),
    ])
    .run("check a.json")
    .fails(&["a.json (Buffer C):2:5", "c = absent;"]);
    for (text, said) in [
        ("{\"Error\": \"Shader not found\"}", "Shader not found"),
        ("{\n \"Shader\": {,", "a.frag:2:13"),
        ("```json\n[]\n```", "no Shadertoy shader"),
        (
            "{\"renderpass\": [{\"inputs\": [{\"ctype\": \"Buffer\"}]}]}",
            "did you mean `buffer`",
        ),
    ] {
        Scratch::with(text)
            .run("check a.frag")
            .fails(&["a.frag", said]);
    }
}

#[test]
fn vs_code_files_read_other_files_themselves_and_their_own_uniforms() {
    let scratch = Scratch::with(format!(
        "#iChannel0 'file://passes/count.glsl'\n#iUniform color3 tint = color3(0, 1, 0)\n#ifdef SHADER_TOY\n{}#endif",
        shader("tint * texture2D(iChannel0, vec2(0.5)).r")
    ));
    scratch.write("passes/count.glsl", "#iChannel1 \"self\"\n#iUniform float gain = 0.1 in { 0, 1 } step 0.1\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel1, p) + gain; }");
    scratch.draws("a.frag --time 0.3 --fps 10", [0, 102, 0]);
    scratch.draws(
        "a.frag --time 0.3 --fps 10 --set gain=0.05 --set tint=1,0,0",
        [51, 0, 0],
    );
    scratch.write(
        "passes/count.glsl",
        "#iChannel0 \"self\"\n#iChannel0::WrapMode \"Repaet\"",
    );
    scratch
        .run("check a.frag")
        .fails(&["count.glsl:2:22", "did you mean `Repeat`"]);
}

#[test]
fn glsl_viewer_sections_are_passes_with_their_own_sizes() {
    let text = "uniform sampler2D u_buffer0; // 2x1
        uniform sampler2D u_doubleBuffer0; // 0.5
        void main() {
        #if defined(BUFFER_0)
            gl_FragColor = vec4(v_texcoord.x * 40.0);
        #elif defined(DOUBLE_BUFFER_0)
            gl_FragColor = vec4(texture2D(u_doubleBuffer0, v_texcoord).r + texture2D(u_buffer0, vec2(0.25)).r, gl_FragCoord.x, 0, 0);
        #elif defined(GLSLVIEWER)
            gl_FragColor = vec4(texture2D(u_doubleBuffer0, vec2(0.5)).rg / 255.0, 0, 1);
        #endif
        }";
    Scratch::with(text).draws("a.frag --time 0.2 --fps 10", [30, 16, 0]);
}

#[test]
fn glslsandboxs_backbuffer_is_the_last_frame_in_eight_bits() {
    let text = format!(
        "uniform sampler2D backbuffer;\n{}",
        shader("texture2D(backbuffer, vec2(0.5)).rgb + vec3(0.2, 0.001, 0) * surfaceSize.y")
    );
    Scratch::with(text).draws("a.frag --time 0.3 --fps 10", [204, 0, 0]);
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
fn a_library_from_npm_is_found() {
    let scratch = library_with_unguarded_includes();
    assert_solid(&scratch.render("sketches/a.frag"), GREEN);
}

#[test]
fn a_file_that_is_included_many_times_is_read_once_and_exported_once() {
    let scratch = library_with_unguarded_includes();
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

#[test]
fn a_picture_beside_a_project_is_unpacked_with_it() {
    let picture = input(0, "texture", 5.into(), "/media/a/mine.png", "nearest");
    let scratch = project(&[image(
        &[picture],
        "texelFetch(iChannel0, ivec2(0), 0) == vec4(1, 0, 0, 1)",
    )]);
    scratch.write_corners("mine.png");
    assert_green_packed_and_unpacked(&scratch, "");
    scratch.run("new . --from a.json").ok();
    scratch.draws("image.frag", GREEN);
}

#[test]
fn an_unpacked_project_keeps_its_credit_as_text() {
    let scratch = Scratch::new();
    let passes = [image(&[], "true")];
    let info = json!({"id": "Ab3dEf", "name": "Embers\n#error", "username": "ash\\"});
    let shader = json!({"info": info, "renderpass": passes});
    scratch.write("a.json", shader.to_string());
    assert_green_packed_and_unpacked(&scratch, "");
    let text = scratch.read("unpacked/image.frag");
    let credit = "// Title: Embers #error\n// Author: ash\n// Address: https://www.shadertoy.com/view/Ab3dEf\n";
    assert!(text.starts_with(credit), "{text}");
}
