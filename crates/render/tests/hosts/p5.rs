//! p5.js.

use crate::harness::*;

#[test]
fn p5_pictures_are_upright_with_each_vertex_shader() {
    let sampling = |uv: &str| {
        format!(
            "precision mediump float; varying vec2 vTexCoord; uniform sampler2D tex0; void main() {{ gl_FragColor = texture2D(tex0, {uv}); }}"
        )
    };
    let attributes = "attribute vec3 aPosition; attribute vec2 aTexCoord; varying vec2 vTexCoord;";
    let by_hand = format!(
        "{attributes} void main() {{ vTexCoord = aTexCoord; gl_Position = vec4(aPosition * 2.0 - 1.0, 1.0); }}"
    );
    let by_matrix = format!(
        "{attributes} uniform mat4 uProjectionMatrix; void main() {{ vTexCoord = aTexCoord; gl_Position = uProjectionMatrix * vec4(aPosition, 1.0); }}"
    );
    let turned = "vec2(vTexCoord.x, 1.0 - vTexCoord.y)";
    for (uv, vertex) in [
        (turned, Some(by_hand)),
        (turned, None),
        ("vTexCoord", Some(by_matrix)),
        ("vTexCoord", None),
    ] {
        let mut fixture = frag(sampling(uv));
        fixture.write_corners("corners.png");
        vertex.iter().for_each(|text| fixture.write("a.vert", text));
        let corners = fixture.given("corners.png").left_corners();
        assert_eq!(corners, [RED, BLUE], "{uv} {vertex:?}");
    }
    let sizes = "canvasSize == vec2(64, 48) && texelSize.x == 1.0 / 64.0";
    frag(asserting(sizes)).given("--host p5").draws(GREEN);
}

#[test]
fn p5_is_known_by_any_vertex_shader_of_its_own() {
    let attributes = "attribute vec3 aPosition; attribute vec2 aTexCoord; varying vec2 at;";
    let spread = "gl_Position = vec4(aPosition * 2.0 - 1.0, 1.0);";
    let turned = "varying vec2 at; uniform sampler2D photo; void main() { gl_FragColor = texture2D(photo, vec2(at.x, 1.0 - at.y)); }";
    let by_pixel = "uniform sampler2D photo; void main() { vec2 at = gl_FragCoord.xy / u_resolution; gl_FragColor = texture2D(photo, vec2(at.x, 1.0 - at.y)); }";
    let straight = "varying vec2 at; uniform sampler2D photo; void main() { gl_FragColor = texture2D(photo, clamp(at, 0.25, 0.75)); }";
    for (fragment, name, vertex) in [
        (turned, "a.vert", format!("{attributes} uniform mat4 uProjectionMatrix; void main() {{ at = aTexCoord; {spread} }}")),
        (turned, "basic.vert", format!("{attributes} void main() {{ at = aTexCoord; {spread} }}")),
        (turned, "a.vert", format!("{attributes} void main() {{ at = aPosition.xy * 0.5 + 0.5; gl_Position = vec4(aPosition, 1.0); }}")),
        (by_pixel, "a.vert", format!("attribute vec3 aPosition; void main() {{ {spread} }}")),
        // This one is plain WebGL, whose pictures are flipped.
        (straight, "a.vert", "attribute vec2 aPosition; varying vec2 at; void main() { at = aPosition * 0.5 + 0.5; gl_Position = vec4(aPosition, 0.0, 1.0); }".into()),
    ] {
        let mut fixture = frag(fragment);
        fixture.write_corners("corners.png");
        fixture.write("another.vert", format!("attribute vec3 aPosition; varying vec2 other; void main() {{ {spread} }}"));
        fixture.write(name, &vertex);
        assert_eq!(fixture.given("--texture photo=corners.png").left_corners(), [RED, BLUE], "{vertex}");
        let said = fixture.notes_of_drawing().long();
        assert_eq!(said.contains("`basic.vert`"), name == "basic.vert", "{said}");
    }
    let mut fixture = frag(
        "varying vec2 pos; void main() { gl_FragColor = vec4(0, distance(pos, gl_FragCoord.xy / u_resolution) < 0.001, 0, 1); }",
    );
    fixture.write("a.vert", format!("attribute vec3 aPosition; attribute vec2 aTexCoord; varying vec2 pos; void main() {{ pos = aTexCoord; {spread} }}"));
    fixture.draws(GREEN);
}

#[test]
fn a_p5_filter_is_known_by_any_of_its_uniforms() {
    let showing = |before: &str, inside: &str, fact: &str| {
        frag(format!(
            "varying vec2 vTexCoord; {before} void main() {{ {inside} gl_FragColor = vec4(0, {fact}, 0, 1); }}"
        ))
    };
    let runs_down = near("vTexCoord.y + gl_FragCoord.y * texelSize.y", "1.0");
    showing("uniform vec2 texelSize;", "", &runs_down).draws(GREEN);
    let runs_up = near("vTexCoord", "gl_FragCoord.xy * texelSize");
    showing("", "vec2 texelSize = 1.0 / u_resolution;", &runs_up).draws(GREEN);
    let turning = "vec2 uv = vTexCoord; uv = 1.0 - uv;";
    showing("uniform vec2 texelSize;", turning, &runs_up).draws(GREEN);
}

#[test]
fn only_p5_multiplies_a_picture_by_its_alpha() {
    let mut fixture =
        frag("uniform sampler2D tex0; void main() { gl_FragColor = texture2D(tex0, vec2(0.5)); }");
    let picture = image::RgbaImage::from_pixel(1, 1, [200, 100, 250, 51].into());
    fixture.write_picture("bytes.png", picture);
    let deep = image::Rgba([200_u16, 100, 250, 51].map(|level| level * 257));
    let picture = image::ImageBuffer::from_pixel(1, 1, deep);
    fixture.write_picture("deep.png", picture);
    fixture.given("bytes.png --host p5").draws([40, 20, 50]);
    fixture.given("deep.png --host p5").draws([40, 20, 50]);
    fixture.given("bytes.png").draws([200, 100, 250]);
}
