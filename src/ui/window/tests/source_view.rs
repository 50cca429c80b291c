//! The source view's controls, and the numbers of its listing.

use firebox_core::sketch::ValueRange;
use firebox_testing::{BLUE, GREEN, RED, Rgb, Scratch, WHITE, assert_solid};
use image::RgbaImage;

use super::harness::TestWindow;
use crate::session::{Command, DebugCommand};

fn open_source(scratch: &Scratch, colour: Rgb) -> TestWindow {
    let mut window = TestWindow::open(scratch);
    window.wait_for(colour);
    window.click("Source");
    window
}

#[test]
fn clicks_choose_a_value_and_a_slider_picks_the_turn_of_its_loop() {
    let scratch = Scratch::with(
        "void mainImage(out vec4 c, vec2 p) {
  vec3 tint = vec3(1, 0, 0);
  vec3 other = vec3(0, 1, 0) + 0.0 * tint;
  float sum = 0.0;
  for (int i = 0; i < 4; i++)
    sum += 0.25;
  c = vec4(0, 0, sum, 1);
}",
    );
    let mut window = open_source(&scratch, BLUE);
    for (code, colour) in [("+ 0.0", GREEN), ("tint;", RED)] {
        let place = window.find_code(code);
        window.drag(place, 0.0);
        window.wait_for(colour);
    }
    let place = window.find_code("+= 0.25");
    window.drag(place, 0.0);
    let range = DebugCommand::SetRange(ValueRange::Fixed(0.0, 1.0));
    window.state().session.handle_command(Command::Debug(range));
    window.wait_for(WHITE);
    window.slide("Turn", 0.0);
    window.find("turn 1 of 4");
    window.wait_for([64; 3]);
    window.click("Colour");
    window.wait_for(BLUE);
}

#[test]
fn three_numbers_that_look_like_a_colour_get_a_picker() {
    let text = "const vec3 TINT = vec3(0, 0, 1);\nvoid main() { gl_FragColor = vec4(TINT, 1); }";
    let scratch = Scratch::with(text);
    let mut window = open_source(&scratch, BLUE);
    // The swatch takes the room of two spaces.
    let swatch = window.find_code("  vec3(0, 0, 1)");
    window.drag(swatch, 0.0);
    window.click("Colour picker");
    let picked = window.wait_for_pixel(0, |[red, _, blue]| blue > red && red > 0);
    window.click("Write to file");
    window.wait_for_status("wrote 3 numbers");
    drop(window);
    let written = crate::Sketch::load(scratch.path("a.frag")).unwrap();
    let picture = crate::Renderer::new()
        .unwrap()
        .render(&written, 64, 48, 0.0);
    let rendered = RgbaImage::from_raw(64, 48, picture.unwrap().rgba().to_vec());
    assert_solid(&rendered.unwrap(), picked);
}

#[test]
fn a_drag_keeps_a_needed_integer_whole_and_its_sign_apart_and_spares_what_an_if_reads() {
    let text = |count: &str, level: &str| {
        format!(
            "#define COUNT {count}\n#define MODE 1 // mode\nfloat level() {{ return{level}; }}\nvoid main() {{\n\
             float all[COUNT];\n#if MODE == 1\n\
             gl_FragColor = vec4(float(COUNT) / 5.0, level(), float(MODE) / 5.0, 1);\n#endif\n}}"
        )
    };
    let scratch = Scratch::with(text("1 // count", "-0.2"));
    let mut window = open_source(&scratch, [51, 0, 51]);
    for (code, distance) in [("1 // mode", 25.0), ("1 // count", 13.0), ("0.2;", 121.0)] {
        let place = window.find_code(code);
        window.drag(place, distance);
    }
    window.wait_for([102, 51, 51]);
    window.click("Write to file");
    window.wait_for_status("wrote 2 numbers");
    assert_eq!(scratch.read("a.frag"), text("2 // count", " 0.2"));
}
