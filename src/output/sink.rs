//! Where frames go, by the ending of the output's name. Encoding runs beside drawing.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

use super::atomic::AtomicFile;
use super::gif::Gif;
use super::video::Video;
use super::{OutputError, Picture, still};

/// More than this many encoders would only wait for the one thread that draws.
const MOST_ENCODERS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Png,
    Jpeg,
    Exr,
    Gif,
    Mp4,
    Webm,
    /// RGBA bytes on standard output.
    Raw,
}

impl Medium {
    pub fn is_still(self) -> bool {
        matches!(self, Self::Png | Self::Jpeg | Self::Exr)
    }

    pub fn holds_alpha(self) -> bool {
        !matches!(self, Self::Jpeg | Self::Mp4)
    }
}

#[derive(Clone, Debug)]
pub struct Destination {
    pub path: PathBuf,
    pub medium: Medium,
    numbering: Option<Numbering>,
}

/// A name with `%04d` in it, taken apart there.
#[derive(Clone, Debug)]
struct Numbering {
    before: String,
    width: usize,
    after: String,
}

impl Numbering {
    /// Finds the last pattern in `name`. Any other percent sign is part of the name.
    fn find(name: &str) -> Option<Self> {
        name.rmatch_indices('%')
            .find_map(|(at, _)| Self::read(&name[..at], &name[at + 1..]))
    }

    /// Reads a pattern from the text on each side of a percent sign.
    fn read(before: &str, rest: &str) -> Option<Self> {
        let (digits, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
        let after = rest.strip_prefix('d')?;
        // In `50%done` and `my%20drawing` the `d` starts a word. Only a pattern has a leading zero.
        if after.starts_with(char::is_alphanumeric) && !digits.starts_with('0') {
            return None;
        }
        let width: u8 = if digits.is_empty() {
            0
        } else {
            digits.parse().ok()?
        };
        Some(Self {
            before: before.into(),
            width: width.into(),
            after: after.into(),
        })
    }
}

#[derive(Debug, thiserror::Error)]
#[error("expected a name that ends in .png, .jpg, .exr, .gif, .mp4 or .webm, or `-` for raw RGBA")]
pub struct UnknownMedium;

impl Destination {
    pub fn new(path: PathBuf) -> Result<Self, UnknownMedium> {
        let medium = match path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase()
            .as_str()
        {
            _ if path == Path::new("-") => Medium::Raw,
            "png" => Medium::Png,
            "jpg" | "jpeg" => Medium::Jpeg,
            "exr" => Medium::Exr,
            "gif" => Medium::Gif,
            "mp4" => Medium::Mp4,
            "webm" => Medium::Webm,
            _ => return Err(UnknownMedium),
        };
        let numbering = path.to_str().and_then(Numbering::find);
        Ok(Self {
            path,
            medium,
            numbering,
        })
    }

    pub fn is_numbered(&self) -> bool {
        self.numbering.is_some()
    }

    fn path_of(&self, frame: i64) -> PathBuf {
        match &self.numbering {
            Some(Numbering {
                before,
                width,
                after,
            }) => format!("{before}{frame:0width$}{after}").into(),
            None => self.path.clone(),
        }
    }

    /// The files that `frames` will be written to.
    pub fn paths(&self, frames: Range<i64>) -> impl Iterator<Item = PathBuf> {
        frames
            .take(if self.is_numbered() { usize::MAX } else { 1 })
            .map(|frame| self.path_of(frame))
    }
}

/// Dropping a sink that was not finished abandons whatever file it had not completed.
pub trait Sink<T>: Send {
    fn take(&mut self, frame: i64, picture: Picture<T>) -> Result<(), OutputError>;

    fn finish(self: Box<Self>) -> Result<(), OutputError> {
        Ok(())
    }
}

pub fn of_bytes(
    destination: &Destination,
    keeps_alpha: bool,
    fps: f64,
) -> Result<Box<dyn Sink<u8>>, OutputError> {
    let path = &destination.path;
    let in_order: Box<dyn Sink<u8>> = match destination.medium {
        Medium::Gif => Box::new(Gif::new(path, fps, keeps_alpha)?),
        Medium::Mp4 | Medium::Webm => {
            Box::new(Video::new(path, destination.medium, fps, keeps_alpha)?)
        }
        Medium::Raw => Box::new(Raw),
        Medium::Jpeg => return Ok(stills(destination, keeps_alpha, still::write_jpeg)),
        Medium::Png | Medium::Exr => return Ok(stills(destination, keeps_alpha, still::write_png)),
    };
    Ok(Box::new(Background::new(vec![in_order])))
}

pub fn of_floats(destination: &Destination, keeps_alpha: bool) -> Box<dyn Sink<f32>> {
    stills(destination, keeps_alpha, still::write_exr)
}

type Encoder<T> = fn(&std::fs::File, &Picture<T>, bool) -> io::Result<()>;

fn stills<T: Send + 'static>(
    destination: &Destination,
    keeps_alpha: bool,
    encode: Encoder<T>,
) -> Box<dyn Sink<T>> {
    let one = || {
        Box::new(Stills {
            destination: destination.clone(),
            keeps_alpha,
            encode,
        }) as Box<dyn Sink<T>>
    };
    if !destination.is_numbered() {
        return one();
    }
    let encoders = thread::available_parallelism()
        .map_or(1, usize::from)
        .min(MOST_ENCODERS);
    Box::new(Background::new(
        std::iter::repeat_with(one).take(encoders).collect(),
    ))
}

struct Stills<T> {
    destination: Destination,
    keeps_alpha: bool,
    encode: Encoder<T>,
}

impl<T> Sink<T> for Stills<T> {
    fn take(&mut self, frame: i64, picture: Picture<T>) -> Result<(), OutputError> {
        let path = self.destination.path_of(frame);
        let draft = AtomicFile::new(&path)?;
        (self.encode)(draft.file(), &picture, self.keeps_alpha)
            .map_err(OutputError::writing(&path))?;
        draft.publish()
    }
}

struct Raw;

impl Sink<u8> for Raw {
    fn take(&mut self, _: i64, picture: Picture) -> Result<(), OutputError> {
        let mut stdout = io::stdout().lock();
        stdout
            .write_all(&picture.levels)
            .and_then(|()| stdout.flush())
            .map_err(OutputError::writing(Path::new("standard output")))
    }
}

/// Deals frames out to sinks on threads of their own. Each holds two at most, so memory stays flat.
struct Background<T> {
    lanes: Vec<Lane<T>>,
}

struct Lane<T> {
    frames: SyncSender<(i64, Picture<T>)>,
    /// Gives the sink back once no more frames can come.
    thread: JoinHandle<Result<Box<dyn Sink<T>>, OutputError>>,
}

impl<T: Send + 'static> Background<T> {
    fn new(sinks: Vec<Box<dyn Sink<T>>>) -> Self {
        let lane = |mut sink: Box<dyn Sink<T>>| {
            let (frames, queue) = sync_channel(1);
            Lane {
                frames,
                thread: thread::spawn(move || {
                    queue
                        .into_iter()
                        .try_for_each(|(frame, picture)| sink.take(frame, picture))
                        .map(|()| sink)
                }),
            }
        };
        Self {
            lanes: sinks.into_iter().map(lane).collect(),
        }
    }
}

impl<T> Lane<T> {
    fn close(self) -> Result<Box<dyn Sink<T>>, OutputError> {
        drop(self.frames);
        self.thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl<T: Send> Sink<T> for Background<T> {
    fn take(&mut self, frame: i64, picture: Picture<T>) -> Result<(), OutputError> {
        self.lanes.rotate_left(1);
        match self.lanes[0].frames.send((frame, picture)) {
            Ok(()) => Ok(()),
            // A lane only stops early on an error.
            Err(_) => self.lanes.remove(0).close().map(drop),
        }
    }

    fn finish(mut self: Box<Self>) -> Result<(), OutputError> {
        let closed: Vec<_> = self.lanes.drain(..).map(Lane::close).collect();
        closed.into_iter().try_for_each(|sink| sink?.finish())
    }
}

impl<T> Drop for Background<T> {
    /// Waits for the lanes, so that their drafts are gone before the process is.
    fn drop(&mut self) {
        self.lanes.drain(..).for_each(|lane| drop(lane.close()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seventh(name: &str) -> PathBuf {
        Destination::new(name.into()).unwrap().path_of(7)
    }

    #[test]
    fn a_pattern_stands_for_the_frame() {
        for (name, written) in [
            ("f%d.png", "f7.png"),
            ("%04d.png", "0007.png"),
            ("%3d.png", "007.png"),
            ("frame%03d_x.png", "frame007_x.png"),
            ("%02dleft.png", "07left.png"),
            ("%d/a.png", "7/a.png"),
            ("f%d-50%done.png", "f7-50%done.png"),
        ] {
            assert_eq!(seventh(name), Path::new(written));
        }
    }

    #[test]
    fn any_other_percent_sign_is_part_of_the_name() {
        for name in [
            "50%done.png",
            "50%dark/a.png",
            "my%20drawing.png",
            "%d0%b0.png",
            "100%.png",
            "5%+3d.png",
        ] {
            assert_eq!(seventh(name), Path::new(name));
        }
    }
}
