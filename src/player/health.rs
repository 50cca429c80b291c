//! Says why a picture is black, since a black picture says nothing itself.

use crate::base::diagnostic::Diagnostic;
use crate::base::geometry::Rect;
use crate::gpu::{Gpu, Texture};
use crate::sketch::{Image, Input, Sketch, Values};

/// Each read waits for the GPU, so after a small one they grow quickly, up to a size that is easy on memory.
const FIRST_ROWS: u32 = 4;
const MOST_ROWS: u32 = 256;

/// A row of `texture` that shows some colour. The search starts at `likely_row`, or else in the middle.
pub fn coloured_row(gpu: &Gpu, texture: &Texture, likely_row: Option<u32>) -> Option<u32> {
    let (width, height) = (texture.size.width, texture.size.height);
    let mut y = likely_row.filter(|row| *row < height).unwrap_or(height / 2);
    let (mut wanted_rows, mut unread_rows) = (FIRST_ROWS, height);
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

/// A warning, with the likely cause, for a black picture. Only a `picture` of floats can show NaN or a wrong sign.
pub fn explain(gpu: &Gpu, picture: &Texture, sketch: &Sketch, values: &Values) -> Diagnostic {
    let floats = gpu.read_floats(
        picture,
        Rect::new(0, picture.size.height / 2, picture.size.width, 1),
    );
    let any_channel = |test: fn(&f32) -> bool| {
        floats
            .chunks_exact(4)
            .any(|pixel| pixel[..3].iter().any(test))
    };

    let unset = sketch
        .parameters
        .iter()
        .find(|parameter| !parameter.has_default && !values.contains_key(&parameter.name));
    let mut declared = sketch
        .parameters
        .iter()
        .filter(|parameter| parameter.span.is_some());
    let zero =
        declared.find(|parameter| parameter.value(values).iter().all(|number| *number == 0.0));
    let unbound = sketch.channels().find(|channel| matches!(&channel.input, Input::Image(image) if **image == Image::solid(channel.kind, [0, 0, 0, 255])));

    let (what, cause) = match (unbound, unset, zero) {
        _ if any_channel(|channel| channel.is_nan()) => (
            "not a number (NaN), which shows as black",
            "look for 0.0 / 0.0, or sqrt, log, pow, asin or normalize of a value that they cannot take".into(),
        ),
        _ if any_channel(|channel| *channel < 0.0) => {
            ("all black", "its colours are below zero; look for a wrong sign".into())
        }
        (Some(channel), ..) => ("all black", format!("`{0}` has no picture; pass `--texture {0}=FILE`", channel.name)),
        (_, Some(parameter), _) => ("all black", format!("the uniform `{}` has no value", parameter.name)),
        (.., Some(parameter)) => ("all black", format!("the parameter `{}` is zero", parameter.name)),
        _ => ("all black", "it may write no colour, discard every pixel, or wait for the mouse or a later time".into()),
    };
    Diagnostic::warning(format!("the picture is {what}"))
        .in_file(sketch.path())
        .hint(cause)
}
