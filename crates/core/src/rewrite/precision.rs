//! Takes out precision statements and qualifiers.

use firebox_glsl::syntax::StatementKind;
use firebox_glsl::{Token, Tree};

use super::edits::Edits;

/// These are the qualifiers that give a precision.
pub(super) const PRECISIONS: [&str; 3] = ["highp", "mediump", "lowp"];

/// Gives the tokens of `tree` with no precision in them.
/// What is not well formed stays whole, so that a compiler's error fits what the user wrote.
pub fn without_precision(tree: &Tree) -> Vec<Token> {
    let mut edits = Edits::default();
    for statement in &tree.syntax().statements {
        if statement.kind == StatementKind::Precision && tree.syntax_error_in(statement).is_none() {
            edits.remove(statement.range.clone());
        }
    }
    let declarations = tree.syntax().declarations.iter();
    for declaration in declarations.filter(|each| !each.specifier.range.is_empty()) {
        for index in tree.keywords(declaration, &PRECISIONS) {
            edits.remove(index..index + 1);
        }
    }
    edits.tokens(tree)
}
