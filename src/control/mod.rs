//! Controllers: OSC over UDP, and MIDI. They only ever yield messages, which a session makes commands of.

mod inbox;
pub mod midi;
pub mod osc;
mod pattern;

pub use inbox::{Inbox, Message, OscInput};
pub use pattern::matches_pattern;
