//! A program that is timed, with a screen and a folder of its own, and each way of timing it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use firebox_testing::desktop::Desktop;
use firebox_testing::driver::{self, Calls};
use firebox_testing::firebox;
use firebox_testing::process::{Running, wait_until};
use tempfile::TempDir;

use crate::milliseconds;
use crate::round_trip::Sample;
use crate::shaders::{COUNTER, Colour, HEAVY, MARK, new_colour, plain};

const FILE: &str = "bench.frag";
const LABEL_HEIGHT: u32 = 20;
pub const CLIP_FRAMES: usize = 120;

pub enum Program {
    Firebox,
    Viewer(PathBuf),
    Floor,
}

pub struct Subject {
    program: Program,
    /// In milliseconds, if it runs on the model of a GPU.
    round_trip: Option<f64>,
    running: Option<Running>,
    /// Between two frames, from the last save until it showed.
    pub longest_gap: Duration,
    pub desktop: Desktop,
    folder: TempDir,
}

impl Subject {
    pub fn new(program: Program) -> Self {
        Self {
            program,
            round_trip: None,
            running: None,
            longest_gap: Duration::ZERO,
            desktop: Desktop::start(),
            folder: tempfile::tempdir().unwrap(),
        }
    }

    pub fn on_model_gpu(self, round_trip: f64) -> Self {
        Self {
            round_trip: Some(round_trip),
            ..self
        }
    }

    pub fn column(&self) -> usize {
        self.choose([0, 1, 2])
    }

    /// The one of three values that is for this program.
    fn choose<T>(&self, [firebox, viewer, floor]: [T; 3]) -> T {
        match self.program {
            Program::Firebox => firebox,
            Program::Viewer(_) => viewer,
            Program::Floor => floor,
        }
    }

    /// Starts the program on `shader`, in place of any that is running.
    pub fn start(&mut self, shader: &str, arguments: &str) -> &mut Running {
        self.running = None;
        fs::write(self.folder.path().join(FILE), shader).unwrap();
        let mut command = Command::new(match &self.program {
            Program::Firebox => firebox(),
            Program::Viewer(path) => std::path::absolute(path).unwrap(),
            Program::Floor => std::env::current_exe().unwrap(),
        });
        command
            .args(arguments.replace("{}", FILE).split(' '))
            .current_dir(&self.folder);
        command
            .env("DISPLAY", &self.desktop.display)
            .env_remove("WAYLAND_DISPLAY");
        if let Some(round_trip) = self.round_trip {
            driver::install(
                command.env("ROUND_TRIP_MS", round_trip.to_string()),
                self.folder.path(),
                "hardware",
            );
        }
        command
            .stdout(self.choose([Stdio::null(), Stdio::null(), Stdio::piped()]))
            .stderr(Stdio::null());
        self.running.insert(Running::start(&mut command))
    }

    pub fn signal(&self, name: &str) {
        self.running.iter().for_each(|running| running.signal(name));
    }

    fn in_picture(&self, [x, y]: [u32; 2]) -> [u32; 2] {
        [x, y + self.choose([LABEL_HEIGHT, 0, 0])]
    }

    /// Every colour is new, so that no cache of compiled shaders helps.
    pub fn launch(&mut self, shader: &dyn Fn(Colour) -> String) -> f64 {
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

    /// In place and by rename in turn, at uneven times so as not to keep step with any polling.
    pub fn save(&mut self, shader: &dyn Fn(Colour) -> String, turn: u32) -> f64 {
        let colour = new_colour();
        let file = self.folder.path().join(FILE);
        sleep(Duration::from_millis(u64::from(200 + turn * 137 % 500)));
        let written = file.with_extension(["frag", "new"][turn as usize % 2]);
        fs::write(&written, shader(colour))
            .and_then(|()| fs::rename(&written, &file))
            .unwrap();
        if let (Program::Floor, Some(Running(floor))) = (&self.program, &mut self.running) {
            writeln!(floor.stdin.as_mut().unwrap()).unwrap();
            return BufReader::new(floor.stdout.as_mut().unwrap())
                .lines()
                .next()
                .unwrap()
                .unwrap()
                .parse()
                .unwrap();
        }
        let (mut frame, mut frame_at) =
            (self.desktop.pixel(self.in_picture(COUNTER)), Instant::now());
        self.longest_gap = Duration::ZERO;
        let taken = milliseconds(|| {
            wait_until(|| {
                let has_arrived = is_near(self.desktop.pixel(self.in_picture(MARK)), colour);
                let counter = self.desktop.pixel(self.in_picture(COUNTER));
                if has_arrived || counter != frame {
                    self.longest_gap = self.longest_gap.max(frame_at.elapsed());
                    (frame, frame_at) = (counter, Instant::now());
                }
                has_arrived.then_some(()).ok_or("the save was lost".into())
            })
        });
        // Work that follows a save is done in its own turn. glslViewer would also lose a save in the same second as the last.
        sleep(Duration::from_secs(2));
        taken
    }

    pub fn idle_cpu(&self) -> f64 {
        const WATCH: Duration = Duration::from_secs(3);
        let nanoseconds = || -> f64 {
            let threads = fs::read_dir(format!(
                "/proc/{}/task",
                self.running.as_ref().unwrap().0.id()
            ))
            .unwrap();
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

    pub fn memory(&self) -> f64 {
        self.running.as_ref().unwrap().figure("VmRSS") as f64 / 1024.0
    }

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
    pub fn sample_calls(&mut self, shader: &str) -> Sample {
        const WATCH: Duration = Duration::from_secs(2);
        let _ = fs::remove_file(self.folder.path().join("calls"));
        self.start(shader, "{} --size 1120x640");
        let calls = || driver::calls(self.folder.path());
        // In its first half second, the cost of every frame of a program is probed.
        let settled = wait_until(|| {
            Some(calls().len())
                .filter(|frames| *frames > 60)
                .ok_or("no frames".into())
        });
        sleep(WATCH);
        let frames = calls().split_off(settled);
        self.running = None;
        let mean = |figure: fn(&Calls) -> u64| {
            frames.iter().map(figure).sum::<u64>() as f64 / frames.len() as f64
        };
        Sample {
            frames_a_second: frames.len() as f64 / WATCH.as_secs_f64(),
            draws: mean(|calls| calls.draws),
            waits: mean(|calls| calls.waits),
        }
    }

    /// From Tab to the panel coming or going, at worst. xdotool's own start is not counted.
    pub fn key_latency(&mut self) -> f64 {
        self.start(HEAVY, "{} --size 800x600 --paused");
        self.desktop.wait_for([200, 200], [0, 0, 255]);
        let latency = |_| {
            sleep(Duration::from_millis(700));
            let before = self.desktop.pixel([798, 300]);
            self.desktop.input("key --delay 0 Tab");
            milliseconds(|| {
                _ = self
                    .desktop
                    .wait_for_pixel([798, 300], |pixel| pixel != before)
            })
        };
        let worst = (0..10).map(latency).fold(0.0, f64::max);
        self.running = None;
        worst
    }

    /// The seconds to write a clip, as `00000.png` and on, or as `out.mp4`. Panics if the render fails.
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
        assert_eq!(
            status,
            Some(0),
            "`{arguments}` failed, so its time means nothing"
        );
        self.running = None;
        // The floor keeps no frames, and checks for GL errors itself.
        if !matches!(self.program, Program::Floor) {
            let frames = self.frames_written(ending);
            assert!(
                frames >= CLIP_FRAMES,
                "`{arguments}` wrote only {frames} frames, so its time means nothing"
            );
        }
        taken / 1000.0
    }

    fn files_ending_in(&self, ending: &str) -> Vec<PathBuf> {
        fs::read_dir(&self.folder)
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
        let output = Command::new("ffprobe")
            .args(count_frames.split(' '))
            .current_dir(&self.folder)
            .output()
            .unwrap();
        // It prints no number for a file that is missing or damaged.
        String::from_utf8_lossy(&output.stdout)
            .trim()
            .parse()
            .unwrap_or(0)
    }

    /// In MiB, of all the files with this ending.
    pub fn size_of(&self, ending: &str) -> f64 {
        let files = self.files_ending_in(ending);
        let bytes: u64 = files
            .iter()
            .map(|file| file.metadata().unwrap().len())
            .sum();
        bytes as f64 / f64::from(1 << 20)
    }

    /// The PSNR of the MP4 against the PNGs, in decibels.
    pub fn mp4_quality(&self) -> f64 {
        let compare = "-i out.mp4 -framerate 60 -i %05d.png \
                       -lavfi [0]format=gbrp[a];[1]format=gbrp[b];[a][b]psnr=shortest=1 -f null -";
        let messages = Command::new("ffmpeg")
            .args(compare.split(' '))
            .current_dir(&self.folder)
            .output()
            .unwrap()
            .stderr;
        let messages = String::from_utf8_lossy(&messages);
        messages
            .split_whitespace()
            .find_map(|word| word.strip_prefix("average:")?.parse().ok())
            .unwrap_or_else(|| panic!("ffmpeg gave no PSNR: {messages}"))
    }
}

fn is_near(a: Colour, b: Colour) -> bool {
    a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= 1)
}
