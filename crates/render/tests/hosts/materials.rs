//! Godot's materials, in resources and scenes.

use crate::harness::*;

/// A `.tres` with its own shader of `code`, the sub-resources `parts`, and `settings`.
fn material(code: &str, parts: &str, settings: &str) -> Fixture {
    let text = format!(
        "[gd_resource type=\"ShaderMaterial\" format=3]
[sub_resource type=\"Shader\" id=\"s\"]
code = \"shader_type canvas_item;\n{code}\"
{parts}
[resource]
shader = SubResource(\"s\")
{settings}\n"
    );
    file("a.tres", text)
}

/// A material whose sampler `t` holds the resource with the id `t`, and shows `colour`.
fn textured(colour: &str, parts: &str) -> Fixture {
    let code = format!("uniform sampler2D t; void fragment() {{ COLOR = {colour}; }}");
    material(&code, parts, "shader_parameter/t = SubResource(\"t\")")
}

fn ink_project() -> Fixture {
    let scene = r#"[gd_scene format=3]
[ext_resource type="Shader" path="res://ink.gdshader" id="1"]
[sub_resource type="ShaderMaterial" id="Left"]
shader = ExtResource("1")
shader_parameter/ink = Color(1, 0, 0, 1)
[sub_resource type="ShaderMaterial" id="Right"]
shader = ExtResource("1")
shader_parameter/ink = Color(0, 0, 1, 1)
[node name="Left" type="Sprite2D"]
material = SubResource("Left")
[node name="Right" type="Sprite2D"]
material = SubResource("Right")"#;
    let ink = "shader_type canvas_item; uniform vec3 ink : source_color; void fragment() { COLOR = vec4(ink, 1); }";
    let project = file("ink.gdshader", ink).with("project.godot", "");
    project.with("scenes/a.tscn", scene)
}

#[test]
fn values_come_from_the_material_then_the_initialiser_and_are_otherwise_zero() {
    let code = "uniform float given = 1.0; uniform float kept = 0.4; uniform float unset : hint_range(0.5, 1.0); uniform vec4 ink : source_color; uniform mat3 turn; uniform float list[2];
void fragment() { COLOR = vec4(given + unset + ink.r, kept * ink.a, (turn * vec3(1, 0, 0)).y * list[1], 1); }";
    let settings = "shader_parameter/given = 0.2\nshader_parameter/kept = null\nshader_parameter/gone = 1
shader_parameter/turn = Basis(0, -1, 0, 1, 0, 0, 0, 0, 1)\nshader_parameter/list = PackedFloat32Array(0, 0.6)";
    material(code, "", settings).draws([51, 102, 153]);
}

#[test]
fn gradients_and_curves_have_their_values() {
    let gradient = |settings: &str| {
        format!(
            "[sub_resource type=\"Gradient\" id=\"g\"]\n{settings}\n[sub_resource type=\"GradientTexture2D\" id=\"t\"]\ngradient = SubResource(\"g\")\nwidth = 5\nheight = 5\n"
        )
    };
    let texel = "texelFetch(t, ivec2(1, 2), 0)";
    textured(texel, &gradient("")).draws([64; 3]);
    textured(texel, &gradient("interpolation_mode = 1")).draws(BLACK);
    textured(texel, &gradient("interpolation_color_space = 1")).draws([137; 3]);
    textured(texel, &gradient("interpolation_color_space = 2")).draws([34; 3]);
    let radial =
        gradient("") + "fill = 1\nfill_from = Vector2(0.5, 0.5)\nfill_to = Vector2(0.5, 0)";
    textured(texel, &radial).draws([128; 3]);
    let curve = "[sub_resource type=\"Curve\" id=\"c\"]\n_data = [Vector2(0, 0), 0.0, 3.0, 0, 0, Vector2(1, 0), 0.0, 0.0, 0, 0]
[sub_resource type=\"CurveTexture\" id=\"t\"]\ntexture_mode = 1\ncurve = SubResource(\"c\")";
    textured("texelFetch(t, ivec2(128, 0), 0)", curve).draws([96, 0, 0]);
}

#[test]
fn noise_fills_its_range_and_can_be_seamless() {
    let noise = |settings: &str| {
        let parts = format!("[sub_resource type=\"FastNoiseLite\" id=\"n\"]\nfrequency = 0.03\nfractal_type = 0
[sub_resource type=\"NoiseTexture2D\" id=\"t\"]\nwidth = 64\nheight = 48\nnoise = SubResource(\"n\")\n{settings}");
        textured("texture(t, UV)", &parts).render()
    };
    let plain = noise("");
    let levels = || plain.pixels().map(|pixel| pixel[0]);
    assert_eq!((levels().min(), levels().max()), (Some(0), Some(255)));
    let inverted = noise("invert = true");
    assert_eq!(rgb(&inverted, 5, 7)[0], 255 - rgb(&plain, 5, 7)[0]);
    let seam = |picture: &image::RgbaImage| {
        let step = |y| rgb(picture, 0, y)[0].abs_diff(rgb(picture, 63, y)[0]);
        (0..48).map(step).max()
    };
    assert!(seam(&plain) > Some(60) && seam(&noise("seamless = true")) < Some(25));
}

#[test]
fn a_material_of_a_scene_is_chosen_by_name() {
    let scene = ink_project().given("scenes/a.tscn");
    scene.given("--shader Right").draws(BLUE);
    let misspelt = scene.given("--shader Rigth");
    assert_snapshot!(misspelt.errors(), @"scenes/a.tscn:1:1: error: no material is named `Rigth` (did you mean `Right`?)");
}

#[test]
fn a_bare_shader_offers_its_materials_as_presets() {
    let fixture = ink_project();
    fixture.draws([255; 3]);
    fixture.given("--preset a-Right").draws(BLUE);
    let campfire = shipped("examples/godot/campfire.gdshader");
    let hint = "campfire.tres or pass `--preset campfire`";
    campfire.notes_of_drawing().says(&[hint]);
    let by_preset = campfire.given("--preset campfire").render();
    assert!(by_preset == shipped("examples/godot/campfire.tres").render());
    assert!(rgb(&by_preset, 32, 40)[0] > 200);
}

#[test]
fn godot_3_has_its_own_spelling() {
    let mut fixture = ink_project().given("a.tres");
    fixture.write("a.tres", "[gd_resource type=\"ShaderMaterial\" format=2]\r\n[ext_resource path=\"res://ink.gdshader\" type=\"Shader\" id=1]\r\n[resource]\r\nshader = ExtResource( 1 )\r\nshader_param/ink = Color( 0, 1, 0, 1 )\r\n");
    fixture.draws(GREEN);
}

#[test]
fn faults_are_shown_in_the_resource() {
    assert_snapshot!(material("void fragment() { COLOR = nothing; }", "", "").errors(), @"a.tres:4:27: error: `nothing`: undeclared identifier");
    assert_snapshot!(material("", "", "shader_parameter/a = Color(1, 2").errors(), @"a.tres:9:1: error: cannot read this Godot resource: expected `)`");
    assert_snapshot!(textured("texture(t, UV)", "").errors(), @"a.tres:8:22: error: this file has no `sub_resource` with that id");
    let holding = |kind: &str, settings: &str| {
        let parts = format!("[sub_resource type=\"{kind}\" id=\"t\"]\n{settings}");
        textured("texture(t, UV)", &parts)
    };
    assert_snapshot!(holding("AtlasTexture", "atlas = SubResource(\"t\")").errors(), @"a.tres:5:1: error: this texture contains itself");
    holding("NoiseTexture2D", "width = 99999").fails(&["past the limit"]);
    holding("ViewportTexture", "").warns(&["Godot's ViewportTexture"]);
}

#[test]
fn the_preprocessor_and_the_functions_are_godots() {
    let mut fixture = Fixture::default();
    let text = "shader_type canvas_item;\n#define GLOW 0.5\n";
    fixture.write("head.gdshaderinc", text);
    fixture.write("a.gdshader", "#include \"head.gdshaderinc\"\n#include \"head.gdshaderinc\"\n#if GLOW > 0.25 and not (GLOW * 2.0 == 3)
void fragment() {
  uint high; uint low; int power;
  umulExtended(0xFFFFFFFFu, 0xFFFFFFFEu, high, low);
  bool holds = bitCount(11) == 3 && findLSB(12) == 2 && findMSB(12u) == 3 && bitfieldReverse(1u) == 0x80000000u
    && bitfieldExtract(0xF0, 4, 4) == -1 && bitfieldInsert(0xFFu, 0u, 2, 2) == 0xF3u && high == 0xFFFFFFFDu && low == 2u
    && frexp(6.0, power) == 0.75 && power == 3 && unpackSnorm4x8(packSnorm4x8(vec4(-1, 0, 1, 0))) == vec4(-1, 0, 1, 0);
  COLOR = vec4(0, holds ? textureGather(TEXTURE, UV).x : 0.0, 0, 1);
}\n#endif\n");
    fixture.given("a.gdshader").draws(GREEN);
}

#[test]
fn a_value_is_converted_to_its_uniforms_type_as_godot_does() {
    // Each row has a uniform, the material's value for it, and what then holds.
    let table = "\
        bvec4 u | 10 | u == bvec4(false, true, false, true)
        bvec2 u[2] | PackedInt32Array(0, 1, 1, 0) | u[0].y && u[1].x && !u[1].y
        vec4 u : source_color | Vector2(1, 2) | u == vec4(1, 2, 0, 0)
        vec2 u[2] | PackedVector3Array(1, 2, 3, 4, 5, 6) | u[1] == vec2(4, 5)
        vec3 u[2] | [Vector2(1, 2), Color(3, 4, 5, 6)] | u[0].z == 0.0 && u[1].z == 5.0
        vec2 u[2] | PackedFloat32Array(1, 2, 3) | u[0].y == 2.0 && u[1].x == 0.0
        vec2 u[2] | Array[Vector3]([Vector3(1, 2, 3), Vector3(4, 5, 6)]) | u[1].x == 4.0
        mat4 u | Transform2D(1, 2, 3, 4, 5, 6) | u * vec4(1, 0, 7, 1) == vec4(6, 8, 7, 1)
        mat4 u | Basis(1, 2, 3, 4, 5, 6, 7, 8, 9) | u[1] == vec4(2, 5, 8, 0) && u[3].w == 1.0
        mat3 u | Transform3D(1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 1, 1) | u[1] == vec3(2, 5, 8)
        mat3 u | Quaternion(0, 0, 1, 1) | u * vec3(1, 0, 2) == vec3(0, 1, 2)
        mat3 u | Transform2D(1, 2, 3, 4, 5, 6) | u == mat3(1.0)
        vec2 u = vec2(1.0) | 3.0 | u == vec2(0.0)";
    for row in table.lines() {
        let [uniform, value, holds] = row.split(" | ").collect::<Vec<_>>()[..] else {
            panic!("a row has three columns: {row}")
        };
        let code = format!(
            "uniform {uniform}; void fragment() {{ COLOR = vec4(0, float({holds}), 0, 1); }}"
        );
        let picture = material(&code, "", &format!("shader_parameter/u = {value}")).render();
        assert_eq!(rgb(&picture, 0, 0), GREEN, "{row}");
    }
}

#[test]
fn the_type_of_a_value_decides_whether_it_becomes_linear() {
    let grey = "Color(0.5, 0.5, 0.5, 1)";
    for (uniform, value, level) in [
        ("vec4 u", grey, 128),
        ("vec3 u : source_color", "Vector3(0.5, 0.5, 0.5)", 188),
        ("vec3 u : color_conversion_disabled", grey, 188),
        ("vec3 u : source_color = vec3(0.5)", "null", 128),
        ("vec3 u[1]", "PackedColorArray(0.5, 0.5, 0.5, 1)", 128),
    ] {
        let read = if uniform.contains('[') { "u[0]" } else { "u" };
        let code = format!(
            "render_mode unshaded; uniform {uniform}; void fragment() {{ ALBEDO = {read}.rgb; }}"
        );
        let fixture = material(&code, "", &format!("shader_parameter/u = {value}"));
        let spatial = fixture.replacing("canvas_item", "spatial");
        spatial.draws([level; 3]);
    }
}

#[test]
fn a_value_that_reaches_no_uniform_gets_a_warning() {
    let code = "uniform float speed; uniform vec2 drift; instance uniform float own;
void fragment() { COLOR = vec4(vec3(own), 1); }";
    let settings = "shader_parameter/sped = 1\nshader_paramter/speed = 1\nshader_parameter/drift = 1\nshader_parameter/own = 1";
    let fixture = material(code, "", settings);
    fixture.draws(BLACK);
    assert_snapshot!(fixture.notes(), @"
    a.tres:11:26: warning: Godot makes no vec2 of this value, so `drift` is zero
    a.tres:9:25: warning: the value for `sped` is ignored (did you mean `speed`?)
    a.tres:10:25: warning: `shader_paramter/speed` is ignored (did you mean `shader_parameter/speed`?)
    a.tres:12:24: warning: the value for `own` is ignored (only a node sets an instance uniform)
    ");
    let right = "render_priority = 1\nmetadata/a = 1\nshader_parameter/speed = 1";
    assert!(!material(code, "", right).notes().long().contains("warning"));
}

#[test]
fn a_global_has_its_value_in_the_project() {
    let mut fixture = ink_project();
    fixture.write_corners("t.png");
    let settings = r#"; Engine configuration file.
config_version=5
[input]
jump={"deadzone": 0.5, "events": [Object(InputEventKey,"device":-1,"script":null)
]}
[shader_globals]
dusk={"type": "color", "value": Color(0.2, 0, 0, 1)}
placed={"type": "transform_2d", "value": Transform2D(1, 0, 0, 1, 0.4, 0)}
map={"type": "sampler2D", "value": "res://t.png"}
"#;
    fixture.write("project.godot", settings);
    let code = "shader_type canvas_item; global uniform vec4 dusk; global uniform mat3 placed; global uniform sampler2D map;
void fragment() { COLOR = vec4(dusk.r, placed[2].x, texelFetch(map, ivec2(0), 0).g, 1); }";
    fixture.write("ink.gdshader", code);
    for shown in ["", "--preset a-Left", "scenes/a.tscn --shader Left"] {
        fixture.given(shown).draws([51, 102, 0]);
    }
    fixture.given("--set dusk=#ff0000").draws([255, 102, 0]);
    fixture.warns(&["`dusk` to 0.2, 0, 0, 1"]);
    fixture.write("ink.gdshader", code.replace("dusk", "dusc"));
    fixture.warns(&["the global `dusc`", "did you mean `dusk`?"]);
    fixture.write("project.godot", "[shader_globals]\ndusk={");
    fixture.warns(&["project.godot:2", "cannot read these settings"]);
}

#[test]
fn a_uid_finds_a_file_that_has_moved() {
    let mut fixture = ink_project().given("a.tscn");
    let scene = r#"[gd_scene format=3]
[ext_resource type="Material" uid="uid://m" path="res://m.tres" id="1"]
[node name="A" type="ColorRect"]
material = ExtResource("1")
"#;
    fixture.write("a.tscn", scene);
    let resource = r#"[gd_resource type="ShaderMaterial" format=3 uid="uid://m"]
[ext_resource type="Shader" uid="uid://s" path="res://ink.gdshader" id="1"]
[ext_resource type="Texture2D" uid="uid://t" path="res://t.png" id="2"]
[resource]
shader = ExtResource("1")
shader_parameter/t = ExtResource("2")
"#;
    fixture.write("moved/renamed.tres", resource);
    // Another shader has taken the old path.
    fixture.write("ink.gdshader.uid", "uid://other\n");
    fixture.write("moved/s.gdshader.uid", "uid://s\n");
    fixture.write("moved/s.gdshader", "shader_type canvas_item; uniform sampler2D t; void fragment() { COLOR = texelFetch(t, ivec2(1, 0), 0); }");
    let import = "[remap]\nimporter=\"texture\"\nuid=\"uid://t\"\n";
    fixture.write("moved/t.png.import", import);
    fixture.write_corners("moved/t.png");
    fixture.draws(GREEN);
    // With no file of that uid, the path counts.
    fixture.write("moved/s.gdshader.uid", "uid://gone\n");
    fixture.draws(BLACK);
}

/// A material whose sampler `t`, with `hints`, holds the picture of four corners.
fn with_picture(hints: &str, colour: &str, import: &str) -> Fixture {
    let mut fixture = material(
        &format!("uniform sampler2D t {hints}; void fragment() {{ COLOR = {colour}; }}"),
        "[ext_resource path=\"t.png\" id=\"t\"]",
        "shader_parameter/t = ExtResource(\"t\")",
    );
    fixture.write_corners("t.png");
    fixture.write("t.png.import", format!("[params]\n{import}"));
    fixture
}

#[test]
fn a_texture_has_mipmaps_only_if_it_was_made_with_them() {
    let hint = ": filter_linear_mipmap";
    let smallest = "textureLod(t, vec2(0.0), 12.0)";
    with_picture(hint, smallest, "mipmaps/generate=true").draws([128; 3]);
    with_picture(hint, smallest, "mipmaps/generate=false").draws(RED);
    with_picture(hint, smallest, "").draws(RED);
    let gradient = material(
        &format!("uniform sampler2D t {hint}; void fragment() {{ COLOR = {smallest}; }}"),
        "[sub_resource type=\"Gradient\" id=\"g\"]\n[sub_resource type=\"GradientTexture1D\" id=\"t\"]\ngradient = SubResource(\"g\")",
        "shader_parameter/t = SubResource(\"t\")",
    );
    gradient.draws(BLACK);
    let import = "process/size_limit=0\nprocess/premult_alpha=true";
    assert_snapshot!(with_picture("", smallest, import).notes(), @"t.png.import:3:23: warning: firebox does not follow this `process/premult_alpha`, and binds the picture as it is on disk");
}

#[test]
fn a_texture_of_godot_3_decides_how_it_is_sampled() {
    let as_godot_3 = |fixture: Fixture| fixture.replacing("format=3", "format=2");
    for (kind, level) in [("GradientTexture", 255), ("GradientTexture2D", 63)] {
        let parts = format!(
            "[sub_resource type=\"Gradient\" id=\"g\"]\n[sub_resource type=\"{kind}\" id=\"t\"]\ngradient = SubResource(\"g\")"
        );
        as_godot_3(textured("texture(t, vec2(1.25, 0.5))", &parts)).draws([level; 3]);
    }
    for (repeat, colour) in [(0, WHITE), (1, RED), (2, GREEN)] {
        let import = format!("flags/repeat={repeat}\nflags/filter=false");
        as_godot_3(with_picture("", "texture(t, vec2(1.4, 2.4))", &import)).draws(colour);
    }
}
