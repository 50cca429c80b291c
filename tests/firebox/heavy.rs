//! Shaders that take too long, and a GPU that gives up on them.

use crate::support::*;

const MIDDLE: [u32; 2] = [200, 150];

/// Runs `steps` turns of a loop that no compiler can drop, and then shows `colour`.
fn heavy(steps: &str, colour: &str) -> String {
    format!(
        "void mainImage(out vec4 c, vec2 p) {{ for (int i = 0; i < {steps}; i++) p = sin(p.yx + iTime) * 3.0 + cos(p); c = vec4(vec3({colour}) + step(99.0, p.x), 1); }}"
    )
}

#[test]
fn a_heavy_shader_is_drawn_smaller_says_so_and_sharpens_when_paused() {
    let scratch = Scratch::with(heavy("3000", "iResolution.x < 400.0, iResolution.x == 400.0, 0"));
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
        scratch.write("a.frag", heavy("2000000000", "1"));
        std::thread::sleep(QUIET);
        scratch.write("a.frag", solid(colour));
        live.wait_for(MIDDLE, colour);
    }
    scratch.write("a.frag", heavy("2000000000", "1"));
    std::thread::sleep(QUIET);
    live.input("key q");
    assert_eq!(live.firebox.exit_status(), Some(0));
}

#[test]
fn a_shader_that_turns_heavy_while_it_runs_is_caught() {
    let scratch =
        Scratch::with(heavy("(iTime > 0.0 ? 2000000000 : 1)", "iResolution.x < 1200.0, iResolution.x == 1200.0, 0"));
    let live = Live::open(&scratch, "a.frag --size 1200x780 --no-ui --paused");
    live.wait_for(MIDDLE, GREEN);
    live.input("key Right");
    live.wait_for(MIDDLE, RED);
}

#[test]
fn a_heavy_sketch_with_buffers_keeps_its_size_and_says_why_it_is_slow() {
    let scratch = Scratch::with(format!("#iChannel0 \"self\"\n{}", heavy("2000000000", "texture(iChannel0, p)")));
    let _live = Live::open(&scratch, "a.frag --size 400x300 --no-ui");
    scratch.wait_for_log("drawn in slices");
}

#[test]
fn a_save_overtakes_a_shader_that_the_driver_cannot_finish_compiling() {
    let scratch = Scratch::with(solid(RED));
    let mut live = Live::open(&scratch, "a.frag --size 400x300 --no-ui");
    live.wait_for(MIDDLE, RED);
    scratch.write(
        "a.frag",
        format!("void mainImage(out vec4 c, vec2 p) {{ {} }}", "c = sin(c.yzwx * p.x + 1.0);".repeat(3000)),
    );
    std::thread::sleep(4 * QUIET);
    scratch.write("a.frag", solid(GREEN));
    live.wait_for(MIDDLE, GREEN);
    live.firebox.signal("INT");
    assert_eq!(live.firebox.exit_status(), Some(130));
}

/// llvmpipe never resets, so this stands between firebox and GLX and says that it has,
/// to any thread that has compiled a shader with `doom` in it.
const RESETTING_DRIVER: &str = r#"
#include <string.h>
#include <stdio.h>
extern void *glXGetProcAddressARB(const char *);
static __thread int is_doomed;
static unsigned status(void) { return is_doomed ? 0x8253 : 0; }
static void source(unsigned shader, int count, const char **text, const int *length) {
    if (memmem(text[0], length[0], "doom", 4)) { is_doomed = 1; fputs("compiled the doomed shader\n", stderr); }
    ((void (*)(unsigned, int, const char **, const int *))glXGetProcAddressARB("glShaderSource"))(shader, count, text, length);
}
void *glXGetProcAddress(const char *name) {
    if (!strcmp(name, "glGetGraphicsResetStatusARB")) return status;
    return strcmp(name, "glShaderSource") ? glXGetProcAddressARB(name) : source;
}"#;

#[test]
fn after_a_reset_the_other_panes_come_back_and_the_culprit_waits_for_a_change() {
    let scratch = Scratch::with(solid(RED));
    scratch.write("b.frag", shader("0, 1, fract(iTime)"));
    scratch.compile("libGL.so.1", RESETTING_DRIVER);
    let live = Live::start(
        &scratch,
        scratch.command(FIREBOX, "a.frag b.frag --size 1000x300").env("LD_LIBRARY_PATH", scratch.path("")),
    );
    let (left, right) = ([200, 250], [600, 250]);
    live.wait_for(left, RED);

    scratch.write("a.frag", format!("uniform float doom; // = 1\n{}", shader("doom")));
    scratch.wait_for_log("will not run again until it changes");
    scratch.wait_for_log("rebuilt its panes");
    for _ in 0..3 {
        let before = live.pixel(right);
        live.wait_for_pixel(right, |pixel| pixel != before && pixel[1] == 255);
    }
    scratch.write("a.frag", solid(BLUE));
    live.wait_for(left, BLUE);
    assert_eq!(scratch.read("log").matches("compiled the doomed shader").count(), 1);
}
