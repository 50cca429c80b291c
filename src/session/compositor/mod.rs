//! Copies the panes' frames to where they are seen: plainly, with marks, or as a difference.

mod draw;
mod effect;

pub use draw::Compositor;
