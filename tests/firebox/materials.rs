//! Godot's materials, in resources and scenes.

use crate::support::{BLACK, BLUE, GREEN, Live, RED, Scratch, distance, rgb};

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

#[test]
fn a_node_tints_its_material() {
    let scratch = project();
    scratch.write(
        "a.tscn",
        scene(&[("Only", "1, 1, 1")])
            + "modulate = Color(0.4, 1, 1, 1)\nself_modulate = Color(0.5, 0.4, 1, 1)\n",
    );
    scratch.draws("a.tscn", [51, 102, 255]);
}
