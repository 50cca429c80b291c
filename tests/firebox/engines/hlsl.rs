//! Exports in HLSL, compiled by glslang, turned back into GLSL by SPIRV-Cross, and drawn by firebox.

use firebox_testing::*;
use image::RgbaImage;

const SHADERS: &str = "project:crates/export/src/tests";

/// Writes `back.frag` from `code` and a pixel shader that returns `colour`, which may use `uv`.
fn translate(scratch: &Scratch, code: &str, colour: &str) {
    let main = format!(
        "float4 main(float4 at : SV_Position) : SV_Target {{
            float2 uv = at.xy / float2(64, 48);
            return {colour};
        }}"
    );
    scratch.write("whole.hlsl", format!("{code}\n{main}"));
    let compile = "-D -V -S frag -e main whole.hlsl -o whole.spv";
    let compiled = Outcome::of(&mut scratch.command(tool("glslangValidator"), compile));
    assert!(!compiled.text().contains("ERROR"), "{}", compiled.text());
    let back = "whole.spv --es --version 300 --output back.frag";
    Outcome::of(&mut scratch.command(tool("spirv-cross"), back)).ok();
}

fn draw(scratch: &Scratch, code: &str, colour: &str) -> RgbaImage {
    translate(scratch, code, colour);
    scratch.render("back.frag")
}

/// Exports a file to include, and gives its text.
fn export(scratch: &Scratch, arguments: &str) -> String {
    scratch
        .run(&format!("export {arguments} -o picture.hlsl"))
        .ok();
    scratch.read("picture.hlsl")
}

#[test]
fn each_construct_works() {
    let scratch = Scratch::new();
    let families = "builtins constructors effects flow globals matrices names structs".split(' ');
    for name in families
        .map(|name| format!("constructs/{name}"))
        .chain(["hlsl_traps".into()])
    {
        let code = export(&scratch, &format!("{SHADERS}/{name}.frag"));
        let picture = draw(&scratch, &code, "picture(uv, float2(64, 48), 0.0)");
        assert_eq!(rgb(&picture, 9, 9), GREEN, "{name}");
    }
}

#[test]
fn a_fire_keeps_its_preset() {
    let scratch = Scratch::new();
    let fire = "project:shaders/fire.frag --preset gas";
    let picture = draw(
        &scratch,
        &export(&scratch, fire),
        "picture(uv, float2(64, 48), 2.5)",
    );
    assert!(distance(&picture, &scratch.render(&format!("{fire} --time 2.5"))) < 2.0);
}

#[test]
fn shader_graph_sets_a_colour_and_gets_linear_light() {
    let scratch = Scratch::with(
        "uniform vec3 tint; // = 1, 0, 0 color
        void mainImage(out vec4 color, vec2 coord) { color = vec4(tint.r > 0.45, tint.g, 0.5, 1); }",
    );
    let node = "float4 node(float2 uv) { float4 got; picture_float(uv, 1, 0, float3(0.2, 0.4, 0), got); return got; }";
    let code = export(&scratch, "a.frag") + node;
    assert_solid(&draw(&scratch, &code, "node(uv)"), [255, 102, 55]);
}

#[test]
fn a_texture_is_read_from_the_file_beside_it() {
    let scratch = Scratch::with(
        "#iChannel0 \"corners.png\"
        vec4 read(vec2 at) { return texture(iChannel0, at); }
        void mainImage(out vec4 color, vec2 coord) { color = read(coord / iResolution.xy); }",
    );
    scratch.write_corners("corners.png");
    translate(
        &scratch,
        &export(&scratch, "a.frag"),
        "picture(uv, float2(64, 48), 0.0)",
    );
    let combined = "SPIRV_Cross_Combinedpicture_iChannel0picture_iChannel0Sampler";
    let back = scratch.read("back.frag").replace(combined, "iChannel0");
    scratch.write("back.frag", back + "#iChannel0 \"picture_iChannel0.png\"\n");
    assert!(distance(&scratch.render("back.frag"), &scratch.render("a.frag")) < 0.5);
}
