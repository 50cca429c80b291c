//! The server's loop.

use std::time::Instant;
use std::{io, thread};

use firebox_core::load::Options;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_ide::Workspace;
use lsp_server::Message;

use super::error::RequestError;
use super::event::ServerEvent;
use super::server::{Phase, Server};
use super::transport;
use crate::request::WORLD;
use crate::session::panic;
use crate::watch::{Wake, Watcher};

/// An `Ending` says how the editor ended the session.
pub enum Ending {
    Orderly,
    /// The editor sent no `shutdown`, so the protocol asks for a status of 1.
    WithoutShutdown,
}

/// Serves the editor on standard input and output, until that says to stop or goes away.
pub fn serve(options: Options) -> Result<Ending, Failure> {
    let mut watcher = Watcher::new(false);
    let events = watcher.message_sender();
    let read = move || {
        let mut input = io::stdin().lock();
        loop {
            let event = transport::read(&mut input);
            let is_last = matches!(event, ServerEvent::InputEnded);
            events.send(event);
            if is_last {
                return;
            }
        }
    };
    let thread = thread::Builder::new().name("editor".into()).spawn(read);
    thread.map_err(|error| {
        Diagnostic::error(Code::System, format!("cannot start a thread: {error}"))
    })?;

    let mut server = Server::new(Workspace::new(WORLD, options), watcher.message_sender());
    loop {
        // Keys that have already come are taken in before any analysis.
        let wake = watcher.wait(server.has_changes.then(Instant::now));
        let is_last = match &wake {
            Wake::Message(ServerEvent::Message(Message::Notification(notification))) => {
                notification.method == "exit"
            }
            other => matches!(other, Wake::Message(ServerEvent::InputEnded)),
        };
        if is_last {
            return Ok(match server.phase {
                Phase::ShutDown => Ending::Orderly,
                _ => Ending::WithoutShutdown,
            });
        }
        let outcome = panic::catch(|| match wake {
            Wake::Message(event) => server.handle_event(event),
            Wake::Files => server.has_changes |= server.workspace.note_disk(),
            Wake::Timeout => {
                server.has_changes = false;
                server.send_unsaved();
                server.publish_diagnostics();
                // A file may have been saved between being read and being watched.
                server.has_changes =
                    watcher.watch(server.workspace.read_paths()) && server.workspace.note_disk();
            }
        });
        if let Err(message) = outcome {
            server.show_error(&RequestError::Panic(message).to_string());
        }
    }
}
