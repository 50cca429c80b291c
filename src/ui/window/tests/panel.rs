//! The panel, the transport bar and the quit dialog.

use std::time::Instant;

use firebox_testing::{BLUE, GREEN, RED, Scratch, is_near, shader, tunable};

use super::harness::TestWindow;
use crate::request::LoadRequest;
use crate::ui::action::Action;
use crate::ui::window::quit_dialog::ANSWER_TIME;

/// Types 0.6 as the value of the red `level`, which starts at 0.2.
fn tune(mut window: TestWindow) -> TestWindow {
    window.wait_for([51, 0, 255]);
    window.enter("level value", "0.6");
    window.wait_for([153, 0, 255]);
    window
}

#[test]
fn a_default_is_written_under_the_defines_that_the_window_was_given() {
    let main = shader("level, 0, BLUE");
    let text = |value| format!("#define PICK(a, b) a\nuniform float level = {value};\n{main}");
    let scratch = Scratch::with(text("2.0 * PICK(0.1, 0.3)"));
    let mut request = LoadRequest::default();
    request.options.defines.push(("BLUE".into(), "1".into()));
    let mut window = tune(TestWindow::open_with(&scratch, request));
    window.click("As the defaults");
    window.wait_for_status("wrote 1 default");
    assert_eq!(scratch.read("a.frag"), text("0.6"));
}

#[test]
fn a_typed_value_is_reset_and_a_sliders_is_kept_as_a_preset() {
    let text = tunable("0.2", "level, 0, 1");
    let scratch = Scratch::with(&text);
    let mut window = tune(TestWindow::open(&scratch));
    window.click("Reset level");
    window.wait_for([51, 0, 255]);
    window.slide("level slider", 0.0);
    window.wait_for(BLUE);
    window.enter("Preset name", "dark");
    window.wait_for_status("wrote the preset");
    let expected = text.replace("\r\n", "\r\n// preset dark: level=0\r\n");
    assert_eq!(scratch.read("a.frag"), expected);
}

#[test]
fn a_refused_preset_name_stays_in_its_field_to_be_corrected() {
    let scratch = Scratch::with(tunable("0.2", "level, 0, 1"));
    let mut window = tune(TestWindow::open(&scratch));
    window.enter("Preset name", "default");
    window.wait_for_status("a preset's name");
    window.enter("Preset name", "2");
    window.wait_for_status("wrote the preset `default2`");
}

#[test]
fn buttons_pin_a_pane_choose_a_preset_and_show_the_difference() {
    let text = tunable("0.2", "level, 0, 1");
    let scratch = Scratch::with(format!("// preset bright: level=1\n{text}"));
    let mut window = TestWindow::open(&scratch);
    window.wait_for([51, 0, 255]);
    window.click("Pin");
    window.wait_for_status("pinned");
    window.wait_for_pixel(1, |pixel| is_near(pixel, [51, 0, 255]));
    window.click("bright");
    window.wait_for_pixel(1, |pixel| is_near(pixel, [255, 0, 255]));
    assert_eq!(window.wait_for_pixel(0, |_| true), [51, 0, 255]);
    window.click("Diff");
    window.wait_for(RED);
}

#[test]
fn a_menu_shows_a_buffer_in_place_of_the_image() {
    let main = shader("texture(iChannel0, vec2(0.5)).gbr");
    let scratch = Scratch::with(format!("#iChannel0 \"b.frag\"\n{main}"));
    scratch.write("b.frag", shader("1, 0.5, 0"));
    let mut window = TestWindow::open(&scratch);
    window.wait_for([128, 0, 255]);
    let sketch = window.state().session.selected_pane().sketch.clone();
    let passes = &sketch.unwrap().passes;
    for (pass, colour) in passes.iter().zip([[255, 128, 0], [128, 0, 255]]) {
        window.click("Shown pass");
        window.click(&pass.name);
        window.wait_for(colour);
    }
}

#[test]
fn the_transport_bar_steps_scrubs_and_restarts() {
    let scratch = Scratch::with(shader("iTime * 6.0, iTime < 1.0, 0"));
    let mut window = TestWindow::open(&scratch);
    window.click("One frame on (Right)");
    window.wait_for([26, 255, 0]);
    window.slide("Timeline", 0.5);
    window.wait_for(RED);
    window.click("Restart (R)");
    window.wait_for(GREEN);
}

#[test]
fn the_quit_dialog_lists_what_is_unwritten_and_takes_either_answer() {
    let scratch = Scratch::with(tunable("0.2", "level, 0, 1"));
    let mut window = tune(TestWindow::open(&scratch));
    window.state().gui.quits_at = Some(Instant::now() + ANSWER_TIME);
    window.find("  --set level=0.6");
    window.click("Quit (Q)");
    assert_eq!(window.state().left_over, [Action::Quit]);
    window.click("Stay (Esc)");
    assert_eq!(window.state().gui.quits_at, None);
}
