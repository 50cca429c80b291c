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
fn a_sketch_with_buffers_is_refused_with_the_command_that_bakes_it() {
    let feedback = "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) {}";
    for target in [Shadertoy, Webgl1] {
        let failure = super::ExportCase::of(feedback).run(target).err().unwrap();
        let hint = failure.0[0].hint.as_deref().unwrap_or_default();
        assert!(
            hint.contains("firebox render a.frag -o sheet.png --sheet"),
            "{hint}"
        );
    }
}

#[test]
fn every_export_carries_the_credit_as_text() {
    let project = r#"{"Shader": {
        "info": {"id": "abc123", "name": "One\ntwo --> <b> */ \\", "username": "ada"},
        "renderpass": [{"type": "image", "name": "Image", "inputs": [], "outputs": [],
            "code": "void mainImage(out vec4 c, vec2 p) { c = vec4(1); }"}]}}"#;
    let case = super::ExportCase::of_file("a.json", project);
    let credit = " Author: ada\n Address: https://www.shadertoy.com/view/abc123\n Licence: ";
    for target in [Shadertoy, Webgl1, ExportTarget::Three] {
        let text = case.text(target);
        assert!(text.starts_with("// Title: One two --> <b> */\n"), "{text}");
        assert!(text.replace("\n//", "\n").contains(credit), "{text}");
        assert!(text.contains("states no licence"), "{text}");
    }
    let page = case.text(ExportTarget::Html);
    let comment = format!("<!--\n Title: One two --&gt; &lt;b&gt; */\n{credit}");
    assert!(page.contains(&comment) && page.contains("states no licence"));
}
