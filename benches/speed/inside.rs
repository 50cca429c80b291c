//! The debugger and a dragged number, on `fire.frag`: from a key or the pointer to the window's pixels.

use std::io::Write;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use firebox_testing::process::{Running, ensure, tool, wait_until};

use crate::subject::{Contender, Subject};
use crate::{median, milliseconds};

const FIRE: &str = include_str!("../../shaders/fire.frag");
const TURNS: u32 = 15;
/// This is long enough for any compile, and for the spare work after it.
const SETTLING: Duration = Duration::from_secs(6);

/// These are the left ends of rows of pixels, in a window of 1120x640 with the source open.
const PICTURE_ROW: [u32; 2] = [20, 500];
const TRACED_VALUE_ROW: [u32; 2] = [700, 108];
/// The `4.0` that scales the noise is here.
const NUMBER: [u32; 2] = [745, 244];

/// Times each of the debugger's answers, and prints them.
pub fn print_table() {
    let mut subject = Subject::new(Contender::Firebox);
    subject.start(FIRE, "{} --size 1120x640 --time 2.5 --paused");
    sleep(SETTLING);
    subject.desktop.input("key c");
    // One xdotool reads every command, so that its start is not timed.
    let mut command = Command::new(tool("xdotool"));
    let mut xdotool = Running::start(command.arg("-").env("DISPLAY", &subject.desktop.display));
    let mut time = |command: &str, row: [u32; 2], pause: Duration| {
        sleep(pause);
        let before = subject.desktop.row(row, 400);
        milliseconds(|| {
            writeln!(xdotool.0.stdin.as_mut().unwrap(), "{command}").unwrap();
            let has_changed = || subject.desktop.row(row, 400) != before;
            wait_until(|| ensure(has_changed(), format!("`{command}` changed nothing")));
        })
    };
    let mut print_row = |name: &str, row: [u32; 2], command: &dyn Fn(u32) -> String| {
        let first = time(&command(0), row, SETTLING);
        let later: Vec<f64> = (1..=TURNS)
            .map(|turn| time(&command(turn), row, Duration::from_millis(250)))
            .collect();
        println!("| {name} | {first:.0} | {:.0} |", median(&later));
    };

    println!("| | The first (ms) | Later ones (ms) |\n|---|--:|--:|");
    print_row("A step of one frame, for comparison", PICTURE_ROW, &|_| {
        "key --delay 0 Right".into()
    });
    let [x, y] = NUMBER;
    print_row("A dragged number", PICTURE_ROW, &|turn| match turn {
        0 => format!("mousemove {x} {y} mousedown 1 mousemove {} {y}", x + 3),
        TURNS => format!("mousemove {} {y} mouseup 1", x + 3 + 3 * turn),
        _ => format!("mousemove {} {y}", x + 3 + 3 * turn),
    });
    print_row("Another line's value", PICTURE_ROW, &|turn| {
        let goes_up = turn > 0 && turn % 2 == 0;
        format!("key --delay 0 {}", if goes_up { "Up" } else { "Down" })
    });
    let pick = |turn| match turn {
        0 => "mousemove 150 400 mousedown 1".into(),
        _ => format!("mousemove {} 400", 150 + 9 * turn),
    };
    print_row("Another pixel's trace", TRACED_VALUE_ROW, &pick);
}
