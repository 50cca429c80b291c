//! The text of exports in WGSL.

use firebox_core::files::MemoryFiles;
use insta::assert_snapshot;

use super::{ExportCase, assert_constructs};
use crate::Blend;
use crate::ExportTarget::Wgsl;

#[test]
fn constructs() {
    assert_constructs("wgsl", Wgsl);
}

#[test]
fn traps() {
    assert_snapshot!(ExportCase::of(include_str!("wgsl_traps.frag")).text(Wgsl));
}

#[test]
fn comments_say_how_to_set_and_bind_everything() {
    let text = "#iChannel0 \"a.png\"
        #iChannel0::MinFilter \"LinearMipMapLinear\"
        uniform sampler2D exact;
        uniform float heat; // = 0.5 in 0..2 How hot
        uniform int look; // = soft of hard|soft
        vec4 tap(sampler2D from, vec2 at) { return textureOffset(from, at, ivec2(1, 2)); }
        void mainImage(out vec4 color, vec2 at) {
            color = heat * tap(iChannel0, at) + texelFetch(exact, textureSize(exact, look) / 2, 0);
        }";
    let mut case = ExportCase::of(text);
    case.files = MemoryFiles::of(&[("a.frag", text), ("a.png", "")]);
    case.values.insert("heat".into(), vec![1.5]);
    case.settings.blend = Blend::Alpha;
    assert_snapshot!(case.text(Wgsl));
}

#[test]
fn a_derivative_outside_any_branch_needs_no_directive() {
    let case = ExportCase::of("void mainImage(out vec4 c, vec2 p) { c = fwidth(p).xyxy; }");
    let text = case.text(Wgsl);
    assert!(text.contains("fwidth") && !text.contains("diagnostic"));
}
