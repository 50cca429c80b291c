//! Makes the samples that go to the speakers. It follows the picture's clock, and never the other way round.

use std::time::Instant;

use firebox_core::sketch::{SAMPLE_RATE, Stereo, interpolate};
use firebox_render::player::CHUNK_SAMPLES;

use super::shared::{Mix, SharedSound};

/// The lags are in seconds. A device's clock runs at a rate of its own: a small lag is left, a larger one is
/// made up by a change of pitch too small to hear, and past that the sound jumps.
const LAG_LEFT: f64 = 0.004;
const LAG_MADE_UP: f64 = 0.025;
const MOST_PITCH_CHANGE: f64 = 0.002;
/// This is the time that a step in the wave, or in the volume, takes to fade to about a third.
const FADE_SECONDS: f32 = 0.004;

/// A `Mixer` makes the samples of one stream. Only that stream's callback uses it.
pub struct Mixer {
    shared: SharedSound,
    mix: Mix,
    /// This is the time of the next sample. It is `None` after the clock has jumped.
    position: Option<f64>,
    /// This says how far that is behind the clock, averaged over the last few buffers.
    lag: f64,
    heard_gain: f32,
    /// This is the last sample, and the version of the chunk that it came from.
    last: (Stereo, Option<u64>),
    /// This is what is left of the step at the last break in the wave. Adding it keeps the wave whole.
    step: Stereo,
}

impl Mixer {
    /// Makes a mixer that fades in from silence.
    pub fn new(shared: SharedSound) -> Self {
        Self {
            mix: shared.read(|state| state.mix.clone()),
            shared,
            position: None,
            lag: 0.0,
            heard_gain: 0.0,
            last: ([0.0; 2], None),
            step: [0.0; 2],
        }
    }

    /// Writes the next samples, of which the first will be heard at `heard_at`. It waits for nothing.
    pub fn fill(&mut self, output: &mut [Stereo], rate: u32, heard_at: Instant) {
        let jumps = self.mix.jumps;
        self.shared.try_refresh(&mut self.mix);
        if self.mix.jumps != jumps {
            self.position = None;
        }
        let wanted = self.mix.playhead.time_at(heard_at);
        let speed = self.mix.playhead.speed;
        let gain = self.mix.gain;
        self.lag += 0.1 * (wanted - self.position.unwrap_or(wanted) - self.lag);
        let is_near = self.lag.abs() <= LAG_MADE_UP * speed.max(1.0);
        let kept = self.position.filter(|_| is_near);
        if kept.is_none() {
            self.lag = 0.0;
        }
        let mut position =
            kept.unwrap_or((wanted * f64::from(SAMPLE_RATE)).round() / f64::from(SAMPLE_RATE));
        let pitch = if self.lag.abs() > LAG_LEFT {
            1.0 + MOST_PITCH_CHANGE.copysign(self.lag)
        } else {
            1.0
        };
        let fade = (-1.0 / (FADE_SECONDS * rate as f32)).exp();
        let mut is_break = kept.is_none();
        for sample in output {
            let (mixed, version) = if speed > 0.0 {
                self.sample_at(position)
            } else {
                ([0.0; 2], None)
            };
            if std::mem::take(&mut is_break) || version != self.last.1 {
                self.step = [0, 1].map(|side| self.last.0[side] - mixed[side]);
            }
            let whole = [0, 1].map(|side| (mixed[side] + self.step[side]).clamp(-1.0, 1.0));
            self.last = (whole, version);
            // Without the floor these would end among the denormals, which are slow.
            let faded = |step: f32| if step.abs() < 1e-6 { 0.0 } else { step * fade };
            self.step = self.step.map(faded);
            self.heard_gain = if (self.heard_gain - gain).abs() < 1e-4 {
                gain
            } else {
                gain + (self.heard_gain - gain) * fade
            };
            *sample = whole.map(|level| level * self.heard_gain);
            position += speed * pitch / f64::from(rate);
        }
        self.position = Some(position);
    }

    /// Gives the sample at `seconds`, with the version of the chunk that it is from, if there is one.
    fn sample_at(&self, seconds: f64) -> (Stereo, Option<u64>) {
        let chunk_of = |sample: i64| {
            let number = u32::try_from(sample.div_euclid(CHUNK_SAMPLES as i64)).ok()?;
            self.mix.chunks.get(&number)
        };
        let position = seconds * f64::from(SAMPLE_RATE);
        let nearest = (position + 1e-4).floor() as i64;
        let mut sum = [0.0; 2];
        let own = chunk_of(nearest);
        if let Some(own) = own {
            // A neighbour of another version would put its step into this chunk's last samples.
            sum = interpolate(position, |sample| match chunk_of(sample) {
                Some(chunk) if chunk.version == own.version => {
                    chunk.samples[sample as usize % CHUNK_SAMPLES]
                }
                _ => own.samples[nearest as usize % CHUNK_SAMPLES],
            });
        }
        for [left, right] in self.mix.tracks.iter().map(|track| track.at(seconds)) {
            sum = [sum[0] + left, sum[1] + right];
        }
        (sum, own.map(|chunk| chunk.version))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, mpsc};
    use std::time::Duration;

    use firebox_core::sketch::Track;

    use super::*;
    use crate::session::sound::shared::{Chunk, Playhead};

    const RATE: u32 = 48_000;

    fn playhead(time: f64, at: Instant, speed: f64) -> Playhead {
        Playhead { time, at, speed }
    }

    fn playing(rate: u32, samples: Vec<Stereo>, start: Instant) -> Mixer {
        let track = Track { rate, samples };
        let shared = SharedSound::default();
        shared.edit(|state| {
            state.mix.gain = 1.0;
            state.mix.set_tracks(vec![Arc::new(track)]);
            state.mix.set_playhead(playhead(0.0, start, 1.0));
        });
        Mixer::new(shared)
    }

    #[test]
    fn the_sound_goes_on_while_another_thread_holds_the_state() {
        let start = Instant::now();
        let mut mixer = playing(4, vec![[0.5; 2]], start);
        let (sender, receiver) = mpsc::channel();
        let heard = mixer.shared.clone().edit(|_| {
            std::thread::spawn(move || {
                let mut output = [[0.0; 2]; 4800];
                mixer.fill(&mut output, RATE, start + Duration::from_secs(1));
                sender.send(output[4799]).unwrap();
            });
            receiver.recv_timeout(Duration::from_secs(30))
        });
        assert_eq!(heard, Ok([0.5; 2]));
    }

    #[test]
    fn a_device_with_a_fast_and_uneven_clock_stays_in_step() {
        // Each sample holds its own time, in thousands of seconds.
        let ramp = (0..40_000).map(|index| [index as f32 / 1e5; 2]).collect();
        let start = Instant::now();
        let mut mixer = playing(100, ramp, start);
        for period in 0..6000_u32 {
            let mut output = [[0.0; 2]; 240];
            let heard = f64::from(period) * 0.05 / 1.001;
            let jitter = f64::from(period % 5) * 0.004;
            let heard_at = start + Duration::from_secs_f64(heard + jitter);
            mixer.fill(&mut output, RATE / 10, heard_at);
            let played = f64::from(output[0][0]) * 1000.0;
            let is_in_step = (played - heard).abs() < 0.02;
            assert!(period < 2 || is_in_step, "{played} at {heard}");
        }
    }

    #[test]
    fn no_jump_pause_or_new_chunk_makes_a_step() {
        let start = Instant::now();
        let mut mixer = playing(4, vec![[-0.4; 2], [0.4; 2]], start);
        let mut heard = Vec::new();
        for period in 0..40_u32 {
            let at = start + Duration::from_millis(10) * period;
            mixer.shared.edit(|state| match period {
                10 => state.mix.set_playhead(playhead(0.25, at, 1.0)),
                15 | 20 => state.mix.chunks.extend((0..9).map(|number| {
                    let version = period.into();
                    let samples = vec![[period as f32 / 5.0 - 3.5; 2]; CHUNK_SAMPLES].into();
                    (number, Chunk { version, samples })
                })),
                25 => state.mix.gain = 0.5,
                30 => state.mix.set_playhead(playhead(0.45, at, 0.0)),
                _ => {}
            });
            let mut output = [[0.0; 2]; 480];
            mixer.fill(&mut output, RATE, at);
            heard.extend(output.map(|[left, _]| left));
        }
        let steps = heard.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        let steepest = steps.fold(0.0, f32::max);
        assert!(steepest < 0.01, "{steepest}");
        assert!(heard.iter().any(|level| level.abs() > 0.3) && heard.last() == Some(&0.0));
    }
}
