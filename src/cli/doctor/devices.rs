//! The sound and MIDI devices that the system offers.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use firebox_media::sound::{self, DeviceNames};

use crate::control::midi;

/// A sound server that is stuck never answers.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// A `SoundReport` says whether the speakers open, and which sound devices there are. No microphone is opened
/// for it.
#[derive(serde::Serialize)]
pub struct SoundReport {
    /// This says why the default speakers do not open.
    pub error: Option<String>,
    /// This is the rate of the default speakers.
    pub sample_rate: Option<u32>,
    pub outputs: Vec<String>,
    pub inputs: Vec<String>,
}

/// A `MidiReport` says which MIDI devices `--midi` can listen to.
#[derive(serde::Serialize)]
pub struct MidiReport {
    pub error: Option<String>,
    pub inputs: Vec<String>,
}

impl SoundReport {
    /// Asks the sound system. A failure is a part of the report.
    pub fn find() -> Self {
        let (rate, DeviceNames { outputs, inputs }) =
            match in_time(|| (sound::speaker_rate(), sound::device_names())) {
                Ok((rate, names)) => (rate.map_err(|error| error.to_string()), names),
                Err(error) => (Err(error), DeviceNames::default()),
            };
        Self {
            sample_rate: rate.as_ref().ok().copied(),
            error: rate.err(),
            outputs,
            inputs,
        }
    }
}

impl MidiReport {
    /// Asks the MIDI system. A failure is a part of the report.
    pub fn find() -> Self {
        let names =
            in_time(midi::device_names).and_then(|names| names.map_err(|error| error.to_string()));
        Self {
            error: names.as_ref().err().cloned(),
            inputs: names.unwrap_or_default(),
        }
    }
}

fn in_time<T: Send + 'static>(ask: fn() -> T) -> Result<T, String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || drop(sender.send(sound::quietly(ask))));
    let answer = receiver.recv_timeout(LONGEST_WAIT);
    answer.map_err(|_| "the system gave no answer".into())
}
