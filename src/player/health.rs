//! Says why a picture is black, since a black picture says nothing itself.

use super::{Pace, Player, Scene};
use crate::diagnostic::Diagnostic;
use crate::geometry::Rect;
use crate::gpu::{Gpu, Texture};
use crate::sketch::{Image, Input, TextureKind};

const ROWS_AT_A_TIME: u32 = 8;

/// Whether no pixel of `texture` shows any colour.
pub fn is_black(gpu: &Gpu, texture: &Texture) -> bool {
    // The middle is where most pictures have something, so most answers take one small read.
    let bands = texture.size.height.div_ceil(ROWS_AT_A_TIME);
    (0..bands).map(|band| (band + bands / 2) % bands * ROWS_AT_A_TIME).all(|y| {
        let rows = Rect::new(0, y, texture.size.width, ROWS_AT_A_TIME.min(texture.size.height - y));
        gpu.read_bytes(texture, rows).chunks_exact(4).all(|pixel| pixel[..3] == [0; 3])
    })
}

/// A warning, with the likely cause, for the black picture that `player` drew of `scene`.
pub fn explain(player: &mut Player, scene: &Scene, pace: &mut dyn Pace) -> Diagnostic {
    // Bytes cannot hold what is not a number, so look at the frame again in floats.
    let again = player.gpu().blank(TextureKind::Flat, scene.size, player.gpu().abilities.drawable).ok();
    let again = again.filter(|again| player.draw(scene, Some(again), pace).is_ok_and(|flow| flow.is_continue()));
    let middle = Rect::new(0, scene.size.height / 2, scene.size.width, 1);
    let floats = again.map(|again| player.gpu().read_floats(&again, middle)).unwrap_or_default();
    let any_channel = |test: fn(&f32) -> bool| floats.chunks_exact(4).any(|pixel| pixel[..3].iter().any(test));

    let sketch = player.sketch();
    let unset = sketch
        .parameters
        .iter()
        .find(|parameter| !parameter.has_default && !scene.values.contains_key(&parameter.name));
    let mut declared = sketch.parameters.iter().filter(|parameter| parameter.span.is_some());
    let zero = declared.find(|parameter| parameter.value(&scene.values).iter().all(|number| *number == 0.0));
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
    Diagnostic::warning(format!("the picture is {what}")).in_file(sketch.path()).hint(cause)
}
