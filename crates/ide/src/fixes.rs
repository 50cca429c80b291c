//! The edits that carry out a diagnostic's hint.

use firebox_glsl::diagnostic::{Code, Diagnostic, Fix};
use firebox_glsl::syntax::ExpressionKind;
use firebox_glsl::{Grammar, Scalar, Span, Tree};

use super::index::Index;

/// Gives the fix that `diagnostic` carries, or else one that takes the shader's tree to work out.
pub fn fix(index: &Index, diagnostic: &Diagnostic) -> Option<Fix> {
    match (&diagnostic.fix, diagnostic.code) {
        (Some(fix), _) => Some(Fix::clone(fix)),
        // The hint is what explains the edit.
        (None, Code::TypeMismatch | Code::NoMatchingCall) if diagnostic.hint.is_some() => {
            ints_as_floats(index, diagnostic.span()?)
        }
        (None, _) => None,
    }
}

/// Rewrites the integers on the line of `span` that desktop GLSL would turn into floats.
fn ints_as_floats(index: &Index, span: Span) -> Option<Fix> {
    let source = &index.sources[span.file];
    let bytes = source.line_bytes(source.line_number(span.range().start))?;
    let line = Span::new(span.file, bytes);
    let tokens = index.pass_at(span)?.tree.tokens().to_vec();
    let tree = Tree::parse(tokens, Grammar::Desktop);
    let expressions = tree.syntax().expression_ids();
    let converted = expressions.filter(|&id| tree.conversion(id) == Some(Scalar::Float));
    let literals = converted.filter_map(|id| match tree[id].kind {
        ExpressionKind::Literal => Some(id),
        ExpressionKind::Prefix(_, operand) if tree[operand].kind == ExpressionKind::Literal => {
            Some(operand)
        }
        _ => None,
    });
    let spans = literals
        .filter_map(|id| tree.token(tree[id].range.start).spelled)
        .filter(|&literal| line.contains(literal));
    let is_decimal = |&literal: &Span| {
        let mut characters = index.sources.text(literal).chars();
        characters.all(|character| character.is_ascii_digit())
    };
    let mut edits: Vec<(Span, String)> = spans
        .filter(is_decimal)
        .map(|literal| (literal.after(), ".0".to_owned()))
        .collect();
    edits.sort();
    edits.dedup();
    (!edits.is_empty()).then(|| Fix {
        title: "Write the integers as floats".into(),
        edits,
    })
}
