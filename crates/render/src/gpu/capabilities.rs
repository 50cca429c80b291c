//! What a context can do.

use std::ffi::CStr;

use firebox_angle::Driver;
use firebox_core::validate::Api;
use glow::HasContext;

use super::texture::TextureFormat;

/// `Capabilities` holds the version, the limits and the formats of one context.
#[derive(Clone, Debug)]
pub struct Capabilities {
    pub api: Api,
    pub driver: Driver,
    pub renderer: String,
    /// This is the driver's own text, usually with its own name and version.
    pub version: String,
    pub is_es2: bool,
    /// This is the latest desktop GLSL that it takes, such as 450.
    pub desktop_glsl: u32,
    /// This is the latest GLSL ES after 3.00 that a desktop context takes as it is, if any.
    pub later_es_glsl: Option<u32>,
    /// This is the longest side of a texture that can also be drawn into.
    pub longest_side: u32,
    pub longest_volume_side: u32,
    pub texture_units: usize,
    /// This is the most precise format that can be drawn into.
    pub drawable: TextureFormat,
    /// This is the most precise format that can be sampled with linear filtering.
    pub filterable: TextureFormat,
    pub has_high_precision: bool,
    pub(super) has_timer: bool,
    /// This is the name of the function that says whether the GPU was reset.
    pub(super) reset_query: Option<&'static CStr>,
}

impl Capabilities {
    /// Asks the driver what it can do.
    ///
    /// # Safety
    ///
    /// The context of `gl` must be current.
    pub(super) unsafe fn query(gl: &glow::Context) -> Self {
        let is_es = gl.version().is_embedded;
        let is_es2 = is_es && gl.version().major < 3;
        // SAFETY: the caller has made the context current.
        let string = |name: u32| unsafe { gl.get_parameter_string(name) };
        // SAFETY: the caller has made the context current, and only limits of its version are asked for.
        let limit = |name: u32| unsafe { gl.get_parameter_i32(name) } as u32;
        // SAFETY: the caller has made the context current, and only OpenGL ES is asked this.
        let has_highp = || unsafe {
            gl.get_shader_precision_format(glow::FRAGMENT_SHADER, glow::HIGH_FLOAT)
                .is_some()
        };

        let volume_side = || limit(glow::MAX_3D_TEXTURE_SIZE);
        let renderer = string(glow::RENDERER);
        let has_timer_queries = !is_es2 && (!is_es || has(gl, "GL_EXT_disjoint_timer_query"));
        let api = if is_es { Api::Es } else { Api::Desktop };
        let desktop_glsl = gl.version().major * 100 + gl.version().minor * 10;
        Self {
            api,
            driver: Driver::named(api, &string(glow::VENDOR), &renderer),
            version: string(glow::VERSION),
            is_es2,
            desktop_glsl,
            later_es_glsl: match desktop_glsl {
                ..450 => None,
                _ if has(gl, "GL_ARB_ES3_2_compatibility") => Some(320),
                _ => Some(310),
            },
            longest_side: limit(glow::MAX_TEXTURE_SIZE).min(limit(glow::MAX_RENDERBUFFER_SIZE)),
            longest_volume_side: if is_es2 { 0 } else { volume_side() },
            texture_units: limit(glow::MAX_TEXTURE_IMAGE_UNITS) as usize,
            drawable: drawable_format(gl, is_es, is_es2),
            filterable: filterable_format(gl, is_es, is_es2),
            has_high_precision: !is_es2 || has_highp(),
            // llvmpipe has timer queries, but they time only the last tile that each thread drew.
            has_timer: has_timer_queries && !renderer.contains("llvmpipe"),
            reset_query: reset_query(gl),
            renderer,
        }
    }

    /// Gives the most precise format for a buffer, which is both drawn into and filtered.
    pub fn buffer_format(&self) -> TextureFormat {
        self.drawable.min(self.filterable)
    }
}

fn has(gl: &glow::Context, extension: &str) -> bool {
    gl.supported_extensions().contains(extension)
}

fn drawable_format(gl: &glow::Context, is_es: bool, is_es2: bool) -> TextureFormat {
    if is_es2 {
        TextureFormat::Byte
    } else if !is_es || has(gl, "GL_EXT_color_buffer_float") {
        TextureFormat::Float
    } else if has(gl, "GL_EXT_color_buffer_half_float") {
        TextureFormat::Half
    } else {
        TextureFormat::Byte
    }
}

fn filterable_format(gl: &glow::Context, is_es: bool, is_es2: bool) -> TextureFormat {
    if is_es2 {
        TextureFormat::Byte
    } else if !is_es || has(gl, "GL_OES_texture_float_linear") {
        TextureFormat::Float
    } else {
        TextureFormat::Half
    }
}

fn reset_query(gl: &glow::Context) -> Option<&'static CStr> {
    if has(gl, "GL_ARB_robustness") {
        Some(c"glGetGraphicsResetStatusARB")
    } else if has(gl, "GL_EXT_robustness") {
        Some(c"glGetGraphicsResetStatusEXT")
    } else {
        None
    }
}
