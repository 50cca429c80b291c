//! The text of exports for Godot.

use super::{ExportCase, assert_constructs};
use crate::{Blend, ExportTarget};

const TEXTURED: &str = "#iChannel0 \"a.png\"
#iChannel1 \"b.png\"
#iChannel1::WrapMode \"Mirror\"
#iChannel2 \"c.png\"
#iChannel2::Type \"CubeMap\"
vec4 look(sampler2D image, vec2 uv) { return texture(image, uv); }
void mainImage(out vec4 color, vec2 p) {
    color = look(iChannel0, p) + look(iChannel1, p) + texture(iChannel2, p.xyy);
    color += texelFetch(iChannel0, ivec2(p), 0) + textureProjOffset(iChannel0, p.xyy, ivec2(1));
}";

/// Gives the material, and then each file beside it that is text.
fn all_text(case: &ExportCase) -> String {
    let exported = case.run(ExportTarget::GodotMaterial).unwrap();
    let files = exported.other_files.into_iter();
    files.fold(exported.text, |text, (name, bytes)| {
        let contents = String::from_utf8(bytes).unwrap_or_default();
        format!("{text}\n==== {name}\n{contents}")
    })
}

fn textured() -> ExportCase {
    let files = [
        ("a.frag", TEXTURED),
        ("a.png", ""),
        ("b.png", ""),
        ("c.png", ""),
    ];
    ExportCase {
        files: firebox_core::files::MemoryFiles::of(&files),
        ..ExportCase::of("")
    }
}

#[test]
fn constructs() {
    assert_constructs("godot", ExportTarget::Godot);
}

#[test]
fn quirks() {
    insta::assert_snapshot!(
        ExportCase::of(include_str!("godot/quirks.frag")).text(ExportTarget::Godot)
    );
}

#[test]
fn controls() {
    insta::assert_snapshot!(all_text(&ExportCase::of(include_str!(
        "godot/controls.frag"
    ))));
}

#[test]
fn textures() {
    insta::assert_snapshot!(all_text(&textured()));
}

#[test]
fn a_spatial_shader_keeps_its_groups_choices_and_colours() {
    let mut case = ExportCase::of_file(
        "a.gdshader",
        "shader_type canvas_item;
        group_uniforms look.inner;
        /** The colour. */
        uniform vec3 tint : source_color = vec3(0.5);
        uniform int size : hint_enum(\"Small:2\", \"Big, #1:8\") = 8;
        group_uniforms;
        uniform float fade = 0.5;
        void fragment() { COLOR = vec4(tint * float(size), fade); }",
    );
    case.settings.is_spatial = true;
    case.settings.blend = Blend::Premultiplied;
    insta::assert_snapshot!(case.text(ExportTarget::Godot));
}

#[test]
fn a_lone_shader_says_what_must_be_set() {
    let text = textured().text(ExportTarget::Godot);
    assert!(
        text.contains("`iChannel2` to `picture_iChannel2.tres`, or export a `.tres`"),
        "{text}"
    );
    let text = ExportCase::of(include_str!("godot/controls.frag")).text(ExportTarget::Godot);
    assert!(text.contains("set `path` by hand"), "{text}");
}

#[test]
fn what_godot_lacks_is_refused_at_its_line() {
    for (code, reason) in [
        ("c.xy = mat3x2(p.x) * c.xyz;", "no `mat3x2`"),
        ("mat2 m = mat2(p.x); m++; c.xy = m[0];", "no `++`"),
        ("int i = 0; modf(p.x, c[i++]);", "worked out twice"),
        (
            "for (int i = 0; i < 2; i++) switch (i) { case 0: if (p.x > 1.0) break; continue; }",
            "early `break`",
        ),
    ] {
        let case = ExportCase::of(&format!(
            "void mainImage(out vec4 c, vec2 p) {{\n{code}\n}}"
        ));
        let text = case.text(ExportTarget::Godot);
        assert!(
            text.contains("a.frag:2:") && text.contains(reason),
            "{text}"
        );
    }
}
