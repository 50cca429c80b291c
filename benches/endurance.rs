//! Whether anything grows that should not: over thousands of reloads, and with ten times the input.
//!
//!     cargo bench --bench endurance

use std::fs;
use std::thread::sleep;
use std::time::{Duration, Instant};

use firebox_testing::{Live, Scratch, firebox};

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
    let scratch = Scratch::new();
    reloads(&scratch);
    scaling(&scratch);
}

/// Saves again and again, and prints what firebox holds. A lost save, good or broken, is a panic.
fn reloads(scratch: &Scratch) {
    scratch.compile("libGL.so.1", COUNTING_DRIVER);
    let main = "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }";
    scratch.write("buffer.frag", format!("#iChannel0 \"self\"\n{main}"));
    // Enough code to be compiled in the background. Every twelfth save changes it, and the others only numbers.
    let steps = "x = abs(x);".repeat(24);
    let ballast = |turn: u32| {
        format!(
            "float ballast{}(float x) {{ {steps} return x; }}",
            turn / 12
        )
    };
    let save = |turn: u32, colour: &str| {
        let name = ["a.frag", "a.new"][turn as usize % 2];
        let text = format!(
            "#iChannel0 \"buffer.frag\"\nuniform float level; // = 1\n{}\nvoid mainImage(out vec4 c, vec2 p) {{ c = level * {colour} + texture(iChannel0, p); }}",
            ballast(turn)
        );
        scratch.write(name, text);
        fs::rename(scratch.path(name), scratch.path("a.frag")).unwrap();
    };
    save(0, "0.0");
    let mut command = scratch.command(firebox(), "a.frag --size 640x400 --paused");
    let live = Live::start(scratch, command.env("LD_LIBRARY_PATH", scratch.path("")));

    println!(
        "| Reloads | Resident MiB | GL objects | Threads | Open files |\n|--:|--:|--:|--:|--:|"
    );
    for turn in 1..=RELOADS {
        if turn % 5 == 1 {
            save(turn, &format!("broken{turn}"));
            scratch.wait_for_log(&format!("`broken{turn}`"));
        } else {
            let red = (turn * 3 % 256) as u8;
            let green = (turn / 256 * 8) as u8;
            save(turn, &format!("vec4({red}, {green}, 200, 255) / 255.0"));
            live.wait_for([100, 300], [red, green, 200]);
        }
        // A rest lets the exact program take over, and quick ones be compiled.
        if turn % 48 < 4 {
            sleep(Duration::from_millis(500));
        }
        if turn % 25 == 3 {
            let [width, height] = [600 + turn % 250, 400 + turn % 125];
            live.xdotool(&format!("windowsize %1 {width} {height}"));
        }
        if turn % 1000 == 0 {
            sleep(Duration::from_secs(2));
            let objects = scratch.read("objects");
            println!(
                "| {turn} | {} | {} | {} | {} |",
                live.firebox.figure("VmRSS") / 1024,
                objects.trim(),
                live.firebox.figure("Threads"),
                live.firebox.open_files()
            );
        }
    }
}

fn scaling(scratch: &Scratch) {
    let wave = |n| format!("float wave{n}(float x) {{ return sin(x * {n}.0) * 0.5 + 0.5; }}\n");
    let main =
        "void mainImage(out vec4 c, vec2 p) { c = vec4(wave1(p.x + iTime), wave2(p.y), 1, 1); }";
    for functions in [3, 2000, 20_000] {
        let library: String = (0..functions).map(wave).collect();
        scratch.write(&format!("{functions}.frag"), library + main);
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
            let start = Instant::now();
            let arguments = format!("render {arguments} --size 320x240");
            let mut firebox = scratch.start(&mut scratch.command(firebox(), &arguments));
            let mut peak = 0;
            while let Some(figure) = firebox.try_figure("VmHWM") {
                peak = figure;
                sleep(Duration::from_millis(2));
            }
            assert_eq!(firebox.exit_status(), Some(0));
            let seconds = start.elapsed().as_secs_f64();
            format!("{name} | {seconds:.2} | {}", peak / 1024)
        });
        println!("| {} |", cells.join(" | "));
    }
}
