//! Three numbers that look like a colour.

use firebox_glsl::syntax::{ExpressionId, ExpressionKind};
use firebox_glsl::{Span, Tree};

use super::find::{Number, Numbers};

/// A `Colour` is a `vec3` or a `vec4` that starts with three literals from 0 to 1.
#[derive(Clone, Debug)]
pub struct Colour {
    /// This is where the name of the type is written.
    pub name: Span,
    pub channels: [Number; 3],
}

/// Finds the colours of `tree`, in the order of the text.
pub fn colours(tree: &Tree) -> Vec<Colour> {
    let numbers = &Numbers::of(tree);
    let ids = tree.syntax().expression_ids();
    let mut colours: Vec<Colour> = ids.filter_map(|id| colour(tree, numbers, id)).collect();
    colours.sort_by_key(|colour| colour.name);
    colours.dedup_by_key(|colour| colour.name);
    colours
}

fn colour(tree: &Tree, numbers: &Numbers, call: ExpressionId) -> Option<Colour> {
    let ExpressionKind::Call(arguments) = &tree[call].kind else {
        return None;
    };
    let tokens = &tree.tokens()[tree[call].range.clone()];
    let is_colour = tokens[0].is_any(&["vec3", "vec4"]);
    let name = tokens[0].spelled.filter(|_| is_colour)?;
    let inside = name.through(tokens.last()?.spelled?)?;
    let channel = |position: usize| {
        let range = &tree[*arguments.get(position)?].range;
        let start = |number: &Number| number.tokens.start;
        let number = &numbers.list[numbers
            .list
            .binary_search_by_key(&range.start, start)
            .ok()?];
        // One that comes from a macro has other uses.
        let is_own = number.tokens == *range && inside.contains(number.span);
        (is_own && (0.0..=1.0).contains(&number.value)).then(|| number.clone())
    };
    let channels = [channel(0)?, channel(1)?, channel(2)?];
    Some(Colour { name, channels })
}
