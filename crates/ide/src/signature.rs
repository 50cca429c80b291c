//! The forms of the function whose arguments are being typed.

use firebox_glsl::{Span, SymbolId, Token, function_help};

use super::describe;
use super::index::{Index, tokens_before};

/// A `CallHelp` lists the forms of the function that is being called.
pub struct CallHelp {
    pub signatures: Vec<SignatureText>,
    /// This is the form that the call means, or else the first that has so many parameters.
    pub active: usize,
    /// This is the argument at the cursor, counted from 0.
    pub argument: usize,
}

/// A `SignatureText` is one form of a function, a macro or a constructor, with its help.
pub struct SignatureText {
    /// This is the heading up to its bracket.
    pub start: String,
    pub parameters: Vec<String>,
    pub text: String,
}

impl SignatureText {
    /// Writes the whole heading.
    pub fn label(&self) -> String {
        format!("{}({})", self.start, self.parameters.join(", "))
    }
}

/// Describes the call that is open at `place`.
pub fn signature_help(index: &Index, place: Span) -> Option<CallHelp> {
    let lexed = index.lexed(place.file);
    let (name, argument) = open_call(tokens_before(&lexed, place))?;
    let pass = index.pass_at(place)?;
    let span = name.span?;
    let tree = &pass.tree;

    let mut signatures = Vec::new();
    let macros = pass.expanded.macro_history.at(Some(span));
    if let Some(definition) = macros.definition(&name.text) {
        let parameters = definition.parameters.iter().flatten();
        let comment = |name| describe::comment_for(index, name);
        signatures.push(SignatureText {
            start: name.text.to_string(),
            parameters: parameters.map(ToString::to_string).collect(),
            text: definition.name.and_then(comment).unwrap_or_default(),
        });
    }
    let token = pass.token_spelled_at(span);
    let called = token.and_then(|token| tree.meaning(token).symbol());
    let mut meant = None;
    for &symbol in tree.symbols_named(&name.text) {
        let field = |&field: &SymbolId| describe::declaration(tree, field);
        let mut signature = match describe::function_of(tree, symbol) {
            Some(function) => describe::signature(tree, function),
            None if tree[symbol].fields().is_empty() => continue,
            None => SignatureText {
                start: name.text.to_string(),
                parameters: tree[symbol].fields().iter().map(field).collect(),
                text: String::new(),
            },
        };
        if called == Some(symbol) && argument < signature.parameters.len() {
            meant = Some(signatures.len());
        }
        signature.text = describe::documentation(index, pass, symbol);
        signatures.push(signature);
    }
    if let Some(help) = function_help(&name.text) {
        let forms = help.forms.into_iter();
        signatures.extend(forms.map(|(result, parameters)| SignatureText {
            start: format!("{result} {}", name.text),
            parameters,
            text: help.text.to_owned(),
        }));
    }
    let is_long_enough = |each: &SignatureText| argument < each.parameters.len();
    let active = meant.or_else(|| signatures.iter().position(is_long_enough));
    (!signatures.is_empty()).then_some(CallHelp {
        signatures,
        active: active.unwrap_or(0),
        argument,
    })
}

/// Finds the name before the innermost bracket of a call that is still open, and counts the commas since.
fn open_call(typed: &[Token]) -> Option<(&Token, usize)> {
    let mut depth = 0;
    let mut commas = 0;
    let backwards = typed.iter().enumerate().rev();
    for (index, token) in backwards.take_while(|(_, token)| !token.is_any(&[";", "{", "}"])) {
        depth -= token.nesting();
        commas += usize::from(depth == 0 && token.is(","));
        if depth < 0 {
            match typed[..index].last() {
                Some(name) if name.is_word() && token.is("(") => return Some((name, commas)),
                // These brackets only group, or index.
                _ => (depth, commas) = (0, 0),
            }
        }
    }
    None
}
