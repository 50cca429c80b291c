//! Everything that a key, a widget or the mouse can do to a session.

use std::path::PathBuf;
use std::time::Duration;

use firebox_core::files::Overlay;
use firebox_core::rewrite::numbers::NumberEdits;
use firebox_core::sketch::{Device, Hit, ShowTarget, ValueRange, Values};
use firebox_render::debug::Move;

use super::layout::PaneArea;
use super::view::{Layout, Side};
use super::worker::PickedPixel;

/// The speeds of the clock that the user is offered.
pub const SPEEDS: [f64; 9] = [0.05, 0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 4.0, 8.0];

/// A pane is named by its index in `Session::panes`. A command for one that is not there does
/// nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    // The clock.
    TogglePause,
    /// Pauses, and moves the clock by this many frames.
    StepFrames(i64),
    /// Moves the clock to this many seconds.
    Seek(f64),
    SetSpeed(f64),
    /// Moves the speed by this many entries of `SPEEDS`.
    StepSpeed(isize),
    /// Moves the clock to zero, and empties every buffer.
    Restart,

    // Sound, devices and controllers.
    /// From 0 to 1.
    SetVolume(f32),
    ToggleMute,
    /// Opens a device for every shader that wants it, or closes it.
    UseDevice(Device, bool),
    /// Has the next knob that moves turn the parameter of this name. `None` gives that up.
    LearnMidi(Option<String>),

    // How the panes are shown.
    Select(usize),
    /// Gives the selected pane the whole grid, or returns it to its cell.
    ToggleEnlarged,
    ShowGrid,
    /// Switches to this layout, or from it back to the grid.
    ToggleLayout(Layout),
    /// Chooses one of the two panes of a wipe or a difference.
    Compare {
        side: Side,
        pane: usize,
    },
    /// Moves the divider of a wipe, from 0 at the left to 1 at the right.
    SetDivider(f64),
    SetDifferenceGain(f64),
    /// Turns on or off the marks on pixels that are NaN, infinite or out of range.
    ToggleMarks,

    // Which panes there are.
    /// Loads and follows a shader, or all the shaders in a folder.
    Open(PathBuf),
    /// As `Open`, and then shows one of that shader's values.
    OpenValue(PathBuf, ShowTarget),
    /// Has files read from an editor's text, in place of the disk's.
    SetUnsaved(Overlay),
    /// Adds a copy of the selected pane that does not follow its file.
    Pin,
    /// Closes the pinned copy of the selected pane, or else that pane.
    Close,

    // One pane's sketch.
    SetParameter {
        pane: usize,
        name: String,
        value: Vec<f64>,
    },
    ResetParameter {
        pane: usize,
        name: String,
    },
    /// Replaces every value, as choosing a preset does.
    SetValues {
        pane: usize,
        values: Values,
    },
    /// Replaces the numbers of the pane's code that are to differ from its files.
    SetNumbers {
        pane: usize,
        numbers: NumberEdits,
    },
    /// Shows the buffer with this name in place of the image, or the image again for `None`.
    ShowBuffer {
        pane: usize,
        name: Option<String>,
    },

    Debug(DebugCommand),

    // Files.
    /// Stores a pane's values in its source as the defaults.
    WriteDefaults {
        pane: usize,
    },
    /// Stores a pane's values in its source as a preset.
    WritePreset {
        pane: usize,
        name: String,
    },
    /// Stores a pane's changed numbers in its source.
    WriteNumbers {
        pane: usize,
    },
    /// Stores the controller that a parameter has learned in its comment.
    WriteMidi {
        pane: usize,
        name: String,
    },
    Screenshot,

    // The mouse and the keyboard that shaders read.
    /// The position is in pixels from the bottom left of the pane's picture.
    MoveMouse {
        pane: usize,
        position: [f64; 2],
    },
    PressMouse {
        pane: usize,
    },
    ReleaseMouse,
    /// Keys are named by a browser's `keyCode`, and go to every pane.
    PressKey(u8),
    ReleaseKey(u8),
    ReleaseAllKeys,

    // The front end's display.
    SetPaneArea(PaneArea),
    /// Sets the shortest time between two ticks of the clock.
    SetFrameInterval(Duration),
}

/// For the selected pane. Any but the first two opens the source view, if it is closed.
#[derive(Clone, Debug, PartialEq)]
pub enum DebugCommand {
    ToggleSource,
    /// Returns from a step, from a value or from a pixel, in that order, or else closes the source view.
    Leave,
    /// Chooses what the source view lists. With no file, it is the pass's own.
    List {
        pass: String,
        file: Option<String>,
    },
    /// Shows a value in place of the colour, or the colour again for `None`.
    Show(Option<ShowTarget>),
    /// Shows the next line down that has a value.
    ShowNextLine,
    ShowPreviousLine,
    ToggleCost,
    SetHit(Hit),
    SetRange(ValueRange),
    /// Traces this pixel.
    Pick(PickedPixel),
    Step(Move),
    /// Goes to the event of the trace that has this index.
    GoToEvent(usize),
}

impl Command {
    /// Whether only a shader can see its effect, so that there is nothing to repaint until a frame
    /// comes.
    pub fn is_shader_input(&self) -> bool {
        matches!(
            self,
            Self::MoveMouse { .. }
                | Self::PressMouse { .. }
                | Self::ReleaseMouse
                | Self::PressKey(_)
                | Self::ReleaseKey(_)
                | Self::ReleaseAllKeys
        )
    }
}
