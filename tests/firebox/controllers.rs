//! OSC over loopback, and MIDI where there is no device.

use std::net::UdpSocket;

use firebox_testing::{BLACK, BLUE, GREEN, Live, RED, Scratch, WHITE, wait_until};
use rosc::{OscArray, OscColor, OscMessage, OscPacket, OscType};

const SHADER: &str = "uniform vec3 ink; // = 1, 0, 0 color
uniform float speed; // = 0
// preset sea: ink=0,0,1
void main() { gl_FragColor = vec4(iTime > 100.0 ? vec3(1) : ink + speed, 1); }";

struct Sender(UdpSocket);

impl Sender {
    fn to_window(scratch: &Scratch) -> (Self, Live) {
        let live = Live::open(scratch, "a.frag --no-ui --size 64x64 --paused --osc 0");
        live.wait_for([5, 5], RED);
        scratch.wait_for_log("listening for OSC on 127.0.0.1:");
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        let log = scratch.read("log");
        let address = log.split_whitespace().nth(4).unwrap();
        socket.connect(address).unwrap();
        (Self(socket), live)
    }

    fn send(&self, address: &str, arguments: impl IntoIterator<Item = impl Into<OscType>>) {
        let message = OscMessage {
            addr: address.into(),
            args: arguments.into_iter().map(Into::into).collect(),
        };
        let packet = rosc::encoder::encode(&OscPacket::Message(message)).unwrap();
        self.0.send(&packet).unwrap();
    }
}

#[test]
fn osc_sets_parameters_presets_and_the_clock() {
    let scratch = Scratch::with(SHADER);
    let (osc, live) = Sender::to_window(&scratch);
    osc.send("/ink", [0.0_f32, 1.0, 0.0]);
    live.wait_for([5, 5], GREEN);
    osc.send("/preset", ["sea"]);
    live.wait_for([5, 5], BLUE);
    osc.send("/page/speed", [-1]);
    live.wait_for([5, 5], BLACK);
    osc.send("/time", [99.9]);
    osc.send("/firebox/speed", [8]);
    osc.send("/play", [true]);
    live.wait_for([5, 5], WHITE);
    assert_eq!(scratch.names(), ["a.frag", "log"]);
}

#[test]
fn osc_takes_colours_arrays_and_patterns() {
    let scratch = Scratch::with(SHADER);
    let (osc, live) = Sender::to_window(&scratch);
    let colour = OscColor {
        red: 51,
        green: 102,
        blue: 204,
        alpha: 255,
    };
    osc.send("/ink", [OscType::Color(colour)]);
    live.wait_for([5, 5], [51, 102, 204]);
    osc.send("/ink", [OscType::Array(OscArray::from_iter([0, 1, 0]))]);
    live.wait_for([5, 5], GREEN);
    osc.send("/page/[h-j]?k*", [0, 0, 1]);
    live.wait_for([5, 5], BLUE);
    osc.send("/{ink,speed}", [0.2]);
    live.wait_for([5, 5], [102; 3]);
    assert!(!scratch.read("log").contains("warning"));
}

#[test]
fn nonsense_and_floods_each_get_one_message() {
    let scratch = Scratch::with(SHADER);
    let (osc, live) = Sender::to_window(&scratch);
    for packet in [&b"hello"[..], b"#bundle\0", b"/ink\0\0\0\0,fff\0\0\0\0"] {
        osc.0.send(packet).unwrap();
    }
    osc.send("/ink", [f32::NAN]);
    osc.send("/ink", [0, 1]);
    scratch.wait_for_log("was not OSC");
    scratch.wait_for_log("`/ink` needs 3 numbers");
    osc.send("/inc", [0]);
    scratch.wait_for_log("`/inc` names no parameter");
    live.wait_for([5, 5], RED);
    wait_until(|| {
        (0..1000).for_each(|number| osc.send(&format!("/n{number}"), [number]));
        let is_flooded = scratch.read("log").contains("faster than");
        is_flooded.then_some(()).ok_or("no flood yet".into())
    });
    wait_until(|| {
        osc.send("/ink", ["#00ff00"]);
        let is_green = live.pixel([5, 5]) == GREEN;
        is_green.then_some(()).ok_or("not green yet".into())
    });
    assert_eq!(scratch.read("log").matches("warning:").count(), 4);
}

#[test]
fn a_port_in_use_and_no_midi_device_leave_the_picture_running() {
    let scratch = Scratch::with(SHADER);
    let taken = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap();
    let arguments = format!("--no-ui --osc {address} a.frag --midi no-such-device");
    let live = Live::open(&scratch, &arguments);
    live.wait_for([5, 5], RED);
    scratch.wait_for_log("cannot listen for OSC");
    scratch.wait_for_log("MIDI");
    assert_eq!(scratch.run("a.frag --osc nonsense").status, Some(2));
}
