//! A pane's handle to its worker, whether that has a thread or is inline.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use firebox_core::limits;
use firebox_render::gpu::{Gpu, GpuError};

use super::message::{ExitReason, Report, Reporter, Request};
use super::request_loop::RequestLoop;
use crate::session::panic;
use crate::session::settings::SessionSettings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorkerId(u64);

impl WorkerId {
    pub fn unique() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A worker's thread ends in its own time once this is dropped.
pub struct Worker {
    pub id: WorkerId,
    kind: WorkerKind,
}

enum WorkerKind {
    Thread {
        requests: Sender<Request>,
        thread: JoinHandle<()>,
    },
    Inline {
        /// `None` once the worker has exited.
        request_loop: RefCell<Option<Box<RequestLoop>>>,
        report: Reporter,
    },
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
        let thread = thread::Builder::new()
            .name("pane".into())
            .stack_size(limits::COMPILER_STACK_BYTES)
            .spawn(run)
            .map_err(|error| GpuError::Driver(format!("cannot start a thread: {error}")))?;
        Ok(Self {
            id,
            kind: WorkerKind::Thread { requests, thread },
        })
    }

    /// A worker that draws in `gpu` itself, and only during `step`.
    pub fn inline(id: WorkerId, gpu: Rc<Gpu>, settings: SessionSettings, report: Reporter) -> Self {
        let request_loop = Box::new(RequestLoop::new(gpu, false, settings, report.clone()));
        Self {
            id,
            kind: WorkerKind::Inline {
                request_loop: RefCell::new(Some(request_loop)),
                report,
            },
        }
    }

    /// A worker that has exited ignores the request. It has already reported why.
    pub fn send(&self, request: Request) {
        match &self.kind {
            WorkerKind::Thread { requests, .. } => {
                let _ = requests.send(request);
            }
            WorkerKind::Inline { request_loop, .. } => {
                if let Some(request_loop) = &mut *request_loop.borrow_mut() {
                    request_loop.enqueue(request);
                }
            }
        }
    }

    /// When `step` next has work, which is never for a worker with a thread.
    pub fn next_step_at(&self, now: Instant) -> Option<Instant> {
        match &self.kind {
            WorkerKind::Thread { .. } => None,
            WorkerKind::Inline { request_loop, .. } => {
                request_loop.borrow().as_ref()?.next_step_at(now)
            }
        }
    }

    /// Lets an inline worker do one short piece of work.
    pub fn step(&self) {
        let WorkerKind::Inline {
            request_loop,
            report,
        } = &self.kind
        else {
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

    pub fn has_thread(&self) -> bool {
        matches!(self.kind, WorkerKind::Thread { .. })
    }

    /// Tells the worker to end, and returns its thread if it has one.
    pub fn stop(self) -> Option<JoinHandle<()>> {
        match self.kind {
            WorkerKind::Thread { thread, .. } => Some(thread),
            WorkerKind::Inline { .. } => None,
        }
    }
}

fn exit_on_panic(work: impl FnOnce() -> Result<(), ExitReason>) -> Result<(), ExitReason> {
    panic::catch(work).unwrap_or_else(|message| Err(ExitReason::Panic(message)))
}
