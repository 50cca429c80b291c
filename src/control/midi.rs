//! Listens to MIDI devices.

use std::collections::HashMap;
use std::thread;
use std::time::Duration;

use midir::{MidiInput, MidiInputConnection};

use super::inbox::{Inbox, Message};
use crate::base::diagnostic::Diagnostic;
use crate::media::sound::quietly;

const CLIENT: &str = "firebox";
/// Devices come and go, and no system says when.
const SEARCH_INTERVAL: Duration = Duration::from_secs(1);

/// Listens to every device whose name has `wanted` in it, for as long as the process runs.
pub fn listen(wanted: String, inbox: Inbox) {
    thread::spawn(move || {
        if let Err(error) = quietly(|| follow_devices(&wanted.to_lowercase(), &inbox)) {
            let warning = Diagnostic::warning(format!("firebox cannot listen for MIDI: {error}"));
            inbox.warn(
                warning.hint("on Linux it needs ALSA's sequencer, which `modprobe snd-seq` loads"),
            );
        }
    });
}

fn follow_devices(wanted: &str, inbox: &Inbox) -> Result<(), midir::InitError> {
    let lister = MidiInput::new(CLIENT)?;
    let mut connections: HashMap<String, MidiInputConnection<()>> = HashMap::new();
    let mut has_said_none = false;
    loop {
        let ports: Vec<_> = lister
            .ports()
            .into_iter()
            .filter_map(|port| Some((lister.port_name(&port).ok()?, port)))
            .collect();
        connections.retain(|name, _| ports.iter().any(|(listed, _)| listed == name));
        for (name, port) in &ports {
            if name.to_lowercase().contains(wanted) && !connections.contains_key(name) {
                let inbox = inbox.clone();
                let connection = MidiInput::new(CLIENT)?.connect(
                    port,
                    CLIENT,
                    move |_, bytes, ()| {
                        inbox.post(message(bytes));
                    },
                    (),
                );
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
            inbox.warn(Diagnostic::warning("no MIDI device is connected").hint(hint));
        }
        has_said_none = connections.is_empty();
        thread::sleep(SEARCH_INTERVAL);
    }
}

/// `None` for anything but a control change.
pub fn message(bytes: &[u8]) -> Option<Message> {
    match *bytes {
        [0xB0..=0xBF, controller @ 0..128, value @ 0..128] => {
            Some(Message::Midi { controller, value })
        }
        _ => None,
    }
}
