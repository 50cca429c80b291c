//! Buffers and feedback, by the rules of each host.

use serde::Serialize;
use serde_json::{Value, json};

use crate::harness::*;

/// Makes one pass of a Shadertoy project, in the form that the site's API gives.
fn pass(kind: &str, output: impl Serialize, inputs: &[Value], body: &str) -> Value {
    let code = match kind {
        "common" | "sound" => body.to_owned(),
        "cubemap" => {
            format!("void mainCubemap(out vec4 c, vec2 p, vec3 origin, vec3 ray) {{ {body} }}")
        }
        _ => format!("void mainImage(out vec4 c, vec2 p) {{\n{body}\n}}"),
    };
    json!({ "type": kind, "name": "odd name", "inputs": inputs, "outputs": [{ "id": output, "channel": 0 }], "code": code })
}

fn input(channel: u8, kind: &str, id: impl Serialize, path: &str, filter: &str) -> Value {
    json!({ "channel": channel, "ctype": kind, "id": id, "src": path, "sampler": { "filter": filter, "wrap": "repeat", "vflip": "false", "srgb": "false" } })
}

fn buffer(channel: u8, id: impl Serialize) -> Value {
    input(channel, "buffer", id, "", "nearest")
}

/// An Image pass that is green where `condition` holds, and red elsewhere.
fn image(inputs: &[Value], condition: &str) -> Value {
    let body = format!("c = ({condition}) ? vec4(0, 1, 0, 0) : vec4(1, 0, 0, 0);");
    pass("image", 37, inputs, &body)
}

fn shadertoy(passes: &[Value]) -> Fixture {
    let shader = json!({ "info": { "id": "abc", "name": "One" }, "renderpass": passes });
    file("a.json", json!({ "Shader": shader }).to_string())
}

/// The project draws green as it is, and also once unpacked into files.
#[track_caller]
fn assert_green_packed_and_unpacked(fixture: &Fixture, flags: &str) {
    let packed = fixture.given(flags);
    packed.draws(GREEN);
    assert_solid(&packed.unpacked().render(), GREEN);
}

#[test]
fn a_pass_sees_earlier_passes_now_and_itself_and_later_ones_a_frame_ago() {
    let holds = "AT(iChannel3) == vec4(iFrame + 1, iFrame, -3, 0) && iFrame == 6";
    let counts = "c = vec4(AT(iChannel0).x + 1.0, AT(iChannel1).x, -3, 0);";
    let common = "#define AT(channel) texelFetch(channel, ivec2(p), 0) // no line end";
    let fixture = shadertoy(&[
        image(&[buffer(3, 257)], holds),
        pass("buffer", 258, &[buffer(0, 257)], "c = AT(iChannel0);"),
        pass("buffer", 257, &[buffer(1, 258), buffer(0, 257)], counts),
        pass("common", Value::Null, &[], common),
    ]);
    assert_green_packed_and_unpacked(&fixture, "--time 0.1");
}

#[test]
fn the_export_form_has_other_names_and_may_hold_several_shaders() {
    let port = json!({ "channel": 0, "type": "buffer", "id": "XsXGR8", "filepath": "/media/previz/buffer01.png", "sampler": { "filter": "mipmap" } });
    let halves = pass("buffer", "XsXGR8", &[], "c = vec4(p.x < 32.0);");
    let first = json!({ "info": { "id": "one", "name": "First" }, "renderpass": [image(&[port], "textureLod(iChannel0, vec2(0), 9.0).r == 0.5"), halves] });
    let second = json!({ "info": { "id": "two", "name": "Second" }, "renderpass": [image(&[buffer(0, "4sXGR8")], "texture(iChannel0, p).r != 0.0")] });
    let fixture = file("a.json", json!({ "shaders": [first, second] }).to_string());

    fixture.fails(&["a.json", "--shader", "1. First (one)", "2. Second (two)"]);
    fixture.given("--shader First --size 64x64").draws(GREEN);
    fixture.given("--shader 2").draws(RED);
}

#[test]
fn the_cube_pass_draws_each_direction() {
    let path = "/media/a//media/previz/cubemap00.png";
    let cube = input(0, "cubemap", 41, path, "linear");
    let ray = "normalize(vec3(cos(p.x), sin(p.x * 0.7 + p.y), sin(p.y)))";
    let condition = format!(
        "distance(texture(iChannel0, {ray}).xyz, {ray}) < 0.01 && iChannelResolution[0].x == 1024.0"
    );
    let passes = [
        image(&[cube], &condition),
        pass("cubemap", 41, &[], "c = vec4(ray, 1);"),
    ];
    assert_green_packed_and_unpacked(&shadertoy(&passes), "");
}

#[test]
fn the_sites_noise_is_generated_and_the_rest_stands_in_with_one_warning() {
    let inputs = [
        input(0, "texture", 30, "/media/a/f735bee5b6.png", "nearest"),
        input(1, "volume", 39, "/media/a/27012b4ead.bin", "linear"),
        input(2, "music", 18, "/media/a/29de534e.mp3", "linear"),
        input(3, "texture", 5, "/media/a/8de3a392.jpg", "mipmap"),
    ];
    let condition = "texture(iChannel0, (p + vec2(37, 17)) / 256.0).ga == texture(iChannel0, p / 256.0).rb
        && iChannelResolution[1] == vec3(32) && texture(iChannel1, vec3(p, 0)).g == 0.0
        && texelFetch(iChannel2, ivec2(9, 0), 0).r == 0.0 && abs(texelFetch(iChannel2, ivec2(9, 1), 0).r - 0.5) < 0.01
        && texture(iChannel3, p / 64.0).g > 0.1";
    let fixture = shadertoy(&[
        image(&inputs, condition),
        pass("sound", 38, &[], "not even GLSL"),
    ]);
    assert_green_packed_and_unpacked(&fixture, "");
    let notes = fixture.notes();
    notes.says(&["8de3a392.jpg", "--media DIR", "Sound pass is skipped"]);
    assert_eq!(notes.long().matches("warning:").count(), 2);
}

#[test]
fn the_users_own_media_are_taken_with_every_sampler_setting() {
    let mut flipped = input(1, "texture", 5, "/media/a/corners.png", "linear");
    flipped["sampler"] =
        json!({ "filter": "linear", "wrap": "clamp", "vflip": "true", "srgb": "true" });
    let inputs = [
        input(0, "texture", 5, "/media/a/corners.png", "nearest"),
        flipped,
        input(2, "volume", 6, "/media/a/v.bin", "nearest"),
    ];
    let condition = "texture(iChannel0, vec2(1.6, 0.1)).rgb == vec3(0, 1, 0)
        && distance(texture(iChannel1, vec2(-3.0, 0.5)).rgb, vec3(0.5, 0, 0.5)) < 0.01 && texture(iChannel1, vec2(0)).b == 1.0
        && texture(iChannel2, vec3(0.5, 0.5, 0.75)).rg == vec2(1, 0)";
    let mut fixture = shadertoy(&[image(&inputs, condition)]);
    let volume = b"BIN\0\x01\0\0\0\x01\0\0\0\x02\0\0\0\x01\0\0\0\x00\xFF";
    fixture.write("media/v.bin", volume);
    fixture.write_corners("media/corners.png");
    assert_green_packed_and_unpacked(&fixture, "--media media");
}

#[test]
fn faults_in_a_project_name_the_pass_and_its_own_line() {
    let common = pass("common", Value::Null, &[], "// one\n// two\n");
    let broken = pass("buffer", 259, &[], "c = absent;");
    let fixture = shadertoy(&[image(&[], "true"), common, broken]);
    fixture.fails(&["a.json (Buffer C):2:5", "c = absent;"]);
    assert_snapshot!(frag(r#"{"Error": "Shader not found"}"#).errors(), @"a.frag:1:1: error: this file holds no shader, only the site's message: Shader not found");
    assert_snapshot!(frag("{\n \"Shader\": {,").errors(), @"a.frag:2:13: error: cannot read this as Shadertoy's JSON: key must be a string");
    assert_snapshot!(frag("```json\n[]\n```").errors(), @"a.frag:1:1: error: this JSON holds no Shadertoy shader: nothing in it has a `renderpass`");
    let misspelt = r#"{"renderpass": [{"inputs": [{"ctype": "Buffer"}]}]}"#;
    assert_snapshot!(frag(misspelt).errors(), @"a.frag:1:1: error: no input type is named `Buffer` (did you mean `buffer`?)");
}

#[test]
fn vs_code_files_read_other_files_themselves_and_their_own_uniforms() {
    let mut fixture = frag(format!(
        "#iChannel0 'file://passes/count.glsl'\n#iUniform color3 tint = color3(0, 1, 0)\n#ifdef SHADER_TOY\n{}#endif",
        shader("tint * texture2D(iChannel0, vec2(0.5)).r")
    ));
    fixture.write("passes/count.glsl", "#iChannel1 \"self\"\n#iUniform float gain = 0.1 in { 0, 1 } step 0.1\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel1, p) + gain; }");
    let later = fixture.given("--time 0.3 --fps 10");
    later.draws([0, 102, 0]);
    let changed = later.given("--set gain=0.05 --set tint=1,0,0");
    changed.draws([51, 0, 0]);
    let text = "#iChannel0 \"self\"\n#iChannel0::WrapMode \"Repaet\"";
    fixture.write("passes/count.glsl", text);
    assert_snapshot!(fixture.errors(), @"passes/count.glsl:2:22: error: no value is named `Repaet` (did you mean `Repeat`?)");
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
    frag(text).given("--time 0.2 --fps 10").draws([30, 16, 0]);
}

#[test]
fn glslsandboxs_backbuffer_is_the_last_frame_in_eight_bits() {
    let colour = "texture2D(backbuffer, vec2(0.5)).rgb + vec3(0.2, 0.001, 0) * surfaceSize.y";
    let fixture = colouring("uniform sampler2D backbuffer;", colour);
    fixture.given("--time 0.3 --fps 10").draws([204, 0, 0]);
}

#[test]
fn a_picture_beside_a_project_is_unpacked_with_it() {
    let picture = input(0, "texture", 5, "/media/a/mine.png", "nearest");
    let holds = "texelFetch(iChannel0, ivec2(0), 0) == vec4(1, 0, 0, 1)";
    let mut fixture = shadertoy(&[image(&[picture], holds)]);
    fixture.write_corners("mine.png");
    assert_green_packed_and_unpacked(&fixture, "");
}

#[test]
fn an_unpacked_project_keeps_its_credit_as_text() {
    let passes = [image(&[], "true")];
    let info = json!({"id": "Ab3dEf", "name": "Embers\n#error", "username": "ash\\"});
    let shader = json!({"info": info, "renderpass": passes});
    let fixture = file("a.json", shader.to_string());
    assert_green_packed_and_unpacked(&fixture, "");
    let text = String::from_utf8(fixture.unpacked().read("unpacked/image.frag")).unwrap();
    let credit = "// Title: Embers #error\n// Author: ash\n// Address: https://www.shadertoy.com/view/Ab3dEf\n";
    assert!(text.starts_with(credit), "{text}");
}
