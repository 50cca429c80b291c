//! Which host a file is taken for.

use crate::bonzomatic::BONZOMATIC;
use crate::harness::*;

#[test]
fn a_port_from_shadertoy_is_still_its_hosts() {
    let port = |head: &str, green: &str| {
        format!(
            "{head}\nvoid mainImage(out vec4 c, in vec2 p) {{ c = vec4(0, {green}, 0, 1); }}\nvoid main() {{ mainImage(gl_FragColor, gl_FragCoord.xy); }}"
        )
    };
    for text in [
        port("#include <common>", "saturate(PI)"),
        port("", "cameraPosition.z"),
        port(
            "varying vec2 vTexCoord; uniform vec2 canvasSize;",
            "canvasSize.x",
        ),
        port("/*{ \"CREDIT\": \"\" }*/", "RENDERSIZE.x"),
    ] {
        frag(text).draws(GREEN);
    }
}

#[test]
fn an_unknown_host_in_a_comment_is_warned_of() {
    let white = "void main() { gl_FragColor = vec4(1); }";
    let misspelt = frag(format!("// host glslveiwer\n{white}"));
    misspelt.warns(&["warning", "a.frag:1", "did you mean `glslviewer`"]);
    let prose = frag(format!("// host code\n// host p5\n{white}"));
    for quiet in [misspelt.given("--host p5"), prose] {
        assert!(!quiet.notes().long().contains("warning"));
    }
    let broken = frag("// host three.js\nvoid main() { gl_FragColor = vec4(PI); }");
    broken.fails(&["`PI`", "did you mean `three`"]);
}

#[test]
fn a_likeness_to_another_host_does_not_change_a_plain_file() {
    for text in [
        "#version 330 core\nin vec2 vTexCoord; uniform sampler2D tex0; out vec4 c; void main() { c = vec4(0, 1, texture(tex0, vTexCoord * 2).r, 1); }",
        "#include \"camera.glsl\"\nvoid main() { gl_FragColor = vec4(cameraPosition, 1); }",
        "void mainImage(out vec4 c, vec2 p) { vec4 backbuffer0 = vec4(0, 1, 0, 1); c = backbuffer0; }",
        "uniform vec2 r; uniform float s; void main() { gl_FragColor = vec4(u_time, r.x * s, 0, 1); }",
        "/* { old code } */\n#define TIME u_time\nvoid main() { gl_FragColor = vec4(TIME, 1, 0, 1); }",
    ] {
        let mut fixture = frag(text);
        fixture.write("camera.glsl", "const vec3 cameraPosition = vec3(0, 1, 0);");
        fixture.write("notes.txt", "if (o) return;");
        fixture.write("head.glsl", "uniform vec2 r;");
        fixture.given(".").draws(GREEN);
    }
}

#[test]
fn each_host_is_found_however_it_is_written() {
    for text in [
        "void main() { gl_FragColor = vec4(0, distance(vec3(0), cameraPosition), 0, 1); }",
        "uniform highp vec2 m, r; void main() { gl_FragColor = vec4(0, r.x > 2.0, 0, 1); }",
        "#version 300 es\nuniform vec2 r; layout(location = 1) out vec4 b; layout(location = 0) out vec4 a; void main() { a = vec4(0, 1, 0, 1); b = a.grba; }",
        "o.ga = vec2(1);",
        "/* A licence. */\n/**{ \"INPUTS\": [{ \"NAME\": \"on\", \"TYPE\": \"bool\", \"DEFAULT\": \"false\" }] }**/ void main() { gl_FragColor = vec4(on, 1, 0, 1); }",
        &format!(
            "{BONZOMATIC}void main() {{ out_color = vec4(0, 1, 0, 1) + textureGrad(texFFT, 0.5, 0.1, 0.1).r + textureOffset(texFFT, 0.5, 1).r; }}"
        ),
    ] {
        frag(text).draws(GREEN);
    }
}
