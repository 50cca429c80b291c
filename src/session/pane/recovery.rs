//! How a pane goes on after its worker has stalled, crashed or lost the GPU.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::{Code, Diagnostic};

use super::notices::Cause;
use super::state::Pane;
use crate::session::log::Log;
use crate::session::worker::{Request, Worker};

/// A driver cannot be interrupted while it compiles, so a save that has waited this long gets a new worker.
const STALL_TIMEOUT: Duration = Duration::from_secs(1);

const CRASH_HINT: &str = "this is a fault in firebox or in the driver; please report it with the output of `firebox doctor`";

impl Pane {
    /// Says when to give up on the worker, if a save is waiting for it.
    pub fn stall_deadline(&self) -> Option<Instant> {
        self.save_waiting_since.map(|since| since + STALL_TIMEOUT)
    }

    /// Makes way for the save that is waiting, if the worker is free to listen. It returns false if it must
    /// be replaced.
    pub fn overtake_stalled_build(&mut self) -> bool {
        self.save_waiting_since = None;
        self.send(Request::AbandonBuild);
        self.builds.is_building_in_background()
    }

    /// Tells the worker to end, and forgets its unfinished work. Returns its thread, which ends in its own
    /// time.
    pub fn stop_worker(&mut self) -> Option<JoinHandle<()>> {
        self.builds.abandon_build();
        self.debugger.cancel_questions();
        self.debugger.take_answers(None);
        self.save_waiting_since = None;
        self.frames.finished = None;
        self.frames.abandon_request();
        self.worker.take()?.stop()
    }

    /// Goes on with `worker`, leaving the picture on show. Returns the old worker's thread.
    pub fn replace_worker(&mut self, worker: Worker) -> Option<JoinHandle<()>> {
        let old_thread = self.stop_worker();
        self.connect(worker);
        old_thread
    }

    /// Lets go of the worker, and of everything that it made.
    pub fn disconnect(&mut self) {
        self.stop_worker();
        self.frames.shown = None;
    }

    /// Takes on `worker`, and has it build the sketch.
    pub fn connect(&mut self, worker: Worker) {
        self.worker = Some(worker);
        self.expects_edits = false;
        if self.is_sketch_disabled {
            self.build_next();
        } else {
            self.rebuild();
        }
    }

    /// Reports a worker's panic. The sketch gets one more try, and then the pane waits for a save.
    pub fn handle_crash(&mut self, panic_message: &str, log: &mut Log) {
        if self.has_crashed {
            self.builds.finish_with_failure();
            let message = format!(
                "drawing crashed again, so this pane waits for the next save: {panic_message}"
            );
            self.disable_sketch(Diagnostic::error(Code::Crash, message).hint(CRASH_HINT));
            return;
        }
        self.has_crashed = true;
        let message = format!("drawing crashed, and was started again: {panic_message}");
        let warning = Diagnostic::warning(Code::Crash, message).hint(CRASH_HINT);
        self.notices.crash_warning = Some(warning.in_file(self.shader.path()));
        self.log_new_notes(log);
    }

    /// Keeps a sketch that made the driver reset the GPU from running again.
    pub fn disable_after_reset(&mut self) {
        let message =
            "this shader made the driver reset the GPU, so it will not run again until it changes";
        let error = Diagnostic::error(Code::Graphics, message);
        self.disable_sketch(error.hint("look for a loop that does not end"));
    }

    fn disable_sketch(&mut self, error: Diagnostic) {
        self.is_sketch_disabled = true;
        self.frames.has_failed = true;
        self.frames.last_request = None;
        self.set_error(error.into(), Cause::Draw);
    }
}
