//! `firebox diff`

use std::path::{Path, PathBuf};

use firebox_core::geometry::Size;
use firebox_core::media::is_media_path;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_media::open_picture;
use firebox_os::console::report;
use firebox_render::debug::Style;
use firebox_render::output::compare::{Difference, heat_map};
use firebox_render::output::{Component, FrameRenderer, Picture, RenderSettings, prepare_png};
use firebox_render::player::Timeline;
use image::{ColorType, DynamicImage};

use super::compile_timeout::CompileTimeout;
use super::error::CommandError;
use super::options::{self, LoadFlags, seconds};
use super::stdout::print;
use crate::request::{InputFiles, RequestReads};

const EXAMPLES: &str = "Examples:
  firebox diff before.frag after.frag --time 2.5 -o heat.png
  firebox diff fire.frag expected.png --time 2.5 --tolerance 2";

const DEFAULT_SIZE: Size = Size::new(800, 600);

/// Compare two shaders or pictures; exits 1 if they differ
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct DiffArguments {
    /// A shader or a picture
    a: PathBuf,
    /// A shader or a picture
    b: PathBuf,
    /// The largest difference in any channel of any pixel that still passes, of 255
    #[arg(long, value_name = "N", default_value = "0", value_parser = tolerance)]
    tolerance: f64,
    /// Write a heat map of the difference as a PNG
    #[arg(short, long, value_name = "PICTURE")]
    output: Option<PathBuf>,
    /// The size to draw shaders at [default: that of the picture, or 800x600]
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// The time to draw shaders at, in seconds
    #[arg(long, value_name = "T", default_value = "0", value_parser = seconds, allow_negative_numbers = true)]
    time: f64,
    #[command(flatten)]
    compile_timeout: CompileTimeout,
    #[command(flatten)]
    loading: LoadFlags,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    let levels = text.parse().ok().filter(|levels: &f64| *levels >= 0.0);
    levels.ok_or("expected a number from 0 to 255")
}

/// Compares the two sides, and fails if they differ by more than the tolerance.
pub fn run(arguments: DiffArguments) -> Result<(), CommandError> {
    arguments.compile_timeout.enforce()?;
    if let Some(output) = &arguments.output
        && !options::has_ending(output, "png")
    {
        return Err(CommandError::usage(
            "the heat map is a PNG, so its name must end in .png",
        ));
    }
    let files = [read_picture(&arguments.a)?, read_picture(&arguments.b)?];
    // Clamping would hide every difference above 1.
    if has_floats(&files) {
        arguments.compare::<f32>(files)
    } else {
        arguments.compare::<u8>(files)
    }
}

fn has_floats(files: &[Option<DynamicImage>]) -> bool {
    let mut types = files.iter().flatten().map(DynamicImage::color);
    types.any(|each| matches!(each, ColorType::Rgb32F | ColorType::Rgba32F))
}

impl DiffArguments {
    /// Compares the sides as components of type `T`. A side with no picture in `files` is a shader.
    fn compare<T: Component>(&self, files: [Option<DynamicImage>; 2]) -> Result<(), CommandError> {
        let mut reads = RequestReads::default();
        let has_floats = has_floats(&files);
        let mut pictures = files.map(|file| file.map(Picture::<T>::from_image));
        self.draw_shaders(&mut pictures, has_floats, &mut reads)?;
        let [a, b] = pictures.map(|picture| picture.expect("each side was read or drawn"));
        if a.size != b.size {
            let [first, second] = [&self.a, &self.b].map(|path| path.display());
            let message = format!(
                "the sizes differ: `{first}` is {} and `{second}` is {}",
                a.size, b.size
            );
            return Err(Diagnostic::error(Code::Usage, message).into());
        }
        let difference = Difference::between(&a, &b);
        if let Some(path) = &self.output {
            let options = self.loading.request(Vec::new())?.options;
            InputFiles::of(&reads, &options)
                .including([&*self.a, &*self.b])
                .refuse_overwrite(path)?;
            prepare_png(path, &heat_map(&a, &b, difference.largest))?.commit()?;
        }
        print(difference.to_string())?;
        if difference.largest > self.tolerance {
            Err(CommandError::AlreadyReported)
        } else {
            Ok(())
        }
    }

    /// Fills in each of `pictures` that is missing by drawing the shader on that side.
    fn draw_shaders<T: Component>(
        &self,
        pictures: &mut [Option<Picture<T>>; 2],
        has_floats: bool,
        reads: &mut RequestReads,
    ) -> Result<(), CommandError> {
        let shaders = match pictures {
            [Some(_), Some(_)] => return Ok(()),
            [None, Some(_)] => vec![self.a.clone()],
            [Some(_), None] => vec![self.b.clone()],
            [None, None] => vec![self.a.clone(), self.b.clone()],
        };
        // A shader is drawn to match the picture that it is compared with.
        let other = pictures.iter().flatten().next();
        let other_size = other.map(|other| other.size);
        let size = self.size.or(other_size).unwrap_or(DEFAULT_SIZE);
        let settings = RenderSettings {
            keeps_alpha: other.is_some_and(|other| !other.is_opaque()),
            keeps_linear_light: has_floats,
            ..RenderSettings::opaque(size, self.loading.precision)
        };
        let request = self.loading.request(shaders)?;
        let panes = options::load_panes(&request, Style::default(), reads)?;
        if panes.len() != request.paths.len() {
            return Err(CommandError::usage(
                "diff compares one picture with another, not a folder or a sweep",
            ));
        }
        let gpu = self.loading.gpu()?;
        let missing = pictures.iter_mut().filter(|picture| picture.is_none());
        for (picture, pane) in missing.zip(panes) {
            let mut renderer = FrameRenderer::new(gpu.clone(), pane.sketch, pane.values, settings)?;
            report(&renderer.notes());
            *picture = Some(renderer.render_uninterrupted(Timeline::at(self.time), 0)?);
        }
        Ok(())
    }
}

/// Gives the picture at `path`, or `None` if that names a shader.
fn read_picture(path: &Path) -> Result<Option<DynamicImage>, Failure> {
    if !is_media_path(&path.to_string_lossy()) {
        return Ok(None);
    }
    let picture = open_picture(path).map_err(|error| {
        let message = format!("cannot read this picture: {error}");
        Diagnostic::error(Code::CannotRead, message).in_file(path)
    })?;
    Ok(Some(picture))
}
