//! One save raises several events. This decides when they are over.

use std::time::{Duration, Instant};

use notify::EventKind;
use notify::event::{AccessKind, AccessMode, ModifyKind, RenameMode};

/// After a file is closed or renamed into place, only the rest of the same save is worth waiting for.
const DELAY_AFTER_FINISH: Duration = Duration::from_millis(1);
/// A file that is still open, or has gone, is usually about to be finished. Only Linux says when it is.
const DELAY_AFTER_START: Duration =
    Duration::from_millis(if cfg!(target_os = "linux") { 80 } else { 15 });
/// A steady stream of saves is still reported this often.
const LONGEST_DELAY: Duration = Duration::from_millis(250);

/// A `Debouncer` gathers events, and says when they have settled.
#[derive(Default)]
pub struct Debouncer {
    pending: Option<Pending>,
}

/// `Pending` stands for events that have not been reported yet.
#[derive(Clone, Copy)]
struct Pending {
    first_at: Instant,
    settled_at: Instant,
}

/// Says whether `event` can mean that a file's contents have changed. Reading a file cannot.
pub fn is_change(event: &notify::Event) -> bool {
    match event.kind {
        EventKind::Access(access) => access == AccessKind::Close(AccessMode::Write),
        _ => true,
    }
}

impl Debouncer {
    /// Takes in an event for which `is_change` holds.
    pub fn record(&mut self, event: &notify::Event) {
        let now = Instant::now();
        let settled_at = match (event.kind, self.pending) {
            (EventKind::Access(AccessKind::Close(AccessMode::Write)), _)
            | (EventKind::Modify(ModifyKind::Name(RenameMode::To | RenameMode::Both)), _) => {
                now + DELAY_AFTER_FINISH
            }
            // A finished save is followed by events for its mode being set, and for the file that
            // it replaced being removed. Those must not put off the report.
            (EventKind::Modify(ModifyKind::Metadata(_)) | EventKind::Remove(_), Some(pending))
                if event.paths.iter().all(|path| path.exists()) =>
            {
                pending.settled_at
            }
            _ => now + DELAY_AFTER_START,
        };
        let first_at = self.pending.map_or(now, |pending| pending.first_at);
        self.pending = Some(Pending {
            first_at,
            settled_at,
        });
    }

    /// Makes a report fall due after `delay`, unless one is pending already.
    pub fn schedule(&mut self, delay: Duration) {
        let now = Instant::now();
        self.pending.get_or_insert(Pending {
            first_at: now,
            settled_at: now + delay,
        });
    }

    /// Says when to report the pending events.
    pub fn due_at(&self) -> Option<Instant> {
        let pending = self.pending?;
        Some(pending.settled_at.min(pending.first_at + LONGEST_DELAY))
    }

    /// Forgets the pending events, once they are reported.
    pub fn clear(&mut self) {
        self.pending = None;
    }
}
