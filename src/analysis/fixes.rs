//! The edits that carry out a diagnostic's hint.

use super::index::{Index, start_of};
use crate::base::Span;
use crate::base::diagnostic::Diagnostic;
use crate::glsl::syntax::ExpressionKind;
use crate::glsl::{Grammar, Scalar, Tree};

pub struct Fix {
    pub title: String,
    /// Each stretch of text, with what takes its place.
    pub edits: Vec<(Span, String)>,
}

pub fn fix(index: &Index, diagnostic: &Diagnostic) -> Option<Fix> {
    let (hint, span) = (diagnostic.hint.as_deref()?, diagnostic.span()?);
    if hint.starts_with("is a `;` missing") {
        let lexed = index.lexed(span.file);
        let before = lexed.tokens[..lexed
            .tokens
            .partition_point(|token| start_of(token) < span.start)]
            .last()?;
        return Some(Fix {
            title: "Add the `;`".into(),
            edits: vec![(before.span?.after(), ";".into())],
        });
    }
    if hint.contains("`1.0`") {
        return ints_as_floats(index, span);
    }
    let (_, rest) = ["did you mean `", "GLSL has `", "type `"]
        .iter()
        .find_map(|words| hint.split_once(words))?;
    let (replacement, _) = rest
        .split_once('`')
        .filter(|(replacement, _)| !replacement.contains('('))?;
    // The hint may be about a word in a comment or in a macro, and not the one that is marked.
    let marked = index.sources.text(span);
    let is_about_marked = diagnostic.message.contains(&format!("`{marked}`"));
    is_about_marked.then(|| Fix {
        title: format!("Change `{marked}` to `{replacement}`"),
        edits: vec![(span, replacement.to_owned())],
    })
}

/// Rewrites the integers on the line of `span` that desktop GLSL would turn into floats.
fn ints_as_floats(index: &Index, span: Span) -> Option<Fix> {
    let source = &index.sources[span.file];
    let line = Span::new(
        span.file,
        source.line_bytes(source.line_number(span.range().start))?,
    );
    let tree = Tree::parse(
        index.pass_at(span)?.tree.tokens().to_vec(),
        Grammar::Desktop,
    );
    let converted = tree
        .syntax()
        .expression_ids()
        .filter(|&id| tree.conversion(id) == Some(Scalar::Float));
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
        index
            .sources
            .text(literal)
            .bytes()
            .all(|byte| byte.is_ascii_digit())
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
