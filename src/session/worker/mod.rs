//! The worker behind one pane, which compiles and draws.
//!
//! It has a thread and a context of its own. Where a context cannot be shared, it runs in short
//! steps on the front end's thread instead, and draws in that thread's context.

mod black;
mod look_ahead;
mod message;
mod renderer;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Instant;

pub use message::{Command, End, Frame, Order, Report, Spare};

use self::renderer::PaneRenderer;
use super::{Event, Notify, SessionSettings, panic};
use crate::base::limits;
use crate::gpu::{Gpu, GpuError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorkerId(u64);

impl WorkerId {
    fn next() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A thread ends in its own time once this is dropped.
pub struct Worker {
    pub id: WorkerId,
    place: Place,
}

enum Place {
    Thread {
        commands: Sender<Command>,
        thread: JoinHandle<()>,
    },
    /// `None` once it has ended.
    Inline {
        renderer: Box<RefCell<Option<PaneRenderer>>>,
        notify: Notify,
    },
}

impl Worker {
    /// Starts a thread with a context in the share group of `gpu`.
    pub fn spawn(gpu: &Gpu, setup: SessionSettings, notify: Notify) -> Result<Self, GpuError> {
        let (id, context) = (WorkerId::next(), gpu.share()?);
        let (commands, receiver) = channel();
        let work = move || {
            let report = reporter(id, notify.clone());
            let outcome = match panic::catch(|| context.make_current()) {
                Ok(Ok(gpu)) => {
                    panic::catch(|| serve(PaneRenderer::new(Rc::new(gpu), setup, report), receiver))
                }
                Ok(Err(error)) => Ok(Err(End::NoContext(error.to_string()))),
                // Starting again would only panic again, with no save to wait for.
                Err(message) => Ok(Err(End::NoContext(message))),
            };
            if let Err(end) = outcome.map_err(End::Panic).flatten() {
                reporter(id, notify)(Report::Ended(end));
            }
        };
        let builder = thread::Builder::new()
            .name("pane".into())
            .stack_size(limits::COMPILER_STACK_BYTES);
        let thread = builder
            .spawn(work)
            .map_err(|error| GpuError::Driver(format!("cannot start a thread: {error}")))?;
        Ok(Self {
            id,
            place: Place::Thread { commands, thread },
        })
    }

    /// A worker that draws in `gpu` itself, and only during `step`.
    pub fn inline(gpu: Rc<Gpu>, setup: SessionSettings, notify: Notify) -> Self {
        let id = WorkerId::next();
        let renderer = PaneRenderer::new(gpu, setup, reporter(id, notify.clone()));
        Self {
            id,
            place: Place::Inline {
                renderer: Box::new(RefCell::new(Some(renderer))),
                notify,
            },
        }
    }

    pub fn send(&self, command: Command) {
        // A worker that has ended has already reported why.
        match &self.place {
            Place::Thread { commands, .. } => drop(commands.send(command)),
            Place::Inline { renderer, .. } => {
                if let Some(renderer) = &mut *renderer.borrow_mut() {
                    renderer.accept(command);
                }
            }
        }
    }

    /// When `step` next has work, which is never for a worker with a thread.
    pub fn step_at(&self, now: Instant) -> Option<Instant> {
        match &self.place {
            Place::Thread { .. } => None,
            Place::Inline { renderer, .. } => renderer.borrow().as_ref()?.step_at(now),
        }
    }

    /// Lets an inline worker do one short piece of work.
    pub fn step(&self) {
        let Place::Inline { renderer, notify } = &self.place else {
            return;
        };
        let mut renderer = renderer.borrow_mut();
        let outcome = panic::catch(|| renderer.as_mut().map_or(Ok(()), PaneRenderer::step));
        if let Err(end) = outcome.map_err(End::Panic).flatten() {
            *renderer = None;
            reporter(self.id, notify.clone())(Report::Ended(end));
        }
    }

    pub fn has_thread(&self) -> bool {
        matches!(self.place, Place::Thread { .. })
    }

    /// Tells the worker to end, and gives its thread.
    pub fn dismiss(self) -> Option<JoinHandle<()>> {
        match self.place {
            Place::Thread { thread, .. } => Some(thread),
            Place::Inline { .. } => None,
        }
    }
}

fn reporter(worker: WorkerId, notify: Notify) -> Box<dyn Fn(Report)> {
    Box::new(move |report| notify(Event::Worker { worker, report }))
}

/// Steps `renderer` until its pane lets go of it.
/// The last parameter drops first, so the textures of unread commands go while the context is there.
fn serve(mut renderer: PaneRenderer, commands: Receiver<Command>) -> Result<(), End> {
    loop {
        let now = Instant::now();
        let received = match renderer.step_at(now) {
            Some(due) => commands.recv_timeout(due.saturating_duration_since(now)),
            None => commands.recv().map_err(RecvTimeoutError::from),
        };
        match received {
            Ok(command) => renderer.accept(command),
            Err(RecvTimeoutError::Timeout) => renderer.step()?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}
