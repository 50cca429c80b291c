//! The debugger in a real window: its keys, its clicks on the picture, and saves.

use firebox_testing::*;

/// Places in a window of 800x600 with the source open.
const LEFT_OF_PICTURE: [u32; 2] = [60, 200];
const RIGHT_OF_PICTURE: [u32; 2] = [260, 200];
const STEP_ROW: Rgb = [30, 52, 78];

/// Gives a place where the row of `line` shows its background.
fn margin_of(line: u32) -> [u32; 2] {
    [325, 22 + 17 * line]
}

const STEPS: &str = "void mainImage(out vec4 c, vec2 p) {
    vec3 tint = vec3(1, 0, 0);
    // A comment has no value.
    vec3 other = vec3(0, 1, 0) + 0.0 * tint;
    float sum = 0.0;
    for (int i = 0; i < 4; i++)
        sum += 0.25;
    if (p.x > 160.0)
        other.r = 1.0;
    c = vec4(0, 0, sum, 1);
}
";

/// Waits for the mark round the picked pixel, on a picture with no red in it.
fn wait_for_ring(live: &Live, [x, y]: [u32; 2]) {
    live.wait_for_pixel([x + 6, y], |[red, ..]| red > 100);
}

fn open(scratch: &Scratch, arguments: &str) -> Live {
    Live::open(scratch, &format!("a.frag --size 800x600 {arguments}"))
}

#[test]
fn the_arrows_choose_a_value_and_closing_brings_the_picture_back() {
    let scratch = Scratch::with(STEPS);
    let live = open(&scratch, "");
    live.wait_for(LEFT_OF_PICTURE, BLUE);
    for (key, colour) in [
        ("Down", RED),
        ("Down", GREEN),
        ("Up", RED),
        ("Escape", BLUE),
    ] {
        live.input(&format!("key {key}"));
        live.wait_for(LEFT_OF_PICTURE, colour);
    }
    live.input("key Down");
    live.wait_for(LEFT_OF_PICTURE, RED);
    live.input("key c");
    live.wait_for([500, 200], BLUE);
}

#[test]
fn a_shown_line_follows_its_statement_across_saves() {
    let scratch = Scratch::with(STEPS);
    let live = open(&scratch, "--show 4 --no-ui");
    live.wait_for(LEFT_OF_PICTURE, GREEN);
    let moved = format!("// One.\n// Two.\n{STEPS}").replace("(0, 1, 0)", "(0, 1, 1)");
    scratch.write("a.frag", &moved);
    live.wait_for(LEFT_OF_PICTURE, [0, 255, 255]);
    let shorter = moved.replace("    // A comment has no value.\n", "");
    scratch.write("a.frag", shorter.replace("(0, 1, 1)", "(1, 0, 1)"));
    live.wait_for(LEFT_OF_PICTURE, [255, 0, 255]);
}

#[test]
fn a_value_that_a_save_takes_away_is_reported_over_the_picture() {
    let scratch = Scratch::with(STEPS);
    let live = open(&scratch, "--show tint");
    live.wait_for([60, 500], RED);
    scratch.write("a.frag", STEPS.replace("tint", "tints"));
    scratch.wait_for_log("did you mean `tints`");
    live.wait_for([60, 500], BLUE);
    scratch.write("a.frag", STEPS);
    live.wait_for([60, 500], RED);
}

#[test]
fn a_picked_pixel_is_stepped_through_along_its_own_branch() {
    let scratch = Scratch::with(STEPS);
    let live = open(&scratch, "");
    live.wait_for(LEFT_OF_PICTURE, BLUE);
    live.input("key c");
    let has_value = |line: u32| {
        live.row([360, margin_of(line)[1] - 7], 420)
            .contains(&[34, 44, 40])
    };
    for (pixel, runs_line_9) in [(RIGHT_OF_PICTURE, true), (LEFT_OF_PICTURE, false)] {
        live.click(pixel);
        wait_until(|| ensure(has_value(10) && has_value(9) == runs_line_9, "no values"));
        live.input("key comma");
        live.wait_for(margin_of(10), STEP_ROW);
        live.input("key comma");
        live.wait_for(margin_of(if runs_line_9 { 9 } else { 8 }), STEP_ROW);
        live.input("key period");
        live.wait_for(margin_of(10), STEP_ROW);
    }
}

#[test]
fn picking_a_pixel_does_not_press_the_shaders_mouse_unless_shift_is_held() {
    let scratch = Scratch::with(
        "void mainImage(out vec4 c, vec2 p) {\n  c = iMouse.x > 0.0 ? vec4(1, 0, 0, 1) : vec4(0, 1, 0, 1);\n}",
    );
    let live = open(&scratch, "");
    live.wait_for(LEFT_OF_PICTURE, GREEN);
    live.input("key c");
    live.click(RIGHT_OF_PICTURE);
    wait_for_ring(&live, RIGHT_OF_PICTURE);
    std::thread::sleep(QUIET);
    assert_eq!(live.pixel(LEFT_OF_PICTURE), GREEN);
    live.input("keydown shift click 1 keyup shift");
    live.wait_for(LEFT_OF_PICTURE, RED);
}

#[test]
fn a_long_trace_holds_up_neither_the_window_nor_a_save() {
    let scratch = Scratch::with(
        "void mainImage(out vec4 c, vec2 p) {\n  if (p.x < 2.0 && p.y > 300.0) for (int i = 0; i < 60000; i++) p.y = sin(p.y) + 400.0;\n  c = vec4(0, 0, 1, 1) + step(9999.0, p.y);\n}",
    );
    let live = open(&scratch, "--paused");
    live.wait_for(LEFT_OF_PICTURE, BLUE);
    live.input("key c");
    live.click([1, 100]);
    wait_for_ring(&live, [1, 100]);
    scratch.write("a.frag", solid(GREEN));
    live.wait_for(LEFT_OF_PICTURE, GREEN);
}

#[test]
fn the_black_warning_names_the_operation_that_made_the_nan() {
    let scratch = Scratch::with("void mainImage(out vec4 c, vec2 p) {\n  c = vec4(log(-p.x));\n}");
    let _live = open(&scratch, "");
    scratch.wait_for_log("`log(-");
    scratch.wait_for_log("a.frag:2:12");
}
