//! The system's first camera.

use std::process::{Command, Stdio};
use std::sync::{Arc, Weak};
use std::thread;

use super::error::VideoError;
use super::ffmpeg::Decoder;
use crate::sketch::{Capture, Image};

type Camera = Capture<Option<Arc<Image>>>;

pub fn open_camera() -> Arc<Camera> {
    let camera = Arc::new(Camera::default());
    let owner = Arc::downgrade(&camera);
    thread::spawn(move || {
        if let Err(error) = watch(&owner)
            && let Some(camera) = owner.upgrade()
        {
            *camera.problem.lock() = Some(format!("firebox cannot see the camera: {error}"));
        }
    });
    camera
}

fn watch(owner: &Weak<Camera>) -> Result<(), VideoError> {
    let (system, device) = if cfg!(windows) {
        ("-f dshow -i", format!("video={}", first_on_windows()?))
    } else if cfg!(target_vendor = "apple") {
        ("-f avfoundation -framerate 30 -i", "default".into())
    } else {
        ("-f v4l2 -i", "/dev/video0".into())
    };
    let mut decoder = Decoder::start(system.split(' ').chain([device.as_str()]))?;
    while let Some(frame) = decoder.next_frame()? {
        let Some(camera) = owner.upgrade().filter(|camera| camera.is_open()) else {
            return Ok(());
        };
        *camera.latest.lock() = Some(Arc::new(frame));
    }
    Err(decoder
        .complaint()
        .unwrap_or_else(|| VideoError::Ffmpeg("it has stopped".into())))
}

/// DirectShow knows a camera only by its name.
fn first_on_windows() -> Result<String, VideoError> {
    let mut command = Command::new("ffmpeg");
    let listing = command
        .args("-hide_banner -list_devices true -f dshow -i none".split(' '))
        .stdin(Stdio::null())
        .output()
        .map_err(VideoError::NoFfmpeg)?;
    let text = String::from_utf8_lossy(&listing.stderr);
    let name = text
        .lines()
        .filter(|line| !line.contains("(audio)"))
        .find_map(|line| line.split('"').nth(1));
    name.map(str::to_owned)
        .ok_or_else(|| VideoError::Ffmpeg("there is no camera".into()))
}
