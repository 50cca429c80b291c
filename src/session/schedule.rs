//! When frames are requested, and when they are shown. Frames of one moment are shown together.

use std::time::Instant;

use super::command::{Command, DebugCommand};
use super::layout::Placement;
use super::pane::{FrameNeed, Pane};
use super::state::Session;
use super::view::Layout;
use crate::deadline::earliest;

/// A `Hold` says whether finished frames must wait for other panes' frames of the same moment.
#[derive(Clone, Copy, PartialEq)]
enum Hold {
    No,
    /// They wait until the others come, or until this time at the latest.
    Until(Instant),
    /// They wait until the others come, however long they take.
    Indefinitely,
}

impl Session {
    /// Does the work that is due, and puts finished frames and errors on show. It returns true if there is
    /// anything new to paint.
    pub fn update(&mut self, now: Instant) -> bool {
        self.unwritten.update(&self.list.panes);
        let panes = &mut self.list.panes;
        self.supervisor
            .replace_stalled_workers(panes, now, &mut self.log);
        self.supervisor.step_inline_worker(panes, now);

        let pane = self.selected_pane();
        let is_open =
            self.path_being_opened.is_none() && pane.sketch.is_some() && !pane.is_building();
        if let Some(target) = self.value_being_opened.take_if(|_| is_open) {
            self.handle_command(Command::Debug(DebugCommand::Show(Some(target))));
        }
        let selected = &mut self.list.panes[self.list.view.selected];
        selected.expect_edits();
        self.speaker
            .follow(selected.sketch.as_ref(), &selected.values, &self.clock);
        if self.list.view.has_source {
            selected.update_debugger(now);
        }

        let may_show_frames = self.hold(now) == Hold::No;
        let mut needs_repaint = false;
        for pane in &mut self.list.panes {
            needs_repaint |= pane.show_error_if_due(now, &mut self.log);
            if may_show_frames && let Ok(gpu) = self.supervisor.gpu() {
                needs_repaint |= pane.show_finished_frame(gpu);
            }
        }
        needs_repaint
    }

    /// Ticks the clock and requests the next frames, if it is time.
    pub fn request_frames(&mut self, now: Instant) {
        let needs = self.frame_needs(now);
        let is_due = |(_, need): &(_, FrameNeed)| *need == FrameNeed::Now || now >= self.next_tick;
        if !needs.iter().any(is_due) {
            return;
        }
        self.clock.tick(now);
        // Counting from the last tick makes up for waking late, but never by more than one interval.
        let on_schedule = self.next_tick + self.frame_interval;
        self.next_tick = on_schedule.clamp(now, now + self.frame_interval);
        for (placement, _) in needs {
            let pane = &mut self.list.panes[placement.pane];
            pane.request_frame(placement.picture.size, &self.clock, now);
        }
    }

    /// Says when `update` next has work without any event, or `request_frames` does if the front end
    /// `is_drawing`.
    pub fn next_deadline(&self, now: Instant, is_drawing: bool) -> Option<Instant> {
        let needs_frame = is_drawing && !self.frame_needs(now).is_empty();
        let hold_ends_at = match self.hold(now) {
            Hold::Until(deadline) => Some(deadline),
            Hold::No | Hold::Indefinitely => None,
        };
        earliest([
            needs_frame.then_some(self.next_tick),
            hold_ends_at,
            self.supervisor.next_deadline(self.panes(), now),
            earliest(self.panes().iter().map(Pane::error_due_at)),
        ])
    }

    fn hold(&self, now: Instant) -> Hold {
        if self.layout() == Layout::Grid {
            let deadlines = self.panes().iter().map(Pane::frame_expected_by);
            let to_come = deadlines.filter(|deadline| *deadline > Some(now));
            return earliest(to_come).map_or(Hold::No, Hold::Until);
        }
        // Two pictures can only be compared at the same moment.
        let compared = self.view().compared;
        if compared.iter().any(|&index| self.panes()[index].is_busy()) {
            Hold::Indefinitely
        } else {
            Hold::No
        }
    }

    /// Gives the panes on show that need a frame. None does until the last moment's frames have been shown.
    fn frame_needs(&self, now: Instant) -> Vec<(Placement, FrameNeed)> {
        if self.supervisor.is_context_lost()
            || self.hold(now) != Hold::No
            || self.panes().iter().any(Pane::has_finished_frame)
        {
            return Vec::new();
        }
        let mut needs = Vec::new();
        for placement in self.placements() {
            let pane = &self.panes()[placement.pane];
            let need = pane.frame_need(placement.picture.size, &self.clock);
            if need != FrameNeed::No {
                needs.push((placement, need));
            }
        }
        needs
    }
}
