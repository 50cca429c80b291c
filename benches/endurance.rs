//! Whether anything grows that should not: over thousands of reloads, and with ten times the input.
//!
//!     cargo bench --bench endurance

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use firebox_testing::desktop::Desktop;
use firebox_testing::firebox;
use firebox_testing::process::{Running, tool, wait_until};

const RELOADS: u32 = 5000;

/// Stands between firebox and GLX, and keeps the number of live GL objects in the file `objects`.
const COUNTING_DRIVER: &str = r#"
#include <stdio.h>
#include <string.h>
#include <fcntl.h>
#include <unistd.h>
extern void *glXGetProcAddressARB(const char *);
static int objects, file;
static void count(int change) {
    char text[16];
    if (!file) file = open("objects", O_WRONLY | O_CREAT, 0644);
    pwrite(file, text, sprintf(text, "%-9d", __sync_add_and_fetch(&objects, change)), 0);
}
#define MANY(X) X(Textures) X(Buffers) X(Framebuffers) X(VertexArrays) X(Samplers) X(Queries)
#define ONE(X) X(Program) X(Shader)
#define WRAP_MANY(kind) \
    static void gen##kind(int n, unsigned *ids) { count(n); ((void (*)(int, unsigned *))glXGetProcAddressARB("glGen" #kind))(n, ids); } \
    static void delete##kind(int n, unsigned *ids) { count(-n); ((void (*)(int, unsigned *))glXGetProcAddressARB("glDelete" #kind))(n, ids); }
#define WRAP_ONE(kind) \
    static unsigned gen##kind(unsigned type) { count(1); return ((unsigned (*)(unsigned))glXGetProcAddressARB("glCreate" #kind))(type); } \
    static void delete##kind(unsigned id) { count(-1); ((void (*)(unsigned))glXGetProcAddressARB("glDelete" #kind))(id); }
MANY(WRAP_MANY) ONE(WRAP_ONE)
#define PICK(kind) \
    if (!strcmp(name, "glGen" #kind) || !strcmp(name, "glCreate" #kind)) return gen##kind; \
    if (!strcmp(name, "glDelete" #kind)) return delete##kind;
void *glXGetProcAddress(const char *name) {
    MANY(PICK) ONE(PICK)
    return glXGetProcAddressARB(name);
}"#;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    reloads(folder.path());
    scaling(folder.path());
}

/// A save that is lost, good or broken, ends the run with a panic.
fn reloads(folder: &Path) {
    fs::write(folder.join("driver.c"), COUNTING_DRIVER).unwrap();
    assert!(
        Command::new(tool("cc"))
            .args("-shared -fPIC driver.c -o libGL.so.1 -l:libGLX.so.0".split(' '))
            .current_dir(folder)
            .status()
            .unwrap()
            .success()
    );
    fs::write(
        folder.join("buffer.frag"),
        "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }",
    )
    .unwrap();
    // Enough code to be compiled in the background. Every twelfth save changes it, and the others only numbers.
    let ballast = |turn: u32| {
        format!(
            "float ballast{}(float x) {{ {} return x; }}",
            turn / 12,
            "x = abs(x);".repeat(24)
        )
    };
    let save = |turn: u32, colour: &str| {
        let path = folder.join(["a.frag", "a.new"][turn as usize % 2]);
        let text = format!(
            "#iChannel0 \"buffer.frag\"\nuniform float level; // = 1\n{}\nvoid mainImage(out vec4 c, vec2 p) {{ c = level * {colour} + texture(iChannel0, p); }}",
            ballast(turn)
        );
        fs::write(&path, text)
            .and_then(|()| fs::rename(path, folder.join("a.frag")))
            .unwrap();
    };
    save(0, "0.0");
    let (desktop, log) = (Desktop::start(), folder.join("log"));
    let mut command = Command::new(firebox());
    command
        .args(["a.frag", "--size", "640x400", "--paused"])
        .current_dir(folder)
        .env("DISPLAY", &desktop.display)
        .env_remove("WAYLAND_DISPLAY");
    let firebox = Running::start(
        command
            .env("LD_LIBRARY_PATH", folder)
            .stderr(fs::File::create(&log).unwrap()),
    );

    println!(
        "| Reloads | Resident MiB | GL objects | Threads | Open files |\n|--:|--:|--:|--:|--:|"
    );
    for turn in 1..=RELOADS {
        if turn % 5 == 1 {
            save(turn, &format!("broken{turn}"));
            wait_until(|| {
                fs::read_to_string(&log)
                    .unwrap()
                    .contains(&format!("`broken{turn}`"))
                    .then_some(())
                    .ok_or(format!("save {turn} was lost"))
            });
        } else {
            let colour = [(turn * 3 % 256) as u8, (turn / 256 * 8) as u8, 200];
            save(
                turn,
                &format!(
                    "vec4({}, {}, {}, 255) / 255.0",
                    colour[0], colour[1], colour[2]
                ),
            );
            desktop.wait_for([100, 300], colour);
        }
        // A rest lets the exact program take over, and quick ones be compiled.
        if turn % 48 < 4 {
            sleep(Duration::from_millis(500));
        }
        if turn % 25 == 3 {
            desktop.xdotool(&format!(
                "windowsize %1 {} {}",
                600 + turn % 250,
                400 + turn % 125
            ));
        }
        if turn % 1000 == 0 {
            sleep(Duration::from_secs(2));
            let objects = fs::read_to_string(folder.join("objects")).unwrap();
            println!(
                "| {turn} | {} | {} | {} | {} |",
                firebox.figure("VmRSS") / 1024,
                objects.trim(),
                firebox.figure("Threads"),
                firebox.open_files()
            );
        }
    }
}

fn scaling(folder: &Path) {
    let shader = |functions: usize| {
        let library: String = (0..functions)
            .map(|number| {
                format!(
                    "float wave{number}(float x) {{ return sin(x * {number}.0) * 0.5 + 0.5; }}\n"
                )
            })
            .collect();
        format!(
            "{library}void mainImage(out vec4 c, vec2 p) {{ c = vec4(wave1(p.x + iTime), wave2(p.y), 1, 1); }}"
        )
    };
    for functions in [3, 2000, 20_000] {
        fs::write(folder.join(format!("{functions}.frag")), shader(functions)).unwrap();
    }
    println!(
        "\n| `render` of | Seconds | Peak MiB | Ten times as many | Seconds | Peak MiB |\n|---|--:|--:|---|--:|--:|"
    );
    for pair in [
        [
            ("2,000 functions", "2000.frag -o a.png".to_owned()),
            ("20,000", "20000.frag -o a.png".to_owned()),
        ],
        [
            ("6 panes", "3.frag ".repeat(6) + "-o a.png"),
            ("60", "3.frag ".repeat(60) + "-o a.png"),
        ],
        [
            ("200 frames", "3.frag --frames 200 -o %d.png".to_owned()),
            ("2,000", "3.frag --frames 2000 -o %d.png".to_owned()),
        ],
    ] {
        let cells = pair.map(|(name, arguments)| {
            let (start, mut peak) = (Instant::now(), 0);
            let mut firebox = Running::start(
                Command::new(firebox())
                    .args(format!("render {arguments} --size 320x240").split(' '))
                    .current_dir(folder)
                    .stderr(Stdio::null()),
            );
            while let Some(figure) = firebox.try_figure("VmHWM") {
                peak = figure;
                sleep(Duration::from_millis(2));
            }
            assert_eq!(firebox.exit_status(), Some(0));
            format!(
                "{name} | {:.2} | {}",
                start.elapsed().as_secs_f64(),
                peak / 1024
            )
        });
        println!("| {} |", cells.join(" | "));
    }
}
