//! When to look whether a pane is black. Looking waits for the GPU, so it is done late and seldom.

use std::time::{Duration, Instant};

use crate::gpu::{Gpu, Texture};
use crate::player::health;

/// After a still frame, unless another follows, as under a slider's drag.
const STILL_DELAY: Duration = Duration::from_millis(100);
const USUAL_INTERVAL: Duration = Duration::from_secs(1);
/// Many shaders fade in or blink, so one that moves must be black at several looks in a row.
const SUSPICIOUS_INTERVAL: Duration = Duration::from_millis(270);
const LOOKS_TO_WARN: u32 = 4;

#[derive(Default)]
pub struct BlackCheck {
    /// Set while there is a frame that has not been looked at.
    due: Option<Instant>,
    is_still: bool,
    black_looks: u32,
    coloured_row: Option<u32>,
    has_warned: bool,
}

pub enum Change {
    TurnedBlack,
    HasColourAgain,
}

impl BlackCheck {
    pub fn frame_drawn(&mut self, is_still: bool) {
        let is_suspect = self.black_looks > 0 || self.coloured_row.is_none();
        let interval = if is_suspect && !self.has_warned {
            SUSPICIOUS_INTERVAL
        } else {
            USUAL_INTERVAL
        };
        self.due = if is_still {
            Some(Instant::now() + STILL_DELAY)
        } else {
            self.due.or(Some(Instant::now() + interval))
        };
        self.is_still = is_still;
    }

    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    /// Looks at the latest frame.
    pub fn look(&mut self, gpu: &Gpu, frame: &Texture) -> Option<Change> {
        self.due = None;
        self.coloured_row = health::coloured_row(gpu, frame, self.coloured_row);
        if self.coloured_row.is_some() {
            self.black_looks = 0;
            return std::mem::take(&mut self.has_warned).then_some(Change::HasColourAgain);
        }
        self.black_looks = self.black_looks.saturating_add(1);
        if self.has_warned || !(self.is_still || self.black_looks >= LOOKS_TO_WARN) {
            return None;
        }
        self.has_warned = true;
        Some(Change::TurnedBlack)
    }
}
