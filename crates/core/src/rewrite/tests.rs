//! What each rewrite makes of a few lines of code.

use firebox_glsl::{Grammar, Token, Tree, generated};
use insta::assert_snapshot;

use super::numbers::{Lift, Numbers};
use super::rename::Renames;
use super::*;
use crate::geometry::Size;
use crate::sketch::Language;
use crate::testing;

/// Prints what `rewrite` makes of each of `cases`, one to a line.
fn table(cases: &[&str], rewrite: impl Fn(Tree) -> Tree) -> String {
    let row = |code: &&str| {
        let tokens = firebox_glsl::lex(code, Default::default()).tokens;
        let printed = rewrite(Tree::parse(tokens, Grammar::Desktop)).to_string();
        printed.split_whitespace().collect::<Vec<_>>().join(" ") + "\n"
    };
    cases.iter().map(row).collect()
}

fn parse(tokens: Vec<Token>) -> Tree {
    Tree::parse(tokens, Grammar::Desktop)
}

#[test]
fn an_overlap_makes_no_edit_and_stops_the_compiler() {
    let rewrite = |tree: Tree| {
        let mut edits = Edits::default();
        edits.remove(0..3);
        edits.insert(1, generated("b,"));
        edits.apply(tree)
    };
    assert_snapshot!(table(&["int a;"], rewrite), @"#error two changes that firebox makes to this code overlap, which is a fault in firebox int a;");
}

#[test]
fn conversions_are_written_out() {
    let cases = ["int i; float f = i + 1u;", "vec2 v = ivec2(1) * 0.5;"];
    assert_snapshot!(table(&cases, |tree| conversions::to_es(&tree)), @"
    int i; float f = float(uint(i) + 1u);
    vec2 v = vec2(ivec2(1)) * 0.5;
    ");
}

#[test]
fn globals_that_vary_are_set_in_main() {
    let cases = [
        "float a = 1., b[] = float[](a); void main() {}",
        "float x, edge = step(.5, x), step;",
    ];
    let rewrite = |tree| globals::initialise_in_main(tree, &mut Renames::default());
    assert_snapshot!(table(&cases, rewrite), @"
    float a = 1., b[1]; void firebox_main() { } void main() { b = float[](a); firebox_main(); }
    float x, edge, step_; void main() { edge = step(.5, x); firebox_main(); }
    ");
}

#[test]
fn desktop_inputs_become_plain_ones() {
    let cases = [
        "in Data { flat vec2 uv; } data; vec2 p = data.uv;",
        "layout(origin_upper_left) in vec4 gl_FragCoord; vec4 p = gl_FragCoord;",
    ];
    let rewrite = |tree| inputs::apply_coordinate_layout(inputs::open_blocks(tree));
    assert_snapshot!(table(&cases, rewrite), @"
    in vec2 uv_in; vec2 p = uv_in;
    vec4 p = vec4(vec2(gl_FragCoord.x, firebox_size.y - gl_FragCoord.y) - 0.0, gl_FragCoord.zw);
    ");
}

#[test]
fn layouts_lose_what_a_version_lacks() {
    let cases = [
        "layout(location = 1) uniform float a; layout(location = 0) out vec4 b;",
        "layout(binding = 1, location = 2) uniform sampler2D a;",
    ];
    let rewrite = |tree| parse(layouts::for_version(&tree, 420).unwrap());
    assert_snapshot!(table(&cases, rewrite), @"
    uniform float a; layout (location = 0) out vec4 b;
    layout (binding = 1) uniform sampler2D a;
    ");
}

#[test]
fn old_names_are_modernised() {
    let cases = [
        "uniform sampler2D texture; vec4 a = texture2D(texture, vec2(0));",
        "void main() { float flat; gl_FragColor = vec4(flat); }",
    ];
    let language = Language::Desktop(120);
    let rewrite = |tree| modernise::modernise(tree, language, false, &mut Renames::default());
    assert_snapshot!(table(&cases, rewrite), @"
    uniform sampler2D texture_; vec4 a = texture(texture_, vec2(0));
    layout (location = 0) out vec4 glFragColor; void main() { float flat_; glFragColor = vec4(flat_); }
    ");
}

#[test]
fn only_well_formed_precision_is_removed() {
    let cases = ["precision lowp int; lowp int a;", "precision int;"];
    let rewrite = |tree| parse(precision::without_precision(&tree));
    assert_snapshot!(table(&cases, rewrite), @"
    int a;
    precision int;
    ");
}

#[test]
fn a_function_that_runs_off_its_end_gives_zero() {
    let cases = [
        "int f(bool b) { if (b) return 1; } int g() {}",
        "struct S { int a; }; S f() { S S; if (true) return S; }",
    ];
    assert_snapshot!(table(&cases, returns::add_missing), @"
    int f(bool b) { if (b) return 1; int firebox_zero; return firebox_zero; } int g() { }
    struct S { int a; }; S firebox_zero9() { S firebox_zero; return firebox_zero; } S f() { S S; if (true) return S; return firebox_zero9(); }
    ");
}

#[test]
fn smoothstep_is_guarded_where_its_edges_may_be_equal() {
    let cases = ["float x = smoothstep(0., 1., 2.), y = smoothstep(x, 1., 2.);"];
    let rewrite = |tree| parse(smoothstep::guard_equal_edges(&tree).unwrap());
    assert_snapshot!(table(&cases, rewrite), @"float firebox_smoothstep(float a, float b, float x) { float smoothed = smoothstep(a, b, x); float stepped = float(x > a); return a == b ? stepped : smoothed; } float x = smoothstep(0., 1., 2.), y = firebox_smoothstep(x, 1., 2.);");
}

#[test]
fn uniform_blocks_become_uniforms() {
    let cases = [
        "layout(std140) uniform P { lowp float a; int b; } p; float b = p.a + p.b;",
        "uniform P { float a; } p[2];",
    ];
    let rewrite = |tree| uniform_blocks::open(tree, &mut Renames::default());
    assert_snapshot!(table(&cases, rewrite), @"
    uniform lowp float a; uniform int p_b; float b = a + p_b;
    uniform struct P { float a; } p[2];
    ");
}

#[test]
fn varyings_that_nothing_writes_are_worked_out() {
    let cases = ["varying vec2 uv, st;", "varying float given, other;"];
    let rewrite = |tree| varyings::compute_in_main(tree, &["given".into()]).0;
    assert_snapshot!(table(&cases, rewrite), @"
    vec2 uv, st; void main() { uv = (gl_FragCoord.xy / firebox_size); st = (gl_FragCoord.xy / firebox_size); firebox_main(); }
    in float given, other;
    ");
}

#[test]
fn tiles_and_lifted_numbers_read_uniforms() {
    let code = "void main() { const float a = 2.; gl_FragColor = gl_FragCoord - 3. * a; }";
    let sketch = testing::sketch(code);
    let tiled = tiles::tiled(
        &sketch,
        Size {
            width: 8,
            height: 8,
        },
    )
    .unwrap();
    assert_snapshot!(tiled.passes[0].fragment.tree, @"
    uniform vec4 firebox_tile;
    void main() {
        const float a = 2.;
        gl_FragColor = (gl_FragCoord + firebox_tile) - 3. * a;
    }
    ");
    let numbers = Numbers::of_pass(&sketch.passes[0]);
    let lifted = Lift::widest(&numbers, &[]).apply(&sketch.passes[0], &numbers);
    assert_snapshot!(lifted.fragment.tree, @"
    uniform highp vec4 firebox_floats0[1];
    void main() {
        float a = firebox_floats0[0].x;
        gl_FragColor = gl_FragCoord + firebox_floats0[0].y * a;
    }
    ");
}
