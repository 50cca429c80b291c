//! Times the whole of `firebox export`, from its launch to its exit, for each target.
//!
//!     cargo bench --bench export

use std::time::{Duration, Instant};

use firebox_testing::Scratch;

const GOAL: Duration = Duration::from_millis(100);
const RUNS: usize = 21;

const OUTPUTS: [&str; 10] = [
    "-o fire.gdshader",
    "-o fire.tres",
    "-o fire.hlsl",
    "-o fire.shader",
    "--to unreal -o fire.txt",
    "-o fire.wgsl",
    "-o fire.js",
    "-o fire.html",
    "--to webgl1 -o fire.glsl",
    "--to shadertoy -o fire.glsl",
];

fn main() {
    let scratch = Scratch::new();
    let goal = GOAL.as_millis();
    println!(
        "| `firebox export fire.frag` | Median (ms) | Slowest (ms) | Median under {goal} ms |"
    );
    println!("|---|--:|--:|---|");
    for output in OUTPUTS {
        let arguments = format!("export project:shaders/fire.frag {output}");
        let mut times = [(); RUNS].map(|()| {
            let start = Instant::now();
            scratch.run(&arguments).ok();
            start.elapsed()
        });
        times.sort();
        let median = times[RUNS / 2];
        let verdict = if median < GOAL { "yes" } else { "NO" };
        let [median, slowest] = [median, times[RUNS - 1]].map(|time| time.as_secs_f64() * 1000.0);
        println!("| `{output}` | {median:.1} | {slowest:.1} | {verdict} |");
    }
}
