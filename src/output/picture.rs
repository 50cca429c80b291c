//! Pictures in memory, of bytes or of floats.

use image::DynamicImage;

use super::{OutputError, check_size};
use crate::base::geometry::{Rect, Size};
use crate::gpu::{Gpu, Texture, TextureFormat};

/// One channel of one pixel.
pub trait Level: bytemuck::Pod + Send {
    const FORMAT: TextureFormat;

    fn to_float(self) -> f32;
    fn from_float(float: f32) -> Self;
    /// How far apart two are, in levels of 255.
    fn gap(self, other: Self) -> f64;
    fn decoded(picture: DynamicImage) -> Vec<Self>;
    fn read(gpu: &Gpu, texture: &Texture, part: Rect) -> Vec<Self>;
}

impl Level for u8 {
    const FORMAT: TextureFormat = TextureFormat::Byte;

    fn to_float(self) -> f32 {
        f32::from(self) / 255.0
    }

    fn from_float(float: f32) -> Self {
        (float * 255.0 + 0.5) as u8
    }

    fn gap(self, other: Self) -> f64 {
        self.abs_diff(other).into()
    }

    fn decoded(picture: DynamicImage) -> Vec<Self> {
        picture.into_rgba8().into_raw()
    }

    fn read(gpu: &Gpu, texture: &Texture, part: Rect) -> Vec<Self> {
        gpu.read_bytes(texture, part)
    }
}

impl Level for f32 {
    const FORMAT: TextureFormat = TextureFormat::Float;

    fn to_float(self) -> f32 {
        self
    }

    fn from_float(float: f32) -> Self {
        float
    }

    fn gap(self, other: Self) -> f64 {
        let is_same = self == other || (self.is_nan() && other.is_nan());
        // `min` makes the gap between a number and what is not one infinite.
        if is_same {
            0.0
        } else {
            (f64::from(self - other).abs() * 255.0).min(f64::INFINITY)
        }
    }

    fn decoded(picture: DynamicImage) -> Vec<Self> {
        picture.into_rgba32f().into_raw()
    }

    fn read(gpu: &Gpu, texture: &Texture, part: Rect) -> Vec<Self> {
        gpu.read_floats(texture, part)
    }
}

/// RGBA with straight alpha, top row first.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture<T = u8> {
    pub size: Size,
    pub levels: Vec<T>,
}

impl<T: Level> Picture<T> {
    pub fn filled(size: Size, colour: [f32; 4]) -> Result<Self, OutputError> {
        let count = check_size(size)?.area() as usize;
        let mut pixels: Vec<[T; 4]> = Vec::new();
        pixels
            .try_reserve_exact(count)
            .map_err(|_| OutputError::OutOfMemory(size))?;
        pixels.resize(count, colour.map(T::from_float));
        Ok(Self {
            size,
            levels: pixels.into_flattened(),
        })
    }

    /// `part` of `texture`, whose `y` runs up.
    pub fn read(gpu: &Gpu, texture: &Texture, part: Rect, keeps_alpha: bool) -> Self {
        let mut picture = Self {
            size: part.size,
            levels: T::read(gpu, texture, part),
        };
        let row = part.size.width as usize * 4;
        let (upper, lower) = picture
            .levels
            .split_at_mut(part.size.height as usize / 2 * row);
        upper
            .chunks_exact_mut(row)
            .zip(lower.rchunks_exact_mut(row))
            .for_each(|(above, below)| above.swap_with_slice(below));
        if !keeps_alpha {
            let opaque = T::from_float(1.0);
            picture
                .pixels_mut()
                .iter_mut()
                .for_each(|pixel| pixel[3] = opaque);
        }
        picture
    }

    pub fn is_opaque(&self) -> bool {
        self.pixels().iter().all(|pixel| pixel[3].to_float() == 1.0)
    }

    pub fn pixels(&self) -> &[[T; 4]] {
        self.levels.as_chunks().0
    }

    pub fn pixels_mut(&mut self) -> &mut [[T; 4]] {
        self.levels.as_chunks_mut().0
    }

    /// Copies `other` so that its top left corner lands at `(x, y)`. It must fit.
    pub fn paste(&mut self, other: &Self, x: u32, y: u32) {
        let (stride, width) = (self.size.width as usize, other.size.width as usize);
        let rows = self.pixels_mut().chunks_exact_mut(stride).skip(y as usize);
        rows.zip(other.pixels().chunks_exact(width))
            .for_each(|(to, from)| to[x as usize..][..width].copy_from_slice(from));
    }

    /// Each square of `factor` pixels a side averaged into one.
    pub fn shrunk(self, factor: u32) -> Self {
        if factor == 1 {
            return self;
        }
        let size = Size::new(self.size.width / factor, self.size.height / factor);
        let (side, stride, pixels) = (factor as usize, self.size.width as usize, self.pixels());
        let corners = (0..size.height as usize)
            .flat_map(|y| (0..size.width as usize).map(move |x| (y * stride + x) * side));
        let square = |corner: usize| {
            average(
                (0..side)
                    .flat_map(|row| &pixels[corner + row * stride..][..side])
                    .map(|pixel| (*pixel, 1.0)),
            )
        };
        Self {
            size,
            levels: corners.flat_map(square).collect(),
        }
    }

    /// Mixes in `share` of `other`, which has the same size.
    pub fn fade(&mut self, other: &Self, share: f32) {
        for (pixel, other) in self.pixels_mut().iter_mut().zip(other.pixels()) {
            *pixel = average([(*pixel, 1.0 - share), (*other, share)].into_iter());
        }
    }
}

/// The weighted mean of pixels. The colour of what is transparent does not count, or edges would get a fringe.
fn average<T: Level>(pixels: impl Iterator<Item = ([T; 4], f32)>) -> [T; 4] {
    let (mut sum, mut total) = ([0.0; 4], 0.0);
    for (pixel, weight) in pixels {
        let [red, green, blue, alpha] = pixel.map(T::to_float);
        for (sum, level) in sum.iter_mut().zip([red, green, blue, 1.0]) {
            *sum += level * alpha * weight;
        }
        total += weight;
    }
    let colour = |level: f32| if sum[3] == 0.0 { 0.0 } else { level / sum[3] };
    [
        colour(sum[0]),
        colour(sum[1]),
        colour(sum[2]),
        sum[3] / total,
    ]
    .map(T::from_float)
}

impl Picture {
    pub fn rgb(&self) -> Vec<u8> {
        self.pixels()
            .iter()
            .map(|&[red, green, blue, _]| [red, green, blue])
            .collect::<Vec<_>>()
            .into_flattened()
    }
}
