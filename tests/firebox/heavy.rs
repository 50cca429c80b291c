//! Shaders that take too long.

use std::fs;
use std::process::Command;

use firebox_testing::*;

const MIDDLE: [u32; 2] = [200, 150];

/// Turns of the loop in `heavy` that are too slow to move at 400x300, and that all but never end.
const SLOW_STEPS: &str = "3000";
const ENDLESS_STEPS: &str = "2000000000";

fn slow_to_compile() -> String {
    let body = "c = sin(c.yzwx * p.x + 1.0);".repeat(3000);
    format!("void mainImage(out vec4 c, vec2 p) {{ {body} }}")
}

/// The hundredths of a second of CPU that firebox's living threads have used, of those whose names start with `prefix`.
fn cpu_time(live: &Live, prefix: &str) -> u64 {
    let time_of = |thread: fs::DirEntry| {
        let stat = fs::read_to_string(thread.path().join("stat")).ok()?;
        let (name, figures) = stat.split_once('(')?.1.rsplit_once(')')?;
        let user_time = figures.split_whitespace().nth(11)?.parse::<u64>().ok()?;
        name.starts_with(prefix).then_some(user_time)
    };
    let threads = fs::read_dir(format!("/proc/{}/task", live.firebox.0.id())).unwrap();
    threads.flatten().filter_map(time_of).sum()
}

/// Waits until the threads whose names start with `prefix` have done more work than any light shader takes.
#[track_caller]
fn wait_for_work(live: &Live, prefix: &str) {
    let enough = cpu_time(live, prefix) + 50;
    wait_until(|| {
        let has_worked = cpu_time(live, prefix) >= enough;
        has_worked.then_some(()).ok_or("firebox is idle".into())
    });
}

/// Saves a shader that all but never ends, and waits until it is being drawn.
fn start_endless_loop(scratch: &Scratch, live: &Live, marker: &str) {
    let text = heavy(ENDLESS_STEPS, marker);
    scratch.write("a.frag", format!("uniform float {marker};\n{text}"));
    // The note about a uniform with no value is logged once the shader has built.
    scratch.wait_for_log(marker);
    wait_for_work(live, "");
}

fn on_driver(scratch: &Scratch, habits: &str, arguments: &str) -> Command {
    let mut command = scratch.command(firebox(), arguments);
    driver::install(&mut command, &scratch.path(""), habits);
    command
}

/// A shader whose draws the driver's habit `stuck` can hold.
fn sticking(colour: &str) -> String {
    let code = shader(&format!("stuck * vec3({colour})"));
    format!("uniform float stuck; // = 1\n{code}")
}

#[test]
fn a_heavy_shader_is_drawn_smaller_says_so_and_sharpens_when_paused() {
    let colour = "iResolution.x < 400.0, iResolution.x == 400.0, 0";
    let scratch = Scratch::with(heavy(SLOW_STEPS, colour));
    let live = Live::open(&scratch, "a.frag --size 400x300 --no-ui");
    live.wait_for(MIDDLE, RED);
    scratch.wait_for_log("resolution");
    live.input("key space");
    live.wait_for(MIDDLE, GREEN);
}

#[test]
fn a_save_and_the_keys_get_past_a_near_endless_loop() {
    let scratch = Scratch::with(solid(RED));
    let mut live = Live::open(&scratch, "a.frag --size 1200x780 --no-ui --scale 4");
    live.wait_for(MIDDLE, RED);
    for (marker, colour) in [("first_loop", GREEN), ("second_loop", BLUE)] {
        start_endless_loop(&scratch, &live, marker);
        scratch.write("a.frag", solid(colour));
        live.wait_for(MIDDLE, colour);
    }
    start_endless_loop(&scratch, &live, "third_loop");
    live.input("key q");
    assert_eq!(live.firebox.exit_status(), Some(0));
}

#[test]
fn a_shader_that_turns_heavy_while_it_runs_is_caught() {
    let colour = "iResolution.x < 1200.0, iResolution.x == 1200.0, 0";
    let scratch = Scratch::with(heavy("(iTime > 0.0 ? 2000000000 : 1)", colour));
    let live = Live::open(&scratch, "a.frag --size 1200x780 --no-ui --paused");
    live.wait_for(MIDDLE, GREEN);
    live.input("key Right");
    live.wait_for(MIDDLE, RED);
}

#[test]
fn a_heavy_sketch_with_feedback_keeps_its_size() {
    // Without feedback, this many steps are drawn smaller, as the first test shows.
    // Blue is the last frame's green, so it takes two frames in a row at full size.
    let colour = "iResolution.x != 400.0, iResolution.x == 400.0, texture(iChannel0, vec2(0.5)).g";
    let code = heavy(SLOW_STEPS, colour);
    let scratch = Scratch::with(format!("#iChannel0 \"self\"\n{code}"));
    let live = Live::open(&scratch, "a.frag --size 400x300 --no-ui");
    let pixel = live.wait_for_pixel(MIDDLE, |[red, _, blue]| red == 255 || blue == 255);
    assert_eq!(pixel, [0, 255, 255]);
    assert!(!scratch.read("log").contains("resolution"));
}

#[test]
fn a_sketch_with_feedback_that_takes_seconds_says_why_it_is_slow() {
    let code = heavy(ENDLESS_STEPS, "texture(iChannel0, p)");
    let scratch = Scratch::with(format!("#iChannel0 \"self\"\n{code}"));
    let _live = Live::open(&scratch, "a.frag --size 400x300 --no-ui");
    scratch.wait_for_log("drawn in slices");
}

#[test]
fn a_save_overtakes_a_shader_that_the_driver_cannot_finish_compiling() {
    let scratch = Scratch::with(solid(RED));
    let mut live = Live::open(&scratch, "a.frag --size 400x300 --no-ui");
    live.wait_for(MIDDLE, RED);
    scratch.write("a.frag", slow_to_compile());
    wait_for_work(&live, "compiler");
    assert_eq!(live.pixel(MIDDLE), RED);
    scratch.write("a.frag", solid(GREEN));
    live.wait_for(MIDDLE, GREEN);
    // The compile was overtaken, and not waited for.
    wait_for_work(&live, "compiler");
    live.firebox.signal("INT");
    assert_eq!(live.firebox.exit_status(), Some(130));
}

#[test]
fn a_broken_save_does_not_cost_the_good_one_that_waits_behind_a_compile() {
    const FIRST_PANE: [u32; 2] = [100, 75];
    let scratch = Scratch::with(solid(RED));
    scratch.write("b.frag", solid(BLUE));
    let live = Live::open(&scratch, "a.frag b.frag --size 400x150 --no-ui");
    live.wait_for(FIRST_PANE, RED);
    // One thread loads both files, so the error in `b.frag` shows that it has read the save before
    // it. Otherwise, on a busy machine, a save could be overwritten unread.
    let save_and_wait_for_load = |text: String, marker: &str| {
        scratch.write("a.frag", text);
        scratch.write("b.frag", format!("#error {marker}"));
        scratch.wait_for_log(marker);
    };
    save_and_wait_for_load(slow_to_compile(), "slow_was_loaded");
    save_and_wait_for_load(solid(GREEN), "green_was_loaded");
    scratch.write("a.frag", "broken");
    live.wait_for(FIRST_PANE, GREEN);
    scratch.wait_for_log("a.frag");
    assert!(!scratch.read("log").contains("fixed"));
}

#[test]
fn a_draw_that_is_stuck_does_not_stall_the_other_panes() {
    const FIRST_PANE: [u32; 2] = [100, 75];
    let scratch = Scratch::with(solid(RED));
    scratch.write("b.frag", sticking("0, fract(iTime) * 1e-4, 1"));
    let arguments = "a.frag b.frag --size 400x150 --no-ui";
    let live = Live::start(&scratch, &mut on_driver(&scratch, "stuck", arguments));
    live.wait_for(FIRST_PANE, RED);
    live.wait_for([300, 75], BLUE);
    scratch.write("hold", "");
    wait_until(|| fs::metadata(scratch.path("stuck")).map_err(|error| error.to_string()));
    for colour in [GREEN, WHITE] {
        scratch.write("a.frag", solid(colour));
        live.wait_for(FIRST_PANE, colour);
    }
}

#[test]
fn every_command_gives_up_on_a_link_or_a_first_draw_that_does_not_end() {
    // `check --run` draws only a shader that has an operation which may be undefined.
    let scratch = Scratch::with(sticking("sqrt(gl_FragCoord.x), 0, 0"));
    let desktop = Desktop::start();
    let outputs = ["old.png", "old.gif", "old.mp4"];
    for name in outputs.into_iter().chain(["hold", "links", "stuck"]) {
        scratch.write(name, "older");
    }
    for habit in ["slow-links", "stuck"] {
        for arguments in [
            "render a.frag -o old.png",
            "render a.frag -o old.gif",
            "render a.frag -o old.mp4",
            "diff a.frag a.frag -o old.png",
            "bench a.frag",
            "trace a.frag --pixel 0,0",
            "profile a.frag -o old.png",
            "check a.frag --run",
        ] {
            let arguments = format!("{arguments} --size 16x16 --compile-timeout 0.3");
            let mut command = on_driver(&scratch, habit, &arguments);
            let names = scratch.names();
            let words = [
                "the pass `Image` after 0.3 s",
                "a.frag",
                "--compile-timeout",
            ];
            Outcome::of(command.env("DISPLAY", &desktop.display)).fails(&words);
            assert_eq!(scratch.names(), names, "{arguments}");
            assert_eq!(outputs.map(|name| scratch.read(name)), ["older"; 3]);
        }
    }
}

#[test]
fn a_check_that_gives_up_on_a_real_compile_still_prints_what_it_found() {
    let scratch = Scratch::with(shader("oops"));
    scratch.write("b.frag", "#iChannel0 \"slow.frag\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }");
    scratch.write("slow.frag", slow_to_compile());
    let outcome = scratch.run("check a.frag b.frag --run --format json --compile-timeout 1");
    assert_eq!(outcome.status, Some(1));
    let json: serde_json::Value = serde_json::from_slice(&outcome.stdout).unwrap();
    let unfinished = serde_json::json!({ "file": "b.frag", "ok": false });
    assert_eq!(json["files"][1], unfinished);
    assert_eq!(json["diagnostics"][0]["file"], "a.frag");
    assert_eq!(json["diagnostics"][1]["file"], "slow.frag", "{json}");
}

#[test]
fn a_compile_timeout_is_a_number_above_zero() {
    let scratch = Scratch::with(solid(RED));
    for value in ["0", "-1", "soon", "nan", "inf", "1e99"] {
        let outcome = scratch.run(&format!("render a.frag -o a.png --compile-timeout {value}"));
        assert_eq!(outcome.status, Some(2));
        outcome.says(&["--compile-timeout", "a number above zero"]);
    }
    assert_solid(&scratch.render("a.frag --compile-timeout 1e11"), RED);
}
