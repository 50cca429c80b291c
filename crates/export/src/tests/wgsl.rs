//! The text of exports in WGSL.

use insta::assert_snapshot;

use super::{ExportCase, assert_constructs};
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
fn a_derivative_outside_any_branch_needs_no_directive() {
    let case = ExportCase::of("void mainImage(out vec4 c, vec2 p) { c = fwidth(p).xyxy; }");
    let text = case.text(Wgsl);
    assert!(text.contains("fwidth") && !text.contains("diagnostic"));
}
