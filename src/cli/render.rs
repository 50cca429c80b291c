//! `firebox render`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::value_parser;
use firebox_core::geometry::Size;
use firebox_core::limits;
use firebox_core::sketch::ValueRange;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_os::console::report;
use firebox_render::debug::Style;
use firebox_render::gpu::Gpu;
use firebox_render::output::{self, Destination, FileType, RenderJob, RenderSettings};
use firebox_render::player::{DrawError, Timeline};
use indicatif::{ProgressBar, ProgressStyle};

use super::compile_timeout::{CompileTimeout, FAULT_STATUS};
use super::error::CommandError;
use super::inside::Showing;
use super::options::{self, LoadFlags, positive, seconds};
use super::rerender;
use crate::request::{InputFiles, LoadRequest, RequestReads};

const EXAMPLES: &str = "Examples:
  firebox render fire.frag -o fire.png --size 1920x1080 --time 2.5
  firebox render fire.frag -o fire.mp4 --duration 5
  firebox render tune.frag -o tune.wav --duration 30
  firebox render fire.frag -o frames/%04d.png --frames 120
  firebox render fire.frag -o flipbook.png --size 128x128 --sheet 8x8 --fps 30 --loop
  firebox render fire.frag -o stages.png --sweep stage='*'
  firebox render fire.frag -o steps.png --show 40 --show 'uv.y@42' --show heat";

/// This is the length of a clip when none is given.
const DEFAULT_CLIP_SECONDS: f64 = 3.0;
const GIF_FPS: f64 = 50.0;

/// Draw to pictures, a clip or a flipbook, with no display
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct RenderArguments {
    /// Shaders or folders; several make a labelled sheet [default: the five fires]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A .png, .jpg, .exr, .gif, .mp4, .webm or .wav; %04d stands for the frame; `-` streams raw RGBA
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
    /// Leave the sound out of a video
    #[arg(long)]
    mute: bool,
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
    compile_timeout: CompileTimeout,
    #[command(flatten)]
    showing: Showing,
    #[command(flatten)]
    loading: LoadFlags,
}

/// Renders once, or after each save for `--watch`.
pub fn run(arguments: RenderArguments) -> Result<(), CommandError> {
    let job = arguments.job()?;
    let request = LoadRequest {
        shows: arguments.showing.shows(ValueRange::UNIT),
        ..arguments.loading.request(arguments.paths)?
    };
    if arguments.watch {
        arguments.compile_timeout.enforce()?;
        return rerender::on_each_save(&job, &request, arguments.loading.gpu()?, arguments.poll);
    }
    let progress = progress_bar(&job);
    let bar = progress.clone();
    let frames = job.frames as u64;
    arguments.compile_timeout.enforce_with(move |error| {
        let is_written = bar.position() == frames;
        bar.finish_and_clear();
        if !is_written {
            report(&[error]);
            return FAULT_STATUS;
        }
        // Only the search for why a picture is black compiles after the last frame.
        let cause = &error.message;
        let message = format!("the picture is black, and the search for the cause {cause}");
        report(&Failure::from(Diagnostic { message, ..error }).into_warnings());
        0
    })?;
    once(&job, &request, &progress, || arguments.loading.gpu())
}

/// Loads `request`, and runs `job` on it. `open_gpu` is called only if every shader loads.
pub fn once(
    job: &RenderJob,
    request: &LoadRequest,
    progress: &ProgressBar,
    open_gpu: impl FnOnce() -> Result<Rc<Gpu>, Failure>,
) -> Result<(), CommandError> {
    let mut reads = RequestReads::default();
    let panes = options::load_panes(request, job.value_style, &mut reads)?;
    let input_files = InputFiles::of(&reads, &request.options);
    let gpu = open_gpu()?;
    let check_path = |path: &Path| input_files.refuse_overwrite(path);
    let count_frame = || progress.inc(1);
    let outcome = job.run(&gpu, &panes, &check_path, &mut || false, &count_frame);
    progress.finish_and_clear();
    Ok(outcome.map_err(DrawError::into_failure)?)
}

impl RenderArguments {
    fn job(&self) -> Result<RenderJob, CommandError> {
        let fps = self.frame_rate();
        let frames = self.frame_count(fps);
        self.check_output_suits(frames)
            .map_err(CommandError::Usage)?;
        if frames > limits::FRAMES {
            let limit = limits::FRAMES;
            let message = format!("{frames} frames are more than the limit of {limit}");
            return Err(Diagnostic::error(Code::PastLimit, message).into());
        }
        let value_style = Style {
            keeps_fourth: self.showing.is_wanted() && self.output.file_type == FileType::Exr,
            clears_unreached: self.alpha,
        };
        Ok(RenderJob {
            value_style,
            settings: RenderSettings {
                size: output::check_size(self.size)?,
                supersample: self.supersample,
                keeps_alpha: self.alpha || value_style.keeps_fourth,
                keeps_linear_light: self.output.file_type == FileType::Exr,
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
            is_muted: self.mute,
            destination: self.output.clone(),
        })
    }

    fn flipbook_cells(&self) -> Option<i64> {
        Some(i64::try_from(self.sheet?.area()).unwrap_or(i64::MAX))
    }

    fn frame_rate(&self) -> f64 {
        if let Some(fps) = self.fps {
            return fps;
        }
        // A flipbook that is given a length and no rate spreads its cells over that length.
        if let (Some(cells), Some(duration)) = (self.flipbook_cells(), self.duration) {
            return cells as f64 / duration;
        }
        // With no rate given, a sound is as long as was asked for, to the millisecond.
        if self.output.file_type == FileType::Wav && self.frames.is_none() && self.first_frame == 0
        {
            return 1000.0;
        }
        // A GIF cannot play the default rate, and at that rate would last longer than was asked for.
        if self.output.file_type == FileType::Gif && self.frames.is_none() {
            return GIF_FPS;
        }
        Timeline::at(0.0).fps
    }

    fn frame_count(&self, fps: f64) -> i64 {
        let frames_in = |seconds: f64| ((seconds * fps).round() as i64).max(1);
        match (self.frames, self.duration) {
            (Some(frames), _) => frames,
            (None, Some(duration)) => frames_in(duration),
            (None, None) if self.output.file_type.is_clip() => frames_in(DEFAULT_CLIP_SECONDS),
            (None, None) => self.flipbook_cells().unwrap_or(1),
        }
    }

    /// Fails, with what to tell the user, if the output cannot hold what the other arguments ask for.
    fn check_output_suits(&self, frames: i64) -> Result<(), String> {
        let file_type = self.output.file_type;
        if let Some(cells) = self.flipbook_cells() {
            if file_type.is_clip() {
                return Err("a flipbook is one picture: write it to a .png, .jpg or .exr".into());
            }
            if frames > cells {
                return Err(format!(
                    "{frames} frames do not fit a flipbook of {cells} cells"
                ));
            }
        } else if frames > 1 && file_type.is_still() && !self.output.is_numbered() {
            return Err(format!(
                "{frames} frames need `%04d` in the output's name, `--sheet`, or a .gif, .mp4 or .webm"
            ));
        }
        if !file_type.is_still() && self.output.is_numbered() {
            return Err("`%d` numbers stills, and a clip is one file".into());
        }
        if self.alpha && !file_type.holds_alpha() {
            let message = "JPEG and MP4 have no transparency: write a .png, .exr, .gif or .webm";
            return Err(message.into());
        }
        if file_type == FileType::Raw && io::stdout().is_terminal() {
            return Err("raw pixels would garble this terminal: pipe them somewhere".into());
        }
        Ok(())
    }
}

/// Makes the bar for a job of several frames. indicatif draws nothing unless standard error is a terminal.
fn progress_bar(job: &RenderJob) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    if job.frames > 1 && job.destination.file_type != FileType::Wav {
        ProgressBar::new(job.frames as u64).with_style(style)
    } else {
        ProgressBar::hidden()
    }
}
