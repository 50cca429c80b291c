//! Shaders that take too long.

use crate::support::*;

const MIDDLE: [u32; 2] = [200, 150];

/// Turns of the loop in `heavy` that are too slow to move at 400x300, and that all but never end.
const SLOW_STEPS: &str = "3000";
const ENDLESS_STEPS: &str = "2000000000";

fn slow_to_compile() -> String {
    format!(
        "void mainImage(out vec4 c, vec2 p) {{ {} }}",
        "c = sin(c.yzwx * p.x + 1.0);".repeat(3000)
    )
}

#[test]
fn a_heavy_shader_is_drawn_smaller_says_so_and_sharpens_when_paused() {
    let scratch = Scratch::with(heavy(
        SLOW_STEPS,
        "iResolution.x < 400.0, iResolution.x == 400.0, 0",
    ));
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
    for colour in [GREEN, BLUE] {
        scratch.write("a.frag", heavy(ENDLESS_STEPS, "1"));
        std::thread::sleep(QUIET);
        scratch.write("a.frag", solid(colour));
        live.wait_for(MIDDLE, colour);
    }
    scratch.write("a.frag", heavy(ENDLESS_STEPS, "1"));
    std::thread::sleep(QUIET);
    live.input("key q");
    assert_eq!(live.firebox.exit_status(), Some(0));
}

#[test]
fn a_shader_that_turns_heavy_while_it_runs_is_caught() {
    let scratch = Scratch::with(heavy(
        "(iTime > 0.0 ? 2000000000 : 1)",
        "iResolution.x < 1200.0, iResolution.x == 1200.0, 0",
    ));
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
    let scratch = Scratch::with(format!(
        "#iChannel0 \"self\"\n{}",
        heavy(SLOW_STEPS, colour)
    ));
    let live = Live::open(&scratch, "a.frag --size 400x300 --no-ui");
    let pixel = live.wait_for_pixel(MIDDLE, |[red, _, blue]| red == 255 || blue == 255);
    assert_eq!(pixel, [0, 255, 255]);
    assert!(!scratch.read("log").contains("resolution"));
}

#[test]
fn a_sketch_with_feedback_that_takes_seconds_says_why_it_is_slow() {
    let scratch = Scratch::with(format!(
        "#iChannel0 \"self\"\n{}",
        heavy(ENDLESS_STEPS, "texture(iChannel0, p)")
    ));
    let _live = Live::open(&scratch, "a.frag --size 400x300 --no-ui");
    scratch.wait_for_log("drawn in slices");
}

#[test]
fn a_save_overtakes_a_shader_that_the_driver_cannot_finish_compiling() {
    let scratch = Scratch::with(solid(RED));
    let mut live = Live::open(&scratch, "a.frag --size 400x300 --no-ui");
    live.wait_for(MIDDLE, RED);
    scratch.write("a.frag", slow_to_compile());
    std::thread::sleep(4 * QUIET);
    scratch.write("a.frag", solid(GREEN));
    live.wait_for(MIDDLE, GREEN);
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
