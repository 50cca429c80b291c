//! Times sound and OSC from outside: a sound server's monitor, and the window's pixels.
//!
//!     cargo bench --bench stage -- [--seconds N]

use std::net::UdpSocket;
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use clap::Parser;
use firebox_testing::desktop::Desktop;
use firebox_testing::pulse::{Listener, Pulse, RATE};
use firebox_testing::{Scratch, firebox};
use rosc::{OscMessage, OscPacket};

/// In a window with the panel, the first pixel flashes and OSC sets the second.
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
    let desktop = Desktop::start();
    let pulse = Pulse::start();
    let scratch = Scratch::with(shader(0));
    let bind = || UdpSocket::bind("127.0.0.1:0").unwrap();
    let port = bind().local_addr().unwrap();
    let mut listener = pulse.listen();
    let mut command = scratch.command(firebox(), &format!("a.frag --size 1050x652 --osc {port}"));
    let _firebox = scratch.start(pulse.serve(&mut command).env("DISPLAY", &desktop.display));
    listener.wait_for_peak(0.1);

    let end = Instant::now() + length;
    let listening = thread::spawn(move || listen(&mut listener, end));
    let mut flashes = Vec::new();
    let mut was_lit = true;
    let mut saves = 0;
    let mut saved_at = Instant::now();
    while Instant::now() < end {
        let is_lit = desktop.pixel(FLASH)[0] > 128;
        flashes.extend((is_lit && !was_lit).then(Instant::now));
        was_lit = is_lit;
        if saved_at.elapsed() > SAVE_INTERVAL {
            saves += 1;
            saved_at = Instant::now();
            scratch.write("a.frag", shader(saves));
        }
        sleep(Duration::from_millis(1));
    }
    let (swells, gaps) = listening.join().unwrap();
    let apart = |flash: &Instant| {
        let distance = |swell: &Instant| *swell.max(flash) - *swell.min(flash);
        swells.iter().map(distance).min()
    };
    let distances = flashes.iter().filter_map(apart).collect();
    print_spread("Between a flash and its sound", distances);
    let seconds = length.as_secs();
    println!("Drop-outs in {seconds} s with {saves} saves: {gaps}");

    let socket = bind();
    let turn = |number: usize| {
        sleep(Duration::from_millis(50 + number as u64 % 17));
        let is_on = number.is_multiple_of(2);
        let packet = OscPacket::Message(OscMessage {
            addr: "/level".into(),
            args: vec![is_on.into()],
        });
        let sent_at = Instant::now();
        let bytes = rosc::encoder::encode(&packet).unwrap();
        socket.send_to(&bytes, port).unwrap();
        desktop.wait_for_pixel(LEVEL, |[red, ..]| (red > 128) == is_on);
        sent_at.elapsed()
    };
    let delays = (0..OSC_TURNS).map(turn).collect();
    print_spread("From an OSC message to its pixels", delays);
}

/// Gives when the tone swelled, and how often it was missing for a millisecond or more.
fn listen(listener: &mut Listener, end: Instant) -> (Vec<Instant>, usize) {
    let mut swells = Vec::new();
    let mut gaps = 0;
    let mut last_peak = 1.0;
    while Instant::now() < end {
        let levels = listener.take(RATE / 900);
        let peak = levels.into_iter().map(f32::abs).fold(0.0, f32::max);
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
