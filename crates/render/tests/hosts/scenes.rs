//! What the nodes of a Godot scene add to their materials.

use crate::harness::*;

/// A scene in `format` with the material `M` of `code`, the picture `T` of four corners, and then `rest`.
fn scene_in(format: u32, code: &str, rest: &str) -> Fixture {
    let text = format!(
        r#"[gd_scene format={format}]
[ext_resource type="Texture2D" path="res://t.png" id="T"]
[sub_resource type="Shader" id="S"]
code = "shader_type canvas_item; {code}"
[sub_resource type="ShaderMaterial" id="M"]
shader = SubResource("S")
{rest}
material = SubResource("M")
"#
    );
    let mut fixture = file("a.tscn", text).with("project.godot", "");
    fixture.write_corners("t.png");
    fixture
}

/// A scene of Godot 4, in which the last node of `rest` has the material.
fn scene(code: &str, rest: &str) -> Fixture {
    scene_in(3, code, rest)
}

const TINTED: &str = r#"[node name="A" type="ColorRect"]
modulate = Color(0.4, 1, 1, 1)
self_modulate = Color(0.5, 0.4, 1, 1)"#;
const WRITES_WHITE: &str = "void fragment() { COLOR = vec4(1); }";

#[test]
fn godot_4_tints_before_the_shader_and_godot_3_after_it() {
    scene("", TINTED).draws([51, 102, 255]);
    scene(WRITES_WHITE, TINTED).draws(WHITE);
    scene_in(2, WRITES_WHITE, TINTED).draws([51, 102, 255]);
    scene_in(2, "void fragment() { COLOR = MODULATE.bgra; }", TINTED).draws([255, 102, 51]);
}

#[test]
fn a_tint_is_inherited_within_a_canvas() {
    let family = |middle: &str, own: &str| {
        let nodes = format!(
            r#"[node name="Root" type="Node2D"]
modulate = Color(0.2, 1, 1, 1)
self_modulate = Color(0, 0, 0, 1)
[node name="Middle" type="{middle}" parent="."]
[node name="Near" type="Control" parent="Middle"]
modulate = Color(1, 0.4, 1, 1)
[node name="Night" type="CanvasModulate" parent="."]
color = Color(1, 1, 0.6, 1)
[node name="A" type="ColorRect" parent="Middle/Near"]
{own}"#
        );
        scene("", &nodes)
    };
    family("Node2D", "").draws([51, 102, 153]);
    family("Node", "").draws([255, 102, 153]);
    family("CanvasLayer", "").draws([255, 102, 255]);
    family("Node2D", "top_level = true").draws([255, 255, 153]);
}

fn sprite(settings: &str) -> String {
    format!(
        "[node name=\"A\" type=\"Sprite2D\"]\ntexture_filter = 1\ntexture = ExtResource(\"T\")\n{settings}"
    )
}

#[test]
fn uv_spans_the_part_of_the_texture_that_the_node_shows() {
    scene("", &sprite("hframes = 2\nvframes = 2\nframe = 2")).draws(BLUE);
    let top_row = "region_enabled = true\nregion_rect = Rect2(0, 0, 2, 1)\nhframes = 2\nframe = 1";
    scene("", &sprite(top_row)).draws(GREEN);
    let shows_region = "void fragment() { COLOR = vec4(REGION_RECT.xyz, 1); }";
    scene(shows_region, &sprite(top_row)).draws([128, 0, 128]);

    let corner = |settings: &str| rgb(&scene("", &sprite(settings)).render(), 0, 0);
    assert_eq!(corner("region_rect = Rect2(1, 1, 1, 1)"), RED);
    assert_eq!(corner("flip_h = true"), GREEN);
    assert_eq!(corner("flip_v = true"), BLUE);
    assert_eq!(corner("hframes = 2\nframe = 9"), RED);
}

#[test]
fn an_animated_sprite_shows_its_frame_of_an_atlas() {
    let nodes = r#"[sub_resource type="AtlasTexture" id="A"]
atlas = ExtResource("T")
region = Rect2(1, 0, 1, 1)
[sub_resource type="SpriteFrames" id="F"]
animations = [{"frames": [], "name": &"default"}, {
"frames": [{"duration": 1.0, "texture": ExtResource("T")}, {"duration": 1.0, "texture": SubResource("A")}],
"name": &"burn"
}]
[node name="A" type="AnimatedSprite2D"]
texture_filter = 1
sprite_frames = SubResource("F")
animation = &"burn"
frame = 1"#;
    scene("", nodes).draws(GREEN);
}

#[test]
fn sampling_is_inherited_from_a_parent_and_then_from_the_project() {
    let family = |parent: &str| {
        let nodes = format!(
            "[node name=\"Root\" type=\"Node2D\"]\n{parent}\n[node name=\"A\" type=\"Sprite2D\" parent=\".\"]\ntexture = ExtResource(\"T\")"
        );
        let code = "void fragment() { COLOR = texture(TEXTURE, vec2(1.4, 0.4)); }";
        scene(code, &nodes)
    };
    family("texture_filter = 1").draws(GREEN);
    family("texture_filter = 1\ntexture_repeat = 2").draws(RED);
    let mut fixture = family("");
    fixture.write("project.godot", "[rendering]\ntextures/canvas_textures/default_texture_filter=0\ntextures/canvas_textures/default_texture_repeat=1\n");
    fixture.draws(RED);
}

#[test]
fn what_firebox_does_not_follow_gets_a_warning() {
    let node = "[node name=\"A\" type=\"NinePatchRect\"]\ntexture = ExtResource(\"T\")\npatch_margin_top = 1";
    let mut fixture = scene("", node);
    fixture.write("project.godot", "[rendering]\nviewport/hdr_2d=true\n");
    fixture.warns(&["ignores `patch_margin_top`", "draws 2D in linear light"]);
}
