//! The library's public face. It is kept small, because all of it is a promise.

mod embed;

use std::fmt;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

pub use embed::LivePlayer;

use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::geometry::Size;
use crate::gpu::Gpu;
use crate::load::{self, Shader};
use crate::output::{self, FrameRenderer, RenderSettings};
use crate::player::Timeline;
use crate::sketch::{self, Assignment, Settings, Values};
use crate::translate::Precision;

/// Why something failed. It displays as the `firebox` command prints it, with the file, the line and a caret.
#[derive(Clone)]
pub struct Error(Failure);

impl Error {
    /// What went wrong, on one line.
    pub(crate) fn message(&self) -> String {
        let Failure(diagnostics) = &self.0;
        diagnostics
            .iter()
            .map(|diagnostic| diagnostic.message.as_str())
            .collect::<Vec<_>>()
            .join("; ")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// As `Display`, so that `?` in `main` prints something a person can read.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Error {}

fn error(cause: impl Into<Failure>) -> Error {
    Error(cause.into())
}

/// A loaded shader, with its passes, textures and the values of its parameters. Needs no GPU.
#[derive(Clone)]
pub struct Sketch {
    loaded: Arc<sketch::Sketch>,
    values: Values,
}

impl Sketch {
    /// Loads a shader of any host that firebox knows, with the files that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of(&Shader::File(path.as_ref().into()))
    }

    /// Loads `text` as though it were the file `name`: errors give that name, and includes are looked for beside it.
    pub fn from_source(name: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        Self::of(&Shader::Text {
            name: name.as_ref().into(),
            text: text.to_owned().into(),
        })
    }

    fn of(shader: &Shader) -> Result<Self, Error> {
        let loaded = load::load(shader, &Default::default(), &mut Default::default())
            .outcome
            .map_err(error)?;
        Ok(Self {
            loaded: Arc::new(loaded),
            values: Values::new(),
        })
    }

    /// Gives a parameter a value, written as for `--set`: `0.5`, `1,0.45,0`, `true` or a choice.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        set(&self.loaded, &mut self.values, name, value)
    }
}

fn set(sketch: &sketch::Sketch, values: &mut Values, name: &str, value: &str) -> Result<(), Error> {
    let settings = Settings {
        preset: None,
        assignments: vec![Assignment {
            name: name.into(),
            value: value.into(),
        }],
    };
    settings
        .check_names(&[sketch])
        .and_then(|()| settings.values(sketch))
        .map(|set| values.extend(set))
        .map_err(error)
}

fn size(width: u32, height: u32) -> Result<Size, Error> {
    let size = Some(Size::new(width, height)).filter(|size| size.area() > 0);
    output::check_size(
        size.ok_or_else(|| error(Diagnostic::error("a picture needs at least one pixel")))?,
    )
    .map_err(error)
}

/// Draws sketches with no display.
///
/// It has an OpenGL context of its own, which each call makes current on the calling thread.
/// Any thread may make one, and a program may have several.
pub struct Renderer {
    /// Kept, so that further frames of one sketch are neither compiled nor played from the start again.
    latest: Option<(Sketch, Size, FrameRenderer)>,
    gpu: Rc<Gpu>,
}

impl Renderer {
    /// Fails where there is no OpenGL, and says what to install.
    pub fn new() -> Result<Self, Error> {
        Ok(Self::on(Rc::new(Gpu::headless(None).map_err(error)?)))
    }

    pub(crate) fn on(gpu: Rc<Gpu>) -> Self {
        Self { latest: None, gpu }
    }

    /// The opaque picture at `seconds`, as `firebox render` draws it. Buffers are played up to there at 60 frames a second.
    pub fn render(
        &mut self,
        sketch: &Sketch,
        width: u32,
        height: u32,
        seconds: f64,
    ) -> Result<Picture, Error> {
        self.gpu.resume().map_err(error)?;
        let size = size(width, height)?;
        let kept = self.latest.take().filter(|(last, last_size, _)| {
            Arc::ptr_eq(&last.loaded, &sketch.loaded)
                && last.values == sketch.values
                && *last_size == size
        });
        let fresh = || {
            FrameRenderer::new(
                self.gpu.clone(),
                sketch.loaded.clone(),
                sketch.values.clone(),
                RenderSettings::plain(size, Precision::High),
            )
        };
        let camera = kept
            .map_or_else(fresh, |(.., camera)| Ok(camera))
            .map_err(error)?;

        // A time that falls on a frame is counted from zero, so that buffers can go on from the call before.
        let (from_zero, from_here) = (Timeline::at(0.0), Timeline::at(seconds));
        let frame = from_here.start_frame();
        let (timeline, offset) = if (from_zero.moment(frame).time - seconds).abs() < 1e-9 {
            (from_zero, frame)
        } else {
            (from_here, 0)
        };
        self.latest
            .insert((sketch.clone(), size, camera))
            .2
            .still(timeline, offset)
            .map(Picture)
            .map_err(error)
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        // Freeing names in another context would destroy that context's objects.
        if self.gpu.resume().is_err() {
            std::mem::forget((self.latest.take(), self.gpu.clone()));
        }
    }
}

/// Eight-bit pixels in memory.
#[derive(Clone, PartialEq)]
pub struct Picture(output::Picture);

impl Picture {
    /// In pixels.
    pub fn width(&self) -> u32 {
        self.0.size.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.0.size.height
    }

    /// Red, green, blue and alpha of each pixel, top row first.
    pub fn rgba(&self) -> &[u8] {
        &self.0.levels
    }

    /// Writes a PNG, making any folders that are missing. The file appears whole or not at all.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        output::draft_png(path.as_ref(), &self.0)
            .and_then(output::atomic::AtomicFile::publish)
            .map_err(error)
    }
}
