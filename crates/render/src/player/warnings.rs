//! Ways in which a sketch runs here other than as it was written.

use firebox_core::sketch::{Output, Pass, Sketch};
use firebox_glsl::diagnostic::{Code, Diagnostic};

use crate::gpu::TextureFormat;

/// Gives a warning, if the sketch wants buffers of 32-bit floats and the device gives only `buffer_format`.
pub fn buffer_fallback(sketch: &Sketch, buffer_format: TextureFormat) -> Option<Diagnostic> {
    let precision = match buffer_format {
        TextureFormat::Float => return None,
        TextureFormat::Half => "16-bit floats",
        TextureFormat::Byte => "8 bits, from 0 to 1",
    };
    let wants_floats = |pass: &Pass| matches!(pass.output, Output::FloatBuffer(_));
    if !sketch.passes.iter().any(wants_floats) {
        return None;
    }
    let message = format!(
        "this device cannot draw to and filter RGBA32F, so buffers fall back to {precision}"
    );
    Some(Diagnostic::warning(Code::Graphics, message).in_file(sketch.path()))
}

/// Gives a note, if some pass was not valid GLSL ES and so runs as desktop GLSL.
pub fn desktop_only(sketch: &Sketch) -> Option<Diagnostic> {
    let mut passes = sketch.passes.iter();
    let es_error = passes.find_map(|pass| pass.es_failure.as_ref()?.0.first())?;
    let message = format!(
        "this runs as desktop GLSL; a browser would refuse it: {}",
        es_error.message
    );
    Some(Diagnostic::note(Code::BrowserRefuses, message).at(es_error.place.clone()))
}
