//! Makes the samples that go to the speakers. It follows the picture's clock, and never the other way round.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use crate::player::CHUNK_SAMPLES;
use crate::sketch::{SAMPLE_RATE, Stereo, Track, Values, interpolate};

/// In seconds. A device's clock runs at a rate of its own: a small lag is left, a larger one is made up
/// by a change of pitch too small to hear, and past that the sound jumps.
const LAG_LEFT: f64 = 0.004;
const LAG_MADE_UP: f64 = 0.025;
const MOST_PITCH_CHANGE: f64 = 0.002;
/// The time that a step in the wave, or in the volume, takes to fade to about a third.
const FADE_SECONDS: f32 = 0.004;

/// Where the picture's clock was at one instant, and how fast it runs. It is 0 while paused.
#[derive(Clone, Copy)]
pub struct Playhead {
    pub time: f64,
    pub at: Instant,
    pub speed: f64,
}

impl Playhead {
    pub fn time_at(self, instant: Instant) -> f64 {
        let since = instant.saturating_duration_since(self.at).as_secs_f64()
            - self.at.saturating_duration_since(instant).as_secs_f64();
        self.time + since * self.speed
    }
}

pub struct Chunk {
    /// Chunks of one version run on into each other.
    pub version: u64,
    pub samples: Vec<Stereo>,
}

/// What the Sound pass has made round the playhead.
#[derive(Default)]
pub struct Synthesised {
    /// Of the voice that is to be heard, and of the one that is. The second goes on until the first is ready.
    pub wanted_voice: u64,
    pub playing_voice: u64,
    pub values: Values,
    /// Changes with the voice and with the values.
    pub version: u64,
    pub chunks: BTreeMap<u32, Chunk>,
}

pub struct Mixer {
    playhead: Playhead,
    pub gain: f32,
    tracks: Vec<Arc<Track>>,
    pub synthesised: Synthesised,
    /// The time of the next sample. `None` after the clock has jumped.
    position: Option<f64>,
    /// How far that is behind the clock, averaged over the last few buffers.
    lag: f64,
    heard_gain: f32,
    /// The last sample, and the version of the chunk that it came from.
    last: (Stereo, Option<u64>),
    /// What is left of the step at the last break in the wave. Adding it keeps the wave whole.
    step: Stereo,
}

impl Mixer {
    pub fn new() -> Self {
        Self {
            playhead: Playhead {
                time: 0.0,
                at: Instant::now(),
                speed: 0.0,
            },
            gain: 1.0,
            tracks: Vec::new(),
            synthesised: Synthesised::default(),
            position: None,
            lag: 0.0,
            heard_gain: 0.0,
            last: ([0.0; 2], None),
            step: [0.0; 2],
        }
    }

    pub fn playhead(&self) -> Playhead {
        self.playhead
    }

    pub fn set_playhead(&mut self, playhead: Playhead) {
        let has_jumped = (self.playhead.time_at(playhead.at) - playhead.time).abs() > LAG_LEFT;
        if has_jumped || playhead.speed != self.playhead.speed {
            self.position = None;
        }
        self.playhead = playhead;
    }

    pub fn set_tracks(&mut self, tracks: Vec<Arc<Track>>) {
        if !tracks
            .iter()
            .map(Arc::as_ptr)
            .eq(self.tracks.iter().map(Arc::as_ptr))
        {
            (self.tracks, self.position) = (tracks, None);
        }
    }

    /// The first of `output` will be heard at `heard_at`.
    pub fn fill(&mut self, output: &mut [Stereo], rate: u32, heard_at: Instant) {
        let (wanted, speed) = (self.playhead.time_at(heard_at), self.playhead.speed);
        self.lag += 0.1 * (wanted - self.position.unwrap_or(wanted) - self.lag);
        let kept = self
            .position
            .filter(|_| self.lag.abs() <= LAG_MADE_UP * speed.max(1.0));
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
        let (fade, mut is_break) = ((-1.0 / (FADE_SECONDS * rate as f32)).exp(), kept.is_none());
        for sample in output {
            let (mixed, version) = if speed > 0.0 {
                self.mix(position)
            } else {
                ([0.0; 2], None)
            };
            if std::mem::take(&mut is_break) || version != self.last.1 {
                self.step = [0, 1].map(|side| self.last.0[side] - mixed[side]);
            }
            let whole = [0, 1].map(|side| (mixed[side] + self.step[side]).clamp(-1.0, 1.0));
            self.last = (whole, version);
            // Without the floor these would end among the denormals, which are slow.
            self.step = self
                .step
                .map(|step| if step.abs() < 1e-6 { 0.0 } else { step * fade });
            self.heard_gain = if (self.heard_gain - self.gain).abs() < 1e-4 {
                self.gain
            } else {
                self.gain + (self.heard_gain - self.gain) * fade
            };
            *sample = whole.map(|level| level * self.heard_gain);
            position += speed * pitch / f64::from(rate);
        }
        self.position = Some(position);
    }

    /// With the version of the chunk that it is from, if there is one.
    fn mix(&self, seconds: f64) -> (Stereo, Option<u64>) {
        let chunk_of = |sample: i64| {
            self.synthesised
                .chunks
                .get(&u32::try_from(sample.div_euclid(CHUNK_SAMPLES as i64)).ok()?)
        };
        let position = seconds * f64::from(SAMPLE_RATE);
        let (mut sum, nearest) = ([0.0; 2], (position + 1e-4).floor() as i64);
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
        for [left, right] in self.tracks.iter().map(|track| track.at(seconds)) {
            sum = [sum[0] + left, sum[1] + right];
        }
        (sum, own.map(|chunk| chunk.version))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    const RATE: u32 = 48_000;

    fn playing(track: Track, start: Instant) -> Mixer {
        let mut mixer = Mixer::new();
        mixer.set_tracks(vec![Arc::new(track)]);
        mixer.set_playhead(Playhead {
            time: 0.0,
            at: start,
            speed: 1.0,
        });
        mixer
    }

    #[test]
    fn a_device_with_a_fast_and_uneven_clock_stays_in_step() {
        // Each sample holds its own time, in thousands of seconds.
        let ramp = (0..40_000).map(|index| [index as f32 / 1e5; 2]).collect();
        let start = Instant::now();
        let mut mixer = playing(
            Track {
                rate: 100,
                samples: ramp,
            },
            start,
        );
        for period in 0..6000_u32 {
            let (mut output, heard) = ([[0.0; 2]; 240], f64::from(period) * 0.05 / 1.001);
            let jitter = f64::from(period % 5) * 0.004;
            mixer.fill(
                &mut output,
                RATE / 10,
                start + Duration::from_secs_f64(heard + jitter),
            );
            let played = f64::from(output[0][0]) * 1000.0;
            assert!(
                period < 2 || (played - heard).abs() < 0.02,
                "{played} at {heard}"
            );
        }
    }

    #[test]
    fn no_jump_pause_or_new_chunk_makes_a_step() {
        let start = Instant::now();
        let mut mixer = playing(
            Track {
                rate: 4,
                samples: vec![[-0.4; 2], [0.4; 2]],
            },
            start,
        );
        let mut heard = Vec::new();
        for period in 0..40_u32 {
            let at = start + Duration::from_millis(10) * period;
            match period {
                10 => mixer.set_playhead(Playhead {
                    time: 0.25,
                    at,
                    speed: 1.0,
                }),
                15 | 20 => mixer.synthesised.chunks.extend((0..9).map(|number| {
                    (
                        number,
                        Chunk {
                            version: period.into(),
                            samples: vec![[period as f32 / 5.0 - 3.5; 2]; CHUNK_SAMPLES],
                        },
                    )
                })),
                25 => mixer.gain = 0.5,
                30 => mixer.set_playhead(Playhead {
                    time: 0.45,
                    at,
                    speed: 0.0,
                }),
                _ => {}
            }
            let mut output = [[0.0; 2]; 480];
            mixer.fill(&mut output, RATE, at);
            heard.extend(output.map(|[left, _]| left));
        }
        let steepest = heard
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).abs())
            .fold(0.0, f32::max);
        assert!(steepest < 0.01, "{steepest}");
        assert!(heard.iter().any(|level| level.abs() > 0.3) && heard.last() == Some(&0.0));
    }
}
