//! Tells from a stream's callbacks when it must be given up. They report here without waiting for anything.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use cpal::ErrorKind;

const TIME_TO_RECOVER: Duration = Duration::from_secs(3);

/// This is what a stream's callbacks report to.
pub(super) struct Signals {
    has_flowed: AtomicBool,
    is_invalid: AtomicBool,
    errors: SyncSender<cpal::Error>,
}

/// This judges a stream by its signals, on the thread that owns the stream.
pub(super) struct Health {
    pub signals: Arc<Signals>,
    /// This says whether samples have ever flowed.
    pub has_worked: bool,
    errors: Receiver<cpal::Error>,
    /// This is the first error since samples last flowed.
    fault: Option<(Instant, cpal::Error)>,
}

impl Signals {
    /// Notes that a buffer of samples has come or gone.
    pub fn note_samples(&self) {
        self.has_flowed.store(true, Ordering::Relaxed);
    }

    /// Notes an error, which the stream may yet get over.
    pub fn note_error(&self, error: cpal::Error) {
        // Windows says this when the default device changes, and goes on playing on the old one.
        if let ErrorKind::StreamInvalidated | ErrorKind::DeviceNotAvailable = error.kind() {
            self.is_invalid.store(true, Ordering::Relaxed);
        }
        // Only the first is of interest.
        let _ = self.errors.try_send(error);
    }
}

impl Health {
    /// Makes the record of a stream that has yet to start.
    pub fn new() -> Self {
        let (sender, errors) = sync_channel(1);
        Self {
            signals: Arc::new(Signals {
                has_flowed: AtomicBool::new(false),
                is_invalid: AtomicBool::new(false),
                errors: sender,
            }),
            has_worked: false,
            errors,
            fault: None,
        }
    }

    /// Gives the reason to close the stream, if there is one by `now`.
    ///
    /// Most kinds of error do not say whether the stream will go on: ALSA's PulseAudio plugin gives
    /// the same one while it starts and when its server has gone.
    pub fn check(&mut self, now: Instant) -> Result<(), cpal::Error> {
        if self.signals.has_flowed.swap(false, Ordering::Relaxed) {
            self.has_worked = true;
            self.fault = None;
        }
        if let Ok(error) = self.errors.try_recv() {
            self.fault.get_or_insert((now, error));
        }
        let is_invalid = self.signals.is_invalid.load(Ordering::Relaxed);
        let is_final = |since: Instant| is_invalid || now - since > TIME_TO_RECOVER;
        match self.fault.take_if(|(since, _)| is_final(*since)) {
            Some((_, error)) => Err(error),
            None if is_invalid => Err(ErrorKind::StreamInvalidated.into()),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_device_ends_a_stream_that_still_flows() {
        let mut health = Health::new();
        health.signals.note_error(ErrorKind::Xrun.into());
        health
            .signals
            .note_error(ErrorKind::StreamInvalidated.into());
        health.signals.note_samples();
        assert!(health.check(Instant::now()).is_err() && health.has_worked);
    }

    #[test]
    fn another_error_ends_a_stream_only_if_no_samples_follow() {
        for has_recovered in [true, false] {
            let mut health = Health::new();
            let start = Instant::now();
            health.signals.note_error(ErrorKind::BackendError.into());
            assert!(health.check(start).is_ok());
            if has_recovered {
                health.signals.note_samples();
            }
            let later = start + 2 * TIME_TO_RECOVER;
            assert_eq!(health.check(later).is_ok(), has_recovered);
        }
    }
}
