//! Drivers that are not like llvmpipe: far away, unable to share, resetting or crashing.

use std::process::Command;

use firebox_testing::driver::{self, Calls};
use firebox_testing::*;

const MIDDLE: [u32; 2] = [200, 150];

fn on_driver(scratch: &Scratch, habits: &str, arguments: &str) -> Command {
    let mut command = scratch.command(firebox(), arguments);
    driver::install(&mut command, &scratch.path(""), habits);
    command
}

fn open(scratch: &Scratch, habits: &str, arguments: &str) -> Live {
    Live::start(scratch, &mut on_driver(scratch, habits, arguments))
}

fn run(scratch: &Scratch, habits: &str, arguments: &str) -> Outcome {
    let desktop = Desktop::start();
    Outcome::of(on_driver(scratch, habits, arguments).env("DISPLAY", &desktop.display))
}

fn tinted() -> Scratch {
    let declaration = "uniform vec3 tint; // = 0, 1, 0";
    Scratch::with(format!("{declaration}\n{}", shader("tint")))
}

fn wait_for_frames(scratch: &Scratch, count: usize) -> Vec<Calls> {
    wait_until(|| {
        Some(driver::calls(&scratch.path("")))
            .filter(|calls| calls.len() >= count)
            .ok_or("too few".into())
    })
}

#[test]
fn on_a_distant_gpu_a_light_frame_is_one_draw_a_pass_and_never_too_slow() {
    // The top is dark, so that a check for blackness cannot stop at its first read.
    let image = shader("gl_FragCoord.y < 20.0 ? vec3(fract(iTime), 1, 0) : vec3(0)");
    let reader = shader("texture2D(iChannel0, vec2(0)).rgb");
    let with_buffer = format!("#iChannel0 \"b.frag\"\n{reader}");
    for (text, passes) in [(&image, 1), (&with_buffer, 2)] {
        let scratch = Scratch::with(text);
        scratch.write("b.frag", &image);
        let mut command = on_driver(&scratch, "hardware", "a.frag --size 400x300 --no-ui");
        let _live = Live::start(&scratch, command.env("ROUND_TRIP_MS", "2.5"));

        // A busy machine makes many frames look long enough to be sampled, so the benchmark gives the mean.
        wait_until(|| {
            let calls = driver::calls(&scratch.path(""));
            let is_plain = |calls: &&Calls| (calls.draws, calls.waits) == (passes, 1);
            let are_enough = calls.iter().filter(is_plain).count() >= 100;
            are_enough.then_some(()).ok_or(format!("{calls:?}"))
        });
        assert_eq!(scratch.read("log"), "");
    }
}

#[test]
fn on_a_gpu_a_step_into_an_endless_loop_is_caught() {
    let colour = "iResolution.x < 1200.0, iResolution.x == 1200.0, 0";
    let scratch = Scratch::with(heavy("(iTime > 0.0 ? 2000000000 : 1)", colour));
    let arguments = "a.frag --size 1200x780 --no-ui --paused";
    let live = open(&scratch, "hardware", arguments);
    live.wait_for(MIDDLE, GREEN);
    live.input("key Right");
    live.wait_for(MIDDLE, RED);
}

#[test]
fn on_a_gpu_a_shader_that_the_clock_turns_endless_is_caught() {
    let colour = "iTime > 1.5, iTime <= 1.5, 0";
    let scratch = Scratch::with(heavy("(iTime > 1.5 ? 2000000000 : 1)", colour));
    let live = open(&scratch, "hardware", "a.frag --size 1200x780 --no-ui");
    live.wait_for(MIDDLE, RED);
    scratch.wait_for_log("too slow");
}

#[test]
fn render_cuts_a_long_frame_into_draws_that_leave_no_seam() {
    let colour = "dFdx(gl_FragCoord.x), dFdy(gl_FragCoord.y), 0";
    let scratch = Scratch::with(heavy("20000", colour));
    let arguments = "render a.frag --size 250x150 -o a.png";
    run(&scratch, "hardware", arguments).ok();

    assert_solid(&scratch.picture("a.png"), [255, 255, 0]);
    let calls = wait_for_frames(&scratch, 1)[0];
    assert!((1..250 * 150).contains(&calls.most_pixels), "{calls:?}");
}

#[test]
fn render_cuts_up_a_long_frame_that_follows_a_light_one() {
    let scratch = Scratch::with(heavy("(iTime > 0.5 ? 20000 : 1)", "1, 1, 0"));
    let draws = |duration: u32| {
        let arguments =
            format!("render a.frag --size 250x150 --fps 1 --duration {duration} -o %d.png");
        run(&scratch, "hardware", &arguments).ok();
        wait_for_frames(&scratch, 1).last().unwrap().draws
    };
    let light = draws(1);
    let both = draws(2);
    assert!(
        both > light + 16,
        "the second frame took {both} less {light} draws, so it was not sampled"
    );
    assert_solid(&scratch.picture("1.png"), [255, 255, 0]);
}

#[test]
fn a_reset_during_a_render_leaves_the_older_file() {
    let scratch = Scratch::with(solid(RED));
    for output in ["a.png", "a.exr", "a.gif"] {
        scratch.write(output, "older");
        let arguments = format!("render a.frag --size 64x48 -o {output}");
        run(&scratch, "lose-reads", &arguments).fails(&["reset the GPU", "a.frag"]);
        assert_eq!(scratch.read(output), "older");
    }
}

#[test]
fn after_a_reset_the_other_panes_come_back_and_the_culprit_waits_for_a_change() {
    let scratch = Scratch::with(solid(RED));
    scratch.write("b.frag", shader("0, 1, fract(iTime)"));
    let live = open(&scratch, "doom", "a.frag b.frag --size 1000x300");
    let (left, right) = ([200, 250], [600, 250]);
    live.wait_for(left, RED);

    let doomed = format!("uniform float doom; // = 1\n{}", shader("doom"));
    scratch.write("a.frag", doomed);
    scratch.wait_for_log("will not run again until it changes");
    scratch.wait_for_log("rebuilt its panes");
    for _ in 0..3 {
        let before = live.pixel(right);
        live.wait_for_pixel(right, |pixel| pixel != before && pixel[1] == 255);
    }
    scratch.write("a.frag", solid(BLUE));
    live.wait_for(left, BLUE);
    let log = scratch.read("log");
    assert_eq!(log.matches("compiled the doomed shader").count(), 1);
}

#[test]
fn with_no_shared_context_the_panes_draw_in_the_windows() {
    let scratch = Scratch::with(solid(RED));
    scratch.write("b.frag", solid(GREEN));
    let arguments = "a.frag b.frag --size 1000x300 --scale 1";
    let mut live = open(&scratch, "unshared", arguments);
    let (left, right) = ([200, 200], [600, 200]);
    live.wait_for(left, RED);
    live.wait_for(right, GREEN);
    scratch.wait_for_log("no second context");

    // A frame that would take minutes leaves the other pane, the saves and the keys working.
    scratch.write("a.frag", heavy("2000000000", "1"));
    scratch.wait_for_log("drawn in slices");
    scratch.write("b.frag", solid(BLUE));
    live.wait_for(right, BLUE);
    live.input("key q");
    assert_eq!(live.firebox.exit_status(), Some(0));
}

#[test]
fn with_no_shared_context_a_pin_still_gets_the_buffers() {
    let feedback = |first: &str| {
        let colour = format!("iFrame == 0 ? {first} : texture2D(iChannel0, vec2(0.5)).rgb");
        format!("#iChannel0 \"self\"\n{}", shader(&colour))
    };
    let scratch = Scratch::with(feedback("vec3(1, 0, 0)"));
    let live = open(&scratch, "unshared", "a.frag --size 400x300 --no-ui");
    live.wait_for(MIDDLE, RED);
    // From here on, only the buffers remember the red.
    let frames = wait_for_frames(&scratch, 5).len();
    scratch.write("a.frag", feedback("vec3(0, 0, 1)"));
    wait_for_frames(&scratch, frames + 60);
    live.input("key p");
    scratch.wait_for_log("pinned");
    scratch.write("a.frag", solid(GREEN));
    live.wait_for([300, 150], GREEN);
    live.wait_for([100, 150], RED);
}

#[test]
fn a_pane_that_crashes_says_so_and_is_started_again() {
    let scratch = tinted();
    let live = open(&scratch, "crash-once", "a.frag --size 800x300");
    scratch.wait_for_log("crashed, and was started again");
    live.wait_for(MIDDLE, GREEN);
}

#[test]
fn a_pane_that_crashes_again_shows_an_error_and_waits_for_a_save() {
    let scratch = tinted();
    let live = open(&scratch, "crash", "a.frag --size 800x300");
    scratch.wait_for_log("waits for the next save");
    // The error's card is dark red, where an empty pane is grey.
    live.wait_for_pixel([2, 24], |[red, green, _]| red > green + 10);
    scratch.write("a.frag", solid(BLUE));
    live.wait_for(MIDDLE, BLUE);
}
