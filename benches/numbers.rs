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
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use clap::Parser;
use firebox_testing::desktop::Desktop;
use firebox_testing::process::Running;
use firebox_testing::{driver, firebox};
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

struct Outcome {
    /// The mean difference from the compiled picture, of 255. `None` if the old picture stayed until a compile.
    quick: Option<f64>,
    is_settled_exactly: bool,
}

fn main() {
    let Arguments {
        folder,
        count,
        seed,
        ..
    } = Arguments::parse();
    let mut files: Vec<PathBuf> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    files.sort_by_cached_key(|file| hash((seed, file.file_name())));
    let (desktop, folder) = (Desktop::start(), tempfile::tempdir().unwrap());
    let mut window = Command::new(firebox());
    window
        .args(FRAME.split(' '))
        .args(["--paused", "--no-ui", "--scale", "1"]);
    window
        .current_dir(&folder)
        .env("DISPLAY", &desktop.display)
        .stderr(Stdio::null());
    driver::install(&mut window, folder.path(), "slow-links");

    let tried = files.iter().filter_map(|file| {
        let outcome = try_shader(file, seed, folder.path(), &desktop, &mut window)?;
        if outcome.quick.is_some_and(|difference| difference > 2.0) || !outcome.is_settled_exactly {
            println!(
                "{}: quick {:?}, settled exactly: {}",
                file.display(),
                outcome.quick,
                outcome.is_settled_exactly
            );
        }
        Some(outcome)
    });
    let outcomes: Vec<Outcome> = tried.take(count).collect();
    let quick: Vec<f64> = outcomes
        .iter()
        .filter_map(|outcome| outcome.quick)
        .collect();
    println!("Shaders: {}", outcomes.len());
    println!("Shown with no compile: {}", quick.len());
    println!(
        "Of those, within a mean of 2/255: {}",
        quick
            .iter()
            .filter(|&&difference| difference <= 2.0)
            .count()
    );
    println!(
        "Settled exactly: {}",
        outcomes
            .iter()
            .filter(|outcome| outcome.is_settled_exactly)
            .count()
    );
}

/// `None` for a shader with buffers, whose past differs, or one whose picture the number does not change.
fn try_shader(
    file: &Path,
    seed: u64,
    folder: &Path,
    desktop: &Desktop,
    window: &mut Command,
) -> Option<Outcome> {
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
    let code = pass["code"]
        .as_str()
        .filter(|code| !code.contains("iDate"))?;
    let floats = floats_in(code);
    let bytes = floats
        .get(hash((seed, code)) as usize % floats.len().max(1))?
        .clone();
    let number: f32 = code[bytes.clone()].parse().ok()?;
    pass["code"] = format!(
        "{}{:?}{}",
        &code[..bytes.start],
        number * 1.25 + 0.125,
        &code[bytes.end..]
    )
    .into();
    let (edited, path) = (project.to_string(), folder.join("a.json"));

    let [after, before] = [&edited, &original].map(|text| {
        fs::write(&path, text).unwrap();
        render(folder)
    });
    let (before, after) = before
        .zip(after)
        .filter(|(before, after)| before != after)?;
    let firebox = Running::start(window);
    let screen = || {
        wait_for_quiet(&firebox);
        (0..90)
            .flat_map(|y| desktop.row([0, y], 160))
            .flatten()
            .collect::<Vec<u8>>()
    };
    screen();
    fs::write(folder.join("hold"), "").unwrap();
    fs::write(&path, &edited).unwrap();
    let quick = screen();
    fs::remove_file(folder.join("hold")).unwrap();
    let difference: u64 = quick
        .iter()
        .zip(&after)
        .map(|(a, b)| u64::from(a.abs_diff(*b)))
        .sum();
    Some(Outcome {
        quick: (quick != before).then(|| difference as f64 / after.len() as f64),
        is_settled_exactly: screen() == after,
    })
}

/// The runs of digits that have a point in them, and are no part of a name.
fn floats_in(code: &str) -> Vec<Range<usize>> {
    let words = code.split(|c: char| !c.is_ascii_alphanumeric() && c != '.' && c != '_');
    let floats = words.filter(|word| word.contains('.') && word.parse::<f32>().is_ok());
    let start = |word: &str| word.as_ptr().addr() - code.as_ptr().addr();
    floats
        .map(|word| start(word)..start(word) + word.len())
        .collect()
}

fn render(folder: &Path) -> Option<Vec<u8>> {
    let mut command = Command::new(firebox());
    let output = command
        .arg("render")
        .args(FRAME.split(' '))
        .args(["-o", "-"])
        .current_dir(folder)
        .output()
        .unwrap();
    output.status.success().then(|| {
        output
            .stdout
            .chunks(4)
            .flat_map(|pixel| &pixel[..3])
            .copied()
            .collect()
    })
}

/// Polling for a link that is held takes a little CPU, so a tick or two do not count.
fn wait_for_quiet(firebox: &Running) {
    let ticks = || -> u64 {
        let statistics = fs::read_to_string(format!("/proc/{}/stat", firebox.0.id())).unwrap();
        statistics
            .split(' ')
            .skip(13)
            .take(2)
            .map(|field| field.parse::<u64>().unwrap())
            .sum()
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
