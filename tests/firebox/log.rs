//! The log that `FIREBOX_LOG` switches on.

use firebox_testing::lsp::{Client, uri};
use firebox_testing::*;

fn render(level: &str) -> Outcome {
    let scratch = Scratch::new();
    scratch.write("\x1B[31m.frag", solid(RED));
    let mut command = scratch.command(firebox(), "render \x1B[31m.frag --size 8x4 -o a.png");
    Outcome::of(command.env("FIREBOX_LOG", level)).ok()
}

#[test]
fn the_level_chooses_what_goes_to_standard_error() {
    let all = render("1");
    all.says(&["main load{path=\"\u{FFFD}[31m.frag\"}: close time.busy="]);
    all.says(&[
        "compile{",
        ":angle{stage=Fragment}: close",
        ":driver: close",
    ]);
    all.says(&["frame{number=0 size=8x4}: close"]);
    assert_eq!(all.text(), "");
    let info = render("INFO").stderr;
    assert!(info.contains("load{") && !info.contains("frame{"), "{info}");
    assert!(!render("").stderr.contains("close"));
    render("loud").says(&["warning: FIREBOX_LOG is `loud`"]);
}

#[test]
fn the_window_and_the_language_server_keep_a_log() {
    let scratch = Scratch::with(solid(RED));
    let mut window = scratch.command(firebox(), "a.frag --size 200x150 --no-ui");
    let _live = Live::start(&scratch, window.env("FIREBOX_LOG", "debug"));
    for span in ["load{", ":driver: close", "frame{"] {
        scratch.wait_for_log(span);
    }
    let mut server = scratch.command(firebox(), "lsp");
    let log = std::fs::File::create(scratch.path("server.log")).unwrap();
    let mut client = Client::start(
        server.env("FIREBOX_LOG", "1").stderr(log),
        &scratch.path(""),
    );
    client.open(&uri(&scratch.path("a.frag")), &solid(RED));
    assert!(scratch.read("server.log").contains("analyse{"));
}
