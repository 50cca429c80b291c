//! The panes, their one clock, and when each draws. Both front ends drive this.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::layout::{Layout, Room, Slot, View};
use super::loader::{Loader, Opening};
use super::pane::{LogEntry, PROMPT, Pane};
use super::roster::Roster;
use super::worker::{Report, Worker};
use super::workers::Workers;
use super::{Event, Notify, SessionSettings};
use crate::base::diagnostic::{Diagnostic, Failure, report, say};
use crate::gpu::{Gpu, GpuError};
use crate::load::{self, LoadRequest};
use crate::player::Clock;

/// After a reset, time for the driver to recover and for every pane to say whether it was to blame.
const RESET_PAUSE: Duration = Duration::from_millis(300);

const ECHO: Duration = Duration::from_secs(2);

pub struct Session {
    pub panes: Vec<Pane>,
    pub clock: Clock,
    pub view: View,
    pub setup: SessionSettings,
    /// Nothing is drawn while this is empty.
    pub room: Room,
    /// The shortest time between two ticks.
    pub frame_interval: Duration,
    /// The outcome of the user's last action, and when it came.
    pub status: Option<(String, Instant)>,
    pub log: Vec<LogEntry>,
    next_tick: Instant,
    pub workers: Workers,
    /// Set from a reset of the GPU until there is a new context.
    pub lost_at: Option<Instant>,
    pub roster: Roster,
    /// What was last printed, and when: every pane of a sweep has the same to say.
    last_printed: Option<(LogEntry, Instant)>,
    /// Whether the names on the command line have been checked against every shader.
    are_names_checked: bool,
    pub lineup: LoadRequest,
    pub loader: Loader,
    pub notify: Notify,
    /// Last, so that the context outlives the panes' frames.
    pub gpu: Option<Rc<Gpu>>,
}

impl Session {
    pub fn start(
        mut opening: Opening,
        setup: SessionSettings,
        gpu: Rc<Gpu>,
        notify: Notify,
    ) -> Result<Self, Failure> {
        let pane_configs = std::mem::take(&mut opening.pane_configs);
        let loaded: Vec<_> = opening
            .entries
            .iter()
            .map(|entry| (entry.shader.clone(), entry.outcome.clone()))
            .collect();
        let mut session = Self {
            panes: Vec::new(),
            clock: Clock::new(setup.time, setup.is_paused),
            view: View::new(setup.layout),
            setup,
            room: Room::default(),
            frame_interval: Duration::from_secs(1) / 60,
            status: None,
            log: Vec::new(),
            next_tick: Instant::now(),
            workers: Workers::default(),
            lost_at: None,
            roster: Roster::default(),
            last_printed: None,
            are_names_checked: loaded.iter().all(|(_, outcome)| outcome.is_ok()),
            lineup: opening.lineup.clone(),
            loader: Loader::start(opening, setup.polls, notify.clone())?,
            notify,
            gpu: Some(gpu),
        };
        for ((shader, outcome), pane_configs) in loaded.into_iter().zip(pane_configs) {
            session.config(
                &shader,
                &outcome,
                pane_configs,
                session.panes.len(),
                setup.time,
            )?;
        }
        Ok(session)
    }

    pub fn gpu(&self) -> Result<&Gpu, GpuError> {
        self.gpu.as_deref().ok_or(GpuError::Lost)
    }

    pub fn hire(&mut self) -> Result<Worker, Failure> {
        load::check_pane_count(self.panes.len() + 1)?;
        Ok(self.start_worker()?)
    }

    /// Takes in an event. True if there is something new to show besides frames.
    pub fn handle(&mut self, event: Event) -> bool {
        match event {
            Event::Loaded { shader, outcome } => {
                let added = self.loaded(&shader, outcome);
                added.unwrap_or_else(|failure| self.tell(Err(failure)))
            }
            Event::Gone(shader) => self.gone(Some(shader)),
            Event::Worker { worker, report } => {
                let is_its_pane =
                    |pane: &Pane| pane.worker.as_ref().is_some_and(|own| own.id == worker);
                let Some(index) = self.panes.iter().position(is_its_pane) else {
                    return false;
                };
                if let Report::Ended(end) = report {
                    self.worker_ended(index, end);
                    return true;
                }
                let pane = &mut self.panes[index];
                // A sketch that has built will bring a frame, and painting now would only hold that up.
                let is_news = matches!(report, Report::Health(_) | Report::Overdue)
                    || (matches!(report, Report::Loaded(_)) && pane.notices.error().is_some());
                pane.receive(report, &mut self.log);
                self.check_names();
                is_news
            }
        }
    }

    /// A shader that was broken at the start could not say then whether it has the names asked for.
    fn check_names(&mut self) {
        if !self.are_names_checked
            && let Some(sketches) = self
                .panes
                .iter()
                .map(|pane| pane.sketch.as_deref())
                .collect::<Option<Vec<_>>>()
        {
            self.are_names_checked = true;
            if let Err(failure) = self.lineup.check_settings(&sketches) {
                self.tell(Err(failure));
            }
        }
    }

    /// Says how an action went. Always true, since that is something to show.
    pub fn tell(&mut self, outcome: Result<String, Failure>) -> bool {
        let line = outcome.clone().unwrap_or_else(|failure| {
            failure
                .0
                .first()
                .map(|first| first.message.clone())
                .unwrap_or_default()
        });
        self.log
            .push(outcome.map_or_else(|failure| LogEntry::Diagnostics(failure.0), LogEntry::Line));
        self.status = Some((line, Instant::now()));
        true
    }

    pub fn print_log(&mut self) {
        for entry in self.log.drain(..) {
            let before = self.last_printed.replace((entry.clone(), Instant::now()));
            if self.panes.len() > 1
                && before.is_some_and(|(before, at)| before == entry && at.elapsed() < ECHO)
            {
                continue;
            }
            match entry {
                LogEntry::Diagnostics(diagnostics) => report(&diagnostics),
                LogEntry::Line(line) => say(line),
            }
        }
    }

    pub fn slots(&self) -> Vec<Slot> {
        self.view.slots(self.panes.len(), self.room)
    }

    pub fn layout(&self) -> Layout {
        self.view.layout_for(self.panes.len())
    }

    /// Whether frames that have arrived must wait for others of the same moment, and until when.
    fn held_until(&self, now: Instant) -> Option<Option<Instant>> {
        if self.layout() != Layout::Grid {
            // Two pictures can only be compared at the same moment, however long one takes.
            let is_busy = |pane: &Pane| pane.outstanding().is_some() || pane.is_building();
            return self
                .view
                .pair
                .iter()
                .any(|&pane| is_busy(&self.panes[pane]))
                .then_some(None);
        }
        let expected = self
            .panes
            .iter()
            .filter_map(Pane::outstanding)
            .filter(|(_, is_prompt)| *is_prompt);
        expected
            .map(|(ordered, _)| ordered + PROMPT)
            .filter(|deadline| *deadline > now)
            .min()
            .map(Some)
    }

    /// Puts finished frames and ripe errors on show. True if there were any.
    pub fn collect(&mut self, now: Instant) -> bool {
        self.overtake(now);
        self.step_inline_worker(now);
        let (is_held, mut is_news) = (self.held_until(now).is_some(), false);
        for pane in &mut self.panes {
            is_news |= pane.notices.announce(now, &mut self.log);
            is_news |= !is_held && self.gpu.as_ref().is_some_and(|gpu| pane.promote(gpu));
        }
        is_news
    }

    /// The panes that need a frame, each with whether it cannot wait for the next tick.
    fn wanted(&self, now: Instant) -> Vec<(Slot, bool)> {
        if self.lost_at.is_some()
            || self.held_until(now).is_some()
            || self.panes.iter().any(Pane::has_arrival)
        {
            return Vec::new();
        }
        self.slots()
            .into_iter()
            .filter_map(|slot| {
                Some((
                    slot,
                    self.panes[slot.pane].wants_frame(slot.picture.size, &self.clock)?,
                ))
            })
            .collect()
    }

    /// Orders the next frames, if it is time.
    pub fn dispatch(&mut self, now: Instant) {
        let wanted = self.wanted(now);
        if wanted
            .iter()
            .any(|(_, is_urgent)| *is_urgent || now >= self.next_tick)
        {
            self.clock.tick(now);
            // Keeping to the beat makes up for a late wake, but never for more than one.
            self.next_tick =
                (self.next_tick + self.frame_interval).clamp(now, now + self.frame_interval);
            for (slot, _) in wanted {
                self.panes[slot.pane].order(slot.picture.size, &self.clock, now);
            }
        }
    }

    /// When `collect`, or `dispatch` if the front end `is_drawing`, will next have work without any event.
    pub fn wake_at(&self, now: Instant, is_drawing: bool) -> Option<Instant> {
        let tick = (is_drawing && !self.wanted(now).is_empty()).then_some(self.next_tick);
        let recovery = self.lost_at.map(|lost| lost + RESET_PAUSE);
        let step_at = |pane: &Pane| {
            pane.worker
                .as_ref()
                .filter(|_| self.lost_at.is_none())?
                .step_at(now)
        };
        [tick, self.held_until(now).flatten(), recovery]
            .into_iter()
            .chain(self.panes.iter().flat_map(|pane| {
                [
                    pane.notices.announce_at(),
                    pane.overtake_at(),
                    step_at(pane),
                ]
            }))
            .flatten()
            .min()
    }

    /// Whether the GPU was reset long enough ago to start again.
    pub fn needs_context(&mut self, now: Instant) -> bool {
        if self.gpu().is_ok_and(|gpu| gpu.loss().is_some()) {
            self.lost_at.get_or_insert(now);
        }
        self.lost_at.is_some_and(|lost| now >= lost + RESET_PAUSE)
    }

    pub fn disconnect(&mut self) {
        self.panes.iter_mut().for_each(Pane::disconnect);
        self.gpu = None;
    }

    /// Builds every pane again from its sketch, which never left the CPU.
    pub fn reconnect(&mut self, gpu: Rc<Gpu>) -> Result<(), Failure> {
        self.gpu = Some(gpu);
        self.lost_at = None;
        self.workers.try_sharing_again();
        for pane in 0..self.panes.len() {
            let worker = self.start_worker()?;
            self.panes[pane].reconnect(worker);
        }
        self.log
            .push(LogEntry::Diagnostics(vec![Diagnostic::warning(
                "the driver reset the GPU; firebox has rebuilt its panes",
            )]));
        Ok(())
    }
}
