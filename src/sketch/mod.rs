//! A loaded shader as plain data. Nothing that holds a `Sketch` asks which host it came from.

mod buffer_view;
mod builtin;
mod channel;
mod code;
mod formula;
mod parameter;
mod pass;
mod show;
mod tuning;

use std::path::Path;
use std::sync::Arc;

pub use builtin::Builtin;
pub use channel::{Channel, Filter, Image, Input, Sampling, Texels, TextureKind, Wrap};
pub use code::{Code, Language};
pub use formula::{Formula, Operation};
pub use parameter::{Control, DefaultSite, Notation, Parameter, Preset, Value, ValueError, Values};
pub use pass::{CUBE_SIDE, Extent, Feed, FeedSource, Output, Pass};
pub use show::{Hit, LineRef, Show, ShowTarget, ValueRange};
pub use tuning::{Assignment, SavedValues, Settings, Sweep};

use crate::base::diagnostic::Diagnostic;
use crate::base::{FileId, Sources};

#[derive(Clone, Debug)]
pub struct Sketch {
    /// In drawing order. The last is the image; the others are buffers.
    pub passes: Vec<Pass>,
    pub parameters: Vec<Parameter>,
    pub presets: Vec<Preset>,
    pub sources: Arc<Sources>,
    /// The file that the user named.
    pub root: FileId,
    /// Which of the shaders in that file, if it holds several.
    pub part: Option<String>,
    /// Warnings and notes from loading.
    pub notes: Vec<Diagnostic>,
    /// Whether the picture is of a value in the shader, for which black is as good as any colour.
    pub shows_value: bool,
}

impl Sketch {
    pub fn path(&self) -> &Path {
        &self.sources[self.root].path
    }

    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters
            .iter()
            .find(|parameter| parameter.name == name)
    }

    pub fn pass_index(&self, name: &str) -> Option<usize> {
        self.passes.iter().position(|pass| pass.name == name)
    }

    pub fn channels(&self) -> impl Iterator<Item = &Channel> {
        self.passes.iter().flat_map(|pass| &pass.channels)
    }

    /// Whether some pass reads what pass `index` drew in the frame before.
    pub fn is_fed_back(&self, index: usize) -> bool {
        let is_read = |channel: &Channel| matches!(&channel.input, Input::Pass(name) if *name == self.passes[index].name);
        self.passes[..=index]
            .iter()
            .flat_map(|pass| &pass.channels)
            .any(is_read)
    }

    /// Whether a frame depends on the frames before it.
    pub fn has_feedback(&self) -> bool {
        (0..self.passes.len()).any(|index| self.is_fed_back(index))
    }
}
