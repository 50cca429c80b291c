//! The system's speakers and microphone. Each has a thread, since opening one can take seconds.

use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, OutputCallbackInfo, Stream, StreamConfig};
use parking_lot::Mutex;

use crate::sketch::{Capture, SAMPLE_RATE, Stereo, Track};

/// In samples. The speakers' delay is made up for, so theirs can be long enough to outlast a compile.
const SPEAKER_PERIOD: u32 = 2048;
const MICROPHONE_PERIOD: u32 = 512;
const SECONDS_KEPT: f64 = 0.25;
const CHECK_INTERVAL: Duration = Duration::from_millis(250);
const TIME_TO_RECOVER: Duration = Duration::from_secs(3);

#[derive(Debug, thiserror::Error)]
enum DeviceError {
    #[error("the system has no such device that opens ({0})")]
    Open(cpal::Error),
    #[error("the system has no such device")]
    Absent,
    #[error("the device has stopped ({0})")]
    Stopped(cpal::Error),
}

/// The first error since samples last flowed. An error's kind does not say whether the stream will
/// go on: ALSA's PulseAudio plugin gives the same one while it starts and when its server has gone.
#[derive(Clone, Default)]
struct Fault(Arc<Mutex<Option<(Instant, cpal::Error)>>>);

impl Fault {
    fn error_callback(&self) -> impl FnMut(cpal::Error) + use<> {
        let fault = self.clone();
        move |error| {
            fault.0.lock().get_or_insert((Instant::now(), error));
        }
    }

    fn clear(&self) {
        *self.0.lock() = None;
    }

    fn take_if_lasting(&self) -> Option<cpal::Error> {
        let lasting = self
            .0
            .lock()
            .take_if(|(since, _)| since.elapsed() > TIME_TO_RECOVER);
        lasting.map(|(_, error)| error)
    }
}

/// Plays until it is dropped.
pub struct Speakers {
    /// The thread holds the other end.
    owner: Arc<()>,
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
        Self { owner: handle }
    }

    pub fn has_ended(&self) -> bool {
        Arc::weak_count(&self.owner) == 0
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
        |config, fault| {
            let on_error = fault.error_callback();
            let (fill, mut samples, channels, rate) = (
                fill.clone(),
                Vec::new(),
                usize::from(config.channels),
                config.sample_rate,
            );
            let write = move |output: &mut [f32], info: &OutputCallbackInfo| {
                fault.clear();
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
            device.build_output_stream(config, write, on_error, None)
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
    run(usual, MICROPHONE_PERIOD, is_wanted, |config, fault| {
        let on_error = fault.error_callback();
        let (owner, channels, rate) = (
            owner.clone(),
            usize::from(config.channels),
            config.sample_rate,
        );
        let read = move |input: &[f32], _: &_| {
            fault.clear();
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
        device.build_input_stream(config, read, on_error, None)
    })
}

/// Builds a stream with the best settings that the device takes, and keeps it for as long as it `is_wanted`.
fn run(
    usual: StreamConfig,
    period: u32,
    is_wanted: impl Fn() -> bool,
    build: impl Fn(StreamConfig, Fault) -> Result<Stream, cpal::Error>,
) -> Result<(), DeviceError> {
    let fault = Fault::default();
    let with = |sample_rate: u32| StreamConfig {
        sample_rate,
        buffer_size: BufferSize::Fixed(period),
        ..usual
    };
    let stream = build(with(SAMPLE_RATE), fault.clone())
        .or_else(|_| build(with(usual.sample_rate), fault.clone()))
        .or_else(|_| build(usual, fault.clone()));
    let stream = stream.map_err(DeviceError::Open)?;
    stream.play().map_err(DeviceError::Open)?;
    while is_wanted() {
        if let Some(error) = fault.take_if_lasting() {
            return Err(DeviceError::Stopped(error));
        }
        thread::sleep(CHECK_INTERVAL);
    }
    Ok(())
}

/// Runs `work` without the many lines that ALSA prints on this thread when it finds no device.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_os = "linux")]
    let _messages = alsa::Output::local_error_handler();
    work()
}
