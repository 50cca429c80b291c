//! The live window, as a process of its own at the other end of two pipes.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Sender, channel};
use std::thread;

use firebox_core::load::Options;

use super::event::ServerEvent;
use crate::link::{self, ToWindow};
use crate::watch::MessageSender;

/// This many of the window's last lines are kept, to say why it failed.
const LAST_LINES: usize = 8;

/// A `WindowProcess` is a live window that the server has started. It is closed when this is dropped.
pub struct WindowProcess {
    process: Child,
    /// A thread writes them, so that a window that does not read cannot hold the server up.
    messages: Sender<ToWindow>,
}

impl WindowProcess {
    /// Opens a window on `shader`. What it says, and its end, go to `events`.
    pub fn start(
        shader: &Path,
        options: &Options,
        events: MessageSender<ServerEvent>,
    ) -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg(shader).arg("--editor");
        for folder in &options.include_folders {
            command.arg("-I").arg(folder);
        }
        for (name, value) in &options.defines {
            command.arg(format!("-D{name}={value}"));
        }
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.stderr(Stdio::piped()).spawn()?;
        let pipes = (
            process.stdin.take(),
            process.stdout.take(),
            process.stderr.take(),
        );
        let (messages, queue) = channel();
        let id = process.id();
        let window = Self { process, messages };
        let (Some(mut input), Some(output), Some(log)) = pipes else {
            return Err(io::Error::other("it has no pipes"));
        };

        let write = move |message| link::write(&mut input, &message);
        spawn(move || queue.iter().try_for_each(write))?;
        let to_server = events.clone();
        spawn(move || {
            // A driver may print here too.
            let lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines
                .filter_map(|line| serde_json::from_slice(&line).ok())
                .for_each(|message| to_server.send(ServerEvent::Window(id, message)));
        })?;
        spawn(move || {
            let mut last = VecDeque::new();
            for line in BufReader::new(log).split(b'\n').map_while(Result::ok) {
                last.push_back(String::from_utf8_lossy(&line).into_owned());
                last.drain(..last.len().saturating_sub(LAST_LINES));
            }
            events.send(ServerEvent::WindowEnded(id, Vec::from(last).join("\n")));
        })?;
        Ok(window)
    }

    /// Gives the id of the process.
    pub fn id(&self) -> u32 {
        self.process.id()
    }

    /// Queues a message for the window.
    pub fn send(&self, message: ToWindow) {
        // If the window has gone, an event is on its way to say so.
        let _ = self.messages.send(message);
    }

    /// Waits for the end of a window that has closed its output.
    pub fn exit_status(mut self) -> io::Result<ExitStatus> {
        self.process.wait()
    }
}

impl Drop for WindowProcess {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> io::Result<()> {
    let builder = thread::Builder::new().name("window".into());
    builder.spawn(work).map(drop)
}
