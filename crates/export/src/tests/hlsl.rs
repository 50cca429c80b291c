//! The text of exports in HLSL.

use super::assert_constructs;
use crate::ExportTarget::Hlsl;

#[test]
fn constructs() {
    assert_constructs("hlsl", Hlsl);
    let _ = super::ExportCase::of_file("", "").text(Hlsl);
}
