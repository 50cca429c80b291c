//! Chooses what a worker does next. It works in short steps, each of which ends with the GPU idle,
//! and requests come in between them.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::Failure;
use firebox_render::gpu::Gpu;

use super::build::PendingBuild;
use super::inspection::Questions;
use super::job::Job;
use super::message::{BufferSnapshot, ExitReason, Report, Reporter, Request};
use super::program_loader::Loading;
use super::renderer::PaneRenderer;
use crate::deadline::{earliest, receive_by};
use crate::session::settings::SessionSettings;

/// This says how often to check for the buffers that another worker is to send.
const BUFFERS_POLL_INTERVAL: Duration = Duration::from_millis(2);

/// A `RequestLoop` holds a worker's requests and unfinished work, and does the most urgent first.
pub struct RequestLoop {
    requests: VecDeque<Request>,
    /// This is the picture that is partly drawn.
    job: Option<Job>,
    /// These two wait for programs that other threads are compiling.
    build: Option<PendingBuild>,
    questions: Option<Questions>,
    /// This says whether a compile has ended since `questions` were last tried.
    has_new_programs: bool,
    /// This is set while the next request waits for another worker's buffers.
    next_poll: Option<Instant>,
    report: Reporter,
    /// It holds the context, which must outlive every texture, so it is the last field.
    renderer: PaneRenderer,
}

impl RequestLoop {
    /// Makes a loop with nothing to do, which draws in `gpu`.
    pub fn new(
        gpu: Rc<Gpu>,
        has_thread: bool,
        settings: SessionSettings,
        report: Reporter,
    ) -> Self {
        Self {
            requests: VecDeque::new(),
            job: None,
            build: None,
            questions: None,
            has_new_programs: false,
            next_poll: None,
            renderer: PaneRenderer::new(gpu, has_thread, settings, report.clone()),
            report,
        }
    }

    /// Runs on a thread of its own, until the pane drops its end of `requests`. `requests` is dropped before
    /// `self`, so the textures in unread requests are freed while there is a context.
    pub fn run(mut self, requests: Receiver<Request>) -> Result<(), ExitReason> {
        loop {
            match receive_by(&requests, self.next_step_at(Instant::now())) {
                Ok(request) => self.enqueue(request),
                Err(RecvTimeoutError::Timeout) => self.step()?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    }

    /// Takes in `request`, for a later step.
    pub fn enqueue(&mut self, request: Request) {
        match request {
            // In the queue, this would interrupt the picture that is being drawn.
            Request::Recycle(texture) => self.renderer.recycle(texture),
            request => self.requests.push_back(request),
        }
    }

    /// Says when `step` next has work, unless a request comes first.
    pub fn next_step_at(&self, now: Instant) -> Option<Instant> {
        let has_request = !self.requests.is_empty() && !self.is_resting(now);
        if self.job.is_some() || has_request || self.renderer.needs_sharpening() {
            return Some(self.next_poll.unwrap_or(now));
        }
        earliest([
            self.renderer.black_check_due_at(),
            self.renderer.loader.due_at(now),
        ])
    }

    fn is_resting(&self, now: Instant) -> bool {
        let is_draw = |request: &Request| matches!(request, Request::Draw(..));
        self.requests.iter().all(is_draw) && self.renderer.is_resting(now)
    }

    /// Does one short piece of work. It fails if the GPU has been reset.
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
        if self.renderer.collect_programs() {
            self.has_new_programs = true;
            if let Some(build) = self.build.take() {
                self.continue_build(build);
            }
        }
        if let Some(job) = self.job.take() {
            let mut waiting = self.requests.iter();
            if !waiting.any(|request| job.is_interrupted_by(request)) {
                self.job = self.renderer.continue_job(job)?;
                return Ok(());
            }
            self.cancel(job);
        }
        let now = Instant::now();
        let is_build = |request: &Request| matches!(request, Request::Build(_));
        let has_build = self.requests.iter().any(is_build);
        if !has_build && self.build.is_none() {
            self.renderer.do_spare_work(now)?;
        }
        let has_new_programs = std::mem::take(&mut self.has_new_programs);
        let may_end = |questions: &mut Questions| has_new_programs || questions.is_cancelled();
        if let Some(questions) = self.questions.take_if(may_end) {
            self.inspect(questions);
        }
        // The check goes before any request but a build, since a pane that moves always has a request
        // waiting.
        let check_at = self.renderer.black_check_due_at();
        if !has_build && check_at.is_some_and(|at| at <= now) {
            self.job = self.renderer.check_black()?;
        } else if !self.is_resting(now)
            && let Some(request) = self.requests.pop_front()
        {
            self.handle_request(request)?;
        } else {
            self.job = self.renderer.start_sharpening()?;
        }
        Ok(())
    }

    fn cancel(&self, job: Job) {
        if job.answers_request() {
            (self.report)(Report::DrawCancelled);
        }
    }

    fn continue_build(&mut self, mut build: PendingBuild) {
        match self.renderer.continue_build(&mut build) {
            Ok(Loading::Compiling) => self.build = Some(build),
            Ok(Loading::Done) => {
                if let Some(job) = self.job.take() {
                    self.cancel(job);
                }
                (self.report)(Report::Built(Box::new(self.renderer.finish_build(build))));
            }
            Err(failure) => (self.report)(Report::BuildFailed(failure)),
        }
    }

    fn inspect(&mut self, questions: Questions) {
        if self.renderer.inspect(&questions) == Loading::Compiling {
            self.questions = Some(questions);
        }
    }

    fn handle_request(&mut self, request: Request) -> Result<(), Failure> {
        self.next_poll = None;
        match request {
            Request::Inspect(questions) => self.inspect(questions),
            Request::Build(build) => {
                self.renderer.loader.forget_failures();
                self.renderer.loader.expects_edits |= self.renderer.has_sketch();
                self.continue_build(PendingBuild::new(*build, self.renderer.inspector()));
                if self.build.is_some() {
                    (self.report)(Report::Compiling);
                }
            }
            Request::AbandonBuild => {
                if self.build.take().is_some() {
                    (self.report)(Report::BuildAbandoned);
                }
            }
            Request::ExpectEdits => self.renderer.loader.expects_edits = true,
            Request::Draw(request, sketch) => {
                self.job = self.renderer.start_frame(*request, &sketch)?;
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
