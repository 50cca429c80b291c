//! Listens for Open Sound Control.

use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::thread;
use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::{Code, Diagnostic};
use rosc::{OscMessage, OscPacket, OscType};

use super::OscInput;
use super::inbox::{Inbox, Message};
use crate::threads;

/// Past this many packets in an interval, the rest of it is slept through. That is 5,000 a second.
const MOST_PACKETS: u32 = 500;
const INTERVAL: Duration = Duration::from_millis(100);

/// A `BadAddress` is the error for a value of `--osc` that cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("expected a port up to 65535, or an address and a port, such as 0.0.0.0:9000")]
pub struct BadAddress;

/// Reads `[ADDRESS:]PORT`. With no address, only this machine can send.
pub fn address(text: &str) -> Result<SocketAddr, BadAddress> {
    match text.trim_start_matches("localhost:").parse() {
        Ok(port) => Ok((Ipv4Addr::LOCALHOST, port).into()),
        Err(_) => text.parse().map_err(|_| BadAddress),
    }
}

/// Gives the address that it listens on, for as long as the process runs.
pub fn listen(address: SocketAddr, inbox: Inbox) -> Result<SocketAddr, Diagnostic> {
    let start = || {
        let socket = UdpSocket::bind(address)?;
        let bound = socket.local_addr()?;
        // Bundles nest, and are decoded by recursion.
        threads::with_deep_stack("osc").spawn(move || receive(&socket, &inbox))?;
        std::io::Result::Ok(bound)
    };
    start().map_err(|error| {
        let message = format!("firebox cannot listen for OSC on {address}: {error}");
        Diagnostic::warning(Code::Device, message).hint("give `--osc` another port")
    })
}

fn receive(socket: &UdpSocket, inbox: &Inbox) {
    let mut buffer = vec![0; 1 << 16];
    let mut malformed =
        Some("a packet on the OSC port was not OSC; it and any more like it are ignored");
    let mut flooded = Some("OSC is arriving faster than firebox can use it, so some is dropped");
    let warn_once = |unsaid: &mut Option<&str>| {
        if let Some(message) = unsaid.take() {
            inbox.warn(Diagnostic::warning(Code::Device, message));
        }
    };
    let mut interval_start = Instant::now();
    let mut packets = 0;
    loop {
        // Windows reports some faults of the sender's here, and they pass.
        let packet = socket
            .recv(&mut buffer)
            .map(|length| rosc::decoder::decode_udp(&buffer[..length]));
        let is_kept = match packet {
            Ok(Ok((_, packet))) => inbox.post(messages(packet)),
            _ => {
                warn_once(&mut malformed);
                true
            }
        };
        if interval_start.elapsed() > INTERVAL {
            interval_start = Instant::now();
            packets = 0;
        }
        packets += 1;
        if !is_kept || packets > MOST_PACKETS {
            warn_once(&mut flooded);
            thread::sleep(INTERVAL.saturating_sub(interval_start.elapsed()));
        }
    }
}

/// Gives the messages of a packet. Those of a bundle apply at once, whatever time it names.
fn messages(packet: OscPacket) -> Vec<Message> {
    match packet {
        OscPacket::Bundle(bundle) => bundle.content.into_iter().flat_map(messages).collect(),
        OscPacket::Message(OscMessage { addr, args }) => {
            let parts = addr.split('/').filter(|part| !part.is_empty());
            let address = parts.map(str::to_owned).collect();
            let args: Vec<OscType> = args.into_iter().flat_map(flatten).collect();
            let numbers = args.iter().filter_map(number).collect();
            vec![Message::Osc(OscInput {
                address,
                numbers,
                text: args.into_iter().find_map(OscType::string),
            })]
        }
    }
}

/// An array stands for its elements, and a colour for four numbers from 0 to 1.
fn flatten(argument: OscType) -> Vec<OscType> {
    match argument {
        OscType::Array(array) => array.content.into_iter().flat_map(flatten).collect(),
        OscType::Color(colour) => [colour.red, colour.green, colour.blue, colour.alpha]
            .map(|byte| OscType::Double(f64::from(byte) / 255.0))
            .into(),
        other => vec![other],
    }
}

fn number(argument: &OscType) -> Option<f64> {
    Some(match *argument {
        OscType::Float(number) => number.into(),
        OscType::Double(number) => number,
        OscType::Int(number) => number.into(),
        OscType::Long(number) => number as f64,
        OscType::Bool(truth) => u8::from(truth).into(),
        _ => return None,
    })
}
