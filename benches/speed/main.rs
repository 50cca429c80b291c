//! Times firebox from outside, against a bare GL loop (the floor) and, if given one, a glslViewer.
//!
//!     cargo bench --bench speed -- [--shader FILE] [--viewer GLSLVIEWER] [--only TABLE]

mod floor;
mod inside;
mod round_trip;
mod shaders;
mod subject;

use std::path::PathBuf;
use std::time::Instant;

use clap::{Parser, ValueEnum};
use firebox_testing::Rgb;

use self::shaders::{marked, portable, solid, with_new_code};
use self::subject::{Contender, Subject};

const SAVES: u32 = 21;

#[derive(Parser)]
struct Arguments {
    /// A shader of one pass, for the rows that need a real one
    #[arg(long, default_value = "shaders/fire.frag")]
    shader: PathBuf,
    /// A glslViewer binary
    #[arg(long)]
    viewer: Option<PathBuf>,
    /// Print only this table
    #[arg(long)]
    only: Option<Table>,
    /// Be the floor, and draw the shader as it is
    #[arg(long, hide = true)]
    floor: Option<floor::FloorMode>,
    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Table {
    /// Launches, saves and frames in the window
    Live,
    /// Clips written to files
    Clips,
    /// The debugger, and a dragged number
    Inside,
    /// A GPU with a round trip
    RoundTrips,
}

fn main() {
    let arguments = Arguments::parse();
    if let Some(job) = arguments.floor {
        return floor::run(&arguments.shader, job);
    }
    for &table in Table::value_variants() {
        match table {
            _ if arguments.only.is_some_and(|only| only != table) => continue,
            Table::Live => print_live(&portable(&arguments.shader), subjects(&arguments)),
            Table::Clips => print_clips(&portable(&arguments.shader), subjects(&arguments)),
            Table::Inside => inside::print_table(),
            Table::RoundTrips => round_trip::print_table(),
        }
        println!();
    }
}

/// Gives firebox, any viewer, and last the floor. Prints the heading of their table.
fn subjects(arguments: &Arguments) -> Vec<Subject> {
    println!("| | firebox | glslViewer | ratio | floor | ratio |\n|---|--:|--:|--:|--:|--:|");
    let viewer = arguments.viewer.clone().map(Contender::Viewer);
    [Some(Contender::Firebox), viewer, Some(Contender::Floor)]
        .into_iter()
        .flatten()
        .map(Subject::new)
        .collect()
}

fn print_live(shader: &str, mut all: Vec<Subject>) {
    let floor = all.len() - 1;
    let launches = in_turns(&mut all, 9, |subject, _| subject.launch(&solid));
    let viewers = &mut all[..floor];
    let saves = in_turns(viewers, SAVES, |subject, turn| subject.save(&solid, turn));
    print_row("A changed number, trivial shader (ms)", &saves, median);
    let new_solid = |colour: Rgb| with_new_code(&solid(colour));
    let saves = in_turns(viewers, SAVES, |subject, turn| {
        subject.save(&new_solid, turn)
    });
    print_row("Changed code, trivial shader (ms)", &saves, median);
    print_row("The same, worst (ms)", &saves, worst);
    print_row("Launch to first picture (ms)", &launches, median);
    let cpu = in_turns(viewers, 1, |subject, _| subject.idle_cpu());
    print_row("CPU on a still shader (%)", &cpu, median);
    let memory = in_turns(viewers, 1, |subject, _| subject.memory());
    print_row("Resident memory (MiB)", &memory, median);

    let real = |colour: Rgb| marked(shader, colour);
    in_turns(&mut all, 1, |subject, _| subject.launch(&real));
    let saves = in_turns(&mut all, SAVES, |subject, turn| subject.save(&real, turn));
    print_row("A changed number in the shader (ms)", &saves, median);
    let new_real = |colour: Rgb| with_new_code(&real(colour));
    let saves = in_turns(&mut all, SAVES, |subject, turn| {
        subject.save(&new_real, turn)
    });
    print_row("Changed code in it (ms)", &saves, median);
    let gaps = in_turns(&mut all[..floor], 9, |subject, turn| {
        subject.save(&new_real, turn);
        subject.longest_gap.as_secs_f64() * 1000.0
    });
    let name = "The longest gap between frames meanwhile (ms)";
    print_row(name, &gaps, median);
    let frames = in_turns(&mut all, 31, |subject, _| subject.frame_time());
    print_row("A frame of it in the window, 800x600 (ms)", &frames, median);
    let latencies = in_turns(&mut all[..1], 1, |subject, _| subject.key_latency());
    let name = "Key to pixels under a heavy shader, worst of 10 (ms)";
    print_row(name, &latencies, median);
}

fn print_clips(shader: &str, mut all: Vec<Subject>) {
    let floor = all.len() - 1;
    for (ending, name) in [
        ("png", "120 PNG frames of it at 720p (s)"),
        ("mp4", "The same as MP4 (s)"),
    ] {
        let times = in_turns(&mut all, 5, |subject, _| subject.render(shader, ending));
        print_row(name, &times, median);
        let sizes = in_turns(&mut all[..floor], 1, |subject, _| subject.size_of(ending));
        print_row("Size (MiB)", &sizes, median);
    }
    let quality = in_turns(&mut all[..floor], 1, |subject, _| subject.mp4_quality());
    print_row("PSNR of the MP4 against the PNGs (dB)", &quality, median);
}

/// `Columns` are the figures of firebox, the viewer and the floor.
type Columns = [Vec<f64>; 3];

/// A machine's speed drifts, so the subjects take short turns, with the others stopped meanwhile.
fn in_turns(
    subjects: &mut [Subject],
    turns: u32,
    measure: impl Fn(&mut Subject, u32) -> f64,
) -> Columns {
    let mut columns = Columns::default();
    for turn in 0..turns {
        for subject in &mut *subjects {
            subject.signal("CONT");
            columns[subject.column()].push(measure(subject, turn));
            subject.signal("STOP");
        }
    }
    columns
}

fn print_row(name: &str, columns: &Columns, sum_up: fn(&[f64]) -> f64) {
    let total = |figures: &Vec<f64>| (!figures.is_empty()).then(|| sum_up(figures));
    let [ours, viewer, floor] = columns.each_ref().map(|it| total(it).unwrap_or(f64::NAN));
    let cell = |figure: f64| figure.is_finite().then(|| format!("{figure:.2}"));
    let figures = [ours, viewer, ours / viewer, floor, ours / floor];
    let cells = figures.map(|figure| cell(figure).unwrap_or_default());
    println!("| {name} | {} |", cells.join(" | "));
}

fn median(figures: &[f64]) -> f64 {
    let mut sorted = figures.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[sorted.len() / 2]
}

fn worst(figures: &[f64]) -> f64 {
    figures.iter().copied().fold(0.0, f64::max)
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1000.0
}
