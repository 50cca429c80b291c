//! Chooses the sink for a destination.

use std::thread;

use firebox_os::atomic::AtomicFile;

use super::background::Background;
use super::destination::FileType;
use super::error::OutputError;
use super::gif::Gif;
use super::job::RenderJob;
use super::raw::Raw;
use super::sink::Sink;
use super::still::{self, StillEncoder, Stills};
use super::video::VideoWriter;

/// More than this many encoders would only wait for the one thread that draws.
const MOST_ENCODERS: usize = 6;

/// Opens the sink for any type of file but EXR and WAV. `sound` is a WAV file for a video to carry.
pub fn byte_sink(
    job: &RenderJob,
    sound: Option<AtomicFile>,
) -> Result<Box<dyn Sink<u8>>, OutputError> {
    let stream: Box<dyn Sink<u8>> = match job.destination.file_type {
        FileType::Gif => Box::new(Gif::new(job)?),
        FileType::Mp4 | FileType::Webm => Box::new(VideoWriter::new(job, sound)?),
        FileType::Raw => Box::new(Raw),
        FileType::Jpeg => return Ok(stills(job, still::write_jpeg)),
        FileType::Png | FileType::Exr | FileType::Wav => {
            return Ok(stills(job, still::write_png));
        }
    };
    // The frames of one stream must stay in order, so they get one thread.
    Ok(Box::new(Background::new(vec![stream])))
}

/// Opens the sink for EXR.
pub fn float_sink(job: &RenderJob) -> Box<dyn Sink<f32>> {
    stills(job, still::write_exr)
}

fn stills<T: Send + 'static>(job: &RenderJob, encode: StillEncoder<T>) -> Box<dyn Sink<T>> {
    let new_sink = || -> Box<dyn Sink<T>> {
        Box::new(Stills {
            destination: job.destination.clone(),
            keeps_alpha: job.settings.keeps_alpha,
            encode,
        })
    };
    if !job.destination.is_numbered() {
        return new_sink();
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let sinks = (0..cores.min(MOST_ENCODERS)).map(|_| new_sink()).collect();
    Box::new(Background::new(sinks))
}
