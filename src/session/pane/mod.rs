//! One pane, as the front end's thread knows it.
//!
//! `state` holds the [`Pane`], and takes each save to its worker. `drawing`, `reports` and
//! `recovery` build on it: they request and show frames, take in the worker's reports, and change
//! the worker. `debugging` carries out the debugger's commands.

mod build_queue;
mod debugger;
mod debugging;
mod drawing;
mod frames;
mod notices;
mod recovery;
mod reports;
mod state;

pub use debugger::OpenSource;
pub use frames::FrameNeed;
pub use state::Pane;
