//! Chooses what a worker does next. It works in short steps, each of which ends with the GPU idle,
//! and requests come in between them.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::time::{Duration, Instant};

use super::job::Job;
use super::message::{BufferSnapshot, ExitReason, Report, Reporter, Request};
use super::renderer::PaneRenderer;
use crate::base::diagnostic::Failure;
use crate::gpu::Gpu;
use crate::session::settings::SessionSettings;

/// How often to check for the buffers that another worker is to send.
const BUFFERS_POLL_INTERVAL: Duration = Duration::from_millis(2);

pub struct RequestLoop {
    requests: VecDeque<Request>,
    /// The picture that is partly drawn.
    job: Option<Job>,
    /// Set while the next request waits for another worker's buffers.
    next_poll: Option<Instant>,
    report: Reporter,
    /// It holds the context, which must outlive every texture, so it is the last field.
    renderer: PaneRenderer,
}

impl RequestLoop {
    pub fn new(gpu: Rc<Gpu>, settings: SessionSettings, report: Reporter) -> Self {
        Self {
            requests: VecDeque::new(),
            job: None,
            next_poll: None,
            renderer: PaneRenderer::new(gpu, settings, report.clone()),
            report,
        }
    }

    /// Runs on a thread of its own, until the pane drops its end of `requests`. `requests` is
    /// dropped before `self`, so the textures in unread requests are freed while there is a
    /// context.
    pub fn run(mut self, requests: Receiver<Request>) -> Result<(), ExitReason> {
        loop {
            let now = Instant::now();
            let received = match self.next_step_at(now) {
                Some(due) => requests.recv_timeout(due.saturating_duration_since(now)),
                None => requests.recv().map_err(RecvTimeoutError::from),
            };
            match received {
                Ok(request) => self.enqueue(request),
                Err(RecvTimeoutError::Timeout) => self.step()?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    }

    pub fn enqueue(&mut self, request: Request) {
        match request {
            // In the queue, this would interrupt the picture that is being drawn.
            Request::Recycle(texture) => self.renderer.recycle(texture),
            request => self.requests.push_back(request),
        }
    }

    /// When `step` next has work, unless a request comes first.
    pub fn next_step_at(&self, now: Instant) -> Option<Instant> {
        if self.job.is_some() || !self.requests.is_empty() || self.renderer.needs_sharpening() {
            return Some(self.next_poll.unwrap_or(now));
        }
        self.renderer.black_check_due_at()
    }

    pub fn step(&mut self) -> Result<(), ExitReason> {
        let outcome = self.do_most_urgent_work();
        self.renderer.wait_for_gpu().map_err(ExitReason::GpuReset)?;
        if let Err(failure) = outcome {
            self.renderer.forget_last_frame();
            (self.report)(Report::DrawFailed(failure));
        }
        Ok(())
    }

    fn do_most_urgent_work(&mut self) -> Result<(), Failure> {
        if let Some(job) = self.job.take() {
            let mut waiting = self.requests.iter();
            if !waiting.any(|request| job.is_interrupted_by(request)) {
                self.job = self.renderer.continue_job(job)?;
                return Ok(());
            }
            if job.answers_request() {
                (self.report)(Report::DrawCancelled);
            }
        }
        if self.should_check_black() {
            self.job = self.renderer.check_black()?;
        } else if let Some(request) = self.requests.pop_front() {
            self.handle_request(request)?;
        } else {
            self.job = self.renderer.start_sharpening()?;
        }
        Ok(())
    }

    /// The check goes before any request but a build, since a pane that moves always has a request
    /// waiting.
    fn should_check_black(&self) -> bool {
        let mut waiting = self.requests.iter();
        let has_build = waiting.any(|request| matches!(request, Request::Build(..)));
        let due_at = self.renderer.black_check_due_at();
        !has_build && due_at.is_some_and(|due_at| due_at <= Instant::now())
    }

    fn handle_request(&mut self, request: Request) -> Result<(), Failure> {
        self.next_poll = None;
        match request {
            Request::Inspect(questions) => {
                let answers = self.renderer.inspect(&questions);
                (self.report)(Report::Inspected(answers.map(Box::new)));
            }
            Request::Build(build) => match self.renderer.build(*build) {
                Ok(built) => (self.report)(Report::Built(Box::new(built))),
                Err(failure) => (self.report)(Report::BuildFailed(failure)),
            },
            Request::Draw(request) => {
                self.job = self.renderer.start_frame(*request)?;
                if self.job.is_none() {
                    (self.report)(Report::DrawCancelled);
                }
            }
            Request::Restart => self.renderer.restart(),
            Request::SendBuffers(sender) => {
                if let Some(snapshot) = self.renderer.copy_buffers()? {
                    // The pinned pane may have been closed already.
                    let _ = sender.send(snapshot);
                }
            }
            Request::ReceiveBuffers(receiver) => self.receive_buffers(receiver),
            // `enqueue` does the same at once, so this one is never queued.
            Request::Recycle(texture) => self.renderer.recycle(texture),
        }
        Ok(())
    }

    fn receive_buffers(&mut self, receiver: Receiver<BufferSnapshot>) {
        if !self.renderer.has_sketch() {
            return;
        }
        match receiver.try_recv() {
            Ok(snapshot) => self.renderer.restore_buffers(snapshot),
            // An inline sender runs on this very thread, so blocking here could be for ever.
            Err(TryRecvError::Empty) => {
                self.requests.push_front(Request::ReceiveBuffers(receiver));
                self.next_poll = Some(Instant::now() + BUFFERS_POLL_INTERVAL);
            }
            Err(TryRecvError::Disconnected) => {}
        }
    }
}
