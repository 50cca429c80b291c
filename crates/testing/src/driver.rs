//! Runs firebox on `driver.c`, which gives llvmpipe the habits of other drivers.

use std::path::Path;
use std::process::Command;

use super::Outcome;
use super::process::tool;

/// `Calls` counts what firebox asked of the driver between two swaps.
#[derive(Clone, Copy, Debug)]
pub struct Calls {
    pub draws: u64,
    pub waits: u64,
    pub most_pixels: u64,
}

/// Makes `command`, which must run in `folder` and have a display, use the driver with `habits`.
pub fn install(command: &mut Command, folder: &Path, habits: &str) {
    let libraries = folder.join("driver");
    std::fs::create_dir_all(&libraries).unwrap();
    let mut compiler = Command::new(tool("cc"));
    compiler.args(["-D_GNU_SOURCE", "-shared", "-fPIC"]);
    compiler.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/src/driver.c"));
    compiler.arg("-o").arg(libraries.join("libGL.so.1"));
    Outcome::of(compiler.arg("-l:libGLX.so.0")).ok();
    // With no EGL, commands that need no window go through GLX too.
    command
        .env("LD_LIBRARY_PATH", libraries)
        .env("DRIVER", habits)
        .env("__EGL_VENDOR_LIBRARY_FILENAMES", "none");
}

/// Gives one entry for each swap so far.
pub fn calls(folder: &Path) -> Vec<Calls> {
    let parse = |line: &str| {
        let words = line.strip_suffix('\n')?.split(' ');
        let mut numbers = words.map(|word| word.parse().ok());
        Some(Calls {
            draws: numbers.next()??,
            waits: numbers.next()??,
            most_pixels: numbers.next()??,
        })
    };
    let text = std::fs::read_to_string(folder.join("calls")).unwrap_or_default();
    text.split_inclusive('\n').filter_map(parse).collect()
}
