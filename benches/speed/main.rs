//! Times firebox from outside, against a bare GL loop (the floor) and, if given one, a glslViewer.
//!
//!     cargo bench --bench speed -- [--shader FILE] [--viewer GLSLVIEWER]

#[path = "../../tests/firebox/support"]
#[allow(dead_code, reason = "the tests use more of it")]
mod support {
    pub mod desktop;
    pub mod process;
}

mod floor;
mod subject;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use clap::Parser;

use self::subject::{COUNTER, Colour, FIREBOX, MARK, Subject, marked, new_colour, solid};
use self::support::desktop::Desktop;
use self::support::process::{Running, wait_until};

const SAVES: u32 = 21;
const WATCH: Duration = Duration::from_secs(4);

#[derive(Parser)]
struct Arguments {
    /// A shader of one pass, for the rows that need a real one
    #[arg(long, default_value = "shaders/fire.frag")]
    shader: PathBuf,
    /// A glslViewer binary
    #[arg(long)]
    viewer: Option<PathBuf>,
    /// Be the floor: draw this file for ever
    #[arg(long, hide = true)]
    floor: Option<PathBuf>,
    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let arguments = Arguments::parse();
    if let Some(file) = &arguments.floor {
        return floor::run(file);
    }
    let (folder, desktop) = (tempfile::tempdir().unwrap(), Desktop::new());
    let bench = Bench {
        shader: portable(&arguments.shader),
        file: folder.path().join("bench.frag"),
        folder: folder.path(),
        desktop: &desktop,
    };
    let subjects: Vec<Subject> = [Subject::Firebox].into_iter().chain(arguments.viewer.map(Subject::Viewer)).collect();
    let columns: Vec<Vec<f64>> = subjects.iter().map(|subject| bench.measure(subject)).collect();

    fs::write(&bench.file, marked(&bench.shader, new_colour())).unwrap();
    let (_running, [compile, film]) = floor::start(&bench.file, &desktop);
    let rows = [
        ("Save to pixels, trivial shader, median (ms)", None),
        ("The same, worst (ms)", None),
        ("Launch to first picture (ms)", None),
        ("CPU on a still shader (%)", None),
        ("Resident memory (MiB)", None),
        ("Save to pixels, the shader (ms)", Some(compile)),
        ("A frame of it in the window, 800x600 (ms)", Some(bench.frame_time())),
        ("Key to pixels under a heavy shader, worst (ms)", None),
        ("120 PNG frames of it at 720p (s)", Some(film)),
        ("Their size (MiB)", None),
        ("The same as MP4 (s)", Some(film)),
        ("Its size (MiB)", None),
        ("Its PSNR against the program's own PNGs (dB)", None),
    ];
    let cell = |figure: Option<f64>| {
        figure.filter(|figure| figure.is_finite()).map(|figure| format!("{figure:.2}")).unwrap_or_default()
    };
    println!("| | firebox | glslViewer | ratio | floor | ratio |\n|---|--:|--:|--:|--:|--:|");
    for (row, (name, floor)) in rows.into_iter().enumerate() {
        let ours = columns[0][row];
        let others = [columns.get(1).map(|column| column[row]), floor]
            .map(|other| format!("{} | {}", cell(other), cell(other.map(|other| ours / other))));
        println!("| {name} | {} | {} |", cell(Some(ours)), others.join(" | "));
    }
}

/// `shader` as plain WebGL 1, with the names that every subject feeds.
fn portable(shader: &Path) -> String {
    let output = Command::new(FIREBOX).arg("export").arg(shader).args(["--to", "webgl1", "-o", "-"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text =
        String::from_utf8(output.stdout).unwrap().replace("iResolution", "u_resolution").replace("iTime", "u_time");
    text.lines().filter(|line| !line.starts_with("precision")).flat_map(|line| [line, "\n"]).collect()
}

fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1000.0
}

struct Bench<'a> {
    shader: String,
    file: PathBuf,
    folder: &'a Path,
    desktop: &'a Desktop,
}

impl Bench<'_> {
    /// A figure for each row. One that cannot be had is not a number.
    fn measure(&self, subject: &Subject) -> Vec<f64> {
        let launch = median((0..7).map(|_| self.launch(subject, &solid).1).collect());
        let (running, _) = self.launch(subject, &solid);
        let saves = self.saves(&solid);
        sleep(Duration::from_secs(1));
        let before = cpu_seconds(&running);
        sleep(WATCH);
        let (idle, memory) =
            ((cpu_seconds(&running) - before) / WATCH.as_secs_f64() * 100.0, running.figure("VmRSS") as f64 / 1024.0);
        drop(running);

        let real = |colour: Colour| marked(&self.shader, colour);
        let (running, _) = self.launch(subject, &real);
        let (frame, real_save) = (self.frame_time(), median(self.saves(&real)));
        drop(running);

        let answer = if matches!(subject, Subject::Firebox) { self.answer_time() } else { f64::NAN };
        let worst = saves.iter().copied().fold(0.0, f64::max);
        [vec![median(saves), worst, launch, idle, memory, real_save, frame, answer], self.films(subject)].concat()
    }

    /// Every colour is new, so that no cache of compiled shaders helps.
    fn launch(&self, subject: &Subject, shader: &dyn Fn(Colour) -> String) -> (Running, f64) {
        let (colour, mut running) = (new_colour(), None);
        fs::write(&self.file, shader(colour)).unwrap();
        let taken = milliseconds(|| {
            running = Some(Running::start(&mut subject.live(&self.file, self.desktop)));
            self.desktop.wait_for(MARK, colour);
        });
        (running.unwrap(), taken)
    }

    /// In place and by rename in turn, at uneven times so as not to keep step with any polling.
    fn saves(&self, shader: &dyn Fn(Colour) -> String) -> Vec<f64> {
        let save = |turn: u32| {
            sleep(Duration::from_millis(u64::from(1100 + turn * 137 % 500)));
            let (colour, path) = (new_colour(), self.file.with_extension(["frag", "new"][turn as usize % 2]));
            fs::write(&path, shader(colour)).and_then(|()| fs::rename(&path, &self.file)).unwrap();
            milliseconds(|| self.desktop.wait_for(MARK, colour))
        };
        (0..SAVES).map(save).collect()
    }

    fn frame_time(&self) -> f64 {
        let count = || {
            let [low, high, _] = self.desktop.pixel(COUNTER);
            u32::from(high) * 256 + u32::from(low)
        };
        wait_until(|| Some(count()).filter(|count| (10..10_000).contains(count)).ok_or("no frames".into()));
        let (first, start) = (count(), Instant::now());
        sleep(WATCH);
        start.elapsed().as_secs_f64() * 1000.0 / f64::from(count() - first)
    }

    /// From Tab to the panel coming or going, while a frame takes minutes. xdotool's own start is not counted.
    fn answer_time(&self) -> f64 {
        let heavy = "void mainImage(out vec4 c, vec2 p) { for (int i = 0; i < 2000000000; i++) p = sin(p.yx + iTime) * 3.0; c = vec4(0, 0, 1, 1) + step(9.0, p.x); }";
        fs::write(&self.file, heavy).unwrap();
        let _running = Running::start(
            Subject::Firebox.command(self.desktop).arg(&self.file).args(["--size", "800x600", "--paused"]),
        );
        self.desktop.wait_for([200, 200], [0, 0, 255]);
        let answer = |_| {
            sleep(Duration::from_millis(700));
            let before = self.desktop.pixel([798, 300]);
            self.desktop.input("key --delay 0 Tab");
            milliseconds(|| _ = self.desktop.wait_for_pixel([798, 300], |pixel| pixel != before))
        };
        (0..10).map(answer).fold(0.0, f64::max)
    }

    /// The time and size of the PNGs and of the MP4, and the MP4's quality.
    fn films(&self, subject: &Subject) -> Vec<f64> {
        let folder = tempfile::tempdir_in(self.folder).unwrap();
        fs::write(&self.file, subject::plain(&self.shader)).unwrap();
        let mut figures = Vec::new();
        for ending in ["png", "mp4"] {
            let mut running = None;
            let taken = milliseconds(|| {
                _ = running
                    .insert(Running::start(subject.film(&self.file, ending, self.desktop).current_dir(&folder)))
                    .exit_status()
            });
            let files = fs::read_dir(&folder)
                .unwrap()
                .flatten()
                .filter(|file| file.path().extension().is_some_and(|found| found == ending));
            figures.extend([
                taken / 1000.0,
                files.map(|file| file.metadata().unwrap().len()).sum::<u64>() as f64 / f64::from(1 << 20),
            ]);
        }
        let compare = "-i out.mp4 -framerate 60 -i %05d.png -lavfi [0]format=gbrp[a];[1]format=gbrp[b];[a][b]psnr=shortest=1 -f null -";
        let said = Command::new("ffmpeg").args(compare.split(' ')).current_dir(&folder).output().unwrap().stderr;
        let psnr = String::from_utf8_lossy(&said)
            .split_whitespace()
            .find_map(|word| word.strip_prefix("average:")?.parse().ok());
        figures.push(psnr.unwrap_or(f64::NAN));
        figures
    }
}

/// Of all threads, to the nanosecond.
fn cpu_seconds(running: &Running) -> f64 {
    let threads = fs::read_dir(format!("/proc/{}/task", running.0.id())).unwrap().flatten();
    threads
        .filter_map(|thread| {
            fs::read_to_string(thread.path().join("schedstat")).ok()?.split(' ').next()?.parse::<f64>().ok()
        })
        .sum::<f64>()
        / 1e9
}
