//! `shader_type` and `render_mode`, and which Godot a shader was written for.

use firebox_glsl::diagnostic::{Code, Failure, Faults};
use firebox_glsl::syntax::{Expected, Statement, StatementKind};
use firebox_glsl::{FileId, Span, Token, Tree};

use crate::files::Reader;

const ONLY_IN_3: [&str; 13] = [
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
    "MODULATE",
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

/// A `Space` is a type of shader that firebox runs: `canvas_item` or `spatial`.
#[derive(Clone, Copy, PartialEq)]
pub enum Space {
    Canvas,
    Spatial,
}

/// A `Header` holds what a shader says about itself as a whole.
pub struct Header {
    pub space: Space,
    /// This is where the shader's type is written.
    pub span: Option<Span>,
    /// In Godot 3 the screen's `y` runs up, and `COLOR` does not start out textured.
    pub is_godot_3: bool,
    /// These are the words of every `render_mode`.
    pub modes: Vec<Token>,
}

impl Header {
    /// Reads the header of the shader in `file`, whose code is `tree`.
    pub fn read(
        tree: &Tree,
        reader: &Reader,
        faults: &mut Faults,
        file: FileId,
    ) -> Result<Self, Failure> {
        let written = faults.recover(space(tree, reader))?;
        let (space, span) = written.unwrap_or((Space::Canvas, None));
        // A shader's own variable says nothing of the version, whatever it is called.
        let uses = |names: &[&str]| {
            let is_used = |(index, token): (usize, &Token)| {
                token.is_any(names) && tree.meaning(index).symbol().is_none()
            };
            tree.tokens().iter().enumerate().any(is_used)
        };
        let has_old_ending = reader.files.sources[file].path.extension() == Some("shader".as_ref());
        let looks_old = has_old_ending || uses(&ONLY_IN_3) || uses(&["SCREEN_TEXTURE"]);
        let modes = settings(tree, "render_mode").flatten();
        Ok(Self {
            space,
            span,
            is_godot_3: looks_old && !uses(&ONLY_IN_4),
            modes: modes.filter(|token| token.is_word()).cloned().collect(),
        })
    }

    /// Tells whether a `render_mode` lists `mode`.
    pub fn has(&self, mode: &str) -> bool {
        self.modes.iter().any(|token| token.is(mode))
    }
}

/// Gives what follows `keyword` in each statement that starts with it.
pub fn settings<'a>(tree: &'a Tree, keyword: &'a str) -> impl Iterator<Item = &'a [Token]> {
    tree.top_level()
        .filter(move |each| {
            each.kind == StatementKind::Setting && tree.token(each.range.start).is(keyword)
        })
        .map(|each| &tree.tokens()[each.range.start + 1..each.range.end])
}

fn space(tree: &Tree, reader: &Reader) -> Result<(Space, Option<Span>), Failure> {
    let kind = match settings(tree, "shader_type").next() {
        Some([kind, end]) if end.is(";") => kind,
        words => {
            let keyword = tree.tokens().iter().find(|token| token.is("shader_type"));
            let at = words.and_then(<[Token]>::first).or(keyword);
            let message =
                "a Godot shader starts with `shader_type canvas_item;` or `shader_type spatial;`";
            return reader.fail(Code::BadFormat, at.and_then(|token| token.span), message);
        }
    };
    match kind.text.as_str() {
        "canvas_item" => Ok((Space::Canvas, kind.span)),
        "spatial" => Ok((Space::Spatial, kind.span)),
        other => {
            let message = format!("firebox cannot run a `{other}` shader");
            let error = reader.error(Code::Unsupported, kind.span, message);
            let hint = "it runs `canvas_item` and `spatial`; `particles`, `sky` and `fog` need the engine round them";
            Err(error.hint(hint).into())
        }
    }
}

/// Fails just after the last token of `statement` that made sense.
pub fn check_syntax(tree: &Tree, statement: &Statement, reader: &Reader) -> Result<(), Failure> {
    let Some(error) = tree.syntax_error_in(statement) else {
        return Ok(());
    };
    let span = tree.token(error.token - 1).span.map(Span::after);
    if statement.kind == StatementKind::Setting && error.expected == Expected::Token(";") {
        return reader.fail(Code::SyntaxError, span, "expected `;` or `,`");
    }
    reader.fail(Code::SyntaxError, span, error.expected)
}
