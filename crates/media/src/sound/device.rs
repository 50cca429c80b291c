//! Keeps a stream open on the system's default speakers or microphone, as devices come and go.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Stream, StreamConfig};

use super::health::{Health, Signals};

const CHECK_INTERVAL: Duration = Duration::from_millis(250);
const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// This says why the speakers or the microphone cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum DeviceError {
    #[error("the system has no such device that opens ({0})")]
    Open(cpal::Error),
    #[error("the system has no such device")]
    Absent,
    #[error("the device has stopped ({0})")]
    Stopped(cpal::Error),
}

/// This says which way a stream's samples go.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Output,
    Input,
}

/// This holds the names of the system's sound devices.
#[derive(Default)]
pub struct DeviceNames {
    pub outputs: Vec<String>,
    pub inputs: Vec<String>,
}

impl Direction {
    /// The rate in the settings must be kept: on a Mac, another would be forced on every program.
    fn default_device(self) -> Result<(cpal::Device, StreamConfig), DeviceError> {
        let host = cpal::default_host();
        let device = match self {
            Self::Output => host.default_output_device(),
            Self::Input => host.default_input_device(),
        };
        let device = device.ok_or(DeviceError::Absent)?;
        let config = match self {
            Self::Output => device.default_output_config(),
            Self::Input => device.default_input_config(),
        };
        Ok((device, config.map_err(DeviceError::Open)?.into()))
    }

    /// Gives the period in samples. The speakers' delay is made up for, so theirs can outlast a compile.
    fn period(self) -> u32 {
        match self {
            Self::Output => 2048,
            Self::Input => 512,
        }
    }
}

/// Runs a stream from `build` for as long as it `is_wanted`, and opens it again whenever it ends.
///
/// `report` hears once of each time that no device works. If none has ever worked, this then returns.
pub(super) fn keep_open(
    direction: Direction,
    is_wanted: impl Fn() -> bool,
    build: impl Fn(&cpal::Device, StreamConfig, Arc<Signals>) -> Result<Stream, cpal::Error>,
    report: impl Fn(DeviceError),
) {
    let run = |health: &mut Health| {
        let (device, usual) = direction.default_device()?;
        let preferred = StreamConfig {
            buffer_size: BufferSize::Fixed(direction.period()),
            ..usual
        };
        let stream = build(&device, preferred, health.signals.clone())
            .or_else(|_| build(&device, usual, health.signals.clone()))
            .map_err(DeviceError::Open)?;
        stream.play().map_err(DeviceError::Open)?;
        while is_wanted() {
            thread::sleep(CHECK_INTERVAL);
            health.check(Instant::now()).map_err(DeviceError::Stopped)?;
        }
        Ok::<(), DeviceError>(())
    };
    let mut has_ever_worked = false;
    let mut has_reported = false;
    while is_wanted() {
        let mut health = Health::new();
        let Err(error) = quietly(|| run(&mut health)) else {
            return;
        };
        if health.has_worked {
            // Another device may have taken its place, and then there is nothing to say.
            has_ever_worked = true;
            has_reported = false;
            continue;
        }
        if !std::mem::replace(&mut has_reported, true) {
            report(error);
        }
        if !has_ever_worked {
            return;
        }
        thread::sleep(RETRY_INTERVAL);
    }
}

/// Gives the rate that sound would be played at.
pub fn speaker_rate() -> Result<u32, DeviceError> {
    let (_, config) = Direction::Output.default_device()?;
    Ok(config.sample_rate)
}

/// Lists the system's sound devices, each name once.
pub fn device_names() -> DeviceNames {
    let mut names = DeviceNames::default();
    for device in cpal::default_host().devices().into_iter().flatten() {
        let Ok(description) = device.description() else {
            continue;
        };
        let name = description.name().to_owned();
        for (list, belongs) in [
            (&mut names.outputs, device.supports_output()),
            (&mut names.inputs, device.supports_input()),
        ] {
            if belongs && !list.contains(&name) {
                list.push(name.clone());
            }
        }
    }
    names
}

/// Runs `work` without the many lines that ALSA prints on this thread when it finds no device.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_os = "linux")]
    let _messages = alsa::Output::local_error_handler();
    work()
}
