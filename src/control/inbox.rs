//! What controllers have sent and the session has yet to take.

use std::sync::Arc;

use firebox_glsl::diagnostic::Diagnostic;
use parking_lot::Mutex;

/// For different controls. A newer message for the same control replaces the older.
const MOST_WAITING: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    /// With the parts of its address, its numbers, and the first of its texts.
    Osc {
        address: Vec<String>,
        numbers: Vec<f64>,
        text: Option<String>,
    },
    /// A control change, from any channel. Both are from 0 to 127.
    Midi {
        controller: u8,
        value: u8,
    },
    Warning(Diagnostic),
}

#[derive(Clone)]
pub struct Inbox {
    waiting: Arc<Mutex<Vec<Message>>>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Inbox {
    /// `wake` is called when there is something to take, however much then follows.
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            waiting: Arc::default(),
            wake: Arc::new(wake),
        }
    }

    /// The messages arrive together. False if some had to be dropped.
    pub fn post(&self, messages: impl IntoIterator<Item = Message>) -> bool {
        let mut waiting = self.waiting.lock();
        let (was_empty, mut has_room) = (waiting.is_empty(), true);
        for message in messages {
            waiting.retain(|older| !message.replaces(older));
            has_room &= waiting.len() < MOST_WAITING;
            if has_room || matches!(message, Message::Warning(_)) {
                waiting.push(message);
            }
        }
        if was_empty && !waiting.is_empty() {
            (self.wake)();
        }
        has_room
    }

    pub fn warn(&self, warning: Diagnostic) {
        self.post([Message::Warning(warning)]);
    }

    pub fn take(&self) -> Vec<Message> {
        std::mem::take(&mut self.waiting.lock())
    }
}

impl Message {
    fn replaces(&self, older: &Self) -> bool {
        // A button's release must not swallow its press.
        let is_release = |new: &[f64], old: &[f64]| new == [0.0] && old == [1.0];
        match (self, older) {
            (
                Self::Osc {
                    address, numbers, ..
                },
                Self::Osc {
                    address: other,
                    numbers: old,
                    ..
                },
            ) => address == other && !is_release(numbers, old),
            (
                Self::Midi { controller, value },
                Self::Midi {
                    controller: other,
                    value: old,
                },
            ) => controller == other && (*value, *old) != (0, 127),
            _ => false,
        }
    }
}
