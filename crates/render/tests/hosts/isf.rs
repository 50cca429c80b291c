//! The Interactive Shader Format.

use crate::harness::*;

#[test]
fn an_isf_header_may_leave_out_what_its_hosts_do_not_need() {
    let drawing = |header: &str, colour: &str| {
        let body = format!("vec4 ink = vec4(0, 1, 0, 1); gl_FragColor = {colour};");
        frag(format!("/*{{ {header} }}*/ void main() {{ {body} }}"))
    };
    let nulls = r#""PASSES": [{ "TARGET": "a", "WIDTH": null, "FLOAT": null }, { "TARGET": "" }]"#;
    for read in [
        "IMG_NORM_PIXEL(a, vec2(0.5), -8.0)",
        "IMG_PIXEL(a, vec2(3), 1.0)",
    ] {
        drawing(nulls, &format!("PASSINDEX == 0 ? ink : {read}")).draws(GREEN);
    }
    let bare = r#""PASSES": [{ "TARGET": "a" }, {}]"#;
    drawing(bare, "ink / 2.0 + texture2D(a, vec2(0.5))").draws(GREEN);
    drawing(r#""DESCRIPTION": "none""#, "ink + float(FRAMEINDEX)").draws(GREEN);
    let inputs = r#""INPUTS": [{}, { "NAME": "on", "TYPE": "bool", "DEFAULT": null }]"#;
    drawing(inputs, "ink * float(on)").draws(GREEN);
    let twice =
        r#""PASSES": [{ "TARGET": "a", "WIDTH": 4, "FLOAT": true }, { "TARGET": "a" }, {}]"#;
    let colour = "PASSINDEX < 2 ? ink * 8.0 : IMG_THIS_PIXEL(a) / IMG_SIZE(a).x / 2.0";
    drawing(twice, colour).draws(GREEN);
}

#[test]
fn what_an_isf_header_says_to_no_effect_is_warned_of() {
    let fixture = frag(
        r#"/*{ "INPUTS": [{ "NAME": "level", "TYPE": "float", "DEFAULT": "bright", "IDENTITY": 0 },
{ "NAME": "mode", "TYPE": "long", "DEFAULT": "hihg", "VALUES": [1, 4], "LABELS": ["low", "high"] },
{ "NAME": "at", "TYPE": "point2D", "DEFAULT": ["left", 1] },
{ "NAME": "nameless" }],
"PASSES": [{ "PERSISTANT": true }] }*/ void main() { gl_FragColor = vec4(level, at, 1); }"#,
    );
    assert_snapshot!(fixture.notes(), @"
    a.frag:1:63: warning: this `DEFAULT` is not a number, so it is ignored (write a number, a list of numbers, `true` or `false`)
    a.frag:2:46: warning: this `DEFAULT` is not a number, so it is ignored (did you mean 4, the value of `high`?)
    a.frag:3:47: warning: this `DEFAULT` is not a number, so it is ignored (write a number, a list of numbers, `true` or `false`)
    a.frag:4:1: warning: this ISF input is ignored, because it needs a `NAME` and a `TYPE`
    a.frag:5:28: warning: ISF has no key `PERSISTANT`, so it is ignored (did you mean `PERSISTENT`?)
    ");
    fixture.draws([128, 0, 0]);
}

#[test]
fn isf_passes_have_sizes_and_only_some_persist() {
    let fixture = frag(
        r#"/*{ "ISFVSN": "2", "INPUTS": [{ "NAME": "shrink", "TYPE": "float", "DEFAULT": 4 }], "PASSES": [
  { "TARGET": "sum", "PERSISTENT": true, "FLOAT": true, "WIDTH": "max(floor($WIDTH / $shrink), 1.0)" }, { "TARGET": "once" }, {} ] }*/
void main() {
  float count = IMG_THIS_PIXEL(sum).r, fresh = IMG_THIS_PIXEL(once).r;
  gl_FragColor = PASSINDEX == 0 ? vec4(count + 1.0) : PASSINDEX == 1 ? vec4(fresh + 0.2) : vec4(count / 5.0, fresh, IMG_SIZE(sum).x / 255.0, 1);
}"#,
    );
    fixture.given("--time 0.2 --fps 10").draws([153, 51, 16]);
    fixture.given("--set shrink=2").draws([51, 51, 32]);
}

#[test]
fn isf_runs_its_vertex_shader_and_gives_a_filter_a_picture() {
    let filter = r#"/*{ "INPUTS": [{ "NAME": "inputImage", "TYPE": "image" }] }*/ varying vec2 at; void main() { gl_FragColor = IMG_NORM_PIXEL(inputImage, at); }"#;
    let mut fixture = file("a.fs", filter);
    fixture.write("a.vs", "varying vec2 at; void main() { vv_vertShaderInit(); at = vec2(1, 0) + vec2(-1, 1) * vv_FragNormCoord; }");
    fixture.write_corners("corners.png");
    assert_eq!(fixture.given("corners.png").left_corners(), [GREEN, WHITE]);
    let [sky, ramp] = fixture.left_corners();
    assert!(sky[2] > 2 * sky[0] && ramp[0] > 240, "{sky:?} {ramp:?}");
    fixture.write("a.vs", "void main() {\nisf_vertShaderInit(1); }");
    fixture.fails(&["a.vs:2"]);
}

#[test]
fn a_faulty_isf_header_is_named() {
    let with_header = |header: &str| frag(format!("/*{{ {header} }}*/ void main() {{}}"));
    let with_input = |input: &str| with_header(&format!(r#""INPUTS": [{{ {input} }}]"#));
    assert_snapshot!(with_header(r#""INPUTS": [{ "NAME": "a" "#).errors(), @"a.frag:1:15: error: cannot read the ISF header: unterminated array");
    assert_snapshot!(with_input(r#""NAME": "a", "TYPE": "flaot""#).errors(), @"a.frag:1:26: error: no ISF input type is named `flaot` (did you mean `float`?)");
    assert_snapshot!(with_input(r#""NAME": "a", "TYPE": "cube""#).errors(), @"a.frag:1:26: error: `a` is a cube map, and firebox does not read ISF's cube maps");
    assert_snapshot!(with_input(r#""NAME": "a; }", "TYPE": "float""#).errors(), @"a.frag:1:26: error: the ISF name `a; }` is not made of letters, digits and `_`");
    let sized = r#""ISFVSN": "2", "PASSES": [{ "TARGET": "a", "WIDTH": "$NOTHING" }]"#;
    with_header(sized).fails(&["a.frag:1", "size of an ISF pass"]);
}
