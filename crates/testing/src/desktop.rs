//! A virtual X screen whose pixels can be read, with xdotool as its user.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::FileExt;
use std::process::{Command, Stdio};

use super::process::{Running, tool, wait_until};

pub struct Desktop {
    server: Running,
    pub display: String,
    /// Xvfb's frame buffer, in the XWD format.
    screen: File,
    start: u64,
    stride: u64,
    _folder: tempfile::TempDir,
}

impl Desktop {
    pub fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new(tool("Xvfb"));
        // The pointer is drawn into the frame buffer, where it would hide pixels.
        command
            .args(
                "-displayfd 1 -screen 0 1280x800x24 -noreset -nolisten tcp -nocursor -fbdir"
                    .split(' '),
            )
            .arg(folder.path());
        let mut server = Running::start(command.stdout(Stdio::piped()).stderr(Stdio::null()));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap())
            .read_line(&mut number)
            .unwrap();

        let screen = File::options()
            .read(true)
            .write(true)
            .open(folder.path().join("Xvfb_screen0"))
            .unwrap();
        let field = |index: u64| {
            let mut bytes = [0; 4];
            screen.read_exact_at(&mut bytes, 4 * index).unwrap();
            u64::from(u32::from_be_bytes(bytes))
        };
        let (start, stride) = (field(0) + 12 * field(19), field(12));
        Self {
            server,
            display: format!(":{}", number.trim()),
            screen,
            start,
            stride,
            _folder: folder,
        }
    }

    fn offset(&self, [x, y]: [u32; 2]) -> u64 {
        self.start + u64::from(y) * self.stride + u64::from(x) * 4
    }

    /// With no window manager, a window's top left corner is the screen's.
    pub fn pixel(&self, place: [u32; 2]) -> [u8; 3] {
        self.row(place, 1)[0]
    }

    /// `length` pixels from `place` to the right, read at one time.
    pub fn row(&self, place: [u32; 2], length: usize) -> Vec<[u8; 3]> {
        let mut bytes = vec![0; 4 * length];
        self.screen
            .read_exact_at(&mut bytes, self.offset(place))
            .unwrap();
        bytes
            .chunks(4)
            .map(|pixel| [pixel[2], pixel[1], pixel[0]])
            .collect()
    }

    /// Changes a pixel behind the window's back. It stays so only until the window next draws.
    pub fn scribble(&self, place: [u32; 2], [red, green, blue]: [u8; 3]) {
        self.screen
            .write_all_at(&[blue, green, red], self.offset(place))
            .unwrap();
    }

    #[track_caller]
    pub fn wait_for(&self, place: [u32; 2], colour: [u8; 3]) {
        self.wait_for_pixel(place, |pixel| {
            pixel.iter().zip(colour).all(|(a, b)| a.abs_diff(b) <= 1)
        });
    }

    #[track_caller]
    pub fn wait_for_pixel(&self, place: [u32; 2], is_right: impl Fn([u8; 3]) -> bool) -> [u8; 3] {
        wait_until(|| {
            Some(self.pixel(place))
                .filter(|pixel| is_right(*pixel))
                .ok_or_else(|| format!("{place:?} is {:?}", self.pixel(place)))
        })
    }

    /// Runs an xdotool script, in which `%1` is firebox's window.
    pub fn xdotool(&self, script: &str) {
        let mut command = Command::new(tool("xdotool"));
        let output = command
            .args(["search", "--sync", "--class", "firebox"])
            .args(script.split(' '))
            .env("DISPLAY", &self.display)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "xdotool {script}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }

    /// Types and points as devices do. Events sent to a window by its number would be ignored.
    pub fn input(&self, script: &str) {
        self.xdotool("windowfocus --sync %1");
        assert!(
            Command::new(tool("xdotool"))
                .args(script.split(' '))
                .env("DISPLAY", &self.display)
                .status()
                .unwrap()
                .success()
        );
    }

    pub fn click(&self, [x, y]: [u32; 2]) {
        self.input(&format!(
            "mousemove {x} {y} sleep 0.1 mousedown 1 sleep 0.05 mouseup 1"
        ));
    }
}

impl Drop for Desktop {
    /// Killed outright, it would leave its socket behind.
    fn drop(&mut self) {
        self.server.signal("TERM");
        self.server.exit_status();
    }
}
