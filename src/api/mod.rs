//! The library's public items. They are kept few, because each is a promise.

mod embed;
mod error;
mod picture;
mod renderer;
mod sketch;

pub use embed::LivePlayer;
pub use error::Error;
pub use picture::Picture;
pub use renderer::Renderer;
pub use sketch::Sketch;
