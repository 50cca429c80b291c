//! `shader_type` and `render_mode`, and which Godot a shader was written for.

use std::path::Path;

use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{Sources, Span};
use crate::glsl::outline::Outline;
use crate::glsl::{Reader, Token};

/// Statements that are for the engine, and no part of the code.
pub const STATEMENTS: [&str; 4] = [
    "shader_type",
    "render_mode",
    "stencil_mode",
    "group_uniforms",
];

const ONLY_IN_3: [&str; 12] = [
    "hint_color",
    "hint_albedo",
    "hint_black_albedo",
    "hint_white",
    "hint_black",
    "hint_aniso",
    "WORLD_MATRIX",
    "CAMERA_MATRIX",
    "INV_CAMERA_MATRIX",
    "NORMALMAP",
    "ALPHA_SCISSOR",
    "EXTRA_MATRIX",
];
const ONLY_IN_4: [&str; 9] = [
    "source_color",
    "hint_screen_texture",
    "hint_depth_texture",
    "filter_linear",
    "filter_nearest",
    "repeat_enable",
    "group_uniforms",
    "MODEL_MATRIX",
    "NORMAL_MAP",
];

const HEEDED: [&str; 15] = [
    "unshaded",
    "blend_mix",
    "blend_add",
    "blend_sub",
    "blend_mul",
    "blend_premul_alpha",
    "hint_range",
    "hint_enum",
    "source_color",
    "hint_color",
    "hint_screen_texture",
    "filter_nearest",
    "filter_linear",
    "repeat_enable",
    "repeat_disable",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Space {
    Canvas,
    Spatial,
}

pub struct Header {
    pub space: Space,
    /// Of the shader's type.
    pub span: Option<Span>,
    /// In Godot 3 the screen's `y` runs up, and `COLOR` does not start out textured.
    pub is_godot_3: bool,
    modes: Vec<Token>,
}

impl Header {
    pub fn read(
        reader: &Reader,
        tokens: &[Token],
        outline: &Outline,
        path: &Path,
    ) -> Result<Self, Failure> {
        let statements = |keyword: &'static str| {
            outline
                .others
                .iter()
                .map(|range| &tokens[range.clone()])
                .filter(move |statement| statement[0].is(keyword))
        };
        let kind = match statements("shader_type").next() {
            Some([_, kind, end]) if end.is(";") => kind,
            other => {
                let span = other
                    .and_then(|statement| statement.get(1))
                    .or(tokens.iter().find(|token| token.is("shader_type")))
                    .and_then(|token| token.span);
                return reader
                    .fail(span, "a Godot shader starts with `shader_type canvas_item;` or `shader_type spatial;`");
            }
        };
        let space = match kind.text.as_str() {
            "canvas_item" => Space::Canvas,
            "spatial" => Space::Spatial,
            other => {
                let error =
                    reader.error(kind.span, format!("firebox cannot run a `{other}` shader"));
                return Err(error
                    .hint(
                        "it runs `canvas_item` and `spatial`; `particles`, `sky` and `fog` need the engine round them",
                    )
                    .into());
            }
        };
        // Without its semicolon, one of these would silently swallow the declaration after it.
        for statement in STATEMENTS.into_iter().flat_map(statements) {
            if let Some(pair) = statement[1..]
                .windows(2)
                .find(|pair| pair[0].is_word() && pair[1].is_word())
            {
                return reader.fail(pair[0].span.map(Span::after), "expected `;` or `,`");
            }
        }

        let uses = |names: &[&str]| tokens.iter().any(|token| token.is_any(names));
        let has_free_screen =
            uses(&["SCREEN_TEXTURE"]) && !outline.names(tokens).contains("SCREEN_TEXTURE");
        let looks_old = uses(&ONLY_IN_3)
            || has_free_screen
            || path.extension().is_some_and(|ending| ending == "shader");
        Ok(Self {
            space,
            span: kind.span,
            is_godot_3: looks_old && !uses(&ONLY_IN_4),
            modes: statements("render_mode").flatten().cloned().collect(),
        })
    }

    /// Most modes and hints mean nothing here and are passed over, so a slip in one that does would go unseen.
    pub fn misspellings(
        &self,
        tokens: &[Token],
        outline: &Outline,
        sources: &Sources,
    ) -> Vec<Diagnostic> {
        let hints = outline
            .variables
            .iter()
            .flat_map(|declaration| &declaration.declarators)
            .filter_map(|declarator| declarator.hints.clone());
        let words = self
            .modes
            .iter()
            .chain(hints.flat_map(|hints| &tokens[hints]));
        let slips = words
            .filter(|word| word.is_word() && !word.is_any(&HEEDED))
            .filter_map(|word| {
                let likely = HEEDED
                    .into_iter()
                    .find(|heeded| strsim::osa_distance(&word.text, heeded) == 1)?;
                let warning =
                    Diagnostic::warning(format!("`{}` means nothing to firebox", word.text));
                Some(
                    warning
                        .at(sources.place(word.span))
                        .hint(format!("did you mean `{likely}`?")),
                )
            });
        slips.collect()
    }

    pub fn has(&self, mode: &str) -> bool {
        self.modes.iter().any(|token| token.is(mode))
    }
}
