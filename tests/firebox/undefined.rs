//! `firebox check --run`

use firebox_testing::*;
use serde_json::{Value, json};

/// The findings in a picture of 8x4, for `statements` on line 2. There `x` runs from 0 to 7.
fn findings(statements: &str, api: &str) -> Vec<Value> {
    let scratch = Scratch::with(format!(
        "void hit(float x, out float t) {{ if (x > 5.0) t = 1.0; }} void fill(out float x) {{ x += 1.0; }} void mainImage(out vec4 c, vec2 p) {{ float x = floor(p.x), y = 0.0;\n{statements}\nc = vec4(y); }}"
    ));
    let report = scratch
        .run(&format!(
            "check a.frag --run --size 8x4 --format json --gl {api}"
        ))
        .json();
    report["diagnostics"].as_array().unwrap().clone()
}

#[test]
fn each_kind_is_found_with_its_operands_its_first_pixel_and_its_share() {
    for (statements, words, first, share) in [
        ("y = pow(5.0 - x, 2.0);", "`pow(-1, 2)`", 6, 0.25),
        ("y = sqrt(vec2(1, x - 4.0)).y;", "`sqrt(-4)`", 0, 0.5),
        ("y = log(x - 1.0);", "`log(-1)`", 0, 0.25),
        ("y = acos(x / 5.0);", "`acos(1.2)`", 6, 0.25),
        (
            "y = normalize(vec2(max(x, 1.0) - 1.0)).x;",
            "`normalize(0)`",
            0,
            0.25,
        ),
        ("y = (x - 3.0) / abs(x - 3.0);", "`0 / 0`", 3, 0.125),
        ("y = float(7 / (int(x) - 2));", "`7 / 0`", 2, 0.125),
        ("y = 2.0 / x;", "`2 / 0`", 0, 0.125),
        (
            "vec2 v; v[0] = 1.0; y = v.y;",
            "`v` is read before it is set",
            0,
            1.0,
        ),
        (
            "float t; hit(x, t); y = t;",
            "`t` is read before it is set",
            0,
            0.75,
        ),
        ("y = mod(3.0, x);", "`mod(3, 0)`", 0, 0.125),
        ("y = atan(x, x);", "`atan(0, 0)`", 0, 0.125),
        ("y = tanh(x * 10.0);", "`tanh(50)`", 5, 0.375),
        ("y = clamp(0.5, x, 5.0);", "`clamp(0.5, 6, 5)`", 6, 0.25),
        (
            "y = smoothstep(x, 1.0, 0.5);",
            "`smoothstep(1, 1, 0.5)`",
            1,
            0.125,
        ),
        ("y = p[int(x)];", "`[2]` is past", 2, 0.75),
        (
            "float z; if (x < 6.0) z = 1.0; y = z;",
            "`z` is read before it is set",
            6,
            0.25,
        ),
        (
            "vec2 v; v.x = 1.0; y = v.x + v.y;",
            "`v` is read before it is set",
            0,
            1.0,
        ),
    ] {
        for api in ["desktop", "es"] {
            let [finding] = &findings(statements, api)[..] else {
                panic!("{statements}: {:?}", findings(statements, api));
            };
            assert!(
                finding["message"].as_str().unwrap().contains(words),
                "{finding}"
            );
            let fields = ["severity", "line", "pixel", "share"].map(|key| finding[key].clone());
            assert_eq!(
                fields,
                [json!("warning"), json!(2), json!([first, 0]), json!(share)],
                "{statements}"
            );
            assert!(finding["hint"].is_string());
        }
    }
}

#[test]
fn an_out_argument_that_is_read_first_is_found_where_it_is_read() {
    let found = findings("fill(y);", "desktop");
    assert_eq!(found.len(), 1);
    assert_eq!(found[0]["line"], 1);
    assert!(found[0]["hint"].as_str().unwrap().contains("inout"));
}

#[test]
fn what_works_everywhere_or_never_happens_is_not_reported() {
    let statements = "y = smoothstep(9.0, 8.0, x) + (x > 4.0 ? sqrt(x - 4.0) : 0.0) + pow(x, 2.0);
        float z; z = 1.0; vec2 v; v.x = z; y += (v).x + v[0]; if (x > 99.0) y = log(-x);
        c -= c; float w; w *= 0.0; y += w + c.x + min(1.0, 1.0 / x);";
    assert_eq!(findings(statements, "desktop"), [] as [Value; 0]);
}

#[test]
fn the_five_fires_are_clean() {
    let outcome = Scratch::new()
        .run("check project:shaders --run --size 160x120 --time 2.5 --format short")
        .ok();
    assert_eq!(outcome.stderr, "");
}
