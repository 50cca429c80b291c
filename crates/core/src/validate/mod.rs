//! What the core asks of a compiler, and the text that it hands over.

mod listing;
mod target;

use firebox_glsl::diagnostic::{Diagnostic, Failure};

pub use self::listing::{Listing, version_line};
pub use self::target::{Api, Browser, Origin, Precision, Stage};
use crate::sketch::ShaderCode;

/// A `Validator` decides whether GLSL ES compiles. Each method gives the warnings, or fails with the errors.
pub trait Validator: Sync {
    /// Checks GLSL ES 1.00 or 3.00 by the language's rules, without a browser's limits on loops and indices.
    fn validate(
        &self,
        code: &ShaderCode,
        stage: Stage,
        origin: Origin<'_>,
    ) -> Result<Vec<Diagnostic>, Failure>;

    /// Checks text by the rules of `browser`.
    fn validate_for(
        &self,
        browser: Browser,
        listing: &Listing,
        stage: Stage,
        origin: Origin<'_>,
    ) -> Result<Vec<Diagnostic>, Failure>;
}
