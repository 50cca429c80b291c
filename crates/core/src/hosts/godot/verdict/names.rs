//! The rules for names: which exist where, and which may be declared.

use firebox_glsl::diagnostic::closest;
use firebox_glsl::{Meaning, Symbol, SymbolId, SymbolKind};

use super::super::reserved::{is_function_in_godot, is_keyword};
use super::judge::GodotJudge;
use super::stage_names::{self, STAGES};

/// Each is a word of Godot 3, GLSL or Shadertoy, and what Godot 4 calls that.
const RENAMED: [(&str, &str); 25] = [
    ("hint_color", "source_color"),
    ("hint_albedo", "source_color"),
    ("hint_black_albedo", "hint_default_black"),
    ("hint_white", "hint_default_white"),
    ("hint_black", "hint_default_black"),
    ("hint_aniso", "hint_anisotropy"),
    ("depth_draw_alpha_prepass", "depth_prepass_alpha"),
    ("depth_test_disable", "depth_test_disabled"),
    ("WORLD_MATRIX", "MODEL_MATRIX"),
    ("CAMERA_MATRIX", "INV_VIEW_MATRIX"),
    ("INV_CAMERA_MATRIX", "VIEW_MATRIX"),
    ("NORMALMAP", "NORMAL_MAP"),
    ("NORMALMAP_DEPTH", "NORMAL_MAP_DEPTH"),
    ("ALPHA_SCISSOR", "ALPHA_SCISSOR_THRESHOLD"),
    ("TRANSMISSION", "BACKLIGHT"),
    ("CLEARCOAT_GLOSS", "CLEARCOAT_ROUGHNESS"),
    ("texture2D", "texture"),
    ("textureCube", "texture"),
    ("texture2DLod", "textureLod"),
    ("mat2x2", "mat2"),
    ("mat3x3", "mat3"),
    ("mat4x4", "mat4"),
    ("gl_FragCoord", "FRAGCOORD"),
    ("gl_FragColor", "COLOR"),
    ("iTime", "TIME"),
];

/// Gives what Godot 4 calls `word`, if that has another name there.
pub(super) fn renamed(word: &str) -> Option<&'static str> {
    let found = RENAMED.iter().find(|(old, _)| *old == word);
    found.map(|&(_, new)| new)
}

impl GodotJudge<'_> {
    /// Judges each word that declares something or refers to it.
    pub(super) fn names(&mut self) {
        for (token, word, meaning) in self.tree.words() {
            match meaning {
                _ if !self.is_own(token) => {}
                Meaning::Declares(symbol) => self.declared_name(token, symbol),
                Meaning::Refers(symbol) if self.is_given(symbol) => self.given_name(token, symbol),
                Meaning::BuiltinType if !is_keyword(&word.text) => {
                    let hint = "its matrices are square, its floats are single, and its samplers are 2D, 3D, arrays or cubes";
                    self.missing(token, "type ", hint);
                }
                Meaning::BuiltinFunction if !is_function_in_godot(&word.text) => {
                    self.missing(
                        token,
                        "function ",
                        "write it out with the functions that Godot has",
                    );
                }
                Meaning::BuiltinVariable | Meaning::Free => self.unknown_name(token),
                _ => {}
            }
        }
    }

    /// Refuses a word that Godot lacks. The `hint` is for one that has no other name there.
    fn missing(&mut self, token: usize, kind: &str, hint: &str) {
        let message = format!("Godot 4 has no {kind}`{}`", self.text(token));
        match renamed(self.text(token)) {
            Some(new) => self.refuse_for(token, message, new),
            None => self.refuse(token, message, hint),
        }
    }

    fn unknown_name(&mut self, token: usize) {
        // The search is slow, and a shader with more unknown names than this has a deeper trouble.
        const MOST_SEARCHES: usize = 64;
        let name = self.text(token);
        let message = format!("nothing called `{name}` is declared before this line");
        let mut likely = renamed(name);
        if likely.is_none() && self.tree.problems().len() <= MOST_SEARCHES {
            let symbols = self.tree.symbols().map(|(_, symbol)| symbol);
            let in_scope = symbols.filter(|symbol| symbol.scope.contains(&token));
            let mut known: Vec<&str> = in_scope.map(|symbol| symbol.name.as_str()).collect();
            for given in stage_names::all(self.space) {
                known.push(given);
            }
            likely = closest(name, known);
        }
        match likely {
            Some(likely) => self.refuse_for(token, message, likely),
            None => self.refuse(token, message, "declare it above its first use"),
        }
    }

    fn given_name(&mut self, token: usize, symbol: SymbolId) {
        let space = self.space;
        let name = self.text(token);
        let function = self.function_name_at(token);
        if self.tree[symbol].is_function() || stage_names::access(space, function, name).is_some() {
            return;
        }
        if !stage_names::exists(space, name) {
            let hint = match name {
                "SCREEN_TEXTURE" | "DEPTH_TEXTURE" => {
                    format!(
                        "declare `uniform sampler2D {name} : hint_{};`",
                        name.to_lowercase()
                    )
                }
                _ => "declare it as a uniform, and set that from a script".to_owned(),
            };
            return self.missing(token, "built-in for this type of shader called ", &hint);
        }
        let Some(function) = function else {
            let message = format!("Godot has `{name}` only inside a function");
            return self.refuse(token, message, "use it there, or write this as a `#define`");
        };
        let has_it = |stage: &&str| stage_names::access(space, Some(stage), name).is_some();
        let stages: Vec<&str> = STAGES.into_iter().filter(has_it).collect();
        let stages = stages.join("()` and `");
        let message = format!("Godot has `{name}` only in `{stages}()`, not in `{function}()`");
        let hint = match function {
            "vertex" => "move this code there".to_owned(),
            "fragment" | "light" => "hand it on from an earlier stage in a `varying`".to_owned(),
            _ => format!("pass it to `{function}` as an argument"),
        };
        self.refuse(token, message, hint);
    }

    fn declared_name(&mut self, token: usize, id: SymbolId) {
        let name = self.text(token);
        let symbol = &self.tree[id];
        let taken_by = if is_keyword(name) {
            "a keyword"
        } else if matches!(symbol.kind, SymbolKind::Field { .. }) {
            return;
        } else if self.hides_built_in(symbol) {
            "a built-in variable"
        } else if symbol.is_function() && is_function_in_godot(name) {
            "a built-in function"
        } else if symbol.token != token {
            "a function with the same parameters"
        } else if let Some(earlier) = self.earlier_global(id) {
            earlier
        } else {
            return;
        };
        let message =
            format!("Godot does not let `{name}` be declared, since that is already {taken_by}");
        let hint = match name {
            "PI" | "TAU" | "E" if symbol.is_global => "remove it to use Godot's own, or rename it",
            _ => "give it another name",
        };
        self.refuse(token, message, hint);
    }

    /// A local may have the name of a built-in that its function cannot see. Nothing else may.
    fn hides_built_in(&self, symbol: &Symbol) -> bool {
        if self.is_local(symbol) {
            let function = self.function_name_at(symbol.token);
            return stage_names::access(self.space, function, &symbol.name).is_some();
        }
        stage_names::exists(self.space, &symbol.name)
    }

    /// Says whether `symbol` is declared in a function's body.
    pub(super) fn is_local(&self, symbol: &Symbol) -> bool {
        let body = self.function_at(symbol.token).and_then(|it| it.body);
        body.is_some_and(|body| self.tree[body].range.contains(&symbol.token))
    }

    /// Says what kind of global has the name of `id` already, if Godot minds that.
    fn earlier_global(&self, id: SymbolId) -> Option<&'static str> {
        let tree = self.tree;
        let symbol = &tree[id];
        let earlier = tree.global(&symbol.name)?;
        if tree[earlier].token >= symbol.token || self.is_given(earlier) {
            return None;
        }
        let is_input = tree.is_qualified(id, "uniform") || tree.is_qualified(id, "varying");
        match tree[earlier].kind {
            SymbolKind::Function { .. } => is_input.then_some("a function"),
            SymbolKind::Struct { .. } => symbol.is_global.then_some("a struct"),
            _ if tree.is_qualified(earlier, "uniform") => Some("a uniform"),
            _ if tree.is_qualified(earlier, "varying") => Some("a varying"),
            _ if tree.is_qualified(earlier, "const") => Some("a global constant"),
            // A mutable global is refused itself, and may well become a local.
            _ => None,
        }
    }
}
