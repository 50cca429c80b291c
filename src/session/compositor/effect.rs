//! The compositor's own shaders.

use firebox_core::validate::Api;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_render::gpu::{Gpu, Program};

/// The shaders are written in GLSL ES 1.00, and respelled for later versions.
const VERTEX: &str = "attribute vec2 corner; varying vec2 uv;
    void main() { uv = corner * 0.5 + 0.5; gl_Position = vec4(corner, 0.0, 1.0); }";

/// An `Effect` is what is done to a frame as it is copied. The frames are the samplers `a` and `b`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Effect {
    Plain,
    /// This marks the pixels that are NaN, infinite or out of range.
    Marks,
    /// This shows the difference between `a` and `b`, times the uniform `gain`.
    Difference,
}

impl Effect {
    /// Gives statements that leave a colour in `shown`, which starts as the pixel of `a`.
    fn statements(self) -> &'static str {
        match self {
            Self::Plain => "",
            // A compiler may assume that no float is NaN, so the bits are tested instead.
            Self::Marks => {
                "uvec3 bits = floatBitsToUint(shown) & 0x7FFFFFFFu;
                bool striped = mod(gl_FragCoord.x + gl_FragCoord.y, 8.0) < 4.0;
                if (any(greaterThan(bits, uvec3(0x7F800000u)))) shown = vec3(1.0, 0.0, 1.0);
                else if (any(equal(bits, uvec3(0x7F800000u)))) shown = vec3(0.0, 1.0, 1.0);
                else if (striped && any(greaterThan(shown, vec3(1.0)))) shown = vec3(1.0, 0.0, 0.0);
                else if (striped && any(lessThan(shown, vec3(0.0)))) shown = vec3(0.0, 0.3, 1.0);"
            }
            Self::Difference => {
                "shown = gain * abs(clamp(shown, 0.0, 1.0) - clamp(texture2D(b, uv).rgb, 0.0, 1.0));"
            }
        }
    }

    /// Compiles the effect in the GLSL that `gpu` takes.
    pub fn link(self, gpu: &Gpu) -> Result<Program, Failure> {
        let (version, precision) = match gpu.capabilities.api {
            Api::Desktop => ("330 core", "highp"),
            Api::Es if gpu.capabilities.is_es2 => ("100", "mediump"),
            Api::Es => ("300 es", "highp"),
        };
        // AMD's Windows driver refuses a precision on a sampler in desktop GLSL.
        let sampler_precision = match gpu.capabilities.api {
            Api::Desktop => "",
            Api::Es => precision,
        };
        let statements = self.statements();
        let mut vertex = VERTEX.to_owned();
        let mut fragment = format!(
            "uniform {sampler_precision} sampler2D a, b; uniform float gain; varying vec2 uv;
            void main() {{ vec3 shown = texture2D(a, uv).rgb; {statements} gl_FragColor = vec4(shown, 1.0); }}"
        );
        if !gpu.capabilities.is_es2 {
            vertex = vertex.replace("attribute", "in").replace("varying", "out");
            fragment = fragment
                .replace("varying", "out vec4 color; in")
                .replace("texture2D", "texture")
                .replace("gl_FragColor", "color");
        }
        let header = format!(
            "#version {version}\nprecision {precision} float; precision {precision} int;\n"
        );
        let vertex = format!("{header}{vertex}");
        let fragment = format!("{header}{fragment}");
        Program::link(gpu, &vertex, &fragment).map_err(|error| {
            let message = format!("the driver refused firebox's own shader: {}", error.log);
            Diagnostic::error(Code::DriverRefuses, message).into()
        })
    }
}
