//! One pane, as the front end's thread knows it.
//!
//! `state` holds the [`Pane`], and takes each save to its worker. `drawing`, `reports` and
//! `recovery` build on it: they request and show frames, take in the worker's reports, and change
//! the worker.

mod build_queue;
mod drawing;
mod frames;
mod notices;
mod recovery;
mod reports;
mod state;

pub use frames::FrameNeed;
pub use state::Pane;
