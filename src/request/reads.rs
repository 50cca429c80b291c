//! Everything that was read to load a request, so that a later change can be noticed.

use std::path::Path;

use firebox_core::files::ReadSet;
use firebox_core::hosts::common::Shader;
use firebox_os::Disk;

use super::load_request::LoadRequest;

/// `RequestReads` records what one load of a request read, and which shaders it found.
#[derive(Default)]
pub struct RequestReads {
    /// This is what was read to find the shaders in folders.
    pub folders: ReadSet,
    /// This is what was read to load the shaders.
    pub files: ReadSet,
    pub shaders: Vec<Shader>,
}

impl RequestReads {
    /// Gives every path to watch.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.paths().chain(self.folders.paths())
    }

    /// Says whether loading `request` again could give a different result. A change in a folder counts only
    /// if the folder now has other shaders.
    pub fn is_stale(&mut self, request: &LoadRequest) -> bool {
        if self.folders.is_stale(&Disk) {
            let mut folders = ReadSet::default();
            if request.shaders(&mut folders).unwrap_or_default() != self.shaders {
                return true;
            }
            self.folders = folders;
        }
        self.files.is_stale(&Disk)
    }
}
