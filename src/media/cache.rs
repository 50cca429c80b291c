//! Keeps media for as long as some sketch holds them, so that a reload need not decode them again.

use std::collections::HashMap;
use std::convert::Infallible;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use super::alpha::premultiply;
use super::decode;
use super::error::FileError;
use super::flip::flip_image;
use super::generate::{self, Pattern};
use super::sound::{self, SoundError};
use super::video::{self, VideoError};
use crate::sketch::{Capture, Device, Image, Texels, TextureKind, Track, Video};
use crate::source::ReadSet;

#[derive(Default)]
pub struct MediaCache {
    images: Held<ImageKey, Image>,
    /// By their descriptions.
    computed: Held<String, Image>,
    tracks: Held<PathBuf, Track>,
    videos: Held<PathBuf, Video>,
    microphone: Weak<Capture<Track>>,
    camera: Weak<Capture<Option<Arc<Image>>>>,
}

/// Everything that decides an image's texels.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ImageKey {
    pub content: Content,
    pub kind: TextureKind,
    pub flip: bool,
    pub is_srgb: bool,
    pub premultiplies: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Content {
    Files { paths: Vec<PathBuf>, red_only: bool },
    Generated(Pattern),
}

/// The files that each thing comes from are added to `read_set`.
impl MediaCache {
    pub fn image(
        &mut self,
        key: ImageKey,
        read_set: &mut ReadSet,
    ) -> Result<Arc<Image>, FileError> {
        self.images.get(key.clone(), read_set, |reads| {
            let mut image = match &key.content {
                Content::Generated(pattern) => generate::image(*pattern, key.kind),
                Content::Files { paths, red_only } => {
                    decode::image(paths, key.kind, *red_only, key.is_srgb, reads)?
                }
            };
            image.is_srgb = key.is_srgb && matches!(image.texels, Texels::Bytes(_));
            if key.premultiplies {
                premultiply(&mut image.texels);
            }
            if key.flip {
                flip_image(&mut image);
            }
            Ok(image)
        })
    }

    /// The image that has this `description`, which `compute` makes unless some sketch still holds it.
    pub fn computed(&mut self, description: String, compute: impl FnOnce() -> Image) -> Arc<Image> {
        let Ok(image) = self.computed.get::<Infallible>(
            description,
            &mut ReadSet::default(),
            |_| Ok(compute()),
        );
        image
    }

    pub fn track(&mut self, path: &Path, read_set: &mut ReadSet) -> Result<Arc<Track>, SoundError> {
        self.tracks
            .get(path.into(), read_set, |reads| sound::decode(path, reads))
    }

    pub fn video(&mut self, path: &Path, read_set: &mut ReadSet) -> Result<Arc<Video>, VideoError> {
        self.videos
            .get(path.into(), read_set, |reads| video::probe(path, reads))
    }

    /// Even a pinned pane, or one whose file is broken, then stops recording.
    pub fn close(&mut self, device: Device) {
        match device {
            Device::Microphone => std::mem::take(&mut self.microphone)
                .upgrade()
                .iter()
                .for_each(|open| open.close()),
            Device::Camera => std::mem::take(&mut self.camera)
                .upgrade()
                .iter()
                .for_each(|open| open.close()),
        }
    }

    /// Opens it, unless some sketch has it open.
    pub fn microphone(&mut self) -> Arc<Capture<Track>> {
        shared(&mut self.microphone, sound::open_microphone)
    }

    pub fn camera(&mut self) -> Arc<Capture<Option<Arc<Image>>>> {
        shared(&mut self.camera, video::open_camera)
    }
}

fn shared<T>(known: &mut Weak<T>, open: fn() -> Arc<T>) -> Arc<T> {
    let device = known.upgrade().unwrap_or_else(open);
    *known = Arc::downgrade(&device);
    device
}

/// Each with the reads that it was made from.
struct Held<K, T>(HashMap<K, (Weak<T>, ReadSet)>);

impl<K, T> Default for Held<K, T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<K: Eq + Hash, T> Held<K, T> {
    fn get<E>(
        &mut self,
        key: K,
        read_set: &mut ReadSet,
        make: impl FnOnce(&mut ReadSet) -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        if let Some((held, reads)) = self.0.get(&key)
            && let Some(held) = held.upgrade()
            && !reads.is_stale()
        {
            read_set.absorb(reads.clone());
            return Ok(held);
        }
        let mut reads = ReadSet::default();
        let made = make(&mut reads);
        read_set.absorb(reads.clone());
        let made = Arc::new(made?);
        self.0.retain(|_, (held, _)| held.strong_count() > 0);
        self.0.insert(key, (Arc::downgrade(&made), reads));
        Ok(made)
    }
}
