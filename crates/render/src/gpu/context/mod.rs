//! Contexts: making them, making them current, and sharing their textures.

mod binding;
mod drawable;
mod factory;
mod headless;
#[cfg(windows)]
mod hidden_window;
mod owned;
mod request;
mod shared;
mod version;

pub(super) use self::binding::Binding;
pub(super) use self::factory::ContextFactory;
pub(super) use self::owned::Context;
pub use shared::SharedContext;
