//! What a session is started with, in either front end.

use firebox_core::validate::{Api, Precision};
use firebox_render::gpu::{Gpu, TextureFormat};

use super::scale::Scale;
use super::view::Layout;

/// `SessionSettings` holds the flags of the live view that do not affect loading.
#[derive(Clone, Copy)]
pub struct SessionSettings {
    /// This says where the clock starts, in seconds.
    pub time: f64,
    pub is_paused: bool,
    /// This is false to show the picture and nothing else.
    pub has_ui: bool,
    pub is_muted: bool,
    pub layout: Layout,
    pub scale: Scale,
    /// This says whether to find saves by polling, instead of by the system's notifications.
    pub polls: bool,
    pub api: Option<Api>,
    pub precision: Precision,
}

impl SessionSettings {
    /// Chooses the frames' format. Only the inspector and the marks have a use for more than bytes.
    pub(super) fn frame_format(self, gpu: &Gpu) -> TextureFormat {
        if self.has_ui {
            gpu.capabilities.drawable
        } else {
            TextureFormat::Byte
        }
    }
}
