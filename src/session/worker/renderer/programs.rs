//! Keeps the player's programs up to date with the sketch and its values.

use std::time::Instant;

use firebox_core::sketch::Values;
use firebox_glsl::diagnostic::Failure;
use firebox_render::player::{Player, ProgramSource};

use super::PaneRenderer;
use crate::session::worker::black_check::BlackCheck;
use crate::session::worker::build::PendingBuild;
use crate::session::worker::message::{Built, Report};
use crate::session::worker::program_loader::{Change, Loading};

impl PaneRenderer {
    /// Loads as much of `build` as can be without waiting for another thread. On failure, the old sketch goes
    /// on.
    pub fn continue_build(&mut self, build: &mut PendingBuild) -> Result<Loading, Failure> {
        loop {
            match self.load(build) {
                Ok(loading) => return Ok(loading),
                Err(failure) => build.fall_back(failure.in_file(build.drawn.path()))?,
            }
        }
    }

    fn load(&mut self, build: &PendingBuild) -> Result<Loading, Failure> {
        let drawn = &build.drawn;
        let values = &build.values;
        if let Some(player) = &mut self.player {
            return self.loader.load(player, drawn, values, build.change);
        }
        let precision = self.settings.precision;
        let player = Player::new(self.gpu.clone(), drawn.clone(), values, precision)?;
        let player = self.player.insert(player);
        // The window is still being laid out, so the driver may as well finish compiling meanwhile.
        for pass in &drawn.passes {
            let _ = player.compile(&ProgramSource::new(drawn, pass, values), self.loader.frame);
        }
        self.loader.note_loaded(drawn, false);
        Ok(Loading::Done)
    }

    /// Makes `build` the running one, once `continue_build` is done.
    pub fn finish_build(&mut self, build: PendingBuild) -> Built {
        // If a later version has feedback again, it will want to set up its buffers in frame 0.
        if !build.drawn.has_feedback() {
            self.feedback_frame = None;
        }
        self.resolution_factor = 1.0;
        self.last_frame = None;
        self.black_check = BlackCheck::default();
        self.values = build.values.clone();
        let (inspector, shown_value) = build.finish();
        self.inspector = Some(inspector);
        Built {
            warnings: self.player.iter().flat_map(Player::warnings).collect(),
            shown_value,
        }
    }

    /// Takes in the programs from the background, and says whether a compile has ended.
    pub fn collect_programs(&mut self) -> bool {
        let player = self.player.as_mut();
        let has_ended = player.is_some_and(|player| self.loader.collect(player));
        if has_ended && std::mem::take(&mut self.draws_old_values) {
            (self.report)(Report::OutOfDate);
        }
        has_ended
    }

    /// Does a piece of the loader's spare work. Call this between frames.
    pub fn do_spare_work(&mut self, now: Instant) -> Result<(), Failure> {
        if let Some(player) = &mut self.player
            && self.loader.do_spare_work(player, &self.values, now)?
        {
            self.last_frame = None;
            (self.report)(Report::OutOfDate);
        }
        Ok(())
    }

    /// Makes `values` ones that there are programs for. While those for new values are compiled, they are the
    /// old ones.
    pub(super) fn prepare_for(&mut self, values: &mut Values) -> Result<(), Failure> {
        if let (Some(player), Some(sketch)) =
            (&mut self.player, self.loader.exact_sketch().cloned())
            && !player.is_valid_for(values)
        {
            // A slider passes many values, and only the one that it stops at needs a program.
            self.draws_old_values = self.draws_old_values
                || self.loader.load(player, &sketch, values, Change::Other)? == Loading::Compiling;
            if self.draws_old_values {
                values.clone_from(&self.values);
            }
        }
        self.values.clone_from(values);
        Ok(())
    }
}
