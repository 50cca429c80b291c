//! Writes a whole unlit shader for Unity. Its one pass has no LightMode, so URP draws it as the built-in pipeline does.

use firebox_core::sketch::{Control, Parameter, TextureKind};
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{Scalar, Shape};

use super::controls::{from_floats, numbers, settable, to_linear};
use super::writer::{Hlsl, shape_name};
use super::{HlslHome, lower, unity_assets};
use crate::job::{Blend, ExportSettings, Exported};
use crate::module::{Module, NameId};
use crate::write::{comment_lines, indented, with_spaces};

/// Unity sets these itself, but for the first, which is the picture's size.
const TAKEN_PROPERTIES: &str = "_Resolution _CosTime _LightPositionRange _LightProjectionParams _LightShadowData \
    _LightSplitsFar _LightSplitsNear _ProjectionParams _ScreenParams _SinTime _Time _WorldSpaceCameraPos \
    _WorldSpaceLightPos0 _ZBufferParams";

/// The `Enum` attribute takes no more choices than this.
const MOST_CHOICES: usize = 7;

const OPENING: &str = "#pragma vertex vert
#pragma fragment frag
#pragma target 3.5
#include \"UnityCG.cginc\"
";

const VERTEX_STAGE: &str = "struct Attributes {
\tfloat4 position : POSITION;
\tfloat2 uv : TEXCOORD0;
\tUNITY_VERTEX_INPUT_INSTANCE_ID
};

struct Varyings {
\tfloat4 position : SV_POSITION;
\tfloat2 uv : TEXCOORD0;
\tUNITY_VERTEX_OUTPUT_STEREO
};

Varyings vert(Attributes IN) {
\tVaryings OUT;
\tUNITY_SETUP_INSTANCE_ID(IN);
\tUNITY_INITIALIZE_VERTEX_OUTPUT_STEREO(OUT);
\tOUT.position = UnityObjectToClipPos(IN.position);
\tOUT.uv = IN.uv;
\treturn OUT;
}
";

/// `MaterialText` holds the lines that the controls add to each part of the shader.
#[derive(Default)]
struct MaterialText {
    names: Vec<String>,
    properties: String,
    uniforms: String,
    /// These copy the uniforms to the shader's own globals.
    copies: String,
    /// These undo what a linear project does to each colour.
    corrections: String,
}

/// Writes `module` as ShaderLab, with its textures and the files that say how to import them.
pub fn unity(mut module: Module, settings: &ExportSettings) -> Result<Exported, Failure> {
    lower(&mut module, HlslHome::Unity)?;
    let mut material = MaterialText::default();
    let size = settings.size;
    material.properties = format!(
        "_Resolution (\"Resolution\", Vector) = ({}, {}, 0, 0)\n",
        size.width, size.height
    );
    material.add_textures(&mut module);
    let mut group = &None;
    for control in settable(&module) {
        let parameter = &control.parameter;
        if parameter.group != *group {
            group = &parameter.group;
            material.properties += &attribute("Header", group.as_deref().unwrap_or("Other"));
        }
        material.add_control(&module, control.name, parameter);
    }

    let MaterialText {
        properties,
        uniforms,
        copies,
        corrections,
        ..
    } = material;
    let entry = &module.names[module.entry.function].text;
    let code = Hlsl { has_members: false }
        .writer(&module)
        .block(&module.body);
    let corrections = match corrections.as_str() {
        "" => corrections,
        _ => format!("#ifndef UNITY_COLORSPACE_GAMMA\n{corrections}#endif\n"),
    };
    let fragment = format!(
        "{copies}{corrections}float4 OUT = {entry}(IN.uv, _Resolution.xy, _Time.y);\n\
        #ifndef UNITY_COLORSPACE_GAMMA\n{}\n#endif\nreturn OUT;\n",
        to_linear("OUT")
    );
    let program = format!(
        "{OPENING}\nCBUFFER_START(UnityPerMaterial)\nfloat4 _Resolution;\n{uniforms}CBUFFER_END\n\n{code}\n{VERTEX_STAGE}\n{}",
        section("float4 frag(Varyings IN) : SV_Target", &fragment)
    );
    let (kind, queue, blend) = match settings.blend {
        Blend::Opaque => ("Opaque", "Geometry", ""),
        Blend::Alpha => (
            "Transparent",
            "Transparent",
            "Blend SrcAlpha OneMinusSrcAlpha\nZWrite Off\n",
        ),
        Blend::Premultiplied => (
            "Transparent",
            "Transparent",
            "Blend One OneMinusSrcAlpha\nZWrite Off\n",
        ),
        Blend::Additive => ("Transparent", "Transparent", "Blend One One\nZWrite Off\n"),
    };
    let pass = section("Pass", &format!("CGPROGRAM\n{}ENDCG\n", inert(&program)));
    let states = format!(
        "Tags {{ \"RenderType\" = \"{kind}\" \"Queue\" = \"{queue}\" }}\n{blend}Cull Off\n\n{pass}"
    );
    let parts = format!(
        "{}\n{}",
        section("Properties", &inert(&properties)),
        section("SubShader", &states)
    );
    let shader = section(
        &inert(&format!("Shader \"Firebox/{}\"", settings.name())),
        &parts,
    );
    let text = format!("{}\n{shader}", inert(&comment_lines(&module.header)));

    let mut exported = unity_assets::with_textures(with_spaces(&text), &mut module)?;
    exported
        .other_files
        .extend(unity_assets::default_textures(&module, &settings.stem));
    Ok(exported)
}

impl MaterialText {
    /// Gives each texture the name of its property.
    fn add_textures(&mut self, module: &mut Module) {
        for texture in &module.textures {
            let label = &mut module.names[texture.name].text;
            let name = self.property_name(label);
            let kind = match texture.image.kind {
                TextureKind::Flat => "2D",
                TextureKind::Cube => "Cube",
                TextureKind::Volume => "3D",
                TextureKind::Layers => "2DArray",
            };
            self.properties +=
                &format!("[NoScaleOffset] {name} (\"{label}\", {kind}) = \"\" {{}}\n");
            *label = name;
        }
    }

    fn add_control(&mut self, module: &Module, global: NameId, parameter: &Parameter) {
        let global = &module.names[global].text;
        let name = self.property_name(global);
        let shape = parameter.shape;
        let is_colour = parameter.control == Control::Colour
            && parameter.default.iter().all(|number| *number >= 0.0);
        let mut tooltip = parameter.description.clone();
        let (drawer, kind) = match &parameter.control {
            _ if is_colour => (String::new(), "Color".to_owned()),
            _ if shape.rows > 1 => (String::new(), "Vector".to_owned()),
            _ if shape.scalar == Scalar::Bool => ("[Toggle] ".to_owned(), "Float".to_owned()),
            Control::Choice(choices) => {
                let drawer = menu(choices).unwrap_or_else(|| {
                    tooltip.extend(choices.iter().map(|(label, number)| {
                        format!(". {number} is {label}").replace('-', "minus ")
                    }));
                    String::new()
                });
                (drawer, "Float".to_owned())
            }
            _ => match &parameter.range {
                Some(range) => (
                    if shape.scalar.is_integer() {
                        "[IntRange] "
                    } else {
                        ""
                    }
                    .to_owned(),
                    format!("Range({}, {})", *range.start() as f32, *range.end() as f32),
                ),
                None => (String::new(), "Float".to_owned()),
            },
        };
        let value = match shape.rows {
            1 => numbers(parameter, 1),
            3 if is_colour => format!("({}, 1)", numbers(parameter, 3)),
            _ => format!("({})", numbers(parameter, 4)),
        };
        self.properties += &attribute("Tooltip", &tooltip);
        self.properties += &format!(
            "{drawer}{name} (\"{}\", {kind}) = {value}\n",
            global.trim_end_matches('_')
        );
        self.uniforms += &format!("{} {name};\n", shape_name(Shape::floats(shape.rows)));
        self.copies += &format!("{global} = {};\n", from_floats(shape, &name));
        if is_colour {
            let parts =
                ["r", "g", "b"].map(|letter| format!("LinearToGammaSpaceExact({name}.{letter})"));
            self.corrections += &format!("{global}.rgb = float3({});\n", parts.join(", "));
        }
    }

    /// Turns `speed` into `_Speed`, or into another name if that is taken.
    fn property_name(&mut self, text: &str) -> String {
        let (first, rest) = text.trim_end_matches('_').split_at(1);
        let mut name = format!("_{}{rest}", first.to_uppercase());
        while self.names.contains(&name) || TAKEN_PROPERTIES.split(' ').any(|taken| taken == name) {
            name.push('_');
        }
        self.names.push(name.clone());
        name
    }
}

/// Writes the attribute that makes a menu of `choices`, if it can hold them.
fn menu(choices: &[(String, f64)]) -> Option<String> {
    let entry = |(label, number): &(String, f64)| {
        let label = plain_words(label);
        let label = if label.is_empty() {
            number.to_string()
        } else {
            label
        };
        (*number >= 0.0).then(|| format!("{label}, {number}"))
    };
    let entries: Vec<String> = choices.iter().map(entry).collect::<Option<_>>()?;
    (entries.len() <= MOST_CHOICES).then(|| format!("[Enum({})] ", entries.join(", ")))
}

/// Writes an attribute on a line of its own, unless it would be empty.
fn attribute(name: &str, text: &str) -> String {
    match plain_words(text).as_str() {
        "" => String::new(),
        words => format!("[{name}({words})]\n"),
    }
}

/// Leaves only what ShaderLab takes in an attribute, where text has no quotes round it.
fn plain_words(text: &str) -> String {
    let text = text.replace('\'', "").replace(';', ".");
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '.');
    let words: Vec<&str> = words.filter(|word| !matches!(*word, "" | ".")).collect();
    words.join(" ")
}

/// Breaks up the words that start and end a program, so that none in a comment or a name is taken for the real one.
fn inert(text: &str) -> String {
    ["CG", "HLSL", "GLSL"]
        .into_iter()
        .fold(text.to_owned(), |text, language| {
            text.replace(&format!("END{language}"), &format!("END_{language}"))
                .replace(
                    &format!("{language}PROGRAM"),
                    &format!("{language}_PROGRAM"),
                )
                .replace(
                    &format!("{language}INCLUDE"),
                    &format!("{language}_INCLUDE"),
                )
        })
}

fn section(heading: &str, body: &str) -> String {
    format!("{heading} {{\n{}}}\n", indented(body))
}
