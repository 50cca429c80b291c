//! Makes a sketch draw one part of a picture that is too large to draw whole.

use firebox_glsl::{Meaning, Shape, generated};

use super::edits::Edits;
use crate::geometry::Size;
use crate::sketch::{Builtin, Extent, Feed, Output, ShaderCode, Sketch};

/// This code takes a corner from the whole picture's clip space to the tile's.
const PLACE_IN_TILE: &str = "uniform vec4 firebox_tile; uniform vec2 firebox_whole, firebox_part;
    void main() {
        firebox_place();
        vec2 pixels = (gl_Position.xy + gl_Position.w) * 0.5 * firebox_whole - firebox_tile.xy * gl_Position.w;
        gl_Position.xy = pixels / firebox_part * 2.0 - gl_Position.w;
    }";

/// Gives a sketch that draws one tile, or `None` if it has a buffer that any pixel may read anywhere.
pub fn tiled(sketch: &Sketch, tile: Size) -> Option<Sketch> {
    let mut sketch = sketch.clone();
    for pass in &mut sketch.passes {
        pass.output = match pass.output {
            Output::Image => Output::Image,
            Output::FloatBuffer(Extent::Aligned) => Output::FloatBuffer(Extent::Fixed(tile)),
            _ => return None,
        };
        pass.fragment = shift_coordinates(&pass.fragment);
        let origin = Feed::builtin("firebox_tile", Shape::floats(4), Builtin::TileOrigin);
        pass.feeds.push(origin);
        if let Some(vertex) = &mut pass.vertex {
            *vertex = place_corners(vertex);
            pass.feeds.extend([
                Feed::builtin("firebox_whole", Shape::floats(2), Builtin::Resolution),
                Feed::builtin("firebox_part", Shape::floats(2), Builtin::TargetSize),
            ]);
        }
    }
    Some(sketch)
}

fn shift_coordinates(fragment: &ShaderCode) -> ShaderCode {
    let tree = &*fragment.tree;
    let mut edits = Edits::default();
    edits.insert(0, generated("uniform vec4 firebox_tile;"));
    for expression in &tree.syntax().expressions {
        let range = expression.range.clone();
        if range.len() == 1
            && tree.meaning(range.start) == Meaning::BuiltinVariable
            && tree.token(range.start).is("gl_FragCoord")
        {
            edits.rewrite(tree, range, "(gl_FragCoord + firebox_tile)");
        }
    }
    fragment.with_tokens(edits.tokens(tree))
}

fn place_corners(vertex: &ShaderCode) -> ShaderCode {
    let tree = &*vertex.tree;
    let mut edits = Edits::default();
    if let Some(main) = tree.definition("main") {
        edits.respell(tree, main.name, "firebox_place");
    }
    edits.append(tree, generated(PLACE_IN_TILE));
    vertex.with_tokens(edits.tokens(tree))
}
