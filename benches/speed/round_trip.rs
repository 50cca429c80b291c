//! firebox on a model of a real GPU, which has a hardware name and delays every wait by a round trip.

use crate::median;
use crate::subject::{Contender, Subject};

const ROUND_TRIPS_MS: [f64; 3] = [0.0, 1.0, 2.5];
const TURNS: usize = 9;
const LIGHT: &str =
    "void mainImage(out vec4 c, vec2 p) { c = vec4(p / iResolution.xy, fract(iTime), 1); }";

/// `FrameCounts` are one turn's frame rate, and its mean calls in a frame.
pub struct FrameCounts {
    pub frames_a_second: f64,
    pub draws: f64,
    pub waits: f64,
}

/// Runs a light shader at each round trip, and prints the figures.
pub fn print_table() {
    let mut subjects =
        ROUND_TRIPS_MS.map(|round_trip| Subject::new(Contender::Firebox).on_model_gpu(round_trip));
    let mut samples = ROUND_TRIPS_MS.map(|_| Vec::new());
    for _ in 0..TURNS {
        for (subject, samples) in subjects.iter_mut().zip(&mut samples) {
            samples.push(subject.sample_calls(LIGHT));
        }
    }
    let medians = |figure: fn(&FrameCounts) -> f64| {
        samples
            .each_ref()
            .map(|samples| median(&samples.iter().map(figure).collect::<Vec<_>>()))
    };
    let rates = medians(|sample| sample.frames_a_second);

    print_row("Round trip (ms)", ROUND_TRIPS_MS);
    println!("|---|--:|--:|--:|");
    print_row("Frames a second, light shader", rates);
    print_row("As a share of the first", rates.map(|rate| rate / rates[0]));
    print_row("Draws a frame", medians(|sample| sample.draws));
    print_row("Waits a frame", medians(|sample| sample.waits));
    let name = "Key to pixels under a heavy shader, worst of 10 (ms)";
    print_row(name, subjects.each_mut().map(Subject::key_latency));
}

fn print_row(name: &str, figures: [f64; 3]) {
    let cells = figures.map(|figure| format!("{figure:.2}"));
    println!("| {name} | {} |", cells.join(" | "));
}
