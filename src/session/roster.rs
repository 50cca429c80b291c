//! Which panes a session has, as files come and go and the user opens and closes them.

use std::path::PathBuf;
use std::sync::Arc;

use super::layout::{Layout, View};
use super::pane::Pane;
use super::state::Session;
use crate::base::diagnostic::Failure;
use crate::load::{PaneConfig, Shader};
use crate::sketch::Sketch;

#[derive(Default)]
pub struct Roster {
    /// Dropped on the window, and to be brought forward once loaded.
    opened: Option<PathBuf>,
    /// Closed by the user. A save does not bring one back.
    closed: Vec<Shader>,
    /// No longer in their folder. One keeps its pane only while there is no other.
    gone: Vec<Shader>,
}

impl Session {
    pub fn config(
        &mut self,
        shader: &Shader,
        outcome: &Result<Arc<Sketch>, Failure>,
        pane_configs: Vec<PaneConfig>,
        first: usize,
        start: f64,
    ) -> Result<(), Failure> {
        for (config, place) in pane_configs.into_iter().zip(first..) {
            let mut pane = Pane::new(config, shader.clone(), start, self.hire()?);
            pane.offer(outcome.clone());
            self.panes.insert(place, pane);
            self.view.selected += usize::from(place <= self.view.selected && self.panes.len() > 1);
            self.view.pair = if place + 1 < self.panes.len() {
                [0, 1]
            } else {
                self.view.pair
            };
        }
        Ok(())
    }

    /// Removes the panes that `is_removed` picks, unless they are all there are. True if any went.
    fn unseat(&mut self, is_removed: impl Fn(usize, &Pane) -> bool) -> bool {
        let doomed: Vec<usize> = (0..self.panes.len())
            .filter(|&index| is_removed(index, &self.panes[index]))
            .collect();
        if doomed.is_empty() || doomed.len() == self.panes.len() {
            return false;
        }
        doomed
            .iter()
            .rev()
            .for_each(|&index| drop(self.panes.remove(index)));
        let selected = self.view.selected
            - doomed
                .iter()
                .filter(|&&index| index < self.view.selected)
                .count();
        self.view = View {
            selected: selected.min(self.panes.len() - 1),
            pair: [0, 1],
            is_enlarged: false,
            ..self.view
        };
        true
    }

    pub fn open(&mut self, path: PathBuf) {
        let real = path.canonicalize().ok();
        let known = self
            .panes
            .iter()
            .map(|pane| pane.shader.path())
            .find(|known| real.is_some() && known.canonicalize().ok() == real);
        let path = known.map_or(path, PathBuf::from);
        self.roster.closed.retain(|shader| shader.path() != path);
        self.roster.opened = Some(path.clone());
        self.loader.open(path);
    }

    /// Closes the pin of the selected pane, or else that pane.
    pub fn close(&mut self) {
        let (selected, shader) = (self.view.selected, self.selected().shader.clone());
        let own_pin = selected
            .checked_sub(1)
            .filter(|&before| self.panes[before].is_pinned && !self.selected().is_pinned);
        self.unseat(|index, _| index == own_pin.unwrap_or(selected));
        if !self.panes.iter().any(|pane| pane.follows(&shader)) {
            self.roster.closed.push(shader);
        }
    }

    /// True if the panes are now arranged differently.
    pub fn gone(&mut self, shader: Option<Shader>) -> bool {
        self.roster.gone.extend(shader);
        let gone = std::mem::take(&mut self.roster.gone);
        let is_changed = self.unseat(|_, pane| gone.iter().any(|shader| pane.follows(shader)));
        self.roster.gone = gone
            .into_iter()
            .filter(|shader| self.panes.iter().any(|pane| pane.follows(shader)))
            .collect();
        is_changed
    }

    /// True if the panes are now arranged differently.
    pub fn loaded(
        &mut self,
        shader: &Shader,
        outcome: Result<Arc<Sketch>, Failure>,
    ) -> Result<bool, Failure> {
        if self.roster.closed.contains(shader) {
            return Ok(false);
        }
        self.roster.gone.retain(|gone| gone != shader);
        let own: Vec<usize> = (0..self.panes.len())
            .filter(|&index| self.panes[index].follows(shader))
            .collect();
        // What a sweep's values are can only be known from a sketch.
        let is_first_sketch = outcome.is_ok()
            && own.iter().all(|&index| {
                self.panes[index].sketch.is_none() && !self.panes[index].is_building()
            });
        let is_seated_anew = own.is_empty() || (is_first_sketch && !self.lineup.sweeps.is_empty());
        if is_seated_anew {
            let name = shader
                .path()
                .file_name()
                .unwrap_or_default()
                .to_string_lossy();
            let pane_configs = self.lineup.pane_configs(
                &name,
                outcome.as_deref().ok(),
                own.len() == self.panes.len(),
            )?;
            let is_later_sibling = |pane: &Pane| {
                pane.shader.path().parent() == shader.path().parent()
                    && pane.shader.path() > shader.path()
            };
            let place = own
                .last()
                .map(|last| last + 1)
                .or_else(|| self.panes.iter().position(is_later_sibling))
                .unwrap_or(self.panes.len());
            self.config(shader, &outcome, pane_configs, place, 0.0)?;
            self.unseat(|index, _| own.contains(&index));
            self.gone(None);
        } else {
            own.into_iter()
                .for_each(|index| self.panes[index].offer(outcome.clone()));
        }
        let is_opened = self
            .roster
            .opened
            .take_if(|opened| opened == shader.path())
            .is_some();
        if let Some(selected) = self
            .panes
            .iter()
            .position(|pane| pane.follows(shader))
            .filter(|_| is_opened)
        {
            self.view = View {
                selected,
                is_enlarged: true,
                layout: Layout::Grid,
                ..self.view
            };
        }
        Ok(is_seated_anew || is_opened)
    }
}
