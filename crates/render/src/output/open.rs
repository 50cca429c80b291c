//! Chooses the sink for a destination.

use std::thread;

use firebox_os::atomic::AtomicFile;

use super::background::Background;
use super::destination::{Destination, FileType};
use super::error::OutputError;
use super::gif::Gif;
use super::raw::Raw;
use super::sink::Sink;
use super::still::{self, StillEncoder, Stills};
use super::video::VideoWriter;

/// More than this many encoders would only wait for the one thread that draws.
const MOST_ENCODERS: usize = 6;

/// For any type of file but EXR and WAV. `sound` is a WAV file for a video to carry.
pub fn byte_sink(
    destination: &Destination,
    keeps_alpha: bool,
    fps: f64,
    sound: Option<AtomicFile>,
) -> Result<Box<dyn Sink<u8>>, OutputError> {
    let path = &destination.path;
    let stream: Box<dyn Sink<u8>> = match destination.file_type {
        FileType::Gif => Box::new(Gif::new(path, fps, keeps_alpha)?),
        FileType::Mp4 | FileType::Webm => Box::new(VideoWriter::new(
            path,
            destination.file_type,
            fps,
            keeps_alpha,
            sound,
        )?),
        FileType::Raw => Box::new(Raw),
        FileType::Jpeg => return Ok(stills(destination, keeps_alpha, still::write_jpeg)),
        FileType::Png | FileType::Exr | FileType::Wav => {
            return Ok(stills(destination, keeps_alpha, still::write_png));
        }
    };
    // The frames of one stream must stay in order, so they get one thread.
    Ok(Box::new(Background::new(vec![stream])))
}

/// For EXR.
pub fn float_sink(destination: &Destination, keeps_alpha: bool) -> Box<dyn Sink<f32>> {
    stills(destination, keeps_alpha, still::write_exr)
}

fn stills<T: Send + 'static>(
    destination: &Destination,
    keeps_alpha: bool,
    encode: StillEncoder<T>,
) -> Box<dyn Sink<T>> {
    let new_sink = || -> Box<dyn Sink<T>> {
        Box::new(Stills {
            destination: destination.clone(),
            keeps_alpha,
            encode,
        })
    };
    if !destination.is_numbered() {
        return new_sink();
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let sinks = (0..cores.min(MOST_ENCODERS)).map(|_| new_sink()).collect();
    Box::new(Background::new(sinks))
}
