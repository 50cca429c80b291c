//! The members of uniform blocks, as parameters and built-in names.

use crate::harness::*;

/// A shader that draws `colour`, after `declarations`.
fn program(version: &str, declarations: &str, colour: &str) -> Fixture {
    frag(format!(
        "#version {version}\n{declarations}\nout vec4 c;\nvoid main() {{ c = vec4({colour}, 1); }}\n"
    ))
}

/// Checks what is drawn with `flags`, both here and after each flat export.
#[track_caller]
fn assert_draws_and_exports(fixture: &Fixture, flags: &str, colour: Rgb) {
    let tuned = fixture.given(flags);
    tuned.given("--time 1").draws(colour);
    for target in [ExportTarget::Webgl1, ExportTarget::Shadertoy] {
        let (text, notes) = tuned.export(target).unwrap();
        assert!(!notes.long().contains("warning"));
        assert_solid(&frag(text).given("--time 1").render(), colour);
    }
}

const MEMBERS: &str = "{
    highp float red; // = 0.2 in 0..1 How red
    layout(row_major) mat2 turn; // = 1
    float iTime, blue /* = 0.4 */;
}";

#[test]
fn members_are_parameters_and_built_in_names() {
    for (version, layout) in [
        ("300 es", ""),
        ("330", "layout(std140)"),
        ("450", "layout(std140, binding = 2)"),
    ] {
        for (instance, prefix) in [("", ""), ("params", "params.")] {
            let fixture = program(
                version,
                &format!("{layout} uniform Params {MEMBERS} {instance};"),
                &"@red, @iTime * @turn[1][1], @blue".replace('@', prefix),
            );
            assert_solid(&fixture.given("--time 1").render(), [51, 255, 102]);
            assert_draws_and_exports(&fixture, "--set red=1 --set blue=0", [255, 255, 0]);
        }
    }
}

#[test]
fn a_member_may_share_its_name_with_anything_else() {
    let fixture = program(
        "300 es",
        "uniform A {\n float level; // = 0.2\n float gain; // = 0.5\n float max; // = 2\n} a;
         uniform B {\n float level; // = 0.4\n float time;\n} b;
         #define GAIN a.gain
         float green() { float time = b.time, gain = a.max; return max(gain * GAIN * time, 0.0); }",
        "a.level, green(), b.level",
    );
    assert_draws_and_exports(&fixture, "", [51, 255, 102]);
    assert_draws_and_exports(&fixture, "--set b.level=1 --set gain=0.1", [51, 51, 255]);
}

#[test]
fn a_built_in_member_whose_name_is_taken_is_still_fed() {
    let fixture = program(
        "300 es",
        "uniform A { float iTime; } a; uniform B { float iTime; } b;",
        "a.iTime, b.iTime, iTime",
    );
    fixture.given("--time 0.2").draws([51; 3]);
    let (_, notes) = fixture.export(ExportTarget::Webgl1).unwrap();
    notes.says(&["`a.iTime` is the uniform `a_iTime` there"]);
}

#[test]
fn an_array_of_blocks_is_an_array_of_structs() {
    let fixture = program(
        "300 es",
        "layout(std140) uniform Lamp {\n float power; // = 0.2\n} lamps[2];",
        "lamps[0].power, lamps[1].power, 0",
    );
    assert_draws_and_exports(&fixture, "--set lamps[1].power=1", [51, 255, 0]);
}

#[test]
fn a_misspelt_member_is_named() {
    assert_snapshot!(program("300 es", "uniform A { float level; } a;", "a.levle, 0, 0").errors(), @"a.frag:4:25: error: `levle`: no such field in structure");
}
