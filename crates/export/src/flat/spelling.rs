//! Names and spellings that differ between here and there.

use std::collections::{BTreeSet, HashSet};

use firebox_core::hosts::common::names::is_supplied;
use firebox_core::rewrite::globals::{hiding_symbols, late_globals};
use firebox_core::rewrite::modernise::{LATER_KEYWORDS, OLD_FUNCTIONS};
use firebox_core::sketch::FeedSource;
use firebox_core::validate::Precision;
use firebox_glsl::{Meaning, Symbol, SymbolId, SymbolKind, Token, TokenKind, Type};

use super::destination::FlatTarget;
use super::parsed::Role;
use super::port::Port;

/// Shadertoy declares these names, or its language has them as functions that WebGL 1 leaves free.
const TAKEN_ON_SHADERTOY: &str = "iResolution iTime iTimeDelta iFrame iFrameRate iMouse iDate iSampleRate iChannelTime iChannelResolution \
    iChannel0 iChannel1 iChannel2 iChannel3 texture sinh cosh tanh asinh acosh atanh round roundEven trunc modf isnan isinf \
    transpose inverse determinant outerProduct";

/// WebGL 1 has these of the later functions, under other names.
const IN_WEBGL_1: [(&str, &str); 2] = [("texture", "texture2D"), ("textureLod", "texture2DLodEXT")];

impl Port<'_> {
    /// Renames what the shader has of its own under a name that is needed over there.
    pub(super) fn rename_clashes(&mut self) {
        let tree = self.tree;
        let called: HashSet<&str> = tree
            .words()
            .filter(|(.., meaning)| *meaning == Meaning::BuiltinFunction)
            .filter_map(|(_, word, _)| function_at_destination(self.destination, word))
            .collect();
        let mut clashing = hiding_symbols(tree, &late_globals(tree, is_supplied));
        for (id, symbol) in tree.symbols() {
            let is_field = matches!(symbol.kind, SymbolKind::Field { .. });
            if (called.contains(symbol.name.as_str()) && !is_field)
                || self.is_taken_at_destination(symbol)
            {
                clashing.insert(id);
            }
        }
        if self.destination == FlatTarget::Shadertoy {
            // Every global sampler is about to become a channel.
            clashing.retain(|&id| {
                !(tree[id].is_global && matches!(tree[id].value_type, Type::Opaque(_)))
            });
        }
        let names: BTreeSet<&str> = clashing.iter().map(|&id| tree[id].name.as_str()).collect();
        for name in names {
            let new = self.names.taken.unused(name);
            let picks =
                |meaning: Meaning| meaning.symbol().is_some_and(|id| clashing.contains(&id));
            self.edits.rename(name, picks, &new);
            let renamed = clashing.iter().filter(|&&id| tree[id].name == name);
            self.new_names.extend(renamed.map(|&id| (id, new.clone())));
        }
    }

    fn is_taken_at_destination(&self, symbol: &Symbol) -> bool {
        let name = symbol.name.as_str();
        if self.destination != FlatTarget::Shadertoy {
            return false;
        }
        let mut taken = TAKEN_ON_SHADERTOY.split_whitespace();
        let is_declared = symbol.is_global && taken.any(|taken| taken == name);
        LATER_KEYWORDS.contains(&name) || (is_declared && !self.is_from_host(name))
    }

    /// Says whether a uniform of this name becomes one of Shadertoy's own.
    fn is_from_host(&self, name: &str) -> bool {
        let mut feeds = self.pass.feeds.iter().filter(|feed| feed.uniform == name);
        feeds.any(|feed| !matches!(feed.source, FeedSource::Parameter(_)))
            || self.pass.channels.iter().any(|each| each.name == name)
    }

    /// Respells precisions, numbers and built-in functions.
    pub(super) fn respell(&mut self) {
        let destination = self.destination;
        let tree = self.tree;
        let raises_precision = self.job.precision == Precision::High;
        self.edits.respell(|token, role, next| {
            let is_builtin_call = match role {
                Role::Active(meaning) => meaning == Meaning::BuiltinFunction,
                Role::MacroParameter => false,
                Role::Inactive => next == "(" && tree.global(&token.text).is_none(),
            };
            let is_decimal = token.kind == TokenKind::Number && !token.text.contains(['x', 'X']);
            let spelling = if is_builtin_call {
                function_at_destination(destination, token)
            } else if raises_precision && token.is_any(&["mediump", "lowp"]) {
                Some("highp")
            } else if is_decimal && destination == FlatTarget::Webgl1 {
                token.text.strip_suffix(['f', 'F'])
            } else {
                None
            };
            spelling.map(str::to_owned)
        });
    }

    /// Replaces the uses of the global `name`: of `symbol`, or if there is none, the undeclared ones.
    pub(super) fn replace_global(
        &mut self,
        name: &str,
        symbol: Option<SymbolId>,
        replacement: &str,
    ) {
        let picks = |meaning: Meaning| meaning != Meaning::None && meaning.symbol() == symbol;
        self.edits.rename(name, picks, replacement);
    }
}

fn function_at_destination(destination: FlatTarget, function: &Token) -> Option<&'static str> {
    let table: &[(&str, &str)] = match destination {
        FlatTarget::Webgl1 => &IN_WEBGL_1,
        FlatTarget::Shadertoy => &OLD_FUNCTIONS,
    };
    let (_, new) = table.iter().find(|(old, _)| function.is(old))?;
    Some(new)
}
