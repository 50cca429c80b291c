//! `firebox export`

use std::path::{Path, PathBuf};

use super::Stop;
use super::options::{self, Loading};
use crate::base::diagnostic::report;
use crate::export::{Job, Target, export};
use crate::load::{RequestReads, Shader};
use crate::output::Inputs;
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

pub fn run(
    Arguments {
        path,
        output,
        to,
        loading,
    }: Arguments,
) -> Result<(), Stop> {
    let is_page = output.extension().is_some_and(|ending| {
        ending.eq_ignore_ascii_case("html") || ending.eq_ignore_ascii_case("htm")
    });
    let target = to.or(is_page.then_some(Target::Html)).ok_or_else(|| {
        Stop::Usage("say what to write with `--to html`, `webgl1` or `shadertoy`".into())
    })?;
    let (lineup, mut reads) = (loading.lineup(vec![path])?, RequestReads::default());
    let [subject] = &options::subjects(&lineup, &mut reads)?[..] else {
        return Err(Stop::Usage(
            "export takes one shader, not a sweep or a folder of several".into(),
        ));
    };
    Inputs::of(&reads, &lineup.options).spare(&output)?;

    let shader = Shader::File(subject.sketch.path().into());
    let exported = export(
        &Job {
            shader: &shader,
            options: &lineup.options,
            subject,
            precision: loading.precision,
        },
        target,
    )?;
    report(
        &[
            subject.sketch.notes_with(&subject.values),
            exported.warnings,
        ]
        .concat(),
    );
    if output == Path::new("-") {
        return exported.text.lines().try_for_each(super::print);
    }
    Ok(AtomicFile::with(&output, exported.text.as_bytes())?.publish()?)
}
