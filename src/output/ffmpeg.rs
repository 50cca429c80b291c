//! The user's ffmpeg, as a process that is fed frames.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;

use super::error::OutputError;
use crate::base::interrupt::{self, Guard};
use crate::media::video::file_address;

const PROGRAM: &str = "ffmpeg";
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// Stops the process when dropped.
pub struct Ffmpeg {
    child: Arc<Mutex<Child>>,
    input: Option<ChildStdin>,
    /// A file rather than a pipe, which could fill and stall it.
    messages: File,
    _cleanup: Guard,
}

impl Ffmpeg {
    /// `arguments` are split at spaces. `sound` is a WAV file to read as well.
    pub fn start(arguments: &str, sound: Option<&Path>, output: &Path) -> io::Result<Self> {
        let messages = tempfile::tempfile()?;
        let mut command = Command::new(PROGRAM);
        if let Some(sound) = sound {
            command.args(["-f", "wav", "-i"]).arg(file_address(sound));
        }
        command
            .args(arguments.split(' '))
            .arg(file_address(output))
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(messages.try_clone()?);

        let (child, cleanup) = interrupt::guarded(|| {
            let child = Arc::new(Mutex::new(command.spawn()?));
            let shared = child.clone();
            // Windows cannot remove the output for as long as ffmpeg has it open.
            io::Result::Ok((child, move || stop(&mut shared.lock())))
        })?;
        let input = child.lock().stdin.take();
        Ok(Self {
            child,
            input,
            messages,
            _cleanup: cleanup,
        })
    }

    pub fn write_input(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.input
            .as_mut()
            .ok_or(io::ErrorKind::BrokenPipe)?
            .write_all(bytes)
    }

    /// Closes the input and waits for the end.
    pub fn close(&mut self) -> Result<(), OutputError> {
        self.input = None;
        let status = self.wait().map_err(OutputError::NoFfmpeg)?;
        let messages = self.first_messages().unwrap_or_default();
        // Some versions report a failed write and still exit with 0.
        let has_failed =
            !status.success() || messages.contains("Error") || messages.contains("No space left");
        if has_failed {
            Err(OutputError::Ffmpeg { status, messages })
        } else {
            Ok(())
        }
    }

    /// The first few lines that it printed, as one.
    fn first_messages(&mut self) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.messages.rewind()?;
        (&self.messages).take(2048).read_to_end(&mut bytes)?;
        let text = String::from_utf8_lossy(&bytes);
        let lines: Vec<&str> = text.lines().take(4).collect();
        Ok(lines.join("; "))
    }

    /// This polls, so that an interrupt can take the lock and stop the process meanwhile.
    fn wait(&self) -> io::Result<ExitStatus> {
        loop {
            let status = self.child.lock().try_wait()?;
            match status {
                Some(status) => return Ok(status),
                None => thread::sleep(POLL_INTERVAL),
            }
        }
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        stop(&mut self.child.lock());
    }
}

fn stop(child: &mut Child) {
    // It may have ended already.
    let _ = child.kill();
    let _ = child.wait();
}

/// The names of the encoders that ffmpeg was built with, if it will say.
pub fn encoders() -> Option<Vec<String>> {
    let listing = Command::new(PROGRAM)
        .args(["-hide_banner", "-encoders"])
        .output()
        .ok()?;
    let text = String::from_utf8_lossy(&listing.stdout);
    // A line has an encoder's flags and then its name.
    let names: Vec<String> = text
        .lines()
        .filter_map(|line| line.split_whitespace().nth(1))
        .map(Into::into)
        .collect();
    (listing.status.success() && !names.is_empty()).then_some(names)
}
