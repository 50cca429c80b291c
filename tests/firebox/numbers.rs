//! Saves that need no compile, dragged numbers, and a picture that moves while the driver compiles.
//!
//! The driver's links are held, so whatever shows meanwhile has shown without one.

use std::fs;

use firebox_testing::*;

const PICTURE: [u32; 2] = [100, 200];

/// Enough code to be compiled in the background. It has no numbers, and always adds nothing.
fn ballast() -> String {
    format!(
        "float ballast(float x) {{ {} return x - x; }}\n",
        "x = abs(x);".repeat(24)
    )
}

/// A shader with `globals`, whose every pixel is the `vec3` that `colour` makes.
fn large(globals: &str, colour: &str) -> String {
    format!(
        "{}{globals}\nvoid mainImage(out vec4 c, vec2 p) {{\n  c = vec4({colour}, 1) + ballast(p.x);\n}}\n",
        ballast()
    )
}

struct Held<'a> {
    scratch: &'a Scratch,
    live: Live,
}

impl<'a> Held<'a> {
    /// Holds every link after the first `links`.
    fn open(scratch: &'a Scratch, habits: &str, arguments: &str, links: usize) -> Self {
        let mut command = scratch.command(firebox(), &format!("{arguments} --size 800x600"));
        driver::install(
            &mut command,
            &scratch.path(""),
            &format!("{habits} slow-links"),
        );
        let held = Self {
            scratch,
            live: Live::start(scratch, &mut command),
        };
        held.wait_for_links("linked", links);
        scratch.write("hold", "");
        held
    }

    #[track_caller]
    fn wait_for_links(&self, kind: &str, count: usize) {
        wait_until(|| {
            let links = self.scratch.read("links");
            (links.matches(kind).count() >= count)
                .then_some(())
                .ok_or(links)
        });
    }

    #[track_caller]
    fn save(&self, name: &str, text: impl AsRef<[u8]>, colour: Rgb) {
        self.scratch.write(name, text);
        self.live.wait_for(PICTURE, colour);
    }

    fn release(&self) {
        fs::remove_file(self.scratch.path("hold")).unwrap();
    }
}

/// The window's own, the shader's, and one with its numbers lifted.
const LINKS_WITHOUT_PANEL: usize = 3;

#[test]
fn numbers_and_signs_change_with_no_compile_wherever_they_are_written() {
    let text = |defined: &str, constant: &str, sum: &str| {
        let globals = format!(
            "#include \"b.glsl\"\n#define RED {defined}\nconst float HALF = {constant};\nconst vec2 BOTH = vec2(RED, HALF + HALF);"
        );
        large(
            &globals,
            &format!("BOTH, blue() {sum} * length(vec2(0, 1))"),
        )
    };
    for habits in ["", "hardware"] {
        let scratch = Scratch::with(text("0.2", "0.2", "+ 0.2"));
        scratch.write("b.glsl", "float blue() { return 0.4; }");
        let held = Held::open(&scratch, habits, "a.frag --no-ui", LINKS_WITHOUT_PANEL);
        held.live.wait_for(PICTURE, [51, 102, 153]);
        held.save("a.frag", text("1.", "0.2", "+ 0.2"), [255, 102, 153]);
        held.save(
            "a.frag",
            text("-1.", "4e-1 /* new */", "+ 0.2"),
            [0, 204, 153],
        );
        held.save("a.frag", text(".2", "0.4", "-  0.2"), [51, 204, 51]);
        held.save(
            "b.glsl",
            "// A comment.\nfloat blue() {\n  return 1.0;\n}",
            [51, 204, 204],
        );
    }
}

#[test]
fn a_godot_shader_and_a_projects_common_pass_change_with_no_compile() {
    let godot = |level: &str| {
        format!(
            "shader_type canvas_item;\n{}const float LEVEL = {level};\nvoid fragment() {{ COLOR = vec4(LEVEL, {level}, ballast(UV.x), 1.0); }}",
            ballast()
        )
    };
    let project = |level: &str| {
        let pass = |kind: &str, code: String| serde_json::json!({ "type": kind, "name": kind, "code": code, "inputs": [], "outputs": [] });
        let passes = [
            pass("common", format!("#define LEVEL {level}")),
            pass("image", large("", "LEVEL, LEVEL, 0")),
        ];
        serde_json::json!({ "info": {}, "renderpass": passes }).to_string()
    };
    for (name, texts, links) in [
        ("a.gdshader", ["0.2", "0.6"].map(godot), 4),
        ("a.json", ["0.2", "0.6"].map(project), 3),
    ] {
        let scratch = Scratch::new();
        scratch.write(name, &texts[0]);
        let held = Held::open(&scratch, "", &format!("{name} --no-ui"), links);
        held.live.wait_for(PICTURE, [51, 51, 0]);
        held.save(name, &texts[1], [153, 153, 0]);
    }
}

#[test]
fn the_program_as_written_takes_over_once_the_edits_rest() {
    // The compiler drops a product with a constant zero. With a uniform there, it is NaN.
    let text = |zero: &str| large("", &format!("0.2, 1.0 + {zero} * sqrt(-p.x), 0.2"));
    let scratch = Scratch::with(text("1.0"));
    let held = Held::open(&scratch, "", "a.frag --no-ui", LINKS_WITHOUT_PANEL);
    held.live.wait_for(PICTURE, [51, 0, 51]);
    scratch.write("a.frag", text("0.0"));
    held.wait_for_links("held", 1);
    let exact = rgb(&scratch.render("a.frag"), 0, 0);
    assert_ne!(
        held.live.pixel(PICTURE),
        exact,
        "the two programs must differ, for the test to tell them apart"
    );
    held.release();
    held.live.wait_for(PICTURE, exact);
}

#[test]
fn a_number_that_must_stay_constant_is_compiled() {
    let text = |count: usize| {
        large(
            &format!("const int COUNT = {count};\nfloat levels[COUNT];"),
            "float(levels.length()) / 5.0, 0.2, 0",
        )
    };
    let scratch = Scratch::with(text(1));
    let held = Held::open(&scratch, "", "a.frag --no-ui", LINKS_WITHOUT_PANEL);
    held.live.wait_for(PICTURE, [51, 51, 0]);
    scratch.write("a.frag", text(3));
    held.wait_for_links("held", 1);
    assert_eq!(held.live.pixel(PICTURE), [51, 51, 0]);
    held.release();
    held.live.wait_for(PICTURE, [153, 51, 0]);
}

#[test]
fn a_pane_keeps_moving_and_keeps_its_buffers_while_it_compiles() {
    // Green is set in the first frame of the buffer only at the start, and red blinks.
    let buffer = |blue: &str| {
        large(
            "#iChannel0 \"self\"",
            &format!("iFrame / 8 % 2, iFrame == 0 ? FIRST : texture(iChannel0, p).g, {blue}"),
        )
    };
    for habits in ["", "hardware"] {
        let scratch = Scratch::with(
            "#iChannel0 \"b.frag\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }",
        );
        scratch.write("b.frag", buffer("0").replace("FIRST", "1.0"));
        let held = Held::open(&scratch, habits, "a.frag --no-ui", LINKS_WITHOUT_PANEL + 1);
        held.live.wait_for(PICTURE, GREEN);
        scratch.write("b.frag", buffer("abs(1.0)").replace("FIRST", "0.0"));
        held.wait_for_links("held", 1);
        for colour in [[255, 255, 0], GREEN, [255, 255, 0], GREEN] {
            held.live.wait_for(PICTURE, colour);
        }
        held.release();
        held.live.wait_for(PICTURE, WHITE);
    }
}

#[test]
fn going_back_to_a_recent_text_needs_no_compile_and_overtakes_one_that_does_not_end() {
    let [first, second, endless] =
        ["1, 0, 0", "0, abs(1), 0", "0, 0, sign(1)"].map(|colour| large("", colour));
    let scratch = Scratch::with(&first);
    let held = Held::open(&scratch, "", "a.frag --no-ui", LINKS_WITHOUT_PANEL);
    held.release();
    held.save("a.frag", &second, GREEN);
    held.wait_for_links("linked", LINKS_WITHOUT_PANEL + 2);
    scratch.write("hold", "");
    scratch.write("a.frag", &endless);
    held.wait_for_links("held", 1);
    held.save("a.frag", &second, GREEN);
}

#[test]
fn a_slider_that_flips_a_branch_leaves_the_pane_moving() {
    let scratch = Scratch::with(large(
        "uniform bool lit; // = false",
        "iFrame / 8 % 2, lit, 1",
    ));
    let held = Held::open(&scratch, "", "a.frag", LINKS_WITHOUT_PANEL + 1);
    held.live.wait_for(PICTURE, BLUE);
    held.live.click([756, 76]);
    held.wait_for_links("held", 1);
    for colour in [BLUE, [255, 0, 255], BLUE] {
        held.live.wait_for(PICTURE, colour);
    }
    held.release();
    held.live.wait_for(PICTURE, WHITE);
}

/// Places in a window of 800x600 with the source open, which starts at the first line.
fn place_of(line: u32, column: u32) -> [u32; 2] {
    [346 + column * 72 / 10, 22 + 17 * line]
}

const WRITE_TO_FILE: [u32; 2] = [365, 516];

#[test]
fn a_dragged_number_follows_with_no_compile_and_only_it_is_written_back() {
    let text = |level: &str| {
        format!(
            "#define LEVEL {level} // 0.20\r\n{}",
            large("", "0.4-LEVEL, 0.20, 1.0-0.0")
        )
    };
    let scratch = Scratch::with(text("0.20"));
    let held = Held::open(&scratch, "", "a.frag", LINKS_WITHOUT_PANEL + 1);
    held.live.wait_for(PICTURE, [51, 51, 255]);
    held.live
        .input("key c sleep 0.3 mousemove 600 200 click --repeat 5 4 sleep 0.3");
    let [x, y] = place_of(1, 16);
    held.live.input(&format!(
        "mousemove {x} {y} sleep 0.2 mousedown 1 sleep 0.1 mousemove {} {y}",
        x - 61
    ));
    held.live.wait_for(PICTURE, [102, 51, 255]);
    held.live
        .input(&format!("mousemove {} {y} sleep 0.2 mouseup 1", x - 121));
    held.live.wait_for(PICTURE, [153, 51, 255]);
    assert_eq!(scratch.read("a.frag"), text("0.20"));

    // The change stays with its line when another is saved.
    let moved = |text: String| format!("// New.\r\n{}", text.replace("1.0-0.0", "1.0-1.0"));
    held.save("a.frag", moved(text("0.20")), [153, 51, 0]);
    held.live.click(WRITE_TO_FILE);
    scratch.wait_for_log("wrote 1 number");
    assert_eq!(scratch.read("a.frag"), moved(text("-0.2")));
}

#[test]
fn three_numbers_that_look_like_a_colour_get_a_picker() {
    let scratch = Scratch::with(
        "const vec3 TINT = vec3(0, 0, 1);\nvoid main() { gl_FragColor = vec4(TINT, 1); }",
    );
    let live = Live::open(&scratch, "a.frag --size 800x600");
    live.wait_for(PICTURE, BLUE);
    live.input("key c");
    let swatch = place_of(1, 18);
    live.wait_for(swatch, BLUE);
    live.click(swatch);
    live.click([swatch[0] + 100, 180]);
    let picked = live.wait_for_pixel(PICTURE, |pixel| {
        pixel != BLUE && pixel[2] > pixel[0] && pixel[0] > 0
    });
    live.click(WRITE_TO_FILE);
    scratch.wait_for_log("wrote 3 numbers");
    assert_solid(&scratch.render("a.frag"), picked);
}

#[test]
fn old_programs_are_freed_without_harm_to_the_one_that_draws() {
    let text = |turn: u8| {
        large(
            &format!("float unused{turn};"),
            &format!("{turn}.0 / 255.0, 1, fract(iTime) * 1e-9"),
        )
    };
    for habits in ["", "hardware"] {
        let scratch = Scratch::with(text(0));
        let held = Held::open(&scratch, habits, "a.frag --no-ui", LINKS_WITHOUT_PANEL);
        held.release();
        for turn in (4..=120).step_by(4) {
            held.save("a.frag", text(turn), [turn, 255, 0]);
        }
    }
}

#[test]
fn a_drag_keeps_a_needed_integer_whole_and_its_sign_apart_and_spares_what_an_if_reads() {
    let text = |count: &str, level: &str| {
        format!(
            "#define COUNT {count}\n#define MODE 1\nfloat level() {{ return{level}; }}\nvoid main() {{\n\
             float all[COUNT];\n#if MODE == 1\n\
             gl_FragColor = vec4(float(COUNT) / 5.0, level(), float(MODE) / 5.0, 1);\n#endif\n}}"
        )
    };
    let scratch = Scratch::with(text("1", "-0.2"));
    let live = Live::open(&scratch, "a.frag --size 800x600");
    live.wait_for(PICTURE, [51, 0, 51]);
    live.input("key c sleep 0.3 mousemove 600 200 click --repeat 5 4 sleep 0.3");
    for (line, column, distance) in [(2, 13, 25), (1, 14, 13), (3, 24, 121)] {
        let [x, y] = place_of(line, column);
        live.input(&format!(
            "mousemove {x} {y} sleep 0.2 mousedown 1 sleep 0.1 mousemove {} {y} sleep 0.2 mouseup 1 sleep 0.2",
            x + distance
        ));
    }
    live.wait_for(PICTURE, [102, 51, 51]);
    live.click(WRITE_TO_FILE);
    scratch.wait_for_log("wrote 2 numbers");
    assert_eq!(scratch.read("a.frag"), text("2", " 0.2"));
}

#[test]
fn a_dragged_number_that_was_not_written_is_printed_on_quitting() {
    let scratch = Scratch::with(format!("#define LEVEL 0.20\n{}", shader("0.4-LEVEL, 0, 1")));
    let mut live = Live::open(&scratch, "a.frag --size 800x600");
    live.wait_for(PICTURE, [51, 0, 255]);
    let [x, y] = place_of(1, 16);
    live.input(&format!(
        "key c sleep 0.3 mousemove {x} {y} sleep 0.3 mousedown 1 sleep 0.1 mousemove {} {y} sleep 0.2 mouseup 1",
        x - 121
    ));
    live.wait_for(PICTURE, [153, 0, 255]);
    live.input("key q q");
    assert_eq!(live.firebox.exit_status(), Some(0));
    scratch.wait_for_log("  a.frag:1:15: -0.2 in place of 0.20\n");
}
