//! When to check whether a pane is black. A check waits for the GPU, so it is done late and seldom.

use std::time::{Duration, Instant};

use firebox_render::gpu::{Gpu, Texture};
use firebox_render::player::health;

/// A still frame is checked after this delay, unless another follows it, as under a slider's drag.
const STILL_DELAY: Duration = Duration::from_millis(100);
const USUAL_INTERVAL: Duration = Duration::from_secs(1);
/// This is the time between checks of a moving picture that may be black.
const SHORT_INTERVAL: Duration = Duration::from_millis(270);
/// Many shaders fade in or blink, so one that moves must be black at this many checks in a row.
const BLACK_CHECKS_TO_WARN: u32 = 4;

/// A `BlackCheck` decides when to look for colour in a pane's frames, and when to warn of none.
#[derive(Default)]
pub struct BlackCheck {
    /// This is set while there is a frame that has not been checked.
    due_at: Option<Instant>,
    is_still: bool,
    black_checks_in_a_row: u32,
    /// This says where the last check found colour, which is where the next one looks first.
    coloured_row: Option<u32>,
    has_warned: bool,
}

/// A `Verdict` is a change in whether a pane counts as black.
pub enum Verdict {
    TurnedBlack,
    NoLongerBlack,
}

impl BlackCheck {
    /// Plans a check of the frame that has just been drawn.
    pub fn schedule(&mut self, is_still: bool) {
        self.is_still = is_still;
        if is_still {
            self.due_at = Some(Instant::now() + STILL_DELAY);
        } else if self.due_at.is_none() {
            let may_be_black = self.coloured_row.is_none();
            let interval = if may_be_black && !self.has_warned {
                SHORT_INTERVAL
            } else {
                USUAL_INTERVAL
            };
            self.due_at = Some(Instant::now() + interval);
        }
    }

    /// Says when to run the next check.
    pub fn due_at(&self) -> Option<Instant> {
        self.due_at
    }

    /// Checks the latest frame, and returns what the user should be told.
    pub fn run(&mut self, gpu: &Gpu, frame: &Texture) -> Option<Verdict> {
        self.due_at = None;
        self.coloured_row = health::coloured_row(gpu, frame, self.coloured_row);
        if self.coloured_row.is_some() {
            self.black_checks_in_a_row = 0;
            let had_warned = std::mem::take(&mut self.has_warned);
            return had_warned.then_some(Verdict::NoLongerBlack);
        }
        self.black_checks_in_a_row = self.black_checks_in_a_row.saturating_add(1);
        let is_certain = self.is_still || self.black_checks_in_a_row >= BLACK_CHECKS_TO_WARN;
        if self.has_warned || !is_certain {
            return None;
        }
        self.has_warned = true;
        Some(Verdict::TurnedBlack)
    }
}
