//! What the session, the voices and the speakers' callback share.
//!
//! The callback must never wait. So it mixes from a copy of its own, and swaps that for a newer one
//! only when the lock is free. The old copy is freed by whoever edits next.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use firebox_core::sketch::{Stereo, Track, Values};
use parking_lot::Mutex;

/// A playhead that is more than this many seconds from where it was expected has jumped.
const SMALLEST_JUMP: f64 = 0.004;

/// A `Playhead` says where the picture's clock was at one instant, and how fast it runs, which is 0 while
/// paused.
#[derive(Clone, Copy)]
pub struct Playhead {
    pub time: f64,
    pub at: Instant,
    pub speed: f64,
}

/// A `Chunk` is a run of samples that a Sound pass has made.
#[derive(Clone)]
pub struct Chunk {
    /// Chunks of one version run on into each other.
    pub version: u64,
    pub samples: Arc<[Stereo]>,
}

/// A `Mix` is everything that the mixer makes its samples from.
#[derive(Clone, Default)]
pub struct Mix {
    pub playhead: Playhead,
    pub gain: f32,
    pub tracks: Vec<Arc<Track>>,
    /// This is what the Sound pass has made round the playhead.
    pub chunks: BTreeMap<u32, Chunk>,
    /// This counts the changes after which the wave does not run on from where it was.
    pub jumps: u64,
}

/// A `SoundState` is the mix, and what the voices need to know to fill it.
#[derive(Default)]
pub struct SoundState {
    pub mix: Mix,
    /// These number the voice that is to be heard, and the one that is, which goes on until then.
    pub wanted_voice: u64,
    pub playing_voice: u64,
    pub values: Values,
    /// This changes with the voice and with the values.
    pub version: u64,
}

/// A `SharedSound` shares the state of the sound between threads.
#[derive(Clone, Default)]
pub struct SharedSound(Arc<Mutex<Published>>);

#[derive(Default)]
struct Published {
    state: SoundState,
    /// This is the callback's next mix if `is_new`, and otherwise the one that it has given back.
    copy: Mix,
    is_new: bool,
}

impl Default for Playhead {
    fn default() -> Self {
        Self {
            time: 0.0,
            at: Instant::now(),
            speed: 0.0,
        }
    }
}

impl Playhead {
    /// Gives the clock's time at `instant`, if it runs on evenly.
    pub fn time_at(self, instant: Instant) -> f64 {
        let since = instant.saturating_duration_since(self.at).as_secs_f64()
            - self.at.saturating_duration_since(instant).as_secs_f64();
        self.time + since * self.speed
    }
}

impl Mix {
    /// Moves the playhead, and counts a jump if it has not simply run on.
    pub fn set_playhead(&mut self, playhead: Playhead) {
        let has_jumped = (self.playhead.time_at(playhead.at) - playhead.time).abs() > SMALLEST_JUMP;
        if has_jumped || playhead.speed != self.playhead.speed {
            self.jumps += 1;
        }
        self.playhead = playhead;
    }

    /// Replaces the files that are heard, and counts a jump if they are others.
    pub fn set_tracks(&mut self, tracks: Vec<Arc<Track>>) {
        let old = self.tracks.iter().map(Arc::as_ptr);
        if !old.eq(tracks.iter().map(Arc::as_ptr)) {
            self.tracks = tracks;
            self.jumps += 1;
        }
    }
}

impl SharedSound {
    /// Looks at the state.
    pub fn read<T>(&self, look: impl FnOnce(&SoundState) -> T) -> T {
        look(&self.0.lock().state)
    }

    /// Changes the state, and leaves a copy of its mix for the callback.
    pub fn edit<T>(&self, change: impl FnOnce(&mut SoundState) -> T) -> T {
        let mut published = self.0.lock();
        let outcome = change(&mut published.state);
        published.copy = published.state.mix.clone();
        published.is_new = true;
        outcome
    }

    /// Brings `mix` up to date if that can be done at once. It does not wait, allocate or free.
    pub fn try_refresh(&self, mix: &mut Mix) {
        if let Some(mut published) = self.0.try_lock()
            && std::mem::take(&mut published.is_new)
        {
            std::mem::swap(mix, &mut published.copy);
        }
    }
}
