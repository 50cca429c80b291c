//! A PulseAudio server of its own, whose one sink goes nowhere but can be listened to.

use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use super::process::{Running, tool, wait_until};

pub const RATE: usize = 44_100;

pub struct Pulse {
    server: Option<Running>,
    folder: tempfile::TempDir,
}

impl Pulse {
    pub fn start() -> Self {
        // A socket's path must be short.
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(
            folder.path().join(".asoundrc"),
            "pcm.!default { type pulse }\n",
        )
        .unwrap();
        let mut pulse = Self {
            server: None,
            folder,
        };
        pulse.start_server();
        pulse
    }

    /// Kills the server, which to its clients is a device that has gone.
    pub fn stop_server(&mut self) {
        self.server = None;
        std::fs::remove_file(self.folder.path().join("socket")).unwrap();
    }

    pub fn start_server(&mut self) {
        let folder = &self.folder;
        let socket = folder.path().join("socket");
        let mut command = Command::new(tool("pulseaudio"));
        command.args([
            "-n",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "--disable-shm",
            "-L",
            "module-null-sink rate=44100 norewinds=1",
            "-L",
        ]);
        command.arg(format!(
            "module-native-protocol-unix auth-anonymous=1 socket={}",
            socket.display()
        ));
        command
            .env("HOME", folder.path())
            .env("XDG_RUNTIME_DIR", folder.path())
            .env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
        let server = Running::start(command.stderr(Stdio::null()));
        wait_until(|| {
            socket
                .exists()
                .then_some(())
                .ok_or("PulseAudio has not started".into())
        });
        self.server = Some(server);
    }

    /// Makes this the sound system of `command`. Its microphone then hears what is played.
    pub fn serve<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        let socket: PathBuf = self.folder.path().join("socket");
        command
            .env("PULSE_SERVER", socket)
            .env("HOME", self.folder.path())
    }

    pub fn listen(&self) -> Listener {
        let mut command = Command::new(tool("parec"));
        self.serve(&mut command).args([
            "-d",
            "null.monitor",
            "--format=float32le",
            "--rate=44100",
            "--channels=1",
            "--latency-msec=5",
        ]);
        Listener(Running::start(
            command.stdout(Stdio::piped()).stderr(Stdio::null()),
        ))
    }
}

pub struct Listener(Running);

impl Listener {
    /// The next samples that are played, in mono.
    pub fn take(&mut self, count: usize) -> Vec<f32> {
        let mut samples = vec![0.0; count];
        self.0
            .0
            .stdout
            .as_mut()
            .unwrap()
            .read_exact(bytemuck::cast_slice_mut(&mut samples))
            .unwrap();
        samples
    }

    /// Listens until a tenth of a second has its peak at `level`, and gives all that it heard.
    #[track_caller]
    pub fn wait_for_peak(&mut self, level: f32) -> Vec<f32> {
        let mut heard = Vec::new();
        wait_until(|| {
            let samples = self.take(RATE / 10);
            let peak = samples
                .iter()
                .fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
            heard.extend(samples);
            ((peak - level).abs() < 0.01)
                .then_some(())
                .ok_or(format!("the peak is {peak}, not {level}"))
        });
        heard
    }
}
