//! `firebox export`

use std::path::{Path, PathBuf};

use firebox_core::load::Shader;
use firebox_export::{ExportJob, ExportTarget, export};
use firebox_media::MediaCache;
use firebox_os::atomic::AtomicFile;
use firebox_os::console::report;
use firebox_render::debug::Style;

use super::choices::{TARGETS, one_of};
use super::error::CommandError;
use super::options::{self, LoadFlags, has_ending};
use super::stdout::print_lines;
use crate::request::{InputFiles, RequestReads, WORLD};

const EXAMPLES: &str = "Examples:
  firebox export fire.frag -o fire.html
  firebox export fire.frag --preset gas --to shadertoy -o gas.glsl";

/// Write a shader as a web page, or as one file to paste elsewhere
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ExportArguments {
    /// One shader
    path: PathBuf,
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// [default: html, for an OUT that ends in .html]
    #[arg(long, value_name = "TARGET", value_parser = one_of(TARGETS))]
    to: Option<ExportTarget>,
    #[command(flatten)]
    loading: LoadFlags,
}

/// Exports one shader to a file, or to standard output.
pub fn run(arguments: ExportArguments) -> Result<(), CommandError> {
    let output = arguments.output;
    let target = match arguments.to {
        Some(target) => target,
        None if has_ending(&output, "html") || has_ending(&output, "htm") => ExportTarget::Html,
        None => {
            return Err(CommandError::usage(
                "say what to write with `--to html`, `webgl1` or `shadertoy`",
            ));
        }
    };
    let request = arguments.loading.request(vec![arguments.path])?;
    let mut reads = RequestReads::default();
    let [pane] = &options::load_panes(&request, Style::default(), &mut reads)?[..] else {
        return Err(CommandError::usage(
            "export takes one shader, not a sweep or a folder of several",
        ));
    };
    InputFiles::of(&reads, &request.options).refuse_overwrite(&output)?;

    let job = ExportJob {
        world: WORLD,
        shader: &Shader::of(&pane.sketch),
        options: &request.options,
        tuned: pane,
        precision: arguments.loading.precision,
    };
    let exported = export(&job, target, &mut MediaCache::default())?;
    report(&pane.sketch.notes_with(&pane.values));
    report(&exported.warnings);
    if output == Path::new("-") {
        return print_lines(&exported.text);
    }
    Ok(AtomicFile::with_contents(&output, exported.text.as_bytes())?.commit()?)
}
