//! How a session takes in what the loader and the workers tell it.

use std::sync::Arc;

use firebox_core::load::Shader;
use firebox_core::sketch::Sketch;
use firebox_glsl::diagnostic::Failure;

use super::event::Event;
use super::remote;
use super::state::Session;
use super::worker::{Report, WorkerId};
use crate::control::Message;

impl Session {
    /// Takes in `event`, and says whether to repaint now. A new frame does not count, since `update` decides
    /// when to show it.
    pub fn handle_event(&mut self, event: Event) -> bool {
        self.unwritten.is_stale |= matches!(event, Event::Loaded { .. } | Event::Removed(_));
        match event {
            Event::LoaderCrashed(failure) => {
                self.log.show_outcome(Err(failure));
                true
            }
            Event::Loaded { shader, outcome } => match self.handle_load(&shader, outcome) {
                Ok(is_rearranged) => is_rearranged,
                Err(failure) => {
                    self.log.show_outcome(Err(failure));
                    true
                }
            },
            Event::Command(command) => {
                self.handle_command(command);
                true
            }
            Event::Inbox => self.read_inbox(),
            Event::Removed(shader) => {
                self.removed_shaders.push(shader);
                self.close_panes_of_removed_shaders()
            }
            Event::Worker { worker, report } => self.handle_report(worker, report),
            Event::Exported(finished) => {
                self.exporter.finish(*finished, &mut self.log);
                true
            }
        }
    }

    /// Acts on the waiting messages, and says whether anything came of them.
    fn read_inbox(&mut self) -> bool {
        let mut has_effect = false;
        for message in self.inbox.take() {
            let panes = self.list.panes.iter().enumerate();
            let sketches: Vec<(usize, &Sketch)> = panes
                .filter(|(_, pane)| !pane.is_pinned)
                .filter_map(|(index, pane)| Some((index, pane.sketch.as_deref()?)))
                .collect();
            let commands = match message {
                Message::Osc(osc) => {
                    let commands = remote::osc_commands(&osc, &sketches, &self.clock);
                    if commands.is_empty()
                        && let Some(warning) = self.remote.warn_of_unused(&osc.address, &sketches)
                    {
                        self.inbox.warn(warning);
                    }
                    commands
                }
                Message::Midi { controller, value } => {
                    self.remote.midi_commands(controller, value, &sketches)
                }
                Message::Warning(warning) => {
                    self.log.show_outcome(Err(warning.into()));
                    has_effect = true;
                    Vec::new()
                }
            };
            has_effect |= !commands.is_empty();
            commands
                .into_iter()
                .for_each(|command| self.handle_command(command));
        }
        has_effect
    }

    /// Hands a load to its panes, and says whether they are now arranged differently.
    fn handle_load(
        &mut self,
        shader: &Shader,
        outcome: Result<Arc<Sketch>, Failure>,
    ) -> Result<bool, Failure> {
        if self.closed_shaders.contains(shader) {
            return Ok(false);
        }
        self.removed_shaders.retain(|removed| removed != shader);
        self.exporter.forget_refusal(shader);

        let indexes = self.list.panes_of(shader);
        let is_first_sketch = outcome.is_ok()
            && indexes.iter().all(|&index| {
                let pane = &self.panes()[index];
                pane.sketch.is_none() && !pane.is_building()
            });
        // Only a sketch can tell which values a sweep has, so panes that were made without one are a guess.
        let needs_new_panes =
            indexes.is_empty() || (is_first_sketch && !self.request.sweeps.is_empty());
        if needs_new_panes {
            self.replace_panes(shader, &outcome)?;
        } else {
            for index in indexes {
                self.list.panes[index].handle_load(outcome.clone());
            }
        }

        let was_opened = self.path_being_opened.as_deref() == Some(shader.path());
        if was_opened {
            self.path_being_opened = None;
            self.enlarge_first_pane_of(shader);
        }
        Ok(needs_new_panes || was_opened)
    }

    /// Gives `shader` new panes, in place of any that it has.
    fn replace_panes(
        &mut self,
        shader: &Shader,
        outcome: &Result<Arc<Sketch>, Failure>,
    ) -> Result<(), Failure> {
        let old = self.list.panes_of(shader);

        let is_only_shader = old.len() == self.panes().len();
        let configs =
            self.request
                .pane_configs(&shader.name(), outcome.as_deref().ok(), is_only_shader)?;
        // The new panes go after the old ones, so the old indexes stay valid.
        let index = self.list.insertion_index(shader);
        self.insert_panes(index, shader, outcome, configs, 0.0)?;
        self.list.remove(&old);
        self.close_panes_of_removed_shaders();
        Ok(())
    }

    fn enlarge_first_pane_of(&mut self, shader: &Shader) {
        if let Some(&first) = self.list.panes_of(shader).first() {
            self.list.view.show_grid();
            self.list.view.selected = first;
            self.list.view.is_enlarged = true;
        }
    }

    /// Closes the panes of `removed_shaders`, and says whether there were any.
    fn close_panes_of_removed_shaders(&mut self) -> bool {
        let removed = &self.removed_shaders;
        let is_removed =
            |&index: &usize| removed.iter().any(|each| self.panes()[index].follows(each));
        let indexes: Vec<usize> = (0..self.panes().len()).filter(is_removed).collect();
        let has_closed_any = self.list.remove(&indexes);
        self.removed_shaders
            .retain(|shader| !self.list.panes_of(shader).is_empty());
        has_closed_any
    }

    /// Hands a report to its pane, and says whether the front end should repaint now.
    fn handle_report(&mut self, worker: WorkerId, report: Report) -> bool {
        self.unwritten.is_stale |= matches!(report, Report::Built(_));
        let mut panes = self.list.panes.iter_mut();
        // A worker that has been replaced may still have had a report on its way.
        let Some(pane) = panes.find(|pane| pane.worker().is_some_and(|own| own.id == worker))
        else {
            return false;
        };
        let needs_repaint = match report {
            Report::Exited(reason) => {
                self.supervisor.handle_exit(pane, reason, &mut self.log);
                return true;
            }
            Report::TurnedBlack(_)
            | Report::StreamStopped(_)
            | Report::NoLongerBlack
            | Report::Overdue
            | Report::Inspected(_) => true,
            // A frame is about to follow, and only an error on show is worth holding it up for.
            Report::Built(_) => pane.error().is_some(),
            _ => false,
        };
        pane.handle_report(report, &mut self.log);
        self.check_request_once();
        needs_repaint
    }

    /// Checks the names on the command line, if a shader that was broken at the start has put that off.
    fn check_request_once(&mut self) {
        if self.is_request_checked {
            return;
        }
        let panes = self.list.panes.iter();
        let sketches: Option<Vec<&Sketch>> = panes.map(|pane| pane.sketch.as_deref()).collect();
        let Some(sketches) = sketches else {
            return;
        };
        self.is_request_checked = true;
        if let Err(failure) = self.request.check_settings(&sketches) {
            self.log.show_outcome(Err(failure));
        }
    }
}
