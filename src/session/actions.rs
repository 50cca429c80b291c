//! What a key or a button can do to a session.

use std::path::PathBuf;
use std::time::Instant;

use super::compositor::Compositor;
use super::layout::{Layout, View};
use super::pane::Pane;
use super::state::Session;
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::edit;
use crate::output::compare::Difference;
use crate::output::{Picture, draft_png};

pub const SPEEDS: [f64; 9] = [0.05, 0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 4.0, 8.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Pause,
    Step(i64),
    /// By so many steps of `SPEEDS`.
    Speed(isize),
    Restart,
    Select(usize),
    /// Give the selected pane the whole grid, or take it back.
    Enlarge,
    /// Return to the grid.
    Back,
    /// Switch to this layout, or from it back to the grid.
    Toggle(Layout),
    Pin,
    Close,
    Marks,
    // These are for the front end itself.
    Screenshot,
    Panel,
    Fullscreen,
    OnTop,
    Help,
    Quit,
}

impl Session {
    pub fn selected(&self) -> &Pane {
        &self.panes[self.view.selected]
    }

    pub fn selected_mut(&mut self) -> &mut Pane {
        &mut self.panes[self.view.selected]
    }

    pub fn act(&mut self, action: Action) {
        // The clock only ticks for a pane that moves, so it may be behind.
        if matches!(action, Action::Pause | Action::Step(_) | Action::Speed(_))
            && self
                .slots()
                .iter()
                .all(|slot| !self.panes[slot.pane].dependencies().moves())
        {
            self.clock.tick(Instant::now());
        }
        match action {
            Action::Pause => self.clock.set_paused(!self.clock.is_paused()),
            Action::Step(frames) => {
                self.clock.step(frames);
                if frames < 0 && self.selected().dependencies().memory {
                    self.status = Some((
                        "buffers cannot run backwards, so only the time has".into(),
                        Instant::now(),
                    ));
                }
            }
            Action::Speed(steps) => {
                let current = SPEEDS
                    .iter()
                    .position(|speed| *speed >= self.clock.speed)
                    .unwrap_or(SPEEDS.len() - 1);
                self.clock.speed =
                    SPEEDS[current.saturating_add_signed(steps).min(SPEEDS.len() - 1)];
            }
            Action::Restart => {
                self.clock.seek(0.0);
                self.panes.iter_mut().for_each(Pane::restart);
            }
            Action::Select(pane) if pane < self.panes.len() => {
                self.view.selected = pane;
                if self.layout() != Layout::Grid && !self.view.pair.contains(&pane) {
                    self.view.pair[1] = pane;
                }
            }
            Action::Enlarge => {
                self.view = View {
                    is_enlarged: !self.view.is_enlarged,
                    layout: Layout::Grid,
                    ..self.view
                }
            }
            Action::Back => {
                self.view = View {
                    is_enlarged: false,
                    layout: Layout::Grid,
                    ..self.view
                }
            }
            Action::Toggle(layout) => {
                self.view.layout = if self.layout() == layout {
                    Layout::Grid
                } else {
                    layout
                };
                self.view.is_enlarged = false;
                self.act(Action::Select(self.view.selected));
                if layout != Layout::Grid && self.panes.len() < 2 {
                    self.tell(Ok(
                        "there is nothing to compare with yet: pin this pane, then edit".into(),
                    ));
                }
            }
            Action::Pin => {
                let outcome = self.pin();
                self.tell(outcome);
            }
            Action::Close => self.close(),
            Action::Marks => self.view.has_marks = !self.view.has_marks,
            _ => {}
        }
    }

    /// Freezes the selected pane just before itself, in place of an earlier pin of it.
    fn pin(&mut self) -> Result<String, Failure> {
        let live = self.view.selected
            + usize::from(self.selected().is_pinned && self.view.selected + 1 < self.panes.len());
        let worker = self.hire()?;
        let pin = self.panes[live]
            .pinned(worker)
            .ok_or_else(|| Diagnostic::error("there is no picture to pin yet"))?;
        let earlier = live
            .checked_sub(1)
            .filter(|&before| self.panes[before].is_pinned);
        let place = earlier.unwrap_or(live);
        self.panes.splice(place..live, [pin]);
        // Making room in the grid would shrink the pane, and so crop the state in its buffers.
        let is_stateful = self.panes[place + 1].dependencies().memory;
        let layout = if is_stateful && self.view.layout == Layout::Grid {
            Layout::Wipe
        } else {
            self.view.layout
        };
        self.view = View {
            layout,
            selected: place + 1,
            pair: [place, place + 1],
            is_enlarged: false,
            ..self.view
        };
        Ok(format!("pinned {}", self.selected().config.label))
    }

    /// Stores the selected pane's values in its file: as the preset `name`, or else as the defaults.
    pub fn write_to_file(&mut self, name: Option<&str>) {
        let pane = self.selected();
        let Some(sketch) = &pane.sketch else { return };
        let options = &self.lineup.options;
        let count = edit::changes(sketch, &pane.values).count();
        let (what, written) = match name {
            Some(name) => (
                format!("the preset `{name}`"),
                edit::write_preset(sketch, options, name, &pane.values),
            ),
            None => (
                format!("{count} default{}", if count == 1 { "" } else { "s" }),
                edit::write_defaults(sketch, options, &pane.values),
            ),
        };
        let outcome = written.map(|paths| {
            let names: Vec<String> = paths
                .iter()
                .map(|path| path.display().to_string())
                .collect();
            format!("wrote {what} to {}", names.join(" and "))
        });
        self.tell(outcome.map_err(|error| Diagnostic::error(error).into()));
    }

    /// How far apart the two compared panes are, once both have a frame of the same size.
    pub fn difference(&self) -> Option<Difference> {
        let gpu = self.gpu().ok()?;
        let [a, b] = self
            .view
            .pair
            .map(|pane| self.panes.get(pane)?.shown().map(|frame| &frame.texture));
        let (a, b) = a.zip(b).filter(|(a, b)| a.size == b.size)?;
        Some(Difference::between::<u8>(
            &Picture::read(gpu, a, a.size.into(), false),
            &Picture::read(gpu, b, b.size.into(), false),
        ))
    }

    /// Saves the pictures on show, and nothing round them, in the working folder.
    pub fn screenshot(&mut self, compositor: &mut Compositor) {
        let stem = match self.slots()[..] {
            [only] => self.panes[only.pane]
                .shader
                .path()
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            _ => "firebox".to_owned(),
        };
        let mut names = (1..).map(|number| PathBuf::from(format!("{stem}-{number:03}.png")));
        let path = names
            .find(|path| path.symlink_metadata().is_err())
            .unwrap_or_default();
        let outcome = compositor.capture(self).and_then(|picture| {
            draft_png(&path, &picture)?.publish_new()?;
            Ok(format!("saved {}", path.display()))
        });
        self.tell(outcome);
    }
}
