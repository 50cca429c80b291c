//! `firebox bench`

use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use firebox_core::geometry::Size;
use firebox_core::sketch::{TextureKind, TunedSketch};
use firebox_glsl::diagnostic::Failure;
use firebox_render::debug::Style;
use firebox_render::gpu::{Gpu, TextureFormat};
use firebox_render::output::check_size;
use firebox_render::player::{FrameInputs, Player, Timeline};

use super::compile_timeout::CompileTimeout;
use super::error::CommandError;
use super::options::{self, LoadFlags};
use super::stdout::{ReportFormat, print, print_json};

const EXAMPLES: &str = "Examples:
  firebox bench shaders/
  firebox bench fire.frag --sweep octaves=2,4,6 --format json";

/// Without `--frames`, each shader is timed for about this long, and for these many frames.
const DEFAULT_DURATION: Duration = Duration::from_secs(1);
const DEFAULT_FRAMES: std::ops::RangeInclusive<usize> = 3..=240;

/// Measure compile time and time per frame
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct BenchArguments {
    /// Shaders or folders [default: the five fires]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, value_name = "WxH", default_value = "800x600")]
    size: Size,
    /// How many frames to take the median of [default: about a second's worth]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    frames: Option<u16>,
    #[arg(long, default_value = "human")]
    format: ReportFormat,
    #[command(flatten)]
    compile_timeout: CompileTimeout,
    #[command(flatten)]
    loading: LoadFlags,
}

#[derive(serde::Serialize)]
struct Row {
    name: String,
    /// This covers translating, linking, and whatever the driver puts off until the first draw.
    compile_ms: f64,
    frame_ms: f64,
    frames: usize,
}

/// Times each pane, and prints the table.
pub fn run(arguments: BenchArguments) -> Result<(), CommandError> {
    arguments.compile_timeout.enforce()?;
    let size = check_size(arguments.size)?;
    let request = arguments.loading.request(arguments.paths.clone())?;
    let panes = options::load_panes(&request, Style::default(), &mut Default::default())?;
    let gpu = arguments.loading.gpu()?;
    let rows = panes.into_iter().map(|pane| arguments.measure(&gpu, pane));
    let rows: Vec<Row> = rows.collect::<Result<_, _>>()?;

    let renderer = &gpu.capabilities.renderer;
    if arguments.format == ReportFormat::Json {
        return print_json(&serde_json::json!({
            "renderer": renderer,
            "width": size.width,
            "height": size.height,
            "shaders": rows,
        }));
    }
    let widths = rows.iter().map(|row| row.name.chars().count());
    let width = widths.fold("shader".len(), usize::max);
    print(format!("{size} on {renderer}"))?;
    print(format!("{:width$}  compile ms  ms per frame", "shader"))?;
    for row in rows {
        let times = format!("{:10.1}  {:12.2}", row.compile_ms, row.frame_ms);
        print(format!("{:width$}  {times}", row.name))?;
    }
    Ok(())
}

impl BenchArguments {
    fn measure(&self, gpu: &Rc<Gpu>, pane: TunedSketch) -> Result<Row, Failure> {
        let milliseconds = |duration: Duration| (duration.as_secs_f64() * 1e6).round() / 1e3;
        let target = gpu.create_texture(TextureKind::Flat, self.size, TextureFormat::Byte)?;
        let mut inputs = FrameInputs {
            size: self.size,
            values: pane.values,
            ..FrameInputs::default()
        };

        let start = Instant::now();
        let precision = self.loading.precision;
        let mut player = Player::new(gpu.clone(), pane.sketch, &inputs.values, precision)?;
        let linking = start.elapsed();
        let mut draw = |frame: usize| {
            inputs.moment = Timeline::at(0.0).moment(frame as i64);
            player.advance();
            let mut drawn = Ok(());
            let timing = gpu.timed(|| drawn = player.draw_unpaced(&inputs, &target));
            drawn.map(|()| timing)
        };
        let first = draw(0)?.elapsed;

        let start = Instant::now();
        let mut times = Vec::new();
        let wants_more = |count: usize| match self.frames {
            Some(frames) => count < frames.into(),
            None => {
                count < *DEFAULT_FRAMES.start()
                    || (count < *DEFAULT_FRAMES.end() && start.elapsed() < DEFAULT_DURATION)
            }
        };
        while wants_more(times.len()) {
            times.push(draw(times.len() + 1)?.busy);
        }
        times.sort_unstable();
        let median = times[times.len() / 2];
        Ok(Row {
            name: pane.label,
            compile_ms: milliseconds(linking + first.saturating_sub(median)),
            frame_ms: milliseconds(median),
            frames: times.len(),
        })
    }
}
