//! `firebox doctor`

mod devices;
mod ffmpeg;
mod graphics;

use std::env::consts::{ARCH, OS};

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_render::gpu::{Gpu, GpuError};

use self::devices::{MidiReport, SoundReport};
use self::ffmpeg::FfmpegReport;
use self::graphics::ContextReport;
use super::error::CommandError;
use super::stdout::{ReportFormat, print, print_json};

/// Try this machine's OpenGL, ffmpeg, sound and MIDI, and say what works
#[derive(clap::Args)]
#[command(
    after_help = "It exits with 1 if firebox cannot draw here. Put what it prints into a bug report."
)]
pub struct DoctorArguments {
    #[arg(long, default_value = "human")]
    format: ReportFormat,
}

/// Prints the report, and fails if firebox cannot draw.
pub fn run(arguments: DoctorArguments) -> Result<(), CommandError> {
    let version = env!("CARGO_PKG_VERSION");
    let is_human = arguments.format == ReportFormat::Human;
    if is_human {
        print(format!("firebox {version} on {OS}, {ARCH}"))?;
    }

    let mut contexts = Vec::new();
    // Each is printed at once, so that a driver that crashes leaves the report up to there.
    Gpu::open_each(|name, outcome| {
        if is_human {
            print_heading(&name)?;
        }
        let context = ContextReport::new(name, outcome);
        if is_human {
            print_context(&context)?;
        }
        contexts.push(context);
        Ok::<(), CommandError>(())
    })?;
    let ffmpeg = FfmpegReport::find();
    let sound = SoundReport::find();
    let midi = MidiReport::find();
    let verdict = drawing_context(&contexts);

    if is_human {
        print_ffmpeg(&ffmpeg)?;
        print_sound(&sound)?;
        print_midi(&midi)?;
        if let Ok(name) = verdict {
            let verdict = format!("firebox can draw here. With no window, it uses {name}.");
            print_heading(&verdict)?;
        }
    } else {
        print_json(&serde_json::json!({
            "ok": verdict.is_ok(),
            "version": version,
            "os": OS,
            "arch": ARCH,
            "contexts": contexts,
            "ffmpeg": ffmpeg,
            "sound": sound,
            "midi": midi,
        }))?;
    }
    verdict.map(drop)
}

/// Gives the name of the context that the other commands take, which is the first that opens, if it draws
/// rightly.
fn drawing_context(contexts: &[ContextReport]) -> Result<&str, CommandError> {
    let first = contexts
        .iter()
        .find_map(|context| Some((&context.name, context.findings.as_ref()?)));
    // The report has given each cause already.
    let (name, findings) = first.ok_or(GpuError::Unavailable(Vec::new()))?;
    let Some(error) = &findings.picture.error else {
        return Ok(name);
    };
    let error = Diagnostic::error(Code::Graphics, format!("{name} cannot draw: {error}"));
    let hint = "if another kind of context can, choose it with `--gl desktop` or `--gl es`";
    Err(error.hint(hint).into())
}

fn print_heading(heading: &str) -> Result<(), CommandError> {
    print("")?;
    print(heading)
}

fn print_row(label: &str, value: &str) -> Result<(), CommandError> {
    print(format!("  {label:<12}{value}"))
}

fn print_context(context: &ContextReport) -> Result<(), CommandError> {
    if let Some(error) = &context.error {
        print_row("failed", error)?;
    }
    let Some(found) = &context.findings else {
        return Ok(());
    };
    print_row("renderer", &found.renderer)?;
    print_row("version", &found.version)?;
    for (label, check) in [("picture", &found.picture), ("sharing", &found.sharing)] {
        match &check.error {
            None => print_row(label, "ok")?,
            Some(error) => print_row(label, &format!("failed: {error}"))?,
        }
    }
    match found.round_trip_ms {
        Some(milliseconds) => print_row("round trip", &format!("{milliseconds:.2} ms")),
        None => print_row("round trip", "failed"),
    }
}

fn print_ffmpeg(ffmpeg: &FfmpegReport) -> Result<(), CommandError> {
    print_heading("ffmpeg, which only video needs")?;
    if let Some(error) = &ffmpeg.error {
        return print_row("failed", error);
    }
    print_row("version", ffmpeg.version.as_deref().unwrap_or("unknown"))?;
    let print_encoders = |label, encoders: &[String]| match encoders {
        [] => print_row(label, "no encoder"),
        _ => print_row(label, &encoders.join(", ")),
    };
    print_encoders("H.264", &ffmpeg.h264_encoders)?;
    print_encoders("VP9", &ffmpeg.vp9_encoders)
}

fn print_sound(sound: &SoundReport) -> Result<(), CommandError> {
    print_heading("Sound")?;
    if let Some(error) = &sound.error {
        print_row("speakers", &format!("failed: {error}"))?;
    }
    if let Some(rate) = sound.sample_rate {
        print_row("speakers", &format!("ok, at {rate} Hz"))?;
    }
    print_names("outputs", &sound.outputs)?;
    print_names("inputs", &sound.inputs)
}

fn print_midi(midi: &MidiReport) -> Result<(), CommandError> {
    print_heading("MIDI")?;
    match &midi.error {
        Some(error) => print_row("failed", error),
        None => print_names("inputs", &midi.inputs),
    }
}

/// Prints one name to a line, since a device's name may have commas.
fn print_names(label: &str, names: &[String]) -> Result<(), CommandError> {
    print_row(label, names.first().map_or("none", String::as_str))?;
    let mut others = names.iter().skip(1);
    others.try_for_each(|name| print_row("", name))
}
