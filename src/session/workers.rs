//! Starts the panes' workers, and replaces those that end or are stuck.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::pane::LogEntry;
use super::state::Session;
use super::worker::{End, Worker};
use crate::base::diagnostic::Diagnostic;
use crate::gpu::{GpuError, Loss};

/// Each keeps a core busy, so past this many a save waits its turn after all.
const MOST_OVERTAKEN: usize = 4;
/// Long enough for a slice to end, but not for a compile.
const STOP_PATIENCE: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct Workers {
    /// Set once the driver has refused to share a context. New workers then draw in the front end's.
    are_inline: bool,
    /// Threads that were given up on while their driver compiled.
    overtaken: Vec<JoinHandle<()>>,
    /// The pane whose inline worker had the last step.
    last_stepped: usize,
}

impl Workers {
    /// For a new context, which may be shared although the last one could not.
    pub fn try_sharing_again(&mut self) {
        self.are_inline = false;
    }
}

impl Session {
    pub fn start_worker(&mut self) -> Result<Worker, GpuError> {
        // A context that is lost refuses to share too, which says nothing of the driver.
        let gpu = self
            .gpu
            .clone()
            .filter(|gpu| gpu.loss().is_none())
            .ok_or(GpuError::Lost)?;
        if !self.workers.are_inline {
            match Worker::spawn(&gpu, self.setup, self.notify.clone()) {
                Ok(worker) => return Ok(worker),
                Err(GpuError::Lost) => return Err(GpuError::Lost),
                Err(error) => self.stop_sharing(&error.to_string()),
            }
        }
        Ok(Worker::inline(gpu, self.setup, self.notify.clone()))
    }

    fn stop_sharing(&mut self, cause: &str) {
        if !std::mem::replace(&mut self.workers.are_inline, true) {
            let message = "the driver gives no second context, so firebox will not answer while a shader compiles";
            self.log.push(LogEntry::Diagnostics(vec![
                Diagnostic::note(message).hint(cause),
            ]));
        }
    }

    pub fn worker_ended(&mut self, pane: usize, end: End) {
        match end {
            End::Reset(loss) => {
                self.lost_at.get_or_insert_with(Instant::now);
                if loss == Loss::Suspect {
                    self.panes[pane].quarantine();
                }
                return;
            }
            End::Panic(message) => self.panes[pane].crashed(&message, &mut self.log),
            End::NoContext(cause) => self.stop_sharing(&cause),
        }
        self.replace_worker(pane);
    }

    fn replace_worker(&mut self, pane: usize) {
        // Only a lost context stops a worker from starting, and every pane gets a new one after that.
        if let Ok(worker) = self.start_worker() {
            self.workers
                .overtaken
                .extend(self.panes[pane].replace_worker(worker));
        }
    }

    /// Gives a new worker to each pane whose save has waited too long for the old one.
    pub fn overtake(&mut self, now: Instant) {
        self.workers
            .overtaken
            .retain(|thread| !thread.is_finished());
        for pane in 0..self.panes.len() {
            if self.panes[pane].overtake_at().is_some_and(|due| due <= now) {
                self.panes[pane].keep_waiting();
                if self.workers.overtaken.len() < MOST_OVERTAKEN {
                    self.replace_worker(pane);
                }
            }
        }
    }

    /// Tells every worker to end, and gives their threads a moment to do so.
    pub fn stop_workers(&mut self) {
        let threads: Vec<_> = self
            .panes
            .iter_mut()
            .filter_map(|pane| pane.worker.take()?.dismiss())
            .collect();
        let deadline = Instant::now() + STOP_PATIENCE;
        while !threads.iter().all(JoinHandle::is_finished) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Gives one step to the next inline worker that has work, so that the front end is held up for one slice at most.
    pub fn step_inline_worker(&mut self, now: Instant) {
        if self.lost_at.is_some() {
            return;
        }
        let count = self.panes.len();
        for pane in (1..=count).map(|offset| (self.workers.last_stepped + offset) % count) {
            if let Some(worker) = &self.panes[pane].worker
                && worker.step_at(now).is_some_and(|due| due <= now)
            {
                self.workers.last_stepped = pane;
                return worker.step();
            }
        }
    }
}
