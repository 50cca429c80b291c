//! Three numbers that look like a colour.

use firebox_glsl::syntax::{ExpressionId, ExpressionKind};
use firebox_glsl::{Span, Tree};

use super::find::{Number, Numbers};

/// A `vec3` or a `vec4` that starts with three literals from 0 to 1.
#[derive(Clone, Debug)]
pub struct Colour {
    /// The name of the type.
    pub name: Span,
    pub channels: [Number; 3],
}

/// In the order of the text.
pub fn colours(tree: &Tree) -> Vec<Colour> {
    let numbers = &Numbers::of(tree);
    let mut colours: Vec<Colour> = tree
        .syntax()
        .expression_ids()
        .filter_map(|id| colour(tree, numbers, id))
        .collect();
    colours.sort_by_key(|colour| colour.name);
    colours.dedup_by_key(|colour| colour.name);
    colours
}

fn colour(tree: &Tree, numbers: &Numbers, call: ExpressionId) -> Option<Colour> {
    let ExpressionKind::Call(arguments) = &tree[call].kind else {
        return None;
    };
    let tokens = &tree.tokens()[tree[call].range.clone()];
    let name = tokens[0]
        .spelled
        .filter(|_| tokens[0].is_any(&["vec3", "vec4"]))?;
    let inside = name.through(tokens.last()?.spelled?)?;
    let channel = |position: usize| {
        let range = &tree[*arguments.get(position)?].range;
        let index = numbers
            .list
            .binary_search_by_key(&range.start, |number| number.tokens.start)
            .ok()?;
        let number = &numbers.list[index];
        // One that comes from a macro has other uses.
        let is_own = number.tokens == *range && inside.contains(number.span);
        (is_own && (0.0..=1.0).contains(&number.value)).then(|| number.clone())
    };
    Some(Colour {
        name,
        channels: [channel(0)?, channel(1)?, channel(2)?],
    })
}
