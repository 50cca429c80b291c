//! OpenGL behind handles that free themselves. All `unsafe` GL calls are in this folder.
//!
//! Every call here relies on one rule: a thread that holds a `Gpu`, or a handle that one made, has
//! a context of that share group current. A `Gpu` cannot leave the thread that made it current,
//! and textures are only ever sent to threads that have a `Gpu` of the same group. Only dropping a
//! handle does not rely on it, since a panic or a closed channel can drop one anywhere.

#![allow(unsafe_code)]

mod allocate;
mod capabilities;
mod context;
mod device;
mod draw;
mod error;
mod program;
mod readback;
mod sampler;
mod screen;
mod share_group;
mod sync;
#[cfg(test)]
mod tests;
mod texture;

pub(crate) use capabilities::Capabilities;
pub(crate) use context::SharedContext;
pub use device::{Gpu, ResetStatus};
pub use draw::{Geometry, RenderTarget};
pub use error::GpuError;
pub use program::Program;
pub(crate) use program::Uniform;
pub use screen::{Screen, event_loop};
pub use sync::Fence;
pub(crate) use sync::Timing;
pub use texture::{Texture, TextureFormat};
