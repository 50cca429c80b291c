//! The code round `mainSound`.

use firebox_glsl::Tree;

/// A row is 512 samples. As on Shadertoy, the time is that of a block of 512 rows plus the way into
/// it, so that it rounds as it did for the author.
pub(super) const SAMPLE_OF_PIXEL: &str = "
    vec2 firebox_pixel = floor(gl_FragCoord.xy) + firebox_origin;
    int firebox_sample = int(firebox_pixel.y) * 512 + int(firebox_pixel.x);
    float firebox_seconds = firebox_time + (firebox_pixel.x + mod(firebox_pixel.y, 512.0) * 512.0) / 44100.0;";

/// This finds the sample of a column, in a picture that is 40 ms wide.
pub(super) const SAMPLE_OF_COLUMN: &str = "
    vec2 firebox_uv = gl_FragCoord.xy / firebox_size;
    float firebox_seconds = firebox_time + 0.04 * firebox_uv.x;
    int firebox_sample = int(firebox_seconds * 44100.0);";

/// This fills the space between each wave and its axis, with the left above the right.
pub(super) const DRAW_WAVES: &str = "
    float firebox_level = firebox_uv.y > 0.5 ? firebox_color.x : firebox_color.y;
    float firebox_height = fract(firebox_uv.y * 2.0) * 2.2 - 1.1, firebox_pen = 4.4 / firebox_size.y;
    bool firebox_is_inside = firebox_height > min(firebox_level, 0.0) - firebox_pen && firebox_height < max(firebox_level, 0.0) + firebox_pen;
    firebox_color = firebox_is_inside ? vec4(1.0, 0.6, 0.15, 1.0) : vec4(0.07, 0.07, 0.08, 1.0);";

/// Writes the call of `mainSound`, whose older form takes only the time.
pub(super) fn call(tree: &Tree) -> String {
    let function = tree.definition("mainSound");
    let is_old = function.is_some_and(|function| function.parameters.len() == 1);
    let sample = if is_old { "" } else { "firebox_sample, " };
    format!("firebox_color.xy = mainSound({sample}firebox_seconds);")
}
