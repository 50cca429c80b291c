//! Input that is too large, too deep or not what it seems, under a cap of 3 GiB.

use std::fs::File;

use firebox_testing::*;

fn capped(scratch: &Scratch, arguments: &str) -> Outcome {
    Outcome::of(scratch.command("sh", "-c").arg(format!(
        "ulimit -v 3145728; exec '{}' {arguments}",
        firebox().display()
    )))
}

fn doubling_macros() -> String {
    let define = |level| {
        format!(
            "#define A_LONG_NAME_{level} A_LONG_NAME_{0} A_LONG_NAME_{0}\n",
            level - 1
        )
    };
    let macros: String = (1..=40).map(define).collect();
    format!("{macros}{}", shader("A_LONG_NAME_40"))
}

#[test]
fn each_limit_is_named() {
    let scratch = Scratch::with(solid(RED));
    for level in 0..70 {
        let include_next = |name| format!("#include \"{name}{}\"\n", level + 1);
        let times = if level < 40 { 2 } else { 0 };
        let twice = include_next("twice").repeat(times);
        scratch.write(&format!("twice{level}"), twice);
        scratch.write(&format!("deep{level}"), include_next("deep"));
    }
    scratch.write("macros", doubling_macros());
    scratch.write("brackets", shader(&"(".repeat(100_000)));
    scratch.write("chain", shader(&format!("iTime{}", "+iTime".repeat(5000))));
    scratch.write("array", "void main() { float a[1000000000]; }");
    scratch.write("nested.json", "[".repeat(100_000));
    scratch.write("long", " ".repeat(17 << 20));
    let huge = File::create(scratch.path("huge.json")).unwrap();
    huge.set_len(65 << 20).unwrap();
    for (name, width) in [("wide.png", 40_000), ("broad.png", 20_000)] {
        let picture = image::GrayImage::new(width, 1);
        picture.save(scratch.path(name)).unwrap();
    }
    let code = shader("texture2D(t, vec2(0))");
    scratch.write("textured", format!("uniform sampler2D t;{code}"));

    for (arguments, limit) in [
        ("twice0", "16 MiB"),
        ("deep0", "limit of 64"),
        ("macros", "16 MiB"),
        ("long", "16 MiB"),
        ("brackets", "limit of 256"),
        ("chain", "limit"),
        ("array", "limit of 65536"),
        ("nested.json", "recursion limit"),
        ("huge.json", "64 MiB"),
        ("textured --texture t=wide.png", "limit of 32768"),
        ("textured --texture t=broad.png", "driver's limit"),
        (&"a.frag ".repeat(65), "limit of 64"),
        ("a.frag --size 99999999999x1", "limit of 32768"),
        ("a.frag --size 9000x9000 --sheet 8x8", "limit of 32768"),
        ("a.frag --size 32768x32768", "not enough memory"),
    ] {
        capped(&scratch, &format!("render {arguments} -o a.png")).fails(&[limit]);
    }
}

#[test]
fn only_regular_files_are_read() {
    let scratch = Scratch::new();
    Outcome::of(&mut scratch.command("mkfifo", "pipe")).ok();
    for name in ["pipe", "/dev/zero"] {
        scratch.write("a.frag", format!("#include \"{name}\""));
        capped(&scratch, "check a.frag").fails(&[name, "not a regular file"]);
        capped(&scratch, &format!("check {name}")).fails(&[name, "not a regular file"]);
    }
}

#[test]
fn a_save_past_a_limit_leaves_the_window_running() {
    let scratch = Scratch::with(solid(RED));
    let live = Live::open(&scratch, "a.frag --size 200x150 --no-ui");
    live.wait_for([9, 9], RED);
    scratch.write("a.frag", doubling_macros());
    scratch.wait_for_log("16 MiB");
    scratch.write("a.frag", solid(GREEN));
    live.wait_for([9, 9], GREEN);
}

#[test]
fn escape_codes_never_reach_the_terminal() {
    let scratch = Scratch::new();
    let name = "\x1B]0;title\x07\u{9B}2J.frag";
    scratch.write(name, "#error \x1B[31m \u{202E}\nvoid main() {}");
    scratch.write(&format!("fine/{name}"), solid(RED));
    for arguments in [
        "check .",
        "check . --format short",
        "check . --format json",
        "check fine",
        "bench fine --frames 1",
        &format!("--size {name}"),
        &format!("fine --set {name}=1"),
    ] {
        // Colour is forced, since otherwise every escape code would be stripped anyway.
        let mut command = scratch.command(firebox(), arguments);
        let outcome = Outcome::of(command.env("CLICOLOR_FORCE", "1"));
        let printed = outcome.text() + &outcome.stderr;
        assert!(
            printed.contains("2J.frag")
                && !printed.contains(['\x07', '\u{9B}', '\u{202E}'])
                && !printed.contains("\x1B]")
                && !printed.contains("\x1B[31m "),
            "{printed:?}"
        );
    }
}
