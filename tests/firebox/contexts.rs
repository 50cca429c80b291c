//! Getting a context from drivers that have other habits than Mesa's.

use std::process::Command;

use firebox_testing::*;

/// Stands between firebox and GLX, with the habit that `HABIT` names.
const DRIVER: &str = r#"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
extern void *glXGetProcAddressARB(const char *);
enum { VERSION = 0x1F02, MAJOR = 0x2091, MINOR = 0x2092 };
static char granted[8];
static int has(const char *habit) { return !strcmp(getenv("HABIT"), habit); }

static void *create(void *display, void *config, void *share, int direct, const int *pairs) {
    int major = 0, minor = 0;
    for (const int *pair = pairs; *pair; pair += 2) {
        if (pair[0] == MAJOR) major = pair[1];
        if (pair[0] == MINOR) minor = pair[1];
    }
    fprintf(stderr, "asked for %d.%d\n", major, minor);
    if ((share && has("no-sharing")) || major * 10 + minor > 43) return NULL;
    sprintf(granted, "%d.%d.0", major, minor);
    void *(*real)(void *, void *, void *, int, const int *) = glXGetProcAddressARB("glXCreateContextAttribsARB");
    return real(display, config, share, direct, pairs);
}

static const char *string(int name) {
    if (name == VERSION && has("exact")) return granted;
    if (name == VERSION && has("ancient")) return "1.1.0";
    return ((const char *(*)(int))glXGetProcAddressARB("glGetString"))(name);
}

static void draw_nothing(void) {}

void *glXGetProcAddress(const char *name) {
    if (!strcmp(name, "glXCreateContextAttribsARB")) return create;
    if (!strcmp(name, "glGetString")) return string;
    if (!strcmp(name, "glDrawArrays") && has("no-drawing")) return draw_nothing;
    return glXGetProcAddressARB(name);
}"#;

fn on_driver(scratch: &Scratch, habit: &str, arguments: &str) -> Command {
    scratch.compile("libGL.so.1", DRIVER);
    let mut command = scratch.command(firebox(), arguments);
    command.env("LD_LIBRARY_PATH", scratch.path(""));
    command.env("HABIT", habit);
    command
}

/// Runs firebox where the only OpenGL is GLX, with `habit`.
pub fn run_on_driver(scratch: &Scratch, habit: &str, arguments: &str) -> Outcome {
    let desktop = Desktop::start();
    let mut command = on_driver(scratch, habit, arguments);
    command.env("DISPLAY", &desktop.display);
    command.env("__EGL_VENDOR_LIBRARY_DIRS", scratch.path("none"));
    Outcome::of(&mut command)
}

/// `bitCount` came with GLSL 4.00.
const NEEDS_400: &str =
    "#version 450\nout vec4 color;\nvoid main() { color = vec4(0, bitCount(4), 0, 1); }";

#[test]
fn a_driver_that_gives_exactly_what_is_asked_for_is_asked_for_its_latest() {
    let scratch = Scratch::with(NEEDS_400);
    run_on_driver(&scratch, "exact", "render a.frag -o a.png")
        .ok()
        .says(&["asked for 4.3"]);
    assert_solid(&scratch.picture("a.png"), GREEN);
}

#[test]
fn a_driver_that_gives_its_latest_is_not_asked_for_each_version() {
    let scratch = Scratch::with(NEEDS_400);
    let outcome = run_on_driver(&scratch, "none", "render a.frag -o a.png").ok();
    let lines = outcome.stderr.lines();
    let mut versions = Vec::from_iter(lines.filter_map(|line| line.strip_prefix("asked for ")));
    versions.dedup();
    assert_eq!(versions, ["4.6", "3.3"]);
}

#[test]
fn each_attempt_gives_its_own_cause() {
    let scratch = Scratch::with(solid(GREEN));
    for arguments in ["render a.frag -o a.png", "a.frag"] {
        run_on_driver(&scratch, "ancient", arguments).fails(&[
            "OpenGL is not available",
            "hint: install Mesa",
            "OpenGL 3.3 through GLX: llvmpipe",
            "has only version 1.1.0",
            "note: EGL: ",
        ]);
    }
}

#[test]
fn the_window_opens_through_egl_when_glx_gives_no_context() {
    let scratch = Scratch::with(solid(GREEN));
    let mut command = on_driver(&scratch, "ancient", "a.frag --size 200x150 --no-ui");
    let live = Live::start(&scratch, &mut command);
    live.wait_for([100, 75], GREEN);
    scratch.write("a.frag", solid(BLUE));
    live.wait_for([100, 75], BLUE);
    assert!(scratch.read("log").contains("asked for 3.3"));
}

#[test]
fn opengl_4_1_takes_later_versions_and_their_layouts() {
    for heading in [
        "#version 310 es\n#extension GL_EXT_shader_io_blocks : require\nprecision mediump float;",
        "#version 320 es",
        "#version 330",
        "#version 450",
    ] {
        let scratch = Scratch::with(format!(
            "{heading}
            layout(binding = 3) uniform highp sampler2D picture;
            layout(location = 2) uniform float red; // = 0.2
            layout(std140, binding = 1) uniform Params {{ float iTime; }};
            layout(location = 0) out vec4 c;
            void main() {{ c = vec4(red, texture(picture, vec2(0.5)).g, iTime, 1); }}"
        ));
        scratch.write("green.frag", solid(GREEN));
        scratch
            .run("render green.frag --size 4x4 -o green.png")
            .ok();
        let arguments =
            "render a.frag --gl desktop --texture picture=green.png --time 0.4 --size 8x8 -o a.png";
        let mut command = scratch.command(firebox(), arguments);
        command
            .env("MESA_GL_VERSION_OVERRIDE", "4.1")
            .env("MESA_GLSL_VERSION_OVERRIDE", "410");
        Outcome::of(&mut command).ok();
        assert_solid(&scratch.picture("a.png"), [51, 255, 102]);
    }
}
