//! The options of the commands that look inside a shader.

use std::rc::Rc;

use firebox_core::geometry::Size;
use firebox_core::sketch::{Hit, Show, ShowTarget, TunedSketch, ValueRange};
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::Failure;
use firebox_render::debug::{PassRunner, Programs};
use firebox_render::gpu::Gpu;
use firebox_render::output::{FrameRenderer, RenderSettings};
use firebox_render::player::{DrawError, Timeline};

use super::options::seconds;

#[derive(clap::Args)]
#[command(next_help_heading = "Looking inside")]
pub struct Showing {
    /// Make a pane that draws a value: LINE, FILE:LINE, EXPR@LINE or NAME
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    show: Vec<ShowTarget>,
    /// Which run of the line to show: first, last or a number from 1
    #[arg(long, value_name = "WHICH", default_value = "last", requires = "show")]
    hit: Hit,
    /// What is black and what white, or `auto` [default: 0..1 in render, auto in the live view]
    #[arg(
        long,
        value_name = "LOW..HIGH",
        requires = "show",
        allow_hyphen_values = true
    )]
    range: Option<ValueRange>,
}

impl Showing {
    /// Says whether any `--show` was given.
    pub fn is_wanted(&self) -> bool {
        !self.show.is_empty()
    }

    /// Gives the values to show, with `default_range` if there is no `--range`.
    pub fn shows(&self, default_range: ValueRange) -> Vec<Show> {
        let show = |target: &ShowTarget| Show {
            target: target.clone(),
            hit: self.hit,
            range: self.range.unwrap_or(default_range),
            pass: None,
        };
        self.show.iter().map(show).collect()
    }
}

/// The frame to look at.
#[derive(clap::Args)]
pub struct FrameFlags {
    /// The size of the picture
    #[arg(long, value_name = "WxH", default_value = "800x600")]
    pub size: Size,
    /// The time, in seconds
    #[arg(long, value_name = "T", default_value = "0", value_parser = seconds, allow_negative_numbers = true)]
    pub time: f64,
}

impl FrameFlags {
    /// Plays the buffers of `pane` up to this frame, and then lets `look` run its passes again.
    pub fn look_inside<T>(
        &self,
        gpu: Rc<Gpu>,
        pane: &TunedSketch,
        precision: Precision,
        look: impl FnOnce(&mut PassRunner<'_>, &mut Programs) -> Result<T, DrawError>,
    ) -> Result<T, Failure> {
        let settings = RenderSettings::opaque(self.size, precision);
        let mut renderer =
            FrameRenderer::new(gpu, pane.sketch.clone(), pane.values.clone(), settings)?;
        renderer.look_inside(Timeline::at(self.time), look)
    }
}
