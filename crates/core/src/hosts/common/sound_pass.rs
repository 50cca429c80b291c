//! The pass that works out a sketch's sound.

use firebox_glsl::diagnostic::Failure;

use super::builder::Builder;
use super::channels::{BLACK, ChannelSource};
use super::pass::{self, PassSource};
use crate::media::is_media_path;
use crate::sketch::{Pass, PassKind};

impl Builder<'_> {
    /// Makes the Sound pass. A fault in it is only a warning, since the picture can do without.
    pub fn add_sound_pass(&mut self, mut source: PassSource<'_>) {
        let notes = self.notes.len();
        source.kind = PassKind::Sound;
        let outcome = self.sound_pass(&source);
        // They are about code that only the picture runs.
        self.notes.truncate(notes);
        if let Err(failure) = &outcome {
            for mut warning in failure.clone().into_warnings() {
                warning.message = format!("the Sound pass is skipped: {}", warning.message);
                self.notes.push(warning);
            }
        }
        self.sound = Some(outcome);
    }

    fn sound_pass(&mut self, source: &PassSource<'_>) -> Result<Pass, Failure> {
        let mut unbound = pass::compile(self, source)?;
        // It runs ahead of the picture, so it can read no buffer.
        for request in unbound.directives.requests.values_mut() {
            let is_picture = match &request.source {
                ChannelSource::File(path) => is_media_path(path),
                other => !matches!(other, ChannelSource::Pass(_) | ChannelSource::Itself),
            };
            if !is_picture {
                request.source = ChannelSource::Solid(BLACK);
            }
        }
        self.finish_pass("Sound".into(), unbound, source.kind.output())
    }
}
