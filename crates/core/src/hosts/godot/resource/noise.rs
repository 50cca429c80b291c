//! Godot's `NoiseTexture2D`, from its `FastNoiseLite`.

use fastnoise_lite::{
    CellularDistanceFunction as Distance, CellularReturnType as Cell, DomainWarpType,
    FastNoiseLite, FractalType, NoiseType,
};

use super::gradient::Gradient;
use super::link::Resource;
use crate::geometry::Size;
use crate::sketch::{Image, TextureKind};

/// Godot's inspector stops at 10.
const MOST_OCTAVES: i32 = 16;

// Godot stores each of these choices as its index in the list.
const NOISES: [NoiseType; 6] = [
    NoiseType::OpenSimplex2,
    NoiseType::OpenSimplex2S,
    NoiseType::Cellular,
    NoiseType::Perlin,
    NoiseType::ValueCubic,
    NoiseType::Value,
];
const FRACTALS: [FractalType; 4] = [
    FractalType::None,
    FractalType::FBm,
    FractalType::Ridged,
    FractalType::PingPong,
];
const DISTANCES: [Distance; 4] = [
    Distance::Euclidean,
    Distance::EuclideanSq,
    Distance::Manhattan,
    Distance::Hybrid,
];
const CELLS: [Cell; 7] = [
    Cell::CellValue,
    Cell::Distance,
    Cell::Distance2,
    Cell::Distance2Add,
    Cell::Distance2Sub,
    Cell::Distance2Mul,
    Cell::Distance2Div,
];
const WARPS: [DomainWarpType; 3] = [
    DomainWarpType::OpenSimplex2,
    DomainWarpType::OpenSimplex2Reduced,
    DomainWarpType::BasicGrid,
];
const WARP_FRACTALS: [FractalType; 3] = [
    FractalType::None,
    FractalType::DomainWarpProgressive,
    FractalType::DomainWarpIndependent,
];

/// Works out the picture of `texture` from its `noise`, and colours it by `ramp`.
pub fn image(texture: &Resource, noise: &Resource, ramp: Option<&Gradient>, size: Size) -> Image {
    let sampler = NoiseSampler::read(noise, texture.is_on("in_3d_space", false));
    let levels = if texture.is_on("seamless", false) {
        let share = texture.number("seamless_blend_skirt", 0.1).clamp(0.0, 1.0);
        let with_skirt = |side: u32| side + ((side as f32 * share) as u32).max(1);
        let sampled = Size::new(with_skirt(size.width), with_skirt(size.height));
        Levels::sample(&sampler, texture, sampled).seamless(size)
    } else {
        Levels::sample(&sampler, texture, size)
    };
    let colour = |x: u32, y: u32| {
        let level = levels.at(x % size.width, y % size.height);
        ramp.map_or([level, level, level, 255], |ramp| {
            ramp.at(f32::from(level) / 255.0)
                .map(|channel| (channel * 255.0) as u8)
        })
    };
    let is_normal_map = texture.is_on("as_normal_map", texture.is_on("as_normalmap", false));
    let strength = texture.number("bump_strength", 8.0) / 255.0;
    Image::from_fn(TextureKind::Flat, size, 1, |x, y, _| {
        if !is_normal_map {
            return colour(x, y);
        }
        let [here, right, below] =
            [(x, y), (x + 1, y), (x, y + 1)].map(|(x, y)| f32::from(colour(x, y)[0]) * strength);
        let normal = [here - right, below - here, 1.0];
        let length = normal.iter().map(|part| part * part).sum::<f32>().sqrt();
        let [red, green, blue] = normal.map(|part| (127.5 + 127.5 * part / length) as u8);
        [red, green, blue, 255]
    })
}

struct NoiseSampler {
    noise: FastNoiseLite,
    warp: Option<FastNoiseLite>,
    offset: [f32; 3],
    is_3d: bool,
}

impl NoiseSampler {
    fn read(resource: &Resource, is_3d: bool) -> Self {
        let mut noise = generator(resource, "", 0.01, 2.0);
        let number = |name: &str, default: f32| Some(resource.number(name, default));
        noise.set_noise_type(choice(resource, "noise_type", 1, NOISES));
        noise.set_fractal_type(choice(resource, "fractal_type", 1, FRACTALS));
        noise.set_fractal_weighted_strength(number("fractal_weighted_strength", 0.0));
        noise.set_fractal_ping_pong_strength(number("fractal_ping_pong_strength", 2.0));
        let distance = choice(resource, "cellular_distance_function", 0, DISTANCES);
        noise.set_cellular_distance_function(distance);
        noise.set_cellular_return_type(choice(resource, "cellular_return_type", 1, CELLS));
        noise.set_cellular_jitter(number("cellular_jitter", 1.0));
        // Godot 3's generator has the same character, and other names for its settings.
        if resource.kind() == "OpenSimplexNoise" {
            noise.set_frequency(Some(0.6 / resource.number("period", 64.0)));
            noise.set_fractal_octaves(Some(resource.integer("octaves", 3).clamp(1, MOST_OCTAVES)));
            noise.set_fractal_gain(Some(resource.number("persistence", 0.5)));
            noise.set_fractal_lacunarity(Some(resource.number("lacunarity", 2.0)));
        }
        let warp = resource.is_on("domain_warp_enabled", false).then(|| {
            let mut warp = generator(resource, "domain_warp_", 0.05, 6.0);
            warp.set_domain_warp_type(choice(resource, "domain_warp_type", 0, WARPS));
            let fractal = choice(resource, "domain_warp_fractal_type", 1, WARP_FRACTALS);
            warp.set_fractal_type(fractal);
            warp.set_domain_warp_amp(number("domain_warp_amplitude", 30.0));
            warp
        });
        Self {
            noise,
            warp,
            offset: resource.vector("offset", [0.0; 3]),
            is_3d,
        }
    }

    fn at(&self, x: u32, y: u32) -> f32 {
        let [left, top, z] = self.offset;
        let (x, y) = (x as f32 + left, y as f32 + top);
        let warp = self.warp.as_ref();
        if self.is_3d {
            let (x, y, z) = warp.map_or((x, y, z), |warp| warp.domain_warp_3d(x, y, z));
            return self.noise.get_noise_3d(x, y, z);
        }
        let (x, y) = warp.map_or((x, y), |warp| warp.domain_warp_2d(x, y));
        self.noise.get_noise_2d(x, y)
    }
}

/// Makes a generator with the settings that the noise and its warp both have, under `prefix`.
fn generator(resource: &Resource, prefix: &str, frequency: f32, lacunarity: f32) -> FastNoiseLite {
    let number = |name: &str, default: f32| resource.number(&format!("{prefix}{name}"), default);
    let mut noise = FastNoiseLite::with_seed(resource.integer("seed", 0));
    noise.set_frequency(Some(number("frequency", frequency)));
    let octaves = number("fractal_octaves", 5.0) as i32;
    noise.set_fractal_octaves(Some(octaves.clamp(1, MOST_OCTAVES)));
    noise.set_fractal_lacunarity(Some(number("fractal_lacunarity", lacunarity)));
    noise.set_fractal_gain(Some(number("fractal_gain", 0.5)));
    noise
}

fn choice<T, const N: usize>(owner: &Resource, name: &str, default: i32, all: [T; N]) -> Option<T> {
    let index = owner.integer(name, default).try_into().ok()?;
    all.into_iter().nth(index)
}

/// `Levels` are the greys of a picture, from the top row.
struct Levels {
    size: Size,
    bytes: Vec<u8>,
}

impl Levels {
    fn sample(sampler: &NoiseSampler, texture: &Resource, size: Size) -> Self {
        let values: Vec<f32> = places(size).map(|(x, y)| sampler.at(x, y)).collect();
        let is_stretched = texture.is_on("normalize", !texture.is_godot_3());
        let (low, high) = if is_stretched {
            let low = values.iter().copied().fold(f32::MAX, f32::min);
            (low, values.iter().copied().fold(f32::MIN, f32::max))
        } else {
            (-1.0, 1.0)
        };
        let is_inverted = texture.is_on("invert", false);
        let inversion = if is_inverted { 255 } else { 0 };
        let level = |value: f32| ((value - low) / (high - low) * 255.0) as u8 ^ inversion;
        let bytes = values.into_iter().map(level).collect();
        Self { size, bytes }
    }

    fn at(&self, x: u32, y: u32) -> u8 {
        self.bytes[(y * self.size.width + x) as usize]
    }

    /// Swaps the halves so that the edges meet, and hides the seams under what lies past `size`.
    fn seamless(&self, size: Size) -> Self {
        let row = |x: u32, y: u32| across_seam(x, size.width, self.size.width, |x| self.at(x, y));
        let level = |(x, y)| across_seam(y, size.height, self.size.height, |y| row(x, y));
        let bytes = places(size).map(level).collect();
        Self { size, bytes }
    }
}

/// Blends the seam along one axis, on which `level` has `sampled` texels for a result of `side`.
fn across_seam(place: u32, side: u32, sampled: u32, level: impl Fn(u32) -> u8) -> u8 {
    let from_seam = (place + side / 2) % side;
    let skirt = sampled - side;
    if from_seam >= skirt {
        return level(from_seam);
    }
    let t = ((from_seam as f32 / skirt as f32 - 0.1) / 0.8).clamp(0.0, 1.0);
    let alpha = (255.0 * (1.0 - t * t * (3.0 - 2.0 * t))) as u32;
    let [over, under] = [from_seam + side, from_seam].map(|at| u32::from(level(at)));
    (((alpha + 1) * over + (256 - alpha) * under) >> 8) as u8
}

/// Lists the texels of a picture of `size`, row by row.
pub fn places(size: Size) -> impl Iterator<Item = (u32, u32)> {
    (0..size.height).flat_map(move |y| (0..size.width).map(move |x| (x, y)))
}
