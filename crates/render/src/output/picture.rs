//! Pictures in memory, of bytes or of floats.

use firebox_core::geometry::{Rect, Size};
use firebox_core::limits;
use firebox_media::flip_rows;
use image::DynamicImage;

use super::error::OutputError;
use crate::gpu::{Gpu, Texture, TextureFormat};

/// Fails for a picture past the limit.
pub fn check_size(size: Size) -> Result<Size, OutputError> {
    if size.longest_side() > limits::PICTURE_SIDE {
        Err(OutputError::TooLarge(size))
    } else {
        Ok(size)
    }
}

/// Gives the size of a grid of cells, for as many columns and rows as `count` has.
pub(super) fn tiled_size(cell: Size, count: Size) -> Size {
    let width = cell.width.saturating_mul(count.width);
    Size::new(width, cell.height.saturating_mul(count.height))
}

/// A `Component` is the type of one channel of one pixel.
pub trait Component: bytemuck::Pod + Send {
    const FORMAT: TextureFormat;

    fn to_float(self) -> f32;
    fn from_float(float: f32) -> Self;
    /// Says how far apart two are, in levels of 255.
    fn distance(self, other: Self) -> f64;
    fn from_image(picture: DynamicImage) -> Vec<Self>;
    fn read(gpu: &Gpu, texture: &Texture, part: Rect) -> Vec<Self>;
}

impl Component for u8 {
    const FORMAT: TextureFormat = TextureFormat::Byte;

    fn to_float(self) -> f32 {
        f32::from(self) / 255.0
    }

    fn from_float(float: f32) -> Self {
        (float * 255.0 + 0.5) as u8
    }

    fn distance(self, other: Self) -> f64 {
        self.abs_diff(other).into()
    }

    fn from_image(picture: DynamicImage) -> Vec<Self> {
        picture.into_rgba8().into_raw()
    }

    fn read(gpu: &Gpu, texture: &Texture, part: Rect) -> Vec<Self> {
        gpu.read_bytes(texture, part)
    }
}

impl Component for f32 {
    const FORMAT: TextureFormat = TextureFormat::Float;

    fn to_float(self) -> f32 {
        self
    }

    fn from_float(float: f32) -> Self {
        float
    }

    fn distance(self, other: Self) -> f64 {
        match (self.is_nan(), other.is_nan()) {
            (true, true) => 0.0,
            (true, false) | (false, true) => f64::INFINITY,
            // Subtracting equal infinities would give NaN.
            (false, false) if self == other => 0.0,
            (false, false) => f64::from(self - other).abs() * 255.0,
        }
    }

    fn from_image(picture: DynamicImage) -> Vec<Self> {
        picture.into_rgba32f().into_raw()
    }

    fn read(gpu: &Gpu, texture: &Texture, part: Rect) -> Vec<Self> {
        gpu.read_floats(texture, part)
    }
}

/// A `Picture` is RGBA with straight alpha, top row first.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture<T = u8> {
    pub size: Size,
    pub components: Vec<T>,
}

impl<T: Component> Picture<T> {
    /// Makes a picture of one colour, unless it is too large.
    pub fn filled(size: Size, colour: [f32; 4]) -> Result<Self, OutputError> {
        let count = check_size(size)?.area() as usize;
        let mut pixels: Vec<[T; 4]> = Vec::new();
        pixels
            .try_reserve_exact(count)
            .map_err(|_| OutputError::OutOfMemory(size))?;
        pixels.resize(count, colour.map(T::from_float));
        Ok(Self {
            size,
            components: pixels.into_flattened(),
        })
    }

    /// Converts a decoded file.
    pub fn from_image(image: DynamicImage) -> Self {
        Self {
            size: Size::new(image.width(), image.height()),
            components: T::from_image(image),
        }
    }

    /// Reads `part` of `texture`, whose `y` runs up.
    pub fn read(gpu: &Gpu, texture: &Texture, part: Rect, keeps_alpha: bool) -> Self {
        let mut picture = Self {
            size: part.size,
            components: T::read(gpu, texture, part),
        };
        flip_rows(&mut picture.components, part.size);
        if !keeps_alpha {
            let opaque = T::from_float(1.0);
            for [.., alpha] in picture.pixels_mut() {
                *alpha = opaque;
            }
        }
        picture
    }

    /// Says whether every pixel has full alpha.
    pub fn is_opaque(&self) -> bool {
        self.pixels().iter().all(|pixel| pixel[3].to_float() == 1.0)
    }

    /// Gives the components in fours.
    pub fn pixels(&self) -> &[[T; 4]] {
        self.components.as_chunks().0
    }

    /// Gives the components in fours, to change.
    pub fn pixels_mut(&mut self) -> &mut [[T; 4]] {
        self.components.as_chunks_mut().0
    }

    /// Copies `other` so that its top left corner lands at `(x, y)`. It must fit.
    pub fn paste(&mut self, other: &Self, x: u32, y: u32) {
        let stride = self.size.width as usize;
        let width = other.size.width as usize;
        let columns = x as usize..x as usize + width;
        let rows = self.pixels_mut().chunks_exact_mut(stride).skip(y as usize);
        for (row, other_row) in rows.zip(other.pixels().chunks_exact(width)) {
            row[columns.clone()].copy_from_slice(other_row);
        }
    }

    /// Averages each square of `factor` pixels a side into one.
    ///
    /// The `image` crate's `resize` has no box filter and clamps floats to 0..1, which would spoil an EXR.
    /// Its `thumbnail` averages squares, but gives transparent pixels their full weight.
    pub fn downsampled(self, factor: u32) -> Self {
        if factor == 1 {
            return self;
        }
        let size = Size::new(self.size.width / factor, self.size.height / factor);
        let side = factor as usize;
        let stride = self.size.width as usize;
        let mut components = Vec::with_capacity(size.area() as usize * 4);
        for band in self.pixels().chunks_exact(stride * side) {
            for x in 0..size.width as usize {
                let square = band
                    .chunks_exact(stride)
                    .flat_map(|row| &row[x * side..(x + 1) * side]);
                components.extend(average(square.map(|pixel| (*pixel, 1.0))));
            }
        }
        Self { size, components }
    }

    /// Mixes in `share` of `other`, which has the same size.
    pub fn mix(&mut self, other: &Self, share: f32) {
        for (pixel, other) in self.pixels_mut().iter_mut().zip(other.pixels()) {
            *pixel = average([(*pixel, 1.0 - share), (*other, share)].into_iter());
        }
    }
}

/// Gives the weighted mean of pixels.
///
/// Beside a visible pixel, the colour of a transparent one does not count, or edges would get a fringe.
/// Where all are transparent their colour is kept, because additive blending still shows it.
fn average<T: Component>(pixels: impl Iterator<Item = ([T; 4], f32)>) -> [T; 4] {
    let mut straight = [0.0; 3];
    let mut premultiplied = [0.0; 3];
    let mut total_alpha = 0.0;
    let mut total_weight = 0.0;
    for (pixel, weight) in pixels {
        let [colour @ .., alpha] = pixel.map(T::to_float);
        for (channel, level) in colour.into_iter().enumerate() {
            straight[channel] += level * weight;
            premultiplied[channel] += level * alpha * weight;
        }
        total_alpha += alpha * weight;
        total_weight += weight;
    }
    let [red, green, blue] = if total_alpha == 0.0 {
        straight.map(|sum| sum / total_weight)
    } else {
        premultiplied.map(|sum| sum / total_alpha)
    };
    [red, green, blue, total_alpha / total_weight].map(T::from_float)
}

impl Picture {
    /// Gives the bytes without their alpha.
    pub fn rgb(&self) -> Vec<u8> {
        self.pixels()
            .iter()
            .map(|&[red, green, blue, _]| [red, green, blue])
            .collect::<Vec<_>>()
            .into_flattened()
    }
}
