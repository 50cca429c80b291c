//! What a session is started with, in either front end.

use super::scale::Scale;
use super::view::Layout;
use crate::translate::{Api, Precision};

#[derive(Clone, Copy)]
pub struct SessionSettings {
    /// Where the clock starts, in seconds.
    pub time: f64,
    pub is_paused: bool,
    /// False to show the picture and nothing else.
    pub has_ui: bool,
    pub layout: Layout,
    pub scale: Scale,
    /// Whether to find saves by polling, instead of by the system's notifications.
    pub polls: bool,
    pub api: Option<Api>,
    pub precision: Precision,
}
