//! The words that GLSL ES and its hosts keep for themselves.

use firebox_core::rewrite::modernise;
use firebox_glsl::{KEYWORDS, Type, is_builtin_function};

use crate::lower::{Naming, settle_names};
use crate::module::Module;

/// GLSL ES keeps these too, though no version of it uses them.
const KEPT: &str = "main packed hvec2 hvec3 hvec4 fvec2 fvec3 fvec4 sampler3DRect GL_ES GL_FRAGMENT_PRECISION_HIGH";

/// Settles every name, avoiding GLSL's words and those for which `is_hosts` holds.
pub(super) fn settle(module: &mut Module, is_hosts: &dyn Fn(&str) -> bool) {
    let is_reserved = |word: &str| {
        KEYWORDS.contains(&word)
            || modernise::is_reserved(word)
            || Type::builtin(word).is_some()
            || is_builtin_function(word)
            || is_among(KEPT, word)
            || is_hosts(word)
    };
    let naming = Naming {
        is_reserved: &is_reserved,
        may_hide_globals: true,
    };
    settle_names(module, &naming);
}

/// Says whether `word` is one of `words`, which have spaces between them.
pub(super) fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|each| each == word)
}
