//! Follows the clock through a video. One thread decodes a few frames ahead, and no more are ever kept.
//!
//! The thread finishes each seek before it looks at the clock again. So however the user scrubs,
//! there is one decoder, and each seek gives a frame to show.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use firebox_core::sketch::{Image, Video};
use parking_lot::{Condvar, Mutex};

use super::error::VideoError;
use super::frames::VideoFrames;

const FRAMES_AHEAD: usize = 3;
/// To go further ahead than this, seeking is quicker than decoding.
const SEEK_SECONDS: f64 = 2.0;

/// This gives the frame of a video for any time, from a thread that decodes ahead.
pub struct VideoReader {
    video: Arc<Video>,
    shared: Arc<(Mutex<FrameQueue>, Condvar)>,
}

/// Frames are numbered on through every loop.
#[derive(Default)]
struct FrameQueue {
    /// This is `None` until the first frame is asked for.
    wanted: Option<u64>,
    /// This is the number of the latest frame whose time has come, and its picture until that is taken.
    due: Option<(u64, Option<Arc<Image>>)>,
    /// These frames follow the one that is due.
    ahead: VecDeque<Arc<Image>>,
    error: Option<Arc<VideoError>>,
    is_dropped: bool,
}

impl FrameQueue {
    fn due_number(&self) -> Option<u64> {
        self.due.as_ref().map(|(number, _)| *number)
    }

    fn advance(&mut self) {
        while let Some(number) = self.due_number()
            && Some(number) < self.wanted
            && let Some(frame) = self.ahead.pop_front()
        {
            self.due = Some((number + 1, Some(frame)));
        }
    }
}

impl VideoReader {
    /// Starts the thread, which decodes nothing until a frame is asked for.
    pub fn new(video: Arc<Video>) -> Self {
        let reader = Self {
            video: video.clone(),
            shared: Arc::default(),
        };
        let shared = reader.shared.clone();
        thread::spawn(move || {
            let (queue, changed) = &*shared;
            // A render waits for a frame or an error, so even a panic must give one.
            let outcome = catch_unwind(AssertUnwindSafe(|| decode(&video, queue, changed)));
            let error = outcome.unwrap_or(Err(VideoError::Crashed)).err();
            queue.lock().error = error.map(Arc::new);
            changed.notify_all();
        });
        reader
    }

    /// Gives the frame at `time`, unless that is the one that was given last. With `patience`, it is the
    /// nearest that can be had in that long.
    pub fn frame_at(
        &mut self,
        time: f64,
        patience: Option<Duration>,
    ) -> Result<Option<Arc<Image>>, Arc<VideoError>> {
        let (queue, changed) = &*self.shared;
        let deadline = patience.map(|patience| Instant::now() + patience);
        let mut queue = queue.lock();
        queue.wanted = Some(self.video.frame_at(time));
        queue.advance();
        changed.notify_all();
        while queue.due_number() != queue.wanted {
            if let Some(error) = &queue.error {
                return Err(error.clone());
            }
            match deadline {
                Some(deadline) if changed.wait_until(&mut queue, deadline).timed_out() => break,
                Some(_) => {}
                // An ffmpeg that stalls is ended, which gives an error.
                None => changed.wait(&mut queue),
            }
        }
        Ok(queue.due.as_mut().and_then(|(_, frame)| frame.take()))
    }

    /// Says whether the frame that was last asked for has yet to be given.
    pub fn is_late(&self) -> bool {
        let queue = self.shared.0.lock();
        !matches!(queue.due, Some((number, None)) if Some(number) == queue.wanted)
    }
}

impl Drop for VideoReader {
    fn drop(&mut self) {
        self.shared.0.lock().is_dropped = true;
        self.shared.1.notify_all();
    }
}

fn decode(video: &Video, queue: &Mutex<FrameQueue>, changed: &Condvar) -> Result<(), VideoError> {
    // A GIF can only start from its first frame, so it gains by a seek only when a loop is skipped.
    let reach = if video.gif_starts.is_some() {
        video.frame_count
    } else {
        (SEEK_SECONDS * video.frame_rate()).max(2.0) as u64
    };
    let is_out_of_reach = |queue: &FrameQueue, wanted: u64| {
        queue
            .due_number()
            .is_none_or(|due| !(due..=due.saturating_add(reach)).contains(&wanted))
    };
    let mut frames = VideoFrames::new(video);
    loop {
        let mut locked = queue.lock();
        changed.wait_while(&mut locked, |queue| {
            let has_work = queue.wanted.is_some_and(|wanted| {
                queue.ahead.len() < FRAMES_AHEAD || is_out_of_reach(queue, wanted)
            });
            !has_work && !queue.is_dropped
        });
        if locked.is_dropped {
            return Ok(());
        }
        let seek = locked
            .wanted
            .filter(|&wanted| is_out_of_reach(&locked, wanted));
        if let Some(wanted) = seek {
            locked.ahead.clear();
            frames.seek(wanted);
        }
        drop(locked);

        let frame = frames.next()?;
        let mut queue = queue.lock();
        match seek {
            Some(number) => queue.due = Some((number, Some(frame))),
            None => queue.ahead.push_back(frame),
        }
        queue.advance();
        changed.notify_all();
    }
}
