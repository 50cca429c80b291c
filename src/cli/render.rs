//! `firebox render`

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::value_parser;
use indicatif::{ProgressBar, ProgressStyle};

use super::Stop;
use super::options::{self, Loading, positive, seconds};
use crate::base::diagnostic::{Diagnostic, Failure, report, say};
use crate::base::geometry::Size;
use crate::base::limits;
use crate::gpu::Gpu;
use crate::load::{LoadRequest, RequestReads};
use crate::output::{self, Destination, Inputs, Medium, RenderJob, RenderSettings};
use crate::player::Timeline;
use crate::watch::{Wake, Watcher};

const EXAMPLES: &str = "Examples:
  firebox render fire.frag -o fire.png --size 1920x1080 --time 2.5
  firebox render fire.frag -o fire.mp4 --duration 5
  firebox render fire.frag -o frames/%04d.png --frames 120
  firebox render fire.frag -o flipbook.png --size 128x128 --sheet 8x8 --fps 30 --loop
  firebox render fire.frag -o stages.png --sweep stage='*'";

/// The length of a clip when none is given.
const USUAL_SECONDS: f64 = 3.0;
const GIF_FPS: f64 = 50.0;

/// Draw to pictures, a clip or a flipbook, with no display
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Shaders or folders; several make a labelled sheet [default: the five fires]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A .png, .jpg, .exr, .gif, .mp4 or .webm; %04d stands for the frame; `-` streams raw RGBA
    #[arg(short, long, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(Destination::new))]
    output: Destination,
    /// The size of each pane
    #[arg(long, value_name = "WxH", default_value = "800x600")]
    size: Size,
    /// The time of frame 0, in seconds
    #[arg(long, value_name = "T", default_value = "0", value_parser = seconds, allow_negative_numbers = true)]
    time: f64,
    /// Frames a second [default: 60; 50 for a GIF without --frames]
    #[arg(long, value_name = "N", value_parser = positive)]
    fps: Option<f64>,
    /// How many frames [default: one picture, a full flipbook, or 3 seconds of a clip]
    #[arg(long, value_name = "N", value_parser = value_parser!(i64).range(1..))]
    frames: Option<i64>,
    /// How many seconds
    #[arg(long, value_name = "S", value_parser = positive, conflicts_with = "frames")]
    duration: Option<f64>,
    /// Start at this frame, to make one part of a longer run
    #[arg(long, value_name = "N", default_value = "0", value_parser = value_parser!(u32), conflicts_with = "loops")]
    first_frame: u32,
    /// Lay the frames out as a flipbook of so many columns and rows
    #[arg(long, value_name = "CxR")]
    sheet: Option<Size>,
    /// Cross-fade so that the last frame runs into the first
    #[arg(long = "loop")]
    loops: bool,
    /// Keep transparency
    #[arg(long)]
    alpha: bool,
    /// Draw N times as wide and as high, and average
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u32).range(1..=16))]
    supersample: u32,
    /// Write again on each save
    #[arg(long)]
    watch: bool,
    /// Look for saves by polling, for network and container mounts
    #[arg(long, requires = "watch")]
    poll: bool,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: Arguments) -> Result<(), Stop> {
    let film = arguments.film()?;
    let lineup = arguments.loading.lineup(arguments.paths)?;
    if arguments.watch {
        return watch(&film, &lineup, arguments.loading.gpu()?, arguments.poll);
    }
    let mut reads = RequestReads::default();
    let subjects = options::subjects(&lineup, &mut reads)?;
    let inputs = Inputs::of(&reads, &lineup.options);
    let progress = progress_bar(film.frames);
    let shot = film.shoot(
        &arguments.loading.gpu()?,
        &subjects,
        &inputs,
        &mut || false,
        &|| progress.inc(1),
    );
    progress.finish_and_clear();
    Ok(shot.map(drop)?)
}

impl Arguments {
    fn film(&self) -> Result<RenderJob, Stop> {
        let (medium, cells) = (
            self.output.medium,
            self.sheet
                .map(|sheet| i64::try_from(sheet.area()).unwrap_or(i64::MAX)),
        );
        // A flipbook that is given a length and no rate spreads its cells over that length.
        let fps = self.fps.or(cells
            .zip(self.duration)
            .map(|(cells, duration)| cells as f64 / duration));
        // A GIF cannot play the usual rate, so one that is only given a length keeps to that length.
        let fps = fps.unwrap_or(if medium == Medium::Gif && self.frames.is_none() {
            GIF_FPS
        } else {
            Timeline::at(0.0).fps
        });
        let length = self
            .duration
            .or((!medium.is_still() && medium != Medium::Raw).then_some(USUAL_SECONDS));
        let frames = self
            .frames
            .or(length.map(|length| ((length * fps).round() as i64).max(1)))
            .or(cells)
            .unwrap_or(1);

        let misuse = match cells {
            Some(_) if !medium.is_still() && medium != Medium::Raw => {
                Some("a flipbook is one picture: write it to a .png, .jpg or .exr".into())
            }
            Some(cells) if frames > cells => Some(format!(
                "{frames} frames do not fit a flipbook of {cells} cells"
            )),
            None if frames > 1 && medium.is_still() && !self.output.is_numbered() => Some(format!(
                "{frames} frames need `%04d` in the output's name, `--sheet`, or a .gif, .mp4 or .webm"
            )),
            _ if !medium.is_still() && self.output.is_numbered() => {
                Some("`%d` numbers stills, and a clip is one file".into())
            }
            _ if self.alpha && !medium.holds_alpha() => {
                Some("JPEG and MP4 have no transparency: write a .png, .exr, .gif or .webm".into())
            }
            _ if medium == Medium::Raw && std::io::stdout().is_terminal() => {
                Some("raw pixels would garble this terminal: pipe them somewhere".into())
            }
            _ => None,
        };
        misuse.map_or(Ok(()), |message| Err(Stop::Usage(message)))?;
        if frames > limits::FRAMES {
            return Err(Diagnostic::error(format!(
                "{frames} frames are more than the limit of {}",
                limits::FRAMES
            ))
            .into());
        }
        Ok(RenderJob {
            lens: RenderSettings {
                size: output::check_size(self.size)?,
                supersample: self.supersample,
                keeps_alpha: self.alpha,
                precision: self.loading.precision,
            },
            timeline: Timeline {
                start: self.time,
                fps,
            },
            first_frame: self.first_frame.into(),
            frames,
            loops: self.loops,
            flipbook: self.sheet,
            destination: self.output.clone(),
        })
    }
}

/// indicatif draws nothing unless standard error is a terminal.
fn progress_bar(frames: i64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    if frames > 1 {
        ProgressBar::new(frames as u64).with_style(style)
    } else {
        ProgressBar::hidden()
    }
}

/// Shoots `film` after every save, until interrupted. A broken save leaves the last good file.
pub fn watch(
    film: &RenderJob,
    lineup: &LoadRequest,
    mut gpu: Rc<Gpu>,
    polls: bool,
) -> Result<(), Stop> {
    let mut watcher = Watcher::<()>::new(polls).keeping_working_folder();
    loop {
        let mut reads = RequestReads::default();
        let subjects = options::subjects(lineup, &mut reads);
        if watcher.watch(reads.paths()) && reads.is_stale(lineup) {
            continue;
        }
        let inputs = Inputs::of(&reads, &lineup.options);
        let mut is_interrupted =
            || matches!(watcher.wait(Some(Duration::ZERO)), Wake::Files) && reads.is_stale(lineup);
        if gpu.loss().is_some() {
            let api = gpu.abilities.api;
            drop(gpu);
            gpu = Rc::new(Gpu::headless(Some(api))?);
        }
        match subjects
            .and_then(|subjects| film.shoot(&gpu, &subjects, &inputs, &mut is_interrupted, &|| ()))
        {
            Ok(ControlFlow::Break(())) => continue,
            Ok(ControlFlow::Continue(())) => {
                say(format!("wrote {}", film.destination.path.display()))
            }
            Err(Failure(diagnostics)) => report(&diagnostics),
        }
        loop {
            watcher.watch(reads.paths());
            if reads.is_stale(lineup) {
                break;
            }
            watcher.wait(None);
        }
    }
}
