//! Listens to MIDI devices.

use std::collections::HashMap;
use std::thread;
use std::time::Duration;

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_media::sound::quietly;
use midir::{MidiInput, MidiInputConnection, MidiInputPort};

use super::inbox::{Inbox, Message};

const CLIENT: &str = "firebox";
/// Devices come and go, and no system says when.
const SEARCH_INTERVAL: Duration = Duration::from_secs(1);

/// Listens to every device whose name has `wanted` in it, for as long as the process runs.
pub fn listen(wanted: String, inbox: Inbox) {
    thread::spawn(move || {
        if let Err(error) = quietly(|| follow_devices(&wanted.to_lowercase(), &inbox)) {
            let message = format!("firebox cannot listen for MIDI: {error}");
            let hint = "on Linux it needs ALSA's sequencer, which `modprobe snd-seq` loads";
            inbox.warn(Diagnostic::warning(Code::Device, message).hint(hint));
        }
    });
}

fn follow_devices(wanted: &str, inbox: &Inbox) -> Result<(), midir::InitError> {
    let lister = MidiInput::new(CLIENT)?;
    let mut connections: HashMap<String, MidiInputConnection<()>> = HashMap::new();
    let mut has_said_none = false;
    loop {
        let ports = named_ports(&lister);
        connections.retain(|name, _| ports.iter().any(|(listed, _)| listed == name));
        for (name, port) in &ports {
            if name.to_lowercase().contains(wanted) && !connections.contains_key(name) {
                let inbox = inbox.clone();
                let receive = move |_, bytes: &[u8], (): &mut ()| _ = inbox.post(message(bytes));
                let connection = MidiInput::new(CLIENT)?.connect(port, CLIENT, receive, ());
                connections.extend(connection.ok().map(|connection| (name.clone(), connection)));
            }
        }
        if connections.is_empty() && !has_said_none {
            let names: Vec<&str> = ports.iter().map(|(name, _)| name.as_str()).collect();
            let hint = if names.is_empty() {
                "plug one in, and it will be heard".into()
            } else {
                format!("the devices are: {}", names.join(", "))
            };
            inbox.warn(Diagnostic::warning(Code::Device, "no MIDI device is connected").hint(hint));
        }
        has_said_none = connections.is_empty();
        wait_for_changes();
    }
}

/// Gives the names of the devices that can be listened to now.
pub fn device_names() -> Result<Vec<String>, midir::InitError> {
    let ports = named_ports(&MidiInput::new(CLIENT)?);
    Ok(ports.into_iter().map(|(name, _)| name).collect())
}

fn named_ports(lister: &MidiInput) -> Vec<(String, MidiInputPort)> {
    let named = |port| Some((lister.port_name(&port).ok()?, port));
    lister.ports().into_iter().filter_map(named).collect()
}

#[cfg(not(target_vendor = "apple"))]
fn wait_for_changes() {
    thread::sleep(SEARCH_INTERVAL);
}

/// Core MIDI updates its list of devices only in the run loop of the thread that made its first client.
#[cfg(target_vendor = "apple")]
fn wait_for_changes() {
    use core_foundation::base::TCFType;
    use core_foundation::runloop::CFRunLoop;
    use core_foundation::string::CFString;

    let start = std::time::Instant::now();
    // Modes are compared by their text, and reading the constant would need `unsafe`.
    let mode = CFString::from_static_string("kCFRunLoopDefaultMode");
    CFRunLoop::run_in_mode(mode.as_concrete_TypeRef(), SEARCH_INTERVAL, false);
    // A run loop with nothing to wait for returns at once.
    thread::sleep(SEARCH_INTERVAL.saturating_sub(start.elapsed()));
}

/// Decodes a control change, and gives `None` for any other MIDI message.
pub fn message(bytes: &[u8]) -> Option<Message> {
    match *bytes {
        [0xB0..=0xBF, controller @ 0..128, value @ 0..128] => {
            Some(Message::Midi { controller, value })
        }
        _ => None,
    }
}
