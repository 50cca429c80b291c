//! How near a quick program's picture is to the compiled one's, on real shaders.
//!
//!     cargo bench --bench numbers -- FOLDER [--count 300] [--seed 1]
//!
//! FOLDER holds Shadertoy projects. Each of a sample is opened in a window, and one of its floats is
//! changed while the driver's links are held, so that whatever then shows is a quick picture.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use clap::Parser;
use firebox_testing::desktop::Desktop;
use firebox_testing::process::Running;
use firebox_testing::{Scratch, driver, firebox};
use serde_json::Value;

const FRAME: &str = "a.json --size 160x90 --time 2.5";
/// firebox is done once it has used no CPU for this long, which is more than it rests before spare work.
const QUIET: Duration = Duration::from_millis(600);
const LONGEST_WAIT: Duration = Duration::from_secs(60);

#[derive(Parser)]
struct Arguments {
    folder: PathBuf,
    #[arg(long, default_value = "300")]
    count: usize,
    #[arg(long, default_value = "1")]
    seed: u64,
    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

struct Trial {
    /// This is the mean difference from the compiled picture, of 255, or `None` if the old one stayed.
    quick: Option<f64>,
    /// The picture that the window settled on is the compiled one.
    is_exact: bool,
}

fn main() {
    let arguments = Arguments::parse();
    let seed = arguments.seed;
    let entries = fs::read_dir(arguments.folder).unwrap();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort_by_cached_key(|file| hash((seed, file.file_name())));
    let desktop = Desktop::start();
    let scratch = Scratch::new();
    let mut window = scratch.command(firebox(), &format!("{FRAME} --paused --no-ui --scale 1"));
    window.env("DISPLAY", &desktop.display);
    driver::install(&mut window, &scratch.path(""), "slow-links");

    let tried = files.iter().filter_map(|file| {
        let trial = try_shader(file, seed, &scratch, &desktop, &mut window)?;
        let Trial { quick, is_exact } = trial;
        if quick.is_some_and(|difference| difference > 2.0) || !is_exact {
            let file = file.display();
            println!("{file}: quick {quick:?}, settled exactly: {is_exact}");
        }
        Some(trial)
    });
    let trials: Vec<Trial> = tried.take(arguments.count).collect();
    let quick = || trials.iter().filter_map(|trial| trial.quick);
    let near = quick().filter(|&difference| difference <= 2.0).count();
    let exact = trials.iter().filter(|trial| trial.is_exact).count();
    println!("Shaders: {}", trials.len());
    println!("Shown with no compile: {}", quick().count());
    println!("Of those, within a mean of 2/255: {near}");
    println!("Settled exactly: {exact}");
}

/// Gives `None` for a shader with buffers, whose past differs, or one that the number does not change.
fn try_shader(
    file: &Path,
    seed: u64,
    scratch: &Scratch,
    desktop: &Desktop,
    window: &mut Command,
) -> Option<Trial> {
    let mut project: Value = serde_json::from_slice(&fs::read(file).ok()?).ok()?;
    let original = project.to_string();
    let pointer = if project.get("Shader").is_some() {
        "/Shader/renderpass"
    } else {
        "/renderpass"
    };
    let [pass] = &mut project.pointer_mut(pointer)?.as_array_mut()?[..] else {
        return None;
    };
    // Missing sound is a beat in the window and silence in a render, so the two cannot be compared.
    let is_sound = |input: &Value| {
        let kind = input["ctype"].as_str().or(input["type"].as_str());
        matches!(kind, Some("music" | "musicstream" | "mic"))
    };
    if pass["inputs"].as_array()?.iter().any(is_sound) {
        return None;
    }
    let code = pass["code"].as_str().filter(|it| !it.contains("iDate"))?;
    let floats = floats_in(code);
    let bytes = floats.get(hash((seed, code)) as usize % floats.len().max(1))?;
    let number = code[bytes.clone()].parse::<f32>().ok()? * 1.25 + 0.125;
    pass["code"] = format!("{}{number:?}{}", &code[..bytes.start], &code[bytes.end..]).into();
    let edited = project.to_string();

    let after = render(scratch, &edited)?;
    let before = render(scratch, &original).filter(|before| *before != after)?;
    let firebox = scratch.start(window);
    let screen = || -> Vec<u8> {
        wait_for_quiet(&firebox);
        let pixels = (0..90).flat_map(|y| desktop.row([0, y], 160));
        pixels.flatten().collect()
    };
    screen();
    scratch.write("hold", "");
    scratch.write("a.json", &edited);
    let quick = screen();
    fs::remove_file(scratch.path("hold")).unwrap();
    let pairs = quick.iter().zip(&after);
    let difference: u64 = pairs.map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
    Some(Trial {
        quick: (quick != before).then(|| difference as f64 / after.len() as f64),
        is_exact: screen() == after,
    })
}

/// Gives the runs of digits that have a point in them, and are no part of a name.
fn floats_in(code: &str) -> Vec<Range<usize>> {
    let words = code.split(|c: char| !c.is_ascii_alphanumeric() && c != '.' && c != '_');
    let floats = words.filter(|word| word.contains('.') && word.parse::<f32>().is_ok());
    let start = |word: &str| word.as_ptr().addr() - code.as_ptr().addr();
    floats
        .map(|word| start(word)..start(word) + word.len())
        .collect()
}

fn render(scratch: &Scratch, project: &str) -> Option<Vec<u8>> {
    scratch.write("a.json", project);
    let outcome = scratch.run(&format!("render {FRAME} -o -"));
    let levels = outcome.stdout.chunks(4).flat_map(|pixel| &pixel[..3]);
    (outcome.status == Some(0)).then(|| levels.copied().collect())
}

/// Polling for a link that is held takes a little CPU, so a tick or two do not count.
fn wait_for_quiet(firebox: &Running) {
    let ticks = || -> u64 {
        let statistics = fs::read_to_string(format!("/proc/{}/stat", firebox.0.id())).unwrap();
        let times = statistics.split(' ').skip(13).take(2);
        times.map(|field| field.parse::<u64>().unwrap()).sum()
    };
    let start = Instant::now();
    loop {
        let before = ticks();
        sleep(QUIET);
        if ticks() <= before + 2 || start.elapsed() > LONGEST_WAIT {
            return;
        }
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
