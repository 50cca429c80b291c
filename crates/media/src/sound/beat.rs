//! A drum, a hi-hat, a bass and a chord, to move a shader whose music firebox does not have.

use std::f64::consts::TAU;

use firebox_core::sketch::SAMPLE_RATE;

use crate::noise::white;

const BEATS_A_SECOND: f64 = 2.0;
/// Each of these notes, in hertz, lasts a bar.
const ROOTS: [f64; 4] = [55.0, 43.65, 65.41, 49.0];

/// Gives the level of the music at a time.
pub fn at(seconds: f64) -> f32 {
    let beats = seconds.max(0.0) * BEATS_A_SECOND;
    let since = |period: f64, start: f64| (beats - start).rem_euclid(period) / BEATS_A_SECOND;
    let hiss = f64::from(white((seconds * f64::from(SAMPLE_RATE)) as u32 & 0xF_FFFF, 0, 0)[0])
        / 127.5
        - 1.0;
    let tone = |hertz: f64| (TAU * hertz * seconds).sin();

    let kick = since(1.0, 0.0);
    // Its pitch falls from 150 Hz to 50.
    let drum =
        (TAU * (50.0 * kick + 4.0 * (1.0 - (-25.0 * kick).exp()))).sin() * (-9.0 * kick).exp();
    let noise = hiss
        * (0.015 + 0.35 * (-14.0 * since(2.0, 1.0)).exp() + 0.15 * (-45.0 * since(1.0, 0.5)).exp());
    let root = ROOTS[(beats / 4.0) as usize % ROOTS.len()];
    let chord: f64 = [4.0, 6.0, 8.0, 12.0, 18.0, 24.0]
        .iter()
        .map(|multiple| tone(root * multiple) / multiple)
        .sum();
    (0.5 * drum + noise + 0.15 * tone(root) + 0.25 * chord * (-4.0 * since(0.5, 0.0)).exp()) as f32
}
