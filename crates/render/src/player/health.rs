//! Finds out whether a picture is black, and guesses why.

use firebox_core::geometry::{Rect, Size};
use firebox_core::sketch::{Channel, Image, Input, Sketch, Values};
use firebox_glsl::diagnostic::{Code, Diagnostic};

use crate::gpu::{Gpu, Texture};

/// Each read waits for the GPU, so the number of rows in one grows quickly, from the first of these
/// to the second.
const FIRST_ROWS: u32 = 4;
const MOST_ROWS: u32 = 256;

/// Finds a row of `texture` with some colour, starting at `likely_row`, or else in the middle.
pub fn coloured_row(gpu: &Gpu, texture: &Texture, likely_row: Option<u32>) -> Option<u32> {
    let Size { width, height } = texture.size;
    let mut y = likely_row.filter(|row| *row < height).unwrap_or(height / 2);
    let mut wanted_rows = FIRST_ROWS;
    let mut unread_rows = height;
    while unread_rows > 0 {
        let rows = wanted_rows.min(unread_rows).min(height - y);
        let bytes = gpu.read_bytes(texture, Rect::new(0, y, width, rows));
        if let Some(index) = bytes.chunks_exact(4).position(|pixel| pixel[..3] != [0; 3]) {
            return Some(y + index as u32 / width);
        }
        y = (y + rows) % height;
        unread_rows -= rows;
        wanted_rows = (wanted_rows * 8).min(MOST_ROWS);
    }
    None
}

/// Warns of a black picture, with the likely cause. Only floats can show NaN or a wrong sign.
pub fn explain(gpu: &Gpu, picture: &Texture, sketch: &Sketch, values: &Values) -> Diagnostic {
    let rgba = middle_row(gpu, picture);
    let colours = || rgba.chunks_exact(4).flat_map(|pixel| &pixel[..3]);

    let black = Diagnostic::warning(Code::BlackPicture, "the picture is all black");
    let warning = if colours().any(|level| level.is_nan()) {
        Diagnostic::warning(Code::NotANumber, "the picture is not a number (NaN), which shows as black")
            .hint("look for 0.0 / 0.0, or sqrt, log, pow, asin or normalize of a value that they cannot take")
    } else if colours().any(|level| *level < 0.0) {
        black.hint("its colours are below zero; look for a wrong sign")
    } else {
        black.hint(likely_cause(sketch, values))
    };
    warning.in_file(sketch.path())
}

/// Gives the pixel of the middle row that is NaN and nearest to the centre.
pub fn nan_pixel(gpu: &Gpu, picture: &Texture) -> Option<[u32; 2]> {
    let Size { width, height } = picture.size;
    let row = middle_row(gpu, picture);
    let pixels = (0..width).zip(row.chunks_exact(4));
    let nans = pixels.filter(|(_, pixel)| pixel[..3].iter().any(|level| level.is_nan()));
    let (x, _) = nans.min_by_key(|(x, _)| x.abs_diff(width / 2))?;
    Some([x, height / 2])
}

fn middle_row(gpu: &Gpu, picture: &Texture) -> Vec<f32> {
    let Size { width, height } = picture.size;
    gpu.read_floats(picture, Rect::new(0, height / 2, width, 1))
}

fn likely_cause(sketch: &Sketch, values: &Values) -> String {
    if let Some(Channel { name, .. }) = sketch.channels().find(|channel| is_unbound(channel)) {
        return format!("`{name}` has no picture; pass `--texture {name}=FILE`");
    }
    for parameter in &sketch.parameters {
        if !parameter.has_default && !values.contains_key(&parameter.name) {
            return format!("the uniform `{}` has no value", parameter.name);
        }
    }
    for parameter in &sketch.parameters {
        let is_declared = parameter.span.is_some();
        if is_declared && parameter.value(values).iter().all(|number| *number == 0.0) {
            return format!("the parameter `{}` is zero", parameter.name);
        }
    }
    "it may write no colour, discard every pixel, or wait for the mouse or a later time".into()
}

/// A sampler with no picture is given one black texel.
fn is_unbound(channel: &Channel) -> bool {
    match &channel.input {
        Input::Image(image) => **image == Image::solid(channel.kind, [0, 0, 0, 255]),
        _ => false,
    }
}
