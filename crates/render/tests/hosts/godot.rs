//! Godot shaders.

use crate::harness::*;

fn canvas(rest: &str) -> Fixture {
    frag(format!("shader_type canvas_item;\n{rest}"))
}

fn spatial(rest: &str) -> Fixture {
    frag(format!("shader_type spatial;\n{rest}"))
}

fn unshaded(rest: &str) -> Fixture {
    spatial(&format!("render_mode unshaded;\n{rest}"))
}

fn green_if(condition: &str) -> String {
    format!("COLOR = ({condition}) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);")
}

/// A canvas shader with `declarations`, which is green where `condition` holds.
fn canvas_asserting(declarations: &str, condition: &str) -> Fixture {
    let body = green_if(condition);
    canvas(&format!("{declarations}\nvoid fragment() {{ {body} }}"))
}

#[test]
fn canvas_built_ins_run_down_from_the_top_left() {
    let picture = canvas("void fragment() { COLOR = vec4(UV, TIME / TAU * PI, 1.0); }")
        .given("--size 2x2 --time 0.4")
        .render();
    assert_eq!(rgb(&picture, 0, 0), [64, 64, 51]);
    assert_eq!(rgb(&picture, 1, 1), [191, 191, 51]);
    let condition = "distance(SCREEN_UV, UV) < 0.001 && distance(FRAGCOORD.xy, VERTEX) < 0.01 && SCREEN_PIXEL_SIZE.x == 1.0 / 64.0 && dFdy(FRAGCOORD.y) == 1.0 && COLOR == vec4(1)";
    canvas_asserting("", condition).draws(GREEN);
}

#[test]
fn godot_3_has_its_own_hints_and_its_screen_runs_up() {
    let condition =
        "abs(SCREEN_UV.y + UV.y - 1.0) < 0.001 && texture(SCREEN_TEXTURE, UV) == tint && PI == 3.0";
    let declarations = "uniform vec4 tint : hint_color = vec4(1.0);\nconst float PI = 3.0;";
    canvas_asserting(declarations, condition).draws(GREEN);
}

#[test]
fn a_spatial_shader_works_in_linear_light() {
    unshaded("void fragment() { ALBEDO = vec3(0.0, 0.5, 1.0); EMISSION = vec3(1.0); }")
        .draws([0, 188, 255]);
    unshaded(
        "uniform vec3 c : source_color = vec3(0.2, 0.4, 0.6);\nvoid fragment() { ALBEDO = c; }",
    )
    .draws([51, 102, 153]);
    unshaded("void fragment() { ALPHA = 0.5; }").draws([188; 3]);

    let lit = spatial(
        "void fragment() { ALBEDO = vec3(0.25, 0, 0); EMISSION = vec3(0.25) * NORMAL.z * VIEW.z; }\nvoid light() { DIFFUSE_LIGHT += LIGHT_COLOR; }",
    );
    lit.draws([188, 137, 137]);
    lit.warns(&["lighting is not simulated", "`light()` is ignored"]);
}

#[test]
fn blend_modes_act_over_the_background() {
    let orange = "void fragment() { COLOR = vec4(0.8, 0.4, 0.0, 0.5); }";
    for (mode, colour) in [
        ("mix", [153, 102, 51]),
        ("add", [204, 153, 102]),
        ("sub", [0, 51, 102]),
        ("mul", [82, 41, 0]),
        ("premul_alpha", [255, 153, 51]),
        ("disabled", [204, 102, 0]),
    ] {
        let fixture = canvas(&format!("render_mode blend_{mode};\n{orange}"));
        let over_grey = fixture.given("--set background_color=0.4");
        assert_solid(&over_grey.render(), colour);
    }
    let fixture =
        canvas("void fragment() { if (UV.x < 0.5) discard; COLOR = vec4(1, 0, 0, 0.4); }");
    let checked = fixture.given("--set background=checkerboard").render();
    assert_eq!([0, 16].map(|x| rgb(&checked, x, 47)), [[102; 3], [153; 3]]);
    let alone = fixture.given("--alpha").render();
    assert_eq!(alone.get_pixel(0, 0).0, [0; 4]);
    assert_eq!(alone.get_pixel(63, 0).0, [255, 0, 0, 102]);
}

#[test]
fn alpha_scissor_cuts_and_leaves_the_rest_opaque() {
    let code = "void fragment() { ALPHA = UV.x; ALPHA_SCISSOR_THRESHOLD = 0.5; }";
    let picture = unshaded(code).render();
    assert_eq!([rgb(&picture, 31, 9), rgb(&picture, 32, 9)], [BLACK, WHITE]);
}

#[test]
fn vertex_moves_the_corners_and_writes_varyings() {
    let declarations = "varying vec2 doubled; varying flat int id; varying float both[2];\nfloat slope(float x) { return fwidth(x); }";
    let vertex = "doubled = UV * 2; id = 7; both = {1, 2}; VERTEX.x = VERTEX.x / 2 + 32;";
    let fragment = green_if(
        "distance(doubled, UV * 2.0) < 0.001 && id == 7 && abs(both[1] - 2) < 0.001 && slope(UV.x) > 0.03",
    );
    let picture = canvas(&format!(
        "{declarations}\nvoid vertex() {{ {vertex} }}\nvoid fragment() {{ {fragment} }}"
    ))
    .render();
    let seen = [(31, 9), (32, 9), (63, 47)].map(|(x, y)| rgb(&picture, x, y));
    assert_eq!(seen, [BLACK, GREEN, GREEN]);

    let picture = unshaded("void vertex() { VERTEX.y = min(VERTEX.y, 0); }").render();
    assert_eq!([rgb(&picture, 9, 23), rgb(&picture, 9, 24)], [BLACK, WHITE]);
}

#[test]
fn godots_leniencies_hold() {
    let declarations = "struct Ray { float length; int steps; float noise; };;
        const float HALVES[] = {1, 0.5,};
        uniform float step = 1;
        float noise(float input) { return input > 0 ? 1 : -1; }
        float twice(float x) { return 2 * x; }";
    let body = "float noise = noise(3); noise += noise(-1) * 2f;
        Ray ray = Ray(4, 3, 0); uint bits = 6; switch (bits) { case 6: ray.noise = noise; break; } int half = ray.steps / 2;
        float sum = 0; for (float i = 0; i < 3; i++) { sum += pow(2, i); }";
    let condition = "ray.noise == -1 && half == 1 && (bits & 2) == 2 && abs(sum - 7) < 0.01 && twice(ray.length) == 8
        && clamp(HALVES[1], 0, 1) == 0.5 && step(0, step) == 1 && max(1, 2) == 2 && fma(2, 3, 1) == 7 && texelFetch(TEXTURE, ivec2(0), 0).r == 1";
    let body = format!("{body} {}", green_if(condition));
    canvas(&format!("{declarations}\nvoid fragment() {{ {body} }}")).draws(GREEN);
}

#[test]
fn uniforms_of_every_kind_are_parameters() {
    let declarations = "group_uniforms look.inner;
        instance uniform float gain : hint_range(0, TAU, 0.1) = 1;
        global uniform vec2 wind;
        uniform int mode : hint_enum(\"Slow\", \"Fast:30\", \"Very fast\") = 0;
        group_uniforms;
        uniform vec3 colours[2] : source_color = {vec3(1, 0, 0), vec3(0, 1, 0)};";
    let condition = "gain == 2 && wind == vec2(3, 4) && mode == 30 && colours[1].g == 1";
    let fixture = canvas_asserting(declarations, condition);
    fixture
        .given("--set gain=2 --set wind=3,4 --set mode=Fast")
        .draws(GREEN);
}

#[test]
fn samplers_follow_their_hints() {
    let declarations = "uniform sampler2D plain; uniform sampler2D dark : hint_default_black; uniform sampler2D tiles : filter_nearest, repeat_enable;
        uniform sampler2D screen : hint_screen_texture, filter_nearest; uniform sampler2D grain;";
    let condition = "texture(plain, UV) == vec4(1) && texture(dark, UV).r == 0 && texture(tiles, vec2(1.1, 0.4)).rgb == vec3(1, 0, 0)
        && texture(screen, vec2(0.1, 0.9)).rgb == vec3(0, 0, 1) && texture(TEXTURE, vec2(9, 0)).rgb == vec3(0, 1, 0) && TEXTURE_PIXEL_SIZE == vec2(0.5)
        && texture(grain, vec2(0.25)).r == texture(grain, vec2(1.25)).r && texture(grain, vec2(0.25)).r != texture(grain, vec2(0.5)).r";
    let mut fixture = canvas_asserting(declarations, condition);
    fixture.write_corners("t.png");
    let textures = "--texture tiles=t.png --texture SCREEN_TEXTURE=t.png --texture TEXTURE=t.png --texture grain=noise";
    fixture.given(textures).draws(GREEN);
}

#[test]
fn includes_are_found_from_the_project_and_errors_stay_at_their_own_line() {
    let text = "shader_type canvas_item;\n#include \"res://lib/a.gdshaderinc\"\nvoid fragment() { COLOR.rb = vec2(level()); }";
    let mut fixture = file("scenes/a.gdshader", text).with("project.godot", "config_version=5");
    let text = "#include \"b.gdshaderinc\"\nfloat level() { return LEVEL; }";
    fixture.write("lib/a.gdshaderinc", text);
    fixture.write("lib/b.gdshaderinc", "#define LEVEL 0");
    assert_solid(&fixture.render(), GREEN);
    let text = "\nfloat f(float gain) { return 2 * gian; }";
    fixture.write("lib/b.gdshaderinc", text);
    fixture.fails(&["lib/b.gdshaderinc:2:34", "did you mean `gain`"]);

    canvas("void vertex() {\n\tVERTEX = FRAGCOORD.xy;\n}").fails(&["a.frag:3:11"]);
    assert_snapshot!(canvas("render_mode blend_add\nuniform float a;").errors(), @"a.frag:2:22: error: expected `;` or `,`");
    assert_snapshot!(canvas("render_mode blend_ad;").notes(), @"a.frag:2:13: warning: Godot 4 has no render mode `blend_ad` for a `canvas_item` shader (did you mean `blend_add`?)");
    for kind in ["particles", "sky", "fog"] {
        frag(format!("shader_type {kind};")).fails(&[&format!("cannot run a `{kind}` shader")]);
    }
}

#[test]
fn a_still_past_the_drivers_limit_is_drawn_in_tiles() {
    let fixture = canvas(
        "void vertex() { VERTEX *= 0.75; }
         void fragment() { COLOR = vec4(mod(floor(FRAGCOORD.xy), 251.0) / 255.0, float(distance(VERTEX, FRAGCOORD.xy) < 0.1), 1); }",
    );
    for size in ["20000x4", "4x20000"] {
        let picture = fixture.given(&format!("--size {size}")).render();
        for (x, y, _) in picture.enumerate_pixels() {
            let is_covered = x < picture.width() * 3 / 4 && y < picture.height() * 3 / 4;
            let expected = if is_covered {
                [(x % 251) as u8, (y % 251) as u8, 255]
            } else {
                [0; 3]
            };
            assert_eq!(rgb(&picture, x, y), expected, "at {x}, {y} of {size}");
        }
    }
}

#[test]
fn each_case_of_a_switch_is_a_scope() {
    let fixture = canvas(
        "uniform uint mode = 0u;
         void fragment() {
             COLOR = vec4(0, 0, 0, 1);
             switch (mode) {
                 case 0: float level = 1; COLOR.r = level; switch (1) { case 1: break; } break;
                 case 1:
                 case 2: vec2 level = vec2(1); COLOR.gb = level;
                 default:
             }
         }",
    );
    fixture.draws(RED);
    fixture.given("--set mode=1").draws([0, 255, 255]);
}

#[test]
fn an_argument_may_be_an_array_in_braces() {
    let declarations = "struct Pair { vec2 ends[2]; float weight; };\nfloat second(float both[2]) { return both[1]; }";
    let condition = "second({0.25, 1}) == 1.0 && Pair({vec2(1), vec2(2)}, 3).ends[1].x == 2.0";
    canvas_asserting(declarations, condition).draws(GREEN);
}

#[test]
fn a_blend_that_only_darkens_says_how_to_see_it() {
    let fixture = canvas("render_mode blend_mul;\nvoid fragment() { COLOR = vec4(1, 0, 0, 1); }");
    fixture.warns(&["`blend_mul` only darkens", "--set background_color=1"]);
    fixture.given("--set background_color=1").draws(RED);
}

#[test]
fn a_file_in_another_format_is_refused_as_a_pass_where_it_is_named() {
    let godot = "shader_type canvas_item;\nvoid fragment() { COLOR = vec4(1.0); }";
    let material = "[gd_resource type=\"ShaderMaterial\" format=3]\n";
    let isf = "/*{\"INPUTS\": []}*/\nvoid main() { gl_FragColor = isf_FragNormCoord.xyxy; }";
    for (name, text) in [("b.gdshader", godot), ("b.tres", material), ("b.fs", isf)] {
        let directive = format!("#iChannel0 \"{name}\"");
        let reader = colouring(&directive, "texture(iChannel0, vec2(0.5)).rgb");
        let errors = reader.with(name, text).errors();
        assert_eq!(errors.long().matches("error:").count(), 1, "{name}");
        errors.says(&["a.frag:1", name, "cannot be a pass"]);
    }
}
