//! What needs a real window: keys, the pointer, saves and the ways to quit. The widgets themselves are
//! tested by their labels, in `src/ui/window/tests`.

use firebox_testing::*;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ClientMessageEvent, ConnectionExt, EventMask};

/// Places in a window of 800x600 that shows one pane with one slider.
const PICTURE: [u32; 2] = [275, 100];
const LOWER_PICTURE: [u32; 2] = [275, 450];
const SLIDER: [[u32; 2]; 2] = [[561, 97], [765, 97]];
const NUMBER: [u32; 2] = [742, 76];
const WRITE_DEFAULTS: [u32; 2] = [605, 148];

fn open(scratch: &Scratch, arguments: &str) -> Live {
    Live::open(scratch, &format!("{arguments} --size 800x600"))
}

#[test]
fn a_slider_changes_the_picture_and_is_written_to_the_file() {
    let scratch = Scratch::with(tunable("0.2", "level, 0, 1"));
    let live = open(&scratch, "a.frag");
    live.wait_for(PICTURE, [51, 0, 255]);
    let [[left, y], [right, _]] = SLIDER;
    let beyond = right + 20;
    live.input(&format!(
        "mousemove {left} {y} mousedown 1 mousemove {beyond} {y}"
    ));
    live.wait_for(PICTURE, [255, 0, 255]);
    // Where the pointer goes after it lets go must not count, even if no frame comes in between.
    live.firebox.signal("STOP");
    live.input(&format!("mouseup 1 mousemove {left} {y}"));
    live.firebox.signal("CONT");

    live.click(WRITE_DEFAULTS);
    scratch.wait_for_log("wrote 1 default");
    assert_eq!(scratch.read("a.frag"), tunable("1", "level, 0, 1"));
}

#[test]
fn a_value_survives_a_reload_unless_the_files_default_changes() {
    let scratch = Scratch::with(tunable("0.2", "level, 0, 1"));
    let live = open(&scratch, "a.frag --set level=0.6");
    live.wait_for(PICTURE, [153, 0, 255]);
    scratch.write("a.frag", tunable("0.2", "0, level, 1"));
    live.wait_for(PICTURE, [0, 153, 255]);
    scratch.write("a.frag", tunable("0.2x", "level, level, 1"));
    live.wait_for(PICTURE, [153, 153, 255]);
    scratch.write("a.frag", tunable("0.2", "0, level, 1"));
    live.wait_for(PICTURE, [0, 153, 255]);
    scratch.write("a.frag", tunable("0.4", "0, level, 1"));
    live.wait_for(PICTURE, [0, 102, 255]);
}

#[test]
fn the_clock_pauses_steps_and_restarts() {
    let red_and_green = "mod(iTime * 600.0, 250.0) / 255.0, iTime < 1.0";
    let clock = |blue: u8| shader(&format!("{red_and_green}, {blue}"));
    let scratch = Scratch::with(clock(1));
    let live = open(&scratch, "a.frag --paused --time 0.1");
    live.wait_for(PICTURE, [60, 255, 255]);
    live.input("key Right Right Left");
    live.wait_for(PICTURE, [70, 255, 255]);
    scratch.write("a.frag", clock(0));
    live.wait_for(PICTURE, [70, 255, 0]);
    assert!(!live.redraws(PICTURE, || ()));

    live.input("key space");
    live.wait_for_pixel(PICTURE, |[_, green, _]| green == 0);
    live.input("key space r");
    live.wait_for(PICTURE, GREEN);
}

#[test]
fn a_pin_keeps_the_old_program_for_a_wipe_and_a_difference() {
    let scratch = Scratch::with(solid([200, 100, 0]));
    let live = open(&scratch, "a.frag");
    live.wait_for(PICTURE, [200, 100, 0]);
    live.input("key p");
    scratch.wait_for_log("pinned");
    scratch.write("a.frag", solid([200, 110, 0]));
    live.wait_for(LOWER_PICTURE, [200, 110, 0]);
    live.wait_for(PICTURE, [200, 100, 0]);

    live.input("key w");
    live.wait_for([200, 450], [200, 100, 0]);
    live.wait_for([350, 100], [200, 110, 0]);
    live.input("mousemove 275 200 mousedown 1 mousemove 450 200 mouseup 1");
    live.wait_for([350, 100], [200, 100, 0]);

    live.input("key d");
    live.wait_for(PICTURE, [0, 40, 0]);
    live.input("key x");
    live.wait_for(PICTURE, [200, 110, 0]);
}

#[test]
fn a_sweep_makes_panes_and_a_click_enlarges_one() {
    let scratch = Scratch::with(tunable("0.2", "level, 0, 1"));
    let live = open(&scratch, "a.frag --sweep level=0,1");
    live.wait_for(PICTURE, BLUE);
    live.click(LOWER_PICTURE);
    live.wait_for(PICTURE, [255, 0, 255]);
    live.input("key Escape");
    live.wait_for(PICTURE, BLUE);
}

#[test]
fn a_sweep_outlives_a_broken_start_and_a_new_default() {
    let choice = |default: &str, green: u8| {
        let main = shader(&format!("mode, {green}, 1"));
        format!("uniform int mode; // = {default} of a|b\n{main}")
    };
    let scratch = Scratch::with("");
    let live = open(&scratch, "a.frag --sweep mode=*");
    scratch.wait_for_log("no code");
    for (default, green) in [("a", 0), ("b", 1)] {
        scratch.write("a.frag", choice(default, green));
        live.wait_for(PICTURE, [0, green * 255, 255]);
        live.wait_for(LOWER_PICTURE, [255, green * 255, 255]);
    }
}

#[test]
fn tab_gives_the_picture_the_whole_window_and_marks_show_bad_pixels() {
    let scratch = Scratch::with(shader(
        "gl_FragCoord.x < 200.0 ? sqrt(-gl_FragCoord.x) : gl_FragCoord.x < 400.0 ? exp(gl_FragCoord.x) : 0.5",
    ));
    let live = open(&scratch, "a.frag");
    live.wait_for([300, 300], WHITE);
    live.input("key Tab n");
    live.wait_for([799, 599], [128; 3]);
    live.wait_for([100, 0], [255, 0, 255]);
    live.wait_for([300, 300], [0, 255, 255]);
}

#[test]
fn the_magnifier_shows_the_pixel_under_the_pointer() {
    let scratch = Scratch::with(shader("floor(gl_FragCoord.x) == 100.0, 0, 1"));
    let live = open(&scratch, "a.frag");
    live.wait_for([100, 300], [255, 0, 255]);
    live.input("mousemove 100 300");
    live.wait_for([603, 520], [255, 0, 255]);
    live.wait_for([611, 520], BLUE);
}

#[test]
fn a_screenshot_has_no_panel_and_spares_older_ones() {
    let scratch = Scratch::with(solid(GREEN));
    scratch.write("a-001.png", "older");
    let mut live = open(&scratch, "a.frag");
    live.wait_for(PICTURE, GREEN);
    live.input("key s q");
    assert_eq!(live.firebox.exit_status(), Some(0));
    assert_eq!(scratch.read("a-001.png"), "older");
    assert_solid(&scratch.picture("a-002.png"), GREEN);
}

#[test]
fn a_shader_that_reads_the_keyboard_gets_the_plain_keys() {
    let main = shader("isKeyDown(Key_Q), isKeyToggled(Key_Space), 1");
    let scratch = Scratch::with(format!("#iKeyboard\n{main}"));
    let mut live = open(&scratch, "a.frag");
    live.wait_for(PICTURE, BLUE);
    live.input("key space keydown q");
    live.wait_for(PICTURE, WHITE);
    live.input("keyup q");
    live.wait_for(PICTURE, [0, 255, 255]);
    live.input("key ctrl+q");
    assert_eq!(live.firebox.exit_status(), Some(0));
}

#[test]
fn buffers_survive_a_reload_a_resize_and_a_pin_until_a_restart() {
    let counter = |blue: u8| {
        format!(
            "#iChannel0 \"count.frag\"\nvoid mainImage(out vec4 c, vec2 p) {{ c = vec4(texelFetch(iChannel0, ivec2(0), 0).r * 10.0 / 255.0, 0, {blue}, 1); }}"
        )
    };
    let scratch = Scratch::with(counter(1));
    scratch.write("count.frag", "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0) + vec4(1, 0, 0, 0); }");
    let live = open(&scratch, "a.frag --paused --time 0.05");
    live.wait_for(PICTURE, [40, 0, 255]);
    live.input("key Right");
    live.wait_for(PICTURE, [50, 0, 255]);

    live.input("key p");
    scratch.write("a.frag", counter(0));
    // The wipe leaves the pane, and so its buffers, as large as they were.
    live.wait_for([350, 100], [50, 0, 0]);
    live.wait_for([200, 450], [50, 0, 255]);
    live.input("key g");
    live.wait_for(LOWER_PICTURE, [50, 0, 0]);
    live.xdotool("windowsize %1 800 640");
    live.input("key Right");
    live.wait_for(LOWER_PICTURE, [60, 0, 0]);
    live.wait_for(PICTURE, [60, 0, 255]);
    live.input("key r");
    live.wait_for(LOWER_PICTURE, [10, 0, 0]);
}

/// Opens a window, and types 0.6 as the value of its one parameter.
fn open_and_tune(scratch: &Scratch, arguments: &str) -> Live {
    const SELECTION: Rgb = [150, 84, 28];
    let live = open(scratch, arguments);
    live.wait_for(PICTURE, [51, 0, 255]);
    live.click(NUMBER);
    // Until the field has the focus, which selects its text, keys are shortcuts.
    let field = || live.row([NUMBER[0] - 26, NUMBER[1]], 52);
    wait_until(|| ensure(field().contains(&SELECTION), "the field has no focus"));
    live.input("key 0 period 6 Return");
    live.wait_for(PICTURE, [153, 0, 255]);
    live
}

/// The dialog dims the picture.
fn wait_for_dialog(live: &Live) {
    live.wait_for_pixel(PICTURE, |[_, _, blue]| (100..200).contains(&blue));
}

/// Sends what a window manager does for the close button.
fn press_close_button(live: &Live) {
    let (connection, screen) = x11rb::connect(Some(&live.display)).unwrap();
    let atom = |name: &str| {
        let request = connection.intern_atom(false, name.as_bytes());
        request.unwrap().reply().unwrap().atom
    };
    let root = connection.setup().roots[screen].root;
    let data = [atom("WM_DELETE_WINDOW"), 0, 0, 0, 0];
    let tree = connection.query_tree(root).unwrap().reply().unwrap();
    for window in tree.children {
        let event = ClientMessageEvent::new(32, window, atom("WM_PROTOCOLS"), data);
        let request = connection.send_event(false, window, EventMask::NO_EVENT, event);
        request.unwrap().check().unwrap();
    }
}

const UNWRITTEN: &str = "a.frag: not written to the file:\n  --set level=0.6\n";

#[test]
fn quitting_with_an_unwritten_value_asks_first_and_prints_it() {
    let scratch = Scratch::with(tunable("0.2", "level, 0, 1"));
    let mut live = open_and_tune(&scratch, "a.frag");
    live.input("key q");
    wait_for_dialog(&live);
    live.input("key Escape");
    live.wait_for(PICTURE, [153, 0, 255]);
    live.input("key q");
    wait_for_dialog(&live);
    assert_eq!(scratch.read("log"), "");
    live.input("key q");
    assert_eq!(live.firebox.exit_status(), Some(0));
    assert_eq!(scratch.read("log"), UNWRITTEN);
}

#[test]
fn the_close_button_asks_and_quits_when_nobody_answers() {
    let scratch = Scratch::with(tunable("0.2", "level, 0, 1"));
    let mut live = open_and_tune(&scratch, "a.frag");
    press_close_button(&live);
    wait_for_dialog(&live);
    assert_eq!(live.firebox.exit_status(), Some(0));
    assert_eq!(scratch.read("log"), UNWRITTEN);
}

#[test]
fn an_interrupt_prints_an_unwritten_value() {
    let scratch = Scratch::with(tunable("0.2", "level, 0, 1"));
    let mut live = open_and_tune(&scratch, "a.frag");
    live.firebox.signal("INT");
    assert_eq!(live.firebox.exit_status(), Some(130));
    assert_eq!(scratch.read("log"), UNWRITTEN);
}

#[test]
fn closing_a_pane_prints_its_unwritten_value() {
    let scratch = Scratch::new();
    scratch.write("shaders/a.frag", tunable("0.2", "level, 0, 1"));
    let live = open_and_tune(&scratch, "shaders");
    scratch.write("shaders/b.frag", solid(GREEN));
    live.wait_for(LOWER_PICTURE, GREEN);
    live.input("key x");
    live.wait_for(PICTURE, GREEN);
    scratch.wait_for_log(UNWRITTEN);
}

#[test]
fn a_key_that_needs_two_panes_does_nothing_when_the_second_comes() {
    for key in ["d", "Return"] {
        let scratch = Scratch::new();
        scratch.write("shaders/a.frag", solid(RED));
        let live = open(&scratch, "shaders");
        live.wait_for(PICTURE, RED);
        live.input(&format!("key {key} s"));
        scratch.wait_for_log("saved");
        scratch.write("shaders/b.frag", solid(GREEN));
        live.wait_for(LOWER_PICTURE, GREEN);
        live.wait_for(PICTURE, RED);
    }
}
