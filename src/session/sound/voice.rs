//! The thread that draws one Sound pass, just ahead of the playhead.
//!
//! Each version of the code has a thread and a context of its own, so the old one plays on while
//! the driver compiles the new one.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::mixer::{Chunk, Mixer, Playhead};
use crate::base::diagnostic::Failure;
use crate::gpu::Gpu;
use crate::player::{CHUNK_SAMPLES, DrawError, Synthesiser};
use crate::sketch::{SAMPLE_RATE, Sketch};
use crate::translate::Api;

/// In seconds of the clock at its usual speed.
const AHEAD: f64 = 1.0;
/// A new voice is heard once it has this much.
const HEAD_START: f64 = 0.35;
const REST: Duration = Duration::from_millis(20);

/// While someone types, only the latest code is worth compiling.
static COMPILING: Mutex<()> = Mutex::new(());

pub struct Voice {
    pub number: u64,
    pub sound: Arc<Sketch>,
    pub api: Option<Api>,
    pub mixer: Arc<Mutex<Mixer>>,
}

impl Voice {
    /// Returns once another voice has taken over.
    pub fn run(&self) -> Result<(), Failure> {
        let compiling = COMPILING.lock();
        if !self.is_needed() {
            return Ok(());
        }
        let values = self.mixer.lock().synthesised.values.clone();
        let mut synthesiser = Synthesiser::new(
            Rc::new(Gpu::headless(self.api)?),
            self.sound.clone(),
            &values,
        )?;
        // Most drivers finish compiling at the first draw.
        let outcome = synthesiser.chunk(0, &values, &mut || !self.is_needed());
        drop(compiling);
        match outcome
            .and_then(|_| self.take_over(&mut synthesiser))
            .and_then(|()| self.keep_ahead(&mut synthesiser))
        {
            Err(DrawError::Failed(failure)) => Err(failure),
            Ok(()) | Err(DrawError::Interrupted) => Ok(()),
        }
    }

    fn is_needed(&self) -> bool {
        let synthesised = &self.mixer.lock().synthesised;
        [synthesised.wanted_voice, synthesised.playing_voice].contains(&self.number)
    }

    fn take_over(&self, synthesiser: &mut Synthesiser) -> Result<(), DrawError> {
        let (playhead, values) = {
            let mixer = self.mixer.lock();
            (mixer.playhead(), mixer.synthesised.values.clone())
        };
        let mut first_chunks = Vec::new();
        for number in chunks_from(playhead, HEAD_START) {
            first_chunks.push((
                number,
                synthesiser.chunk(number, &values, &mut || !self.is_needed())?,
            ));
        }
        let synthesised = &mut self.mixer.lock().synthesised;
        if synthesised.wanted_voice == self.number {
            synthesised.playing_voice = self.number;
            synthesised.version += 2;
            // If the values have changed meanwhile, these are out of date already.
            let version = synthesised.version - u64::from(values != synthesised.values);
            synthesised.chunks.extend(
                first_chunks
                    .into_iter()
                    .map(|(number, samples)| (number, Chunk { version, samples })),
            );
        }
        Ok(())
    }

    fn keep_ahead(&self, synthesiser: &mut Synthesiser) -> Result<(), DrawError> {
        loop {
            let mut mixer = self.mixer.lock();
            let is_heard = mixer.gain > 0.0;
            let (wanted, synthesised) =
                (chunks_from(mixer.playhead(), AHEAD), &mut mixer.synthesised);
            if synthesised.playing_voice != self.number {
                return Ok(());
            }
            synthesised
                .chunks
                .retain(|number, _| (wanted.start.saturating_sub(1)..wanted.end).contains(number));
            // New values are for the next voice, if there is one on its way.
            let is_current = |chunk: &Chunk| {
                chunk.version == synthesised.version || synthesised.wanted_voice != self.number
            };
            let next = wanted
                .clone()
                .find(|number| is_heard && !synthesised.chunks.get(number).is_some_and(is_current));
            let (version, values) = (synthesised.version, synthesised.values.clone());
            drop(mixer);
            let Some(number) = next else {
                thread::sleep(REST);
                continue;
            };
            let samples = synthesiser.chunk(number, &values, &mut || !self.is_needed())?;
            let synthesised = &mut self.mixer.lock().synthesised;
            if synthesised.playing_voice == self.number {
                synthesised
                    .chunks
                    .insert(number, Chunk { version, samples });
            }
        }
    }
}

/// The numbers of the chunks that play in the next `seconds`.
fn chunks_from(playhead: Playhead, seconds: f64) -> Range<u32> {
    let chunk_at = |time: f64| (time * f64::from(SAMPLE_RATE) / CHUNK_SAMPLES as f64) as u32;
    let now = playhead.time_at(Instant::now());
    chunk_at(now)..chunk_at(now + seconds * playhead.speed.max(1.0)).saturating_add(1)
}
