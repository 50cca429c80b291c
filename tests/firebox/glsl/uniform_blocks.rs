//! The members of uniform blocks, as parameters and built-in names.

use firebox_testing::*;

/// A shader that draws `colour`, after `declarations`.
fn program(version: &str, declarations: &str, colour: &str) -> Scratch {
    Scratch::with(format!(
        "#version {version}\n{declarations}\nout vec4 c;\nvoid main() {{ c = vec4({colour}, 1); }}\n"
    ))
}

/// Checks what is drawn with `flags`, both here and after each flat export.
#[track_caller]
fn assert_draws_and_exports(scratch: &Scratch, flags: &str, colour: Rgb) {
    scratch.draws(&format!("a.frag --time 1 {flags}"), colour);
    for target in ["webgl1", "shadertoy"] {
        let arguments = format!("export a.frag --to {target} {flags} -o {target}.frag");
        assert!(!scratch.run(&arguments).ok().stderr.contains("warning"));
        assert_solid(&scratch.render(&format!("{target}.frag --time 1")), colour);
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
            let scratch = program(
                version,
                &format!("{layout} uniform Params {MEMBERS} {instance};"),
                &"@red, @iTime * @turn[1][1], @blue".replace('@', prefix),
            );
            assert_solid(&scratch.render("a.frag --time 1"), [51, 255, 102]);
            assert_draws_and_exports(&scratch, "--set red=1 --set blue=0", [255, 255, 0]);
        }
    }
}

#[test]
fn a_member_may_share_its_name_with_anything_else() {
    let scratch = program(
        "300 es",
        "uniform A {\n float level; // = 0.2\n float gain; // = 0.5\n float max; // = 2\n} a;
         uniform B {\n float level; // = 0.4\n float time;\n} b;
         #define GAIN a.gain
         float green() { float time = b.time, gain = a.max; return max(gain * GAIN * time, 0.0); }",
        "a.level, green(), b.level",
    );
    assert_draws_and_exports(&scratch, "", [51, 255, 102]);
    assert_draws_and_exports(&scratch, "--set b.level=1 --set gain=0.1", [51, 51, 255]);
}

#[test]
fn a_built_in_member_whose_name_is_taken_is_still_fed() {
    let scratch = program(
        "300 es",
        "uniform A { float iTime; } a; uniform B { float iTime; } b;",
        "a.iTime, b.iTime, iTime",
    );
    scratch.draws("a.frag --time 0.2", [51; 3]);
    let exported = scratch.run("export a.frag --to webgl1 -o b.frag").ok();
    exported.says(&["`a.iTime` is the uniform `a_iTime` there"]);
}

#[test]
fn an_array_of_blocks_is_an_array_of_structs() {
    let scratch = program(
        "300 es",
        "layout(std140) uniform Lamp {\n float power; // = 0.2\n} lamps[2];",
        "lamps[0].power, lamps[1].power, 0",
    );
    assert_draws_and_exports(&scratch, "--set lamps[1].power=1", [51, 255, 0]);
}

#[test]
fn a_misspelt_member_is_named() {
    program("300 es", "uniform A { float level; } a;", "a.levle, 0, 0")
        .run("check a.frag")
        .fails(&["a.frag:4", "levle"]);
}
