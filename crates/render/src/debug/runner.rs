//! Draws variants of a sketch's passes, beside a frame that has been drawn, and reads their floats.

use firebox_core::geometry::{Rect, Size};
use firebox_core::sketch::{Output, Pass, TextureKind};
use firebox_glsl::diagnostic::{Code, Diagnostic};

use crate::gpu::TextureFormat;
use crate::player::{DrawError, FrameInputs, Pacer, Player, ProgramSource};

/// The player's buffers must hold the frame that `inputs` are of.
pub struct PassRunner<'a> {
    pub player: &'a mut Player,
    pub pacer: &'a mut Pacer,
    pub inputs: &'a FrameInputs,
    /// Asked between slices.
    pub is_interrupted: &'a mut dyn FnMut() -> bool,
    /// A caller that compiles elsewhere sets this. A draw that lacks its program leaves the source here, and stops.
    pub missing_program: Option<&'a mut Option<ProgramSource>>,
}

impl PassRunner<'_> {
    /// Gives the size that `pass` draws at in this frame.
    pub fn size_of(&self, pass: &Pass) -> Size {
        pass.size(self.inputs.size, &self.inputs.values)
    }

    /// Every pixel of `variant` drawn at `size`, with the bottom row first.
    pub(super) fn draw(&mut self, variant: &Pass, size: Size) -> Result<Vec<[f32; 4]>, DrawError> {
        self.draw_and_read(variant, size, size.into())
    }

    /// Draws `pass` into a target of `size`, and reads back a part of that.
    pub(super) fn draw_and_read(
        &mut self,
        variant: &Pass,
        size: Size,
        part: Rect,
    ) -> Result<Vec<[f32; 4]>, DrawError> {
        let gpu = self.player.gpu();
        if gpu.capabilities.drawable != TextureFormat::Float {
            let error = Diagnostic::error(
                Code::Graphics,
                "this driver cannot draw to 32-bit floats, which looking inside a shader needs",
            );
            return Err(error
                .hint("on OpenGL ES that takes the extension EXT_color_buffer_float")
                .into());
        }
        if let Some(missing) = &mut self.missing_program {
            // Any pass of floats will do to say what it is drawn into.
            let pass = Pass {
                output: Output::FULL_BUFFER,
                ..variant.clone()
            };
            let source = ProgramSource::new(self.player.sketch(), &pass, &self.inputs.values);
            if !self.player.programs.has(source.key) {
                **missing = Some(source);
                return Err(DrawError::Interrupted);
            }
        }
        let target =
            self.player
                .gpu()
                .create_texture(TextureKind::Flat, size, TextureFormat::Float)?;
        self.player.draw_variant(
            variant,
            self.inputs,
            &target,
            self.pacer,
            self.is_interrupted,
        )?;
        let gpu = self.player.gpu();
        let floats = gpu.read_floats(&target, part);
        gpu.check()?;
        Ok(floats.as_chunks().0.to_vec())
    }
}
