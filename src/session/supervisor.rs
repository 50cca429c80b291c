//! Starts the panes' workers, and replaces them when they exit, stall or lose the GPU.

use std::rc::Rc;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_render::gpu::{Gpu, GpuError, ResetStatus};

use super::event::{Event, EventSender};
use super::log::Log;
use super::pane::Pane;
use super::settings::SessionSettings;
use super::worker::{ExitReason, Reporter, Worker, WorkerId};
use crate::deadline::earliest;

/// Each abandoned thread keeps a core busy, so past this many a save waits for its stalled worker.
const MAX_ABANDONED_THREADS: usize = 4;
/// This is long enough for a slice of a frame to end, but not for a compile.
const STOP_TIMEOUT: Duration = Duration::from_millis(300);
/// After a reset, the driver needs time to recover, and every worker to report whether it was the cause.
const RESET_DELAY: Duration = Duration::from_millis(300);

/// A `Supervisor` holds the front end's context, and keeps each pane supplied with a worker.
pub struct Supervisor {
    settings: SessionSettings,
    send_event: EventSender,
    /// This is set once the driver has refused to share a context. New workers then draw in the front end's.
    uses_inline_workers: bool,
    /// This is the pane whose inline worker had the last step.
    last_stepped: usize,
    /// These are the threads of workers that were replaced while their driver compiled.
    abandoned_threads: Vec<JoinHandle<()>>,
    /// This is set from a reset of the GPU until there is a new context.
    context_lost_at: Option<Instant>,
    /// This is the front end's context. It is `None` between `disconnect` and `reconnect`.
    gpu: Option<Rc<Gpu>>,
}

impl Supervisor {
    /// Makes a supervisor whose workers report through `send_event`.
    pub fn new(gpu: Rc<Gpu>, settings: SessionSettings, send_event: EventSender) -> Self {
        Self {
            settings,
            send_event,
            uses_inline_workers: false,
            last_stepped: 0,
            abandoned_threads: Vec::new(),
            context_lost_at: None,
            gpu: Some(gpu),
        }
    }

    /// Gives the front end's context, unless it has been lost.
    pub fn gpu(&self) -> Result<&Rc<Gpu>, GpuError> {
        self.gpu.as_ref().ok_or(GpuError::Lost)
    }

    /// Starts a worker on a thread, or an inline one if the driver will not share a context.
    pub fn start_worker(&mut self, log: &mut Log) -> Result<Worker, GpuError> {
        let gpu = self.gpu()?.clone();
        // A lost context refuses to be shared too, which must not be taken for a limit of the driver.
        if gpu.reset_status().is_some() {
            return Err(GpuError::Lost);
        }
        let id = WorkerId::unique();
        if !self.uses_inline_workers {
            match Worker::spawn(id, &gpu, self.settings, self.reporter(id)) {
                Ok(worker) => return Ok(worker),
                Err(GpuError::Lost) => return Err(GpuError::Lost),
                Err(error) => self.switch_to_inline_workers(&error.to_string(), log),
            }
        }
        Ok(Worker::inline(id, gpu, self.settings, self.reporter(id)))
    }

    fn reporter(&self, worker: WorkerId) -> Reporter {
        let send_event = self.send_event.clone();
        Arc::new(move |report| send_event(Event::Worker { worker, report }))
    }

    fn switch_to_inline_workers(&mut self, cause: &str, log: &mut Log) {
        if self.uses_inline_workers {
            return;
        }
        self.uses_inline_workers = true;
        let message = "the driver gives no second context, so firebox will not answer while a shader compiles";
        log.add_diagnostics(vec![Diagnostic::note(Code::Graphics, message).hint(cause)]);
    }

    /// Replaces a worker that has exited, or notes that the GPU was reset.
    pub fn handle_exit(&mut self, pane: &mut Pane, reason: ExitReason, log: &mut Log) {
        match reason {
            ExitReason::GpuReset(loss) => {
                self.context_lost_at.get_or_insert_with(Instant::now);
                if loss == ResetStatus::Guilty {
                    pane.disable_after_reset();
                }
            }
            ExitReason::Panic(message) => {
                pane.handle_crash(&message, log);
                self.replace_worker(pane, log);
            }
            ExitReason::NoContext(cause) => {
                self.switch_to_inline_workers(&cause, log);
                self.replace_worker(pane, log);
            }
        }
    }

    fn replace_worker(&mut self, pane: &mut Pane, log: &mut Log) {
        // Only a lost context stops a worker from starting, and every pane gets a new one after that.
        if let Ok(worker) = self.start_worker(log)
            && let Some(old_thread) = pane.replace_worker(worker)
        {
            self.abandoned_threads.push(old_thread);
        }
    }

    /// Gives a new worker to each pane whose save has waited too long for the old one.
    pub fn replace_stalled_workers(&mut self, panes: &mut [Pane], now: Instant, log: &mut Log) {
        self.abandoned_threads
            .retain(|thread| !thread.is_finished());
        for pane in panes {
            if pane.stall_deadline().is_some_and(|at| at <= now) {
                let is_overtaken = pane.overtake_stalled_build();
                if !is_overtaken && self.abandoned_threads.len() < MAX_ABANDONED_THREADS {
                    self.replace_worker(pane, log);
                }
            }
        }
    }

    /// Gives one step to the next inline worker that has work, so that the front end waits for one slice at
    /// most.
    pub fn step_inline_worker(&mut self, panes: &[Pane], now: Instant) {
        if self.is_context_lost() {
            return;
        }
        for offset in 1..=panes.len() {
            let index = (self.last_stepped + offset) % panes.len();
            if let Some(worker) = panes[index].worker()
                && worker.next_step_at(now).is_some_and(|due| due <= now)
            {
                self.last_stepped = index;
                worker.step();
                return;
            }
        }
    }

    /// Says when there is next a worker to replace or to step, or a context to make.
    pub fn next_deadline(&self, panes: &[Pane], now: Instant) -> Option<Instant> {
        let next_work = match self.context_lost_at {
            Some(lost_at) => Some(lost_at + RESET_DELAY),
            None => earliest(panes.iter().map(|pane| pane.worker()?.next_step_at(now))),
        };
        earliest(panes.iter().map(Pane::stall_deadline).chain([next_work]))
    }

    /// Tells every worker to end, and gives their threads a moment to do so.
    pub fn stop_workers(panes: &mut [Pane]) {
        let threads: Vec<JoinHandle<()>> = panes.iter_mut().filter_map(Pane::stop_worker).collect();
        let deadline = Instant::now() + STOP_TIMEOUT;
        while !threads.iter().all(JoinHandle::is_finished) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Says whether the GPU was reset, and there is no new context yet.
    pub fn is_context_lost(&self) -> bool {
        self.context_lost_at.is_some()
    }

    /// Looks for a reset, and says whether the driver has had time to recover from it.
    pub fn needs_new_context(&mut self, now: Instant) -> bool {
        if self.gpu().is_ok_and(|gpu| gpu.reset_status().is_some()) {
            self.context_lost_at.get_or_insert(now);
        }
        self.context_lost_at
            .is_some_and(|lost_at| now >= lost_at + RESET_DELAY)
    }

    /// Lets go of the context, after every pane has.
    pub fn disconnect(&mut self, panes: &mut [Pane]) {
        panes.iter_mut().for_each(Pane::disconnect);
        self.gpu = None;
    }

    /// Takes on a new context, and gives every pane a worker in it.
    pub fn reconnect(
        &mut self,
        gpu: Rc<Gpu>,
        panes: &mut [Pane],
        log: &mut Log,
    ) -> Result<(), GpuError> {
        self.gpu = Some(gpu);
        self.context_lost_at = None;
        // The new context may be shareable, even if the last one was not.
        self.uses_inline_workers = false;
        for pane in panes {
            pane.connect(self.start_worker(log)?);
        }
        Ok(())
    }
}
