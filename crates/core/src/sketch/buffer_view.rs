//! A sketch that shows one of its buffers in place of its image.

use std::sync::Arc;

use firebox_glsl::{FileId, Shape, generated};

use super::{
    Builtin, Channel, Feed, Input, Language, Output, Pass, Sampling, ShaderCode, Sketch,
    TextureKind,
};

const UNUSED_UNIFORM: &str = "firebox_unused";

const SHOW_FLAT: &str = "uniform sampler2D shown; uniform vec2 size;
    void main() { gl_FragColor = texture2D(shown, gl_FragCoord.xy / size); }";

/// Longitude runs across, and latitude up.
const SHOW_CUBE: &str = "uniform samplerCube shown; uniform vec2 size;
    void main() {
        vec2 angle = (gl_FragCoord.xy / size - 0.5) * radians(vec2(360.0, 180.0));
        gl_FragColor = textureCube(shown, vec3(sin(angle.x) * cos(angle.y), sin(angle.y), cos(angle.x) * cos(angle.y)));
    }";

impl Pass {
    /// Makes an image pass that shows the buffer called `buffer` as it is.
    pub fn showing(buffer: &str, kind: TextureKind, file: FileId) -> Self {
        let code = match kind {
            TextureKind::Cube => SHOW_CUBE,
            _ => SHOW_FLAT,
        };
        Self {
            name: "Image".into(),
            file,
            fragment: ShaderCode::parse(Language::Es100, generated(code)),
            vertex: None,
            feeds: vec![Feed::builtin("size", Shape::floats(2), Builtin::TargetSize)],
            channels: vec![Channel {
                uniform: "shown".into(),
                name: "shown".into(),
                kind,
                input: Input::Pass(buffer.to_owned()),
                sampling: Sampling::EXACT,
            }],
            output: Output::Image,
            size_formulas: None,
            es_failure: None,
            active_code: None,
            macros: Arc::default(),
        }
    }

    /// Has the textures of `image` kept ready while this pass stands in for it, though this one
    /// samples none of them. A pixel of `image` can then still be traced.
    pub fn keep_channels_of(&mut self, image: &Self) {
        let unused = image.channels.iter().map(|channel| Channel {
            uniform: UNUSED_UNIFORM.into(),
            ..channel.clone()
        });
        self.channels.extend(unused);
    }
}

impl Sketch {
    /// Gives this sketch with the buffer called `name` in place of its image, if it has such a buffer.
    pub fn showing(&self, name: &str) -> Option<Self> {
        let mut passes = self.passes.iter();
        let buffer = passes.find(|pass| pass.name == name && pass.output != Output::Image)?;
        let kind = match buffer.output {
            Output::Cube => TextureKind::Cube,
            _ => TextureKind::Flat,
        };
        let mut sketch = self.clone();
        let mut showing = Pass::showing(name, kind, buffer.file);
        showing.keep_channels_of(&sketch.passes.pop()?);
        sketch.passes.push(showing);
        Some(sketch)
    }
}
