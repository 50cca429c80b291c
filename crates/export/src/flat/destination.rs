//! Where a flat export is to run.

use firebox_core::sketch::Language;
use firebox_core::validate::Browser;

/// A `FlatTarget` is a place where one shader can be pasted.
#[derive(Clone, Copy, PartialEq)]
pub enum FlatTarget {
    Webgl1,
    Shadertoy,
}

impl FlatTarget {
    /// Gives the version of GLSL that is compiled there.
    pub(super) fn language(self) -> Language {
        match self {
            Self::Webgl1 => Language::Es100,
            Self::Shadertoy => Language::Es300,
        }
    }

    /// Gives the rules that the export must pass.
    pub(super) fn browser(self) -> Browser {
        match self {
            Self::Webgl1 => Browser::Webgl1,
            Self::Shadertoy => Browser::Webgl2,
        }
    }
}
