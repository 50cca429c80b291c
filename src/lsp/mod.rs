//! The language server. It writes no file but an export, and needs no GPU or display.
//!
//! One thread reads the editor's messages. The main one answers them in order, and analyses a
//! shader again only when no message is waiting or an answer needs it.

mod actions;
mod capabilities;
mod diagnostics;
mod dispatch;
mod documents;
mod error;
mod event;
mod export;
mod language;
mod live_values;
mod navigation;
mod positions;
mod run;
mod server;
mod transport;
mod window;
mod workspace;

pub use run::{Ending, serve};
