//! A sketch with some of its numbers changed, as it would load if they were changed in its files.

use std::collections::BTreeMap;

use firebox_glsl::{Span, Token, TokenKind, generated_at};

use crate::sketch::{Pass, ShaderCode, Sketch};

/// `NumberEdits` hold the new text for the span of each number that is changed.
pub type NumberEdits = BTreeMap<Span, String>;

/// Gives `sketch` with `edits` made. The new numbers still lead back to where the old ones are written.
pub fn with_edits(sketch: &Sketch, edits: &NumberEdits) -> Sketch {
    let mut edited = sketch.clone();
    for code in edited.passes.iter_mut().flat_map(Pass::stages_mut) {
        edit_code(code, edits);
    }
    edited
}

fn edit_code(code: &mut ShaderCode, edits: &NumberEdits) {
    let edit_of = |token: &Token| {
        let own = token.spelled?;
        edits.iter().find(|(span, _)| span.contains(own))
    };
    let old = code.tree.tokens();
    if old.iter().all(|token| edit_of(token).is_none()) {
        return;
    }
    let mut tokens = Vec::new();
    for token in old {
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
