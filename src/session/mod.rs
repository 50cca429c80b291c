//! Panes that follow their files, for a window or a terminal to show.
//!
//! The front end's thread holds the [`Session`], and only ever copies finished frames to the
//! screen. One thread watches and loads files. Each pane has a worker, with a thread and a context
//! that compile and draw, so nothing that a shader does can stop the window from answering.
//!
//! A front end reads the session through `&Session`, and drives it in three ways:
//!
//! - `handle_command` carries out a [`Command`], which is anything that a user can ask for;
//! - `handle_event` takes in an [`Event`] from the loader, a worker or an export;
//! - `request_frames` and `update` ask for frames and show them, when `next_deadline` says to.

mod command;
mod compositor;
mod event;
mod exports;
mod handle_command;
mod handle_event;
mod initial_load;
mod layout;
mod loader;
mod log;
mod pane;
mod pane_list;
pub mod panic;
mod remote;
mod scale;
mod schedule;
mod screenshot;
mod settings;
mod shown;
mod sound;
mod state;
mod supervisor;
mod unwritten;
mod view;
mod worker;

pub use command::{Command, DebugCommand, SPEEDS};
pub use compositor::Compositor;
pub use event::Event;
pub use initial_load::InitialLoad;
pub use layout::{PaneArea, Placement};
pub use pane::{OpenSource, Pane};
pub use remote::Controllers;
pub use scale::Scale;
pub use settings::SessionSettings;
pub use shown::Shown;
pub use state::Session;
pub use view::{Layout, Side};
pub use worker::PickedPixel;
