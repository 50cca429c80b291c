//! Writes out the loops that `#pragma unroll_loop_start` marks, as three.js does before it compiles.

use std::ops::Range;

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::syntax::{
    BinaryOperator, Condition, ExpressionId, ExpressionKind, Statement, StatementId, StatementKind,
    UnaryOperator,
};
use firebox_glsl::{Meaning, SymbolId, Tree, generated_at, parse_within_limits};

use crate::files::Reader;
use crate::rewrite::Edits;

/// In a marked loop, this name stands for the number of the turn.
pub(super) const INDEX: &str = "UNROLLED_LOOP_INDEX";
/// The loops of one shader may come to no more tokens than these.
const MOST_TOKENS: usize = 250_000;

/// A `CountedLoop` is a loop of the form `for (int i = 0; i < 3; i++)`.
struct CountedLoop {
    counter: SymbolId,
    turns: Range<i64>,
    body: StatementId,
}

/// Replaces each marked loop with a copy of its body for every turn.
pub(super) fn unroll(tree: Tree, reader: &Reader) -> Result<Tree, Failure> {
    let mut edits = Edits::default();
    let mut total = 0_usize;
    for statement in &tree.syntax().statements {
        let Some(counted) = marked_loop(&tree, statement, reader) else {
            continue;
        };
        let span = tree.token(statement.range.start).span;
        let body = tree[counted.body].range.clone();
        let turns = usize::try_from(counted.turns.end - counted.turns.start).unwrap_or(0);
        total = total.saturating_add(turns.saturating_mul(body.len().max(1)));
        if total > MOST_TOKENS {
            let message = format!("unrolled, this loop is past the limit of {MOST_TOKENS} tokens");
            return reader.fail(Code::PastLimit, span, message);
        }
        let mut copies = generated_at("{", span);
        for turn in counted.turns {
            for index in body.clone() {
                let token = tree.token(index);
                if token.is(INDEX) || tree.meaning(index) == Meaning::Refers(counted.counter) {
                    copies.extend(generated_at(&turn.to_string(), token.span));
                } else {
                    copies.push(token.clone());
                }
            }
        }
        copies.extend(generated_at("}", span));
        // A marked loop inside this one stays a loop in each copy.
        edits.replace_whole(statement.range.clone(), copies);
    }
    if edits.is_empty() {
        return Ok(tree);
    }
    parse_within_limits(edits.tokens(&tree), tree.grammar(), &reader.files.sources)
}

/// Like three.js, this passes over a marked loop of any other form.
fn marked_loop(tree: &Tree, statement: &Statement, reader: &Reader) -> Option<CountedLoop> {
    let StatementKind::For {
        start,
        condition: Some(Condition::Expression(condition)),
        step: Some(step),
        body,
    } = statement.kind
    else {
        return None;
    };
    // The preprocessor keeps no pragma, so the mark is looked for in the text.
    let keyword = tree.token(statement.range.start).span?;
    let before = &reader.files.sources[keyword.file].text[..keyword.range().start];
    if !before.trim_end().ends_with("#pragma unroll_loop_start") {
        return None;
    }
    let StatementKind::Declaration(declaration) = tree[start].kind else {
        return None;
    };
    let [declarator] = &tree[declaration].declarators[..] else {
        return None;
    };
    let ExpressionKind::Binary(BinaryOperator::Less, tested, end) = tree[condition].kind else {
        return None;
    };
    let ExpressionKind::Postfix(UnaryOperator::Increment, stepped) = tree[step].kind else {
        return None;
    };
    let counter = tree.meaning(declarator.name()).symbol()?;
    let is_counter = |id: ExpressionId| {
        tree[id].kind == ExpressionKind::Name
            && tree.meaning(tree[id].range.start) == Meaning::Refers(counter)
    };
    let number = |id: ExpressionId| Some(i64::from(*tree.value(id)?.first()? as i32));
    let counts_up =
        tree.type_name(&tree[declaration]) == "int" && is_counter(tested) && is_counter(stepped);
    let turns = number(declarator.initialiser?)?..number(end)?;
    counts_up.then_some(CountedLoop {
        counter,
        turns,
        body,
    })
}
