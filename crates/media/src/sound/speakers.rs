//! The system's speakers. They have a thread, since opening them can take seconds.

use std::sync::Arc;
use std::thread;
use std::time::Instant;

use cpal::traits::DeviceTrait;
use cpal::{OutputCallbackInfo, Stream, StreamConfig};
use firebox_core::sketch::Stereo;

use super::device::{Direction, keep_open};
use super::health::Signals;

/// This plays on the system's default speakers until it is dropped.
pub struct Speakers {
    /// The thread holds the other end.
    owner: Arc<()>,
}

impl Speakers {
    /// Starts to play. `warn` gets the reason whenever no device works.
    ///
    /// `new_source` makes a callback for each stream. That gets the samples to write, their rate,
    /// and when the first will be heard. It must not wait for anything.
    pub fn open<F: FnMut(&mut [Stereo], u32, Instant) + Send + 'static>(
        new_source: impl Fn() -> F + Send + 'static,
        warn: impl Fn(String) + Send + 'static,
    ) -> Self {
        let handle = Arc::new(());
        let owner = Arc::downgrade(&handle);
        thread::spawn(move || {
            keep_open(
                Direction::Output,
                || owner.strong_count() > 0,
                |device, config, signals| build_stream(device, config, signals, new_source()),
                |error| warn(format!("firebox cannot play sound: {error}")),
            );
        });
        Self { owner: handle }
    }

    /// Says whether it has given up, because no device ever worked.
    pub fn has_ended(&self) -> bool {
        Arc::weak_count(&self.owner) == 0
    }
}

fn build_stream(
    device: &cpal::Device,
    config: StreamConfig,
    signals: Arc<Signals>,
    mut fill: impl FnMut(&mut [Stereo], u32, Instant) + Send + 'static,
) -> Result<Stream, cpal::Error> {
    let channels = usize::from(config.channels);
    let rate = config.sample_rate;
    // A second is more than any device asks for, so the callback need not allocate.
    let mut samples = Vec::with_capacity(rate as usize);
    let errors = signals.clone();
    let write = move |output: &mut [f32], info: &OutputCallbackInfo| {
        signals.note_samples();
        let timestamp = info.timestamp();
        let delay = timestamp.playback.duration_since(timestamp.callback);
        samples.resize(output.len() / channels, [0.0; 2]);
        fill(&mut samples, rate, Instant::now() + delay);
        for (frame, &[left, right]) in output.chunks_exact_mut(channels).zip(&samples) {
            frame.fill(0.0);
            match frame {
                [only] => *only = (left + right) / 2.0,
                _ => frame[..2].copy_from_slice(&[left, right]),
            }
        }
    };
    device.build_output_stream(config, write, move |error| errors.note_error(error), None)
}
