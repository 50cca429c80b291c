//! A program that is timed, with a screen and a folder of its own, and each way of timing it.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::Stdio;
use std::thread::sleep;
use std::time::{Duration, Instant};

use firebox_testing::desktop::Desktop;
use firebox_testing::driver::{self, Calls};
use firebox_testing::process::{Running, wait_until};
use firebox_testing::{Outcome, Rgb, Scratch, ensure, firebox, is_near};

use crate::milliseconds;
use crate::round_trip::FrameCounts;
use crate::shaders::{COUNTER, HEAVY, MARK, new_colour, plain};

const FILE: &str = "bench.frag";
const LABEL_HEIGHT: u32 = 20;
/// A timed clip has this many frames.
pub const CLIP_FRAMES: usize = 120;

/// A `Contender` is one of the programs that are compared.
pub enum Contender {
    Firebox,
    Viewer(PathBuf),
    Floor,
}

/// A `Subject` is a contender with a screen and a folder of its own.
pub struct Subject {
    program: Contender,
    /// If it runs on the model of a GPU, a round trip takes this many milliseconds.
    round_trip: Option<f64>,
    running: Option<Running>,
    /// This was the longest time between two frames, from the last save until it showed.
    pub longest_gap: Duration,
    pub desktop: Desktop,
    scratch: Scratch,
}

impl Subject {
    /// Prepares a screen and a folder for `program`.
    pub fn new(program: Contender) -> Self {
        Self {
            program,
            round_trip: None,
            running: None,
            longest_gap: Duration::ZERO,
            desktop: Desktop::start(),
            scratch: Scratch::new(),
        }
    }

    /// Has it run on the model of a GPU, whose round trip takes this many milliseconds.
    pub fn on_model_gpu(mut self, round_trip: f64) -> Self {
        self.round_trip = Some(round_trip);
        self
    }

    /// Gives its place in `Columns`.
    pub fn column(&self) -> usize {
        self.choose([0, 1, 2])
    }

    /// Gives the one of three values that is for this program.
    fn choose<T>(&self, [firebox, viewer, floor]: [T; 3]) -> T {
        match self.program {
            Contender::Firebox => firebox,
            Contender::Viewer(_) => viewer,
            Contender::Floor => floor,
        }
    }

    /// Starts the program on `shader`, in place of any that is running.
    pub fn start(&mut self, shader: &str, arguments: &str) -> &mut Running {
        self.running = None;
        self.scratch.write(FILE, shader);
        let program = match &self.program {
            Contender::Firebox => firebox(),
            Contender::Viewer(path) => std::path::absolute(path).unwrap(),
            Contender::Floor => std::env::current_exe().unwrap(),
        };
        let mut command = self
            .scratch
            .command(program, &arguments.replace("{}", FILE));
        command.env("DISPLAY", &self.desktop.display);
        if let Some(round_trip) = self.round_trip {
            command.env("ROUND_TRIP_MS", round_trip.to_string());
            driver::install(&mut command, &self.scratch.path(""), "hardware");
        }
        command
            .stdout(self.choose([Stdio::null(), Stdio::null(), Stdio::piped()]))
            .stderr(Stdio::null());
        self.running.insert(Running::start(&mut command))
    }

    /// Signals the program, if it is running.
    pub fn signal(&self, name: &str) {
        self.running.iter().for_each(|running| running.signal(name));
    }

    fn in_picture(&self, [x, y]: [u32; 2]) -> [u32; 2] {
        [x, y + self.choose([LABEL_HEIGHT, 0, 0])]
    }

    /// Times a launch, in milliseconds. Every colour is new, so that no cache of compiled shaders helps.
    pub fn launch(&mut self, shader: &dyn Fn(Rgb) -> String) -> f64 {
        let arguments = self.choose([
            // The panel, the label and the transport bar leave 800x600.
            "{} --size 1050x652 --scale 1",
            "{} -x 0 -y 0 -w 800 -h 600 --noncurses",
            "--shader {} --floor live",
        ]);
        let colour = new_colour();
        self.running = None;
        let taken = milliseconds(|| {
            self.start(&shader(colour), arguments);
            self.desktop.wait_for(self.in_picture(MARK), colour);
        });
        sleep(Duration::from_secs(1));
        taken
    }

    /// Times a save, in milliseconds. Saves are in place and by rename in turn, at uneven times so as not to
    /// keep step with any polling.
    pub fn save(&mut self, shader: &dyn Fn(Rgb) -> String, turn: u32) -> f64 {
        let colour = new_colour();
        let file = self.scratch.path(FILE);
        sleep(Duration::from_millis(u64::from(200 + turn * 137 % 500)));
        let written = file.with_extension(["frag", "new"][turn as usize % 2]);
        fs::write(&written, shader(colour)).unwrap();
        fs::rename(&written, &file).unwrap();
        if let (Contender::Floor, Some(floor)) = (&self.program, &mut self.running) {
            writeln!(floor.0.stdin.as_mut().unwrap()).unwrap();
            return floor.read_line().parse().unwrap();
        }
        let mut frame = self.desktop.pixel(self.in_picture(COUNTER));
        let mut frame_at = Instant::now();
        self.longest_gap = Duration::ZERO;
        let taken = milliseconds(|| {
            wait_until(|| {
                let has_arrived = is_near(self.desktop.pixel(self.in_picture(MARK)), colour);
                let counter = self.desktop.pixel(self.in_picture(COUNTER));
                if has_arrived || counter != frame {
                    self.longest_gap = self.longest_gap.max(frame_at.elapsed());
                    frame = counter;
                    frame_at = Instant::now();
                }
                ensure(has_arrived, "the save was lost")
            })
        });
        // Work that follows a save is done in its own turn. glslViewer would also lose a save in the same
        // second as the last.
        sleep(Duration::from_secs(2));
        taken
    }

    /// Gives the percentage of a core that it uses at rest.
    pub fn idle_cpu(&self) -> f64 {
        const WATCH: Duration = Duration::from_secs(3);
        let nanoseconds = || -> f64 {
            let process = self.running.as_ref().unwrap().0.id();
            let threads = fs::read_dir(format!("/proc/{process}/task")).unwrap();
            let statistics = threads
                .flatten()
                .flat_map(|thread| fs::read_to_string(thread.path().join("schedstat")));
            statistics
                .filter_map(|line| line.split(' ').next()?.parse::<f64>().ok())
                .sum()
        };
        sleep(Duration::from_secs(2));
        let before = nanoseconds();
        sleep(WATCH);
        (nanoseconds() - before) / WATCH.as_nanos() as f64 * 100.0
    }

    /// Gives its resident memory, in MiB.
    pub fn memory(&self) -> f64 {
        self.running.as_ref().unwrap().figure("VmRSS") as f64 / 1024.0
    }

    /// Gives the mean time of a frame, in milliseconds.
    pub fn frame_time(&self) -> f64 {
        let count = || {
            let [low, high, _] = self.desktop.pixel(self.in_picture(COUNTER));
            u32::from(high) * 256 + u32::from(low)
        };
        let next_frame_after = |pause: u64| {
            sleep(Duration::from_millis(pause));
            let before = count();
            let after = wait_until(|| match count() {
                now if now == before => Err("no frames".into()),
                now => Ok(now),
            });
            (after, Instant::now())
        };
        let (first, start) = next_frame_after(200);
        let (last, end) = next_frame_after(500);
        (end - start).as_secs_f64() * 1000.0 / f64::from(last - first)
    }

    /// Runs `shader` with the panel, and counts what the model of a GPU is asked for once it has settled.
    pub fn sample_calls(&mut self, shader: &str) -> FrameCounts {
        const WATCH: Duration = Duration::from_secs(2);
        let _ = fs::remove_file(self.scratch.path("calls"));
        self.start(shader, "{} --size 1120x640");
        let calls = || driver::calls(&self.scratch.path(""));
        // In its first half second, the cost of every frame of a program is probed.
        wait_until(|| ensure(calls().len() > 60, "no frames"));
        let settled = calls().len();
        sleep(WATCH);
        let frames = calls().split_off(settled);
        self.running = None;
        let mean = |figure: fn(&Calls) -> u64| {
            frames.iter().map(figure).sum::<u64>() as f64 / frames.len() as f64
        };
        FrameCounts {
            frames_a_second: frames.len() as f64 / WATCH.as_secs_f64(),
            draws: mean(|calls| calls.draws),
            waits: mean(|calls| calls.waits),
        }
    }

    /// Gives the worst time from Tab to the panel coming or going. xdotool's own start is not counted.
    pub fn key_latency(&mut self) -> f64 {
        self.start(HEAVY, "{} --size 800x600 --paused");
        self.desktop.wait_for([200, 200], [0, 0, 255]);
        let latency = |_| {
            sleep(Duration::from_millis(700));
            let desktop = &self.desktop;
            let before = desktop.pixel([798, 300]);
            desktop.input("key --delay 0 Tab");
            milliseconds(|| _ = desktop.wait_for_pixel([798, 300], |pixel| pixel != before))
        };
        let worst = (0..10).map(latency).fold(0.0, f64::max);
        self.running = None;
        worst
    }

    /// Gives the seconds to write a clip, as `00000.png` and on, or as `out.mp4`. A failure is a panic.
    pub fn render(&mut self, shader: &str, ending: &str) -> f64 {
        let [ours, viewers] = match ending {
            "png" => ["%05d.png", "sequence"],
            _ => ["out.mp4", "record,out.mp4"],
        };
        let arguments = self.choose([
            format!("render {{}} --size 1280x720 --frames {CLIP_FRAMES} -o {ours}"),
            format!("{{}} -w 1280 -h 720 --headless --noncurses -E {viewers},0,2,60"),
            "--shader {} --floor render".to_owned(),
        ]);
        // Files of an earlier turn would hide a failure, and glslViewer does not overwrite a clip.
        for file in self.files_ending_in(ending) {
            fs::remove_file(file).unwrap();
        }
        let mut status = None;
        let taken = milliseconds(|| status = self.start(&plain(shader), &arguments).exit_status());
        let reason = "so its time means nothing";
        assert_eq!(status, Some(0), "`{arguments}` failed, {reason}");
        self.running = None;
        // The floor keeps no frames, and checks for GL errors itself.
        if !matches!(self.program, Contender::Floor) {
            let frames = self.frames_written(ending);
            let message = format!("`{arguments}` wrote only {frames} frames, {reason}");
            assert!(frames >= CLIP_FRAMES, "{message}");
        }
        taken / 1000.0
    }

    fn files_ending_in(&self, ending: &str) -> Vec<PathBuf> {
        fs::read_dir(self.scratch.path(""))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|file| file.extension().is_some_and(|found| found == ending))
            .collect()
    }

    fn frames_written(&self, ending: &str) -> usize {
        if ending == "png" {
            return self.files_ending_in(ending).len();
        }
        let count_frames =
            "-v error -count_packets -show_entries stream=nb_read_packets -of csv=p=0 out.mp4";
        let outcome = Outcome::of(&mut self.scratch.command("ffprobe", count_frames));
        // It prints no number for a file that is missing or damaged.
        outcome.text().trim().parse().unwrap_or(0)
    }

    /// Gives the size of all the files with this ending, in MiB.
    pub fn size_of(&self, ending: &str) -> f64 {
        let files = self.files_ending_in(ending).into_iter();
        let bytes: u64 = files.map(|file| file.metadata().unwrap().len()).sum();
        bytes as f64 / f64::from(1 << 20)
    }

    /// Gives the PSNR of the MP4 against the PNGs, in decibels.
    pub fn mp4_quality(&self) -> f64 {
        let compare = "-i out.mp4 -framerate 60 -i %05d.png \
                       -lavfi [0]format=gbrp[a];[1]format=gbrp[b];[a][b]psnr=shortest=1 -f null -";
        let messages = Outcome::of(&mut self.scratch.command("ffmpeg", compare)).stderr;
        messages
            .split_whitespace()
            .find_map(|word| word.strip_prefix("average:")?.parse().ok())
            .unwrap_or_else(|| panic!("ffmpeg gave no PSNR: {messages}"))
    }
}
