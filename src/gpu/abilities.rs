//! What a context can do.

use std::ffi::CStr;

use glow::HasContext;

use super::TextureFormat;
use crate::translate::Api;

#[derive(Clone, Debug)]
pub struct Abilities {
    pub api: Api,
    pub renderer: String,
    /// As the driver gives it, usually with its own name and version.
    pub version: String,
    pub is_es2: bool,
    /// The latest desktop GLSL that it takes, such as 450.
    pub desktop_glsl: u32,
    /// The longest side of a texture that can also be drawn into.
    pub longest_side: u32,
    pub longest_volume_side: u32,
    pub texture_units: usize,
    /// The deepest format that can be drawn into.
    pub drawable: TextureFormat,
    /// The deepest format that can be sampled with linear filtering.
    pub filterable: TextureFormat,
    pub has_high_precision: bool,
    pub(super) has_timer: bool,
    /// The name of the function that says whether the GPU was reset.
    pub(super) reset_query: Option<&'static CStr>,
}

impl Abilities {
    /// # Safety
    ///
    /// The context of `gl` must be current.
    pub(super) unsafe fn of(gl: &glow::Context) -> Self {
        let has = |extension: &str| gl.supported_extensions().contains(extension);
        let is_es = gl.version().is_embedded;
        let is_es2 = is_es && gl.version().major < 3;
        // SAFETY: the caller has made the context current, and each query exists in its version.
        let (renderer, limit, has_high_precision) = unsafe {
            let high = || {
                gl.get_shader_precision_format(glow::FRAGMENT_SHADER, glow::HIGH_FLOAT)
                    .is_some()
            };
            (
                gl.get_parameter_string(glow::RENDERER),
                |name: u32| gl.get_parameter_i32(name) as u32,
                !is_es2 || high(),
            )
        };
        // SAFETY: the caller has made the context current.
        let version = unsafe { gl.get_parameter_string(glow::VERSION) };
        let deepest = |float: bool, half: bool| match (is_es2, !is_es || float, half) {
            (false, true, _) => TextureFormat::Float,
            (false, false, true) => TextureFormat::Half,
            _ => TextureFormat::Byte,
        };
        let reset_queries = [
            ("GL_ARB_robustness", c"glGetGraphicsResetStatusARB"),
            ("GL_EXT_robustness", c"glGetGraphicsResetStatusEXT"),
        ];
        Self {
            api: if is_es { Api::Es } else { Api::Desktop },
            is_es2,
            desktop_glsl: gl.version().major * 100 + gl.version().minor * 10,
            longest_side: limit(glow::MAX_TEXTURE_SIZE).min(limit(glow::MAX_RENDERBUFFER_SIZE)),
            longest_volume_side: if is_es2 {
                0
            } else {
                limit(glow::MAX_3D_TEXTURE_SIZE)
            },
            texture_units: limit(glow::MAX_TEXTURE_IMAGE_UNITS) as usize,
            drawable: deepest(
                has("GL_EXT_color_buffer_float"),
                has("GL_EXT_color_buffer_half_float"),
            ),
            filterable: deepest(has("GL_OES_texture_float_linear"), true),
            has_high_precision,
            // llvmpipe has timer queries, but they time only the last tile that each thread drew.
            has_timer: !is_es2
                && (!is_es || has("GL_EXT_disjoint_timer_query"))
                && !renderer.contains("llvmpipe"),
            reset_query: reset_queries
                .into_iter()
                .find(|(extension, _)| has(extension))
                .map(|(_, name)| name),
            renderer,
            version,
        }
    }

    /// The deepest format for a buffer, which is both drawn into and filtered.
    pub fn buffer_format(&self) -> TextureFormat {
        self.drawable.min(self.filterable)
    }
}
