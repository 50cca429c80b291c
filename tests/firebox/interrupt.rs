//! Signals end firebox tidily, and always end it.

use firebox_testing::*;

/// Waits until a render has begun to write its file.
pub fn wait_for_draft(scratch: &Scratch) {
    wait_until(|| {
        let has_draft = scratch.names().iter().any(|name| name.ends_with(".part"));
        has_draft.then_some(()).ok_or("no draft yet".into())
    });
}

/// Starts a render that will not finish, through `env` with `signals`, and waits for its draft.
fn endless_render(scratch: &Scratch, signals: &str) -> Running {
    let mut command = scratch.command(tool("env"), signals);
    command
        .arg(firebox())
        .args("render a.frag --size 8x8 --frames 1000000 -o a.gif".split(' '));
    let firebox = scratch.start(&mut command);
    wait_for_draft(scratch);
    firebox
}

#[test]
fn a_hang_up_leaves_no_draft_even_when_output_is_redirected() {
    let scratch = Scratch::with(shader("fract(iTime)"));
    let mut firebox = endless_render(&scratch, "--default-signal=HUP");
    firebox.signal("HUP");
    assert_eq!(firebox.exit_status(), Some(129));
    assert_eq!(scratch.names(), ["a.frag", "log"]);
}

#[test]
fn an_ignored_hang_up_stays_ignored() {
    let scratch = Scratch::with(shader("fract(iTime)"));
    let mut firebox = endless_render(&scratch, "--ignore-signal=HUP");
    firebox.signal("HUP");
    firebox.signal("TERM");
    assert_eq!(firebox.exit_status(), Some(143));
}

#[test]
fn a_signal_ends_it_even_when_tidying_up_hangs() {
    let scratch = Scratch::with(shader("fract(iTime)"));
    scratch.compile(
        "stuck.so",
        r#"#include <string.h>
        #include <fcntl.h>
        #include <unistd.h>
        int unlink(const char *path) { while (strstr(path, ".part")) pause(); return unlinkat(AT_FDCWD, path, 0); }"#,
    );
    let mut firebox = endless_render(&scratch, "LD_PRELOAD=./stuck.so");
    firebox.signal("TERM");
    assert_eq!(firebox.exit_status(), Some(143));
}
