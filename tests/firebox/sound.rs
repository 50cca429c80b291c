//! Sound into a shader and out of one, in files and on a real sound server.

use std::f32::consts::TAU;

use firebox_testing::pulse::{Pulse, RATE};
use firebox_testing::{
    BLACK, BLUE, GREEN, Live, Outcome, RED, Scratch, WHITE, asserting, driver, firebox, rgb,
    shader, tool, wait_until,
};

/// Two seconds of a sine on bin 64 of 2,048, which is quiet for the second of them.
fn write_tone(scratch: &Scratch, level: f32) {
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: RATE as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create(scratch.path("tone.wav"), format).unwrap();
    for index in 0..2 * RATE {
        let level = if index < RATE { level } else { 0.0 };
        let phase = TAU * (index % 32) as f32 / 32.0;
        writer.write_sample(level * phase.sin()).unwrap();
    }
    writer.finalize().unwrap();
}

fn bins(sampler: &str, [a, b, c]: [u32; 3]) -> String {
    format!("#version 300 es\nuniform sampler2D {sampler}; out vec4 colour; float bin(int x) {{ return texelFetch({sampler}, ivec2(x, 0), 0).r; }}
void main() {{ colour = vec4(bin({a}), bin({b}), bin({c}), 1); }}")
}

fn tune(level: f32) -> String {
    format!(
        "vec2 mainSound(int samp, float time) {{ return vec2({level:?} * sin(6.2831853 * float(samp % 441) / 441.0)); }}\n{}",
        shader("0, 0, 1")
    )
}

#[track_caller]
fn render(scratch: &Scratch, arguments: &str) {
    scratch.run(&format!("render {arguments}")).ok();
}

#[track_caller]
fn ffmpeg(scratch: &Scratch, arguments: &str) {
    Outcome::of(&mut scratch.command(tool("ffmpeg"), arguments)).ok();
}

/// Opens a small window whose sound goes to `pulse`.
fn open(scratch: &Scratch, pulse: &Pulse, arguments: &str) -> Live {
    let mut command = scratch.command(firebox(), &format!("{arguments} --size 64x64 --no-ui"));
    Live::start(scratch, pulse.serve(&mut command))
}

fn samples(scratch: &Scratch, name: &str) -> Vec<i16> {
    let reader = hound::WavReader::open(scratch.path(name)).unwrap();
    assert_eq!(reader.spec().sample_rate, 44_100);
    assert_eq!(reader.spec().channels, 2);
    reader.into_samples().map(Result::unwrap).collect()
}

#[test]
fn shadertoys_spectrum_is_the_browsers_in_every_format() {
    let scratch = Scratch::with(bins("iChannel0", [64, 65, 66]));
    write_tone(&scratch, 0.01);

    // The WAV calls its one channel the left, which ffmpeg would otherwise mix down by 3 dB.
    for name in ["tone.flac", "tone.ogg", "tone.mp3"] {
        let encode = format!("-i tone.wav -af pan=mono|c0=c0 -b:a 192k {name}");
        ffmpeg(&scratch, &encode);
    }
    for name in ["tone.wav", "tone.flac", "tone.ogg", "tone.mp3"] {
        let [on, beside, _] = rgb(&scratch.render(&format!("a.frag {name} --time 0.9")), 0, 0);
        assert!(on.abs_diff(169) <= 2, "{name}: {on}");
        assert!(beside.abs_diff(152) <= 2, "{name}: {beside}");
    }
    scratch.draws("a.frag tone.wav --time 2.9", [169, 152, 94]);
    scratch.draws("a.frag tone.wav --time 1.9", BLACK);
    // Frame 1 has a fifth of the level, which is 14 dB less.
    scratch.draws("a.frag tone.wav --time 0.5 --fps 2", [118, 101, 43]);
}

#[test]
fn each_host_has_its_own_form() {
    let code = bins("iChannel0", [32, 33, 34]);
    let directive = "#iChannel0 \"tone.wav\"\n";
    let scratch = Scratch::with(code.replace("uniform sampler2D iChannel0;", directive));
    write_tone(&scratch, 0.01);
    scratch.draws("a.frag --time 0.9", [169, 169, 152]);
    scratch.write("a.frag", bins("u_tex0", [32, 33, 34]));
    scratch.draws("a.frag tone.wav --time 0.9", [113, 0, 0]);
    scratch.write("a.fs", r#"/*{ "INPUTS": [{ "NAME": "fft", "TYPE": "audioFFT", "MAX": 64 }, { "NAME": "wave", "TYPE": "audio", "MAX": 32 }] }*/
void main() { gl_FragColor = vec4(IMG_PIXEL(fft, vec2(4.5, 0.5)).g, IMG_PIXEL(fft, vec2(3.5, 0.5)).g, IMG_SIZE(wave).x * IMG_PIXEL(wave, vec2(0.5)).r / 255.0, 1); }"#);
    // The tone is on bin 32 of 512, with half as much on each side, and a column is the mean of eight bins.
    let arguments = "a.fs --texture fft=tone.wav --texture wave=tone.wav --time 0.9";
    scratch.draws(arguments, [48, 16, 16]);
    scratch.write("b.glsl", "#version 410 core\nuniform float fGlobalTime; uniform vec2 v2Resolution; uniform sampler1D texFFT, texFFTSmoothed, texFFTIntegrated; out vec4 c;
void main() { c = 10 * vec4(texelFetch(texFFT, 64, 0).r, texelFetch(texFFTSmoothed, 64, 0).r, texelFetch(texFFTIntegrated, 64, 0).r, 1); }");
    let arguments = "b.glsl --texture texFFT=tone.wav --time 0.5 --fps 4";
    scratch.draws(arguments, [51, 10, 53]);
}

#[test]
fn a_sound_pass_is_written_with_nothing_out_of_range() {
    let scratch = Scratch::with("uniform float level; // = 0.5
vec2 mainSound(int samp, float time) { return samp == 4096 ? vec2(0.0 / (level - level), 9) : vec2(level, time - 6.0); }");
    render(
        &scratch,
        "a.frag -o a.wav --time 6 --duration 0.25 --set level=-0.25",
    );
    let written = samples(&scratch, "a.wav");
    assert_eq!(written.len(), 2 * RATE / 4);
    for (index, frame) in written.chunks(2).enumerate() {
        let error = i32::from(frame[1]) - (index * 32768 / RATE) as i32;
        assert!(frame[0] == -8192 && error.abs() <= 1, "{index}: {frame:?}");
    }
    render(&scratch, "a.frag -o a.wav --duration 0.1");
    assert_eq!(samples(&scratch, "a.wav")[8192..8194], [0, i16::MAX]);
    assert_ne!(
        scratch.render("a.frag").get_pixel(9, 42),
        scratch.render("a.frag --time 6").get_pixel(9, 42)
    );
    let silent = scratch.run("render project:shaders/fire.frag -o b.wav");
    silent.fails(&["no sound"]);
    render(&scratch, "project:examples/crackling.frag -o c.wav");
    assert!(samples(&scratch, "c.wav").iter().any(|level| *level > 5000));
}

#[test]
fn a_project_keeps_its_sound_when_unpacked_and_its_picture_when_that_is_broken() {
    let project = |sound: &str| {
        serde_json::json!({ "renderpass": [
        { "type": "image", "code": "void mainImage(out vec4 c, vec2 p) { c = vec4(1); }" },
        { "type": "common", "code": "const float HALF = 0.5;" },
        { "type": "sound", "code": format!("vec2 mainSound(int s, float t) {{ return vec2({sound}); }}") },
    ] }).to_string()
    };
    let scratch = Scratch::new();
    scratch.write("a.json", project("HALF"));
    scratch.run("new unpacked --from a.json").ok();
    for path in ["a.json", "unpacked"] {
        render(&scratch, &format!(" {path} -o a.wav --duration 0.01"));
        assert_eq!(samples(&scratch, "a.wav"), [16384; 882]);
    }
    let exported = scratch.run("export a.json -o a.html").ok();
    exported.says(&["leaves out the Sound pass"]);
    scratch.write("a.json", project("WHOLE"));
    scratch.draws("a.json", WHITE);
    let broken = scratch.run("render a.json -o b.wav");
    broken.fails(&["(Sound)", "WHOLE"]);
}

#[test]
fn videos_carry_the_sound_in_step() {
    let scratch = Scratch::with(
        "vec2 mainSound(int s, float t) { return vec2(step(2.5, t) * 0.5 * sin(3000.0 * t)); }",
    );
    for name in ["a.mp4", "a.webm"] {
        render(
            &scratch,
            &format!(" a.frag -o {name} --size 32x32 --time 2 --duration 1 --fps 10"),
        );
        ffmpeg(&scratch, &format!("-y -i {name} -ar 44100 heard.wav"));
        let heard = samples(&scratch, "heard.wav");
        let onset = heard.iter().position(|level| level.abs() > 8000).unwrap() / 2;
        assert!(onset.abs_diff(RATE / 2) < 100, "{name}: {onset}");
    }
    render(&scratch, "a.frag -o a.mp4 --size 32x32 --frames 2 --mute");
    let streams = Outcome::of(&mut scratch.command(tool("ffprobe"), "a.mp4")).stderr;
    assert!(!streams.contains("Audio"));
    assert!(scratch.names().iter().all(|name| !name.ends_with(".part")));
}

#[test]
fn a_bad_file_is_an_error_in_a_render_and_a_warning_in_the_window() {
    let scratch = Scratch::with(asserting("texture2D(iChannel0, vec2(0.25)).r == 0.0"));
    scratch.write("empty.wav", "");
    scratch.write("text.mp3", "not a sound");
    for (name, cause) in [
        ("empty.wav", "no sound in it"),
        ("text.mp3", "damaged"),
        ("gone.ogg", "no such file"),
        ("mic", "only for the live view"),
    ] {
        let arguments = format!("render a.frag --texture iChannel0={name} -o a.png");
        scratch.run(&arguments).fails(&[cause]);
    }
    Live::open(&scratch, "a.frag text.mp3 --no-ui").wait_for([5, 5], GREEN);
    scratch.wait_for_log("warning: cannot use the texture `text.mp3`");
}

#[test]
fn missing_music_is_a_beat_in_the_window_and_silence_in_a_render() {
    let code = asserting("texture2D(iChannel0, vec2(0.01, 0.25)).r > 0.5");
    let scratch = Scratch::with(format!("#iChannel0 \"mic\"\n{code}"));
    scratch.draws("a.frag --time 1", RED);
    Live::open(&scratch, "a.frag --no-ui").wait_for([5, 5], GREEN);
    scratch.wait_for_log("opens only when you ask, so a silent beat stands in");
    assert!(!scratch.read("log").contains("cannot hear"));
}

#[test]
fn the_sound_follows_saves_pauses_and_mutes_with_no_click() {
    let scratch = Scratch::with(tune(0.25));
    let pulse = Pulse::start();
    let mut listener = pulse.listen();
    let live = open(&scratch, &pulse, "a.frag");
    listener.wait_for_peak(0.25);
    scratch.write("a.frag", tune(0.5));
    let mut heard = listener.wait_for_peak(0.5);
    for key in ["space", "v"] {
        for level in [0.0, 0.5] {
            live.input(&format!("key {key}"));
            heard.extend(listener.wait_for_peak(level));
        }
    }
    // A busy machine may starve the server, which then fills in zeros. Any other step is firebox's.
    let click = heard
        .windows(6)
        .find(|around| !around.contains(&0.0) && (around[3] - around[2]).abs() > 0.02);
    assert_eq!(click, None);

    drop(pulse);
    scratch.wait_for_log("cannot play sound");
    scratch.write("a.frag", shader("0, 1, 0"));
    live.wait_for([5, 5], GREEN);
}

#[test]
fn sound_has_the_devices_own_rate_and_comes_back_with_the_device() {
    let scratch = Scratch::with(tune(0.25));
    let mut pulse = Pulse::start();
    let mut doctor = scratch.command(firebox(), "doctor --format json");
    let rate = Outcome::of(pulse.serve(&mut doctor)).ok().json()["sound"]["sample_rate"].take();
    assert_eq!(
        rate, 48_000,
        "the test needs a device whose rate is not firebox's"
    );

    let _live = open(&scratch, &pulse, "a.frag");
    pulse.listen().wait_for_peak(0.25);
    let mut pactl = scratch.command(tool("pactl"), "list short sink-inputs");
    let streams = Outcome::of(pulse.serve(&mut pactl)).ok().text();
    assert!(streams.contains("48000Hz"), "{streams}");

    pulse.stop_server();
    scratch.wait_for_log("cannot play sound");
    pulse.start_server();
    pulse.listen().wait_for_peak(0.25);
    assert_eq!(scratch.read("log").matches("cannot play sound").count(), 1);
}

#[test]
fn saves_behind_a_slow_compile_of_the_sound_start_no_threads() {
    let scratch = Scratch::new();
    // Only the default changes in the picture, so that needs no compile.
    let save = |step: u8| {
        let level = f32::from(step) / 10.0;
        let image = format!(
            "uniform float red; // = {step}\nvoid mainImage(out vec4 c, vec2 p) {{ c = vec4(red * 20.0 / 255.0, 0, 0, 1); }}"
        );
        let sound = format!(
            "vec2 mainSound(int s, float t) {{ return vec2({level:?} * sin(6.2831853 * float(s % 441) / 441.0)); }}"
        );
        let project = serde_json::json!({ "renderpass": [
            { "type": "image", "code": image },
            { "type": "sound", "code": sound },
        ] });
        scratch.write("a.json", project.to_string());
    };
    save(1);
    let pulse = Pulse::start();
    let mut firebox = scratch.command(firebox(), "a.json --size 64x64 --no-ui");
    driver::install(&mut firebox, &scratch.path(""), "slow-links");
    let live = Live::start(&scratch, pulse.serve(&mut firebox));
    let voices = || {
        let threads = std::fs::read_dir(format!("/proc/{}/task", live.firebox.0.id())).unwrap();
        let names =
            threads.filter_map(|thread| std::fs::read(thread.ok()?.path().join("comm")).ok());
        names.filter(|name| name == b"voice\n").count()
    };
    pulse.listen().wait_for_peak(0.1);

    scratch.write("hold", "");
    for (held, step) in [(1, 2), (2, 3)] {
        save(step);
        wait_until(|| {
            let is_held = scratch.read("links").matches("held").count() >= held;
            is_held.then_some(()).ok_or("the link is not held".into())
        });
    }
    let while_compiling = voices();
    for step in 4..=8 {
        save(step);
        live.wait_for([5, 5], [20 * step, 0, 0]);
    }
    assert_eq!(voices(), while_compiling);
    pulse.listen().wait_for_peak(0.1);
    std::fs::remove_file(scratch.path("hold")).unwrap();
    pulse.listen().wait_for_peak(0.8);
}

#[test]
fn a_save_overtakes_a_compile_of_the_sound_that_does_not_end() {
    let scratch = Scratch::new();
    let save = |name: &str, level: f32| {
        let sound = format!(
            "float {name}(int s) {{ return sin(6.2831853 * float(s % 441) / 441.0); }}
            vec2 mainSound(int s, float t) {{ return vec2({level:?} * {name}(s)); }}"
        );
        let project = serde_json::json!({ "renderpass": [
            { "type": "image", "code": shader("0, 0, 1") },
            { "type": "sound", "code": sound },
        ] });
        scratch.write("a.json", project.to_string());
    };
    save("wave", 0.1);
    let pulse = Pulse::start();
    let mut firebox = scratch.command(firebox(), "a.json --size 64x64 --no-ui");
    driver::install(&mut firebox, &scratch.path(""), "stuck");
    let _live = Live::start(&scratch, pulse.serve(&mut firebox));
    pulse.listen().wait_for_peak(0.1);

    scratch.write("hold", "");
    save("stuck", 0.3);
    wait_until(|| std::fs::metadata(scratch.path("stuck")).map_err(|error| error.to_string()));
    save("wave", 0.6);
    pulse.listen().wait_for_peak(0.6);
}

#[test]
fn isfs_one_column_is_the_volume_and_a_few_cover_the_whole_window() {
    let scratch = Scratch::new();
    write_tone(&scratch, 0.5);
    scratch.write("a.fs", r#"/*{ "INPUTS": [{ "NAME": "fft", "TYPE": "audioFFT", "MAX": 4 }, { "NAME": "wave", "TYPE": "audio", "MAX": 1 }] }*/
void main() { gl_FragColor = vec4(IMG_PIXEL(wave, vec2(0.5)).r, 32.0 * IMG_PIXEL(fft, vec2(0.5)).r, (IMG_SIZE(wave).x + IMG_SIZE(fft).x) * 0.04, 1); }"#);
    let inputs = "a.fs --texture fft=tone.wav --texture wave=tone.wav";
    // The root mean square is 0.354, and the first 128 bins add up to 2.
    scratch.draws(&format!("{inputs} --time 0.9"), [173, 128, 51]);
    scratch.draws(&format!("{inputs} --time 1.9"), [128, 0, 51]);
}

#[test]
fn an_mp3_with_a_large_cover_picture_plays() {
    let scratch = Scratch::with(bins("iChannel0", [64, 64, 64]));
    write_tone(&scratch, 0.01);
    let encode = "-i tone.wav -f lavfi -i color=s=1000x1000:d=0.04,format=rgb24,noise=alls=100 -map 0 -map 1 -c:v png -af pan=mono|c0=c0 -b:a 192k tone.mp3";
    ffmpeg(&scratch, encode);
    assert!(scratch.path("tone.mp3").metadata().unwrap().len() > 1_500_000);
    let [level, ..] = rgb(&scratch.render("a.frag tone.mp3 --time 0.9"), 0, 0);
    assert!(level.abs_diff(169) <= 2, "{level}");
}

#[test]
fn the_window_shows_that_the_microphone_is_on_with_the_panel_hidden_too() {
    const BADGE: [u8; 3] = [190, 30, 30];
    let code = shader("0, texture2D(u_tex0, vec2(0.5)).a, 0");
    let scratch = Scratch::with(format!("uniform sampler2D u_tex0;\n{code}"));
    let pulse = Pulse::start();
    let mut firebox = scratch.command(firebox(), "a.frag --texture u_tex0=mic --size 640x400");
    let live = Live::start(&scratch, pulse.serve(&mut firebox));
    live.wait_for([100, 100], GREEN);
    live.input("key Tab");
    live.wait_for([630, 380], BADGE);
    scratch.write("a.frag", shader("0, 0, 1"));
    live.wait_for([630, 380], BLUE);
}

#[test]
fn the_dancing_example_burns_high_at_the_tones_pitch() {
    let scratch = Scratch::new();
    write_tone(&scratch, 0.5);
    render(
        &scratch,
        "project:examples/dancing.frag tone.wav --time 0.9 --size 140x10 -o a.png",
    );
    // The tone is three of the seven octaves below the top.
    let picture = scratch.picture("a.png");
    assert_eq!([80, 20].map(|x| rgb(&picture, x, 7)[0]), [255, 0]);
}

#[test]
fn a_file_of_huge_levels_is_clipped() {
    let scratch = Scratch::with(bins("iChannel0", [0, 0, 0]));
    write_tone(&scratch, 3e38);
    render(&scratch, "a.frag tone.wav -o a.wav --duration 0.5");
    let written = samples(&scratch, "a.wav");
    assert_eq!([written[2 * 8], written[2 * 24]], [i16::MAX, i16::MIN]);

    // At another rate the samples are interpolated, and that is what overflows.
    let steady = "-f lavfi -i aevalsrc=3e38:s=48000:d=1 -c:a pcm_f32le steady.wav";
    ffmpeg(&scratch, steady);
    render(&scratch, "a.frag steady.wav -o b.wav --duration 0.5");
    assert_eq!(samples(&scratch, "b.wav")[16..24], [i16::MAX; 8]);
}

#[test]
fn a_sound_pass_follows_the_file_that_it_reads() {
    let code = "#iChannel0 \"a.gif\"\nvec2 mainSound(int samp, float time) { return vec2(texture(iChannel0, vec2(0.5)).r * sin(float(samp % 441) * 6.2831853 / 441.0)); }";
    let scratch = Scratch::with(code);
    let pulse = Pulse::start();
    let write_video = |level: &str| {
        scratch.write("b.frag", shader(&format!("{level}, iFrame % 2, 0")));
        render(&scratch, "b.frag -o a.gif --size 4x4 --fps 10 --frames 2");
    };
    write_video("0.2");
    let mut listener = pulse.listen();
    let _live = open(&scratch, &pulse, "a.frag");
    listener.wait_for_peak(0.2);
    write_video("0.6");
    listener.wait_for_peak(0.6);
}

#[test]
fn a_file_is_heard_and_so_is_the_microphone() {
    let code = asserting("texture2D(iChannel0, vec2(64.5 / 512.0, 0.25)).r > 0.9");
    let scratch = Scratch::with(code);
    let pulse = Pulse::start();
    write_tone(&scratch, 0.5);
    let hearing = open(&scratch, &pulse, "a.frag --texture iChannel0=mic");
    hearing.wait_for([5, 5], RED);
    let mut listener = pulse.listen();
    let _playing = open(&scratch, &pulse, "a.frag tone.wav");
    listener.wait_for_peak(0.5);
    hearing.wait_for([5, 5], GREEN);
}

#[test]
fn with_no_sound_system_one_message_says_so() {
    let scratch = Scratch::with(tune(0.5));
    scratch.write("nothing.conf", "");
    let mut command = scratch.command(firebox(), "a.frag --no-ui");
    command.env("ALSA_CONFIG_PATH", scratch.path("nothing.conf"));
    let live = Live::start(&scratch, &mut command);
    live.wait_for([5, 5], BLUE);
    scratch.wait_for_log("cannot play sound");
    let log = scratch.read("log");
    assert!(!log.contains("ALSA lib"), "{log}");
}

#[test]
fn the_font_has_the_sites_layout_and_a_distance_field() {
    let at = |code: u32, x: u32, y: u32| {
        format!(
            "texelFetch(iChannel0, ivec2({}, {}), 0)",
            code % 16 * 64 + x,
            1023 - (code / 16 * 64 + y)
        )
    };
    let bar = at(124, 32, 32);
    let beside = at(124, 50, 32);
    let space = at(32, 32, 32);
    let holds = format!(
        "{bar}.r == 1.0 && {bar}.a < 0.49 && {beside}.r == 0.0 && abs({beside}.a - 0.5 - 15.5 / 64.0) < 0.02 && {beside}.g > 0.98 && {space}.r == 0.0"
    );
    let font = "#iChannel0 \"shadertoy:/media/a/08b42b43.png\"\n";
    Scratch::with(font.to_owned() + &asserting(&holds)).draws("a.frag", GREEN);
}
