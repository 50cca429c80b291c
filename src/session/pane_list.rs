//! The panes in order, with a view whose indexes stay valid as panes come and go.
//!
//! A pinned copy sits just before the pane that it was made from.

use std::path::{Path, PathBuf};

use firebox_core::load::Shader;

use super::pane::Pane;
use super::view::{Layout, Side, View};

/// A `PaneList` holds the panes in order, with the view that refers to them.
pub struct PaneList {
    /// This is never empty once the session has started.
    pub panes: Vec<Pane>,
    pub view: View,
}

impl PaneList {
    /// Makes a list with no panes.
    pub fn new(layout: Layout) -> Self {
        Self {
            panes: Vec::new(),
            view: View::new(layout),
        }
    }

    /// Gives the layout in force.
    pub fn layout(&self) -> Layout {
        self.view.layout_for(self.panes.len())
    }

    /// Gives the indexes of the panes that follow `shader`.
    pub fn panes_of(&self, shader: &Shader) -> Vec<usize> {
        (0..self.panes.len())
            .filter(|&index| self.panes[index].follows(shader))
            .collect()
    }

    /// Gives the path by which a pane knows the file at `path`, if one does.
    pub fn known_spelling(&self, path: &Path) -> Option<PathBuf> {
        let real = path.canonicalize().ok()?;
        let mut paths = self.panes.iter().map(|pane| pane.shader.path());
        paths
            .find(|known| known.canonicalize().is_ok_and(|known| known == real))
            .map(Path::to_owned)
    }

    /// Says where new panes of `shader` go: after those that it has, or else in name order within its folder.
    pub fn insertion_index(&self, shader: &Shader) -> usize {
        if let Some(last) = self.panes_of(shader).last() {
            return last + 1;
        }
        let path = shader.path();
        let mut paths = self.panes.iter().map(|pane| pane.shader.path());
        let next = paths.position(|other| other.parent() == path.parent() && other > path);
        next.unwrap_or(self.panes.len())
    }

    /// Selects a pane. In a wipe or a difference, one that is not on show takes side B.
    pub fn select(&mut self, index: usize) {
        if index >= self.panes.len() {
            return;
        }
        self.view.selected = index;
        if self.layout() != Layout::Grid && !self.view.compared.contains(&index) {
            self.view.compared[1] = index;
        }
    }

    /// Puts a pane on one side of the comparison. If it is on the other side, the two change places.
    pub fn compare(&mut self, side: Side, index: usize) {
        if index >= self.panes.len() {
            return;
        }
        let [a, b] = self.view.compared;
        self.view.compared = match side {
            Side::A if index == b => [b, a],
            Side::B if index == a => [b, a],
            Side::A => [index, b],
            Side::B => [a, index],
        };
    }

    /// Inserts `pane` at `index`, and keeps the selection on the pane that had it.
    pub fn insert(&mut self, index: usize, pane: Pane) {
        if index < self.panes.len() {
            self.view.compared = [0, 1];
            if index <= self.view.selected {
                self.view.selected += 1;
            }
        }
        self.panes.insert(index, pane);
    }

    /// Removes the panes at the ascending `indexes`, unless they are all there are. It returns true if any
    /// was removed.
    pub fn remove(&mut self, indexes: &[usize]) -> bool {
        if indexes.is_empty() || indexes.len() == self.panes.len() {
            return false;
        }
        for &index in indexes.iter().rev() {
            self.panes.remove(index);
            if index < self.view.selected {
                self.view.selected -= 1;
            }
        }
        self.view.selected = self.view.selected.min(self.panes.len() - 1);
        self.view.compared = [0, 1];
        self.view.is_enlarged = false;
        true
    }

    /// Gives the selected pane, or its original if it is a pinned copy.
    pub fn pane_to_pin(&self) -> usize {
        let selected = self.view.selected;
        let has_original = self.panes[selected].is_pinned && selected + 1 < self.panes.len();
        selected + usize::from(has_original)
    }

    /// Gives the pinned copy of the selected pane if it has one, or else that pane.
    pub fn pane_to_close(&self) -> usize {
        let selected = self.view.selected;
        if self.panes[selected].is_pinned {
            return selected;
        }
        self.pinned_copy_of(selected).unwrap_or(selected)
    }

    fn pinned_copy_of(&self, index: usize) -> Option<usize> {
        let before = index.checked_sub(1)?;
        self.panes[before].is_pinned.then_some(before)
    }

    /// Puts `copy` before the pane at `original`, in place of any earlier copy, and compares the two.
    pub fn insert_pinned_copy(&mut self, mut original: usize, copy: Pane) {
        if let Some(earlier) = self.pinned_copy_of(original) {
            self.panes[earlier] = copy;
        } else {
            self.panes.insert(original, copy);
            original += 1;
        }
        self.view.selected = original;
        self.view.compared = [original - 1, original];
        self.view.is_enlarged = false;
        // Making room in the grid would shrink the pane, and so crop the state in its buffers.
        if self.panes[original].dependencies().feedback && self.view.layout == Layout::Grid {
            self.view.layout = Layout::Wipe;
        }
    }
}
