//! Keeps an image for as long as some sketch holds it, so that a reload need not decode it again.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Weak};

use super::decode;
use super::error::FileError;
use super::flip::flip_image;
use super::generate::{self, Pattern};
use crate::sketch::{Image, Texels, TextureKind};
use crate::source::ReadSet;

#[derive(Default)]
pub struct ImageCache {
    images: HashMap<ImageKey, CachedImage>,
    /// By their descriptions.
    computed: HashMap<String, Weak<Image>>,
}

struct CachedImage {
    image: Weak<Image>,
    /// The reads that it was decoded from.
    read_set: ReadSet,
}

/// Everything that decides an image's texels.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ImageKey {
    pub content: Content,
    pub kind: TextureKind,
    pub flip: bool,
    pub is_srgb: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Content {
    Files { paths: Vec<PathBuf>, red_only: bool },
    Generated(Pattern),
}

impl ImageCache {
    /// The image that has this `description`, which `compute` makes unless some sketch still holds it.
    pub fn computed(&mut self, description: String, compute: impl FnOnce() -> Image) -> Arc<Image> {
        self.computed.retain(|_, image| image.strong_count() > 0);
        let known = self.computed.entry(description).or_default();
        let image = known.upgrade().unwrap_or_else(|| Arc::new(compute()));
        *known = Arc::downgrade(&image);
        image
    }

    /// The image for `key`. The files that it comes from are added to `read_set`.
    pub fn image(
        &mut self,
        key: ImageKey,
        read_set: &mut ReadSet,
    ) -> Result<Arc<Image>, FileError> {
        if let Some(cached) = self.images.get(&key)
            && let Some(image) = cached.image.upgrade()
            && !cached.read_set.is_stale()
        {
            read_set.absorb(cached.read_set.clone());
            return Ok(image);
        }
        let mut reads = ReadSet::default();
        let mut image = match &key.content {
            Content::Generated(pattern) => generate::image(*pattern, key.kind),
            Content::Files { paths, red_only } => {
                let decoded = decode::image(paths, key.kind, *red_only, key.is_srgb, &mut reads);
                read_set.absorb(reads.clone());
                decoded?
            }
        };
        image.is_srgb = key.is_srgb && matches!(image.texels, Texels::Bytes(_));
        if key.flip {
            flip_image(&mut image);
        }
        let image = Arc::new(image);
        self.images.retain(|_, held| held.image.strong_count() > 0);
        self.images.insert(
            key,
            CachedImage {
                image: Arc::downgrade(&image),
                read_set: reads,
            },
        );
        Ok(image)
    }
}
