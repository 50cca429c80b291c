//! Sketches made from other sketches: one that shows a buffer, and one that can be drawn in tiles.

use super::{
    Builtin, Channel, Code, Extent, Feed, FeedSource, Input, Language, Output, Pass, Sampling,
    Sketch, TextureKind,
};
use crate::base::FileId;
use crate::base::geometry::Size;
use crate::glsl::{Shape, generated};

const SHOW_FLAT: &str = "uniform sampler2D shown; uniform vec2 size;
    void main() { gl_FragColor = texture2D(shown, gl_FragCoord.xy / size); }";

/// Longitude runs across, and latitude up.
const SHOW_CUBE: &str = "uniform samplerCube shown; uniform vec2 size;
    void main() {
        vec2 angle = (gl_FragCoord.xy / size - 0.5) * radians(vec2(360.0, 180.0));
        gl_FragColor = textureCube(shown, vec3(sin(angle.x) * cos(angle.y), sin(angle.y), cos(angle.x) * cos(angle.y)));
    }";

/// Takes a corner from the whole picture's clip space to the tile's.
const PLACE_IN_TILE: &str = "uniform vec4 firebox_tile; uniform vec2 firebox_whole, firebox_part;
    void main() {
        firebox_place();
        vec2 pixels = (gl_Position.xy + gl_Position.w) * 0.5 * firebox_whole - firebox_tile.xy * gl_Position.w;
        gl_Position.xy = pixels / firebox_part * 2.0 - gl_Position.w;
    }";

impl Feed {
    pub fn builtin(uniform: &str, shape: Shape, builtin: Builtin) -> Self {
        Self {
            uniform: uniform.into(),
            shape,
            source: FeedSource::Builtin(builtin),
        }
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
                generated(if kind == TextureKind::Cube {
                    SHOW_CUBE
                } else {
                    SHOW_FLAT
                }),
            ),
            vertex: None,
            feeds: vec![Feed::builtin("size", Shape::floats(2), Builtin::TargetSize)],
            channels: vec![Channel {
                uniform: name.clone(),
                name,
                kind,
                input,
                sampling: Sampling::EXACT,
            }],
            output: Output::Image,
            es_failure: None,
            active_code: None,
        }
    }
}

impl Sketch {
    /// This sketch with the buffer called `name` in place of its image, if it has such a buffer.
    pub fn showing(&self, name: &str) -> Option<Self> {
        let buffer = self
            .passes
            .iter()
            .find(|pass| pass.name == name && pass.output != Output::Image)?;
        let kind = if buffer.output == Output::Cube {
            TextureKind::Cube
        } else {
            TextureKind::Flat
        };
        let mut sketch = self.clone();
        *sketch.passes.last_mut()? = Pass::showing(name, kind, buffer.file);
        Some(sketch)
    }

    /// This sketch drawing one part, of size `tile`, of a larger picture.
    /// `None` if it has a buffer that any pixel may read anywhere.
    pub fn tiled(&self, tile: Size) -> Option<Self> {
        let mut sketch = self.clone();
        for pass in &mut sketch.passes {
            pass.output = match pass.output {
                Output::Image => Output::Image,
                Output::FloatBuffer(Extent::Aligned) => Output::FloatBuffer(Extent::Fixed(tile)),
                _ => return None,
            };
            pass.fragment
                .replace("gl_FragCoord", "(gl_FragCoord + firebox_tile)");
            pass.fragment
                .tokens
                .splice(0..0, generated("uniform vec4 firebox_tile;"));
            pass.feeds.push(Feed::builtin(
                "firebox_tile",
                Shape::floats(4),
                Builtin::TileOrigin,
            ));
            if let Some(vertex) = &mut pass.vertex {
                vertex.replace("main", "firebox_place");
                vertex.tokens.extend(generated(PLACE_IN_TILE));
                pass.feeds.push(Feed::builtin(
                    "firebox_whole",
                    Shape::floats(2),
                    Builtin::Resolution,
                ));
                pass.feeds.push(Feed::builtin(
                    "firebox_part",
                    Shape::floats(2),
                    Builtin::TargetSize,
                ));
            }
        }
        Some(sketch)
    }
}
