//! The worker behind one pane, which compiles and draws.
//!
//! It has a thread and a context of its own. Where a context cannot be shared, it is "inline"
//! instead: it runs in short steps on the front end's thread, and draws in that thread's context.

mod black_check;
mod build;
mod frame_textures;
mod handle;
mod inspection;
mod job;
mod lifts;
mod look_ahead;
mod message;
mod program_loader;
mod renderer;
mod request_loop;
mod resolution;

pub use handle::{Worker, WorkerId};
pub use inspection::{Answers, PickedPixel, Questions};
pub use message::{
    Build, Built, ExitReason, Frame, FrameRequest, RecycledTexture, Report, Reporter, Request,
};
