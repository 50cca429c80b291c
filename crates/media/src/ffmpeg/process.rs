//! One run of ffmpeg or ffprobe, which is ended if it stalls.
//!
//! Pipes are read and written on threads of their own. Ending the process would not free a caller
//! that was blocked on one, because the program on the path may be a wrapper whose child holds it too.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use firebox_core::limits;
use firebox_os::interrupt::{self, Guard};
use parking_lot::Mutex;

use super::error::{FfmpegError, STALL_VARIABLE};

const FFMPEG_STALL_LIMIT: Duration = Duration::from_secs(60);
/// A playlist can lead to a file that never ends, and no save is loaded meanwhile.
const FFPROBE_STALL_LIMIT: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// A poll that takes longer was held up by Ctrl-Z or a closed lid, which is no fault of the program.
const LONGEST_POLL: Duration = Duration::from_millis(500);

/// This is a command line for ffmpeg or ffprobe that has not been started yet.
pub struct Invocation {
    program: &'static str,
    command: Command,
    stall_limit: Duration,
    written_file: Option<PathBuf>,
}

/// This is a running ffmpeg or ffprobe, which is ended when this is dropped.
pub struct Process {
    program: &'static str,
    child: Arc<Mutex<Child>>,
    /// This is a file rather than a pipe, which could fill and stall it.
    messages: File,
    stall_limit: Duration,
    written_file: Option<PathBuf>,
    _cleanup: Guard,
}

/// This is a process that is fed through its standard input.
pub struct FfmpegInput {
    process: Process,
    blocks: Sender<Arc<Vec<u8>>>,
    outcomes: Receiver<io::Result<()>>,
}

/// This is a process whose standard output is read as a series of items.
pub struct FfmpegOutput<T> {
    pub process: Process,
    items: Receiver<T>,
}

/// This is what a process that has ended by itself leaves behind.
pub struct Finished {
    program: &'static str,
    pub status: ExitStatus,
    /// This is the start of its standard error.
    pub messages: String,
}

impl Invocation {
    /// Begins a command line for ffmpeg with `options`, which are split at spaces.
    pub fn ffmpeg(options: &str) -> Self {
        Self::new("ffmpeg", FFMPEG_STALL_LIMIT).options(options)
    }

    /// Begins a command line for ffprobe with `options`, which are split at spaces.
    pub fn ffprobe(options: &str) -> Self {
        Self::new("ffprobe", FFPROBE_STALL_LIMIT).options(options)
    }

    fn new(program: &'static str, usual_limit: Duration) -> Self {
        let chosen_limit = std::env::var(STALL_VARIABLE)
            .ok()
            .and_then(|seconds| Duration::try_from_secs_f64(seconds.parse().ok()?).ok())
            .filter(|limit| !limit.is_zero());
        Self {
            program,
            command: Command::new(program),
            stall_limit: chosen_limit.unwrap_or(usual_limit),
            written_file: None,
        }
    }

    /// Adds `options`, which are split at spaces.
    pub fn options(mut self, options: &str) -> Self {
        self.command.args(options.split_whitespace());
        self
    }

    /// Adds one argument as it is.
    pub fn argument(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.command.arg(argument);
        self
    }

    /// Adds a file to read. A playlist in it can lead only to other files, never to a connection.
    pub fn input_file(self, path: &Path) -> Self {
        self.options("-protocol_whitelist file -i")
            .argument(file_address(path))
    }

    /// Adds the file to write. For as long as that keeps changing, the program has not stalled.
    pub fn output_file(mut self, path: &Path) -> Self {
        self.written_file = Some(path.into());
        self.argument(file_address(path))
    }

    /// Allows `factor` times as long before a stall, for work that is known to be slow.
    pub fn slower_by(mut self, factor: u32) -> Self {
        self.stall_limit = self.stall_limit.saturating_mul(factor.max(1));
        self
    }

    /// Runs the program to its end, and gives its standard output if it succeeds.
    pub fn answer(self) -> Result<String, FfmpegError> {
        let unstarted = start_error(self.program);
        let answer = tempfile::tempfile().map_err(&unstarted)?;
        let shared = answer.try_clone().map_err(&unstarted)?;
        let finished = self.start(Stdio::null(), shared.into())?.finish()?;
        if finished.status.success() {
            Ok(printed_to(&answer))
        } else {
            Err(finished.into_error())
        }
    }

    /// Runs the program to its end for the sake of its messages, whether or not it succeeds.
    pub fn run(self) -> Result<Finished, FfmpegError> {
        self.start(Stdio::null(), Stdio::null())?.finish()
    }

    /// Starts the program, to be fed through its standard input.
    pub fn start_writing(self) -> Result<FfmpegInput, FfmpegError> {
        let process = self.start(Stdio::piped(), Stdio::null())?;
        let pipe = process.child.lock().stdin.take();
        let mut pipe = pipe.expect("the input is piped");
        let (blocks, waiting) = mpsc::channel::<Arc<Vec<u8>>>();
        let (report, outcomes) = mpsc::channel();
        process.spawn_thread(move || {
            for block in waiting {
                // The caller may have given up.
                let _ = report.send(pipe.write_all(&block));
            }
        })?;
        Ok(FfmpegInput {
            process,
            blocks,
            outcomes,
        })
    }

    /// Starts the program, and has `read_item` read its standard output until that gives `None`.
    pub fn start_reading<T: Send + 'static>(
        self,
        read_item: fn(&mut BufReader<ChildStdout>) -> Option<T>,
    ) -> Result<FfmpegOutput<T>, FfmpegError> {
        let process = self.start(Stdio::null(), Stdio::piped())?;
        let pipe = process.child.lock().stdout.take();
        let mut pipe = BufReader::new(pipe.expect("the output is piped"));
        let (sender, items) = mpsc::sync_channel(0);
        process.spawn_thread(move || {
            while read_item(&mut pipe).is_some_and(|item| sender.send(item).is_ok()) {}
        })?;
        Ok(FfmpegOutput { process, items })
    }

    fn start(mut self, input: Stdio, output: Stdio) -> Result<Process, FfmpegError> {
        let unstarted = start_error(self.program);
        let messages = tempfile::tempfile().map_err(&unstarted)?;
        let shared = messages.try_clone().map_err(&unstarted)?;
        self.command.stdin(input).stdout(output).stderr(shared);
        let started = interrupt::guarded(|| {
            let child = Arc::new(Mutex::new(self.command.spawn()?));
            let shared = child.clone();
            // Windows cannot remove a file for as long as ffmpeg has it open.
            io::Result::Ok((child, move || stop(&mut shared.lock())))
        });
        let (child, cleanup) = started.map_err(unstarted)?;
        Ok(Process {
            program: self.program,
            child,
            messages,
            stall_limit: self.stall_limit,
            written_file: self.written_file,
            _cleanup: cleanup,
        })
    }
}

impl Process {
    /// Waits for the program to end by itself.
    pub fn finish(&self) -> Result<Finished, FfmpegError> {
        // This polls, so that an interrupt can take the lock and stop the process meanwhile.
        let status = self.wait(|| {
            let status = self.child.lock().try_wait().transpose();
            if status.is_none() {
                thread::sleep(POLL_INTERVAL);
            }
            status
        })?;
        Ok(Finished {
            program: self.program,
            status: status.map_err(start_error(self.program))?,
            messages: printed_to(&self.messages),
        })
    }

    /// Gives `None` if the sender has gone.
    fn receive<T>(&self, receiver: &Receiver<T>) -> Result<Option<T>, FfmpegError> {
        self.wait(|| match receiver.recv_timeout(LONGEST_POLL / 2) {
            Err(RecvTimeoutError::Timeout) => None,
            received => Some(received.ok()),
        })
    }

    /// Calls `poll`, which waits briefly, until it gives something or the program has stalled.
    fn wait<T>(&self, mut poll: impl FnMut() -> Option<T>) -> Result<T, FfmpegError> {
        let mut idle = Duration::ZERO;
        let mut last_written = None;
        while idle < self.stall_limit {
            let start = Instant::now();
            if let Some(outcome) = poll() {
                return Ok(outcome);
            }
            idle += start.elapsed().min(LONGEST_POLL);
            let written = self.written_file.as_ref().and_then(|path| {
                let metadata = path.metadata().ok()?;
                Some((metadata.len(), metadata.modified().ok()))
            });
            if written != last_written {
                last_written = written;
                idle = Duration::ZERO;
            }
        }
        stop(&mut self.child.lock());
        Err(FfmpegError::Stalled {
            program: self.program,
            limit: self.stall_limit,
        })
    }

    fn spawn_thread(&self, work: impl FnOnce() + Send + 'static) -> Result<(), FfmpegError> {
        let thread = thread::Builder::new().name("ffmpeg pipe".into());
        thread.spawn(work).map_err(start_error(self.program))?;
        Ok(())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        stop(&mut self.child.lock());
    }
}

impl FfmpegInput {
    /// Waits until the pipe has taken all of `block`.
    pub fn write(&mut self, block: Arc<Vec<u8>>) -> Result<(), FfmpegError> {
        // If the thread has gone, there is no outcome either.
        let _ = self.blocks.send(block);
        let outcome = self.process.receive(&self.outcomes)?;
        outcome
            .unwrap_or_else(|| Err(io::ErrorKind::BrokenPipe.into()))
            .map_err(FfmpegError::StoppedReading)
    }

    /// Closes the input, and waits for the program to succeed.
    pub fn close(self) -> Result<(), FfmpegError> {
        drop(self.blocks);
        let finished = self.process.finish()?;
        // Some versions report a failed write and still exit with 0.
        let has_complained = ["Error", "No space left"]
            .iter()
            .any(|words| finished.messages.contains(words));
        if finished.status.success() && !has_complained {
            Ok(())
        } else {
            Err(finished.into_error())
        }
    }
}

impl<T> FfmpegOutput<T> {
    /// Waits for the next item, and gives `None` after the last.
    pub fn read(&mut self) -> Result<Option<T>, FfmpegError> {
        self.process.receive(&self.items)
    }
}

impl Finished {
    /// Makes the error that says how this run failed.
    pub fn into_error(self) -> FfmpegError {
        FfmpegError::Failed {
            program: self.program,
            status: self.status,
            messages: self.messages,
        }
    }
}

fn start_error(program: &'static str) -> impl Fn(io::Error) -> FfmpegError {
    move |cause| FfmpegError::Start { program, cause }
}

fn stop(child: &mut Child) {
    // It may have ended already.
    let _ = child.kill();
    let _ = child.wait();
}

/// Without the prefix, ffmpeg would read a colon in a folder's name as a protocol.
fn file_address(path: &Path) -> OsString {
    let mut address = OsString::from("file:");
    address.push(path);
    address
}

/// Gives the start of what a process wrote to a temporary file.
fn printed_to(mut file: &File) -> String {
    let mut bytes = Vec::new();
    let _ = file
        .rewind()
        .and_then(|()| file.take(limits::MIB).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}
