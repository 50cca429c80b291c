//! The tree as a whole: its shape, names, types and values, and what it makes of broken code.

mod properties;
mod semantics;
mod syntax;

use super::syntax::{ExpressionId, ExpressionKind, StatementKind};
use super::{Grammar, Token, Tree, generated};

/// Gives the text of each of `tokens`.
pub fn texts(tokens: &[Token]) -> Vec<&str> {
    tokens.iter().map(|token| token.text.as_str()).collect()
}

fn parse(code: &str) -> Tree {
    Tree::parse(generated(code), Grammar::Es)
}

/// Gives the expression of the last statement that is only an expression.
fn last_expression(tree: &Tree) -> ExpressionId {
    let mut statements = tree.syntax().statements.iter().rev();
    let last = statements.find_map(|statement| match statement.kind {
        StatementKind::Expression(id) => Some(id),
        _ => None,
    });
    last.expect("the code should have an expression statement")
}

/// An expression with square brackets round each operation, and without its own parentheses.
fn grouped(tree: &Tree, id: ExpressionId) -> String {
    let range = tree[id].range.clone();
    let parts = match &tree[id].kind {
        ExpressionKind::Parenthesised(inner) => return grouped(tree, *inner),
        ExpressionKind::Literal | ExpressionKind::Name => {
            return tree.token(range.start).text.to_string();
        }
        ExpressionKind::Error => return "?".into(),
        ExpressionKind::Prefix(_, only)
        | ExpressionKind::Postfix(_, only)
        | ExpressionKind::Field(only)
        | ExpressionKind::Length(only) => vec![*only],
        ExpressionKind::Binary(_, left, right)
        | ExpressionKind::Comma(left, right)
        | ExpressionKind::Index(left, right)
        | ExpressionKind::Assignment {
            target: left,
            value: right,
            ..
        } => vec![*left, *right],
        ExpressionKind::Conditional {
            condition,
            when_true,
            when_false,
        } => vec![*condition, *when_true, *when_false],
        ExpressionKind::Call(parts)
        | ExpressionKind::ArrayConstructor(_, parts)
        | ExpressionKind::List(parts) => parts.clone(),
    };
    let mut words = Vec::new();
    let mut at = range.start;
    for part in parts {
        words.extend((at..tree[part].range.start).map(|own| tree.token(own).text.to_string()));
        words.push(grouped(tree, part));
        at = tree[part].range.end;
    }
    words.extend((at..range.end).map(|own| tree.token(own).text.to_string()));
    format!("[{}]", words.join(" "))
}
