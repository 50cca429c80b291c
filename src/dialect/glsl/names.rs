//! The names that hosts give to time, size, the mouse and the rest.

use std::collections::HashSet;

use super::uniforms::{Interface, Sampler};
use crate::glsl::{Scalar, Shape, Token, generated};
use crate::sketch::{Builtin, Feed, FeedSource, TextureKind};

const FLOAT: Shape = Shape::floats(1);
const VEC2: Shape = Shape::floats(2);
const VEC3: Shape = Shape::floats(3);
const VEC4: Shape = Shape::floats(4);

/// Each with the type that it has when the shader does not declare it.
const UNIFORMS: [(&str, Builtin, Shape); 27] = [
    ("iTime", Builtin::Time, FLOAT),
    ("iGlobalTime", Builtin::Time, FLOAT),
    ("u_time", Builtin::Time, FLOAT),
    ("uTime", Builtin::Time, FLOAT),
    ("u_timeSeconds", Builtin::Time, FLOAT),
    ("time", Builtin::Time, FLOAT),
    ("iChannelTime", Builtin::Time, FLOAT.array(4)),
    ("iResolution", Builtin::Resolution, VEC3),
    ("u_resolution", Builtin::Resolution, VEC2),
    ("uResolution", Builtin::Resolution, VEC2),
    ("u_screenSize", Builtin::Resolution, VEC2),
    ("resolution", Builtin::Resolution, VEC2),
    ("iMouse", Builtin::Drag, VEC4),
    ("u_mouse", Builtin::Pointer, VEC2),
    ("mouse", Builtin::UnitPointer, VEC2),
    ("iFrame", Builtin::Frame, Shape::INT),
    ("iGlobalFrame", Builtin::Frame, FLOAT),
    ("u_frame", Builtin::Frame, Shape::INT),
    ("iTimeDelta", Builtin::Delta, FLOAT),
    ("u_delta", Builtin::Delta, FLOAT),
    ("iFrameRate", Builtin::FrameRate, FLOAT),
    ("iDate", Builtin::Date, VEC4),
    ("u_date", Builtin::Date, VEC4),
    ("iSampleRate", Builtin::SampleRate, FLOAT),
    ("surfaceSize", Builtin::SurfaceSize, VEC2),
    ("firebox_size", Builtin::TargetSize, VEC2),
    ("firebox_face", Builtin::CubeFace, Shape::INT),
];

const CHANNEL_SIZES: &str = "iChannelResolution";

/// Varyings that are there whether or not the shader declares them.
pub const VARYINGS: [&str; 4] = ["v_texcoord", "vUv", "v_uv", "surfacePosition"];

/// The meaning and the usual type of a built-in uniform.
pub fn builtin(name: &str) -> Option<(Builtin, Shape)> {
    UNIFORMS
        .iter()
        .find(|(known, ..)| *known == name)
        .map(|&(_, builtin, shape)| (builtin, shape))
}

/// What feeds a uniform declared as `shape`, unless the shader means something of its own by it.
pub fn source_of(name: &str, shape: Shape) -> Option<FeedSource> {
    if name == CHANNEL_SIZES {
        return Some(FeedSource::Sizes(
            (0..shape.length?)
                .map(|number| format!("iChannel{number}"))
                .collect(),
        ));
    }
    let (builtin, usual) = builtin(name)?;
    let fits =
        (shape.rows == 1) == (usual.rows == 1) && shape.length.is_some() == usual.length.is_some();
    (fits && shape.columns == 1 && shape.scalar != Scalar::Bool)
        .then_some(FeedSource::Builtin(builtin))
}

/// Whether `name` stands for something from outside, in a shader that does not define it.
pub fn is_supplied(name: &str) -> bool {
    builtin(name).is_some()
        || VARYINGS.contains(&name)
        || name.starts_with("iChannel")
        || name == "gl_FragCoord"
}

/// The N of `iChannelN`.
pub fn channel_number(name: &str) -> Option<usize> {
    name.strip_prefix("iChannel")?
        .parse::<u8>()
        .ok()
        .map(usize::from)
}

/// Declares each built-in that the code uses and gives no meaning of its own.
pub(super) fn declare_missing(
    used: &HashSet<&str>,
    taken: &HashSet<&str>,
    kind_of: impl Fn(&str) -> TextureKind,
    interface: &mut Interface,
) -> Vec<Token> {
    let mut missing: Vec<&str> = used.difference(taken).copied().collect();
    missing.sort_unstable();
    let channel_count = used
        .iter()
        .filter_map(|name| channel_number(name))
        .fold(4, |count, number| count.max(number + 1));

    let mut header = String::new();
    for name in missing {
        let usual = if name == CHANNEL_SIZES {
            Some(VEC3.array(channel_count))
        } else {
            builtin(name).map(|(_, shape)| shape)
        };
        if let Some(shape) = usual
            && let Some(source) = source_of(name, shape)
        {
            header += &format!("uniform {};", shape.declare(name));
            interface.feeds.push(Feed {
                uniform: name.into(),
                shape,
                source,
            });
        } else if channel_number(name).is_some() {
            header += &format!("uniform {} {name};", kind_of(name).sampler());
            interface
                .samplers
                .push(Sampler::new(name, kind_of(name), None));
        } else if VARYINGS.contains(&name) {
            header += &format!("vec2 {name};");
        } else if name == "gl_TexCoord" {
            header += "vec4 gl_TexCoord[1];";
        } else if name == "gl_Color" {
            header += "const vec4 gl_Color = vec4(1.0);";
        } else if name == "st_assert" {
            header += "void st_assert(bool holds) {} void st_assert(bool holds, int colour) {}";
        }
    }
    generated(&header)
}

/// An expression for a varying, from `uv`, which runs from 0 to 1, and the picture's `size`.
/// `None` for one whose meaning cannot be guessed.
pub fn varying_value(name: &str, shape: Shape, uv: &str, size: &str) -> Option<String> {
    let lowered = name.to_lowercase();
    let value = match shape.rows {
        _ if shape != Shape::floats(shape.rows) => return None,
        _ if name == "surfacePosition" => {
            format!("vec4(({uv} - 0.5) * vec2({size}.x / {size}.y, 1.0), 0.0, 1.0)")
        }
        _ if lowered.contains("col") => "vec4(1.0)".into(),
        2.. if lowered.contains("pos") => format!("vec4({uv} * 2.0 - 1.0, 0.0, 1.0)"),
        3.. if lowered.contains("norm") => "vec4(0.0, 0.0, 1.0, 0.0)".into(),
        2 => return Some(uv.into()),
        3.. if lowered.contains("tex") || lowered.contains("uv") => format!("vec4({uv}, 0.0, 1.0)"),
        _ => return None,
    };
    Some(format!("{shape}({value})"))
}
