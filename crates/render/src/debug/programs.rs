//! The instrumented copies of one sketch's passes, each made when it is first needed.

use std::collections::HashMap;
use std::sync::Arc;

use firebox_core::rewrite::instrument::{CHOICE, Choice, GRID, Instrumented, Mode, instrument};
use firebox_core::sketch::{Feed, Pass, ShaderCode, Sketch};
use firebox_glsl::{Scalar, Shape};

/// A `ProgramUse` says what an instrumented copy of a pass is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ProgramUse {
    Lines,
    Trace,
    Check,
    Profile,
}

/// `Programs` keeps the instrumented copies of one sketch's passes, each made when first needed.
#[derive(Clone)]
pub struct Programs {
    sketch: Arc<Sketch>,
    made: HashMap<(usize, ProgramUse), Arc<Instrumented>>,
}

impl Programs {
    /// Makes an empty set for `sketch`.
    pub fn new(sketch: Arc<Sketch>) -> Self {
        Self {
            sketch,
            made: HashMap::new(),
        }
    }

    /// Gives the sketch that the copies are of.
    pub fn sketch(&self) -> &Arc<Sketch> {
        &self.sketch
    }

    /// Gives the copy of a pass for `purpose`.
    pub(super) fn get(&mut self, pass: usize, purpose: ProgramUse) -> Arc<Instrumented> {
        let mode = match purpose {
            ProgramUse::Lines => Mode::Lines,
            ProgramUse::Trace => Mode::Trace,
            ProgramUse::Check => Mode::Check,
            ProgramUse::Profile => Mode::Profile,
        };
        let make = || {
            Arc::new(instrument(
                &self.sketch.passes[pass],
                &self.sketch.sources,
                mode,
            ))
        };
        self.made
            .entry((pass, purpose))
            .or_insert_with(make)
            .clone()
    }
}

/// A `Grid` says which pixels of the picture the pixels of a target stand for.
#[derive(Clone, Copy)]
pub(super) enum Grid {
    /// Each for itself.
    Whole,
    /// Each block of 2×2 for one of the picture's, so many pixels apart.
    Sparse { stride: u32 },
    /// Every block for the one that holds this pixel, which keeps derivatives right.
    Block([u32; 2]),
    /// Every pixel for this one.
    Pixel([u32; 2]),
}

/// `pass` with instrumented `code`, and values for the uniforms that that has.
pub(super) fn variant(pass: &Pass, code: &ShaderCode, grid: Grid, choice: Choice) -> Pass {
    let grid = match grid {
        Grid::Whole => [0, 0, 2, 0],
        Grid::Sparse { stride } => [0, 0, stride, 0],
        Grid::Block([x, y]) => [x & !1, y & !1, 0, 0],
        Grid::Pixel([x, y]) => [x, y, 0, 1],
    };
    let mut variant = Pass {
        fragment: code.clone(),
        // A failure of this code is no longer explained by what the shader's own was as GLSL ES.
        es_failure: None,
        ..pass.clone()
    };
    variant.feeds.extend([
        Feed::constant(GRID, Shape::floats(4), grid.map(f64::from)),
        Feed::constant(CHOICE, Shape::vector(Scalar::Int, 4), choice.numbers()),
    ]);
    variant
}
