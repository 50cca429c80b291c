//! The system's first camera.

use std::sync::{Arc, Weak};
use std::thread;

use firebox_core::sketch::{Device, Image};

use super::decoder::Decoder;
use super::error::VideoError;
use crate::capture::Captured;
use crate::ffmpeg::Invocation;
use crate::recording::Recording;

/// A Mac's camera states no rate, so ffmpeg would repeat each frame for every microsecond of it.
const OUTPUT_RATE: &str = "-r 30";

type CameraFrames = Captured<Option<Arc<Image>>>;

/// Starts a thread that keeps the camera's latest frame in the capture that this gives.
pub fn open_camera() -> Arc<CameraFrames> {
    let camera = Arc::new(CameraFrames::default());
    let owner = Arc::downgrade(&camera);
    let recording = Recording::start(Device::Camera);
    thread::spawn(move || {
        let outcome = watch(&owner);
        drop(recording);
        if let Err(error) = outcome
            && let Some(camera) = owner.upgrade()
        {
            *camera.problem.lock() = Some(format!("firebox cannot see the camera: {error}"));
        }
    });
    camera
}

fn watch(owner: &Weak<CameraFrames>) -> Result<(), VideoError> {
    let (system, device) = if cfg!(windows) {
        ("-f dshow -i", format!("video={}", first_on_windows()?))
    } else if cfg!(target_vendor = "apple") {
        ("-f avfoundation -framerate 30 -i", "default".into())
    } else {
        ("-f v4l2 -i", "/dev/video0".into())
    };
    let mut decoder =
        Decoder::start(|ffmpeg| ffmpeg.options(system).argument(device).options(OUTPUT_RATE))?;
    while let Some(frame) = decoder.next_frame()? {
        let Some(camera) = owner.upgrade().filter(|camera| camera.is_open()) else {
            return Ok(());
        };
        *camera.latest.lock() = Some(Arc::new(frame));
    }
    Err(VideoError::CameraStopped)
}

/// DirectShow knows a camera only by its name.
fn first_on_windows() -> Result<String, VideoError> {
    let listing = Invocation::ffmpeg("-hide_banner -list_devices true -f dshow -i none").run()?;
    let name = listing
        .messages
        .lines()
        .filter(|line| !line.contains("(audio)"))
        .find_map(|line| line.split('"').nth(1));
    name.map(str::to_owned).ok_or(VideoError::NoCamera)
}
