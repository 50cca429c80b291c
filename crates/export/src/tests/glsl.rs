//! The text of modules for three.js, and of flat shaders that are written afresh.

use insta::assert_snapshot;

use super::{ExportCase, assert_constructs};
use crate::ExportTarget::{Shadertoy, Three, Webgl1};

const GODOT: &str = r#"shader_type canvas_item;
group_uniforms look;
/** How `hot`, in ${degrees} or \ "kelvin" */
uniform float heat : hint_range(0, 2, 0.1) = 0.5;
uniform vec3 color : source_color = vec3(1.0, 0.5, 0.0);
uniform int mode : hint_enum("Calm", "Wild") = 1;
uniform sampler2D fuel : repeat_enable, filter_nearest;

void fragment() {
    // A `comment` with ${this} and \n in it.
    float flame = texture(fuel, UV + TIME).r * heat;
    COLOR = vec4(color * round(flame) * float(mode), 1.0);
}"#;

#[test]
fn each_construct_is_written_for_three_js() {
    assert_constructs("three", Three);
}

#[test]
fn a_shader_that_needs_its_host_is_written_afresh() {
    let case = ExportCase::of_file("a.gdshader", GODOT);
    assert_snapshot!("three_from_godot", case.text(Three));
    assert_snapshot!("shadertoy_from_godot", case.text(Shadertoy));
    assert_snapshot!("webgl1_from_godot", case.text(Webgl1));
}

#[test]
fn what_webgl_1_lacks_is_rewritten() {
    let text = "const float WEIGHTS[2] = float[](1.0, tanh(2.0));
void mainImage(out vec4 c, vec2 p) {
    int n = abs(int(p.x)) % 3;
    switch (n + 1) { case 1: case 2: c.r = fwidth(p.x); break; default: c.g = 1.0; }
    for (int i = 0; i < 2; i++) c.b += WEIGHTS[i];
    while (c.b > 1.0) c.b -= textureLod(iChannel0, p, 0.0).r + 0.5;
}";
    assert_snapshot!("webgl1_rewrites", ExportCase::of(text).text(Webgl1));
}

#[test]
fn the_rest_is_refused_at_the_users_line() {
    let refusal = |target, start: &str, code: &str| {
        let text =
            format!("{start}\nout vec4 c;\nvoid main() {{\n    int n = int(c.x);\n    {code}\n}}");
        let failure = ExportCase::of(&text).run(target).err().unwrap();
        assert!(failure.0[0].hint.is_some());
        failure.0[0].short()
    };
    let es = "#version 300 es";
    let refusals = [
        refusal(Webgl1, es, "c = vec4(n << 1);"),
        refusal(Webgl1, es, "c = vec4(uint(n));"),
        refusal(Webgl1, es, "float all[2]; c = vec4(all[n]);"),
        refusal(Shadertoy, "#version 400", "c = vec4(bitCount(n));"),
        refusal(Three, "#version 400", "c = vec4(bitCount(n));"),
        refusal(Three, "#version 300 es\nuniform mat2x3 m;", "c.rgb = m[n];"),
    ];
    assert_snapshot!("glsl_refusals", refusals.join("\n"));
}
