//! Where a flat export is to run.

use crate::sketch::Language;
use crate::translate::Browser;

#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    Webgl1,
    Shadertoy,
}

impl Destination {
    pub(super) fn language(self) -> Language {
        match self {
            Self::Webgl1 => Language::Es100,
            Self::Shadertoy => Language::Es300,
        }
    }

    pub(super) fn browser(self) -> Browser {
        match self {
            Self::Webgl1 => Browser::Webgl1,
            Self::Shadertoy => Browser::Webgl2,
        }
    }
}
