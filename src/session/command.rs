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
use crate::exporting::ExportChoice;

/// These are the speeds of the clock that the user is offered.
pub const SPEEDS: [f64; 9] = [0.05, 0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 4.0, 8.0];

/// A `Command` is one thing that a user can ask of a session. A pane is named by its index in
/// `Session::panes`. A command for one that is not there does nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    // The clock.
    TogglePause,
    /// This pauses, and moves the clock by this many frames.
    StepFrames(i64),
    /// This moves the clock to this many seconds.
    Seek(f64),
    SetSpeed(f64),
    /// This moves the speed by this many entries of `SPEEDS`.
    StepSpeed(isize),
    /// This moves the clock to zero, and empties every buffer.
    Restart,

    // Sound, devices and controllers.
    /// This sets the volume, from 0 to 1.
    SetVolume(f32),
    ToggleMute,
    /// This opens a device for every shader that wants it, or closes it.
    UseDevice(Device, bool),
    /// This has the next knob that moves turn the parameter of this name. `None` gives that up.
    LearnMidi(Option<String>),

    // How the panes are shown.
    Select(usize),
    /// This gives the selected pane the whole grid, or returns it to its cell.
    ToggleEnlarged,
    ShowGrid,
    /// This switches to the given layout, or from it back to the grid.
    ToggleLayout(Layout),
    /// This chooses one of the two panes of a wipe or a difference.
    Compare {
        side: Side,
        pane: usize,
    },
    /// This moves the divider of a wipe, from 0 at the left to 1 at the right.
    SetDivider(f64),
    SetDifferenceGain(f64),
    /// This turns on or off the marks on pixels that are NaN, infinite or out of range.
    ToggleMarks,

    // Which panes there are.
    /// This loads and follows a shader, or all the shaders in a folder.
    Open(PathBuf),
    /// This does as `Open`, and then shows one of that shader's values.
    OpenValue(PathBuf, ShowTarget),
    /// This has files read from an editor's text, in place of the disk's.
    SetUnsaved(Overlay),
    /// This adds a copy of the selected pane that does not follow its file.
    Pin,
    /// This closes the pinned copy of the selected pane, or else that pane.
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
    /// This replaces every value, as choosing a preset does.
    SetValues {
        pane: usize,
        values: Values,
    },
    /// This replaces the numbers of the pane's code that are to differ from its files.
    SetNumbers {
        pane: usize,
        numbers: NumberEdits,
    },
    /// This shows the buffer with this name in place of the image, or the image again for `None`.
    ShowBuffer {
        pane: usize,
        name: Option<String>,
    },

    Debug(DebugCommand),

    // Files.
    /// This stores a pane's values in its source as the defaults.
    WriteDefaults {
        pane: usize,
    },
    /// This stores a pane's values in its source as a preset.
    WritePreset {
        pane: usize,
        name: String,
    },
    /// This stores a pane's changed numbers in its source.
    WriteNumbers {
        pane: usize,
    },
    /// This stores the controller that a parameter has learned in its comment.
    WriteMidi {
        pane: usize,
        name: String,
    },
    /// This writes a pane's shader for an engine or the web, with its values and its changed numbers.
    Export {
        pane: usize,
        choice: ExportChoice,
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
    /// This sets the shortest time between two ticks of the clock.
    SetFrameInterval(Duration),
}

/// A `DebugCommand` acts on the selected pane's debugger. Any but the first two opens the source view, if it
/// is closed.
#[derive(Clone, Debug, PartialEq)]
pub enum DebugCommand {
    ToggleSource,
    /// This returns from a step, from a value or from a pixel, in that order, or else closes the source view.
    Leave,
    /// This chooses what the source view lists. With no file, it is the pass's own.
    List {
        pass: String,
        file: Option<String>,
    },
    /// This shows a value in place of the colour, or the colour again for `None`.
    Show(Option<ShowTarget>),
    /// This shows the next line down that has a value.
    ShowNextLine,
    ShowPreviousLine,
    ToggleCost,
    SetHit(Hit),
    SetRange(ValueRange),
    /// This traces the given pixel.
    Pick(PickedPixel),
    Step(Move),
    /// This goes to the event of the trace that has this index.
    GoToEvent(usize),
}

impl Command {
    /// Says whether only a shader can see its effect, so that there is nothing to repaint until a frame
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
