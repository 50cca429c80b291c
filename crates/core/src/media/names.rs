//! What the names of media files say.

use std::path::Path;

use crate::sketch::TextureKind;

/// The first nine are those that firebox decodes.
const PICTURE_ENDINGS: [&str; 21] = [
    "png", "jpg", "jpeg", "webp", "gif", "bmp", "tga", "hdr", "exr", "bin", "dds", "ktx", "tif",
    "tiff", "ktx2", "svg", "psd", "qoi", "avif", "heic", "jxl",
];
const VIDEO_ENDINGS: [&str; 17] = [
    "mp4", "webm", "ogv", "mov", "mkv", "avi", "m4v", "mpg", "mpeg", "wmv", "flv", "mts", "ts",
    "m2ts", "mxf", "3gp", "y4m",
];
/// The last five are here only to be refused by name.
const SOUND_ENDINGS: [&str; 10] = [
    "wav", "mp3", "ogg", "oga", "flac", "m4a", "aac", "opus", "aiff", "wma",
];

/// These are the ways that people name the faces +X, -X, +Y, -Y, +Z and -Z.
pub const FACE_NAMES: [[&str; 6]; 5] = [
    ["px", "nx", "py", "ny", "pz", "nz"],
    ["posx", "negx", "posy", "negy", "posz", "negz"],
    ["e", "w", "u", "d", "n", "s"],
    ["east", "west", "up", "down", "north", "south"],
    ["right", "left", "top", "bottom", "front", "back"],
];

/// Says whether `path` has one of `endings`, in any case.
pub(crate) fn has_ending(path: impl AsRef<Path>, endings: &[&str]) -> bool {
    let ending = path.as_ref().extension().unwrap_or_default();
    endings.iter().any(|each| ending.eq_ignore_ascii_case(each))
}

/// Says whether a channel's path is that of a picture, a video or a sound, rather than of a shader.
pub fn is_media_path(path: &str) -> bool {
    has_ending(path, &PICTURE_ENDINGS) || is_video_path(path) || is_sound_path(path)
}

/// Says whether `path` has the ending of a sound file.
pub fn is_sound_path(path: &str) -> bool {
    has_ending(path, &SOUND_ENDINGS)
}

/// Says whether it is in a format that firebox decodes as one flat picture.
pub fn is_readable_picture(path: &str) -> bool {
    has_ending(path, &PICTURE_ENDINGS[..9])
}

/// Says whether `path` has the ending of a video.
pub fn is_video_path(path: &str) -> bool {
    has_ending(path, &VIDEO_ENDINGS)
}

/// Gives the file's name in a web address.
pub fn remote_name(address: &str) -> &str {
    let path = address.split(['?', '#']).next().unwrap_or_default();
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// Lists the names of the user's copy of a remote picture: its own, then those of a cube's other faces.
pub fn local_copy_names(address: &str, kind: TextureKind) -> Vec<String> {
    let name = remote_name(address);
    if !is_media_path(name) {
        return Vec::new();
    }
    let mut names = vec![name.to_owned()];
    if kind == TextureKind::Cube
        && let Some((stem, ending)) = name.rsplit_once('.')
    {
        names.extend((1..6).map(|face| format!("{stem}_{face}.{ending}")));
    }
    names
}
