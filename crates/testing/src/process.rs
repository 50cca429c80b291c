//! Other processes, and waiting for them.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::Outcome;

/// This only ends a test that would hang. Nothing is timed against it.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Gives the path of a program that a test cannot do without.
pub fn tool(name: &str) -> PathBuf {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&folders)
        .map(|folder| folder.join(name))
        .find(|path| path.is_file());
    found.unwrap_or_else(|| panic!("THIS CANNOT RUN without `{name}`; scripts/test installs it"))
}

/// Asks `look` until it succeeds. Its last error says what was seen instead.
#[track_caller]
pub fn wait_until<T>(mut look: impl FnMut() -> Result<T, String>) -> T {
    let start = Instant::now();
    loop {
        match look() {
            Ok(found) => return found,
            Err(seen) => assert!(start.elapsed() < PATIENCE, "gave up waiting: {seen}"),
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Makes a condition into what `wait_until` takes. `seen` says what is there instead.
pub fn ensure(holds: bool, seen: impl Into<String>) -> Result<(), String> {
    holds.then_some(()).ok_or_else(|| seen.into())
}

/// A `Running` is a child process that is killed when it is dropped.
pub struct Running(pub Child);

impl Running {
    /// Starts `command`, with a pipe as its input.
    pub fn start(command: &mut Command) -> Self {
        let child = command.stdin(Stdio::piped()).spawn();
        Self(child.expect("the command should start"))
    }

    /// Sends the signal with this name, such as `INT`.
    pub fn signal(&self, name: &str) {
        let script = format!("kill -{name} {}", self.0.id());
        Outcome::of(Command::new("sh").args(["-c", &script])).ok();
    }

    /// Waits for a line of its piped standard output. Anything that came with that line is lost.
    pub fn read_line(&mut self) -> String {
        let mut lines = BufReader::new(self.0.stdout.as_mut().unwrap()).lines();
        lines.next().expect("it should print a line").unwrap()
    }

    /// Waits for its end, and gives its status unless a signal ended it.
    #[track_caller]
    pub fn exit_status(&mut self) -> Option<i32> {
        wait_until(|| self.0.try_wait().unwrap().ok_or("it still runs".into())).code()
    }

    /// Gives a figure from `/proc/PID/status`, such as `VmRSS` in KiB or `Threads`.
    pub fn figure(&self, name: &str) -> u64 {
        self.try_figure(name).expect("it should be running")
    }

    /// Gives such a figure, or `None` once the process has ended.
    pub fn try_figure(&self, name: &str) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).ok()?;
        let rest = status.lines().find_map(|line| line.strip_prefix(name))?;
        rest.split_whitespace().nth(1)?.parse().ok()
    }

    /// Counts the files that it has open.
    pub fn open_files(&self) -> usize {
        let folder = format!("/proc/{}/fd", self.0.id());
        std::fs::read_dir(folder).unwrap().count()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
