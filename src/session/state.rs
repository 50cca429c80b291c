//! What a session holds, and what a front end may read of it.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use firebox_core::load::Shader;
use firebox_core::sketch::{Device, ShowTarget, Sketch};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_os::interrupt;
use firebox_render::gpu::{Gpu, GpuError};
use firebox_render::output::Picture;
use firebox_render::output::compare::Difference;
use firebox_render::player::{Clock, Dependencies};

use super::event::{Event, EventSender};
use super::exports::Exporter;
use super::initial_load::InitialLoad;
use super::layout::{self, PaneArea, Placement};
use super::loader::Loader;
use super::log::{Log, Status};
use super::pane::Pane;
use super::pane_list::PaneList;
use super::remote::Remote;
use super::settings::SessionSettings;
use super::sound::Speaker;
use super::supervisor::Supervisor;
use super::unwritten::{self, UnwrittenReport};
use super::view::{Layout, View};
use super::worker::Worker;
use crate::control::Inbox;
use crate::request::{self, LoadRequest, PaneConfig};

/// A `Session` is the state of the live view, which a window or a terminal shows and drives.
pub struct Session {
    settings: SessionSettings,
    pub(super) request: LoadRequest,
    /// This says whether the names in `request` have been checked, which takes a sketch from every shader.
    pub(super) is_request_checked: bool,

    pub(super) list: PaneList,
    /// Nothing is drawn while this is empty.
    pub(super) pane_area: PaneArea,
    /// This is what the user last opened. Its pane is enlarged once it has loaded.
    pub(super) path_being_opened: Option<PathBuf>,
    /// This is to be shown once that pane has built.
    pub(super) value_being_opened: Option<ShowTarget>,
    /// The user has closed these, so a save does not bring them back.
    pub(super) closed_shaders: Vec<Shader>,
    /// These have left their folders, and keep their panes only while there is no other pane.
    pub(super) removed_shaders: Vec<Shader>,

    pub(super) clock: Clock,
    /// This is the shortest time between two ticks of the clock.
    pub(super) frame_interval: Duration,
    pub(super) next_tick: Instant,

    pub(super) log: Log,
    pub(super) unwritten: UnwrittenReport,
    pub(super) presets_written: usize,
    pub(super) exporter: Exporter,
    pub(super) loader: Loader,
    pub(super) inbox: Inbox,
    pub(super) remote: Remote,
    pub(super) speaker: Speaker,
    /// It holds the context, which must outlive the panes' frames, so it is the last field.
    pub(super) supervisor: Supervisor,
}

impl Session {
    /// Starts the loader, the controllers, and a worker for each pane.
    pub fn start(
        mut initial: InitialLoad,
        settings: SessionSettings,
        gpu: Rc<Gpu>,
        send_event: EventSender,
    ) -> Result<Self, Failure> {
        let pane_configs = std::mem::take(&mut initial.pane_configs);
        let outcome_of =
            |loaded: &request::LoadedShader| (loaded.shader.clone(), loaded.outcome.clone());
        let outcomes: Vec<_> = initial.shaders.iter().map(outcome_of).collect();
        let wake = send_event.clone();
        let inbox = Inbox::new(move || wake(Event::Inbox));
        let (remote, listening) = Remote::start(initial.controllers.clone(), &inbox);
        let mut log = Log::default();
        if let Some(outcome) = listening {
            log.show_outcome(outcome.map_err(Failure::from));
        }
        let mut session = Self {
            speaker: Speaker::new(settings.is_muted, settings.api, inbox.clone()),
            inbox,
            remote,
            settings,
            request: initial.request.clone(),
            is_request_checked: outcomes.iter().all(|(_, outcome)| outcome.is_ok()),
            list: PaneList::new(settings.layout),
            pane_area: PaneArea::default(),
            path_being_opened: None,
            value_being_opened: None,
            closed_shaders: Vec::new(),
            removed_shaders: Vec::new(),
            clock: Clock::new(settings.time, settings.is_paused),
            frame_interval: Duration::from_secs(1) / 60,
            next_tick: Instant::now(),
            log,
            unwritten: UnwrittenReport::new(),
            presets_written: 0,
            exporter: Exporter::new(send_event.clone()),
            loader: Loader::start(initial, settings.polls, send_event.clone())?,
            supervisor: Supervisor::new(gpu, settings, send_event),
        };
        for ((shader, outcome), configs) in outcomes.into_iter().zip(pane_configs) {
            let end = session.panes().len();
            session.insert_panes(end, &shader, &outcome, configs, settings.time)?;
        }
        Ok(session)
    }

    /// Inserts a pane of `shader` for each of `configs`. Their buffers are played up to `start_time`.
    pub(super) fn insert_panes(
        &mut self,
        first_index: usize,
        shader: &Shader,
        outcome: &Result<Arc<Sketch>, Failure>,
        configs: Vec<PaneConfig>,
        start_time: f64,
    ) -> Result<(), Failure> {
        for (offset, config) in configs.into_iter().enumerate() {
            let worker = self.start_worker_for_new_pane()?;
            let mut pane = Pane::new(config, shader.clone(), start_time, worker);
            pane.handle_load(outcome.clone());
            self.list.insert(first_index + offset, pane);
        }
        Ok(())
    }

    /// Starts a worker, unless one more pane would be past the limit.
    pub(super) fn start_worker_for_new_pane(&mut self) -> Result<Worker, Failure> {
        request::check_pane_count(self.panes().len() + 1)?;
        Ok(self.supervisor.start_worker(&mut self.log)?)
    }

    /// Gives the settings that the session was started with.
    pub fn settings(&self) -> SessionSettings {
        self.settings
    }

    /// Gives the front end's context, unless it has been lost.
    pub fn gpu(&self) -> Result<&Rc<Gpu>, GpuError> {
        self.supervisor.gpu()
    }

    /// Gives the clock that all panes share.
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// Gives the state of the sound.
    pub fn speaker(&self) -> &Speaker {
        &self.speaker
    }

    /// Gives the state of the controllers.
    pub fn remote(&self) -> &Remote {
        &self.remote
    }

    /// Gives the state of the exports.
    pub fn exporter(&self) -> &Exporter {
        &self.exporter
    }

    /// Says whether the user has let shaders open `device`.
    pub fn uses_device(&self, device: Device) -> bool {
        self.request.options.devices.contains(&device)
    }

    /// Gives the shortest time between two ticks of the clock.
    pub fn frame_interval(&self) -> Duration {
        self.frame_interval
    }

    /// Gives the status line, until it expires.
    pub fn status(&self) -> Option<&Status> {
        self.log.status()
    }

    /// Gives the panes in order. There is always at least one.
    pub fn panes(&self) -> &[Pane] {
        &self.list.panes
    }

    /// Gives the pane that the panel, the debugger and the sound follow.
    pub fn selected_pane(&self) -> &Pane {
        &self.list.panes[self.list.view.selected]
    }

    /// Gives the user's choices about how the panes are shown.
    pub fn view(&self) -> &View {
        &self.list.view
    }

    /// Gives the layout in force.
    pub fn layout(&self) -> Layout {
        self.list.layout()
    }

    /// Gives the area that the front end last set for the panes.
    pub fn pane_area(&self) -> PaneArea {
        self.pane_area
    }

    /// Says where the panes on show are.
    pub fn placements(&self) -> Vec<Placement> {
        self.placements_in(self.pane_area)
    }

    /// Says where the panes on show would be in another area.
    pub fn placements_in(&self, area: PaneArea) -> Vec<Placement> {
        layout::place_panes(self.view(), self.panes().len(), area)
    }

    /// Gives the pane whose picture is seen at a position on the screen.
    pub fn placement_at(&self, position: [f64; 2]) -> Option<Placement> {
        let mut placements = self.placements().into_iter();
        placements.find(|placement| placement.visible.contains(position))
    }

    /// Gives everything that any picture on show depends on.
    pub fn shown_dependencies(&self) -> Dependencies {
        let mut all = Dependencies::default();
        for placement in self.placements() {
            let own = self.panes()[placement.pane].dependencies();
            all.time |= own.time;
            all.mouse |= own.mouse;
            all.keyboard |= own.keyboard;
            all.feedback |= own.feedback;
        }
        all
    }

    /// Says how far apart the two compared panes are, once both have a frame of the same size.
    pub fn difference(&self) -> Option<Difference> {
        let gpu = self.gpu().ok()?;
        let [a, b] = self.view().compared;
        let a = &self.panes().get(a)?.shown_frame()?.texture;
        let b = &self.panes().get(b)?.shown_frame()?.texture;
        if a.size != b.size {
            return None;
        }
        let [a, b] = [a, b].map(|frame| Picture::read(gpu, frame, frame.size.into(), false));
        Some(Difference::between::<u8>(&a, &b))
    }

    /// Counts the presets that have been written, so that a front end can tell a write from a refusal.
    pub fn presets_written(&self) -> usize {
        self.presets_written
    }

    /// Says whether a pane has values or dragged numbers that the user could still write to its file.
    pub fn has_unwritten(&self) -> bool {
        let mut panes = self.panes().iter();
        panes.any(|pane| !pane.is_pinned && !unwritten::changes(pane).is_empty())
    }

    /// Gives the lines about unwritten values and numbers that are printed when the process ends.
    pub fn describe_unwritten(&self) -> Vec<String> {
        unwritten::describe(self.panes())
    }

    /// Ends the process, which prints what was not written.
    pub fn exit(&mut self, status: i32) -> ! {
        self.unwritten.update(&self.list.panes);
        interrupt::exit(status)
    }

    /// Prints the log on standard error.
    pub fn print_log(&mut self) {
        // Every pane of a sweep has the same things to say.
        let skips_repeats = self.panes().len() > 1;
        self.log.print(skips_repeats);
    }

    /// Stands in for `print_log` where printing would scroll the picture away. It returns true if the status
    /// changed.
    pub fn move_log_to_status(&mut self) -> bool {
        self.log.move_to_status()
    }

    /// Says whether the GPU was reset, and it is time to `disconnect` and then `reconnect` with a new
    /// context.
    pub fn needs_new_context(&mut self, now: Instant) -> bool {
        self.supervisor.needs_new_context(now)
    }

    /// Lets go of the context, and of everything that was made in it.
    pub fn disconnect(&mut self) {
        self.supervisor.disconnect(&mut self.list.panes);
    }

    /// Builds every pane again from its sketch, which never left the CPU.
    pub fn reconnect(&mut self, gpu: Rc<Gpu>) -> Result<(), Failure> {
        self.supervisor
            .reconnect(gpu, &mut self.list.panes, &mut self.log)?;
        let message = "the driver reset the GPU; firebox has rebuilt its panes";
        self.log
            .add_diagnostics(vec![Diagnostic::warning(Code::Graphics, message)]);
        Ok(())
    }

    /// Tells every worker to end, and gives their threads a moment to do so.
    pub fn stop_workers(&mut self) {
        Supervisor::stop_workers(&mut self.list.panes);
    }
}
