//! Saves that need no compile, dragged numbers, and a picture that moves while the driver compiles.
//!
//! The driver's links are held, so whatever shows meanwhile has shown without one.

use std::fs;

use firebox_testing::*;

const PICTURE: [u32; 2] = [100, 200];

/// Gives enough code to be compiled in the background. It has no numbers, and always adds nothing.
fn ballast() -> String {
    let steps = "x = abs(x);".repeat(24);
    format!("float ballast(float x) {{ {steps} return x - x; }}\n")
}

/// Gives a shader with `globals`, whose every pixel is the `vec3` that `colour` makes.
fn large(globals: &str, colour: &str) -> String {
    format!(
        "{}{globals}\nvoid mainImage(out vec4 c, vec2 p) {{\n  c = vec4({colour}, 1) + ballast(p.x);\n}}\n",
        ballast()
    )
}

struct HeldWindow<'a> {
    scratch: &'a Scratch,
    live: Live,
}

impl<'a> HeldWindow<'a> {
    /// Holds every link after the first `links`.
    fn open(scratch: &'a Scratch, habits: &str, arguments: &str, links: usize) -> Self {
        let mut command = scratch.command(firebox(), &format!("{arguments} --size 800x600"));
        let habits = format!("{habits} slow-links");
        driver::install(&mut command, &scratch.path(""), &habits);
        let live = Live::start(scratch, &mut command);
        let held = Self { scratch, live };
        held.wait_for_links("linked", links);
        scratch.write("hold", "");
        held
    }

    #[track_caller]
    fn wait_for_links(&self, kind: &str, count: usize) {
        wait_until(|| {
            let links = self.scratch.read("links");
            ensure(links.matches(kind).count() >= count, links)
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

/// These are the window's own link, the shader's, and one with its numbers lifted.
const LINKS_WITHOUT_PANEL: usize = 3;

#[test]
fn numbers_and_signs_change_with_no_compile_wherever_they_are_written() {
    let text = |defined: &str, constant: &str, sum: &str| {
        let globals = format!(
            "#include \"b.glsl\"\n#define RED {defined}\nconst float HALF = {constant};\nconst vec2 BOTH = vec2(RED, HALF + HALF);"
        );
        let colour = format!("BOTH, blue() {sum} * length(vec2(0, 1))");
        large(&globals, &colour)
    };
    for habits in ["", "hardware"] {
        let scratch = Scratch::with(text("0.2", "0.2", "+ 0.2"));
        scratch.write("b.glsl", "float blue() { return 0.4; }");
        let held = HeldWindow::open(&scratch, habits, "a.frag --no-ui", LINKS_WITHOUT_PANEL);
        held.live.wait_for(PICTURE, [51, 102, 153]);
        held.save("a.frag", text("1.", "0.2", "+ 0.2"), [255, 102, 153]);
        let negative = text("-1.", "4e-1 /* new */", "+ 0.2");
        held.save("a.frag", negative, [0, 204, 153]);
        held.save("a.frag", text(".2", "0.4", "-  0.2"), [51, 204, 51]);
        let include = "// A comment.\nfloat blue() {\n  return 1.0;\n}";
        held.save("b.glsl", include, [51, 204, 204]);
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
        let held = HeldWindow::open(&scratch, "", &format!("{name} --no-ui"), links);
        held.live.wait_for(PICTURE, [51, 51, 0]);
        held.save(name, &texts[1], [153, 153, 0]);
    }
}

#[test]
fn the_program_as_written_takes_over_once_the_edits_rest() {
    // The compiler drops a product with a constant zero. With a uniform there, it is NaN.
    let text = |zero: &str| large("", &format!("0.2, 1.0 + {zero} * sqrt(-p.x), 0.2"));
    let scratch = Scratch::with(text("1.0"));
    let held = HeldWindow::open(&scratch, "", "a.frag --no-ui", LINKS_WITHOUT_PANEL);
    held.live.wait_for(PICTURE, [51, 0, 51]);
    scratch.write("a.frag", text("0.0"));
    held.wait_for_links("held", 1);
    let exact = rgb(&scratch.render("a.frag"), 0, 0);
    let reason = "the two programs must differ, for the test to tell them apart";
    assert_ne!(held.live.pixel(PICTURE), exact, "{reason}");
    held.release();
    held.live.wait_for(PICTURE, exact);
}

#[test]
fn a_number_that_must_stay_constant_is_compiled() {
    let text = |count: usize| {
        let globals = format!("const int COUNT = {count};\nfloat levels[COUNT];");
        large(&globals, "float(levels.length()) / 5.0, 0.2, 0")
    };
    let scratch = Scratch::with(text(1));
    let held = HeldWindow::open(&scratch, "", "a.frag --no-ui", LINKS_WITHOUT_PANEL);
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
        let colour =
            format!("iFrame / 8 % 2, iFrame == 0 ? FIRST : texture(iChannel0, p).g, {blue}");
        large("#iChannel0 \"self\"", &colour)
    };
    for habits in ["", "hardware"] {
        let scratch = Scratch::with(
            "#iChannel0 \"b.frag\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }",
        );
        scratch.write("b.frag", buffer("0").replace("FIRST", "1.0"));
        let held = HeldWindow::open(&scratch, habits, "a.frag --no-ui", LINKS_WITHOUT_PANEL + 1);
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
    let held = HeldWindow::open(&scratch, "", "a.frag --no-ui", LINKS_WITHOUT_PANEL);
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
    let text = large("uniform bool lit; // = false", "iFrame / 8 % 2, lit, 1");
    let scratch = Scratch::with(text);
    let held = HeldWindow::open(&scratch, "", "a.frag", LINKS_WITHOUT_PANEL + 1);
    held.live.wait_for(PICTURE, BLUE);
    held.live.click([756, 76]);
    held.wait_for_links("held", 1);
    for colour in [BLUE, [255, 0, 255], BLUE] {
        held.live.wait_for(PICTURE, colour);
    }
    held.release();
    held.live.wait_for(PICTURE, WHITE);
}

/// These places are in a window of 800x600 with the source open, which starts `#define LEVEL 0.20`.
const LEVEL: [u32; 2] = [461, 39];
const WRITE_TO_FILE: [u32; 2] = [365, 516];

/// Opens the source, and presses the button on the number of `LEVEL`.
fn take_hold_of_level(live: &Live) {
    let [x, y] = LEVEL;
    live.input(&format!("key c mousemove {x} {y}"));
    // A number that can be dragged gets an orange underline.
    let is_orange = |[red, _, blue]: Rgb| red / 2 > blue.saturating_add(20);
    let is_underlined = || (y + 4..y + 10).any(|y| is_orange(live.pixel([x, y])));
    wait_until(|| ensure(is_underlined(), "the number has no underline"));
    live.input("mousedown 1");
}

#[test]
fn a_dragged_number_follows_with_no_compile_and_only_it_is_written_back() {
    let main = large("", "0.4-LEVEL, 0.20, 1.0-0.0");
    let text = |level: &str| format!("#define LEVEL {level} // 0.20\r\n{main}");
    let scratch = Scratch::with(text("0.20"));
    let held = HeldWindow::open(&scratch, "", "a.frag", LINKS_WITHOUT_PANEL + 1);
    held.live.wait_for(PICTURE, [51, 51, 255]);
    take_hold_of_level(&held.live);
    held.live.input("mousemove_relative -- -61 0");
    held.live.wait_for(PICTURE, [102, 51, 255]);
    held.live.input("mousemove_relative -- -60 0 mouseup 1");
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
fn old_programs_are_freed_without_harm_to_the_one_that_draws() {
    let text = |turn: u8| {
        let colour = format!("{turn}.0 / 255.0, 1, fract(iTime) * 1e-9");
        large(&format!("float unused{turn};"), &colour)
    };
    for habits in ["", "hardware"] {
        let scratch = Scratch::with(text(0));
        let held = HeldWindow::open(&scratch, habits, "a.frag --no-ui", LINKS_WITHOUT_PANEL);
        held.release();
        for turn in (4..=120).step_by(4) {
            held.save("a.frag", text(turn), [turn, 255, 0]);
        }
    }
}

#[test]
fn a_dragged_number_that_was_not_written_is_printed_on_quitting() {
    let scratch = Scratch::with(format!("#define LEVEL 0.20\n{}", shader("0.4-LEVEL, 0, 1")));
    let mut live = Live::open(&scratch, "a.frag --size 800x600");
    live.wait_for(PICTURE, [51, 0, 255]);
    take_hold_of_level(&live);
    live.input("mousemove_relative -- -121 0 mouseup 1");
    live.wait_for(PICTURE, [153, 0, 255]);
    live.input("key q q");
    assert_eq!(live.firebox.exit_status(), Some(0));
    scratch.wait_for_log("  a.frag:1:15: -0.2 in place of 0.20\n");
}
