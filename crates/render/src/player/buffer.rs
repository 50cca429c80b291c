//! What a buffer pass has drawn, in this frame and the one before.

use firebox_core::geometry::Size;
use firebox_core::sketch::{Output, TextureKind};

use crate::gpu::{Gpu, GpuError, Texture, TextureFormat};

/// A `Fingerprint` is all that a draw of a pass reads. Equal ones give the same picture.
#[derive(Default, PartialEq)]
pub struct Fingerprint {
    pub uniforms: Vec<f64>,
    pub buffer_revisions: Vec<u64>,
}

/// A `Buffer` holds the textures that one pass draws into.
pub struct Buffer {
    output: Output,
    pub current: Texture,
    /// This is kept only if some pass reads it.
    pub previous: Option<Texture>,
    has_mipmaps: bool,
    /// This changes whenever the content does.
    pub revision: u64,
    /// This is what `current` was drawn from, if drawing from the same again can be skipped.
    pub fingerprint: Option<Fingerprint>,
}

/// Gives the kind of texture that a buffer pass with `output` draws into.
pub fn storage_for(gpu: &Gpu, output: Output) -> (TextureKind, TextureFormat) {
    let best_format = gpu.capabilities.buffer_format();
    match output {
        Output::Cube => (TextureKind::Cube, best_format.min(TextureFormat::Half)),
        Output::FloatBuffer(_) => (TextureKind::Flat, best_format),
        Output::ByteBuffer(_) | Output::Image => (TextureKind::Flat, TextureFormat::Byte),
    }
}

impl Buffer {
    /// Makes an empty buffer for a pass with `output`.
    pub fn new(gpu: &Gpu, output: Output, size: Size) -> Result<Self, GpuError> {
        let (kind, format) = storage_for(gpu, output);
        Ok(Self {
            output,
            current: gpu.create_texture(kind, size, format)?,
            previous: None,
            has_mipmaps: false,
            revision: 0,
            fingerprint: None,
        })
    }

    /// Copies both frames into new textures.
    pub fn duplicate(&self, gpu: &Gpu) -> Result<Self, GpuError> {
        let copy = |texture: &Texture| gpu.copy_texture(texture, texture.size);
        let previous = self.previous.as_ref().map(copy).transpose()?;
        Ok(Self {
            current: copy(&self.current)?,
            previous,
            has_mipmaps: false,
            fingerprint: None,
            ..*self
        })
    }

    /// Says whether a pass with `output` can go on with this buffer.
    pub fn is_compatible_with(&self, output: Output) -> bool {
        std::mem::discriminant(&self.output) == std::mem::discriminant(&output)
    }

    /// Resizes as Shadertoy does, keeping the bottom left unscaled, and adds what readers now need.
    pub fn prepare(
        &mut self,
        gpu: &Gpu,
        size: Size,
        needs_previous: bool,
        needs_mipmaps: bool,
    ) -> Result<(), GpuError> {
        let Texture { kind, format, .. } = self.current;
        let mut is_changed = needs_mipmaps && !self.has_mipmaps;
        if needs_previous != self.previous.is_some() {
            let create = || gpu.create_texture(kind, size, format);
            self.previous = needs_previous.then(create).transpose()?;
            is_changed = true;
        }
        for texture in std::iter::once(&mut self.current).chain(&mut self.previous) {
            if texture.size != size {
                *texture = gpu.copy_texture(texture, size)?;
                is_changed = true;
            }
            if is_changed && needs_mipmaps {
                texture.make_mipmaps();
            }
        }
        self.has_mipmaps = needs_mipmaps;
        if is_changed {
            self.invalidate();
        }
        Ok(())
    }

    /// Has this buffer, and those that read it, drawn again.
    pub fn invalidate(&mut self) {
        self.fingerprint = None;
        self.revision += 1;
    }

    /// Notes that all of `current` has been drawn, and from what.
    pub fn mark_drawn(&mut self, fingerprint: Option<Fingerprint>) {
        if self.has_mipmaps {
            self.current.make_mipmaps();
        }
        self.fingerprint = fingerprint;
        self.revision += 1;
    }

    /// Makes the current frame the previous one.
    pub fn advance(&mut self) {
        if let Some(previous) = &mut self.previous {
            std::mem::swap(previous, &mut self.current);
            self.revision += 1;
        }
    }
}
