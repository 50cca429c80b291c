//! What every language gets from the conversion of a sketch.

use super::ExportCase;
use crate::ExportTarget::{Godot, Three, Wgsl};

const MAIN: &str = "void mainImage(out vec4 color, vec2 coord)";

fn in_godot(text: &str) -> String {
    ExportCase::of(text).run(Godot).unwrap().text
}

#[test]
fn a_licence_outlives_the_unused_code_below_it() {
    for unused in [
        "float unused(float x) { return x; }",
        "const float UNUSED = 6.28;",
    ] {
        let text = in_godot(&format!(
            "// Copyright Ann.\n{unused}\n// Only a remark.\nfloat other;\n{MAIN} {{ color = vec4(1); }}"
        ));
        assert!(text.contains("// Copyright Ann.\n"), "{text}");
        assert!(
            !text.to_lowercase().contains("unused") && !text.contains("remark"),
            "{text}"
        );
    }
}

#[test]
fn the_least_int_keeps_its_value() {
    let text = in_godot(&format!(
        "{MAIN} {{ color = vec4(int(coord.x) & 0x80000000); }}"
    ));
    assert!(text.contains("-2147483647 - 1"), "{text}");
}

#[test]
fn a_macros_constant_follows_what_it_uses() {
    let text = format!(
        "#define TWICE (a * 2.)\nconst float a = .1, b = TWICE;\n{MAIN} {{ color = vec4(b); }}"
    );
    let exported = ExportCase::of(&text).run(Three).unwrap().text;
    let places =
        ["float a =", "float TWICE =", "float b ="].map(|code| exported.find(code).unwrap());
    assert!(places.is_sorted(), "{exported}");
}

#[test]
fn a_moved_step_is_not_repeated_after_a_last_continue() {
    let body =
        "float sum; for (int i, j; i < 4; sum += float(i) + float(i += 1), j++) { continue; }";
    let text = ExportCase::of(&format!("{MAIN} {{ {body} color = vec4(sum); }}")).text(Wgsl);
    assert_eq!(text.matches("i += 1").count(), 1, "{text}");
}

#[test]
fn nested_constructors_do_not_double_at_every_level() {
    let nested = (0..16).fold("vec4(1, 2, 3, 4)".to_owned(), |inner, _| {
        format!("vec4(mat2({inner}))")
    });
    assert!(in_godot(&format!("{MAIN} {{ color = {nested}; }}")).len() < 20_000);
}

#[test]
fn exports_with_different_stems_share_no_picture() {
    let names = ["огонь", "вода", "fire-1", "fire_1"].map(|stem| {
        let mut case = ExportCase::of(&format!("{MAIN} {{ color = texture(iChannel0, coord); }}"));
        case.settings.stem = stem.into();
        case.run(Wgsl).unwrap().other_files.swap_remove(0).0
    });
    assert_eq!(
        names,
        ["огонь", "вода", "fire-1", "fire_1"].map(|stem| format!("{stem}_iChannel0.png"))
    );
}
