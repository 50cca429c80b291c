//! `--show`, `--hit` and `--range` in `render`.

use firebox_testing::*;

const HATCHING: [Rgb; 2] = [[51, 64, 92], [20, 26, 38]];

/// Its lines are numbered in the comments.
const STEPS: &str = "#define TWICE(x) (2.0 * (x))
float calls = 0.0;
float halve(float level) {
    calls += 0.2;                          // 4
    return level * 0.5;                    // 5
}
void mainImage(out vec4 c, vec2 p) {
    float total = 0.0;                     // 8
    for (int i = 1; i <= 4; i++) {         // 9
        total += halve(0.4);               // 10
    }
    ivec2 pair = ivec2(1, 0);              // 12
    c = vec4(total, calls, 0.0, 1.0);      // 13
    if (pair.x > 0) discard;               // 14
}";

fn grey(level: u8) -> Rgb {
    [level; 3]
}

#[test]
fn a_line_shows_what_it_declares_assigns_returns_or_tests() {
    let scratch = Scratch::with(STEPS);
    for (arguments, colour) in [
        ("--show 5", grey(51)),
        ("--show 10", grey(204)),
        ("--show 10 --hit first", grey(51)),
        ("--show a.frag:10 --hit 3", grey(153)),
        ("--show 9 --hit 2 --range 0..10", grey(51)),
        ("--show 12", RED),
        ("--show 13", [204, 204, 0]),
        ("--show 14", WHITE),
        ("--show 8 --range -1..4", grey(51)),
        ("--show total", grey(204)),
        ("--show calls --range 0..4", grey(51)),
    ] {
        scratch.draws(&format!("a.frag {arguments}"), colour);
    }
}

#[test]
fn an_expression_may_use_macros_and_calls_and_changes_nothing() {
    let scratch = Scratch::with(STEPS);
    scratch.draws("a.frag --show TWICE(total)@10 --hit 2", grey(204));
    scratch.draws("a.frag --show vec2(i,1)/5@10", [204, 51, 0]);
    // Were the calls of the earlier turns counted, blue would be white.
    scratch.draws(
        "a.frag --show vec3(0,halve(0.8),calls-0.6)@10",
        [0, 102, 102],
    );
    scratch.draws("a.frag --show total+=0.2@10 --hit 3", grey(204));
    scratch.draws("a.frag --show iTime@8 --time 0.4", grey(102));
}

#[test]
fn an_expression_has_the_macros_of_its_own_line() {
    let scratch = Scratch::with(
        "#define K 0.2\n#include \"k.glsl\"\nvoid main() {\n  gl_FragColor = vec4(f());\n}\n#undef K\n",
    );
    scratch.write(
        "k.glsl",
        "float f() {\n  return 1.0;\n}\n#undef K\n#define K 0.6\n",
    );
    scratch.draws("a.frag --show K@k.glsl:2", grey(51));
    scratch.draws("a.frag --show K@4", grey(153));
}

#[test]
fn pixels_that_never_get_there_are_hatched_or_clear() {
    let scratch = Scratch::with(
        "void main() {\n  if (gl_FragCoord.x < 32.0) {\n    float zero = 0.0;\n  }\n}",
    );
    let hatched = scratch.render("a.frag --show 3");
    assert_eq!(rgb(&hatched, 10, 10), BLACK);
    let right: Vec<Rgb> = (32..64).map(|x| rgb(&hatched, x, 10)).collect();
    for colour in HATCHING {
        assert!(
            right.iter().any(|&pixel| is_near(pixel, colour)),
            "{right:?}"
        );
    }
    let clear = scratch.render("a.frag --show 3 --alpha");
    assert_eq!([10, 50].map(|x| clear.get_pixel(x, 10)[3]), [255, 0]);
    assert_eq!(
        scratch.run("render a.frag --show 3 -o a.png").ok().stderr,
        "",
        "a black value is no fault"
    );
}

#[test]
fn an_exr_holds_all_four_numbers_unclamped() {
    let scratch =
        Scratch::with("void main() {\n  vec4 v = vec4(-3.5, 1000.25, 0.0, -2.0);\n  v.w = 0.0;\n}");
    for (show, fourth) in [("2", -2.0), ("v", 0.0)] {
        scratch
            .run(&format!("render a.frag --show {show} --size 2x2 -o a.exr"))
            .ok();
        let picture = image::open(scratch.path("a.exr")).unwrap().into_rgba32f();
        assert_eq!(picture.get_pixel(1, 1).0, [-3.5, 1000.25, 0.0, fourth]);
    }
}

#[test]
fn an_automatic_range_covers_the_values_and_is_told() {
    let scratch =
        Scratch::with("void main() {\n  float x = gl_FragCoord.x < 32.0 ? -20.0 : 60.0;\n}");
    scratch
        .run("render a.frag --show 2 --range auto --size 64x48 -o a.png")
        .ok()
        .says(&["-20..60"]);
    let picture = scratch.picture("a.png");
    assert_eq!([10, 50].map(|x| rgb(&picture, x, 10)), [BLACK, WHITE]);
}

#[test]
fn each_value_gets_a_pane() {
    let sheet = Scratch::with(STEPS).render("a.frag --show 12 --show 14");
    let colours: Vec<Rgb> = sheet
        .pixels()
        .map(|pixel| [pixel[0], pixel[1], pixel[2]])
        .collect();
    assert_eq!(
        colours.iter().filter(|&&colour| colour == RED).count(),
        64 * 48
    );
    assert!(colours.iter().filter(|&&colour| colour == WHITE).count() >= 64 * 48);
}

#[test]
fn looking_into_a_buffer_leaves_its_feedback_alone() {
    let scratch = Scratch::with(
        "#iChannel0 \"b.frag\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }",
    );
    scratch.write("b.frag", "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) {\n  float before = texture(iChannel0, p).r;\n  float green = 1.0;\n  c = vec4(before + 0.1, green, 0, 1);\n}");
    scratch.draws("a.frag --time 0.1 --show b.frag:3", grey(153));
    scratch.draws("a.frag --time 0.1 --show before*green@b.frag:4", grey(153));
}

#[test]
fn godot_and_desktop_shaders_show_their_values() {
    let scratch = Scratch::with(
        "#version 330\nout vec4 colour;\nvoid main() {\n  vec2 v = vec2(1, 2) / 5;\n  colour = vec4(1);\n}",
    );
    assert_solid(&scratch.render("a.frag --show 4"), [51, 102, 0]);
    scratch.write("a.gdshader", "shader_type canvas_item;\nuniform float level = 0.4;\nvoid fragment() {\n  float input = level * 0.5;\n  COLOR = vec4(1.0);\n}");
    scratch.draws("a.gdshader --show 4", grey(51));
    scratch.draws("a.gdshader --show input+level@4", grey(153));
    let uv = scratch.render("a.gdshader --show UV@4");
    assert!(
        is_near(rgb(&uv, 0, 47), [2, 252, 0]),
        "{:?}",
        rgb(&uv, 0, 47)
    );
}

#[test]
fn what_cannot_be_shown_is_refused_with_the_nearest_good_choice() {
    let scratch = Scratch::with(STEPS);
    for (show, words) in [
        (
            "11",
            &["a.frag:11", "no value", "nearest line with one is 10"][..],
        ),
        ("99", &["no line 99", "line 15"]),
        ("totl", &["did you mean `total`"]),
        ("level@13", &["a.frag:13", "not in scope", "level@3"]),
        ("total+@10", &["not an expression"]),
        ("total.q.z@10", &["cannot work out"]),
        ("b.frag:3", &["no file is named `b.frag`", "a.frag"]),
    ] {
        scratch
            .run(&format!("render a.frag --show {show} -o a.png"))
            .fails(words);
        scratch.run(&format!("a.frag --show {show}")).fails(words);
    }
    assert_eq!(scratch.names(), ["a.frag"]);
    assert_eq!(
        scratch
            .run("render a.frag --show 5 --range 1..1 -o a.png")
            .status,
        Some(2)
    );
}

#[test]
fn a_nan_is_magenta_and_a_branch_that_jumps_shows_what_it_tests() {
    let scratch = Scratch::with(
        "void mainImage(out vec4 c, vec2 p) {\n  float bad = sqrt(\n    -p.x);\n  float d = 0.4;\n  if (d < 1.0) return;\n}",
    );
    scratch.draws("a.frag --show 3", [255, 0, 255]);
    scratch.draws("a.frag --show d@5", grey(102));
}
