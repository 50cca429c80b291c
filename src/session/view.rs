//! The user's choices about how the panes are shown.

/// A `Layout` says how the panes share the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// Every pane, as large as it can be
    #[default]
    Grid,
    /// Two panes in one place, with a divider to drag
    Wipe,
    /// The difference between two panes
    Diff,
}

/// A `Side` is one of the two panes that a wipe or a difference compares. A is at the left of a wipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    A,
    B,
}

/// A `View` holds the user's choices about how the panes are shown. Panes are named by their index.
#[derive(Clone, Debug)]
pub struct View {
    /// This is the layout that was asked for. `layout_for` gives the one in force.
    pub layout: Layout,
    pub selected: usize,
    /// This says whether the selected pane has the whole grid.
    pub is_enlarged: bool,
    /// These are the panes on side A and side B.
    pub compared: [usize; 2],
    /// This says where the divider of a wipe is, from 0 at the left to 1 at the right.
    pub divider: f64,
    /// This is what a difference is multiplied by, to make it visible.
    pub difference_gain: f64,
    /// This says whether to mark pixels that are NaN, infinite or out of range.
    pub has_marks: bool,
    /// This says whether the selected pane's source is on show, with the debugger.
    pub has_source: bool,
}

impl View {
    /// Makes a view with the first pane selected.
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            selected: 0,
            is_enlarged: false,
            compared: [0, 1],
            divider: 0.5,
            difference_gain: 4.0,
            has_marks: false,
            has_source: false,
        }
    }

    /// Gives the layout in force. A single pane has nothing to be compared with, so it is always a grid.
    pub fn layout_for(&self, pane_count: usize) -> Layout {
        if pane_count < 2 {
            Layout::Grid
        } else {
            self.layout
        }
    }

    /// Shows every pane side by side.
    pub fn show_grid(&mut self) {
        self.layout = Layout::Grid;
        self.is_enlarged = false;
    }
}
