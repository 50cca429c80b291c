//! Times sound and OSC from outside: a sound server's monitor, and the window's pixels.
//!
//!     cargo bench --bench stage -- [--seconds N]

use std::fs;
use std::net::UdpSocket;
use std::process::{Command, Stdio};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use clap::Parser;
use firebox_testing::desktop::Desktop;
use firebox_testing::process::{Running, wait_until};
use firebox_testing::pulse::{Listener, Pulse, RATE};
use rosc::{OscMessage, OscPacket};

/// In a window with the panel: the pixel that flashes, and the one that OSC sets.
const FLASH: [u32; 2] = [20, 100];
const LEVEL: [u32; 2] = [300, 100];
const SAVE_INTERVAL: Duration = Duration::from_millis(2700);
const OSC_TURNS: usize = 100;

#[derive(Parser)]
struct Arguments {
    /// How long to listen
    #[arg(long, default_value = "300")]
    seconds: u64,
    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// The picture flashes and the tone swells at each whole second. Every `version` is new code for both.
fn shader(version: u32) -> String {
    format!("uniform float level; // = 0
        float swell{version}(float time) {{ return step(fract(time), 0.5) + {version}.0 * 1e-6; }}
        vec2 mainSound(int samp, float time) {{ return vec2(mix(0.1, 0.5, swell{version}(time)) * sin(float(samp % 49) * 0.128228)); }}
        void mainImage(out vec4 color, vec2 at) {{ color = vec4(at.x < 100.0 ? swell{version}(iTime) : level); }}")
}

fn main() {
    let length = Duration::from_secs(Arguments::parse().seconds);
    let (desktop, pulse, folder) = (
        Desktop::start(),
        Pulse::start(),
        tempfile::tempdir().unwrap(),
    );
    let (file, port) = (
        folder.path().join("a.frag"),
        UdpSocket::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap(),
    );
    fs::write(&file, shader(0)).unwrap();
    let mut listener = pulse.listen();
    let mut command = Command::new(firebox_testing::firebox());
    pulse
        .serve(&mut command)
        .arg(&file)
        .args(["--size", "1050x652", "--osc", &port.to_string()]);
    let _firebox = Running::start(
        command
            .env("DISPLAY", &desktop.display)
            .env_remove("WAYLAND_DISPLAY")
            .stderr(Stdio::null()),
    );
    listener.wait_for_peak(0.1);

    let end = Instant::now() + length;
    let listening = thread::spawn(move || listen(&mut listener, end));
    let (mut flashes, mut was_lit, mut saves, mut saved_at) = (Vec::new(), true, 0, Instant::now());
    while Instant::now() < end {
        let is_lit = desktop.pixel(FLASH)[0] > 128;
        flashes.extend((is_lit && !was_lit).then(Instant::now));
        was_lit = is_lit;
        if saved_at.elapsed() > SAVE_INTERVAL {
            (saves, saved_at) = (saves + 1, Instant::now());
            fs::write(&file, shader(saves)).unwrap();
        }
        sleep(Duration::from_millis(1));
    }
    let (swells, gaps) = listening.join().unwrap();
    let apart = |flash: &Instant| {
        swells
            .iter()
            .map(|swell| *swell.max(flash) - *swell.min(flash))
            .min()
    };
    print_spread(
        "Between a flash and its sound",
        flashes.iter().filter_map(apart).collect(),
    );
    println!(
        "Drop-outs in {} s with {saves} saves: {gaps}",
        length.as_secs()
    );

    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let turn = |number: usize| {
        sleep(Duration::from_millis(50 + number as u64 % 17));
        let is_on = number.is_multiple_of(2);
        let packet = OscPacket::Message(OscMessage {
            addr: "/level".into(),
            args: vec![is_on.into()],
        });
        let sent_at = Instant::now();
        socket
            .send_to(&rosc::encoder::encode(&packet).unwrap(), port)
            .unwrap();
        wait_until(|| {
            ((desktop.pixel(LEVEL)[0] > 128) == is_on)
                .then(|| sent_at.elapsed())
                .ok_or("the message was lost".into())
        })
    };
    print_spread(
        "From an OSC message to its pixels",
        (0..OSC_TURNS).map(turn).collect(),
    );
}

/// When the tone swelled, and how often it was missing for a millisecond or more.
fn listen(listener: &mut Listener, end: Instant) -> (Vec<Instant>, usize) {
    let (mut swells, mut gaps, mut last_peak) = (Vec::new(), 0, 1.0);
    while Instant::now() < end {
        let peak = listener
            .take(RATE / 900)
            .iter()
            .fold(0.0, |peak: f32, level| peak.max(level.abs()));
        swells.extend((peak > 0.3 && last_peak <= 0.3).then(Instant::now));
        gaps += usize::from(peak < 0.03 && last_peak >= 0.03);
        last_peak = peak;
    }
    (swells, gaps)
}

fn print_spread(name: &str, mut times: Vec<Duration>) {
    times.sort();
    let [median, most, worst] = [50, 95, 100]
        .map(|percent| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1000.0);
    println!(
        "{name}, {} times: median {median:.1} ms, 95% within {most:.1} ms, worst {worst:.1} ms",
        times.len()
    );
}
