//! A JavaScript module whose default export makes a three.js `ShaderMaterial`.

mod names;
mod textures;
mod uniforms;

use firebox_core::validate::Browser;
use firebox_glsl::diagnostic::Failure;

use super::printed::{Surroundings, checked_body};
use crate::job::{Blend, ExportJob, Exported};
use crate::module::Module;
use crate::pictures::with_pictures;
use crate::write::{comment_lines, indented, with_spaces};

/// This is as much of three.js's prefix as a body needs.
const PREFIX: &str = "#version 300 es
precision highp float;
precision highp int;
precision highp sampler3D;
precision highp sampler2DArray;";

/// The chunks place an instanced mesh too.
const VERTEX_SHADER: &str = "varying vec2 vUv;

void main() {
    vUv = uv;
    #include <begin_vertex>
    #include <project_vertex>
}
";

/// Writes the module, with its textures beside it.
pub fn three(job: &ExportJob<'_>, mut module: Module) -> Result<Exported, Failure> {
    names::settle(&mut module);
    let surroundings = Surroundings {
        browser: Browser::Webgl2,
        before: PREFIX,
        after: "void main() {}",
    };
    let body = checked_body(job, &module, &surroundings)?;
    let fragment_shader = in_template(&(body + &main_function(&module)));
    let parts = [
        comment_lines(&module.header),
        format!(
            "import * as THREE from \"three\";\n{}",
            textures::imports(&module)
        ),
        format!("const vertexShader = /* glsl */ `\n{VERTEX_SHADER}`;\n"),
        names::safe_from_counts(format!(
            "const fragmentShader = /* glsl */ `\n{fragment_shader}`;\n\n{}\n{}",
            uniforms::controls(&module),
            factory(job, &module)?
        )),
    ];
    let text = parts.join("\n") + &textures::loaders(&module);
    with_pictures(with_spaces(&text), &module)
}

fn main_function(module: &Module) -> String {
    let entry = &module.names[module.entry.function].text;
    format!(
        "
uniform vec2 resolution;
uniform float time;
varying vec2 vUv;

void main() {{
    // three.js takes linear light, and encodes it for the canvas or the render target.
    gl_FragColor = sRGBTransferEOTF({entry}(vUv, resolution, time));
    #include <colorspace_fragment>
}}
"
    )
}

/// Makes `text` stand for itself between backticks.
fn in_template(text: &str) -> String {
    let text = text.replace('\\', "\\\\");
    text.replace('`', "\\`").replace("${", "\\${")
}

/// Writes the function that makes the material.
fn factory(job: &ExportJob<'_>, module: &Module) -> Result<String, Failure> {
    let name = job.settings.name();
    let (initial, rest) = name.split_at(1);
    let initial = initial.to_uppercase();
    let uniforms = uniforms::values(module, job.settings.size)?;
    let uniforms = indented(&indented(&indented(&uniforms)));
    let blending = indented(&indented(blending(job.settings.blend)));
    let binding = indented(&textures::binding(module)?);
    Ok(format!(
        "/** Makes the material. Set its `uniforms.time.value` to the time in seconds before each frame. */
export default function create{initial}{rest}() {{
    const material = new THREE.ShaderMaterial({{
        uniforms: {{
{uniforms}        }},
        vertexShader,
        fragmentShader,
        toneMapped: false,
{blending}    }});
{binding}    return material;
}}
"
    ))
}

fn blending(blend: Blend) -> &'static str {
    match blend {
        Blend::Opaque => "",
        Blend::Alpha => "transparent: true,\ndepthWrite: false,\n",
        Blend::Premultiplied => {
            "transparent: true,\ndepthWrite: false,\npremultipliedAlpha: true,\n"
        }
        // Without `premultipliedAlpha`, three.js would weigh what is added by its alpha.
        Blend::Additive => {
            "transparent: true,\ndepthWrite: false,\npremultipliedAlpha: true,\nblending: THREE.AdditiveBlending,\n"
        }
    }
}
