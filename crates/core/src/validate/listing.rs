//! Text for a compiler, with the way back from each of its lines.
//!
//! Compilers report a line and no column. With one token to a line, the line is enough.

use firebox_glsl::{Span, Token};

use super::Api;
use crate::rewrite::precision::without_precision;
use crate::sketch::{Language, ShaderCode};

/// A `Listing` is text for a compiler, with the way back from each of its lines.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub text: String,
    origins: Vec<Option<Span>>,
}

impl Listing {
    /// Writes out `code` for `api`, after its version, its extensions and its default precisions.
    pub fn of(code: &ShaderCode, api: Api) -> Self {
        let mut listing = Self::default();
        listing.line(&version_line(code.language, api), None);
        if let (Language::Desktop(_), Api::Es) = (code.language, api) {
            let conversions = "#extension GL_EXT_shader_implicit_conversions : enable";
            listing.line(conversions, None);
        }
        for (line, span) in &code.extensions {
            listing.line(line, *span);
        }
        if let (Language::Desktop(_), Api::Desktop) = (code.language, api) {
            // Precision means nothing here, and AMD's driver for Windows refuses it on a sampler.
            listing.tokens(&without_precision(&code.tree));
            return listing;
        }
        // A desktop driver ignores precision and may refuse it on a sampler, so it gets only what the
        // language demands.
        let is_for_desktop_driver = api == Api::Desktop && !code.language.is_webgl();
        let mut types = vec!["float", "int"];
        if !is_for_desktop_driver {
            types.extend(["sampler2D", "samplerCube"]);
        }
        if code.language != Language::Es100 {
            let is_wanted = |name: &&str| !is_for_desktop_driver || code.tree.uses_undeclared(name);
            types.extend(
                ["sampler3D", "sampler2DArray"]
                    .into_iter()
                    .filter(is_wanted),
            );
        }
        for type_name in types {
            listing.line(&format!("precision highp {type_name};"), None);
        }
        listing.tokens(code.tree.tokens());
        listing
    }

    /// Adds one line, which came from `span`.
    pub fn line(&mut self, text: &str, span: Option<Span>) {
        self.text.push_str(text);
        self.text.push('\n');
        self.origins.push(span);
    }

    /// Adds each token on a line of its own.
    pub fn tokens(&mut self, tokens: &[Token]) {
        for token in tokens {
            // At the start of a line, a stray `#` would turn into a directive. The `#error` that
            // `Edits` writes is one token, and is meant to.
            let is_hash = token.is_any(&["#", "##"]);
            self.line(if is_hash { "?#" } else { &token.text }, token.span);
        }
    }

    /// Says where line `number` came from. The end of the text stands at its last token.
    pub fn origin(&self, number: usize) -> Option<Span> {
        let origin = self.origins.get(number.checked_sub(1)?);
        *origin.or(self.origins.last())?
    }

    /// Lists the lines from `number` back to the first, each with its origin.
    pub fn lines_back_from(&self, number: usize) -> Vec<(&str, Option<Span>)> {
        let lines = self.text.lines().zip(self.origins.iter().copied());
        let mut lines: Vec<_> = lines.take(number).collect();
        lines.reverse();
        lines
    }
}

/// Gives the `#version` line that asks `api` for `language`.
pub fn version_line(language: Language, api: Api) -> String {
    match (language, api) {
        (Language::Es100, _) => "#version 100".to_owned(),
        (Language::Es300 | Language::LaterEs(_), _) => {
            format!("#version {} es", language.version())
        }
        // Core contexts need not take older versions, and a rewrite has brought those up to date.
        (Language::Desktop(version), Api::Desktop) => format!("#version {} core", version.max(330)),
        (Language::Desktop(_), Api::Es) => "#version 310 es".to_owned(),
    }
}
