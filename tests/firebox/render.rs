//! Every kind of output, read back by another program.

use std::fs::{self, File};
use std::io::BufReader;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use firebox_testing::*;
use image::AnimationDecoder;

use crate::interrupt::wait_for_draft;

const COUNTER: &str = "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p / iResolution.xy) + vec4(0.02, iTime * 0.01, 0, 0); }";

/// Runs another program, which must succeed.
pub fn run_tool(scratch: &Scratch, name: &str, arguments: &str) -> Outcome {
    Outcome::of(&mut scratch.command(tool(name), arguments)).ok()
}

/// Writes a shell script that stands in for ffmpeg where `bin` is on the path.
pub fn write_ffmpeg(scratch: &Scratch, script: &str) {
    scratch.write("bin/ffmpeg", format!("#!/bin/sh\n{script}"));
    fs::set_permissions(scratch.path("bin/ffmpeg"), PermissionsExt::from_mode(0o755)).unwrap();
}

/// Makes a command for firebox that has only the folder `bin` on its path.
pub fn with_only_bin(scratch: &Scratch, arguments: &str) -> Command {
    let mut command = scratch.command(firebox(), arguments);
    command.env("PATH", scratch.path("bin"));
    command
}

fn ffprobe(scratch: &Scratch, name: &str) -> String {
    let entries = "stream=codec_name,width,height,r_frame_rate,nb_read_frames";
    let arguments =
        format!("-v error -count_frames -show_entries {entries} -of csv=p=0 file:{name}");
    run_tool(scratch, "ffprobe", &arguments)
        .text()
        .trim()
        .into()
}

#[test]
fn frame_k_has_its_time_and_its_number() {
    let scratch = Scratch::with(shader("iTime / 5.0, float(iFrame) / 255.0, 0"));
    let flags = "--size 4x4 --time 1 --fps 2 --first-frame 1 --duration 1 -o out/f%03d.png";
    let outcome = scratch.run(&format!("render a.frag {flags}"));
    assert_eq!(outcome.ok().stderr, "");
    assert_solid(&scratch.picture("out/f001.png"), [77, 3, 0]);
    assert_solid(&scratch.picture("out/f002.png"), [102, 4, 0]);
    assert_eq!(fs::read_dir(scratch.path("out")).unwrap().count(), 2);
}

#[test]
fn a_range_of_frames_equals_those_of_one_run_buffers_included() {
    let scratch = Scratch::with(COUNTER);
    let raw = |flags: &str| {
        let arguments = format!("render a.frag --size 3x2 --time 0.31 --fps 7 -o - {flags}");
        scratch.run(&arguments).ok().stdout
    };
    let whole = raw("--frames 9");
    assert_eq!((whole.len(), whole[0], whole[3]), (9 * 3 * 2 * 4, 15, 255));
    let parts = [raw("--frames 4"), raw("--first-frame 4 --frames 5")];
    assert_eq!(parts.concat(), whole);
}

#[test]
fn stills_keep_what_their_format_can() {
    let scratch = Scratch::with("void main() { gl_FragColor = vec4(3.5, 0.4, -1.0, 0.2); }");
    let png = scratch.render("a.frag --alpha");
    assert_eq!(png.get_pixel(0, 0).0, [255, 102, 0, 51]);
    scratch.run("render a.frag -o a.JPG").ok();
    assert_solid(&scratch.picture("a.JPG"), [255, 102, 0]);
    scratch.run("render a.frag -o a.exr").ok();
    let exr = image::open(scratch.path("a.exr")).unwrap().into_rgba32f();
    assert_eq!(exr.get_pixel(5, 5).0, [3.5, 0.4, -1.0, 1.0]);
}

#[test]
fn a_gif_follows_a_gradient_and_keeps_time() {
    let scratch = Scratch::with(shader("v_uv, iTime"));
    scratch
        .run("render a.frag --size 128x96 --fps 30 --frames 3 -o a.gif")
        .ok();
    let file = BufReader::new(File::open(scratch.path("a.gif")).unwrap());
    let decoder = image::codecs::gif::GifDecoder::new(file).unwrap();
    let frames = decoder.into_frames().collect_frames().unwrap();
    let delays = frames.iter().map(|frame| frame.delay().numer_denom_ms().0);
    assert_eq!(Vec::from_iter(delays), [30, 40, 30]);

    let exact = scratch.render("a.frag --size 128x96");
    let blur = |picture| image::imageops::thumbnail(picture, 16, 12);
    assert!(distance(frames[0].buffer(), &exact) < 4.0);
    assert!(
        distance(&blur(frames[0].buffer()), &blur(&exact)) < 0.4,
        "dithering should hide the bands"
    );
}

#[test]
fn video_goes_through_ffmpeg_at_odd_sizes_and_odd_names() {
    let scratch = Scratch::with(solid([200, 60, 20]));
    for (name, probed) in [
        ("a:b/$(x).mp4", "h264,66,50,10/1,5"),
        ("./-y.webm", "vp9,65,49,10/1,5"),
    ] {
        let arguments = format!("render a.frag --size 65x49 --fps 10 --duration 0.5 -o {name}");
        scratch.run(&arguments).ok();
        assert_eq!(ffprobe(&scratch, name), probed);
        let decode = format!("-v error -y -i file:{name} -frames:v 1 back.png");
        run_tool(&scratch, "ffmpeg", &decode);
        let back = rgb(&scratch.picture("back.png"), 20, 20);
        assert!(std::iter::zip(back, [200, 60, 20]).all(|(a, b)| a.abs_diff(b) <= 3));
    }
    scratch
        .run("render --size 40x30 --frames 2 -o five.mp4")
        .ok();
    assert_eq!(ffprobe(&scratch, "five.mp4"), "h264,120,92,60/1,2");
}

/// Renders with an ffmpeg that logs its arguments to `calls`, runs `script`, and then becomes the real one.
fn render_with_stand_in(scratch: &Scratch, script: &str, flags: &str) -> Outcome {
    let real = tool("ffmpeg").display().to_string();
    let path = std::env::var("PATH").unwrap();
    let text = format!("PATH='{path}'\necho \"$*\" >> calls\n{script}\nexec '{real}' \"$@\"");
    write_ffmpeg(scratch, &text);
    scratch.write("calls", "");
    let arguments = format!("render a.frag {flags}");
    Outcome::of(&mut with_only_bin(scratch, &arguments))
}

/// A script for an ffmpeg that lists `encoders`, of which only `working` can be used.
/// The real libx264 plays that.
fn without_libx264(encoders: &str, working: &str) -> String {
    format!(
        r#"case "$*" in *-encoders*) printf ' V....D %s H.264\n' libvpx-vp9 {encoders}; exit; esac
        for word; do
            shift
            case $word in {working}) word=libx264;; libx264|libopenh264|h264_*) word=absent;; esac
            set -- "$@" "$word"
        done"#
    )
}

#[test]
fn video_is_tagged_through_its_frames_as_well_as_its_options() {
    let scratch = Scratch::with(solid(RED));
    for name in ["a.mp4", "a.webm"] {
        render_with_stand_in(&scratch, "", &format!("--size 32x32 --frames 2 -o {name}")).ok();
        let calls = scratch.read("calls");
        assert_eq!(calls.lines().count(), 1, "ffmpeg should start once");
        let arguments = format!(
            "-v error -show_entries stream=color_space,color_transfer,color_primaries -of csv=p=0 {name}"
        );
        let tags = run_tool(&scratch, "ffprobe", &arguments).text();
        assert_eq!(tags.trim(), "bt709,iec61966-2-1,bt709");

        // Newer versions go by the frames alone, so the filters must tag them.
        let (_, after) = calls.split_once(" -vf ").unwrap();
        let filters = after.split(' ').next().unwrap();
        let arguments =
            format!("-f lavfi -i color,format=rgba -frames:v 1 -vf {filters},showinfo -f null -");
        let tags = "color_range:tv color_space:bt709 color_primaries:bt709 color_trc:iec61966-2-1";
        run_tool(&scratch, "ffmpeg", &arguments).says(&[tags]);
    }
}

#[test]
fn without_libx264_the_first_encoder_that_works_gets_every_frame() {
    let scratch = Scratch::with(shader("iTime, 0, 0"));
    // A small clip is over before ffmpeg fails, and a large one is not.
    for (size, working) in [("16x16", "libopenh264"), ("640x480", "h264_nvenc")] {
        let script = without_libx264("h264_nvenc libopenh264", working);
        let flags = format!("--size {size} --fps 20 --frames 20 -o a.mp4");
        let outcome = render_with_stand_in(&scratch, &script, &flags);
        outcome.ok().says(&[working]);
        let probed = format!("h264,{},20/1,20", size.replace('x', ","));
        assert_eq!(ffprobe(&scratch, "a.mp4"), probed);
    }
}

#[test]
fn an_ffmpeg_with_no_h264_encoder_gets_a_hint() {
    let scratch = Scratch::with(solid(RED));
    scratch.write("a.mp4", "older");
    for listed in ["", "libopenh264"] {
        let script = without_libx264(listed, "none");
        let outcome = render_with_stand_in(&scratch, &script, "--size 16x16 --frames 2 -o a.mp4");
        outcome.fails(&["a.mp4", "no H.264 encoder", "write a .webm"]);
    }
    assert_eq!(scratch.read("a.mp4"), "older");
    assert_eq!(scratch.names(), ["a.frag", "a.mp4", "bin", "calls"]);
}

#[test]
fn a_missing_or_failing_ffmpeg_keeps_the_older_file() {
    let scratch = Scratch::with(solid(RED));
    scratch.write("a.mp4", "older");
    let render = || Outcome::of(&mut with_only_bin(&scratch, "render a.frag -o a.mp4"));
    render().fails(&["install ffmpeg"]);
    write_ffmpeg(&scratch, "echo no such encoder >&2; exit 3");
    render().fails(&["no such encoder"]);
    assert_eq!(scratch.read("a.mp4"), "older");
    assert_eq!(scratch.names().len(), 3);
}

#[test]
fn an_interrupt_a_full_disk_or_a_broken_shader_keeps_the_older_file() {
    let scratch = Scratch::with(shader(
        "fract(sin(dot(gl_FragCoord.xy, vec2(1.3, 7.7)) + iTime) * 999.0)",
    ));
    scratch.write("bad.frag", "void main() {");
    for name in ["a.gif", "a.mp4"] {
        scratch.write(name, "older");
        let arguments = format!("render a.frag --frames 1000000 -o {name}");
        let mut firebox = scratch.start(&mut scratch.command(firebox(), &arguments));
        wait_for_draft(&scratch);
        firebox.signal("INT");
        assert_eq!(firebox.exit_status(), Some(130));

        // A limit on the size of files fails a write as a full disk does.
        let limited = format!(
            "ulimit -f 16; exec '{}' render a.frag --frames 9 -o {name}",
            firebox_testing::firebox().display()
        );
        Outcome::of(scratch.command("sh", "-c").arg(limited)).fails(&["error"]);
        scratch
            .run(&format!("render bad.frag -o {name}"))
            .fails(&["bad.frag"]);
        assert_eq!(scratch.read(name), "older");
    }
    let names = scratch.names();
    assert_eq!(names, ["a.frag", "a.gif", "a.mp4", "bad.frag", "log"]);
}

#[test]
fn the_output_is_never_an_input() {
    let scratch = Scratch::with(format!("#iChannel0 \"t1.png\"\n{}", solid(RED)));
    scratch.write_corners("t1.png");
    std::os::unix::fs::symlink("t1.png", scratch.path("link.png")).unwrap();
    for output in ["./t1.png", "link.png", "t%d.png --frames 3"] {
        scratch
            .run(&format!("render a.frag -o {output}"))
            .fails(&["one of the inputs"]);
    }
    scratch
        .run("export a.frag --to webgl1 -o a.frag")
        .fails(&["one of the inputs"]);
    assert_eq!(scratch.names(), ["a.frag", "link.png", "t1.png"]);
}

#[test]
fn the_output_is_never_a_file_that_inactive_code_names() {
    let scratch = Scratch::with(format!(
        "#if 0\n#include \"off.glsl\"\n#include \"absent.glsl\"\n#iChannel0 \"pass/b.frag\"\n#endif\n{}",
        solid(RED)
    ));
    scratch.write(
        "off.glsl",
        "#include <nested.glsl>\n#include \"off.glsl\"\n#iChannel1 \"file://sky_{}.png\"",
    );
    scratch.write("library/nested.glsl", "#include \"res://deep.glsl\"");
    scratch.write("pass/b.frag", "#iChannel0 't.png'");
    for name in [
        "project.godot",
        "deep.glsl",
        "pass/t.png",
        "sky_px.png",
        "other.png",
    ] {
        scratch.write(name, "older");
    }
    let refuses = |command: &str, output: &str| {
        let outcome = scratch.run(&format!("{command} -o {output}"));
        outcome.fails(&[output, "one of the inputs"]);
    };
    for output in [
        "off.glsl",
        "library/nested.glsl",
        "deep.glsl",
        "pass/b.frag",
    ] {
        refuses("export a.frag -I library --to webgl1", output);
    }
    for output in ["pass/t.png", "sky_px.png"] {
        refuses("render a.frag", output);
        refuses("diff a.frag a.frag", output);
        assert_eq!(scratch.read(output), "older");
    }
    scratch.run("render a.frag -o other.png").ok();
}

#[test]
fn a_percent_sign_that_is_no_pattern_stays_in_the_name() {
    let scratch = Scratch::with(solid(RED));
    scratch.run("render a.frag --size 2x2 -o 50%done.png").ok();
    scratch
        .run("render a.frag --size 2x2 --frames 2 -o 50%done.gif")
        .ok();
    assert_eq!(scratch.names(), ["50%done.gif", "50%done.png", "a.frag"]);
}

#[test]
fn a_flipbook_runs_across_and_then_down() {
    let picture =
        Scratch::with(shader("iTime, 0, 1")).render("a.frag --size 4x3 --sheet 3x2 --duration 1.2");
    assert_eq!(picture.dimensions(), (12, 6));
    let reds = [(0, 0), (11, 2), (0, 3), (11, 5)].map(|(x, y)| rgb(&picture, x, y)[0]);
    assert_eq!(reds, [0, 102, 153, 255]);
}

#[test]
fn a_loop_runs_from_its_last_frame_into_its_first() {
    for text in [shader("float(iFrame) * 0.02, 0, 1"), COUNTER.to_owned()] {
        let outcome = Scratch::with(text).run("render a.frag --size 1x1 --frames 20 --loop -o -");
        let reds: Vec<u8> = outcome.ok().stdout.into_iter().step_by(4).collect();
        let mut steps = (0..20).map(|frame| reds[frame].abs_diff(reds[(frame + 1) % 20]));
        assert!(steps.all(|step| (4..=6).contains(&step)), "{reds:?}");
    }
}

#[test]
fn supersampling_averages_without_a_fringe() {
    let scratch = Scratch::with(
        "void main() { gl_FragColor = v_uv.x < 0.25 ? vec4(1, 0, 0, 1) : vec4(0, 0, 1, 0); }",
    );
    let opaque = scratch.render("a.frag --size 2x2 --supersample 2");
    assert_eq!(rgb(&opaque, 0, 0), [128, 0, 128]);
    let clear = scratch.render("a.frag --size 2x2 --supersample 2 --alpha");
    assert_eq!(clear.get_pixel(0, 0).0, [255, 0, 0, 128]);
}

#[test]
fn averaging_keeps_the_colour_of_a_glow_that_has_no_alpha() {
    let scratch = Scratch::with(
        "void main() { gl_FragColor = vec4(0.8, 0.4 * mod(floor(gl_FragCoord.x), 2.0), 0.2 * floor(iTime), 0); }",
    );
    let supersampled = scratch.render("a.frag --size 2x2 --supersample 2 --alpha");
    assert_eq!(supersampled.get_pixel(0, 0).0, [204, 51, 0, 0]);
    // The second of four frames is half its own time, 1 s, and half 5 s.
    let looped = scratch.render("a.frag --size 1x1 --sheet 4x1 --fps 1 --loop --alpha");
    assert_eq!(looped.get_pixel(1, 0).0, [204, 0, 153, 0]);
}

#[test]
fn a_still_past_the_drivers_limit_is_drawn_in_tiles() {
    let scratch = Scratch::with(shader(
        "mod(floor(gl_FragCoord.xy), 251.0) / 255.0, abs(v_uv.x * iResolution.x - gl_FragCoord.x) < 0.1",
    ));
    for size in ["20000x3", "3x20000"] {
        let picture = scratch.render(&format!("a.frag --size {size}"));
        for (x, y, pixel) in picture.enumerate_pixels() {
            let up = picture.height() - 1 - y;
            assert_eq!(pixel.0, [(x % 251) as u8, (up % 251) as u8, 255, 255]);
        }
    }
    Scratch::with(COUNTER)
        .run("render a.frag --size 20000x3 -o a.png")
        .fails(&["a.frag", "cannot be drawn in tiles"]);
}

#[test]
fn several_panes_make_a_labelled_sheet() {
    let scratch = Scratch::with(format!("uniform vec3 tint; // = 1\n{}", shader("tint")));
    let picture = scratch.render("a.frag --size 160x120 --sweep tint=1,0,0,0,0,1");
    assert_eq!(picture.dimensions(), (320, 136));
    for (x, colour) in [(0, RED), (160, BLUE)] {
        let pane = image::imageops::crop_imm(&picture, x, 16, 160, 120);
        assert_solid(&pane.to_image(), colour);
        let label_has_ink = (x..x + 160).any(|x| rgb(&picture, x, 8)[1] > 150);
        assert!(label_has_ink);
    }
}

#[test]
fn watch_writes_again_on_each_save() {
    let scratch = Scratch::with(solid(RED));
    let _firebox =
        scratch.start(&mut scratch.command(firebox(), "render . --size 4x4 --watch -o a.png"));
    scratch.wait_for_log("wrote a.png");
    scratch.write("a.frag", solid(BLUE));
    wait_until(|| {
        (rgb(&scratch.picture("a.png"), 0, 0) == BLUE)
            .then_some(())
            .ok_or("the old picture".into())
    });
    std::thread::sleep(QUIET);
    let lines = scratch.read("log").lines().count();
    assert_eq!(lines, 2, "its own output must not set it off");
}

#[test]
fn a_name_is_swept_only_once() {
    let scratch = Scratch::with(format!("uniform float a; // = 1\n{}", shader("a")));
    let outcome = scratch.run("render a.frag --sweep a=0,1 --sweep a=2,3 -o a.png");
    assert_eq!(outcome.status, Some(2));
    outcome.says(&["`a` is swept twice"]);
}
