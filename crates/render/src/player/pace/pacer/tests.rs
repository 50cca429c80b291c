//! The pacer against simulated GPUs, on a simulated clock.

use std::cell::RefCell;

use firebox_core::geometry::{Rect, Size};

use super::*;
use crate::gpu::Timing;

const PICTURE: Size = Size::new(1280, 720);
const TIME_LIMIT: Duration = Duration::from_millis(250);
const RECHECKING: FramePlan = FramePlan {
    time_limit: None,
    rechecks_cost: true,
};
/// A window must answer in 100 ms, and needs two refreshes of its own after the batch that it waits for.
const LONGEST_BATCH: f64 = 0.1 - 2.0 / 60.0;

#[derive(Clone, Copy, Debug)]
struct ModelGpu {
    /// This is how many pixels it shades at once.
    lanes: f64,
    round_trip: f64,
    /// Each wait takes up to this much longer.
    jitter: f64,
}

impl ModelGpu {
    const fn new(lanes: f64, round_trip: f64, jitter: f64) -> Self {
        Self {
            lanes,
            round_trip,
            jitter,
        }
    }
}

const SOFTWARE: ModelGpu = ModelGpu::new(16.0, 0.00005, 0.0002);
const FAST: ModelGpu = ModelGpu::new(50_000.0, 0.0005, 0.0003);
const SLOW: ModelGpu = ModelGpu::new(2000.0, 0.001, 0.001);
const DISTANT: ModelGpu = ModelGpu::new(50_000.0, 0.0025, 0.001);
/// A software renderer behind a real GPU's round trip.
const DISTANT_SOFTWARE: ModelGpu = ModelGpu::new(16.0, 0.0025, 0.0002);
/// Its fences wait for the window's swap.
const TIED_TO_VSYNC: ModelGpu = ModelGpu::new(50_000.0, 0.001, 0.016);
const DEVICES: [ModelGpu; 6] = [
    SOFTWARE,
    FAST,
    SLOW,
    DISTANT,
    DISTANT_SOFTWARE,
    TIED_TO_VSYNC,
];

/// A `ModelTally` says what one frame did.
#[derive(Debug, Default)]
struct ModelTally {
    draws: usize,
    waits: usize,
    seconds: f64,
    longest_batch: f64,
}

#[derive(Default)]
struct ModelState {
    tally: ModelTally,
    /// These are the seconds of all the open batch's pixels, and of its slowest.
    total: f64,
    slowest: f64,
    is_open: bool,
    /// After so many more waits, one takes half a second.
    stall_in: Option<usize>,
    noise: u64,
}

struct SimulatedQueue {
    device: ModelGpu,
    state: Rc<RefCell<ModelState>>,
}

impl Queue for SimulatedQueue {
    fn begin(&mut self, _: GpuAccess) {
        let mut state = self.state.borrow_mut();
        assert!(!state.is_open, "batches do not nest");
        state.is_open = true;
    }

    fn wait(&mut self) -> Timing {
        let device = self.device;
        let mut state = self.state.borrow_mut();
        let scrambled = state.noise.wrapping_mul(6_364_136_223_846_793_005);
        state.noise = scrambled.wrapping_add(1);
        let jitter = device.jitter * (state.noise >> 40) as f64 / f64::from(1 << 24);
        let stall = if state.stall_in == Some(0) { 0.5 } else { 0.0 };
        state.stall_in = state.stall_in.and_then(|waits| waits.checked_sub(1));

        let busy = state.slowest.max(state.total / device.lanes);
        let elapsed = busy + device.round_trip + jitter + stall;
        state.total = 0.0;
        state.slowest = 0.0;
        state.is_open = false;
        state.tally.waits += 1;
        state.tally.seconds += elapsed;
        state.tally.longest_batch = state.tally.longest_batch.max(busy);
        Timing {
            elapsed: Duration::from_secs_f64(elapsed),
            busy: Duration::from_secs_f64(busy),
        }
    }
}

struct Simulation {
    device: ModelGpu,
    pacer: Pacer<SimulatedQueue>,
    state: Rc<RefCell<ModelState>>,
    passes: Vec<SharedCost>,
    plan: FramePlan,
    size: Size,
    /// The rows that take any time.
    heavy_rows: std::ops::Range<u32>,
}

impl Simulation {
    fn new(device: ModelGpu, passes: usize, budget: Budget) -> Self {
        let state = Rc::<RefCell<ModelState>>::default();
        let queue = SimulatedQueue {
            device,
            state: state.clone(),
        };
        Self {
            device,
            pacer: Pacer::new(queue, budget),
            state,
            passes: (0..passes).map(|_| SharedCost::default()).collect(),
            plan: FramePlan {
                time_limit: Some(TIME_LIMIT),
                rechecks_cost: false,
            },
            size: PICTURE,
            heavy_rows: 0..PICTURE.height,
        }
    }

    fn live(device: ModelGpu) -> Self {
        Self::new(device, 1, Budget::LIVE)
    }

    /// Lifts the time limit, and puts all the work in `heavy_rows`.
    fn unlimited(mut self, heavy_rows: std::ops::Range<u32>) -> Self {
        self.plan.time_limit = None;
        self.heavy_rows = heavy_rows;
        self
    }

    /// Draws a frame whose passes would take `seconds` each, if each were one draw that kept every lane busy.
    fn frame(&mut self, seconds: f64) -> (PaceStep, ModelTally) {
        let heavy_pixels = f64::from(PICTURE.width) * self.heavy_rows.len() as f64;
        let pixel_seconds = seconds * self.device.lanes / heavy_pixels;
        let draw = |part: Rect| {
            let mut state = self.state.borrow_mut();
            let is_inside = part.right() <= self.size.width && part.end_y() <= self.size.height;
            assert!(state.is_open && is_inside, "{part:?}");
            let end = part.end_y().min(self.heavy_rows.end);
            let rows = end.saturating_sub(part.y.max(self.heavy_rows.start));
            state.tally.draws += 1;
            if rows > 0 {
                state.total += pixel_seconds * f64::from(rows * part.size.width);
                state.slowest = pixel_seconds;
            }
        };
        self.pacer.start_frame(self.plan);
        let mut step = PaceStep::Done;
        for cost in &self.passes {
            let mut slicing = None;
            step = PaceStep::Unfinished;
            let pass = PassDraw {
                size: self.size,
                cost,
                draw: &draw,
            };
            while step == PaceStep::Unfinished {
                step = self.pacer.draw_pass(pass, &mut slicing);
            }
            if step != PaceStep::Done {
                break;
            }
        }
        self.pacer.wait();
        (step, std::mem::take(&mut self.state.borrow_mut().tally))
    }

    #[track_caller]
    fn whole_frame(&mut self, seconds: f64) -> ModelTally {
        let (step, tally) = self.frame(seconds);
        assert_eq!(step, PaceStep::Done, "{:?} {tally:?}", self.device);
        tally
    }
}

#[test]
fn a_light_frame_is_one_draw_a_pass_and_one_wait() {
    let cases = DEVICES.map(|device| [(device, 1), (device, 5)]);
    for (device, passes) in cases.concat() {
        let mut simulation = Simulation::new(device, passes, Budget::LIVE);
        for frame in 0..300 {
            let tally = simulation.whole_frame(0.001);
            let is_plain = (tally.draws, tally.waits) == (passes, 1);
            assert!(frame < 8 || is_plain, "{device:?}, {frame}: {tally:?}");
        }
    }
}

#[test]
fn a_first_frame_takes_few_round_trips() {
    for device in [SOFTWARE, FAST, SLOW, DISTANT, DISTANT_SOFTWARE] {
        let tally = Simulation::live(device).whole_frame(0.001);
        assert!(tally.waits <= 10, "{device:?} {tally:?}");
    }
}

#[test]
fn one_stall_never_makes_a_frame_too_slow_wherever_it_falls() {
    let cases = DEVICES.map(|device| [(device, 0.001), (device, 0.02), (device, 0.1)]);
    for (device, seconds) in cases.concat() {
        for wait in 0..40 {
            let mut simulation = Simulation::live(device);
            simulation.state.borrow_mut().stall_in = Some(wait);
            for _ in 0..45 {
                simulation.whole_frame(seconds);
            }
            assert_eq!(simulation.state.borrow().stall_in, None);
            let tally = simulation.whole_frame(seconds);
            let has_recovered = seconds > 0.001 || tally.draws == 1;
            assert!(has_recovered, "{device:?} {tally:?}");
        }
    }
}

#[test]
fn a_heavy_frame_is_given_up_soon_with_a_fair_estimate() {
    for (device, seconds) in [
        (SOFTWARE, 3.0),
        (SOFTWARE, 200.0),
        (DISTANT_SOFTWARE, 200.0),
        (SLOW, 3.0),
        (FAST, 3.0),
    ] {
        let (step, tally) = Simulation::live(device).frame(seconds);
        let PaceStep::TooSlow(expected) = step else {
            panic!("{device:?} drew all of {seconds} s: {tally:?}")
        };
        let share = expected.as_secs_f64() / seconds;
        let case = format!("{device:?} expects {expected:?} for {seconds} s: {tally:?}");
        assert!((0.1..2.0).contains(&share), "{case}");
        assert!(tally.seconds < 0.3 + 20.0 * tally.longest_batch, "{case}");
    }
}

#[test]
fn a_heavy_part_that_no_probe_touches_is_found_by_the_slices() {
    let mut simulation = Simulation::live(SOFTWARE);
    simulation.heavy_rows = 210..240;
    let steps: Vec<PaceStep> = (0..3).map(|_| simulation.frame(5.0).0).collect();
    assert!(matches!(steps[2], PaceStep::TooSlow(_)), "{steps:?}");
}

#[test]
fn a_heavy_band_of_a_tenth_of_the_picture_is_never_drawn_whole() {
    for start in (0..=648).step_by(24) {
        let mut simulation = Simulation::live(DISTANT_SOFTWARE).unlimited(start..start + 72);
        for _ in 0..2 {
            let tally = simulation.whole_frame(20.0);
            assert!(tally.longest_batch < 0.5, "from row {start}: {tally:?}");
        }
    }
}

#[test]
fn a_frame_just_past_the_time_limit_is_too_slow_by_the_third() {
    for device in [SOFTWARE, DISTANT_SOFTWARE, SLOW] {
        let mut simulation = Simulation::live(device);
        let steps: Vec<PaceStep> = (0..3).map(|_| simulation.frame(0.4).0).collect();
        let is_too_slow = matches!(steps[2], PaceStep::TooSlow(_));
        assert!(is_too_slow, "{device:?} {steps:?}");
    }
}

#[test]
fn every_batch_of_a_long_frame_is_short_and_little_time_is_wasted() {
    for (device, seconds) in [
        (SOFTWARE, 0.2),
        (SOFTWARE, 200.0),
        (DISTANT_SOFTWARE, 20.0),
        (SLOW, 2.0),
        (FAST, 0.2),
    ] {
        for heavy_rows in [0..720, 240..720] {
            let mut simulation = Simulation::live(device).unlimited(heavy_rows);
            // The first frame also pays for finding out.
            for allowed in [3.0, 2.0] {
                let tally = simulation.whole_frame(seconds);
                let case = format!("{device:?}, {seconds} s: {tally:?}");
                assert!(tally.longest_batch < LONGEST_BATCH, "{case}");
                assert!(tally.seconds < allowed * seconds, "{case}");
            }
        }
    }
}

#[test]
fn slices_stay_large_where_one_pixel_takes_longer_than_a_slice() {
    // Each pixel takes 0.1 s or more. In blocks, the frame would take an hour.
    for heavy_rows in [0..720, 400..720] {
        let mut simulation = Simulation::new(FAST, 1, Budget::FILE).unlimited(heavy_rows);
        let tally = simulation.whole_frame(2.0);
        assert!(tally.seconds < 10.0, "{tally:?}");
        assert!(tally.longest_batch < 1.5, "{tally:?}");
    }
}

#[test]
fn a_recheck_catches_a_jump_in_cost_and_the_pacer_follows_it_back() {
    for device in [SOFTWARE, DISTANT_SOFTWARE] {
        let mut simulation = Simulation::live(device);
        simulation.plan = RECHECKING;
        for _ in 0..5 {
            simulation.whole_frame(0.001);
        }
        assert_eq!(simulation.whole_frame(0.001).waits, 2);
        let heavy = simulation.whole_frame(60.0);
        assert!(heavy.longest_batch < LONGEST_BATCH, "{device:?} {heavy:?}");
        let light = simulation.whole_frame(0.001);
        assert!(light.waits < 40, "{device:?} {light:?}");
    }
}

#[test]
fn a_round_trip_that_grows_is_not_taken_for_work() {
    let mut simulation = Simulation::live(FAST);
    simulation.whole_frame(0.001);
    simulation.pacer.queue.device.round_trip = 0.04;
    let tallies: Vec<ModelTally> = (0..30).map(|_| simulation.whole_frame(0.001)).collect();
    assert_eq!(tallies[29].draws, 1, "{tallies:?}");
}

#[test]
fn patches_and_slices_fit_any_picture() {
    for (width, height) in [(1, 1), (2, 700), (5, 3), (13, 9), (1279, 1)] {
        let mut simulation = Simulation::live(SOFTWARE);
        simulation.size = Size::new(width, height);
        simulation.plan = RECHECKING;
        for seconds in [0.001, 500.0, 0.001] {
            assert!(simulation.whole_frame(seconds).draws > 0);
        }
    }
}
