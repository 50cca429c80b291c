//! twigl.

use crate::harness::*;

#[test]
fn twigl_runs_in_each_mode() {
    for text in [
        "precision highp float; uniform vec2 r; uniform float t; void main() { gl_FragColor = vec4(r / 255., t / 5., 1); }",
        "void main() { gl_FragColor = vec4(r / 255., t / 5., 1); }",
        "void main() { o += vec4(r / 255., t / 5., 1); }",
        "float i; for (; i++ < 2.;) o.b += t / 10.; o.rg = r / 255.;",
        "gl_FragColor += vec4(r / 255., t / 5., FC.w);",
        "o1 = vec4(1); o0 = vec4(r / 255., t / 5., 0);",
    ] {
        frag(text).given("--time 1").draws([64, 48, 51]);
    }
    let counting = "uniform float frame; void main() { gl_FragColor = vec4(frame / 5.); }";
    frag(counting).given("--host twigl").draws([51; 3]);
}

#[test]
fn both_of_twigls_targets_are_read_from_the_last_frame() {
    let fixture = frag(
        "vec2 p = FC.xy / r; o1 = texture(b1, p) + 2.; o0 = vec4(texture(b1, p).r / 10., texture(b0, p).g + .2, f / 5., 1);",
    );
    fixture.given("--time 0.2 --fps 10").draws([102, 153, 153]);
}

#[test]
fn twigls_helpers_have_their_values() {
    let facts = [
        near("rotate2D(PI / 2.) * vec2(1, 0)", "vec2(0, 1)"),
        near(
            "rotate3D(PI2 / 3., vec3(2)) * vec3(1, 0, 0)",
            "vec3(0, 1, 0)",
        ),
        near("hsv(.5, .5, .8)", "vec3(.4, .8, .8)"),
        // Read from twigl's own functions.
        near(
            "vec3(snoise2D(vec2(1.3, -2.7)), snoise3D(vec3(1.3, -2.7, .6)), snoise4D(vec4(1.3, -2.7, .6, 5.1)))",
            "vec3(-0.3023, 0.0212, 0.2354)",
        ),
    ];
    let all = facts.join(" && ");
    frag(format!("o = {all} ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);")).draws(GREEN);
}
