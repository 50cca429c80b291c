//! The forms of the function whose arguments are being typed.

use firebox_glsl::{Span, Token, function_help};

use super::describe;
use super::index::{Index, start_of};

pub struct SignatureHelp {
    pub signatures: Vec<SignatureText>,
    /// The one that the call means, or else the first that has so many parameters.
    pub active: usize,
    /// Counted from 0.
    pub argument: usize,
}

pub struct SignatureText {
    /// Up to the bracket.
    pub start: String,
    pub parameters: Vec<String>,
    pub text: String,
}

pub fn signature_help(index: &Index, place: Span) -> Option<SignatureHelp> {
    let lexed = index.lexed(place.file);
    let typed = &lexed.tokens[..lexed
        .tokens
        .partition_point(|token| start_of(token) < place.start)];
    let (name, argument) = open_call(typed)?;
    let (pass, span) = (index.pass_at(place)?, name.span?);
    let tree = &pass.tree;

    let (mut signatures, mut meant) = (Vec::new(), None);
    if let Some(definition) = pass
        .expanded
        .macro_history
        .at(Some(span))
        .definition(&name.text)
    {
        let parameters = definition
            .parameters
            .iter()
            .flatten()
            .map(ToString::to_string)
            .collect();
        let text = definition
            .name
            .and_then(|name| describe::comment_for(index, name));
        signatures.push(SignatureText {
            start: name.text.to_string(),
            parameters,
            text: text.unwrap_or_default(),
        });
    }
    let called = tree
        .words()
        .find(|(_, token, _)| token.spelled == Some(span))
        .and_then(|(.., meaning)| meaning.symbol());
    for &symbol in tree.symbols_named(&name.text) {
        let fields = tree[symbol]
            .fields()
            .iter()
            .map(|&field| describe::declaration(tree, field));
        let (start, parameters) = match describe::function_of(tree, symbol) {
            Some(function) => describe::heading(tree, function),
            None if fields.len() > 0 => (name.text.to_string(), fields.collect()),
            None => continue,
        };
        if called == Some(symbol) && argument < parameters.len() {
            meant = Some(signatures.len());
        }
        signatures.push(SignatureText {
            start,
            parameters,
            text: describe::documentation(index, pass, symbol),
        });
    }
    if let Some(help) = function_help(&name.text) {
        let forms = help.forms.into_iter();
        signatures.extend(forms.map(|(result, parameters)| SignatureText {
            start: format!("{result} {}", name.text),
            parameters,
            text: help.text.to_owned(),
        }));
    }
    let long_enough = || {
        signatures
            .iter()
            .position(|signature| argument < signature.parameters.len())
    };
    let active = meant.or_else(long_enough).unwrap_or(0);
    (!signatures.is_empty()).then_some(SignatureHelp {
        signatures,
        active,
        argument,
    })
}

/// The name before the innermost bracket of a call that is still open, and the commas since.
fn open_call(typed: &[Token]) -> Option<(&Token, usize)> {
    let (mut depth, mut commas) = (0, 0);
    for (index, token) in typed
        .iter()
        .enumerate()
        .rev()
        .take_while(|(_, token)| !token.is_any(&[";", "{", "}"]))
    {
        depth -= token.nesting();
        commas += usize::from(depth == 0 && token.is(","));
        if depth < 0 {
            match index.checked_sub(1).map(|earlier| &typed[earlier]) {
                Some(name) if name.is_word() && token.is("(") => return Some((name, commas)),
                // These brackets only group, or index.
                _ => (depth, commas) = (0, 0),
            }
        }
    }
    None
}
