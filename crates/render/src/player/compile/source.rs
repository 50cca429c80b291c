//! All that it takes to compile one program, on any thread.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use firebox_core::rewrite::branches::Branches;
use firebox_core::sketch::{Input, Output, Pass, ShaderCode, Sketch, Values};
use firebox_glsl::Sources;

/// Code of fewer tokens compiles in about the time of a frame, which is not worth another context.
const SMALL_TOKENS: usize = 150;

/// A `ProgramKey` is a hash of a program's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProgramKey(u64);

/// A `ProgramSource` is all that it takes to compile one program, on any thread.
#[derive(Clone)]
pub struct ProgramSource {
    pub key: ProgramKey,
    /// Its branches have been decided.
    pub(super) pass: Pass,
    pub(super) sources: Arc<Sources>,
    /// This says, for each channel that reads a buffer, what that buffer is.
    pub(super) buffers: Vec<Option<Output>>,
}

impl ProgramSource {
    /// Decides the branches of `pass` by `values`. The pass is one of `sketch`, or a variant of one.
    pub fn new(sketch: &Sketch, pass: &Pass, values: &Values) -> Self {
        let branches = Branches::find(pass, sketch);
        let fragment = branches.decide(&pass.fragment, &branches.outcomes(sketch, values));
        Self::decided(sketch, pass, fragment)
    }

    /// Takes a `fragment` whose branches have been decided already.
    pub(in crate::player) fn decided(sketch: &Sketch, pass: &Pass, fragment: ShaderCode) -> Self {
        let buffers = pass.channels.iter().map(|channel| match &channel.input {
            Input::Pass(name) => Some(sketch.passes[sketch.pass_index(name)?].output),
            Input::Image(_) | Input::Stream(_) | Input::Keyboard { .. } => None,
        });
        let hasher = BuildHasherDefault::<DefaultHasher>::new();
        Self {
            key: ProgramKey(hasher.hash_one((&fragment, &pass.vertex))),
            buffers: buffers.collect(),
            pass: Pass {
                fragment,
                ..pass.clone()
            },
            sources: sketch.sources.clone(),
        }
    }

    /// Says whether it compiles too quickly to be worth another thread.
    pub fn is_small(&self) -> bool {
        self.pass.fragment.tree.tokens().len() < SMALL_TOKENS
    }
}
