//! Godot's `Gradient`, and the textures that are filled from one.

use super::link::Resource;
use crate::geometry::catmull_rom;
use crate::media::srgb;

/// An `Rgba` is a colour and its alpha, with 1 for full.
pub type Rgba = [f32; 4];

/// A `Gradient` blends between colours that each have an offset.
#[derive(Debug)]
pub struct Gradient {
    /// These are in order of their offsets, and in the colour space of the blend.
    stops: Vec<(f32, Rgba)>,
    /// The blend is linear for 0, constant for 1 and cubic for 2.
    mode: i32,
    /// Colours are blended in sRGB for 0, in linear light for 1 and in Oklab for 2.
    space: i32,
}

impl Gradient {
    /// Reads the gradient of `resource`. By default it runs from black to white.
    pub fn read(resource: &Resource) -> Self {
        let offsets = resource.numbers("offsets").unwrap_or(vec![0.0, 1.0]);
        let black_to_white = vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0];
        let numbers = resource.numbers("colors").unwrap_or(black_to_white);
        let space = resource.integer("interpolation_color_space", 0);
        let (colours, _) = numbers.as_chunks::<4>();
        let colours = colours.iter().map(|&colour| into_space(colour, space));
        let mut stops: Vec<(f32, Rgba)> = offsets.into_iter().zip(colours).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mode = resource.integer("interpolation_mode", 0);
        Self { stops, mode, space }
    }

    /// Gives the colour at `offset`, in sRGB.
    pub fn at(&self, offset: f32) -> Rgba {
        let Some(last) = self.stops.len().checked_sub(1) else {
            return [0.0, 0.0, 0.0, 1.0];
        };
        let next = self.stops.partition_point(|stop| stop.0 <= offset);
        let stop = |step: isize| self.stops[next.saturating_add_signed(step).min(last)];
        let [(_, before), (start, a), (end, b), (_, after)] = [-2, -1, 0, 1].map(stop);
        let t = if end > start && self.mode != 1 {
            (offset - start) / (end - start)
        } else {
            0.0
        };
        let blend = |channel: usize| {
            let points @ [_, a, b, _] = [before, a, b, after].map(|colour| colour[channel]);
            if self.mode == 2 {
                catmull_rom(points, t)
            } else {
                a + (b - a) * t
            }
        };
        out_of_space(std::array::from_fn(blend), self.space)
    }
}

/// A `Fill` says how a `GradientTexture2D` spreads its gradient.
#[derive(Debug)]
pub struct Fill {
    shape: i32,
    from: [f32; 2],
    to: [f32; 2],
    repeat: i32,
}

impl Fill {
    /// Reads the fill of `texture`. With its defaults this is also how a texture of one row is filled.
    pub fn read(texture: &Resource) -> Self {
        Self {
            shape: texture.integer("fill", 0),
            from: texture.vector("fill_from", [0.0; 2]),
            to: texture.vector("fill_to", [1.0, 0.0]),
            repeat: texture.integer("repeat", 0),
        }
    }

    /// Gives the gradient's offset at a place from 0 to 1.
    pub fn offset(&self, [across, down]: [f32; 2]) -> f32 {
        if self.from == self.to {
            return 0.0;
        }
        let (x, y) = (across - self.from[0], down - self.from[1]);
        let (end_x, end_y) = (self.to[0] - self.from[0], self.to[1] - self.from[1]);
        let offset = match self.shape {
            0 => (x * end_x + y * end_y) / (end_x * end_x + end_y * end_y),
            1 => x.hypot(y) / end_x.hypot(end_y),
            2 => x.abs().max(y.abs()) / end_x.abs().max(end_y.abs()),
            _ => ((y.atan2(x) - end_y.atan2(end_x)) / std::f32::consts::TAU).rem_euclid(1.0),
        };
        match self.repeat {
            1 => offset.rem_euclid(1.0),
            2 => 1.0 - (offset.abs() % 2.0 - 1.0).abs(),
            _ => offset.clamp(0.0, 1.0),
        }
    }
}

/// Oklab's last step is a matrix, which changes no blend. So its cube roots of cone responses serve as well.
const TO_CONES: [[f32; 3]; 3] = [
    [0.412_221_46, 0.536_332_55, 0.051_445_995],
    [0.211_903_5, 0.680_699_5, 0.107_396_96],
    [0.088_302_46, 0.281_718_85, 0.629_978_7],
];
const FROM_CONES: [[f32; 3]; 3] = [
    [4.076_741_7, -3.307_711_6, 0.230_969_94],
    [-1.268_438, 2.609_757_4, -0.341_319_38],
    [-0.004_196_086_3, -0.703_418_6, 1.707_614_7],
];

fn into_space(colour @ [red, green, blue, alpha]: Rgba, space: i32) -> Rgba {
    let light = [red, green, blue].map(srgb::to_linear);
    let [a, b, c] = match space {
        1 => light,
        2 => multiply(TO_CONES, light).map(f32::cbrt),
        _ => return colour,
    };
    [a, b, c, alpha]
}

fn out_of_space(colour @ [a, b, c, alpha]: Rgba, space: i32) -> Rgba {
    let light = match space {
        1 => [a, b, c],
        2 => multiply(FROM_CONES, [a, b, c].map(|root| root.powi(3))),
        _ => return colour,
    };
    let [red, green, blue] = light.map(srgb::from_linear);
    [red, green, blue, alpha]
}

fn multiply(rows: [[f32; 3]; 3], vector: [f32; 3]) -> [f32; 3] {
    rows.map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum())
}
