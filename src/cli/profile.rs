//! `firebox profile`

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use firebox_core::sketch::{Hit, Show, ShowTarget, Sketch, ValueRange};
use firebox_render::debug::{self, Profile, ProfileSampling, format, listing};
use firebox_render::output::{Destination, RenderJob, RenderSettings};
use indicatif::ProgressBar;
use serde_json::{Value, json};

use super::compile_timeout::CompileTimeout;
use super::error::CommandError;
use super::inside::FrameFlags;
use super::options::{self, LoadFlags};
use super::render;
use super::stdout::{ReportFormat, print, print_json};

const EXAMPLES: &str = "Examples:
  firebox profile fire.frag --time 2.5
  firebox profile raymarch.frag -o heat.png";

/// Count how often each line runs for a pixel
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ProfileArguments {
    /// A shader
    path: PathBuf,
    /// Also write a heat map of how many statements each pixel runs
    #[arg(short, long, value_name = "HEAT.png", value_parser = PathBufValueParser::new().try_map(Destination::new))]
    output: Option<Destination>,
    /// The pass to count [default: all, and for the heat map the one that draws the picture]
    #[arg(long, value_name = "NAME")]
    pass: Option<String>,
    #[command(flatten)]
    frame: FrameFlags,
    #[arg(long, default_value = "human")]
    format: ReportFormat,
    #[command(flatten)]
    compile_timeout: CompileTimeout,
    #[command(flatten)]
    loading: LoadFlags,
}

/// Counts the runs of each line, prints them, and writes any heat map.
pub fn run(arguments: ProfileArguments) -> Result<(), CommandError> {
    arguments.compile_timeout.enforce()?;
    let ProfileArguments { frame, loading, .. } = &arguments;
    if let Some(output) = &arguments.output
        && !output.file_type.is_still()
    {
        return Err(CommandError::usage(
            "a heat map is one picture: write it to a .png, .jpg or .exr",
        ));
    }
    let mut request = loading.request(vec![arguments.path.clone()])?;
    let pane = options::load_one_pane(&request)?;
    let passes = match &arguments.pass {
        Some(name) => vec![debug::find_pass(&pane.sketch, Some(name))?],
        None => debug::users_passes(&pane.sketch).collect(),
    };
    let gpu = loading.gpu()?;
    let mut profile = Profile::default();
    frame.look_inside(gpu.clone(), &pane, loading.precision, |runner, programs| {
        passes.iter().try_for_each(|&pass| {
            profile.add_pass(runner, programs, pass, ProfileSampling::EveryPixel)
        })
    })?;

    if let Some(destination) = arguments.output.clone() {
        let cost = Show {
            target: ShowTarget::Cost,
            hit: Hit::Last,
            range: ValueRange::Auto,
            pass: arguments.pass.clone(),
        };
        let settings = RenderSettings::opaque(frame.size, loading.precision);
        let job = RenderJob::still(settings, frame.time, destination);
        request.shows = vec![cost];
        render::once(&job, &request, &ProgressBar::hidden(), || Ok(gpu))?;
    }
    match arguments.format {
        ReportFormat::Human => print_listing(&profile, &pane.sketch),
        ReportFormat::Json => print_json(&profile_json(&profile, &pane.sketch)),
    }
}

fn print_listing(profile: &Profile, sketch: &Sketch) -> Result<(), CommandError> {
    let total = format::number(profile.lines.values().map(|count| count.mean).sum());
    print(format!("Lines that a pixel runs, on average: {total}."))?;
    print("")?;
    let lines = listing::of_profile(profile, sketch);
    lines.into_iter().try_for_each(print)
}

fn profile_json(profile: &Profile, sketch: &Sketch) -> Value {
    let lines = profile.lines.iter().map(|(line, count)| {
        let source = &sketch.sources[line.file];
        json!({
            "file": source.path.display().to_string(),
            "pass": source.pass,
            "line": line.number,
            "mean": count.mean,
            "max": count.most,
        })
    });
    json!({ "lines": lines.collect::<Value>() })
}
