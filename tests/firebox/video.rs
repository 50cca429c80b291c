//! Video files, GIFs and the camera in a sampler.

use std::io::ErrorKind;
use std::net::TcpListener;
use std::process::Command;

use firebox_testing::*;

use crate::render::{run_tool, with_only_bin, write_ffmpeg};

const SHOW: &str = "uniform sampler2D u_tex0; varying vec2 uv; void main() { gl_FragColor = texture2D(u_tex0, uv); }";

/// Fifty frames at 10 a second. The red of each is five times its number, and its top half is green too.
fn counting(name: &str, codec: &str) -> Scratch {
    let scratch = Scratch::with(SHOW);
    scratch.write(
        "count.frag",
        "void mainImage(out vec4 c, vec2 p) { c = vec4(float(iFrame) / 51.0, p.y > 8.0, 0, 1); }",
    );
    scratch
        .run("render count.frag -o frames/%02d.png --size 16x16 --frames 50")
        .ok();
    let encode = format!("-r 10 -i frames/%02d.png {codec} {name}");
    run_tool(&scratch, "ffmpeg", &encode);
    scratch
}

/// Makes a command whose ffmpeg runs `script`, and then becomes the real one, which is `$real`.
fn with_stand_in(scratch: &Scratch, script: &str, arguments: &str) -> Command {
    let real = tool("ffmpeg").display().to_string();
    let text = format!("real='{real}'\n{script}\nexec \"$real\" \"$@\"");
    write_ffmpeg(scratch, &text);
    let usual = std::env::var("PATH").unwrap();
    let path = format!("{}:{usual}", scratch.path("bin").display());
    let mut command = scratch.command(firebox(), arguments);
    command.env("PATH", path);
    command
}

#[test]
fn a_render_has_the_exact_frame_upright_and_looping() {
    for (name, codec) in [
        ("a.mp4", "-c:v libx264rgb -crf 0 -g 12"),
        ("a.mkv", "-c:v ffv1"),
        ("a.ts", "-c:v libx264rgb -crf 0 -g 12"),
        ("a.gif", "-vf split[a][b];[a]palettegen[p];[b][p]paletteuse"),
    ] {
        let scratch = counting(name, codec);
        for (time, frame) in [(0.0, 0), (0.3, 3), (2.69, 26), (4.95, 49), (6.2, 12)] {
            let picture = scratch.render(&format!("a.frag {name} --time {time}"));
            assert_eq!(
                [rgb(&picture, 9, 9), rgb(&picture, 9, 40)],
                [[5 * frame, 255, 0], [5 * frame, 0, 0]],
                "{name} at {time}"
            );
        }
        let flags = "-o - --size 1x1 --time 4.5 --fps 20 --frames 20";
        let outcome = scratch.run(&format!("render a.frag {name} {flags}"));
        let reds: Vec<u8> = outcome.ok().stdout.into_iter().step_by(4).collect();
        let wanted: Vec<u8> = (90..110).map(|half| half / 2 % 50 * 5).collect();
        assert_eq!(reds, wanted, "{name}");
    }
}

#[test]
fn a_long_video_with_no_index_has_the_exact_frame_between_keyframes() {
    let scratch = counting("short.mkv", "-c:v ffv1");
    let repeat = "-stream_loop 19 -i short.mkv -c:v libx264rgb -crf 0 -g 120 -sc_threshold 0 a.ts";
    run_tool(&scratch, "ffmpeg", repeat);
    for (time, frame) in [(37.3, 23), (61.1, 11), (99.9, 49)] {
        let picture = scratch.render(&format!("a.frag a.ts --time {time}"));
        assert_eq!(rgb(&picture, 9, 40), [5 * frame, 0, 0], "at {time}");
    }
}

#[test]
fn a_gif_of_no_size_and_a_playlist_that_never_ends_are_errors() {
    let scratch = counting("a.gif", "");
    let mut bytes = std::fs::read(scratch.path("a.gif")).unwrap();
    bytes[6..10].fill(0);
    scratch.write("a.gif", bytes);
    scratch
        .run("render a.frag a.gif -o a.png")
        .fails(&["a.gif"]);

    run_tool(&scratch, "mkfifo", "pipe.mp4");
    scratch.write("list.mp4", "ffconcat version 1.0\nfile pipe.mp4\n");
    scratch
        .run("render a.frag list.mp4 -o a.png")
        .fails(&["list.mp4", "ffprobe stalled for 10 s"]);
}

#[test]
fn a_shader_knows_where_the_video_is() {
    let scratch = counting("a.mkv", "-c:v ffv1");
    scratch.write("a.frag", format!("uniform sampler2D u_tex0; uniform vec2 u_tex0Resolution; uniform float u_tex0Time, u_tex0Duration, u_tex0Fps, u_tex0CurrentFrame, u_tex0TotalFrames;\n{}",
asserting("vec3(u_tex0Time, u_tex0Duration, u_tex0Fps) == vec3(1.25, 5, 10) && vec4(u_tex0CurrentFrame, u_tex0TotalFrames, u_tex0Resolution) == vec4(12, 50, 16, 16)")));
    scratch.draws("a.frag a.mkv --time 6.25", GREEN);
    let check = asserting("iChannelTime[1] == 1.25");
    scratch.write("b.frag", format!("#iChannel1 \"a.mkv\"\n{check}"));
    scratch.draws("b.frag --time 6.25", GREEN);
    scratch
        .run("export b.frag -o b.html")
        .ok()
        .says(&["only the first frame"]);
}

#[test]
fn the_window_plays_a_video_and_steps_through_it() {
    let scratch = counting("a.mkv", "-c:v ffv1");
    let arguments = "a.frag a.mkv --no-ui --size 64x64 --paused --time 3.09";
    let live = Live::open(&scratch, arguments);
    live.wait_for([32, 48], [150, 0, 0]);
    live.input("key Right");
    live.wait_for([32, 48], [155, 0, 0]);
    live.input("key r");
    live.wait_for([32, 48], [0, 0, 0]);
    live.input("key space");
    live.wait_for_pixel([32, 48], |[red, ..]| red > 50);
}

#[test]
fn a_video_that_is_cut_short_is_an_error_past_the_cut() {
    let scratch = counting("a.mp4", "-c:v libx264rgb -crf 0 -g 1 -movflags +faststart");
    let bytes = std::fs::read(scratch.path("a.mp4")).unwrap();
    scratch.write("a.mp4", &bytes[..bytes.len() - 600]);
    let early = scratch.render("a.frag a.mp4 --time 0.5");
    assert_eq!(rgb(&early, 9, 40), [25, 0, 0]);
    scratch
        .run("render a.frag a.mp4 --time 4.9 -o a.png")
        .fails(&["a.mp4", "ffmpeg says"]);
}

#[test]
fn a_damaged_video_is_named_and_none_opens_a_connection() {
    let scratch = Scratch::with(SHOW);
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let address = format!("http://{}/a.ts", server.local_addr().unwrap());
    scratch.write("empty.mp4", "");
    scratch.write(
        "list.mp4",
        format!("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{address}\n#EXT-X-ENDLIST\n"),
    );
    let joined = format!("ffconcat version 1.0\nfile {address}\n");
    scratch.write("joined.mp4", joined);
    for name in ["empty.mp4", "list.mp4", "joined.mp4", "gone.mp4"] {
        scratch
            .run(&format!("render a.frag {name} -o a.png"))
            .fails(&[name]);
    }
    assert_eq!(server.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}

/// A script stands for ffmpeg with a camera, which gives one blue frame and then fails.
#[test]
fn the_camera_opens_only_when_asked_and_may_go_away() {
    let scratch = Scratch::with(format!(
        "#iChannel0 \"camera\"\n{}",
        asserting("texture2D(iChannel0, vec2(0.5)).rgb == vec3(0, 0, 1)")
    ));
    let script = "echo >opened\nprintf 'P7\\nWIDTH 1\\nHEIGHT 1\\nDEPTH 4\\nMAXVAL 255\\nTUPLTYPE RGB_ALPHA\\nENDHDR\\n\\000\\000\\377\\377'\necho unplugged >&2\n";
    write_ffmpeg(&scratch, script);
    let open = |arguments: &str| Live::start(&scratch, &mut with_only_bin(&scratch, arguments));
    open("a.frag --no-ui").wait_for([5, 5], RED);
    assert!(!scratch.path("opened").exists());
    let live = open("a.frag --no-ui --texture iChannel0=camera");
    live.wait_for([5, 5], GREEN);
    scratch.wait_for_log("cannot see the camera: ffmpeg says: unplugged");
}

/// The real ffmpeg reads a source that, like a Mac's camera, claims a million frames a second and
/// has an uneven 30.
#[test]
fn a_camera_that_states_no_rate_has_no_frame_repeated() {
    let scratch = Scratch::with(SHOW);
    let script = r#"for word; do
            shift
            case $word in
                v4l2) set -- "$@" lavfi -probesize 32 -fpsprobesize; word=0;;
                /dev/video0) word='color=s=4x4:r=1000000,trim=end_frame=4,setpts=N*33333+mod(N\,2)*7001';;
            esac
            set -- "$@" "$word"
        done
        "$real" "$@" >frames
        exit"#;
    let mut firebox = with_stand_in(&scratch, script, "a.frag --no-ui --texture u_tex0=camera");
    let _live = Live::start(&scratch, &mut firebox);
    scratch.wait_for_log("cannot see the camera: it has stopped");
    let frames = std::fs::read(scratch.path("frames")).unwrap();
    let count = frames.windows(6).filter(|word| word == b"ENDHDR").count();
    assert!((3..=5).contains(&count), "{count}");
}

#[test]
fn a_webm_keeps_its_alpha() {
    let scratch = Scratch::with(shader("texture2D(iChannel0, vec2(0.5)).aaa"));
    for codec in ["libvpx", "libvpx-vp9"] {
        let encode = format!(
            "-y -f lavfi -i color=red@0.4:s=32x32:d=1,format=yuva420p -c:v {codec} -auto-alt-ref 0 a.webm"
        );
        run_tool(&scratch, "ffmpeg", &encode);
        scratch.draws("a.frag a.webm --time 0.5", [102; 3]);
    }
}

#[test]
fn a_video_that_names_no_matrix_is_bt709_from_720_rows_up() {
    let scratch = Scratch::with(SHOW);
    // Y, Cb and Cr are 126, 100 and 170.
    let bt601 = [195, 105, 72];
    let bt709 = [203, 112, 69];
    for (rows, tag, colour) in [
        (718, "", bt601),
        (720, "", bt709),
        (720, "-colorspace smpte170m", bt601),
        (16, "-colorspace bt709", bt709),
    ] {
        let encode = format!(
            "-y -f lavfi -i nullsrc=s=16x{rows}:d=0.1,format=yuv444p,geq=126:100:170 {tag} -c:v ffv1 a.mkv"
        );
        run_tool(&scratch, "ffmpeg", &encode);
        let drawn = rgb(&scratch.render("a.frag a.mkv"), 9, 9);
        assert!(is_near(drawn, colour), "{rows} rows, `{tag}`: {drawn:?}");
    }
}

#[test]
fn without_libopus_a_webm_has_vorbis_sound() {
    let scratch = Scratch::with("vec2 mainSound(int s, float t) { return vec2(sin(3000.0 * t)); }");
    let render = |listed: &str| {
        let script = format!(
            r#"case "$*" in
                *-encoders*) printf ' ...... %s\n' libvpx-vp9 {listed}; exit;;
                *libopus*) echo "Unknown encoder 'libopus'" >&2; exit 1;;
            esac"#
        );
        let arguments = "render a.frag -o a.webm --size 32x32 --fps 10 --frames 5";
        Outcome::of(&mut with_stand_in(&scratch, &script, arguments))
    };
    render("libvorbis")
        .ok()
        .says(&["libvorbis encodes the sound"]);
    render("").fails(&["a.webm", "neither libopus nor libvorbis", "--mute"]);
    let questions = "-v error -count_packets -show_entries stream=codec_name,nb_read_packets -of csv=p=0 a.webm";
    let streams = run_tool(&scratch, "ffprobe", questions).text();
    assert!(
        streams.contains("vp9,5") && streams.contains("vorbis,"),
        "{streams}"
    );
}

#[test]
fn an_ffmpeg_that_stalls_is_ended_and_the_older_file_stays() {
    let scratch = counting("a.mkv", "-c:v ffv1");
    scratch.write("old.mp4", "older");
    scratch.write("old.png", "older");
    let stall = "echo $$ >pid; exec sleep 600";
    // A wrapper's child keeps the pipes open when the wrapper is ended.
    // This one goes when the test's folder does.
    let wrapper = "echo $$ >pid; exec 3<&0; (while [ -e pid ]; do sleep 0.1; done) <&3 & wait";
    let after_reading = format!("cat >/dev/null; {stall}");
    for script in [stall, wrapper, &after_reading] {
        for (arguments, file) in [
            ("a.frag a.mkv -o old.png --size 8x8", "a.mkv"),
            ("count.frag -o old.mp4 --size 256x256 --frames 3", "old.mp4"),
        ] {
            let mut firebox = with_stand_in(&scratch, script, &format!("render {arguments}"));
            Outcome::of(firebox.env("FIREBOX_FFMPEG_TIMEOUT", "3"))
                .fails(&[file, "ffmpeg stalled for 3 s, and was ended"]);
            let process = format!("/proc/{}", scratch.read("pid").trim());
            assert!(!scratch.path(process).exists());
        }
    }
    assert_eq!(scratch.read("old.mp4"), "older");
    assert_eq!(scratch.read("old.png"), "older");
    assert!(scratch.names().iter().all(|name| !name.ends_with(".part")));

    let mut doctor = with_stand_in(&scratch, stall, "doctor --format json");
    let outcome = Outcome::of(doctor.env("FIREBOX_FFMPEG_TIMEOUT", "0.5"));
    let error = &outcome.ok().json()["ffmpeg"]["error"];
    assert_eq!(error, "ffmpeg stalled for 0.5 s, and was ended");
}
