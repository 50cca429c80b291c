//! Makes a driver finish compiling a program, which most put off until its first draw.
//!
//! What they then make depends on the kinds of texture that are bound, so tiny ones of the same kinds are.

use firebox_core::geometry::{Rect, Size};
use firebox_core::sketch::{Channel, Image, Input, Output, Stream, Texels, TextureKind};
use firebox_glsl::Shape;
use firebox_media::sound::Analyser;

use super::link::LinkedProgram;
use super::source::ProgramSource;
use crate::gpu::{Geometry, Gpu, GpuError, RenderTarget, Texture, TextureFormat};
use crate::player::buffer::storage_for;
use crate::player::input::Keyboard;

/// A `FrameShape` is what a player's frames are drawn into.
#[derive(Clone, Copy)]
pub struct FrameShape {
    pub size: Size,
    pub format: TextureFormat,
}

/// Draws no pixels with `linked`, so that the driver finishes compiling it.
pub(super) fn warm_up(
    gpu: &Gpu,
    linked: &LinkedProgram,
    source: &ProgramSource,
    frame: FrameShape,
) -> Result<(), GpuError> {
    let pass = &source.pass;
    linked.program.activate();
    let channels = pass.channels.iter().zip(&source.buffers);
    let sampled = channels.filter_map(|(channel, buffer)| {
        Some((channel, *buffer, linked.uniform(&channel.uniform)?))
    });
    let mut textures = Vec::new();
    for ((channel, buffer, uniform), unit) in sampled.zip(1..gpu.capabilities.texture_units as u32)
    {
        let texture = textures.push_mut(stand_in(gpu, channel, buffer, frame.size)?);
        if channel.sampling.mipmaps.is_some() {
            texture.make_mipmaps();
        }
        gpu.bind_texture(unit, texture, channel.sampling);
        linked.program.set(&uniform, Shape::INT, &[f64::from(unit)]);
    }

    let (kind, format) = match pass.output {
        Output::Image => (TextureKind::Flat, frame.format),
        output => storage_for(gpu, output),
    };
    let target = gpu.create_texture(kind, Size::new(1, 1), format)?;
    gpu.bind_target(RenderTarget::Texture(&target, 0), target.size.into());
    // No pixel is drawn: with its uniforms at zero, a loop might not end.
    gpu.draw(Geometry::Triangle, Rect::default());
    gpu.finish();
    gpu.check()
}

fn stand_in(
    gpu: &Gpu,
    channel: &Channel,
    buffer: Option<Output>,
    picture: Size,
) -> Result<Texture, GpuError> {
    let image = match &channel.input {
        Input::Image(image) => image,
        Input::Keyboard { rows } => return gpu.upload(&Keyboard::default().image(*rows)),
        Input::Stream(Stream::Sound(_, form)) => return gpu.upload(&Analyser::new(*form).image()),
        Input::Stream(Stream::Video { .. }) => {
            return gpu.create_texture(TextureKind::Flat, Size::new(3, 3), TextureFormat::Byte);
        }
        Input::Pass(_) => {
            let output = buffer.unwrap_or(Output::FULL_BUFFER);
            let (kind, format) = storage_for(gpu, output);
            return gpu.create_texture(kind, shrunk(output.size(picture)), format);
        }
    };
    let size = shrunk(image.size);
    let layers = match image.layers {
        few @ ..=6 => few,
        many => shrunk_side(many),
    };
    let count = 4 * size.area() as usize * layers as usize;
    let texels = match image.texels {
        Texels::Bytes(_) => Texels::Bytes(vec![0; count]),
        Texels::Floats(_) => Texels::Floats(vec![0.0; count]),
    };
    gpu.upload(&Image {
        size,
        layers,
        texels,
        ..**image
    })
}

fn shrunk(size: Size) -> Size {
    Size::new(shrunk_side(size.width), shrunk_side(size.height))
}

/// llvmpipe makes other code for a side that is a power of two.
fn shrunk_side(side: u32) -> u32 {
    side.min(if side.is_power_of_two() { 4 } else { 3 })
}
