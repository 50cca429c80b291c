//! The images behind channels: files, generated textures, and stand-ins for what cannot be had.

mod decode;
mod generate;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

pub use decode::open_picture;

use super::Builder;
use super::channels::{Request, Source};
use crate::diagnostic::{Diagnostic, Failure};
use crate::sketch::{Image, TextureKind};
use crate::source::disk::Footprint;

const PICTURE_ENDINGS: [&str; 14] =
    ["png", "jpg", "jpeg", "webp", "gif", "bmp", "tga", "hdr", "exr", "bin", "dds", "ktx", "tif", "tiff"];
const VIDEO_ENDINGS: [&str; 5] = ["mp4", "webm", "ogv", "mov", "mkv"];

/// The ways that people name the faces +X, -X, +Y, -Y, +Z and -Z.
pub(super) const FACE_NAMES: [[&str; 6]; 5] = [
    ["px", "nx", "py", "ny", "pz", "nz"],
    ["posx", "negx", "posy", "negy", "posz", "negz"],
    ["e", "w", "u", "d", "n", "s"],
    ["east", "west", "up", "down", "north", "south"],
    ["right", "left", "top", "bottom", "front", "back"],
];

/// Keeps an image for as long as some sketch holds it, so that a reload need not decode it again.
#[derive(Default)]
pub struct ImageCache(HashMap<Key, Cached>);

struct Cached {
    image: Weak<Image>,
    /// The reads that it was decoded from.
    footprint: Footprint,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    content: Content,
    kind: TextureKind,
    flip: bool,
    is_srgb: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Content {
    Files { paths: Vec<PathBuf>, red_only: bool },
    Generated(generate::Pattern),
}

fn has_ending(path: &str, endings: &[&str]) -> bool {
    Path::new(path).extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

/// Whether a channel's path is that of a picture or a video, rather than of a shader.
pub fn names_media(path: &str) -> bool {
    has_ending(path, &PICTURE_ENDINGS) || has_ending(path, &VIDEO_ENDINGS)
}

fn remote_name(address: &str) -> &str {
    address.split(['?', '#']).next().and_then(|path| path.rsplit(['/', '\\']).next()).unwrap_or_default()
}

/// What the user's copy of a remote picture is called: its own name, then those of a cube's other faces.
pub fn copy_names(address: &str, kind: TextureKind) -> Vec<String> {
    let name = remote_name(address);
    let Some((stem, ending)) = name.rsplit_once('.').filter(|_| has_ending(name, &PICTURE_ENDINGS)) else {
        return Vec::new();
    };
    let faces = if kind == TextureKind::Cube { 1..6 } else { 0..0 };
    std::iter::once(name.to_owned()).chain(faces.map(|face| format!("{stem}_{face}.{ending}"))).collect()
}

pub fn stand_in_warning(missing: &BTreeSet<String>) -> Option<Diagnostic> {
    let names = missing.iter().map(String::as_str).collect::<Vec<_>>().join(", ");
    let warning =
        Diagnostic::warning(format!("a generated stand-in, or silence for audio, takes the place of: {names}"));
    let hint = "firebox fetches nothing and plays no audio or video; put pictures that you have, under these names, in a folder and pass `--media DIR`";
    (!missing.is_empty()).then(|| warning.hint(hint))
}

impl Builder<'_> {
    pub(super) fn image(&mut self, request: &Request) -> Result<Arc<Image>, Failure> {
        let key = Key {
            content: self.content(request)?,
            kind: request.kind,
            flip: request.flips(),
            is_srgb: request.is_srgb,
        };
        if let Some(cached) = self.images.0.get(&key)
            && let Some(image) = cached.image.upgrade()
            && !cached.footprint.is_stale()
        {
            self.reader.footprint.absorb(cached.footprint.clone());
            return Ok(image);
        }
        let mut footprint = Footprint::default();
        let mut image = match &key.content {
            Content::Generated(pattern) => generate::image(*pattern, key.kind),
            Content::Files { paths, red_only } => {
                let decoded = decode::image(paths, key.kind, *red_only, &mut footprint);
                self.reader.footprint.absorb(footprint.clone());
                decoded.map_err(|(path, error)| self.texture_error(request, &path, error))?
            }
        };
        image.is_srgb = key.is_srgb;
        if key.flip {
            decode::flip(&mut image);
        }
        let image = Arc::new(image);
        self.images.0.retain(|_, held| held.image.strong_count() > 0);
        self.images.0.insert(key, Cached { image: Arc::downgrade(&image), footprint });
        Ok(image)
    }

    fn texture_error(&self, request: &Request, path: &Path, cause: impl std::fmt::Display) -> Failure {
        self.reader.error(request.span, format!("cannot use the texture `{}`: {cause}", path.display())).into()
    }

    fn content(&mut self, request: &Request) -> Result<Content, Failure> {
        let (paths, pattern, called) = match &request.source {
            Source::File(path) if has_ending(path, &VIDEO_ENDINGS) => (None, None, path.as_str()),
            Source::File(path) => (Some(self.own_files(path, request)?), None, path.as_str()),
            Source::Site(path) | Source::Url(path) => {
                let name = remote_name(path);
                let is_site = matches!(request.source, Source::Site(_));
                (
                    self.users_copy(name, request),
                    generate::Pattern::of_site(name).filter(|_| is_site),
                    if is_site { name } else { path },
                )
            }
            Source::Silence(called) => {
                self.stand_ins.insert(called.clone());
                (None, Some(generate::Pattern::Silence), "")
            }
            _ => (None, Some(generate::Pattern::Clouds), ""),
        };
        Ok(match (paths, pattern) {
            (Some(paths), _) => Content::Files { paths, red_only: pattern.is_some_and(generate::Pattern::is_red_only) },
            (None, Some(pattern)) => Content::Generated(pattern),
            (None, None) => {
                self.stand_ins.insert(called.to_owned());
                Content::Generated(generate::Pattern::StandIn)
            }
        })
    }

    /// The file that a path names, or the six that its `{}` does.
    fn own_files(&mut self, path: &str, request: &Request) -> Result<Vec<PathBuf>, Failure> {
        let mut find = |name: &str| match request.span {
            Some(span) => self.reader.find(name, span.file, self.options.media.as_slice()),
            None => self.reader.footprint.finds(Path::new(name)).then(|| name.into()),
        };
        let (found, cause) = if path.contains("{}") {
            let mut sets =
                FACE_NAMES.iter().map(|faces| faces.iter().map(|face| find(&path.replace("{}", face))).collect());
            (sets.find_map(|set| set), "there are not six files with px, nx, py, ny, pz and nz in place of `{}`")
        } else {
            (find(path).map(|found| vec![found]), "there is no such file")
        };
        found.ok_or_else(|| self.texture_error(request, Path::new(path), cause))
    }

    /// The user's own copy of remote media, in the media folder or beside the shader.
    fn users_copy(&mut self, name: &str, request: &Request) -> Option<Vec<PathBuf>> {
        let media =
            self.options.media.iter().flat_map(|media| ["", "media/a", "a", "presets"].map(|inner| media.join(inner)));
        let beside = request.span.and_then(|span| self.reader.sources[span.file].path.parent()).map(Path::to_owned);
        let names = copy_names(name, request.kind);
        let first = names.first()?;
        let folder = media.chain(beside).find(|folder| self.reader.footprint.finds(&folder.join(first)))?;
        Some(names.iter().map(|name| folder.join(name)).collect())
    }
}
