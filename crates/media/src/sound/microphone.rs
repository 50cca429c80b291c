//! The system's microphone. It has a thread, since opening it can take seconds.

use std::sync::{Arc, Weak};
use std::thread;

use cpal::traits::DeviceTrait;
use cpal::{InputCallbackInfo, StreamConfig};
use firebox_core::sketch::{Device, SAMPLE_RATE, Stereo, Track};

use super::device::{Direction, keep_open};
use crate::capture::Captured;
use crate::recording::Recording;

const SECONDS_KEPT: f64 = 0.25;

/// Starts a thread that keeps the microphone's latest samples in the capture that this gives.
pub fn open_microphone() -> Arc<Captured<Track>> {
    let capture = Arc::new(Captured::<Track>::default());
    capture.latest.lock().rate = SAMPLE_RATE;
    let owner = Arc::downgrade(&capture);
    let recording = Recording::start(Device::Microphone);
    thread::spawn(move || {
        record(&owner);
        drop(recording);
        if let Some(capture) = owner.upgrade() {
            capture.latest.lock().samples.clear();
        }
    });
    capture
}

fn record(owner: &Weak<Captured<Track>>) {
    keep_open(
        Direction::Input,
        || owner.upgrade().is_some_and(|capture| capture.is_open()),
        |device, config: StreamConfig, signals| {
            let mut backlog = Backlog::new(config.sample_rate);
            let channels = usize::from(config.channels);
            let owner = owner.clone();
            let errors = signals.clone();
            let read = move |input: &[f32], _: &InputCallbackInfo| {
                signals.note_samples();
                if let Some(capture) = owner.upgrade() {
                    backlog.pass_on(input, channels, &capture);
                }
            };
            device.build_input_stream(config, read, move |error| errors.note_error(error), None)
        },
        |error| {
            if let Some(capture) = owner.upgrade() {
                capture.latest.lock().samples.clear();
                *capture.problem.lock() =
                    Some(format!("firebox cannot hear the microphone: {error}"));
            }
        },
    );
}

/// This keeps the samples that arrive while a pane reads the capture, so that the callback never
/// waits for it.
struct Backlog(Track);

impl Backlog {
    fn new(rate: u32) -> Self {
        Self(Track {
            rate,
            samples: Vec::with_capacity(rate as usize),
        })
    }

    fn pass_on(&mut self, input: &[f32], channels: usize, capture: &Captured<Track>) {
        let Track { rate, samples } = &mut self.0;
        let frames = input.chunks_exact(channels);
        samples.extend(frames.map(|frame| [frame[0], frame[1 % channels]]));
        keep_latest(samples, *rate);
        if let Some(mut heard) = capture.latest.try_lock() {
            heard.rate = *rate;
            heard.samples.append(samples);
            keep_latest(&mut heard.samples, *rate);
        }
    }
}

fn keep_latest(samples: &mut Vec<Stereo>, rate: u32) {
    let kept = (SECONDS_KEPT * f64::from(rate)) as usize;
    samples.drain(..samples.len().saturating_sub(kept));
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_callback_neither_waits_for_a_reader_nor_loses_samples() {
        let capture = Arc::new(Captured::<Track>::default());
        let reading = capture.latest.lock();
        let shared = capture.clone();
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut backlog = Backlog::new(48_000);
            backlog.pass_on(&[0.25], 1, &shared);
            assert!(sender.send(backlog).is_ok());
        });
        let returned = receiver.recv_timeout(Duration::from_secs(30));
        let mut backlog = returned.expect("the callback should not wait for the lock");
        drop(reading);
        backlog.pass_on(&[0.5], 1, &capture);
        assert_eq!(capture.latest.lock().samples, [[0.25; 2], [0.5; 2]]);
    }
}
