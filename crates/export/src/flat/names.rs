//! The names that a shader has. Both ports share them, so that they choose alike.

use std::collections::HashSet;

use firebox_core::rewrite::rename::TakenNames;
use firebox_glsl::SymbolKind;
use smol_str::SmolStr;

use super::parsed::{ParsedText, Role};

/// `ShaderNames` holds the names that a shader uses, so that a port can choose others.
pub struct ShaderNames {
    pub taken: TakenNames,
    /// These are the names of locals, and of the parameters of functions and macros.
    local: HashSet<SmolStr>,
}

impl ShaderNames {
    /// Collects the names of a shader, both as it is written and with its macros expanded.
    pub fn new(written: &ParsedText, plain: &ParsedText) -> Self {
        let mut local = HashSet::new();
        for (_, symbol) in plain.tree.symbols() {
            if !symbol.is_global && !matches!(symbol.kind, SymbolKind::Field { .. }) {
                local.insert(symbol.name.clone());
            }
        }
        for (token, &role) in written.lexed.tokens.iter().zip(&written.roles) {
            if role == Role::MacroParameter {
                local.insert(token.text.clone());
            }
        }
        Self {
            taken: TakenNames::among(written.lexed.tokens.iter().chain(&plain.lexed.tokens)),
            local,
        }
    }

    /// Says whether a global called `name` is out of reach anywhere in the shader.
    pub fn may_be_hidden(&self, name: &str) -> bool {
        self.local.contains(name)
    }
}
