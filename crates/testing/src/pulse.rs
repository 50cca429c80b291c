//! A PulseAudio server of its own, whose one sink goes nowhere but can be listened to.

use std::io::Read;
use std::process::{Command, Stdio};

use super::Scratch;
use super::process::{Running, ensure, tool, wait_until};

/// The sink plays this many samples a second.
pub const RATE: usize = 44_100;

/// A `Pulse` is a sound server that can be stopped and started again.
pub struct Pulse {
    server: Option<Running>,
    folder: Scratch,
}

impl Pulse {
    /// Starts a server in a folder of its own.
    pub fn start() -> Self {
        // A socket's path must be short.
        let folder = Scratch::new();
        folder.write(".asoundrc", "pcm.!default { type pulse }\n");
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
        std::fs::remove_file(self.folder.path("socket")).unwrap();
    }

    /// Starts the server, and waits for its socket.
    pub fn start_server(&mut self) {
        let socket = self.folder.path("socket");
        let flags = "-n --exit-idle-time=-1 --use-pid-file=no --disable-shm";
        let protocol = "module-native-protocol-unix auth-anonymous=1";
        let mut command = Command::new(tool("pulseaudio"));
        command
            .args(flags.split(' '))
            .args(["-L", "module-null-sink rate=44100 norewinds=1"])
            .args(["-L", &format!("{protocol} socket={}", socket.display())])
            .env("HOME", self.folder.path(""))
            .env("XDG_RUNTIME_DIR", self.folder.path(""))
            .env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
        let server = Running::start(command.stderr(Stdio::null()));
        wait_until(|| ensure(socket.exists(), "PulseAudio has not started"));
        self.server = Some(server);
    }

    /// Makes this the sound system of `command`. Its microphone then hears what is played.
    pub fn serve<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("PULSE_SERVER", self.folder.path("socket"));
        command.env("HOME", self.folder.path(""))
    }

    /// Starts to record what is played.
    pub fn listen(&self) -> Listener {
        let mut command = Command::new(tool("parec"));
        let flags = "-d null.monitor --format=float32le --rate=44100 --channels=1 --latency-msec=5";
        self.serve(&mut command).args(flags.split(' '));
        command.stdout(Stdio::piped()).stderr(Stdio::null());
        Listener(Running::start(&mut command))
    }
}

/// A `Listener` hears what the sink plays.
pub struct Listener(Running);

impl Listener {
    /// Gives the next samples that are played, in mono.
    pub fn take(&mut self, count: usize) -> Vec<f32> {
        let mut samples = vec![0.0; count];
        let bytes = bytemuck::cast_slice_mut(&mut samples);
        let Running(parec) = &mut self.0;
        parec.stdout.as_mut().unwrap().read_exact(bytes).unwrap();
        samples
    }

    /// Listens until a tenth of a second has its peak at `level`, and gives all that it heard.
    #[track_caller]
    pub fn wait_for_peak(&mut self, level: f32) -> Vec<f32> {
        let mut heard = Vec::new();
        wait_until(|| {
            let samples = self.take(RATE / 10);
            let peak = samples.iter().copied().map(f32::abs).fold(0.0, f32::max);
            heard.extend(samples);
            let seen = format!("the peak is {peak}, not {level}");
            ensure((peak - level).abs() < 0.01, seen)
        });
        heard
    }
}
