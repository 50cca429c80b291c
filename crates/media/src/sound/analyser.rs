//! Turns the latest samples into a texture. Some forms remember earlier frames.

use std::f32::consts::TAU;
use std::sync::Arc;

use firebox_core::geometry::Size;
use firebox_core::sketch::{
    Image, SAMPLE_RATE, SoundForm, SoundSource, Spectrum, Stereo, Texels, TextureKind,
};
use realfft::{RealFftPlanner, RealToComplex};

use super::beat;

const WIDEST_STEREO: u32 = 4096;
/// Narrower stereo textures still stand for this many samples, or for half as many bins.
const STEREO_WINDOW: u32 = 1024;

/// An `Analyser` turns the latest samples of a sound into the texture of one `SoundForm`.
pub struct Analyser {
    form: SoundForm,
    fft: Arc<dyn RealToComplex<f32>>,
    /// The oldest sample is first.
    samples: Vec<Stereo>,
    /// This is what each texel of the spectrum holds, row after row.
    levels: Vec<f32>,
    /// This is what else the form keeps: a lighter smoothing, or past peaks.
    history: Vec<f32>,
}

impl Analyser {
    /// Makes an analyser that starts in silence.
    pub fn new(form: SoundForm) -> Self {
        let length = match form {
            SoundForm::Magnitudes { .. } => 2048,
            SoundForm::Decibels { samples } => samples,
            SoundForm::Peaks => 1024,
            SoundForm::StereoWave(width) => width.clamp(STEREO_WINDOW, WIDEST_STEREO) as usize,
            SoundForm::StereoSpectrum(width) => {
                2 * width.clamp(STEREO_WINDOW / 2, WIDEST_STEREO) as usize
            }
        };
        Self {
            form,
            fft: RealFftPlanner::new().plan_fft_forward(length),
            samples: vec![[0.0; 2]; length],
            levels: vec![0.0; length],
            history: vec![0.0; length],
        }
    }

    /// Says how many earlier frames still show in one, or gives `None` if all do.
    pub fn memory(&self) -> Option<i64> {
        match self.form {
            SoundForm::StereoWave(_) | SoundForm::StereoSpectrum(_) => Some(0),
            SoundForm::Decibels { .. } => Some(96),
            SoundForm::Peaks => Some(512),
            SoundForm::Magnitudes { spectrum, .. } => match spectrum {
                Spectrum::Raw => Some(0),
                Spectrum::Smoothed => Some(512),
                Spectrum::Integrated => None,
            },
        }
    }

    /// Takes in one frame, whose samples end at `time`.
    pub fn step(&mut self, source: &SoundSource, time: f64) {
        self.listen(source, time);
        let length = self.samples.len() as f32;
        match self.form {
            // As the Web Audio specification has it for an analyser with its defaults.
            SoundForm::Decibels { .. } => {
                let blackman = |phase: f32| 0.42 - 0.5 * phase.cos() + 0.08 * (2.0 * phase).cos();
                let magnitudes = self.magnitudes(mono, blackman);
                blend(&mut self.levels, magnitudes.map(|each| each / length), 0.8);
            }
            SoundForm::Peaks => {
                let magnitudes = self.magnitudes(mono, |_| 1.0).enumerate();
                for (level, (bin, magnitude)) in self.levels.iter_mut().zip(magnitudes) {
                    let gain = if matches!(bin, 0 | 255) { 10.0 } else { 50.0 };
                    let new = (magnitude.sqrt() * gain).min(255.0).floor();
                    let fallen = (*level * 0.97).floor();
                    *level = if *level > new { fallen } else { new };
                }
                self.history.rotate_left(1);
                let wave = self.samples[768..]
                    .iter()
                    .map(|&each| wave_byte(mono(each)));
                self.history[255] = wave.max().map_or(0.0, f32::from);
            }
            SoundForm::StereoWave(_) => {}
            SoundForm::StereoSpectrum(_) => {
                let bins = self.samples.len() / 2;
                let hann = |phase: f32| 0.5 - 0.5 * phase.cos();
                let row = |side: usize| self.magnitudes(|sample| sample[side], hann).take(bins);
                self.levels = row(0).chain(row(1)).collect();
                // Near silence stays dark, where stretching it would show only noise.
                let peak = self.levels.iter().copied().fold(length * 1e-3, f32::max);
                self.levels.iter_mut().for_each(|level| *level /= peak);
            }
            SoundForm::Magnitudes {
                spectrum,
                smoothing,
                gain,
            } => {
                let magnitudes = self.magnitudes(mono, |_| 1.0);
                let raw = magnitudes.map(|magnitude| gain * magnitude / 512.0);
                match spectrum {
                    Spectrum::Raw => blend(&mut self.levels, raw, 0.0),
                    Spectrum::Smoothed => blend(&mut self.levels, raw, smoothing),
                    Spectrum::Integrated => {
                        blend(&mut self.history, raw, 0.6);
                        for (sum, level) in self.levels.iter_mut().zip(&self.history) {
                            *sum = (*sum + level) % 1024.0;
                        }
                    }
                }
            }
        }
    }

    /// Gives the texture of the latest frame.
    pub fn image(&self) -> Image {
        let wave = |index: usize| wave_byte(mono(self.samples[index]));
        let grey = |level: f32| [level, level, level, 1.0];
        let length = self.samples.len();
        match self.form {
            SoundForm::Decibels { .. } => {
                let texels_in_bin = (1024 / length).max(1);
                let decibels = |level: f32| (255.0 / 70.0 * (20.0 * level.log10() + 100.0)) as u8;
                bytes(512, 2, |x, y| match y {
                    0 => [decibels(self.levels[x / texels_in_bin]), 0, 0, 255],
                    _ => [wave(x), 0, 0, 255],
                })
            }
            SoundForm::Peaks => bytes(256, 1, |x, _| {
                let level = self.levels[x] as u8;
                [level, wave(768 + x), self.history[x] as u8, 255]
            }),
            // A single column gives the volume, where the mean of a wave is always 0.
            SoundForm::StereoWave(0 | 1) => floats(1, 2, |_, side| {
                let power = column_mean(0, 1, length, |index| self.samples[index][side].powi(2));
                grey((power.sqrt() + 1.0) / 2.0)
            }),
            SoundForm::StereoWave(width) => {
                let width = length.min(width as usize);
                floats(width, 2, |x, side| {
                    let level = column_mean(x, width, length, |index| self.samples[index][side]);
                    grey((level + 1.0) / 2.0)
                })
            }
            SoundForm::StereoSpectrum(width) => {
                let bins = length / 2;
                let width = (width as usize).clamp(1, bins);
                floats(width, 2, |x, side| {
                    let row = &self.levels[side * bins..];
                    grey(column_mean(x, width, bins, |bin| row[bin]))
                })
            }
            SoundForm::Magnitudes { .. } => floats(1024, 1, |x, _| [self.levels[x], 0.0, 0.0, 1.0]),
        }
    }

    fn listen(&mut self, source: &SoundSource, time: f64) {
        let rate = f64::from(SAMPLE_RATE);
        let count = self.samples.len() as f64;
        let mut fill = |end: f64, at: &dyn Fn(f64) -> Stereo| {
            let first = (end * rate).round() - count;
            for (sample, index) in self.samples.iter_mut().zip(0..) {
                *sample = at((first + f64::from(index)) / rate);
            }
        };
        match source {
            SoundSource::Track(track) => fill(time, &|seconds| track.at(seconds)),
            SoundSource::Beat => fill(time, &|seconds| [beat::at(seconds); 2]),
            SoundSource::Microphone(capture) => {
                let heard = capture.latest();
                // The curve through a sample reads two more after it.
                fill(heard.duration() - 3.0 / rate, &|seconds| heard.at(seconds));
            }
        }
    }

    fn magnitudes(
        &self,
        channel: impl Fn(Stereo) -> f32,
        window: fn(f32) -> f32,
    ) -> std::vec::IntoIter<f32> {
        let turn = TAU / self.samples.len() as f32;
        let windowed =
            |(index, &sample): (usize, &Stereo)| channel(sample) * window(index as f32 * turn);
        let mut input: Vec<f32> = self.samples.iter().enumerate().map(windowed).collect();
        let mut output = self.fft.make_output_vec();
        self.fft
            .process(&mut input, &mut output)
            .expect("the buffers have the lengths of the plan");
        Vec::from_iter(output.into_iter().map(|bin| bin.norm())).into_iter()
    }
}

fn mono([left, right]: Stereo) -> f32 {
    (left + right) / 2.0
}

fn bytes(width: u32, height: u32, texel: impl Fn(usize, usize) -> [u8; 4]) -> Image {
    let texel = |x, y, _| texel(x as usize, y as usize);
    Image::from_fn(TextureKind::Flat, Size::new(width, height), 1, texel)
}

fn floats(width: usize, height: usize, texel: impl Fn(usize, usize) -> [f32; 4]) -> Image {
    let texels = (0..width * height).flat_map(|index| texel(index % width, index / width));
    Image {
        kind: TextureKind::Flat,
        size: Size::new(width as u32, height as u32),
        layers: 1,
        is_srgb: false,
        texels: Texels::Floats(texels.collect()),
    }
}

/// Gives the mean of those of `count` values that fall in column `x` of `width`, which is no more than
/// `count`.
fn column_mean(x: usize, width: usize, count: usize, value: impl Fn(usize) -> f32) -> f32 {
    let column = x * count / width..(x + 1) * count / width;
    column.clone().map(value).sum::<f32>() / column.len() as f32
}

/// Keeps `kept` of each old level, and takes the rest from the new one.
fn blend(levels: &mut [f32], new: impl Iterator<Item = f32>, kept: f32) {
    for (level, new) in levels.iter_mut().zip(new) {
        *level = kept * *level + (1.0 - kept) * new;
    }
}

fn wave_byte(sample: f32) -> u8 {
    (128.0 * (1.0 + sample)) as u8
}
