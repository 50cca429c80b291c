//! Exported materials, drawn by the real Godot and opened in firebox again.

mod runner;

use firebox_testing::*;

use self::runner::draw_in_godot;

const TEXTURES: &str = r#"#iChannel0 "corners.png"
#iChannel0::MinFilter "LinearMipMapLinear"
#iChannel1 "corners.png"
#iChannel1::WrapMode "Mirror"
vec4 look(sampler2D image, vec2 uv) { return texture(image, uv); }
void mainImage(out vec4 c, vec2 p) {
    vec4 ways[5] = vec4[](look(iChannel0, p / 20.0), look(iChannel1, p / 20.0), textureLod(iChannel0, p, 1.0),
        texelFetch(iChannel1, ivec2(p) / 4 % 2, 0), textureProjOffset(iChannel0, vec3(p, 20), ivec2(0, 1)));
    c = ways[int(p.x) / 13];
}"#;

const SOLIDS: &str = r#"#iChannel0 "noise"
#iChannel0::Type "CubeMap"
#iChannel0::MinFilter "LinearMipMapLinear"
#iChannel1 "noise"
#iChannel1::Type "Volume"
#iChannel1::MinFilter "LinearMipMapLinear"
void mainImage(out vec4 c, vec2 p) {
    vec2 turn = p / vec2(10.2, 7.6);
    vec3 ray = vec3(sin(turn.y) * cos(turn.x), cos(turn.y), sin(turn.y) * sin(turn.x));
    float level = p.x < 40.0 ? 0.0 : 2.0;
    c = p.y < 24.0 ? textureLod(iChannel0, ray, level) : textureLod(iChannel1, ray * 0.3, level);
}"#;

const FADE: &str = "uniform vec3 tint; // = 0.9, 0.5, 0.2 color
void mainImage(out vec4 c, vec2 p) { c = vec4(tint * (0.5 + p.y / 96.0), p.x / 64.0); }";

/// A `GodotCase` is a shader to export, with what `render` must be given to draw the same.
struct GodotCase {
    exported: String,
    rendered: String,
}

impl GodotCase {
    fn new(arguments: &str, choices: &str) -> Self {
        Self {
            exported: format!("{arguments} {choices}"),
            rendered: arguments.to_owned(),
        }
    }
}

fn cases(scratch: &Scratch) -> Vec<GodotCase> {
    let mut cases = Vec::new();
    for folder in ["constructs", "godot"] {
        let folder = format!("crates/export/src/tests/{folder}");
        for entry in std::fs::read_dir(project(&folder)).unwrap() {
            let name = entry.unwrap().file_name();
            cases.push(GodotCase::new(
                &format!("project:{folder}/{}", name.display()),
                "",
            ));
        }
    }
    scratch.write_corners("corners.png");
    scratch.write("textures.frag", TEXTURES);
    scratch.write("solids.frag", SOLIDS);
    scratch.write("fade.frag", FADE);
    scratch.write("faded.frag", FADE.replace("); }", "); c.rgb *= c.a; }"));
    cases.extend([
        GodotCase::new("project:shaders/fire.frag --preset gas", ""),
        GodotCase::new("textures.frag", ""),
        GodotCase::new("solids.frag", ""),
        GodotCase::new("fade.frag", "--blend additive"),
        GodotCase::new("fade.frag", "--blend premultiplied --spatial"),
        GodotCase {
            rendered: "faded.frag".into(),
            ..GodotCase::new("fade.frag", "--blend alpha")
        },
    ]);
    cases
}

#[test]
fn godot_and_firebox_draw_each_material_as_its_source() {
    let scratch = Scratch::new();
    let cases = cases(&scratch);
    for (index, case) in cases.iter().enumerate() {
        scratch
            .run(&format!(
                "export {} --size 64x48 -o made/{index}/case.tres",
                case.exported
            ))
            .ok();
    }
    let pictures = draw_in_godot(&scratch, cases.len());
    for (index, (case, in_godot)) in cases.iter().zip(pictures).enumerate() {
        let expected = scratch.render(&format!("{} --time 2", case.rendered));
        let reopened = scratch.render(&format!("made/{index}/case.tres --time 2"));
        let gaps = [in_godot, reopened].map(|picture| distance(&picture, &expected));
        // In 3D, the Compatibility renderer goes to linear light and back by rough curves.
        let limit = if case.exported.contains("--spatial") {
            2.0
        } else {
            0.5
        };
        assert!(
            gaps[0] < limit && gaps[1] < 0.5,
            "{} differs by {gaps:?}",
            case.exported
        );
    }
}

#[test]
fn a_lone_shader_holds_its_values() {
    let scratch = Scratch::new();
    let fire = "project:shaders/bonfire.frag --preset bobbing --set color=0,0.5,1";
    let expected = scratch.render(&format!("{fire} --time 2"));
    for space in ["", "--spatial"] {
        scratch
            .run(&format!(
                "export {fire} {space} --size 64x48 -o fire.gdshader"
            ))
            .ok();
        assert!(distance(&scratch.render("fire.gdshader --time 2"), &expected) < 0.5);
    }
}
