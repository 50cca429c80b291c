//! A virtual X screen whose pixels can be read, with xdotool as its user.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::process::{Command, Stdio};

use super::process::{Running, ensure, tool, wait_until};
use super::{Outcome, Rgb, is_near};

/// A `Desktop` is an Xvfb server. With no window manager, a window's top left corner is the screen's.
pub struct Desktop {
    server: Running,
    pub display: String,
    /// This is Xvfb's frame buffer, in the XWD format.
    screen: File,
    start: u64,
    stride: u64,
    _folder: tempfile::TempDir,
}

impl Desktop {
    /// Starts a server on a free display.
    pub fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new(tool("Xvfb"));
        // The pointer is drawn into the frame buffer, where it would hide pixels.
        let flags = "-displayfd 1 -screen 0 1280x800x24 -noreset -nolisten tcp -nocursor -fbdir";
        command.args(flags.split(' ')).arg(folder.path());
        let mut server = Running::start(command.stdout(Stdio::piped()).stderr(Stdio::null()));
        let number = server.read_line();

        let path = folder.path().join("Xvfb_screen0");
        let screen = File::options().read(true).write(true).open(path).unwrap();
        let field = |index: u64| {
            let mut bytes = [0; 4];
            screen.read_exact_at(&mut bytes, 4 * index).unwrap();
            u64::from(u32::from_be_bytes(bytes))
        };
        Self {
            server,
            display: format!(":{number}"),
            start: field(0) + 12 * field(19),
            stride: field(12),
            screen,
            _folder: folder,
        }
    }

    fn offset(&self, [x, y]: [u32; 2]) -> u64 {
        self.start + u64::from(y) * self.stride + u64::from(x) * 4
    }

    /// Gives the colour at `place`.
    pub fn pixel(&self, place: [u32; 2]) -> Rgb {
        self.row(place, 1)[0]
    }

    /// Gives `length` pixels from `place` to the right, read at one time.
    pub fn row(&self, place: [u32; 2], length: usize) -> Vec<Rgb> {
        let mut bytes = vec![0; 4 * length];
        let offset = self.offset(place);
        self.screen.read_exact_at(&mut bytes, offset).unwrap();
        bytes.chunks(4).map(|it| [it[2], it[1], it[0]]).collect()
    }

    /// Changes a pixel behind the window's back. It stays so only until the window next draws.
    pub fn scribble(&self, place: [u32; 2], [red, green, blue]: Rgb) {
        let bytes = [blue, green, red];
        self.screen
            .write_all_at(&bytes, self.offset(place))
            .unwrap();
    }

    /// Waits for the pixel at `place` to have `colour`.
    #[track_caller]
    pub fn wait_for(&self, place: [u32; 2], colour: Rgb) {
        self.wait_for_pixel(place, |pixel| is_near(pixel, colour));
    }

    /// Gives the pixel at `place`, once it `is_right`.
    #[track_caller]
    pub fn wait_for_pixel(&self, place: [u32; 2], is_right: impl Fn(Rgb) -> bool) -> Rgb {
        wait_until(|| {
            let pixel = self.pixel(place);
            ensure(is_right(pixel), format!("{place:?} is {pixel:?}")).map(|()| pixel)
        })
    }

    /// Runs an xdotool script, in which `%1` is firebox's window.
    pub fn xdotool(&self, script: &str) {
        self.run_xdotool(&format!("search --sync --class firebox {script}"));
    }

    /// Types and points as devices do. Events sent to a window by its number would be ignored.
    pub fn input(&self, script: &str) {
        self.xdotool("windowfocus --sync %1");
        self.run_xdotool(script);
    }

    /// Clicks at `place`. It needs no pause, since the window gives each press and release a frame.
    pub fn click(&self, [x, y]: [u32; 2]) {
        self.input(&format!("mousemove {x} {y} mousedown 1 mouseup 1"));
    }

    fn run_xdotool(&self, script: &str) {
        let mut command = Command::new(tool("xdotool"));
        command.env("DISPLAY", &self.display);
        Outcome::of(command.args(script.split(' '))).ok();
    }
}

impl Drop for Desktop {
    /// Killed outright, it would leave its socket behind.
    fn drop(&mut self) {
        self.server.signal("TERM");
        self.server.exit_status();
    }
}
