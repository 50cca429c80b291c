//! `firebox export`

use std::path::{Path, PathBuf};

use super::error::CommandError;
use super::options::{self, Loading, has_ending};
use super::stdout::print_lines;
use crate::base::diagnostic::report;
use crate::debug::Style;
use crate::export::{Job, Target, export};
use crate::load::{RequestReads, Shader};
use crate::output::InputFiles;
use crate::output::atomic::AtomicFile;

const EXAMPLES: &str = "Examples:
  firebox export fire.frag -o fire.html
  firebox export fire.frag --preset gas --to shadertoy -o gas.glsl";

/// Write a shader as a web page, or as one file to paste elsewhere
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// One shader
    path: PathBuf,
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// [default: html, for an OUT that ends in .html]
    #[arg(long, value_name = "TARGET")]
    to: Option<Target>,
    #[command(flatten)]
    loading: Loading,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let Arguments {
        path,
        output,
        to,
        loading,
    } = arguments;
    let target = match to {
        Some(target) => target,
        None if has_ending(&output, "html") || has_ending(&output, "htm") => Target::Html,
        None => {
            return Err(CommandError::usage(
                "say what to write with `--to html`, `webgl1` or `shadertoy`",
            ));
        }
    };
    let request = loading.request(vec![path])?;
    let mut reads = RequestReads::default();
    let [pane] = &options::load_panes(&request, Style::default(), &mut reads)?[..] else {
        return Err(CommandError::usage(
            "export takes one shader, not a sweep or a folder of several",
        ));
    };
    InputFiles::of(&reads, &request.options).refuse_overwrite(&output)?;

    let job = Job {
        shader: &Shader::of(&pane.sketch),
        options: &request.options,
        tuned: pane,
        precision: loading.precision,
    };
    let exported = export(&job, target)?;
    report(&pane.sketch.notes_with(&pane.values));
    report(&exported.warnings);
    if output == Path::new("-") {
        return print_lines(&exported.text);
    }
    Ok(AtomicFile::with_contents(&output, exported.text.as_bytes())?.commit()?)
}
