//! Animated GIF, with a palette fitted to each frame and error diffusion, because fire is all gradients.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use gif::{DisposalMethod, Encoder, Frame, Repeat};

use super::atomic::AtomicFile;
use super::sink::Sink;
use super::{OutputError, Picture};
use crate::base::diagnostic::{Diagnostic, report};

/// In hundredths of a second. Browsers play anything shorter far slower instead.
const SHORTEST_DELAY: f64 = 2.0;

/// A colour that no mix of the palette makes would otherwise pile up error until it burst out as a speck.
const MOST_CARRIED: i32 = 12;

pub struct Gif {
    path: PathBuf,
    /// Made with the first frame, which gives the size.
    encoder: Option<Encoder<BufWriter<File>>>,
    draft: AtomicFile,
    delay: f64,
    frames: u32,
    keeps_alpha: bool,
}

impl Gif {
    pub fn new(path: &Path, fps: f64, keeps_alpha: bool) -> Result<Self, OutputError> {
        if 100.0 / fps < SHORTEST_DELAY {
            report(&[Diagnostic::warning(format!(
                "a GIF plays at 50 frames a second at most, so {fps} will look slow"
            ))
            .hint("pass `--fps 50` or `--fps 25`")]);
        }
        Ok(Self {
            path: path.into(),
            encoder: None,
            draft: AtomicFile::new(path)?,
            delay: (100.0 / fps).max(SHORTEST_DELAY),
            frames: 0,
            keeps_alpha,
        })
    }

    fn write(&mut self, picture: &Picture) -> Result<(), gif::EncodingError> {
        let (width, height) = (picture.size.width as u16, picture.size.height as u16);
        let encoder = match &mut self.encoder {
            Some(encoder) => encoder,
            None => {
                let encoder = self.encoder.insert(Encoder::new(
                    BufWriter::new(self.draft.file().try_clone()?),
                    width,
                    height,
                    &[],
                )?);
                encoder.set_repeat(Repeat::Infinite)?;
                encoder
            }
        };
        let mut palette = fit_palette(picture, 256 - usize::from(self.keeps_alpha));
        let indices = dither(picture, &palette);
        let transparent = self.keeps_alpha.then_some(palette.len() as u8);
        palette.extend(transparent.map(|_| [0; 3]));

        let mut frame = Frame::from_palette_pixels(
            width,
            height,
            indices,
            palette.into_flattened(),
            transparent,
        );
        // Rounding the running total, not each delay, keeps the clip's length true.
        let shown_at = |frames: u32| (f64::from(frames) * self.delay).round();
        frame.delay = (shown_at(self.frames + 1) - shown_at(self.frames)) as u16;
        frame.dispose = if self.keeps_alpha {
            DisposalMethod::Background
        } else {
            DisposalMethod::Keep
        };
        self.frames += 1;
        encoder.write_frame(&frame)
    }
}

impl Sink<u8> for Gif {
    fn take(&mut self, _: i64, picture: Picture) -> Result<(), OutputError> {
        self.write(&picture)
            .map_err(io::Error::other)
            .map_err(OutputError::writing(&self.path))
    }

    fn finish(self: Box<Self>) -> Result<(), OutputError> {
        let closed = self.encoder.map_or(Ok(()), |encoder| {
            encoder.into_inner().map_err(io::Error::other)?.flush()
        });
        closed.map_err(OutputError::writing(&self.path))?;
        self.draft.publish()
    }
}

/// A colour, and how many pixels have it.
type Tally = ([u8; 3], u32);

fn is_shown(pixel: &[u8; 4]) -> bool {
    pixel[3] >= 128
}

/// Splits the colours into boxes, always cutting the one with the largest squared error at its mean.
fn fit_palette(picture: &Picture, most: usize) -> Vec<[u8; 3]> {
    let mut colours: Vec<[u8; 3]> = picture
        .pixels()
        .iter()
        .filter(|pixel| is_shown(pixel))
        .map(|&[red, green, blue, _]| [red, green, blue])
        .collect();
    colours.sort_unstable();
    let tallies: Vec<Tally> = colours
        .chunk_by(|a, b| a == b)
        .map(|run| (run[0], run.len() as u32))
        .collect();

    let mut boxes = vec![ColourBox::of(tallies)];
    while boxes.len() < most
        && let Some(worst) = (0..boxes.len())
            .filter(|&index| boxes[index].tallies.len() > 1)
            .max_by(|&a, &b| boxes[a].error.total_cmp(&boxes[b].error))
    {
        let ColourBox {
            tallies,
            mean,
            widest,
            ..
        } = boxes.swap_remove(worst);
        let (low, high) = tallies
            .into_iter()
            .partition(|(colour, _)| f64::from(colour[widest]) <= mean[widest]);
        boxes.extend([ColourBox::of(low), ColourBox::of(high)]);
    }
    boxes
        .iter()
        .map(|colours| colours.mean.map(|level| level.round() as u8))
        .collect()
}

struct ColourBox {
    tallies: Vec<Tally>,
    mean: [f64; 3],
    /// The channel that varies most, and the squared error in it.
    widest: usize,
    error: f64,
}

impl ColourBox {
    fn of(tallies: Vec<Tally>) -> Self {
        let sum = |term: &dyn Fn([u8; 3]) -> f64| {
            tallies
                .iter()
                .map(|&(colour, count)| term(colour) * f64::from(count))
                .sum::<f64>()
        };
        let count = sum(&|_| 1.0).max(1.0);
        let mean = [0, 1, 2].map(|channel| sum(&|colour| colour[channel].into()) / count);
        let errors = [0, 1, 2]
            .map(|channel| sum(&|colour| (f64::from(colour[channel]) - mean[channel]).powi(2)));
        let widest = (0..3)
            .max_by(|&a, &b| errors[a].total_cmp(&errors[b]))
            .unwrap_or_default();
        Self {
            tallies,
            mean,
            widest,
            error: errors[widest],
        }
    }
}

/// Floyd and Steinberg's error diffusion. A hidden pixel gets the index just past the palette.
fn dither(picture: &Picture, palette: &[[u8; 3]]) -> Vec<u8> {
    let width = picture.size.width as usize;
    let mut nearest: HashMap<[u8; 3], u8> = HashMap::new();
    // With a spare cell at each end.
    let (mut errors, mut below) = (vec![[0_i32; 3]; width + 2], vec![[0_i32; 3]; width + 2]);
    let mut indices = Vec::with_capacity(picture.pixels().len());
    for row in picture.pixels().chunks_exact(width) {
        for (x, pixel) in row.iter().enumerate() {
            if !is_shown(pixel) {
                indices.push(palette.len() as u8);
                continue;
            }
            let wanted = [0, 1, 2].map(|channel| {
                (i32::from(pixel[channel]) + errors[x + 1][channel] / 16).clamp(0, 255) as u8
            });
            let miss = |index: usize| {
                [0, 1, 2]
                    .map(|channel| i32::from(wanted[channel]) - i32::from(palette[index][channel]))
            };
            let search = || {
                (0..palette.len())
                    .min_by_key(|&index| miss(index).map(|part| part * part).iter().sum::<i32>())
                    .unwrap_or_default() as u8
            };
            let index = *nearest.entry(wanted).or_insert_with(search);
            for (channel, missed) in miss(index.into())
                .map(|missed| missed.clamp(-MOST_CARRIED, MOST_CARRIED))
                .into_iter()
                .enumerate()
            {
                errors[x + 2][channel] += missed * 7;
                [3, 5, 1]
                    .into_iter()
                    .zip(x..)
                    .for_each(|(share, cell)| below[cell][channel] += missed * share);
            }
            indices.push(index);
        }
        std::mem::swap(&mut errors, &mut below);
        below.fill([0; 3]);
    }
    indices
}
