//! `firebox trace`

use firebox_testing::*;
use serde_json::{Value, json};

const OTHER_COLOUR: &str = "which is not the trace's colour";

/// The trace of the pixel 3,2, which both kinds of context and the picture must agree on.
#[track_caller]
fn trace(scratch: &Scratch, arguments: &str) -> Value {
    let [desktop, es] = ["desktop", "es"].map(|api| {
        let outcome = scratch.run(&format!(
            "trace {arguments} --pixel 3,2 --size 8x8 --format json --gl {api}"
        ));
        assert!(!outcome.stderr.contains(OTHER_COLOUR), "{}", outcome.stderr);
        outcome.json()
    });
    assert_eq!(desktop, es);
    desktop
}

/// Each step as `line depth kind name value`.
fn outline(trace: &Value) -> Vec<String> {
    let describe = |step: &Value| {
        let [kind, name] = ["kind", "name"].map(|key| step[key].as_str().unwrap_or("-"));
        format!(
            "{} {} {kind} {name} {}",
            step["line"], step["depth"], step["value"]
        )
    };
    trace["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(describe)
        .collect()
}

#[test]
fn every_step_is_listed_with_its_path_and_its_whole_value() {
    let scratch = Scratch::with(
        "struct Hit { float far; };
        int split(float x, out mat2 m) {
            m = mat2(x);
            return 16777217;
        }
        void mainImage(out vec4 c, vec2 p) {
            Hit hits[3];
            int k = int(p.y);
            hits[k].far = 0.6;
            mat2 turn;
            if (split(2.0, turn) < 0) return;
            c = vec4(0);
            c.zx = vec2(1, hits[2].far);
        }",
    );
    let trace = trace(&scratch, "a.frag");
    let expected = [
        "6 0 argument p [3.5,2.5]",
        "8 0 assign k [2]",
        "9 0 assign hits[2].far [0.6]",
        "2 1 argument x [2.0]",
        "3 1 assign m [2.0,0.0,0.0,2.0]",
        "4 1 return - [16777217]",
        "11 0 assign turn [2.0,0.0,0.0,2.0]",
        "11 0 branch - [false]",
        "12 0 assign c [0.0,0.0,0.0,0.0]",
        "13 0 assign c [0.6,0.0,1.0,0.0]",
    ];
    assert_eq!(outline(&trace), expected);
    let step = &trace["steps"][4];
    assert_eq!(
        [
            &step["file"],
            &step["column"],
            &step["function"],
            &step["type"]
        ],
        [
            &json!("a.frag"),
            &json!(13),
            &json!("split"),
            &json!("mat2")
        ]
    );
    assert_eq!(
        [&trace["pixel"], &trace["discarded"], &trace["truncated"]],
        [&json!([3, 2]), &json!(false), &json!(false)]
    );
    assert_eq!(trace["color"].as_array().unwrap()[..3], [0.6, 0.0, 1.0]);
}

#[test]
fn a_function_that_ends_without_a_return_is_left() {
    let scratch = Scratch::with(
        "float lift(float x) {
            if (x < 0.0) return 1.0;
        }
        void mainImage(out vec4 c, vec2 p) {
            c = vec4(lift(p.x));
        }",
    );
    let expected = [
        "4 0 argument p [3.5,2.5]",
        "1 1 argument x [3.5]",
        "2 1 branch - [false]",
        "5 0 assign c [0.0,0.0,0.0,0.0]",
    ];
    assert_eq!(outline(&trace(&scratch, "a.frag")), expected);
}

#[test]
fn derivatives_are_those_of_the_pixels_own_block() {
    let scratch = Scratch::with(
        "void mainImage(out vec4 c, vec2 p) {\n  c.xy = vec2(dFdx(p.x * p.x), dFdy(p.y * p.y));\n}",
    );
    assert_eq!(
        outline(&trace(&scratch, "a.frag"))[1],
        "2 0 assign c [6.0,6.0,0.0,0.0]"
    );
}

#[test]
fn a_buffer_is_traced_in_the_frame_that_render_would_draw() {
    let scratch = Scratch::with(
        "#iChannel0 \"b.frag\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }",
    );
    scratch.write("b.frag", "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p) + 1.0; }");
    assert_eq!(
        trace(&scratch, "a.frag --time 0.1 --pass b.frag")["color"][0],
        7.0
    );
    assert_eq!(trace(&scratch, "a.frag --time 0.1")["color"][0], 7.0);
    scratch
        .run("trace a.frag --pixel 0,0 --pass b.frog")
        .fails(&["did you mean `b.frag`"]);
}

#[test]
fn a_godot_pixel_gets_the_varyings_of_its_vertex_stage() {
    let scratch = Scratch::new();
    scratch.write("a.gdshader", "shader_type canvas_item;\nvarying float v;\nvoid vertex() { v = 8.0 * UV.x; }\nvoid fragment() {\n  float x = v;\n  discard;\n}");
    let trace = trace(&scratch, "a.gdshader");
    assert_eq!(outline(&trace), ["5 0 assign x [3.5]"]);
    assert_eq!(trace["discarded"], true);
}

#[test]
fn the_listing_folds_long_loops_and_marks_what_did_not_run() {
    let scratch = Scratch::with(
        "float unused() { return 1.0; }\nvoid main() {\n  float sum = 0.0;\n  for (int i = 0; i < 50; i++)\n    sum += 2.0;\n  if (sum < 0.0)\n    sum = 0.0;\n  gl_FragColor = vec4(sum);\n}",
    );
    let text = scratch.run("trace a.frag --pixel 0,0").ok().text();
    for words in [
        "is (100, 100, 100, 100)",
        "sum = 2, 4, 6, 8 … 100 (50 times)",
        "true ×50, false",
        "7 -     sum = 0.0;",
    ] {
        assert!(text.contains(words), "no `{words}` in:\n{text}");
    }
    assert!(!text.contains("unused"), "{text}");
}

#[test]
fn a_nan_is_traced_to_the_operation_that_made_it() {
    let scratch = Scratch::with(
        "void mainImage(out vec4 c, vec2 p) {\n  float root = sqrt(iTime - 4.0);\n  float huge = 1.0 / iTime;\n  c = vec4(root + 1.0);\n}",
    );
    let steps = outline(&trace(&scratch, "a.frag"));
    assert_eq!(
        steps[1..3],
        [
            "2 0 assign root [\"NaN\"]",
            "3 0 assign huge [\"Infinity\"]"
        ]
    );
    for command in [
        "trace a.frag --pixel 1,1",
        "render a.frag --size 8x8 -o a.png",
    ] {
        scratch
            .run(command)
            .ok()
            .says(&["`sqrt(-4)` is not a number", "a.frag:2:16"]);
    }
}

#[test]
fn a_pixel_with_no_end_gives_a_cut_trace() {
    let scratch = Scratch::with(
        "void mainImage(out vec4 c, vec2 p) {\n  for (int i = 0; i < 2000000000; i++) p.x += 1.0;\n  c = vec4(p.x);\n}",
    );
    let trace = scratch.run("trace a.frag --pixel 0,0 --format json").json();
    assert_eq!(trace["truncated"], true);
    assert!((20_000..20_010).contains(&trace["steps_before_cut"].as_u64().unwrap()));
}

#[test]
fn a_cut_trace_ends_with_the_last_values_of_the_entry_function() {
    let scratch = Scratch::with(
        "float one() { return 1.0; }
        void mainImage(out vec4 c, vec2 p) {
            c = vec4(0);
            for (int i = 0; i < 9000; i++)
                c.x += one();
            mat2 m[3];
            m[int(p.y)] = mat2(1, 2, 3, c.x);
            if (c.x < 0.0) c = vec4(1);
            c.y = dFdx(p.x);
        }",
    );
    let trace = trace(&scratch, "a.frag");
    let cut = trace["steps_before_cut"].as_u64().unwrap() as usize;
    let expected = [
        "5 0 assign c [9000.0,0.0,0.0,0.0]",
        "4 0 assign i [9000]",
        "4 0 branch - [false]",
        "7 0 assign m[2] [1.0,2.0,3.0,9000.0]",
        "8 0 branch - [false]",
        "9 0 assign c [9000.0,1.0,0.0,0.0]",
    ];
    assert_eq!(outline(&trace)[cut..], expected);
    let text = scratch
        .run("trace a.frag --pixel 3,2 --size 8x8")
        .ok()
        .text();
    assert!(text.contains("last after the cut: i = 9000"), "{text}");
}

#[test]
fn a_variable_that_a_later_operand_writes_is_read_as_in_the_picture() {
    let scratch = Scratch::with(
        "void mainImage(out vec4 c, vec2 p) { float a = p.x; c = vec4(a / p.y * (a = p.y / 5.0)); }",
    );
    let drawn = scratch.render("a.frag --size 8x8").get_pixel(3, 5)[0];
    let traced = trace(&scratch, "a.frag")["color"][0].as_f64().unwrap();
    assert!(
        (255.0 * traced - f64::from(drawn)).abs() <= 1.0,
        "{traced} and {drawn}"
    );
}

#[test]
fn an_entry_point_that_is_a_macro_has_steps_on_the_lines_of_its_definition() {
    let scratch = Scratch::with(
        "#define HALF(x) x / 2.0\n#define mainImage(O, U) \\\n  vec2 v = HALF(U); \\\n  O.xy = v",
    );
    assert_eq!(
        outline(&trace(&scratch, "a.frag")),
        [
            "3 0 assign v [1.75,1.25]",
            "4 0 assign O [1.75,1.25,0.0,1.0]"
        ]
    );
    scratch.write(
        "b.frag",
        "#define mainImage(O, U) float a##b = U.x; O.x = ab",
    );
    let steps = outline(&trace(&scratch, "b.frag"));
    assert!(steps[1].ends_with("[3.5,0.0,0.0,1.0]"), "{steps:?}");
}

#[test]
fn a_pixel_outside_the_picture_is_refused_with_the_nearest() {
    let outcome = Scratch::with(solid(RED)).run("trace a.frag --pixel 64,10 --size 64x48");
    outcome.fails(&["a.frag", "outside the picture", "63,10"]);
}

#[test]
fn nested_loops_in_a_helper_lose_no_step() {
    let scratch = Scratch::with(
        "float f() {\n  float s = 0.0;\n  for (int i = 0; i < 5; i++)\n    for (int j = 0; j < 33; j++)\n      s += 1.0;\n  return s;\n}\nvoid main() { gl_FragColor = vec4(f()); }",
    );
    let steps = outline(&trace(&scratch, "a.frag"));
    let count = |step: &str| steps.iter().filter(|each| *each == step).count();
    assert_eq!(
        [count("3 1 branch - [true]"), count("4 1 branch - [true]")],
        [5, 165]
    );
    assert!(steps.last().unwrap().starts_with("8 0 assign"));
}

#[test]
fn a_nan_that_is_thrown_away_is_not_blamed() {
    let scratch = Scratch::with(
        "float pass(float x) { return x; }\nvoid mainImage(out vec4 c, vec2 p) {\n  float bad = pass(iTime / iTime);\n  float unused = sqrt(-p.x);\n  c = vec4(p.y < 0.0 ? 0.5 : bad);\n}",
    );
    scratch
        .run("trace a.frag --pixel 1,1")
        .ok()
        .says(&["`0 / 0` is not a number", "a.frag:3"]);
}

#[test]
fn an_invariant_output_is_traced() {
    let scratch =
        Scratch::with("#version 330\nout vec4 c;\ninvariant c;\nvoid main() { c = vec4(0.5); }");
    assert!(
        scratch
            .run("trace a.frag --pixel 0,0")
            .ok()
            .text()
            .contains("is (0.5, 0.5, 0.5, 0.5)")
    );
}
