//! What a buffer pass has drawn, in this frame and the one before.

use crate::base::geometry::Size;
use crate::gpu::{Gpu, GpuError, Texture, TextureFormat};
use crate::sketch::{Output, TextureKind};

pub struct Buffer {
    output: Output,
    pub current: Texture,
    /// Kept only if some pass reads it.
    pub previous: Option<Texture>,
    has_mipmaps: bool,
    /// Changes whenever the content does.
    pub revision: u64,
    /// What `current` was drawn from, if drawing from the same again can be skipped.
    pub inputs: Option<Vec<f64>>,
}

impl Buffer {
    pub fn new(gpu: &Gpu, output: Output, size: Size) -> Result<Self, GpuError> {
        let deepest = gpu.abilities.buffer_format();
        let (kind, format) = match output {
            Output::Cube => (TextureKind::Cube, deepest.min(TextureFormat::Half)),
            Output::FloatBuffer(_) => (TextureKind::Flat, deepest),
            Output::ByteBuffer | Output::Image => (TextureKind::Flat, TextureFormat::Byte),
        };
        Ok(Self {
            output,
            current: gpu.blank(kind, size, format)?,
            previous: None,
            has_mipmaps: false,
            revision: 0,
            inputs: None,
        })
    }

    pub fn duplicate(&self, gpu: &Gpu) -> Result<Self, GpuError> {
        let copy = |texture: &Texture| gpu.resized(texture, texture.size);
        let previous = self.previous.as_ref().map(copy).transpose()?;
        Ok(Self {
            current: copy(&self.current)?,
            previous,
            has_mipmaps: false,
            inputs: None,
            ..*self
        })
    }

    /// Whether a pass with `output` can go on with this buffer.
    pub fn suits(&self, output: Output) -> bool {
        std::mem::discriminant(&self.output) == std::mem::discriminant(&output)
    }

    /// Resizes as Shadertoy does, keeping the bottom left unscaled, and adds what readers now need.
    pub fn fit(
        &mut self,
        gpu: &Gpu,
        size: Size,
        is_remembered: bool,
        wants_mipmaps: bool,
    ) -> Result<(), GpuError> {
        let (kind, format) = (self.current.kind, self.current.format);
        let mut is_changed = wants_mipmaps && !self.has_mipmaps;
        if is_remembered != self.previous.is_some() {
            self.previous = is_remembered
                .then(|| gpu.blank(kind, size, format))
                .transpose()?;
            is_changed = true;
        }
        for texture in std::iter::once(&mut self.current).chain(&mut self.previous) {
            if texture.size != size {
                (*texture, is_changed) = (gpu.resized(texture, size)?, true);
            }
            if is_changed && wants_mipmaps {
                texture.make_mipmaps();
            }
        }
        self.has_mipmaps = wants_mipmaps;
        if is_changed {
            self.forget_inputs();
        }
        Ok(())
    }

    pub fn forget_inputs(&mut self) {
        self.inputs = None;
        self.revision += 1;
    }

    pub fn redrawn(&mut self, inputs: Option<Vec<f64>>) {
        if self.has_mipmaps {
            self.current.make_mipmaps();
        }
        self.inputs = inputs;
        self.revision += 1;
    }

    pub fn advance(&mut self) {
        if let Some(previous) = &mut self.previous {
            std::mem::swap(previous, &mut self.current);
            self.revision += 1;
        }
    }
}
