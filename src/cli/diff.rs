//! `firebox diff`

use std::path::{Path, PathBuf};

use image::{ColorType, DynamicImage};

use super::options::{self, Loading, seconds};
use super::{Stop, print};
use crate::base::diagnostic::{Diagnostic, Failure, report};
use crate::base::geometry::Size;
use crate::load::RequestReads;
use crate::media::{names_media, open_picture};
use crate::output::compare::{Difference, heat_map};
use crate::output::{FrameRenderer, Inputs, Level, Picture, RenderSettings, draft_png};
use crate::player::Timeline;

const EXAMPLES: &str = "Examples:
  firebox diff before.frag after.frag --time 2.5 -o heat.png
  firebox diff fire.frag expected.png --time 2.5 --tolerance 2";

const USUAL_SIZE: Size = Size::new(800, 600);

/// Compare two shaders or pictures; exits 1 if they differ
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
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
    loading: Loading,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|levels: &f64| *levels >= 0.0)
        .ok_or("expected a number from 0 to 255")
}

pub fn run(arguments: Arguments) -> Result<(), Stop> {
    if arguments.output.as_ref().is_some_and(|path| {
        !path
            .extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("png"))
    }) {
        return Err(Stop::Usage(
            "the heat map is a PNG, so its name must end in .png".into(),
        ));
    }
    let files = [read_picture(&arguments.a)?, read_picture(&arguments.b)?];
    // Clamping would hide every difference above 1.
    let has_floats = files
        .iter()
        .flatten()
        .any(|file| matches!(file.color(), ColorType::Rgb32F | ColorType::Rgba32F));
    if has_floats {
        arguments.compare::<f32>(files)
    } else {
        arguments.compare::<u8>(files)
    }
}

impl Arguments {
    /// A side with no picture in `files` is a shader.
    fn compare<T: Level>(&self, files: [Option<DynamicImage>; 2]) -> Result<(), Stop> {
        let mut reads = RequestReads::default();
        let pictures = files.map(|file| {
            file.map(|file| Picture {
                size: Size::new(file.width(), file.height()),
                levels: T::decoded(file),
            })
        });
        let [a, b] = self.draw_missing(pictures, &mut reads)?;
        if a.size != b.size {
            let [first, second] = [&self.a, &self.b].map(|path| path.display());
            return Err(Diagnostic::error(format!(
                "the sizes differ: `{first}` is {} and `{second}` is {}",
                a.size, b.size
            ))
            .into());
        }
        let difference = Difference::between(&a, &b);
        if let Some(path) = &self.output {
            let options = self.loading.lineup(Vec::new())?.options;
            Inputs::of(&reads, &options)
                .and([&*self.a, &*self.b])
                .spare(path)?;
            draft_png(path, &heat_map(&a, &b, difference.largest))?.publish()?;
        }
        print(difference.to_string())?;
        if difference.largest > self.tolerance {
            Err(Stop::Said)
        } else {
            Ok(())
        }
    }

    fn draw_missing<T: Level>(
        &self,
        mut pictures: [Option<Picture<T>>; 2],
        reads: &mut RequestReads,
    ) -> Result<[Picture<T>; 2], Stop> {
        let shaders: Vec<PathBuf> = [&self.a, &self.b]
            .into_iter()
            .zip(&pictures)
            .filter(|(_, picture)| picture.is_none())
            .map(|(path, _)| path.clone())
            .collect();
        if !shaders.is_empty() {
            let other = pictures.iter().flatten().next();
            let size = self
                .size
                .or(other.map(|other| other.size))
                .unwrap_or(USUAL_SIZE);
            let lens = RenderSettings {
                keeps_alpha: other.is_some_and(|other| !other.is_opaque()),
                ..RenderSettings::plain(size, self.loading.precision)
            };
            let wanted = shaders.len();
            let subjects = options::subjects(&self.loading.lineup(shaders)?, reads)?;
            if subjects.len() != wanted {
                return Err(Stop::Usage(
                    "diff compares one picture with another, not a folder or a sweep".into(),
                ));
            }
            let gpu = self.loading.gpu()?;
            for (picture, subject) in pictures
                .iter_mut()
                .filter(|picture| picture.is_none())
                .zip(subjects)
            {
                let mut camera =
                    FrameRenderer::new(gpu.clone(), subject.sketch, subject.values, lens)?;
                report(&camera.notes());
                *picture = Some(camera.still(Timeline::at(self.time), 0)?);
            }
        }
        Ok(pictures.map(|picture| picture.expect("each side was read or drawn")))
    }
}

/// The picture at `path`, or `None` if that names a shader.
fn read_picture(path: &Path) -> Result<Option<DynamicImage>, Failure> {
    let picture = names_media(&path.to_string_lossy())
        .then(|| open_picture(path))
        .transpose();
    Ok(picture.map_err(|error| {
        Diagnostic::error(format!("cannot read this picture: {error}")).in_file(path)
    })?)
}
