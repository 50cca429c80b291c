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

/// How many of its last lines are kept, to say why it failed.
const LAST_LINES: usize = 8;

/// It is closed when this is dropped.
pub struct Window {
    process: Child,
    /// A thread writes them, so that a window that does not read cannot hold the server up.
    messages: Sender<ToWindow>,
}

impl Window {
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
        command.args(
            options
                .defines
                .iter()
                .map(|(name, value)| format!("-D{name}={value}")),
        );
        let process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let (messages, queue) = channel();
        let mut window = Self { process, messages };
        let (id, process) = (window.id(), &mut window.process);
        let (Some(mut input), Some(output), Some(log)) = (
            process.stdin.take(),
            process.stdout.take(),
            process.stderr.take(),
        ) else {
            return Err(io::Error::other("it has no pipes"));
        };

        spawn(move || {
            queue
                .iter()
                .try_for_each(|message| link::write(&mut input, &message))
        })?;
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

    pub fn id(&self) -> u32 {
        self.process.id()
    }

    pub fn send(&self, message: ToWindow) {
        // If the window has gone, an event is on its way to say so.
        let _ = self.messages.send(message);
    }

    /// For a window that has closed its output.
    pub fn exit_status(mut self) -> io::Result<ExitStatus> {
        self.process.wait()
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> io::Result<()> {
    thread::Builder::new()
        .name("window".into())
        .spawn(work)
        .map(drop)
}
