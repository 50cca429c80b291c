//! Premultiplied alpha, which some hosts ask a browser for as it uploads a picture.

use firebox_core::sketch::Texels;

/// Multiplies the colour of each texel by its alpha.
pub(super) fn premultiply(texels: &mut Texels) {
    match texels {
        Texels::Bytes(bytes) => {
            for [colour @ .., alpha] in bytes.as_chunks_mut::<4>().0 {
                let alpha = u16::from(*alpha);
                *colour = colour.map(|level| ((u16::from(level) * alpha + 127) / 255) as u8);
            }
        }
        Texels::Floats(floats) => {
            for [colour @ .., alpha] in floats.as_chunks_mut::<4>().0 {
                *colour = colour.map(|level| level * *alpha);
            }
        }
    }
}
