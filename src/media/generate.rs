//! Textures made from numbers: Shadertoy's noises, which have the site's statistics but not its
//! bytes, and neutral pictures to stand in for the rest.

use crate::base::geometry::Size;
use crate::sketch::{Image, TextureKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// Green repeats red, and alpha blue, 37 across and 17 down: 3D noise functions rely on that.
    PairedNoise,
    Noise {
        side: u32,
    },
    RedNoise {
        side: u32,
    },
    Bayer,
    BlueNoise,
    /// Seamless, and covering the whole range.
    Clouds,
    StandIn,
    Silence,
}

const SITE_PATTERNS: [(&str, Pattern); 8] = [
    ("f735bee5", Pattern::PairedNoise),
    ("3083c722", Pattern::Noise { side: 64 }),
    ("0c7bf5fe", Pattern::RedNoise { side: 256 }),
    ("0a405623", Pattern::RedNoise { side: 64 }),
    ("85a6d686", Pattern::Bayer),
    ("cb49c003", Pattern::BlueNoise),
    ("27012b4e", Pattern::RedNoise { side: 32 }),
    ("aea6b99d", Pattern::Noise { side: 32 }),
];

const CLOUD_SIDE: u32 = 256;
const BLUE_TILE: u32 = 64;

impl Pattern {
    /// The pattern of the site's file called `name`, if it is one that can be generated.
    pub fn of_site(name: &str) -> Option<Self> {
        SITE_PATTERNS
            .iter()
            .find(|(hash, _)| name.starts_with(hash))
            .map(|(_, pattern)| *pattern)
    }

    pub fn is_red_only(self) -> bool {
        matches!(self, Self::RedNoise { .. } | Self::Bayer)
    }
}

/// The pattern with its rows in file order.
pub fn image(pattern: Pattern, kind: TextureKind) -> Image {
    let square = |side: u32, texel: &dyn Fn(u32, u32, u32) -> [u8; 4]| {
        let (side, layers) = match kind {
            TextureKind::Flat | TextureKind::Layers => (side, 1),
            TextureKind::Cube => (side, 6),
            TextureKind::Volume => (side.min(32), side.min(32)),
        };
        Image::from_fn(kind, Size::new(side, side), layers, texel)
    };
    let grey = |level: f32| {
        [
            (level * 255.0) as u8,
            (level * 255.0) as u8,
            (level * 255.0) as u8,
            255,
        ]
    };
    match pattern {
        Pattern::Noise { side } => square(side, &|x, y, z| random(x, y, z)),
        Pattern::RedNoise { side } => square(side, &|x, y, z| [random(x, y, z)[0], 0, 0, 255]),
        Pattern::PairedNoise => square(256, &|x, y, _| {
            let (here, paired) = (
                random(x, y, 0),
                random((x + 256 - 37) % 256, (y + 256 - 17) % 256, 0),
            );
            [here[0], paired[0], here[2], paired[2]]
        }),
        Pattern::Bayer => square(8, &|x, y, _| {
            let rank = (0..3).fold(0, |rank, bit| {
                rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1
            });
            [(rank * 4) as u8, 0, 0, 255]
        }),
        Pattern::BlueNoise => {
            let tile = blue_noise_tile();
            // Far enough apart, shifted copies of blue noise are unrelated.
            let at = |x: u32, y: u32| tile[(y % BLUE_TILE * BLUE_TILE + x % BLUE_TILE) as usize];
            square(1024, &|x, y, _| {
                [
                    at(x, y),
                    at(x + 19, y + 41),
                    at(y + 7, x + 29),
                    at(y + 47, x + 11),
                ]
            })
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
        // The spectrum, then the waveform. These rows are in GL's order, like every audio texture.
        Pattern::Silence => Image::from_fn(TextureKind::Flat, Size::new(512, 2), 1, |_, y, _| {
            [128 * y as u8, 0, 0, 255]
        }),
    }
}

/// Four bytes that depend on every bit of the place, by SplitMix64's finaliser.
fn random(x: u32, y: u32, z: u32) -> [u8; 4] {
    let mut bits = (u64::from(x) | u64::from(y) << 20 | u64::from(z) << 40)
        .wrapping_add(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ bits >> 31) as u32).to_le_bytes()
}

/// Four octaves of value noise that repeat every `side` texels.
fn clouds(place: [u32; 3], side: u32) -> f32 {
    let octave = |cells: u32| {
        let scaled = place.map(|along| (along * cells) as f32 / side as f32);
        let corner = |bits: u32| {
            let offset = [bits & 1, bits >> 1 & 1, bits >> 2];
            let [x, y, z] = [0, 1, 2].map(|axis| (scaled[axis] as u32 + offset[axis]) % cells);
            let eased = scaled.map(f32::fract).map(|t| t * t * (3.0 - 2.0 * t));
            let weight: f32 = (0..3)
                .map(|axis| {
                    if offset[axis] == 1 {
                        eased[axis]
                    } else {
                        1.0 - eased[axis]
                    }
                })
                .product();
            if weight == 0.0 {
                0.0
            } else {
                weight * f32::from(random(x, y, z + 64 * cells)[0]) / 255.0
            }
        };
        (0..8).map(corner).sum::<f32>() - 0.5
    };
    // Sums of octaves huddle near the middle, so the gain spreads them out again.
    (0.5 + 0.9 * (octave(4) + 0.5 * octave(8) + 0.25 * octave(16) + 0.125 * octave(32)))
        .clamp(0.0, 1.0)
}

/// How far up, from -1 to 1, the ray through a texel of a 64-wide cube face points.
fn height_of_ray(x: u32, y: u32, face: u32) -> f32 {
    let [s, t] = [x, y].map(|along| (along as f32 + 0.5) / 32.0 - 1.0);
    let up = match face {
        2 => 1.0,
        3 => -1.0,
        _ => -t,
    };
    up / (1.0 + s * s + t * t).sqrt()
}

/// Ranks texels by always taking the one furthest from all taken so far: Ulichney's void filling.
fn blue_noise_tile() -> Vec<u8> {
    const REACH: u32 = 6;
    let count = (BLUE_TILE * BLUE_TILE) as usize;
    let mut crowding: Vec<f32> = (0..count as u32)
        .map(|index| f32::from(random(index, 0, 1)[0]) * 1e-6)
        .collect();
    let mut levels = vec![0; count];
    for rank in 0..count {
        let emptiest = (0..count)
            .min_by(|&a, &b| crowding[a].total_cmp(&crowding[b]))
            .unwrap_or_default();
        (levels[emptiest], crowding[emptiest]) = ((rank * 256 / count) as u8, f32::INFINITY);
        for (across, down) in
            (0..=2 * REACH).flat_map(|across| (0..=2 * REACH).map(move |down| (across, down)))
        {
            let wrap = |along: u32, offset: u32| (along + BLUE_TILE + offset - REACH) % BLUE_TILE;
            let index = wrap(emptiest as u32 / BLUE_TILE, down) * BLUE_TILE
                + wrap(emptiest as u32 % BLUE_TILE, across);
            crowding[index as usize] +=
                (-((across.abs_diff(REACH).pow(2) + down.abs_diff(REACH).pow(2)) as f32) / 4.5)
                    .exp();
        }
    }
    levels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sketch::Texels;

    fn texels(pattern: Pattern) -> Vec<[u8; 4]> {
        let Texels::Bytes(bytes) = image(pattern, TextureKind::Flat).texels else {
            panic!("patterns are bytes")
        };
        bytes.as_chunks().0.to_vec()
    }

    #[test]
    fn the_bayer_matrix_holds_each_level_once() {
        let mut levels: Vec<u8> = texels(Pattern::Bayer)
            .iter()
            .map(|texel| texel[0])
            .collect();
        assert_eq!(levels[..4], [0, 128, 32, 160]);
        levels.sort_unstable();
        assert!(
            levels
                .iter()
                .zip(0..)
                .all(|(level, rank)| *level == rank * 4)
        );
    }

    #[test]
    fn blue_noise_has_far_less_coarse_grain_than_white() {
        let grain = |levels: Vec<u8>| {
            let block = |corner: usize| {
                (0..16)
                    .map(|cell| f32::from(levels[corner + cell / 4 * 64 + cell % 4]))
                    .sum::<f32>()
                    / 16.0
            };
            (0..256)
                .map(|index| (block(index / 16 * 256 + index % 16 * 4) - 127.5).powi(2))
                .sum::<f32>()
        };
        let white = texels(Pattern::Noise { side: 64 })
            .iter()
            .map(|texel| texel[0])
            .collect();
        assert!(grain(blue_noise_tile()) < grain(white) / 3.0);
    }

    #[test]
    fn clouds_have_no_seam() {
        let texels = texels(Pattern::Clouds);
        assert!((0..256).all(|row| texels[row * 256][0].abs_diff(texels[row * 256 + 255][0]) < 12));
        assert!(
            texels.iter().any(|texel| texel[0] < 60) && texels.iter().any(|texel| texel[0] > 195)
        );
    }
}
