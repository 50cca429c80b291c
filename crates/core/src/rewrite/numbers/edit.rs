//! A sketch with some of its numbers changed, as it would load if they were changed in its files.

use std::collections::BTreeMap;

use firebox_glsl::{Span, Token, TokenKind, generated_at};

use crate::sketch::{Pass, ShaderCode, Sketch};

/// For the span of each number that is changed, its new text.
pub type NumberEdits = BTreeMap<Span, String>;

/// The new numbers still lead back to where the old ones are written.
pub fn with_edits(sketch: &Sketch, edits: &NumberEdits) -> Sketch {
    let mut edited = sketch.clone();
    for code in edited.passes.iter_mut().flat_map(Pass::stages_mut) {
        edit_code(code, edits);
    }
    edited
}

fn edit_code(code: &mut ShaderCode, edits: &NumberEdits) {
    let edit_of = |token: &Token| {
        edits
            .iter()
            .find(|(span, _)| token.spelled.is_some_and(|own| span.contains(own)))
    };
    if !code
        .tree
        .tokens()
        .iter()
        .any(|token| edit_of(token).is_some())
    {
        return;
    }
    let mut tokens = Vec::new();
    for token in code.tree.tokens() {
        match edit_of(token) {
            None => tokens.push(token.clone()),
            Some((_, text)) if token.kind == TokenKind::Number => {
                let new = generated_at(text, None).into_iter();
                tokens.extend(new.map(|new| Token {
                    kind: new.kind,
                    ..token.respelled(new.text)
                }));
            }
            // The old number's minus.
            Some(_) => {}
        }
    }
    *code = code.with_tokens(tokens);
}
