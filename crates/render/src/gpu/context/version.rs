//! The version that a context really has, which need not be the one that was asked for.

use std::ffi::{CStr, c_char, c_void};

use glutin::context::{PossiblyCurrentContext, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;

use crate::gpu::GpuError;

type GetString = extern "system" fn(u32) -> *const c_char;

/// Gives the version of `context`, which must be current. Fails if that is older than `oldest`.
///
/// macOS ignores the version asked for, as does Windows with no graphics driver, which gives
/// OpenGL 1.1. glow would panic at the first function that is missing, so it is not used here.
pub fn at_least(context: &PossiblyCurrentContext, oldest: Version) -> Result<Version, GpuError> {
    let text = get_string(context, glow::VERSION).unwrap_or_default();
    let version = parse(&text)
        .ok_or_else(|| GpuError::Driver("its context does not tell its version".into()))?;
    if version < oldest {
        let renderer = get_string(context, glow::RENDERER).unwrap_or_default();
        let message = format!("{renderer} has only version {text}");
        return Err(GpuError::Driver(message));
    }
    Ok(version)
}

fn get_string(context: &PossiblyCurrentContext, name: u32) -> Option<String> {
    let function = context.display().get_proc_address(c"glGetString");
    if function.is_null() {
        return None;
    }
    // SAFETY: the function has this signature in every version, and gives null or a C string.
    unsafe {
        let text = std::mem::transmute::<*const c_void, GetString>(function)(name);
        (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned())
    }
}

/// Reads the first two numbers of a `GL_VERSION` string.
fn parse(text: &str) -> Option<Version> {
    let mut numbers = text
        .split(|letter: char| !letter.is_ascii_digit())
        .filter(|digits| !digits.is_empty());
    let mut next = || numbers.next()?.parse().ok();
    Some(Version::new(next()?, next()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_vendors_version_string_is_read() {
        for (text, major, minor) in [
            ("4.5 (Core Profile) Mesa 22.3.6", 4, 5),
            ("3.3.0 NVIDIA 550.54", 3, 3),
            ("OpenGL ES 2.0 (ANGLE 2.1.0)", 2, 0),
            ("1.1.0", 1, 1),
        ] {
            assert_eq!(parse(text), Some(Version::new(major, minor)));
        }
        assert_eq!(parse(""), None);
    }
}
