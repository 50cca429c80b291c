//! A pane's handle to its worker, whether that has a thread or is inline.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;
use std::time::Instant;

use firebox_render::gpu::{Gpu, GpuError};

use super::message::{ExitReason, Report, Reporter, Request};
use super::request_loop::RequestLoop;
use crate::session::panic;
use crate::session::settings::SessionSettings;
use crate::threads;

/// A `WorkerId` tells a worker's reports from those of the one that it replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorkerId(u64);

impl WorkerId {
    /// Gives an ID that no other worker has had.
    pub fn unique() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A `Worker` compiles and draws for one pane. Its thread ends in its own time once this is dropped.
pub struct Worker {
    pub id: WorkerId,
    kind: WorkerKind,
}

enum WorkerKind {
    /// The thread ends once `requests` is dropped.
    Thread {
        requests: Sender<Request>,
        thread: JoinHandle<()>,
    },
    /// The loop is `None` once the worker has exited.
    Inline(RefCell<Option<Box<RequestLoop>>>, Reporter),
}

impl Worker {
    /// Starts a thread with a context in the share group of `gpu`.
    pub fn spawn(
        id: WorkerId,
        gpu: &Gpu,
        settings: SessionSettings,
        report: Reporter,
    ) -> Result<Self, GpuError> {
        let context = gpu.share()?;
        let (requests, receiver) = channel();
        let run = move || {
            let outcome = match panic::catch(|| context.make_current()) {
                Ok(Ok(gpu)) => exit_on_panic(|| {
                    RequestLoop::new(Rc::new(gpu), true, settings, report.clone()).run(receiver)
                }),
                Ok(Err(error)) => Err(ExitReason::NoContext(error.to_string())),
                // A new thread would only panic again, whatever the sketch.
                Err(panic_message) => Err(ExitReason::NoContext(panic_message)),
            };
            if let Err(reason) = outcome {
                report(Report::Exited(reason));
            }
        };
        let thread = threads::with_deep_stack("pane")
            .spawn(run)
            .map_err(|error| GpuError::Driver(format!("cannot start a thread: {error}")))?;
        let kind = WorkerKind::Thread { requests, thread };
        Ok(Self { id, kind })
    }

    /// Makes a worker that draws in `gpu` itself, and only during `step`.
    pub fn inline(id: WorkerId, gpu: Rc<Gpu>, settings: SessionSettings, report: Reporter) -> Self {
        let request_loop = Box::new(RequestLoop::new(gpu, false, settings, report.clone()));
        let kind = WorkerKind::Inline(RefCell::new(Some(request_loop)), report);
        Self { id, kind }
    }

    /// Hands over `request`. A worker that has exited ignores it, and has already reported why.
    pub fn send(&self, request: Request) {
        match &self.kind {
            WorkerKind::Thread { requests, .. } => {
                let _ = requests.send(request);
            }
            WorkerKind::Inline(request_loop, _) => {
                if let Some(request_loop) = &mut *request_loop.borrow_mut() {
                    request_loop.enqueue(request);
                }
            }
        }
    }

    /// Says when `step` next has work, which is never for a worker with a thread.
    pub fn next_step_at(&self, now: Instant) -> Option<Instant> {
        match &self.kind {
            WorkerKind::Thread { .. } => None,
            WorkerKind::Inline(request_loop, _) => {
                request_loop.borrow().as_ref()?.next_step_at(now)
            }
        }
    }

    /// Lets an inline worker do one short piece of work.
    pub fn step(&self) {
        let WorkerKind::Inline(request_loop, report) = &self.kind else {
            return;
        };
        let mut request_loop = request_loop.borrow_mut();
        if let Some(running) = request_loop.as_mut()
            && let Err(reason) = exit_on_panic(|| running.step())
        {
            *request_loop = None;
            report(Report::Exited(reason));
        }
    }

    /// Says whether the worker has a thread of its own, rather than being inline.
    pub fn has_thread(&self) -> bool {
        matches!(self.kind, WorkerKind::Thread { .. })
    }

    /// Tells the worker to end, and returns its thread if it has one.
    pub fn stop(self) -> Option<JoinHandle<()>> {
        match self.kind {
            WorkerKind::Thread { thread, .. } => Some(thread),
            WorkerKind::Inline(..) => None,
        }
    }
}

fn exit_on_panic(work: impl FnOnce() -> Result<(), ExitReason>) -> Result<(), ExitReason> {
    panic::catch(work).unwrap_or_else(|message| Err(ExitReason::Panic(message)))
}
