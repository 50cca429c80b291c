//! The system's speakers and microphone. Each has a thread, since opening one can take seconds.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, OutputCallbackInfo, Stream, StreamConfig};

use crate::sketch::{Capture, SAMPLE_RATE, Stereo, Track};

/// In samples. The speakers' delay is made up for, so theirs can be long enough to outlast a compile.
const SPEAKER_PERIOD: u32 = 2048;
const MICROPHONE_PERIOD: u32 = 512;
const SECONDS_KEPT: f64 = 0.25;
const CHECK_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Debug, thiserror::Error)]
enum DeviceError {
    #[error("the system has no such device that opens ({0})")]
    Open(cpal::Error),
    #[error("the system has no such device")]
    Absent,
    #[error("the device has stopped ({0})")]
    Stopped(cpal::Error),
}

/// Plays until it is dropped.
pub struct Speakers {
    _owner: Arc<()>,
}

impl Speakers {
    /// `fill` gets the samples to write, their rate, and when the first will be heard. `on_end` gets the reason if the device fails.
    pub fn open(
        fill: impl Fn(&mut [Stereo], u32, Instant) + Clone + Send + 'static,
        on_end: impl FnOnce(String) + Send + 'static,
    ) -> Self {
        let handle = Arc::new(());
        let owner = Arc::downgrade(&handle);
        thread::spawn(move || {
            if let Err(error) = quietly(|| play(fill, &owner)) {
                on_end(format!("firebox cannot play sound: {error}"));
            }
        });
        Self { _owner: handle }
    }
}

fn play(
    fill: impl Fn(&mut [Stereo], u32, Instant) + Clone + Send + 'static,
    owner: &Weak<()>,
) -> Result<(), DeviceError> {
    let device = cpal::default_host()
        .default_output_device()
        .ok_or(DeviceError::Absent)?;
    let usual = device
        .default_output_config()
        .map_err(DeviceError::Open)?
        .into();
    run(
        usual,
        SPEAKER_PERIOD,
        || owner.strong_count() > 0,
        |config, errors| {
            let (fill, mut samples, channels, rate) = (
                fill.clone(),
                Vec::new(),
                usize::from(config.channels),
                config.sample_rate,
            );
            let write = move |output: &mut [f32], info: &OutputCallbackInfo| {
                let delay = info
                    .timestamp()
                    .playback
                    .duration_since(info.timestamp().callback);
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
            device.build_output_stream(config, write, move |error| drop(errors.send(error)), None)
        },
    )
}

pub fn open_microphone() -> Arc<Capture<Track>> {
    let capture = Arc::new(Capture::<Track>::default());
    capture.latest.lock().rate = SAMPLE_RATE;
    let owner = Arc::downgrade(&capture);
    thread::spawn(move || {
        let outcome = quietly(|| record(&owner));
        if let Some(capture) = owner.upgrade() {
            capture.latest.lock().samples.clear();
            *capture.problem.lock() = outcome
                .err()
                .map(|error| format!("firebox cannot hear the microphone: {error}"));
        }
    });
    capture
}

fn record(owner: &Weak<Capture<Track>>) -> Result<(), DeviceError> {
    let device = cpal::default_host()
        .default_input_device()
        .ok_or(DeviceError::Absent)?;
    let usual = device
        .default_input_config()
        .map_err(DeviceError::Open)?
        .into();
    let is_wanted = || owner.upgrade().is_some_and(|capture| capture.is_open());
    run(usual, MICROPHONE_PERIOD, is_wanted, |config, errors| {
        let (owner, channels, rate) = (
            owner.clone(),
            usize::from(config.channels),
            config.sample_rate,
        );
        let read = move |input: &[f32], _: &_| {
            let Some(capture) = owner.upgrade() else {
                return;
            };
            let mut heard = capture.latest.lock();
            heard.rate = rate;
            heard.samples.extend(
                input
                    .chunks_exact(channels)
                    .map(|frame| [frame[0], frame[1 % channels]]),
            );
            let surplus = heard
                .samples
                .len()
                .saturating_sub((SECONDS_KEPT * f64::from(rate)) as usize);
            heard.samples.drain(..surplus);
        };
        device.build_input_stream(config, read, move |error| drop(errors.send(error)), None)
    })
}

/// Builds a stream with the best settings that the device takes, and keeps it for as long as it `is_wanted`.
fn run(
    usual: StreamConfig,
    period: u32,
    is_wanted: impl Fn() -> bool,
    build: impl Fn(StreamConfig, Sender<cpal::Error>) -> Result<Stream, cpal::Error>,
) -> Result<(), DeviceError> {
    let (sender, errors) = channel();
    let with = |sample_rate: u32| StreamConfig {
        sample_rate,
        buffer_size: BufferSize::Fixed(period),
        ..usual
    };
    let stream = build(with(SAMPLE_RATE), sender.clone())
        .or_else(|_| build(with(usual.sample_rate), sender.clone()))
        .or_else(|_| build(usual, sender.clone()));
    let stream = stream.map_err(DeviceError::Open)?;
    stream.play().map_err(DeviceError::Open)?;
    while is_wanted() {
        match errors.recv_timeout(CHECK_INTERVAL) {
            Ok(error)
                if matches!(
                    error.kind(),
                    ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied
                ) => {}
            Ok(error) => return Err(DeviceError::Stopped(error)),
            Err(RecvTimeoutError::Timeout | RecvTimeoutError::Disconnected) => {}
        }
    }
    Ok(())
}

/// Runs `work` without the many lines that ALSA prints on this thread when it finds no device.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_os = "linux")]
    let _messages = alsa::Output::local_error_handler();
    work()
}
