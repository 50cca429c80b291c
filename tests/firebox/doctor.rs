//! `firebox doctor`

use std::ffi::OsStr;

use firebox_testing::pulse::Pulse;
use firebox_testing::*;
use serde_json::{Value, json};

use crate::contexts::run_on_driver;

const GLX: &str = "OpenGL 3.3 through GLX";
const AS_JSON: &str = "doctor --format json";

fn report(outcome: &Outcome) -> Value {
    serde_json::from_slice(&outcome.stdout).unwrap()
}

/// Runs firebox with one environment variable set.
fn run_with(scratch: &Scratch, arguments: &str, name: &str, value: impl AsRef<OsStr>) -> Outcome {
    Outcome::of(scratch.command(firebox(), arguments).env(name, value))
}

fn context<'a>(report: &'a Value, name: &str) -> &'a Value {
    let contexts = report["contexts"].as_array().unwrap();
    let found = contexts.iter().find(|context| context["name"] == name);
    found.unwrap_or_else(|| panic!("no `{name}` in {report:#}"))
}

#[test]
fn a_working_machine_draws_and_shares_in_every_kind_of_context() {
    tool("ffmpeg");
    let report = report(&Scratch::new().run(AS_JSON).ok());
    assert_eq!(report["ok"], true);
    for kind in ["OpenGL 3.3", "OpenGL ES 3", "OpenGL ES 2"] {
        let context = context(&report, &format!("{kind} through EGL device 0"));
        assert_eq!(context["picture"], json!({ "ok": true, "error": null }));
        assert_eq!(context["sharing"], json!({ "ok": true, "error": null }));
        assert!(context["version"].as_str().unwrap().contains("Mesa"));
        assert!(context["round_trip_ms"].is_number());
    }
    let error = &context(&report, "GLX")["error"];
    assert_eq!(error, "there is no display to open a window on");
    for (kind, name) in [("h264_encoders", "libx264"), ("vp9_encoders", "libvpx-vp9")] {
        let encoders = report["ffmpeg"][kind].as_array().unwrap();
        assert!(encoders.contains(&json!(name)));
    }
}

#[test]
fn with_a_display_its_contexts_are_tried_too() {
    let desktop = Desktop::start();
    let report = report(&run_with(&Scratch::new(), AS_JSON, "DISPLAY", &desktop.display).ok());
    for name in [
        "OpenGL 3.3 through EGL device 0",
        GLX,
        "OpenGL ES 3 through EGL",
    ] {
        assert_eq!(context(&report, name)["picture"]["ok"], true, "{report:#}");
    }
}

#[test]
fn a_missing_ffmpeg_is_reported_and_is_no_failure() {
    let scratch = Scratch::new();
    let outcome = run_with(&scratch, "doctor", "PATH", scratch.path(""));
    let text = outcome.ok().text();
    for words in [
        "picture     ok",
        "it is not on the path",
        "firebox can draw here",
    ] {
        assert!(text.contains(words), "no `{words}` in:\n{text}");
    }
}

#[test]
fn sound_and_midi_devices_are_listed_and_their_lack_is_no_failure() {
    let scratch = Scratch::new();
    let pulse = Pulse::start();
    let served = report(&Outcome::of(pulse.serve(&mut scratch.command(firebox(), AS_JSON))).ok());
    assert_eq!(served["sound"]["error"], Value::Null);
    for kind in ["outputs", "inputs"] {
        let names = served["sound"][kind].to_string();
        assert!(names.contains("PulseAudio"), "{served:#}");
    }
    assert!(served["midi"]["inputs"].is_array());

    scratch.write("nothing.conf", "");
    let mut doctor = scratch.command(firebox(), "doctor");
    let outcome = Outcome::of(doctor.env("ALSA_CONFIG_PATH", scratch.path("nothing.conf"))).ok();
    let text = outcome.text();
    for words in ["Sound\n  speakers    failed", "MIDI\n  failed"] {
        assert!(text.contains(words), "no `{words}` in:\n{text}");
    }
    assert!(!outcome.stderr.contains("ALSA lib"), "{}", outcome.stderr);
}

#[test]
fn with_no_opengl_it_fails_and_says_what_to_install() {
    let scratch = Scratch::new();
    let nowhere = scratch.path("none");
    let outcome = run_with(&scratch, AS_JSON, "__EGL_VENDOR_LIBRARY_DIRS", nowhere);
    let report = report(&outcome);
    assert_eq!(report["ok"], false);
    assert!(context(&report, "EGL's devices")["error"].is_string());
    outcome.fails(&["libgl1-mesa-dri"]);
}

#[test]
fn a_driver_that_draws_nothing_fails_the_known_picture() {
    let outcome = run_on_driver(&Scratch::new(), "no-drawing", AS_JSON);
    let report = report(&outcome);
    assert_eq!(context(&report, GLX)["picture"]["ok"], false);
    outcome.fails(&["cannot draw: pixel 0,15", "should be [0, 255, 51]"]);
}

#[test]
fn a_driver_that_cannot_share_can_still_draw() {
    let report = report(&run_on_driver(&Scratch::new(), "no-sharing", AS_JSON).ok());
    assert_eq!(context(&report, GLX)["sharing"]["ok"], false);
}

#[test]
fn a_shader_named_doctor_is_still_a_path() {
    let scratch = Scratch::new();
    scratch.write("doctor", solid(GREEN));
    Live::open(&scratch, "./doctor --size 200x150 --no-ui").wait_for([100, 75], GREEN);
}
