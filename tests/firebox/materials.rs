//! Godot's materials, in resources and scenes.

use firebox_testing::{BLACK, BLUE, GREEN, Live, RED, Scratch, WHITE, distance, rgb};

/// A `.tres` with its own shader of `code`, the sub-resources `parts`, and `settings`.
fn material(code: &str, parts: &str, settings: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "a.tres",
        format!(
            "[gd_resource type=\"ShaderMaterial\" format=3]
[sub_resource type=\"Shader\" id=\"s\"]
code = \"shader_type canvas_item;\n{code}\"
{parts}
[resource]
shader = SubResource(\"s\")
{settings}\n"
        ),
    );
    scratch
}

/// One whose sampler `t` holds the resource with the id `t`, and shows `colour`.
fn textured(colour: &str, parts: &str) -> Scratch {
    material(
        &format!("uniform sampler2D t; void fragment() {{ COLOR = {colour}; }}"),
        parts,
        "shader_parameter/t = SubResource(\"t\")",
    )
}

fn scene(colours: &[(&str, &str)]) -> String {
    let mut text = "[gd_scene format=3]\n[ext_resource type=\"Shader\" path=\"res://ink.gdshader\" id=\"1\"]\n".to_owned();
    for (name, colour) in colours {
        text += &format!(
            "[sub_resource type=\"ShaderMaterial\" id=\"{name}\"]\nshader = ExtResource(\"1\")\nshader_parameter/ink = Color({colour}, 1)\n"
        );
    }
    for (name, _) in colours {
        text += &format!(
            "[node name=\"{name}\" type=\"Sprite2D\"]\nmaterial = SubResource(\"{name}\")\n"
        );
    }
    text
}

fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("project.godot", "");
    scratch.write("ink.gdshader", "shader_type canvas_item; uniform vec3 ink : source_color; void fragment() { COLOR = vec4(ink, 1); }");
    scratch.write(
        "scenes/a.tscn",
        scene(&[("Left", "1, 0, 0"), ("Right", "0, 0, 1")]),
    );
    scratch
}

#[test]
fn values_come_from_the_material_then_the_initialiser_and_are_otherwise_zero() {
    let code = "uniform float given = 1.0; uniform float kept = 0.4; uniform float unset : hint_range(0.5, 1.0); uniform vec4 ink : source_color; uniform mat3 turn; uniform float list[2];
void fragment() { COLOR = vec4(given + unset + ink.r, kept * ink.a, (turn * vec3(1, 0, 0)).y * list[1], 1); }";
    let settings = "shader_parameter/given = 0.2\nshader_parameter/kept = null\nshader_parameter/gone = 1
shader_parameter/turn = Basis(0, -1, 0, 1, 0, 0, 0, 0, 1)\nshader_parameter/list = PackedFloat32Array(0, 0.6)";
    material(code, "", settings).draws("a.tres", [51, 102, 153]);
}

#[test]
fn gradients_and_curves_have_their_values() {
    let gradient = |settings: &str| {
        format!(
            "[sub_resource type=\"Gradient\" id=\"g\"]\n{settings}\n[sub_resource type=\"GradientTexture2D\" id=\"t\"]\ngradient = SubResource(\"g\")\nwidth = 5\nheight = 5\n"
        )
    };
    let texel = "texelFetch(t, ivec2(1, 2), 0)";
    textured(texel, &gradient("")).draws("a.tres", [64; 3]);
    textured(texel, &gradient("interpolation_mode = 1")).draws("a.tres", BLACK);
    textured(texel, &gradient("interpolation_color_space = 1")).draws("a.tres", [137; 3]);
    textured(texel, &gradient("interpolation_color_space = 2")).draws("a.tres", [34; 3]);
    textured(
        texel,
        &(gradient("") + "fill = 1\nfill_from = Vector2(0.5, 0.5)\nfill_to = Vector2(0.5, 0)"),
    )
    .draws("a.tres", [128; 3]);
    let curve = "[sub_resource type=\"Curve\" id=\"c\"]\n_data = [Vector2(0, 0), 0.0, 3.0, 0, 0, Vector2(1, 0), 0.0, 0.0, 0, 0]
[sub_resource type=\"CurveTexture\" id=\"t\"]\ntexture_mode = 1\ncurve = SubResource(\"c\")";
    textured("texelFetch(t, ivec2(128, 0), 0)", curve).draws("a.tres", [96, 0, 0]);
}

#[test]
fn noise_fills_its_range_and_can_be_seamless() {
    let noise = |settings: &str| {
        let parts = format!("[sub_resource type=\"FastNoiseLite\" id=\"n\"]\nfrequency = 0.03\nfractal_type = 0
[sub_resource type=\"NoiseTexture2D\" id=\"t\"]\nwidth = 64\nheight = 48\nnoise = SubResource(\"n\")\n{settings}");
        textured("texture(t, UV)", &parts).render("a.tres")
    };
    let plain = noise("");
    let levels = || plain.pixels().map(|pixel| pixel[0]);
    assert_eq!((levels().min(), levels().max()), (Some(0), Some(255)));
    assert_eq!(
        rgb(&noise("invert = true"), 5, 7)[0],
        255 - rgb(&plain, 5, 7)[0]
    );
    let seam = |picture: &image::RgbaImage| {
        (0..48)
            .map(|y| rgb(picture, 0, y)[0].abs_diff(rgb(picture, 63, y)[0]))
            .max()
    };
    assert!(seam(&plain) > Some(60) && seam(&noise("seamless = true")) < Some(25));
}

#[test]
fn a_scene_has_a_pane_for_each_material_and_follows_saves() {
    let scratch = project();
    scratch.draws("scenes/a.tscn --shader Right", BLUE);
    scratch
        .run("check scenes/a.tscn --shader Rigth")
        .fails(&["did you mean `Right`"]);
    let live = Live::open(&scratch, "scenes/a.tscn --no-ui --size 400x100");
    live.wait_for([150, 50], RED);
    live.wait_for([250, 50], BLUE);
    scratch.write("scenes/a.tscn", scene(&[("Right", "0, 1, 0")]));
    live.wait_for([150, 50], GREEN);
}

#[test]
fn a_bare_shader_offers_its_materials_as_presets() {
    let scratch = project();
    scratch.draws("ink.gdshader", [255; 3]);
    scratch.draws("ink.gdshader --preset a-Right", BLUE);
    scratch
        .run("render project:examples/godot/campfire.gdshader -o bare.png --size 8x8")
        .ok()
        .says(&["campfire.tres or pass `--preset campfire`"]);
    let by_preset = scratch.render("project:examples/godot/campfire.gdshader --preset campfire");
    assert_eq!(
        distance(
            &by_preset,
            &scratch.render("project:examples/godot/campfire.tres")
        ),
        0.0
    );
    assert!(rgb(&by_preset, 32, 40)[0] > 200);
}

#[test]
fn godot_3_has_its_own_spelling() {
    let scratch = project();
    scratch.write("a.tres", "[gd_resource type=\"ShaderMaterial\" format=2]\r\n[ext_resource path=\"res://ink.gdshader\" type=\"Shader\" id=1]\r\n[resource]\r\nshader = ExtResource( 1 )\r\nshader_param/ink = Color( 0, 1, 0, 1 )\r\n");
    scratch.draws("a.tres", GREEN);
}

#[test]
fn faults_are_shown_in_the_resource() {
    material("void fragment() { COLOR = nothing; }", "", "")
        .run("check a.tres")
        .fails(&["a.tres:4", "nothing"]);
    material("", "", "shader_parameter/a = Color(1, 2")
        .run("check a.tres")
        .fails(&["Godot resource"]);
    textured("texture(t, UV)", "")
        .run("check a.tres")
        .fails(&["no `sub_resource`"]);
    textured(
        "texture(t, UV)",
        "[sub_resource type=\"AtlasTexture\" id=\"t\"]\natlas = SubResource(\"t\")",
    )
    .run("check a.tres")
    .fails(&["contains itself"]);
    textured(
        "texture(t, UV)",
        "[sub_resource type=\"NoiseTexture2D\" id=\"t\"]\nwidth = 99999",
    )
    .run("check a.tres")
    .fails(&["past the limit"]);
    textured(
        "texture(t, UV)",
        "[sub_resource type=\"ViewportTexture\" id=\"t\"]",
    )
    .run("check a.tres")
    .ok()
    .says(&["Godot's ViewportTexture"]);
}

#[test]
fn the_preprocessor_and_the_functions_are_godots() {
    let scratch = Scratch::new();
    scratch.write(
        "head.gdshaderinc",
        "shader_type canvas_item;\n#define GLOW 0.5\n",
    );
    scratch.write("a.gdshader", "#include \"head.gdshaderinc\"\n#include \"head.gdshaderinc\"\n#if GLOW > 0.25 and not (GLOW * 2.0 == 3)
void fragment() {
  uint high; uint low; int power;
  umulExtended(0xFFFFFFFFu, 0xFFFFFFFEu, high, low);
  bool holds = bitCount(11) == 3 && findLSB(12) == 2 && findMSB(12u) == 3 && bitfieldReverse(1u) == 0x80000000u
    && bitfieldExtract(0xF0, 4, 4) == -1 && bitfieldInsert(0xFFu, 0u, 2, 2) == 0xF3u && high == 0xFFFFFFFDu && low == 2u
    && frexp(6.0, power) == 0.75 && power == 3 && unpackSnorm4x8(packSnorm4x8(vec4(-1, 0, 1, 0))) == vec4(-1, 0, 1, 0);
  COLOR = vec4(0, holds ? textureGather(TEXTURE, UV).x : 0.0, 0, 1);
}\n#endif\n");
    scratch.draws("a.gdshader", GREEN);
}

/// Checks that `condition` holds of `uniform`, which is called `u`, when a material gives it `value`.
#[track_caller]
fn assert_given(uniform: &str, value: &str, condition: &str) {
    let code = format!(
        "uniform {uniform}; void fragment() {{ COLOR = vec4(0, float({condition}), 0, 1); }}"
    );
    let scratch = material(&code, "", &format!("shader_parameter/u = {value}"));
    assert_eq!(
        rgb(&scratch.render("a.tres --size 2x2"), 0, 0),
        GREEN,
        "{value} in a {uniform}"
    );
}

#[test]
fn a_value_is_converted_to_its_uniforms_type_as_godot_does() {
    assert_given("bvec4 u", "10", "u == bvec4(false, true, false, true)");
    assert_given(
        "bvec2 u[2]",
        "PackedInt32Array(0, 1, 1, 0)",
        "u[0].y && u[1].x && !u[1].y",
    );
    assert_given(
        "vec4 u : source_color",
        "Vector2(1, 2)",
        "u == vec4(1, 2, 0, 0)",
    );
    assert_given(
        "vec2 u[2]",
        "PackedVector3Array(1, 2, 3, 4, 5, 6)",
        "u[1] == vec2(4, 5)",
    );
    assert_given(
        "vec3 u[2]",
        "[Vector2(1, 2), Color(3, 4, 5, 6)]",
        "u[0].z == 0.0 && u[1].z == 5.0",
    );
    assert_given(
        "vec2 u[2]",
        "PackedFloat32Array(1, 2, 3)",
        "u[0].y == 2.0 && u[1].x == 0.0",
    );
    assert_given(
        "vec2 u[2]",
        "Array[Vector3]([Vector3(1, 2, 3), Vector3(4, 5, 6)])",
        "u[1].x == 4.0",
    );
    assert_given(
        "mat4 u",
        "Transform2D(1, 2, 3, 4, 5, 6)",
        "u * vec4(1, 0, 7, 1) == vec4(6, 8, 7, 1)",
    );
    let turned = "1, 2, 3, 4, 5, 6, 7, 8, 9";
    assert_given(
        "mat4 u",
        &format!("Basis({turned})"),
        "u[1] == vec4(2, 5, 8, 0) && u[3].w == 1.0",
    );
    assert_given(
        "mat3 u",
        &format!("Transform3D({turned}, 1, 1, 1)"),
        "u[1] == vec3(2, 5, 8)",
    );
    assert_given(
        "mat3 u",
        "Quaternion(0, 0, 1, 1)",
        "u * vec3(1, 0, 2) == vec3(0, 1, 2)",
    );
    assert_given("mat3 u", "Transform2D(1, 2, 3, 4, 5, 6)", "u == mat3(1.0)");
    assert_given("vec2 u = vec2(1.0)", "3.0", "u == vec2(0.0)");
}

#[test]
fn the_type_of_a_value_decides_whether_it_becomes_linear() {
    for (uniform, value, level) in [
        ("vec4 u", "Color(0.5, 0.5, 0.5, 1)", 128),
        ("vec3 u : source_color", "Vector3(0.5, 0.5, 0.5)", 188),
        (
            "vec3 u : color_conversion_disabled",
            "Color(0.5, 0.5, 0.5, 1)",
            188,
        ),
        ("vec3 u : source_color = vec3(0.5)", "null", 128),
        ("vec3 u[1]", "PackedColorArray(0.5, 0.5, 0.5, 1)", 128),
    ] {
        let read = if uniform.contains('[') { "u[0]" } else { "u" };
        let code = format!(
            "render_mode unshaded; uniform {uniform}; void fragment() {{ ALBEDO = {read}.rgb; }}"
        );
        let scratch = material(&code, "", &format!("shader_parameter/u = {value}"));
        scratch.write(
            "a.tres",
            scratch.read("a.tres").replace("canvas_item", "spatial"),
        );
        scratch.draws("a.tres", [level; 3]);
    }
}

#[test]
fn a_value_that_reaches_no_uniform_gets_a_warning() {
    let code = "uniform float speed; uniform vec2 drift; instance uniform float own;
void fragment() { COLOR = vec4(vec3(own), 1); }";
    let settings = "shader_parameter/sped = 1\nshader_paramter/speed = 1\nshader_parameter/drift = 1\nshader_parameter/own = 1";
    let scratch = material(code, "", settings);
    scratch.draws("a.tres", BLACK);
    scratch.run("check a.tres").ok().says(&[
        "a.tres:9",
        "the value for `sped` is ignored",
        "did you mean `speed`?",
        "did you mean `shader_parameter/speed`?",
        "makes no vec2 of this value",
        "only a node sets an instance uniform",
    ]);
    let right = material(
        code,
        "",
        "render_priority = 1\nmetadata/a = 1\nshader_parameter/speed = 1",
    );
    assert!(!right.run("check a.tres").ok().stderr.contains("warning"));
}

#[test]
fn a_global_has_its_value_in_the_project() {
    let scratch = project();
    scratch.write_corners("t.png");
    scratch.write(
        "project.godot",
        r#"; Engine configuration file.
config_version=5
[input]
jump={"deadzone": 0.5, "events": [Object(InputEventKey,"device":-1,"script":null)
]}
[shader_globals]
dusk={"type": "color", "value": Color(0.2, 0, 0, 1)}
placed={"type": "transform_2d", "value": Transform2D(1, 0, 0, 1, 0.4, 0)}
map={"type": "sampler2D", "value": "res://t.png"}
"#,
    );
    let code = "shader_type canvas_item; global uniform vec4 dusk; global uniform mat3 placed; global uniform sampler2D map;
void fragment() { COLOR = vec4(dusk.r, placed[2].x, texelFetch(map, ivec2(0), 0).g, 1); }";
    scratch.write("ink.gdshader", code);
    for shown in [
        "ink.gdshader",
        "ink.gdshader --preset a-Left",
        "scenes/a.tscn --shader Left",
    ] {
        scratch.draws(shown, [51, 102, 0]);
    }
    scratch.draws("ink.gdshader --set dusk=#ff0000", [255, 102, 0]);
    scratch
        .run("check ink.gdshader")
        .ok()
        .says(&["`dusk` to 0.2, 0, 0, 1"]);
    scratch.write("ink.gdshader", code.replace("dusk", "dusc"));
    let outcome = scratch.run("check ink.gdshader").ok();
    outcome.says(&["the global `dusc`", "did you mean `dusk`?"]);
    scratch.write("project.godot", "[shader_globals]\ndusk={");
    let outcome = scratch.run("check ink.gdshader").ok();
    outcome.says(&["project.godot:2", "cannot read these settings"]);
}

#[test]
fn a_uid_finds_a_file_that_has_moved() {
    let scratch = project();
    scratch.write(
        "a.tscn",
        r#"[gd_scene format=3]
[ext_resource type="Material" uid="uid://m" path="res://m.tres" id="1"]
[node name="A" type="ColorRect"]
material = ExtResource("1")
"#,
    );
    scratch.write(
        "moved/renamed.tres",
        r#"[gd_resource type="ShaderMaterial" format=3 uid="uid://m"]
[ext_resource type="Shader" uid="uid://s" path="res://ink.gdshader" id="1"]
[ext_resource type="Texture2D" uid="uid://t" path="res://t.png" id="2"]
[resource]
shader = ExtResource("1")
shader_parameter/t = ExtResource("2")
"#,
    );
    // Another shader has taken the old path.
    scratch.write("ink.gdshader.uid", "uid://other\n");
    scratch.write("moved/s.gdshader.uid", "uid://s\n");
    scratch.write("moved/s.gdshader", "shader_type canvas_item; uniform sampler2D t; void fragment() { COLOR = texelFetch(t, ivec2(1, 0), 0); }");
    scratch.write(
        "moved/t.png.import",
        "[remap]\nimporter=\"texture\"\nuid=\"uid://t\"\n",
    );
    scratch.write_corners("moved/t.png");
    scratch.draws("a.tscn", GREEN);
    // With no file of that uid, the path counts.
    scratch.write("moved/s.gdshader.uid", "uid://gone\n");
    scratch.draws("a.tscn", BLACK);
}

/// A material whose sampler `t`, with `hints`, holds the picture of four corners.
fn with_picture(hints: &str, colour: &str, import: &str) -> Scratch {
    let scratch = material(
        &format!("uniform sampler2D t {hints}; void fragment() {{ COLOR = {colour}; }}"),
        "[ext_resource path=\"t.png\" id=\"t\"]",
        "shader_parameter/t = ExtResource(\"t\")",
    );
    scratch.write_corners("t.png");
    scratch.write("t.png.import", format!("[params]\n{import}"));
    scratch
}

#[test]
fn a_texture_has_mipmaps_only_if_it_was_made_with_them() {
    let hint = ": filter_linear_mipmap";
    let smallest = "textureLod(t, vec2(0.0), 12.0)";
    with_picture(hint, smallest, "mipmaps/generate=true").draws("a.tres", [128; 3]);
    with_picture(hint, smallest, "mipmaps/generate=false").draws("a.tres", RED);
    with_picture(hint, smallest, "").draws("a.tres", RED);
    let gradient = material(
        &format!("uniform sampler2D t {hint}; void fragment() {{ COLOR = {smallest}; }}"),
        "[sub_resource type=\"Gradient\" id=\"g\"]\n[sub_resource type=\"GradientTexture1D\" id=\"t\"]\ngradient = SubResource(\"g\")",
        "shader_parameter/t = SubResource(\"t\")",
    );
    gradient.draws("a.tres", BLACK);
    with_picture(
        "",
        smallest,
        "process/size_limit=0\nprocess/premult_alpha=true",
    )
    .run("check a.tres")
    .ok()
    .says(&[
        "t.png.import:3",
        "does not follow this `process/premult_alpha`",
    ]);
}

#[test]
fn a_texture_of_godot_3_decides_how_it_is_sampled() {
    let as_godot_3 = |scratch: Scratch| {
        scratch.write(
            "a.tres",
            scratch.read("a.tres").replace("format=3", "format=2"),
        );
        scratch
    };
    for (kind, level) in [("GradientTexture", 255), ("GradientTexture2D", 63)] {
        let parts = format!(
            "[sub_resource type=\"Gradient\" id=\"g\"]\n[sub_resource type=\"{kind}\" id=\"t\"]\ngradient = SubResource(\"g\")"
        );
        as_godot_3(textured("texture(t, vec2(1.25, 0.5))", &parts)).draws("a.tres", [level; 3]);
    }
    for (repeat, colour) in [(0, WHITE), (1, RED), (2, GREEN)] {
        let import = format!("flags/repeat={repeat}\nflags/filter=false");
        as_godot_3(with_picture("", "texture(t, vec2(1.4, 2.4))", &import)).draws("a.tres", colour);
    }
}
