//! What a sketch's picture depends on, going by the uniforms that its programs really use.

use firebox_core::sketch::{FeedSource, Input, Pass, Sketch};

use super::compiled_pass::CompiledPass;

/// `Dependencies` says which changes alter a sketch's picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dependencies {
    pub time: bool,
    pub mouse: bool,
    pub keyboard: bool,
    /// This says whether it reads what the buffers held in earlier frames.
    pub feedback: bool,
}

impl Dependencies {
    /// Finds them from `compiled`, which has one item for each pass of `sketch`.
    pub(super) fn of(sketch: &Sketch, compiled: &[CompiledPass]) -> Self {
        let passes = || sketch.passes.iter().zip(compiled);
        Self {
            // The clock runs only while frames are drawn, and sound follows it.
            time: passes().any(|(pass, compiled)| reads_time(pass, compiled))
                || sketch.streams().next().is_some()
                || sketch.is_audible(),
            mouse: passes().any(|(pass, compiled)| reads_mouse(pass, compiled)),
            keyboard: passes().any(|(pass, compiled)| reads_keyboard(pass, compiled)),
            feedback: sketch.has_feedback(),
        }
    }

    /// Says whether the picture changes even with no input from the user.
    pub fn is_animated(self) -> bool {
        self.time || self.feedback
    }
}

/// Says whether the program uses a built-in that moves with the clock.
pub(super) fn reads_time(pass: &Pass, compiled: &CompiledPass) -> bool {
    compiled
        .feeds(pass)
        .any(|(feed, _)| matches!(feed.source, FeedSource::Builtin(builtin) if builtin.moves()))
}

fn reads_mouse(pass: &Pass, compiled: &CompiledPass) -> bool {
    let mut feeds = compiled.feeds(pass);
    feeds.any(|(feed, _)| matches!(feed.source, FeedSource::Builtin(used) if used.follows_mouse()))
}

fn reads_keyboard(pass: &Pass, compiled: &CompiledPass) -> bool {
    compiled
        .channels(pass)
        .any(|(channel, _)| matches!(channel.input, Input::Keyboard { .. }))
}
