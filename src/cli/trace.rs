//! `firebox trace`

use std::path::PathBuf;

use firebox_core::sketch::Sketch;
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::{Scalar, Shape, Sources};
use firebox_os::console::report;
use firebox_render::debug::{self, MOST_STEPS, Step, Trace, describe, listing};
use serde_json::{Value, json};

use super::compile_timeout::CompileTimeout;
use super::error::CommandError;
use super::inside::FrameFlags;
use super::options::{self, LoadFlags};
use super::stdout::{ReportFormat, print, print_json};

const EXAMPLES: &str = "Examples:
  firebox trace fire.frag --pixel 400,200 --time 2.5
  firebox trace project.json --pixel 0,0 --pass 'Buffer A' --format json";

/// Print every step of one pixel
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct TraceArguments {
    /// A shader
    path: PathBuf,
    /// The pixel, counted from 0,0 at the bottom left
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    pixel: [u32; 2],
    /// The pass to trace [default: the one that draws the picture]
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

/// Traces one pixel, and prints its steps.
pub fn run(arguments: TraceArguments) -> Result<(), CommandError> {
    arguments.compile_timeout.enforce()?;
    let TraceArguments { frame, loading, .. } = &arguments;
    let pane = options::load_one_pane(&loading.request(vec![arguments.path.clone()])?)?;
    let pass = debug::find_pass(&pane.sketch, arguments.pass.as_deref())?;
    let gpu = loading.gpu()?;
    let (trace, drawn) = frame.look_inside(gpu, &pane, loading.precision, |runner, programs| {
        let trace = debug::trace(runner, programs, pass, arguments.pixel)?;
        let drawn = debug::differing_colour(runner, programs, &trace)?;
        Ok((trace, drawn))
    })?;
    match arguments.format {
        ReportFormat::Human => print_listing(&trace, &pane.sketch)?,
        ReportFormat::Json => print_json(&trace_json(&trace, &pane.sketch.sources))?,
    }
    if let Some(colour) = drawn {
        let colour = debug::format::value(Shape::floats(4), &colour.map(f64::from));
        let message =
            format!("the picture has {colour} at this pixel, which is not the trace's colour");
        let hint = "the driver works out the watched copy differently, which shows in a hash or an undefined operation; `check --run` finds those operations";
        let warning = Diagnostic::warning(Code::CannotShow, message).hint(hint);
        report(&[warning.in_file(pane.sketch.path())]);
    }
    Ok(())
}

fn print_listing(trace: &Trace, sketch: &Sketch) -> Result<(), CommandError> {
    let [x, y] = trace.pixel;
    let length = match (trace.steps_before_cut(), trace.steps().count()) {
        (Some(steps), _) => format!("its trace is cut after {steps} steps"),
        (None, 1) => "it takes 1 step".to_owned(),
        (None, steps) => format!("it takes {steps} steps"),
    };
    let outcome = describe::outcome(trace);
    print(format!("The pixel {x},{y} {outcome}; {length}."))?;
    let lines = listing::of_trace(trace, sketch);
    lines.into_iter().try_for_each(print)?;
    if trace.cut.is_some() {
        let message = format!("the trace is cut at its limit of about {MOST_STEPS} steps");
        let hint = "`--show LINE` draws the last value of any line, however long the run";
        let warning = Diagnostic::warning(Code::CannotShow, message).hint(hint);
        report(&[warning.in_file(sketch.path())]);
    }
    if let Some((_, origin)) = debug::nan_origin(trace, &sketch.sources) {
        report(&[origin]);
    }
    Ok(())
}

fn trace_json(trace: &Trace, sources: &Sources) -> Value {
    json!({
        "pixel": trace.pixel,
        "color": trace.colour.map(|colour| numbers_json(Shape::floats(4), &colour.map(f64::from))),
        "discarded": trace.is_discarded,
        "truncated": trace.cut.is_some(),
        "steps_before_cut": trace.steps_before_cut(),
        "steps": trace.steps().map(|(_, step)| step_json(&step, sources)).collect::<Value>(),
    })
}

fn step_json(step: &Step<'_>, sources: &Sources) -> Value {
    let source = &sources[step.site.span.file];
    let position = source.position(step.site.span.range());
    json!({
        "file": source.path.display().to_string(),
        "pass": source.pass,
        "line": position.line,
        "column": position.column,
        "function": step.site.function.as_str(),
        "depth": step.depth,
        "kind": step.kind,
        "name": (!step.name.is_empty()).then_some(&step.name),
        "type": step.shape.to_string(),
        "value": numbers_json(step.shape, step.numbers),
    })
}

fn numbers_json(shape: Shape, numbers: &[f64]) -> Value {
    let number = |&number: &f64| match shape.scalar {
        Scalar::Bool => json!(number != 0.0),
        Scalar::Int | Scalar::Uint => json!(number as i64),
        _ if number.is_nan() => json!("NaN"),
        _ if number == f64::INFINITY => json!("Infinity"),
        _ if number == f64::NEG_INFINITY => json!("-Infinity"),
        // The fewest digits that give the same 32 bits: 0.6, and not 0.6000000238418579.
        _ => json!((number as f32).to_string().parse().unwrap_or(number)),
    };
    numbers.iter().map(number).collect()
}

fn pixel(text: &str) -> Result<[u32; 2], &'static str> {
    let coordinate = |text: &str| text.trim().parse().ok();
    let pair = text.split_once(',');
    let pixel = pair.and_then(|(x, y)| Some([coordinate(x)?, coordinate(y)?]));
    pixel.ok_or("expected two whole numbers from 0, as in 400,300")
}
