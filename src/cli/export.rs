//! `firebox export`

use std::path::{Path, PathBuf};

use firebox_core::geometry::Size;
use firebox_core::load::Shader;
use firebox_export::{Blend, ExportJob, ExportSettings, ExportTarget, export};
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_media::MediaCache;
use firebox_os::console::report;
use firebox_render::debug::Style;

use super::choices::one_of;
use super::error::CommandError;
use super::options::{self, LoadFlags};
use super::stdout::print_lines;
use crate::exporting::words::{BLENDS, TARGETS};
use crate::exporting::write_export;
use crate::request::{InputFiles, RequestReads, WORLD};

const EXAMPLES: &str = "Examples:
  firebox export fire.frag -o fire.tres --blend additive
  firebox export fire.frag -o Fire.shader --preset gas
  firebox export fire.frag -o fire.html
  firebox export fire.frag --to shadertoy -o fire.glsl";

/// Write a shader for an engine, as a web page, or as one file to paste elsewhere
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ExportArguments {
    /// One shader
    path: PathBuf,
    /// Pictures for its samplers, in order
    #[arg(value_name = "PICTURE")]
    pictures: Vec<PathBuf>,
    /// A .gdshader, .tres, .shader, .hlsl, .wgsl, .js or .html; any textures are written beside it
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// [default: the one that the ending of OUT picks]
    #[arg(long, value_name = "TARGET", value_parser = one_of(TARGETS))]
    to: Option<ExportTarget>,
    /// The default of the value that stands for the picture's size in an engine [default: 512x512]
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// How an engine lays the picture over what is behind it [default: opaque]
    #[arg(long, value_name = "MODE", value_parser = one_of(BLENDS))]
    blend: Option<Blend>,
    /// Write a Godot shader for a mesh in 3D
    #[arg(long)]
    spatial: bool,
    #[command(flatten)]
    loading: LoadFlags,
}

impl ExportArguments {
    fn target(&self) -> Result<ExportTarget, CommandError> {
        let Some(target) = ExportTarget::for_path(&self.output, self.to) else {
            return Err(CommandError::usage(
                "the ending of OUT does not say what to write, so pass `--to`",
            ));
        };
        if self.spatial && !matches!(target, ExportTarget::Godot | ExportTarget::GodotMaterial) {
            return Err(CommandError::usage("`--spatial` is only for Godot"));
        }
        if (self.size.is_some() || self.blend.is_some()) && !target.is_for_engine() {
            return Err(CommandError::usage(
                "`--size` and `--blend` are only for an engine",
            ));
        }
        Ok(target)
    }

    fn settings(&self) -> ExportSettings {
        let named_after = if self.is_printed() {
            &self.path
        } else {
            &self.output
        };
        let usual = ExportSettings::named(
            &named_after
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy(),
        );
        ExportSettings {
            size: self.size.unwrap_or(usual.size),
            blend: self.blend.unwrap_or(usual.blend),
            is_spatial: self.spatial,
            ..usual
        }
    }

    fn is_printed(&self) -> bool {
        self.output == Path::new("-")
    }
}

/// Exports one shader to files, or to standard output.
pub fn run(arguments: ExportArguments) -> Result<(), CommandError> {
    let target = arguments.target()?;
    let mut paths = vec![arguments.path.clone()];
    paths.extend(arguments.pictures.iter().cloned());
    let request = arguments.loading.request(paths)?;
    let mut reads = RequestReads::default();
    let [pane] = &options::load_panes(&request, Style::default(), &mut reads)?[..] else {
        return Err(CommandError::usage(
            "export takes one shader, not a sweep or a folder of several",
        ));
    };
    let inputs = InputFiles::of(&reads, &request.options);
    inputs.refuse_overwrite(&arguments.output)?;

    let job = ExportJob {
        world: WORLD,
        shader: &Shader::of(&pane.sketch),
        options: &request.options,
        tuned: pane,
        precision: arguments.loading.precision,
        settings: arguments.settings(),
    };
    let exported = export(&job, target, &mut MediaCache::default())?;
    report(&pane.sketch.notes_with(&pane.values));
    report(&exported.warnings);
    if !arguments.is_printed() {
        return Ok(write_export(&arguments.output, &exported, &inputs)?);
    }
    for (name, _) in &exported.other_files {
        let message = format!("`{name}` is not written, because only one file can be printed");
        report(&[Diagnostic::warning(Code::ExportDiffers, message)]);
    }
    print_lines(&exported.text)
}
