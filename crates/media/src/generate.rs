//! Textures made from numbers: Shadertoy's noises, which have the site's statistics but not its
//! bytes, and neutral pictures to stand in for the rest.

use firebox_core::geometry::Size;
use firebox_core::media::Pattern;
use firebox_core::sketch::{Image, TextureKind};

use super::noise::{self, BLUE_TILE_SIDE, clouds, white};
use super::{font, test_card};

const CLOUD_SIDE: u32 = 256;

/// Gives the pattern with its rows in file order.
pub fn image(pattern: Pattern, kind: TextureKind) -> Image {
    let square = |side: u32, texel: &dyn Fn(u32, u32, u32) -> [u8; 4]| {
        let (side, layers) = match kind {
            TextureKind::Flat | TextureKind::Layers => (side, 1),
            TextureKind::Cube => (side, 6),
            TextureKind::Volume => (side.min(32), side.min(32)),
        };
        Image::from_fn(kind, Size::new(side, side), layers, texel)
    };
    match pattern {
        Pattern::Noise { side } => square(side, &white),
        Pattern::RedNoise { side } => square(side, &|x, y, z| red(white(x, y, z)[0])),
        Pattern::PairedNoise => square(256, &|x, y, _| paired_noise(x, y)),
        Pattern::Bayer => square(8, &|x, y, _| red(bayer_rank(x, y) * 4)),
        Pattern::BlueNoise => {
            let tile = noise::blue_tile();
            square(1024, &|x, y, _| blue_noise(&tile, x, y))
        }
        Pattern::Clouds if kind == TextureKind::Volume => {
            square(32, &|x, y, z| grey(clouds([x, y, z], 32)))
        }
        Pattern::Clouds => square(CLOUD_SIDE, &|x, y, z| grey(clouds([x, y, z], CLOUD_SIDE))),
        Pattern::StandIn if kind == TextureKind::Cube => square(64, &|x, y, face| {
            grey(0.5 + 0.3 * height_of_ray(x, y, face))
        }),
        Pattern::StandIn => square(CLOUD_SIDE, &|x, y, z| {
            grey(0.2 + 0.6 * clouds([x, y, z], CLOUD_SIDE))
        }),
        Pattern::TestCard { is_night } => {
            square(test_card::SIDE, &|x, y, _| test_card::texel(x, y, is_night))
        }
        Pattern::Checker => square(256, &|x, y, _| grey(((x / 32 + y / 32) % 2) as f32)),
        Pattern::Font if kind == TextureKind::Flat => font::image(),
        Pattern::Font => image(Pattern::StandIn, kind),
    }
}

fn red(level: u8) -> [u8; 4] {
    [level, 0, 0, 255]
}

fn grey(brightness: f32) -> [u8; 4] {
    let level = (brightness * 255.0) as u8;
    [level, level, level, 255]
}

fn paired_noise(x: u32, y: u32) -> [u8; 4] {
    let here = white(x, y, 0);
    let paired = white((x + 256 - 37) % 256, (y + 256 - 17) % 256, 0);
    [here[0], paired[0], here[2], paired[2]]
}

/// Gives a rank from 0 to 63. The lowest bits of the position give the highest bits of the rank.
fn bayer_rank(x: u32, y: u32) -> u8 {
    let mut rank = 0;
    for bit in 0..3 {
        let x_bit = (x >> bit) & 1;
        let y_bit = (y >> bit) & 1;
        rank = rank * 4 + (x_bit ^ y_bit) * 2 + y_bit;
    }
    rank as u8
}

/// Each channel is a shifted copy of `tile`. Far enough apart, such copies are unrelated.
fn blue_noise(tile: &[u8], x: u32, y: u32) -> [u8; 4] {
    const SIDE: u32 = BLUE_TILE_SIDE;

    let places = [(x, y), (x + 19, y + 41), (y + 7, x + 29), (y + 47, x + 11)];
    places.map(|(x, y)| tile[(y % SIDE * SIDE + x % SIDE) as usize])
}

/// Says how far up, from -1 to 1, the ray through a texel of a 64-wide cube face points.
fn height_of_ray(x: u32, y: u32, face: u32) -> f32 {
    let [s, t] = [x, y].map(|along| (along as f32 + 0.5) / 32.0 - 1.0);
    let up = match face {
        2 => 1.0,
        3 => -1.0,
        _ => -t,
    };
    up / (1.0 + s * s + t * t).sqrt()
}

#[cfg(test)]
mod tests {
    use firebox_core::sketch::Texels;

    use super::*;

    fn reds(pattern: Pattern) -> Vec<u8> {
        let Texels::Bytes(bytes) = image(pattern, TextureKind::Flat).texels else {
            panic!("patterns are bytes")
        };
        bytes.into_iter().step_by(4).collect()
    }

    #[test]
    fn the_bayer_matrix_holds_each_level_once() {
        let mut levels = reds(Pattern::Bayer);
        assert_eq!(levels[..4], [0, 128, 32, 160]);
        levels.sort_unstable();
        assert_eq!(levels, Vec::from_iter((0..=252).step_by(4)));
    }

    #[test]
    fn blue_noise_has_far_less_coarse_grain_than_white() {
        let grain = |levels: Vec<u8>| {
            let block = |corner: usize| {
                let level = |cell: usize| f32::from(levels[corner + cell / 4 * 64 + cell % 4]);
                (0..16).map(level).sum::<f32>() / 16.0
            };
            (0..256)
                .map(|index| (block(index / 16 * 256 + index % 16 * 4) - 127.5).powi(2))
                .sum::<f32>()
        };
        let white = reds(Pattern::Noise { side: 64 });
        assert!(grain(noise::blue_tile()) < grain(white) / 3.0);
    }

    #[test]
    fn clouds_have_no_seam() {
        let reds = reds(Pattern::Clouds);
        assert!(reds.chunks(256).all(|row| row[0].abs_diff(row[255]) < 12));
        assert!(reds.iter().any(|red| *red < 60) && reds.iter().any(|red| *red > 195));
    }
}
