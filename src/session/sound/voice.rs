//! The threads that draw a Sound pass, just ahead of the playhead.
//!
//! Each version of the code has a thread and a context of its own, so the old one plays on while
//! the driver compiles the new one. Two compile at a time, and only the latest waits for its turn.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use firebox_core::sketch::{SAMPLE_RATE, Sketch, Stereo, Values};
use firebox_core::validate::Api;
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_render::gpu::Gpu;
use firebox_render::player::{CHUNK_SAMPLES, DrawError, Synthesiser};
use parking_lot::Mutex;

use super::shared::{Chunk, Playhead, SharedSound, SoundState};
use crate::control::Inbox;
use crate::threads;

/// A voice draws this many seconds ahead, at the clock's usual speed.
const AHEAD: f64 = 1.0;
/// A new voice is heard once it has this much.
const HEAD_START: f64 = 0.35;
const REST: Duration = Duration::from_millis(20);
/// A driver cannot be interrupted, so a save needs a second thread to get past a compile that does not end.
const MOST_COMPILES: usize = 2;

/// A `Voice` is one version of a Sound pass, which a thread of its own plays.
pub struct Voice {
    pub number: u64,
    pub sound: Arc<Sketch>,
    pub api: Option<Api>,
    pub shared: SharedSound,
    /// Faults go here, as warnings.
    pub inbox: Inbox,
}

/// A `VoiceQueue` starts voices as others finish compiling, so that a slow compile has no threads waiting
/// behind it.
#[derive(Clone, Default)]
pub struct VoiceQueue(Arc<Mutex<Turns>>);

#[derive(Default)]
struct Turns {
    compiling: usize,
    waiting: Option<Voice>,
}

/// A `CompileTurn` starts the next voice when it is dropped, which even a panic does.
struct CompileTurn(VoiceQueue);

impl VoiceQueue {
    /// Starts `voice` as soon as there is room for its compile, unless a newer one comes first.
    pub fn submit(&self, voice: Voice) {
        let mut turns = self.0.lock();
        if turns.compiling == MOST_COMPILES {
            turns.waiting = Some(voice);
        } else {
            turns.compiling += 1;
            drop(turns);
            voice.spawn(CompileTurn(self.clone()));
        }
    }
}

impl Drop for CompileTurn {
    fn drop(&mut self) {
        let mut turns = self.0.0.lock();
        let next = turns.waiting.take();
        turns.compiling -= usize::from(next.is_none());
        drop(turns);
        if let Some(voice) = next {
            voice.spawn(Self(self.0.clone()));
        }
    }
}

impl Voice {
    fn spawn(self, turn: CompileTurn) {
        let inbox = self.inbox.clone();
        let run = move || {
            let Err(DrawError::Failed(failure)) = self.run(turn) else {
                return;
            };
            for warning in failure.into_warnings() {
                self.inbox.warn(warning);
            }
            self.shared.edit(|state| {
                if state.wanted_voice == self.number {
                    state.wanted_voice = state.playing_voice;
                }
            });
        };
        if let Err(error) = threads::with_deep_stack("voice").spawn(run) {
            let message = format!("cannot start a thread for the sound: {error}");
            inbox.warn(Diagnostic::warning(Code::System, message));
        }
    }

    /// Returns once another voice has taken over.
    fn run(&self, turn: CompileTurn) -> Result<(), DrawError> {
        if !self.is_needed() {
            return Ok(());
        }
        let values = self.shared.read(|state| state.values.clone());
        let gpu = Gpu::headless(self.api)?;
        let mut synthesiser = Synthesiser::new(Rc::new(gpu), self.sound.clone(), &values)?;
        // Most drivers finish compiling at the first draw.
        self.draw(&mut synthesiser, 0, &values)?;
        drop(turn);
        self.take_over(&mut synthesiser)?;
        self.keep_ahead(&mut synthesiser)
    }

    fn is_needed(&self) -> bool {
        self.shared
            .read(|state| [state.wanted_voice, state.playing_voice].contains(&self.number))
    }

    fn draw(
        &self,
        synthesiser: &mut Synthesiser,
        chunk: u32,
        values: &Values,
    ) -> Result<Arc<[Stereo]>, DrawError> {
        let samples = synthesiser.chunk(chunk, values, &mut || !self.is_needed())?;
        Ok(samples.into())
    }

    fn take_over(&self, synthesiser: &mut Synthesiser) -> Result<(), DrawError> {
        let playhead = self.shared.read(|state| state.mix.playhead);
        let values = self.shared.read(|state| state.values.clone());
        let mut first_chunks = Vec::new();
        for number in chunks_from(playhead, HEAD_START) {
            first_chunks.push((number, self.draw(synthesiser, number, &values)?));
        }
        self.shared.edit(|state| {
            if state.wanted_voice != self.number {
                return;
            }
            state.playing_voice = self.number;
            state.version += 2;
            // If the values have changed meanwhile, these are out of date already.
            let version = state.version - u64::from(values != state.values);
            for (number, samples) in first_chunks {
                state.mix.chunks.insert(number, Chunk { version, samples });
            }
        });
        Ok(())
    }

    fn keep_ahead(&self, synthesiser: &mut Synthesiser) -> Result<(), DrawError> {
        while self.shared.read(|state| state.playing_voice == self.number) {
            let next = self.shared.read(|state| {
                let number = self.missing_chunk(state)?;
                Some((number, state.version, state.values.clone()))
            });
            let Some((number, version, values)) = next else {
                thread::sleep(REST);
                continue;
            };
            let samples = self.draw(synthesiser, number, &values)?;
            self.shared.edit(|state| {
                if state.playing_voice == self.number {
                    let wanted = chunks_from(state.mix.playhead, AHEAD);
                    let kept = wanted.start.saturating_sub(1)..wanted.end;
                    let chunks = &mut state.mix.chunks;
                    chunks.insert(number, Chunk { version, samples });
                    chunks.retain(|number, _| kept.contains(number));
                }
            });
        }
        Ok(())
    }

    /// Gives the first chunk that will soon be heard, and is not there or is out of date.
    fn missing_chunk(&self, state: &SoundState) -> Option<u32> {
        // New values are for the next voice, if there is one on its way.
        let is_current =
            |chunk: &Chunk| chunk.version == state.version || state.wanted_voice != self.number;
        let mix = &state.mix;
        chunks_from(mix.playhead, AHEAD)
            .find(|number| mix.gain > 0.0 && !mix.chunks.get(number).is_some_and(is_current))
    }
}

/// Gives the numbers of the chunks that play in the next `seconds`.
fn chunks_from(playhead: Playhead, seconds: f64) -> Range<u32> {
    let chunk_at = |time: f64| (time * f64::from(SAMPLE_RATE) / CHUNK_SAMPLES as f64) as u32;
    let now = playhead.time_at(Instant::now());
    chunk_at(now)..chunk_at(now + seconds * playhead.speed.max(1.0)).saturating_add(1)
}
