//! Turns the frames of a stream into textures.

use std::sync::Arc;

use firebox_core::sketch::{Image, Stream, TextureKind, Video, VideoSource};
use firebox_glsl::diagnostic::{Code, Diagnostic};

use crate::sound::Analyser;
use crate::texels::flip_image;
use crate::video::{VideoError, VideoReader};

/// A video is this colour until its first frame has come.
pub const NO_FRAME: [u8; 4] = [64, 64, 64, 255];

/// Gives what `stream` holds at time zero.
pub(super) fn first_image(stream: &Stream) -> Result<Image, Diagnostic> {
    match stream {
        Stream::Sound(source, form) => {
            let mut analyser = Analyser::new(*form);
            analyser.step(source, 0.0);
            Ok(analyser.image())
        }
        Stream::Video {
            source,
            flips,
            is_srgb,
        } => {
            let frame = match source {
                VideoSource::File(video) => VideoReader::new(video.clone())
                    .frame_at(0.0, None)
                    .map_err(|error| undecodable(video, &error))?,
                VideoSource::Camera(camera) => camera.latest(),
            };
            Ok(match frame {
                Some(frame) => frame_texture(frame, *flips, *is_srgb),
                None => Image::solid(TextureKind::Flat, NO_FRAME),
            })
        }
    }
}

/// Makes a texture of a video's `frame`, the way up and in the colour space that its channel asks for.
pub fn frame_texture(frame: Arc<Image>, flips: bool, is_srgb: bool) -> Image {
    let mut image = Image {
        is_srgb,
        ..Arc::unwrap_or_clone(frame)
    };
    if flips {
        flip_image(&mut image);
    }
    image
}

/// Makes the error for a video that stops playing.
pub fn undecodable(video: &Video, error: &VideoError) -> Diagnostic {
    Diagnostic::error(Code::BadTexture, format!("cannot play this video: {error}"))
        .in_file(&video.path)
}
