//! A picture for a filter that was given none: a sun over hills, above colour bars and a grey ramp.

use super::noise::clouds;

/// The card is this many texels wide and high.
pub const SIDE: u32 = 512;

type Paint = [f32; 3];

/// Gives one texel, with `y` running down. A transition goes from the day to the night.
pub fn texel(x: u32, y: u32, is_night: bool) -> [u8; 4] {
    let [across, down] = [x, y].map(|along| (along as f32 + 0.5) / SIDE as f32);
    let colour = match down {
        0.92.. => [across; 3],
        0.82.. => [2, 4, 1].map(|bit| if (x * 8 / SIDE) & bit == 0 { 0.9 } else { 0.1 }),
        _ => scene(across, down, clouds([x, y, 0], SIDE / 2), is_night),
    };
    let [red, green, blue] = colour.map(|level| (level * 255.0) as u8);
    [red, green, blue, 255]
}

fn scene(across: f32, down: f32, detail: f32, is_night: bool) -> Paint {
    let (zenith, horizon, disc, disc_across) = if is_night {
        ([0.03, 0.02, 0.2], [0.6, 0.15, 0.5], [0.9, 0.95, 1.0], 0.3)
    } else {
        ([0.1, 0.35, 0.85], [1.0, 0.75, 0.45], [1.0, 0.95, 0.5], 0.7)
    };
    let light = if is_night { 0.4 } else { 1.0 };
    // 0 outside a shape and 1 inside, over the width of a texel.
    let cover = |distance: f32| (distance * SIDE as f32).clamp(0.0, 1.0);
    let mut colour = mix(zenith, horizon, (down / 0.6).min(1.0));
    let in_disc = cover(0.1 - (across - disc_across).hypot(down - 0.25));
    colour = mix(colour, disc, in_disc);
    for (level, waves, ground) in [(0.52, 9.0, [0.45, 0.3, 0.4]), (0.66, 5.0, [0.2, 0.6, 0.2])] {
        let ridge = level + 0.05 * (across * waves + waves).sin();
        let lit = ground.map(|channel| channel * light * (0.6 + 0.7 * detail));
        colour = mix(colour, lit, cover(down - ridge));
    }
    colour
}

fn mix(a: Paint, b: Paint, share: f32) -> Paint {
    std::array::from_fn(|channel| a[channel] + (b[channel] - a[channel]) * share)
}
