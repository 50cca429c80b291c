//! Other processes, and waiting for them.

use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Only there to end a test that would hang. Nothing is timed against it.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// The path of a program that a test cannot do without.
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

/// Killed when dropped.
pub struct Running(pub Child);

impl Running {
    pub fn start(command: &mut Command) -> Self {
        Self(
            command
                .stdin(Stdio::piped())
                .spawn()
                .expect("the command should start"),
        )
    }

    pub fn signal(&self, name: &str) {
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{name} {}", self.0.id())])
                .status()
                .unwrap()
                .success()
        );
    }

    #[track_caller]
    pub fn exit_status(&mut self) -> Option<i32> {
        wait_until(|| {
            self.0
                .try_wait()
                .unwrap()
                .ok_or("it is still running".into())
        })
        .code()
    }

    /// A figure from `/proc/PID/status`, such as `VmRSS` in KiB or `Threads`.
    pub fn figure(&self, name: &str) -> u64 {
        self.try_figure(name)
            .expect("the process should be running")
    }

    pub fn try_figure(&self, name: &str) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).ok()?;
        status.lines().find_map(|line| {
            line.strip_prefix(name)?
                .split_whitespace()
                .nth(1)?
                .parse()
                .ok()
        })
    }

    pub fn open_files(&self) -> usize {
        std::fs::read_dir(format!("/proc/{}/fd", self.0.id()))
            .unwrap()
            .count()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
