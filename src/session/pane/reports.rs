//! How a pane takes in its worker's reports.

use super::debugger::Staleness;
use super::notices::Cause;
use super::state::Pane;
use crate::session::log::Log;
use crate::session::worker::{Frame, RecycledTexture, Report, Request};

impl Pane {
    /// Takes in a report, and then starts any build that waits.
    pub fn handle_report(&mut self, report: Report, log: &mut Log) {
        match report {
            Report::Built(built) => {
                self.handle_build_success(*built, log);
                if self.debugger.source.is_some() {
                    self.update_source();
                }
            }
            Report::Compiling => self.builds.is_in_background = true,
            Report::BuildAbandoned => self.builds.put_back(),
            Report::OutOfDate => self.frames.needs_redraw = true,
            Report::Inspected(answers) => {
                self.debugger.take_answers(answers.map(|answers| *answers))
            }
            Report::BuildFailed(failure) => self.handle_build_failure(failure),
            Report::Drawn(frame) => {
                self.frames.complete_request();
                self.notices.clear_error(&[Cause::Draw]);
                if frame.resolution_factor < 1.0 {
                    let divisor = 1.0 / frame.resolution_factor;
                    let text = format!(
                        "too slow to move at full size, so drawn at 1/{divisor:.0} resolution; it sharpens when paused"
                    );
                    self.log_slowness(&text, log);
                }
                self.keep_frame(frame);
            }
            Report::Sharpened(frame) => self.keep_frame(frame),
            Report::Overdue => {
                self.frames.is_overdue = true;
                let text = "a frame takes seconds, so it is drawn in slices; `--scale 0.25` would be quicker";
                self.log_slowness(text, log);
            }
            Report::DrawCancelled => {
                self.frames.abandon_request();
                self.frames.needs_redraw = true;
            }
            Report::DrawFailed(failure) => {
                self.frames.abandon_request();
                self.frames.has_failed = true;
                self.set_error(failure, Cause::Draw);
            }
            Report::TurnedBlack(warning) => {
                self.notices.black_warning = Some(warning);
                self.log_new_notes(log);
            }
            Report::StreamStopped(warning) => log.show_outcome(Err(warning.into())),
            Report::NoLongerBlack => {
                self.notices.black_warning = None;
                self.log_new_notes(log);
            }
            // The supervisor handles this one.
            Report::Exited(_) => return,
        }
        // The frames that come during a compile do not bring a waiting save any nearer.
        if !self.builds.is_building_in_background() {
            self.save_waiting_since = None;
        }
        self.build_next();
    }

    fn keep_frame(&mut self, frame: Frame) {
        self.debugger.mark_stale(Staleness::Frame);
        if let Some(never_shown) = self.frames.set_finished(frame) {
            self.send(Request::Recycle(RecycledTexture {
                texture: never_shown.texture,
                last_use: None,
            }));
        }
    }

    /// Only the first message about slowness is logged.
    fn log_slowness(&mut self, text: &str, log: &mut Log) {
        if !self.notices.has_logged_slowness {
            self.notices.has_logged_slowness = true;
            log.add_line(format!("{}: {text}", self.config.label));
        }
    }
}
