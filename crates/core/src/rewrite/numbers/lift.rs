//! Puts uniforms in the place of some numbers.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use firebox_glsl::{Scalar, Shape, Span, Tree, generated};

use super::constants::constant_named;
use super::find::{Number, Numbers, as_addition};
use crate::rewrite::rename::Renames;
use crate::rewrite::{Edits, globals};
use crate::sketch::{Feed, Pass, ShaderCode};

/// Each is a part of one of 64 vectors. OpenGL ES 3.0 promises 224, and the shader has uses for some.
const MOST_LIFTED: usize = 256;
/// A uniform slows every pixel down, so a lift for one edit has only so many of its neighbours.
const NEIGHBOURS: usize = 16;

/// A `Lift` is a choice of numbers to lift.
/// It suits any code that differs from the one that it was made for only in those.
#[derive(Clone, PartialEq)]
pub struct Lift {
    outline: u64,
    /// Each number that stays as it is written has a hash of that.
    fixed: Vec<Option<u64>>,
}

impl Lift {
    /// Chooses the `edited` numbers, and the nearest others in the same function or declaration.
    pub fn around(pass: &Pass, numbers: &Numbers, edited: &[usize]) -> Self {
        let focus = edited.first().map(|&index| &numbers.list[index]);
        let item = focus.and_then(|focus| {
            let tree = &pass.stages().nth(focus.stage)?.tree;
            let mut items = tree.top_level().map(|item| &item.range);
            let item = items.find(|item| item.contains(&focus.tokens.start))?;
            Some((focus.stage, item))
        });
        let is_in_item = |number: &Number| {
            item.is_some_and(|(stage, tokens)| {
                number.stage == stage && tokens.contains(&number.tokens.start)
            })
        };
        Self::nearest(numbers, edited, NEIGHBOURS, is_in_item)
    }

    /// Chooses the `edited` numbers, and as many others as there is room for.
    pub fn widest(numbers: &Numbers, edited: &[usize]) -> Self {
        Self::nearest(numbers, edited, MOST_LIFTED, |_| true)
    }

    fn nearest(
        numbers: &Numbers,
        edited: &[usize],
        most: usize,
        is_wanted: impl Fn(&Number) -> bool,
    ) -> Self {
        let list = &numbers.list;
        // With no edit to go by, the end is the likeliest place: the entry function is there.
        let focus = edited.first().copied().unwrap_or(list.len());
        let is_harmless = |number: &Number| !number.is_integer && !number.shapes_code;
        let mut others: Vec<usize> = (0..list.len())
            .filter(|&index| is_harmless(&list[index]) && is_wanted(&list[index]))
            .collect();
        others.sort_by_key(|index| index.abs_diff(focus));

        // The uses of one macro change together, so they are lifted together.
        let mut spans: HashSet<Span> = HashSet::new();
        for (rank, &index) in edited.iter().chain(&others).enumerate() {
            let is_edited = rank < edited.len();
            if spans.len() < if is_edited { MOST_LIFTED } else { most } {
                spans.insert(list[index].span);
            }
        }
        let spellings = list.iter().zip(&numbers.spellings);
        Self {
            outline: numbers.outline,
            fixed: spellings
                .map(|(number, &spelling)| (!spans.contains(&number.span)).then_some(spelling))
                .collect(),
        }
    }

    /// Counts the numbers that are lifted.
    pub fn lifted_count(&self) -> usize {
        self.fixed.iter().filter(|each| each.is_none()).count()
    }

    /// Says whether the code of `numbers` differs only in lifted numbers.
    pub fn suits(&self, numbers: &Numbers) -> bool {
        let mut pairs = self.fixed.iter().zip(&numbers.spellings);
        self.outline == numbers.outline
            && pairs.all(|(fixed, spelling)| fixed.is_none_or(|fixed| fixed == *spelling))
    }

    /// Gives `pass`, whose `numbers` this suits, with uniforms that hold them.
    /// The code is the same for every such pass.
    pub fn apply(&self, pass: &Pass, numbers: &Numbers) -> Pass {
        let mut lifted = pass.clone();
        let mut feeds = Vec::new();
        for (stage, code) in lifted.stages_mut().enumerate() {
            let pairs = numbers.list.iter().zip(&self.fixed);
            let chosen = pairs.filter(|(number, fixed)| number.stage == stage && fixed.is_none());
            feeds.extend(lift_in(code, stage, chosen.map(|(number, _)| number)));
        }
        lifted.feeds.extend(feeds);
        lifted
    }
}

/// Gives the feeds of the uniforms that `code` then has.
fn lift_in<'a>(
    code: &mut ShaderCode,
    stage: usize,
    numbers: impl Iterator<Item = &'a Number>,
) -> Vec<Feed> {
    let tree = &*code.tree;
    let mut edits = Edits::default();
    let mut arrays = [Scalar::Float, Scalar::Int].map(|scalar| UniformArray::new(stage, scalar));
    let mut is_variable = vec![false; tree.tokens().len()];
    for number in numbers {
        let mut value = number.value;
        if let Some(operator) = number.operator {
            let text = &tree.token(operator).text;
            value = if text.starts_with('-') { -value } else { value };
            edits.respell(tree, operator, as_addition(text));
        }
        let element = arrays[usize::from(number.is_integer)].element_for(number, value);
        edits.rewrite(tree, number.tokens.clone(), &element);
        is_variable[number.tokens.start] = true;
    }
    remove_const(tree, is_variable, &mut edits);

    let arrays = arrays.into_iter();
    let feeds: Vec<Feed> = arrays.filter_map(UniformArray::into_feed).collect();
    for feed in &feeds {
        let declared = feed.shape.declare(&feed.uniform);
        edits.insert(0, generated(&format!("uniform highp {declared};")));
    }
    let tree = Tree::parse(edits.tokens(tree), tree.grammar());
    code.tree = Arc::new(globals::initialise_in_main(tree, &mut Renames::default()));
    feeds
}

/// A `UniformArray` holds numbers of one type, four to an element.
struct UniformArray {
    name: String,
    scalar: Scalar,
    values: Vec<f64>,
    /// The uses of one macro share a place, as long as each is plainly the number as it is written.
    places: HashMap<Span, usize>,
}

impl UniformArray {
    fn new(stage: usize, scalar: Scalar) -> Self {
        Self {
            name: format!("firebox_{}s{stage}", Shape::vector(scalar, 1)),
            scalar,
            values: Vec::new(),
            places: HashMap::new(),
        }
    }

    fn element_for(&mut self, number: &Number, value: f64) -> String {
        let is_plain = number.operator.is_none() && number.value == number.written_value;
        let next = self.values.len();
        let place = if is_plain {
            *self.places.entry(number.span).or_insert(next)
        } else {
            next
        };
        if place == next {
            self.values.push(value);
        }
        let component = ["x", "y", "z", "w"][place % 4];
        format!("{}[{}].{component}", self.name, place / 4)
    }

    fn into_feed(mut self) -> Option<Feed> {
        let length = self.values.len().div_ceil(4);
        self.values.resize(4 * length, 0.0);
        let shape = Shape::vector(self.scalar, 4).array(length);
        (length > 0).then(|| Feed::constant(&self.name, shape, self.values))
    }
}

/// Takes `const` off each declaration that uses a token that `is_variable`, or another such declaration.
fn remove_const(tree: &Tree, mut is_variable: Vec<bool>, edits: &mut Edits) {
    for declaration in &tree.syntax().declarations {
        let Some(qualifier) = tree.keywords(declaration, &["const"]).next() else {
            continue;
        };
        let varies = |token: usize| {
            is_variable[token]
                || constant_named(tree, token).is_some_and(|used| is_variable[used.range.start])
        };
        if declaration.range.clone().any(varies) {
            is_variable[declaration.range.start] = true;
            edits.remove(qualifier..qualifier + 1);
        }
    }
}
