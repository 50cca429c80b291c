//! How passes are handed to the GPU: whole where they are known to be short, and otherwise in slices.
//!
//! Waiting for a GPU takes a round trip however little it had to do, so short passes are queued
//! together and waited for once. Every wait is also a measurement, which plans the next frame.

mod cost;
mod pacer;
mod probe;
mod queue;
mod slicer;
mod slicing;
mod strategy;

pub use cost::SharedCost;
pub use pacer::{FramePlan, Pacer};
pub use slicing::Slicing;
pub use strategy::{Pace, PaceStep, PassDraw, Unpaced};
