//! The text of flat exports. The root's tests draw them, and open pages in a browser.

use insta::assert_snapshot;

use crate::ExportTarget::{self, Shadertoy, Webgl1};

/// Exports `text` with `speed` set to 0.5, and gives the file or else the first error.
fn exported(target: ExportTarget, text: &str) -> String {
    let mut case = super::ExportCase::of(text);
    case.values.insert("speed".into(), vec![0.5]);
    case.run(target)
        .map_or_else(|failure| failure.0[0].message.clone(), |it| it.text)
}

#[test]
fn a_baked_constant_keeps_its_description_and_loses_its_old_value() {
    let text = "uniform float speed; // = 1.8 in 0..4 How fast
uniform float gain; // = 0.25
uniform float lift; /* = 0.75 How high */ // Kept.
void main() { gl_FragColor = vec4(speed, gain, lift, 1); }";
    assert_snapshot!(exported(Webgl1, text), @"
    precision highp float;
    precision highp int;

    const float speed = 0.5; // How fast
    const float gain = 0.25;
    const float lift = 0.75; /* How high */ // Kept.
    void main() { gl_FragColor = vec4(speed, gain, lift, 1); }
    ");
    assert_snapshot!(exported(Shadertoy, text), @"
    vec4 shaderColor;

    const float speed = 0.5; // How fast
    const float gain = 0.25;
    const float lift = 0.75; /* How high */ // Kept.
    void shaderMain() { shaderColor = vec4(speed, gain, lift, 1); }

    void mainImage(out vec4 fragColor, in vec2 fragCoord) {
        shaderMain();
        fragColor = shaderColor;
    }
    ");
}

#[test]
fn a_baked_field_loses_its_old_value_too() {
    let text = "struct Lamp {
    float power; // = 0.25 in 0..1 How strong
    float reach /* = 0.5 */, lift; // = 0.75
};
uniform Lamp lamps[2];
void main() { gl_FragColor = vec4(lamps[0].power, lamps[1].reach, lamps[1].lift, 1); }";
    let flat = exported(Shadertoy, text);
    let fields = "    float power; // How strong\n    float reach, lift;\n";
    assert!(flat.contains(fields), "{flat}");
}

#[test]
fn what_cannot_be_expressed_is_refused_with_the_reason() {
    let modern = "void mainImage(out vec4 c, vec2 p) { c = vec4(iFrame % 2); }";
    assert_snapshot!(exported(Webgl1, modern), @"`%`: integer modulus operator supported in GLSL ES 3.00 and above only");
    let feedback = "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) {}";
    assert_snapshot!(exported(Shadertoy, feedback), @"it has buffers or feedback, and one file there is one pass");
    assert_snapshot!(exported(Shadertoy, "shader_type canvas_item;"), @"a Godot shader is not GLSL that a browser takes");
}
