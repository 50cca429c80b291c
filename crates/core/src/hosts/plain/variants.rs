//! What VS Code's extension and glslViewer each add to a plain file, and files that hold both stages.

use firebox_glsl::preprocess::survey;
use firebox_glsl::{FileId, Grammar, Shape, Tree, generated};

use crate::files::Reader;
use crate::hosts::common::pass::{self, Adaptation, Convention, VertexSource};
use crate::hosts::common::{Options, Supplied, named_hosts};
use crate::sketch::{Builtin, Feed, Language, Pass, ShaderCode, TextureKind};

const OF_VSCODE: [(&str, &str, &str); 3] = [
    ("saturate", "Clamps to between 0 and 1.",
        "float saturate(float x) { return clamp(x, 0.0, 1.0); } vec2 saturate(vec2 x) { return clamp(x, 0.0, 1.0); }
        vec3 saturate(vec3 x) { return clamp(x, 0.0, 1.0); } vec4 saturate(vec4 x) { return clamp(x, 0.0, 1.0); }"),
    ("iViewMatrix", "From the camera's space to the world's. The camera stays at the origin.", "const mat4 iViewMatrix = mat4(1.0);"),
    ("iChannelResolution", "", "uniform vec3 iChannelResolution[10];"),
];

const OVER_BLACK: &str = "uniform sampler2D shown; uniform vec2 size; uniform float keepsAlpha;
    void main() {
        vec4 color = texture2D(shown, gl_FragCoord.xy / size);
        gl_FragColor = keepsAlpha > 0.0 ? color : vec4(clamp(color.rgb, 0.0, 1.0) * clamp(color.a, 0.0, 1.0), 1.0);
    }";

/// Tells whether `--host` or a comment in `file` names `host`.
pub(super) fn is_named(host: &str, reader: &mut Reader, options: &Options, file: FileId) -> bool {
    named_hosts(reader, options, file).contains(&host.to_owned())
}

/// Gives what `file` needs besides plain GLSL, going by the host that it is named or written for.
pub(super) fn adaptation(reader: &mut Reader, options: &Options, file: FileId) -> Adaptation {
    let mut adaptation = Adaptation::default();
    if is_named("glslviewer", reader, options, file) {
        adaptation.includes_once = true;
        adaptation.defines.push(("GLSLVIEWER", "1"));
    } else if is_named("vscode", reader, options, file) || pass::has_directives(reader, file) {
        adaptation.supplied = Supplied::table(&OF_VSCODE);
        adaptation.defines.push(("SHADER_TOY", "1"));
    }
    if holds_both_stages(reader, options, file) {
        adaptation.defines.push(("FRAGMENT", "1"));
        adaptation.languages = vec![Language::Es300, Language::Desktop(330)];
        adaptation.is_desktop = true;
        let size = |name| Supplied::builtin(name, Shape::floats(2), Builtin::Resolution);
        // RetroArch's shaders are the best known of this kind.
        adaptation.supplied.extend([
            size("OutputSize"),
            size("InputSize"),
            size("TextureSize"),
            Supplied::builtin("FrameCount", Shape::INT, Builtin::Frame),
        ]);
        adaptation.vertex = Some(VertexSource {
            defines: vec![("VERTEX", "1")],
            ..VertexSource::new(file)
        });
    }
    adaptation
}

/// Tells whether the file has a `main` only once `VERTEX` or `FRAGMENT` is defined.
fn holds_both_stages(reader: &mut Reader, options: &Options, file: FileId) -> bool {
    let text = &reader.files.sources[file].text;
    if !(text.contains("VERTEX") && text.contains("FRAGMENT")) {
        return false;
    }
    let options = Convention::OwnMain.preprocess_options(reader, options, file, Language::Es300);
    let active = survey(reader, file, &options);
    let is_tested = |name: &str| active.tested_names.contains(name);
    is_tested("VERTEX") && is_tested("FRAGMENT") && {
        let tree = Tree::parse(active.tokens, Grammar::Es);
        tree.definition("main").is_none() && tree.definition("mainImage").is_none()
    }
}

/// Makes an image pass that blends the buffer called `name` over black, as glslViewer's window does.
pub(super) fn over_black(name: &str, file: FileId) -> Pass {
    let mut pass = Pass::showing(name, TextureKind::Flat, file);
    pass.fragment = ShaderCode::parse(Language::Es100, generated(OVER_BLACK));
    let keeps_alpha = Feed::builtin("keepsAlpha", Shape::floats(1), Builtin::KeepsAlpha);
    pass.feeds.push(keeps_alpha);
    pass
}
