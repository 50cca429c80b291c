//! The images that a sketch samples, each uploaded once.

use std::rc::Rc;
use std::sync::Arc;

use firebox_core::sketch::{Channel, Image, Input, Sketch};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use crate::gpu::{Gpu, Texture};

/// `UploadedImages` holds a texture for each image that a sketch samples.
#[derive(Default)]
pub struct UploadedImages(Vec<Upload>);

#[derive(Clone)]
struct Upload {
    image: Arc<Image>,
    texture: Rc<Texture>,
    has_mipmaps: bool,
}

impl UploadedImages {
    /// Uploads the images of `sketch`. Those that are among `earlier` share its textures.
    pub fn new(gpu: &Gpu, sketch: &Sketch, earlier: &Self) -> Result<Self, Failure> {
        let mut uploads = Self::default();
        for channel in sketch.channels() {
            let Input::Image(image) = &channel.input else {
                continue;
            };
            let upload = match (uploads.position(image), earlier.position(image)) {
                (Some(index), _) => &mut uploads.0[index],
                (None, Some(index)) => uploads.0.push_mut(earlier.0[index].clone()),
                (None, None) => uploads.0.push_mut(Upload::new(gpu, image, channel)?),
            };
            if channel.sampling.mipmaps.is_some() && !upload.has_mipmaps {
                upload.texture.make_mipmaps();
                upload.has_mipmaps = true;
            }
        }
        Ok(uploads)
    }

    /// Finds the texture of this very `image`.
    pub fn texture(&self, image: &Arc<Image>) -> Option<&Texture> {
        Some(&self.0[self.position(image)?].texture)
    }

    fn position(&self, image: &Arc<Image>) -> Option<usize> {
        self.0
            .iter()
            .position(|upload| Arc::ptr_eq(&upload.image, image))
    }
}

impl Upload {
    fn new(gpu: &Gpu, image: &Arc<Image>, channel: &Channel) -> Result<Self, Failure> {
        let texture = gpu.upload(image).map_err(|error| {
            let message = format!("cannot use the texture of `{}`: {error}", channel.name);
            Diagnostic::error(Code::BadTexture, message)
        })?;
        Ok(Self {
            image: image.clone(),
            texture: Rc::new(texture),
            has_mipmaps: false,
        })
    }
}
