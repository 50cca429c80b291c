//! Keeps media for as long as some sketch holds them, so that a reload need not decode them again.

use std::collections::HashMap;
use std::convert::Infallible;
use std::error::Error;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use firebox_core::files::{Files, MemoryFiles, ReadSet};
use firebox_core::media::{Content, ImageKey, Media, MediaError};
use firebox_core::sketch::{
    Camera, Device, Image, Microphone, SoundForm, Stream, Texels, Track, Video,
};
use firebox_glsl::diagnostic::Failure;

use super::sound::{self, Analyser};
use super::texels::{flip_image, premultiply};
use super::video::{self, VideoError};
use super::{decode, generate, stream};
use crate::capture::Captured;

/// A `MediaCache` decodes and opens media for the core, and shares what is still in use.
#[derive(Default)]
pub struct MediaCache {
    images: Held<ImageKey, Image>,
    /// These are kept by their descriptions.
    computed: Held<String, Image>,
    tracks: Held<PathBuf, Track>,
    videos: Held<PathBuf, Video>,
    microphone: Weak<Captured<Track>>,
    camera: Weak<Captured<Option<Arc<Image>>>>,
}

impl MediaCache {
    /// Closes `device`, so that even a pinned pane, or one whose file is broken, stops recording.
    pub fn close(&mut self, device: Device) {
        match device {
            Device::Microphone => close(&mut self.microphone),
            Device::Camera => close(&mut self.camera),
        }
    }
}

impl Media for MediaCache {
    fn image(
        &mut self,
        key: ImageKey,
        files: &dyn Files,
        read_set: &mut ReadSet,
    ) -> Result<Arc<Image>, MediaError> {
        self.images.get(key.clone(), files, read_set, |reads| {
            let mut image = match &key.content {
                Content::Generated(pattern) => generate::image(*pattern, key.kind),
                Content::Files { paths, red_only } => {
                    decode::image(paths, key.kind, *red_only, key.is_srgb, files, reads)
                        .map_err(|(path, cause)| in_file(&path, cause))?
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

    fn computed(&mut self, description: String, compute: &dyn Fn() -> Image) -> Arc<Image> {
        let make = |_: &mut ReadSet| Ok::<_, Infallible>(compute());
        let reads = &mut ReadSet::default();
        let Ok(image) = self
            .computed
            .get(description, &MemoryFiles::EMPTY, reads, make);
        image
    }

    fn track(
        &mut self,
        path: &Path,
        files: &dyn Files,
        read_set: &mut ReadSet,
    ) -> Result<Arc<Track>, MediaError> {
        let decode = |reads: &mut ReadSet| sound::decode(path, files, reads);
        let track = self.tracks.get(path.into(), files, read_set, decode);
        track.map_err(|cause| in_file(path, cause))
    }

    fn video(
        &mut self,
        path: &Path,
        files: &dyn Files,
        read_set: &mut ReadSet,
    ) -> Result<Arc<Video>, MediaError> {
        let probe = |reads: &mut ReadSet| video::probe(path, files, reads);
        let video = self.videos.get(path.into(), files, read_set, probe);
        video.map_err(|cause| MediaError {
            lacks_decoder: matches!(cause, VideoError::NoFfmpeg(_)),
            ..in_file(path, cause)
        })
    }

    fn microphone(&mut self) -> Microphone {
        shared::<Captured<_>>(&mut self.microphone, sound::open_microphone)
    }

    fn camera(&mut self) -> Camera {
        shared::<Captured<_>>(&mut self.camera, video::open_camera)
    }

    fn silence(&self, form: SoundForm) -> Image {
        Analyser::new(form).image()
    }

    fn first_image(&self, stream: &Stream) -> Result<Image, Failure> {
        Ok(stream::first_image(stream)?)
    }
}

fn in_file(path: &Path, cause: impl Error + 'static) -> MediaError {
    MediaError {
        path: path.to_owned(),
        cause: Box::new(cause),
        lacks_decoder: false,
    }
}

fn close<T>(known: &mut Weak<Captured<T>>) {
    if let Some(open) = std::mem::take(known).upgrade() {
        open.close();
    }
}

fn shared<T>(known: &mut Weak<T>, open: fn() -> Arc<T>) -> Arc<T> {
    let device = known.upgrade().unwrap_or_else(open);
    *known = Arc::downgrade(&device);
    device
}

/// A `Held` map keeps each value while it is in use, with the reads that it was made from.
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
        files: &dyn Files,
        read_set: &mut ReadSet,
        make: impl FnOnce(&mut ReadSet) -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        if let Some((held, reads)) = self.0.get(&key)
            && let Some(held) = held.upgrade()
            && !reads.is_stale(files)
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
