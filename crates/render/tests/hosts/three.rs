//! three.js, and the effects of its postprocessing library.

use crate::harness::*;

#[test]
fn three_has_its_chunks_and_its_camera() {
    let chunks = "#include <common>\nvarying vec3 vNormal;
void main() { gl_FragColor = vec4(saturate(-PI), 0.5, dot(vNormal, normalize(cameraPosition)), 1.0);
#include <tonemapping_fragment>\n#include <colorspace_fragment>\n}";
    frag(chunks).draws([0, 188, 255]);
    frag("void main() {\n#include <lights_fragment_begin>\n}")
        .fails(&["three.js", "lights_fragment_begin"]);
    frag("void main() { csm_DiffuseColor.rg = vec2(0.0, 0.5); csm_Roughness = PI; }")
        .draws([0, 188, 255]);
    let effect = "void mainImage(const in vec4 before, const in vec2 uv, out vec4 after) { after = before.bgra; }";
    let mut effect = frag(effect).given("--texture inputBuffer=t.png");
    effect.write_corners("t.png");
    assert_eq!(effect.left_corners(), [BLUE, RED]);
}

#[test]
fn threes_functions_have_their_values() {
    for fact in [
        near("sRGBTransferOETF(vec4(0.214, 0.001, 1, 0.3))", "vec4(0.5, 0.0129, 1, 0.3)"),
        near("sRGBTransferEOTF(vec4(0.5, 0.02, 1, 0.3))", "vec4(0.214, 0.0015, 1, 0.3)"),
        near("F_Schlick(vec3(0.04, 0.5, 1), 1.0, 0.5)", "vec3(0.0726, 0.517, 1)"),
        near("F_Schlick(0.04, 0.8, 0.0) + BRDF_Lambert(vec3(PI)).x", "1.8"),
        near("transposeMat3(mat3(1, 2, 3, 4, 5, 6, 7, 8, 9))[0]", "vec3(1, 4, 7)"),
        near("packDepthToRGBA(float(0x102030) / 16777216.0) * 255.0", "vec4(16, 32, 48, 0)"),
        "abs(unpackRGBAToDepth(packDepthToRGBA(0.3)) - 0.3) < 1e-6".into(),
        "abs(unpackRGBToDepth(packDepthToRGB(0.3)) + unpackRGToDepth(packDepthToRG(0.4)) - 0.7) < 1e-6".into(),
        near("pack2HalfToRGBA(vec2(0.5, 0.25))", "vec4(127.0 / 255.0, 0.5, 63.0 / 255.0, 0.75)"),
        near("unpackRGBATo2Half(vec4(0.2, 1, 0.4, 0))", "vec2(0.2039, 0.4)"),
        near("packNormalToRGB(unpackRGBToNormal(vec3(0.5, 0.8, 0.9)))", "vec3(0.5, 0.8, 0.9)"),
        near("vec2(viewZToPerspectiveDepth(-2.0, 1.0, 5.0), perspectiveDepthToViewZ(0.625, 1.0, 5.0))", "vec2(0.625, -2)"),
        near("vec2(viewZToOrthographicDepth(-2.0, 1.0, 5.0), orthographicDepthToViewZ(0.25, 1.0, 5.0))", "vec2(0.25, -2)"),
    ] {
        let text = format!("#include <common>\n#include <packing>\nvoid main() {{ gl_FragColor = vec4(0, {fact}, NUM_DIR_LIGHTS, 1); }}");
        assert_eq!(rgb(&frag(text).render(), 0, 0), GREEN, "{fact}");
    }
}

#[test]
fn three_unrolls_the_loops_that_are_marked() {
    let looping = |end: &str, body: &str| {
        frag(format!(
            "void main() {{ float sum = 0.0;\n#pragma unroll_loop_start\nfor (int i = 1; i < {end}; i ++) {{\n{body}\n}}\n#pragma unroll_loop_end\ngl_FragColor = vec4(sum / 255.0, 0, 0, 1); }}"
        ))
    };
    let body = "for (int j = 0; j < 2; j++) { const int turn = UNROLLED_LOOP_INDEX; sum += float(turn) * vec4(0, 1, 10, 20)[i]; }";
    looping("4", body).draws([162, 0, 0]);
    assert_snapshot!(looping("2000000000", body).errors(), @"a.frag:3:1: error: unrolled, this loop is past the limit of 250000 tokens");
    looping("4", "#if UNROLLED_LOOP_INDEX > 1\nsum += 1.0;\n#endif")
        .fails(&["a.frag", "`#if` cannot test"]);
}

#[test]
fn an_effect_has_what_its_library_declares() {
    let hsl = "vec3(7.0 / 12.0, 0.5, 0.4)";
    let facts = [
        near(
            "vec3(aspect, texelSize * resolution)",
            "vec3(4.0 / 3.0, 1, 1)",
        ),
        near("vec2(depth, readDepth(uv))", "vec2(0.2)"),
        near(
            "getViewZ(0.5)",
            "perspectiveDepthToViewZ(0.5, cameraNear, cameraFar)",
        ),
        near("RGBToHSL(vec3(0.2, 0.4, 0.6))", hsl),
        near(&format!("HSLToRGB({hsl})"), "vec3(0.2, 0.4, 0.6)"),
        near("unpackRGBAToFloat(packFloatToRGBA(0.3))", "0.3"),
        near("saturate(PI2) + pow3(2.0) + rand(0.5)", "9.5"),
    ];
    let mut fixture = frag(format!(
        "float rand(float own) {{ return own; }}
void mainImage(vec4 before, vec2 uv, float depth, out vec4 after) {{ after = {} ? before.grba : before; }}",
        facts.join(" && ")
    ));
    for (name, colour) in [("red.png", RED), ("depth.png", [51, 0, 0])] {
        let picture = image::RgbImage::from_pixel(1, 1, colour.into());
        fixture.write_picture(name, picture);
    }
    fixture
        .given("red.png --texture depthBuffer=depth.png")
        .draws(GREEN);
    fixture.warns(&["nothing is bound to `depthBuffer`"]);
}

#[test]
fn a_point_sprite_fills_the_picture_from_its_top_left() {
    let is_upright = "distance(gl_PointCoord, vec2(vUv.x, 1.0 - vUv.y)) < 0.001";
    frag(asserting(is_upright)).draws(GREEN);
}
