//! Draws `y = sin(x);`, as tutorials print it, as a graph with axes.

use crate::glsl::outline::Outline;
use crate::glsl::{Splices, Token, generated, generated_at};

/// The origin is in the middle, a grid square is one unit, and four units fit above and below
/// or left and right, whichever is the longer way.
const PLOT: &str = "
void main() {
    float unit = max(firebox_size.x, firebox_size.y) / 8.0;
    vec2 pixel = gl_FragCoord.xy - floor(firebox_size / 2.0) - 0.5;
    float pen = max(1.0, unit / 80.0);

    vec2 toGrid = abs(pixel - unit * floor(pixel / unit + 0.5));
    vec3 color = vec3(0.07, 0.07, 0.08);
    color = mix(color, vec3(0.20), clamp(pen - min(toGrid.x, toGrid.y), 0.0, 1.0));
    vec2 tick = step(toGrid, vec2(pen - 0.25)) * step(abs(pixel.yx), vec2(4.0 * pen));
    color = mix(color, vec3(0.65), max(clamp(pen - min(abs(pixel.x), abs(pixel.y)), 0.0, 1.0), max(tick.x, tick.y)));

    // The distance to a few chords of the curve keeps the pen's width on any slope.
    float nearest = 1e9;
    vec2 from = vec2(0.0);
    for (int i = -4; i <= 4; i++) {
        float across = float(i) * pen * 0.5;
        vec2 to = vec2(across, firebox_curve((pixel.x + across) / unit) * unit - pixel.y);
        vec2 chord = to - from;
        float away = length(from + chord * clamp(-dot(from, chord) / dot(chord, chord), 0.0, 1.0));
        if (i > -4 && away < nearest) nearest = away;
        from = to;
    }
    gl_FragColor = vec4(mix(color, vec3(1.0, 0.6, 0.15), clamp(1.25 * pen + 0.5 - nearest, 0.0, 1.0)), 1.0);
}";

/// Whether a statement outside any function assigns to `y`.
pub fn is_graph(tokens: &[Token]) -> bool {
    let assigns_y = |pair: &[Token]| pair[0].is("y") && pair[1].is_any(&["=", "+="]);
    Outline::of(tokens)
        .others
        .into_iter()
        .any(|statement| tokens[statement].windows(2).any(assigns_y))
}

/// Moves the loose statements into a function, leaving functions, structs and uniforms outside.
pub fn wrap(tokens: &[Token], outline: &Outline, splices: &mut Splices) -> Vec<Token> {
    let locals = outline
        .variables
        .iter()
        .filter(|declaration| declaration.qualifiers.is_empty())
        .map(|declaration| &declaration.range);
    let mut moved: Vec<_> = outline
        .others
        .iter()
        .filter(|other| !tokens[other.start].is("precision"))
        .chain(locals)
        .cloned()
        .collect();
    moved.sort_by_key(|range| range.start);

    let mut footer = generated("float firebox_curve(float x) { float y = 0.0; {");
    for range in moved {
        footer.extend_from_slice(&tokens[range.clone()]);
        splices.remove(range);
    }
    footer.extend(generated_at(
        "; } return y; }",
        tokens.last().and_then(|last| last.span),
    ));
    footer.extend(generated(PLOT));
    footer
}
