//! What controllers have sent and the session has yet to take.

use std::sync::Arc;

use firebox_glsl::diagnostic::Diagnostic;
use parking_lot::Mutex;

/// This many controls may have a message waiting. A newer message for the same control replaces the older.
const MOST_WAITING: usize = 256;

/// A `Message` is one thing that a controller or a device has to tell the session.
#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    /// This came over Open Sound Control.
    Osc(OscInput),
    /// This is a control change, from any channel. Both numbers are from 0 to 127.
    Midi { controller: u8, value: u8 },
    /// This tells of a fault in a device or a controller.
    Warning(Diagnostic),
}

/// An `OscInput` holds the parts of an OSC message's address, its numbers, and the first of its texts.
#[derive(Clone, Debug, PartialEq)]
pub struct OscInput {
    pub address: Vec<String>,
    pub numbers: Vec<f64>,
    pub text: Option<String>,
}

/// An `Inbox` holds messages from any thread until the session takes them. Its clones share them.
#[derive(Clone)]
pub struct Inbox {
    waiting: Arc<Mutex<Vec<Message>>>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Inbox {
    /// Makes an empty inbox. `wake` is called when there is something to take, however much then follows.
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            waiting: Arc::default(),
            wake: Arc::new(wake),
        }
    }

    /// Adds `messages`, which arrive together. It returns false if some had to be dropped.
    pub fn post(&self, messages: impl IntoIterator<Item = Message>) -> bool {
        let mut waiting = self.waiting.lock();
        let was_empty = waiting.is_empty();
        let mut has_room = true;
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

    /// Posts a warning, which is never dropped.
    pub fn warn(&self, warning: Diagnostic) {
        self.post([Message::Warning(warning)]);
    }

    /// Empties the inbox, and gives the messages, the oldest first.
    pub fn take(&self) -> Vec<Message> {
        std::mem::take(&mut self.waiting.lock())
    }
}

impl Message {
    fn replaces(&self, older: &Self) -> bool {
        // A button's release must not swallow its press.
        let is_release = |new: &[f64], old: &[f64]| new == [0.0] && old == [1.0];
        match (self, older) {
            (Self::Osc(new), Self::Osc(old)) => {
                new.address == old.address && !is_release(&new.numbers, &old.numbers)
            }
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
