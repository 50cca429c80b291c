//! The numbers that the user may drag.

use std::collections::{BTreeMap, HashSet};

use firebox_glsl::preprocess::tested_numbers;
use firebox_glsl::{Scalar, Span, TokenKind, literal};

use super::find::{Number, Numbers};
use crate::sketch::{Pass, Sketch};

/// Gives the numbers of one pass that can be dragged, by where they are written.
/// A macro's number is an integer if any use needs one.
/// One that an `#if` reads is left out, because a drag changes the code only after preprocessing.
pub fn draggable(sketch: &Sketch, pass: usize) -> BTreeMap<Span, Number> {
    let tested = tested_numbers(&sketch.sources);
    let integers = needed_as_integers(sketch);
    let numbers = Numbers::of_pass(&sketch.passes[pass]).list.into_iter();
    numbers
        .filter(|number| !tested.iter().any(|&span| number.span.contains(span)))
        .map(|mut number| {
            number.is_integer |= integers.contains(&number.span.after());
            (number.span, number)
        })
        .collect()
}

/// Gives the end of each integer that is used, in some pass, where no float would do.
/// A number's span may take in a minus, so its end is what it shares with its literal.
fn needed_as_integers(sketch: &Sketch) -> HashSet<Span> {
    let mut integers = HashSet::new();
    for code in sketch.passes.iter().flat_map(Pass::stages) {
        let numbers = Numbers::of(&code.tree).list.into_iter();
        let floats: HashSet<usize> = numbers
            .filter(|number| !number.is_integer)
            .flat_map(|number| number.tokens)
            .collect();
        let tokens = code.tree.tokens().iter().enumerate();
        let others = tokens.filter(|(index, token)| {
            token.kind == TokenKind::Number
                && !floats.contains(index)
                && matches!(literal::number(&token.text), Some((Scalar::Int, _)))
        });
        integers.extend(
            others
                .filter_map(|(_, token)| token.spelled)
                .map(Span::after),
        );
    }
    integers
}
