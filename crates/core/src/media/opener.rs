//! What the core asks of whoever opens its pictures, sounds and videos.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use firebox_glsl::diagnostic::Failure;

use super::Pattern;
use crate::files::{Files, ReadSet};
use crate::sketch::{Camera, Image, Microphone, SoundForm, Stream, TextureKind, Track, Video};

/// `Media` opens what a shader names. Each file that it reads goes into the `ReadSet` that it is given.
pub trait Media {
    /// Decodes or generates a picture.
    fn image(
        &mut self,
        key: ImageKey,
        files: &dyn Files,
        read_set: &mut ReadSet,
    ) -> Result<Arc<Image>, MediaError>;

    /// Gives the picture that has this `description`. It runs `compute` unless some sketch still holds one.
    fn computed(&mut self, description: String, compute: &dyn Fn() -> Image) -> Arc<Image>;

    /// Decodes a sound file.
    fn track(
        &mut self,
        path: &Path,
        files: &dyn Files,
        read_set: &mut ReadSet,
    ) -> Result<Arc<Track>, MediaError>;

    /// Measures a video file, whose frames are decoded only as they are shown.
    fn video(
        &mut self,
        path: &Path,
        files: &dyn Files,
        read_set: &mut ReadSet,
    ) -> Result<Arc<Video>, MediaError>;

    /// Opens the microphone, unless some sketch has it open.
    fn microphone(&mut self) -> Microphone;

    /// Opens the camera, unless some sketch has it open.
    fn camera(&mut self) -> Camera;

    /// Gives the texture of no sound at all.
    fn silence(&self, form: SoundForm) -> Image;

    /// Gives what `stream` holds at the start, for somewhere that cannot play it.
    fn first_image(&self, stream: &Stream) -> Result<Image, Failure>;
}

/// A `MediaError` names a file that could not be opened, and the cause.
#[derive(Debug)]
pub struct MediaError {
    pub path: PathBuf,
    pub cause: Box<dyn Error>,
    /// This is set when the file may be whole, but the machine has no program that reads it.
    pub lacks_decoder: bool,
}

/// An `ImageKey` holds everything that decides an image's texels.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ImageKey {
    pub content: Content,
    pub kind: TextureKind,
    pub flip: bool,
    pub is_srgb: bool,
    pub premultiplies: bool,
}

/// `Content` says where an image's texels come from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Content {
    Files { paths: Vec<PathBuf>, red_only: bool },
    Generated(Pattern),
}
