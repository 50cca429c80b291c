//! Time, for a live picture and for a file. It is kept in f64, and only narrowed for the shader.

use std::time::Instant;

use chrono::{Datelike, Local, Timelike};

/// This is the rate that stepping goes by, and that a first frame assumes.
const DEFAULT_FPS: f64 = 60.0;

/// A `Moment` is the time of one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub time: f64,
    /// This counts the seconds since the frame before.
    pub delta: f64,
    pub frame: i64,
    /// This holds the year, the month from 0, the day from 1, and the seconds since midnight.
    pub date: [f64; 4],
}

/// A `Timeline` is a row of evenly spaced frames, of which one is at `start` seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timeline {
    pub start: f64,
    pub fps: f64,
}

impl Timeline {
    /// Makes a timeline at the default rate.
    pub fn at(start: f64) -> Self {
        Self {
            start,
            fps: DEFAULT_FPS,
        }
    }

    /// Gives the number of the frame at `start`.
    pub fn start_frame(self) -> i64 {
        (self.start * self.fps).round() as i64
    }

    /// Gives the frame `offset` after the one at `start`. The date is fixed, so that files are
    /// repeatable: time runs from the midnight that began 1 January 2000.
    pub fn moment(self, offset: i64) -> Moment {
        // Rounding can put frame 0 a little before the start of time.
        let time = (self.start + offset as f64 / self.fps).max(self.start.min(0.0));
        Moment {
            time,
            delta: 1.0 / self.fps,
            frame: self.start_frame().saturating_add(offset),
            date: [2000.0, 0.0, 1.0, time],
        }
    }

    /// Gives the moment of the frame with this number, counted from time zero.
    pub fn moment_of_frame(self, frame: i64) -> Moment {
        self.moment(frame.saturating_sub(self.start_frame()))
    }
}

/// A `Clock` is the one clock of all live panes.
#[derive(Debug)]
pub struct Clock {
    moment: Moment,
    pub speed: f64,
    is_paused: bool,
    /// This is when the clock last ticked. `None` before the first tick, and while paused.
    last_tick: Option<Instant>,
}

impl Clock {
    /// Makes a clock that shows `time`, at normal speed.
    pub fn new(time: f64, is_paused: bool) -> Self {
        Self {
            moment: Moment {
                date: today(),
                ..Timeline::at(time).moment(0)
            },
            speed: 1.0,
            is_paused,
            last_tick: None,
        }
    }

    /// Gives the moment that the clock shows.
    pub fn moment(&self) -> Moment {
        self.moment
    }

    /// Says whether ticks leave the moment as it is.
    pub fn is_paused(&self) -> bool {
        self.is_paused
    }

    /// Says when it showed its present moment, if it is running.
    pub fn last_tick(&self) -> Option<Instant> {
        self.last_tick
    }

    /// Moves on to the next frame, unless paused.
    pub fn tick(&mut self, now: Instant) {
        if !self.is_paused
            && let Some(before) = self.last_tick.replace(now)
        {
            let delta = (now - before).as_secs_f64() * self.speed;
            self.moment = Moment {
                time: self.moment.time + delta,
                delta,
                frame: self.moment.frame.saturating_add(1),
                date: today(),
            };
        }
    }

    /// Pauses or resumes. The time of a pause does not count.
    pub fn set_paused(&mut self, is_paused: bool) {
        self.is_paused = is_paused;
        self.last_tick = None;
    }

    /// Pauses, and moves by whole frames. Stepping back stops at zero.
    pub fn step(&mut self, frames: i64) {
        self.set_paused(true);
        let time = (self.moment.time + frames as f64 / DEFAULT_FPS).max(self.moment.time.min(0.0));
        self.moment = Moment {
            time,
            delta: 1.0 / DEFAULT_FPS,
            frame: self.moment.frame.saturating_add(frames).max(0),
            date: self.moment.date,
        };
    }

    /// Jumps to `time`, and to the frame that belongs to it.
    pub fn seek(&mut self, time: f64) {
        *self = Self {
            speed: self.speed,
            ..Self::new(time, self.is_paused)
        };
    }
}

fn today() -> [f64; 4] {
    let now = Local::now();
    let seconds = f64::from(now.num_seconds_from_midnight()) + f64::from(now.nanosecond()) / 1e9;
    let [month, day] = [now.month0(), now.day()].map(f64::from);
    [now.year().into(), month, day, seconds]
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_pause_takes_no_time_and_speed_scales_it() {
        let start = Instant::now();
        let mut clock = Clock::new(1.0, false);
        let at = |seconds: u64| start + Duration::from_secs(seconds);
        clock.tick(at(0));
        clock.tick(at(2));
        clock.set_paused(true);
        clock.tick(at(50));
        clock.set_paused(false);
        clock.speed = 0.5;
        clock.tick(at(60));
        clock.tick(at(62));
        assert_eq!((clock.moment().time, clock.moment().frame), (4.0, 62));
    }

    #[test]
    fn a_step_still_counts_after_a_year() {
        let mut clock = Clock::new(3.2e7, true);
        clock.step(1);
        assert!((clock.moment().time - 3.2e7 - 1.0 / 60.0).abs() < 1e-8);
    }
}
