//! Deadlines. Each is an `Option<Instant>`, in which `None` stands for never.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Instant;

/// Gives the deadline that comes first.
pub fn earliest(deadlines: impl IntoIterator<Item = Option<Instant>>) -> Option<Instant> {
    deadlines.into_iter().flatten().min()
}

/// Waits for a message until `deadline`.
pub fn receive_by<T>(
    receiver: &Receiver<T>,
    deadline: Option<Instant>,
) -> Result<T, RecvTimeoutError> {
    match deadline {
        Some(deadline) => receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())),
        None => Ok(receiver.recv()?),
    }
}
