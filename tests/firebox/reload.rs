//! Every way of saving arrives in a real window.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::symlink;
use std::process::Command;
use std::sync::atomic::{AtomicU8, Ordering};
use std::thread::sleep;
use std::time::Duration;

use firebox_testing::*;

const MIDDLE: [u32; 2] = [100, 75];

fn command(scratch: &Scratch, arguments: &str) -> Command {
    scratch.command(firebox(), &format!("{arguments} --size 200x150 --no-ui"))
}

fn open(scratch: &Scratch, arguments: &str) -> Live {
    Live::start(scratch, &mut command(scratch, arguments))
}

/// A colour that no recent save has had.
fn new_colour() -> Rgb {
    static SAVES: AtomicU8 = AtomicU8::new(0);
    let count = SAVES.fetch_add(1, Ordering::Relaxed);
    [count.wrapping_mul(7), 100, 200]
}

/// Saves twice, since a watch that is lost by one save fails only the next.
#[track_caller]
fn arrives(live: &Live, save: impl Fn(String)) {
    for _ in 0..2 {
        let colour = new_colour();
        save(solid(colour));
        live.wait_for(MIDDLE, colour);
    }
}

fn every_way_of_saving_arrives(flags: &str) {
    let scratch = Scratch::with(solid(RED));
    let file = scratch.path("a.frag");
    let pause = || sleep(Duration::from_millis(200));
    let live = open(&scratch, &format!("a.frag {flags}"));
    live.wait_for(MIDDLE, RED);

    // In place.
    arrives(&live, |text| scratch.write("a.frag", text));
    // By renaming a new file over it.
    arrives(&live, |text| {
        scratch.write("a.frag.tmp", text);
        fs::rename(scratch.path("a.frag.tmp"), &file).unwrap();
    });
    // By moving the old file aside first.
    arrives(&live, |text| {
        fs::rename(&file, scratch.path("a.frag~")).unwrap();
        scratch.write("a.frag", text);
        fs::remove_file(scratch.path("a.frag~")).unwrap();
    });
    // In two writes, with the file open in between.
    arrives(&live, |text| {
        let mut slow = File::create(&file).unwrap();
        slow.write_all(&text.as_bytes()[..30]).unwrap();
        pause();
        slow.write_all(&text.as_bytes()[30..]).unwrap();
    });
    // In two writes, with the file closed in between.
    arrives(&live, |text| {
        scratch.write("a.frag", &text[..30]);
        pause();
        let mut rest = File::options().append(true).open(&file).unwrap();
        rest.write_all(&text.as_bytes()[30..]).unwrap();
    });
    // By deleting it, and making it again later.
    arrives(&live, |text| {
        fs::remove_file(&file).unwrap();
        pause();
        scratch.write("a.frag", text);
    });
    // At the end of a burst of saves.
    arrives(&live, |text| {
        for level in 0..50 {
            scratch.write("a.frag", solid([level, 0, 0]));
        }
        scratch.write("a.frag", text);
    });
    // With the same size and the same time of modification.
    arrives(&live, |text| {
        let modified = file.metadata().unwrap().modified().unwrap();
        let mut same = File::options().write(true).open(&file).unwrap();
        same.write_all(text.as_bytes()).unwrap();
        same.set_modified(modified).unwrap();
    });
    // Through a hard link in another folder.
    fs::create_dir(scratch.path("other")).unwrap();
    fs::hard_link(&file, scratch.path("other/name")).unwrap();
    arrives(&live, |text| scratch.write("other/name", text));
}

#[test]
fn every_way_of_saving_arrives_by_notification() {
    every_way_of_saving_arrives("--gl es");
}

#[test]
fn every_way_of_saving_arrives_by_polling() {
    every_way_of_saving_arrives("--poll");
}

#[test]
fn links_are_followed_and_may_be_pointed_elsewhere() {
    let scratch = Scratch::new();
    scratch.write("one/real.frag", solid(RED));
    symlink("one", scratch.path("folder")).unwrap();
    symlink("folder/real.frag", scratch.path("link.frag")).unwrap();
    let live = open(&scratch, "link.frag");
    live.wait_for(MIDDLE, RED);
    arrives(&live, |text| scratch.write("one/real.frag", text));

    for (link, target, file) in [
        ("folder", "two", "two/real.frag"),
        ("link.frag", "three/other.frag", "three/other.frag"),
    ] {
        scratch.write(file, solid(GREEN));
        symlink(target, scratch.path("new")).unwrap();
        fs::rename(scratch.path("new"), scratch.path(link)).unwrap();
        live.wait_for(MIDDLE, GREEN);
        arrives(&live, |text| scratch.write(file, text));
    }
}

#[test]
fn a_folder_may_be_replaced() {
    let scratch = Scratch::new();
    scratch.write("deep/er/a.frag", solid(RED));
    let live = open(&scratch, "deep/er/a.frag");
    live.wait_for(MIDDLE, RED);
    arrives(&live, |text| {
        fs::remove_dir_all(scratch.path("deep")).unwrap();
        scratch.write("deep/er/a.frag", text);
    });
    arrives(&live, |text| {
        scratch.write("next/er/a.frag", text);
        fs::rename(scratch.path("deep"), scratch.path("old")).unwrap();
        fs::rename(scratch.path("next"), scratch.path("deep")).unwrap();
        fs::remove_dir_all(scratch.path("old")).unwrap();
    });
    arrives(&live, |text| scratch.write("deep/er/a.frag", text));
}

#[test]
fn git_checkout_arrives() {
    let scratch = Scratch::new();
    let git = |arguments: &str| {
        let arguments = format!("-c user.name=test -c user.email=test@localhost {arguments}");
        Outcome::of(&mut scratch.command(tool("git"), &arguments)).ok()
    };
    git("init -q -b red");
    for (branch, file, colour) in [
        ("red", "s/a.frag", RED),
        ("gone", "t/b.frag", BLUE),
        ("green", "s/a.frag", GREEN),
    ] {
        git(&format!("switch -q --orphan {branch}"));
        scratch.write(file, solid(colour));
        git(&format!("add {file}"));
        git("commit -q -m shader");
    }
    let live = open(&scratch, "s/a.frag");
    live.wait_for(MIDDLE, GREEN);
    git("checkout -q gone");
    scratch.wait_for_log("no such file");
    git("checkout -q red");
    live.wait_for(MIDDLE, RED);
    arrives(&live, |text| scratch.write("s/a.frag", text));
}

#[test]
fn a_broken_start_waits_for_an_include_that_is_made_later() {
    let scratch = Scratch::with("#include \"lib/later.glsl\"");
    let live = open(&scratch, "a.frag");
    scratch.wait_for_log("a.frag:1:10");
    arrives(&live, |text| scratch.write("lib/later.glsl", text));
}

#[test]
fn a_package_that_is_installed_later_is_noticed() {
    let scratch = Scratch::new();
    scratch.write("src/a.frag", "#include \"package/main.glsl\"");
    let live = open(&scratch, "src/a.frag");
    scratch.wait_for_log("a.frag:1:10");
    arrives(&live, |text| {
        scratch.write("node_modules/package/main.glsl", text)
    });
}

#[test]
fn a_texture_reloads_like_source() {
    let code = shader("texture2D(iChannel0, vec2(0.5))");
    let scratch = Scratch::with(format!("#iChannel0 \"t.png\"\n{code}"));
    let paint = |colour: Rgb| {
        let picture = image::RgbImage::from_pixel(2, 2, colour.into());
        picture.save(scratch.path("t.png")).unwrap()
    };
    paint(RED);
    let live = open(&scratch, "a.frag");
    live.wait_for(MIDDLE, RED);
    paint(BLUE);
    live.wait_for(MIDDLE, BLUE);
}

#[test]
fn a_broken_save_keeps_the_picture_running_and_shows_the_error_until_it_is_fixed() {
    let moving = shader("0, 1, fract(iTime)");
    // The error covers the top of the pane.
    let top = [300, 24];
    let bottom = [200, 400];
    let scratch = Scratch::with(&moving);
    let live = Live::open(&scratch, "a.frag --size 800x500");
    live.wait_for_pixel(top, |[_, green, _]| green == 255);

    scratch.write("a.frag", shader("oops"));
    scratch.wait_for_log("a.frag:1:40");
    scratch.wait_for_log("^^^^");
    live.wait_for_pixel(top, |[_, green, _]| green < 60);
    let before = live.pixel(bottom);
    live.wait_for_pixel(bottom, |pixel| pixel != before && pixel[1] == 255);

    scratch.write("a.frag", &moving);
    live.wait_for_pixel(top, |[_, green, _]| green == 255);
    scratch.wait_for_log("a.frag: fixed");
}

#[test]
fn time_runs_on_across_a_reload() {
    let scratch = Scratch::with(shader("iTime > 100.5, 0, 0"));
    let live = open(&scratch, "a.frag --time 100");
    live.wait_for(MIDDLE, RED);
    scratch.write("a.frag", shader("0, iTime > 100.5, iTime <= 100.5"));
    assert_eq!(live.wait_for_pixel(MIDDLE, |pixel| pixel != RED), GREEN);
}

#[test]
fn a_still_shader_draws_nothing_until_its_text_changes() {
    let scratch = Scratch::with(solid(RED));
    let live = open(&scratch, "a.frag");
    live.wait_for(MIDDLE, RED);
    assert!(!live.redraws(MIDDLE, || scratch.write("a.frag", solid(RED))));
    scratch.write("a.frag", shader("1, 0, iTime < 0.0"));
    live.wait_for(MIDDLE, RED);
    live.scribble(MIDDLE, BLUE);
    live.wait_for(MIDDLE, RED);
}

#[test]
fn with_no_display_a_preview_is_kept_up_to_date() {
    let scratch = Scratch::with(solid(RED));
    let mut command = scratch.command(firebox(), "a.frag --size 8x8");
    let _firebox = scratch.start(command.env("TMPDIR", scratch.path("")));
    scratch.wait_for_log("wrote");
    let log = scratch.read("log");
    let path = log.lines().next().unwrap().split_once(": ").unwrap().1;
    assert!(log.starts_with("there is no display"));
    assert_solid(&scratch.picture(path), RED);

    scratch.write("a.frag", shader("oops"));
    scratch.wait_for_log("oops");
    assert_solid(&scratch.picture(path), RED);
    scratch.write("a.frag", solid(BLUE));
    wait_until(|| {
        let is_new = rgb(&scratch.picture(path), 0, 0) == BLUE;
        is_new.then_some(()).ok_or("the old picture".into())
    });
}

/// The names of firebox's threads, in order.
fn threads(live: &Live) -> Vec<String> {
    let tasks = fs::read_dir(format!("/proc/{}/task", live.firebox.0.id())).unwrap();
    // A thread may end between the listing and the reading.
    let mut names: Vec<String> = tasks
        .filter_map(|task| fs::read_to_string(task.ok()?.path().join("comm")).ok())
        .collect();
    names.sort();
    names
}

#[test]
fn many_reloads_leave_nothing_behind() {
    let scratch = Scratch::with(solid(RED));
    // Mesa's cache adds threads, up to four, whenever its writes queue up. That depends on the
    // machine's load.
    let mut command = command(&scratch, "a.frag");
    let live = Live::start(&scratch, command.env("MESA_SHADER_CACHE_DISABLE", "true"));
    live.wait_for(MIDDLE, RED);
    let reload_many = |round: u8| {
        for level in 0..40 {
            scratch.write("a.frag", shader("oops"));
            scratch.write("a.frag", solid([level * 6, round * 50, 9]));
            live.wait_for(MIDDLE, [level * 6, round * 50, 9]);
        }
        sleep(QUIET);
    };
    let memory = || live.firebox.figure("VmRSS") / 1024;
    reload_many(1);
    let threads_before = threads(&live);
    let files_before = live.firebox.open_files();
    let memory_before = memory();
    reload_many(2);

    // The thread of a worker that was replaced ends in its own time. One that has leaked never
    // does.
    wait_until(|| {
        let threads = threads(&live);
        let files = live.firebox.open_files();
        if threads.len() > threads_before.len() {
            return Err(format!("the threads {threads_before:?} became {threads:?}"));
        }
        if files > files_before {
            return Err(format!("{files_before} open files became {files}"));
        }
        Ok(())
    });
    let after = memory();
    assert!(
        after < memory_before + 8,
        "{memory_before} MiB became {after}"
    );
}

#[test]
fn out_of_watches_it_polls_and_says_so() {
    let scratch = Scratch::with(solid(RED));
    scratch.compile(
        "full.so",
        "#include <errno.h>\nint inotify_add_watch(int a, const char *b, unsigned c) { errno = ENOSPC; return -1; }",
    );
    let mut command = command(&scratch, "a.frag");
    let live = Live::start(&scratch, command.env("LD_PRELOAD", scratch.path("full.so")));
    scratch.wait_for_log("will poll");
    arrives(&live, |text| scratch.write("a.frag", text));
}

#[test]
fn the_working_folder_may_be_replaced() {
    let scratch = Scratch::new();
    scratch.write("work/a.frag", solid(RED));
    let mut command = command(&scratch, "a.frag");
    let live = Live::start(&scratch, command.current_dir(scratch.path("work")));
    live.wait_for(MIDDLE, RED);
    arrives(&live, |text| {
        fs::remove_dir_all(scratch.path("work")).unwrap();
        sleep(Duration::from_millis(200));
        scratch.write("work/a.frag", text);
    });
}

#[test]
fn a_panic_on_the_loaders_thread_is_reported_and_reloading_goes_on() {
    let scratch = Scratch::new();
    scratch.write("shaders/a.frag", solid(RED));
    // Rust's standard library panics if a folder cannot be closed.
    scratch.compile(
        "broken.so",
        r#"#include <dlfcn.h>
        #include <errno.h>
        #include <unistd.h>
        int closedir(void *folder) {
            int result = ((int (*)(void *))dlsym(RTLD_NEXT, "closedir"))(folder);
            return access("crash", F_OK) ? result : (errno = EIO, -1);
        }"#,
    );
    let mut command = scratch.command(firebox(), "shaders --size 400x300 --no-ui");
    let live = Live::start(&scratch, command.env("LD_PRELOAD", "./broken.so"));
    live.wait_for([200, 150], RED);
    scratch.write("crash", "");
    scratch.write("shaders/a.frag", solid(GREEN));
    scratch.wait_for_log("reloading crashed");
    std::fs::remove_file(scratch.path("crash")).unwrap();
    scratch.write("shaders/a.frag", solid(BLUE));
    live.wait_for([200, 150], BLUE);
}
