//! Sketches made from other sketches: one that shows a buffer, and one that can be drawn in tiles.

use super::{
    Builtin, Channel, Code, Feed, FeedSource, Input, Language, Output, Pass, Sampling, Shape, Sketch, TextureKind,
};
use crate::source::{FileId, generated, generated_at};

const SHOW_FLAT: &str = "uniform sampler2D shown; uniform vec2 size;
    void main() { gl_FragColor = texture2D(shown, gl_FragCoord.xy / size); }";

/// Longitude runs across, and latitude up.
const SHOW_CUBE: &str = "uniform samplerCube shown; uniform vec2 size;
    void main() {
        vec2 angle = (gl_FragCoord.xy / size - 0.5) * radians(vec2(360.0, 180.0));
        gl_FragColor = textureCube(shown, vec3(sin(angle.x) * cos(angle.y), sin(angle.y), cos(angle.x) * cos(angle.y)));
    }";

impl Feed {
    pub fn builtin(uniform: &str, shape: Shape, builtin: Builtin) -> Self {
        Self { uniform: uniform.into(), shape, source: FeedSource::Builtin(builtin) }
    }
}

impl Pass {
    /// An image pass that shows the buffer called `buffer` as it is.
    pub fn showing(buffer: &str, kind: TextureKind, file: FileId) -> Self {
        let (name, input) = ("shown".to_owned(), Input::Pass(buffer.to_owned()));
        Self {
            name: "Image".into(),
            file,
            fragment: Code::new(
                Language::Es100,
                generated(if kind == TextureKind::Cube { SHOW_CUBE } else { SHOW_FLAT }),
            ),
            vertex: None,
            feeds: vec![Feed::builtin("size", Shape::floats(2), Builtin::TargetSize)],
            channels: vec![Channel { uniform: name.clone(), name, kind, input, sampling: Sampling::EXACT }],
            output: Output::Image,
            es_failure: None,
        }
    }
}

impl Sketch {
    /// This sketch with the buffer called `name` in place of its image, if it has such a buffer.
    pub fn showing(&self, name: &str) -> Option<Self> {
        let buffer = self.passes.iter().find(|pass| pass.name == name && pass.output != Output::Image)?;
        let kind = if buffer.output == Output::Cube { TextureKind::Cube } else { TextureKind::Flat };
        let mut sketch = self.clone();
        *sketch.passes.last_mut()? = Pass::showing(name, kind, buffer.file);
        Some(sketch)
    }

    /// This sketch with `gl_FragCoord` counted from the whole picture's corner rather than the
    /// tile's. `None` if it has buffers, which any pixel may read anywhere.
    pub fn tileable(&self) -> Option<Self> {
        let mut sketch = self.clone();
        let [Pass { fragment, feeds, .. }] = &mut sketch.passes[..] else { return None };
        let mut tokens = generated("uniform vec4 firebox_tile;");
        for token in fragment.tokens.drain(..) {
            tokens.extend(if token.is("gl_FragCoord") {
                generated_at("(gl_FragCoord + firebox_tile)", token.span)
            } else {
                vec![token]
            });
        }
        fragment.tokens = tokens;
        feeds.push(Feed::builtin("firebox_tile", Shape::floats(4), Builtin::TileOrigin));
        Some(sketch)
    }
}
