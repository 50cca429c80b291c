//! The programs that a player has compiled lately.

use std::rc::Rc;

use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::Failure;

use super::home::HomeContext;
use super::link::{LinkedProgram, link};
use super::source::{ProgramKey, ProgramSource};
use super::warm_up::{FrameShape, warm_up};
use crate::gpu::Gpu;
use crate::player::pace::SharedCost;

/// Programs that no pass uses are kept for a while: a slider may move back, or an edit be undone.
const SPARE_PROGRAMS: usize = 8;
/// Each pass may also have two with its numbers lifted.
const SPARE_PROGRAMS_FOR_EACH_PASS: usize = 2;

/// A `CachedProgram` is a linked program, with what it is known to cost.
pub struct CachedProgram {
    key: ProgramKey,
    pub linked: LinkedProgram,
    pub cost: SharedCost,
    /// This is the context that it was compiled in, if that is not the player's.
    compiled_in: Option<Rc<HomeContext>>,
}

/// A `ProgramCache` holds the programs that a player uses, and a few that it used lately.
pub struct ProgramCache {
    pub(super) precision: Precision,
    /// The most recently used comes last.
    programs: Vec<Rc<CachedProgram>>,
}

impl ProgramCache {
    /// Makes an empty cache, for programs of one `precision`.
    pub fn new(precision: Precision) -> Self {
        Self {
            precision,
            programs: Vec::new(),
        }
    }

    /// Says whether the program can be drawn with no compile. Asking counts as using it.
    pub fn has(&mut self, key: ProgramKey) -> bool {
        self.get(key).is_some()
    }

    fn get(&mut self, key: ProgramKey) -> Option<Rc<CachedProgram>> {
        let is_at_hand = |cached: &Rc<CachedProgram>| {
            cached.key == key && !cached.home().is_some_and(|home| home.is_lent())
        };
        let index = self.programs.iter().rposition(is_at_hand)?;
        let cached = self.programs.remove(index);
        Some(self.programs.push_mut(cached).clone())
    }

    /// Gives the program of `source`, and links it on this thread if it is not at hand.
    pub fn get_or_link(
        &mut self,
        gpu: &Gpu,
        source: &ProgramSource,
    ) -> Result<Rc<CachedProgram>, Failure> {
        match self.get(source.key) {
            Some(cached) => Ok(cached),
            None => Ok(self.insert(source.key, link(gpu, source, self.precision)?, None)),
        }
    }

    /// Compiles on this thread, so far that the first draw will not have to.
    pub fn compile(
        &mut self,
        gpu: &Gpu,
        source: &ProgramSource,
        frame: FrameShape,
    ) -> Result<(), Failure> {
        let cached = self.get_or_link(gpu, source)?;
        Ok(warm_up(gpu, &cached.linked, source, frame)?)
    }

    /// Adds a program, which was compiled in `home` or else in the player's context.
    pub(super) fn insert(
        &mut self,
        key: ProgramKey,
        linked: LinkedProgram,
        home: Option<Rc<HomeContext>>,
    ) -> Rc<CachedProgram> {
        let cached = CachedProgram {
            key,
            linked,
            cost: SharedCost::default(),
            compiled_in: home,
        };
        self.programs.push_mut(Rc::new(cached)).clone()
    }

    /// Says whether a pass holds a program that must be drawn in `home`.
    pub(super) fn is_drawing_in(&self, home: &Rc<HomeContext>) -> bool {
        self.programs
            .iter()
            .any(|cached| cached.lives_in(home) && !is_spare(cached))
    }

    /// Gives a number that is higher the more recently any program of `home` was used.
    pub(super) fn last_use_of(&self, home: &Rc<HomeContext>) -> Option<usize> {
        self.programs
            .iter()
            .rposition(|cached| cached.lives_in(home))
    }

    /// Frees the oldest of the programs that no pass holds.
    pub fn trim(&mut self) {
        let total = self.programs.len();
        let spare = self.programs.iter().filter(|each| is_spare(each)).count();
        let allowed = SPARE_PROGRAMS + SPARE_PROGRAMS_FOR_EACH_PASS * (total - spare);
        let can_go = |cached: &mut Rc<CachedProgram>| {
            let context = cached.compiled_in.as_ref();
            is_spare(cached) && context.is_none_or(|context| context.can_delete(cached.key))
        };
        let excess = spare.saturating_sub(allowed);
        for cached in self.programs.extract_if(.., can_go).take(excess) {
            match cached.home().cloned() {
                Some(home) => home.draw_in(|_| drop(cached)),
                None => drop(cached),
            }
        }
    }
}

impl CachedProgram {
    /// Gives the context that it must be drawn in, if that is not the player's.
    pub fn home(&self) -> Option<&Rc<HomeContext>> {
        self.compiled_in.as_ref().filter(|context| context.draws())
    }

    fn lives_in(&self, home: &Rc<HomeContext>) -> bool {
        self.home().is_some_and(|own| Rc::ptr_eq(own, home))
    }
}

fn is_spare(cached: &Rc<CachedProgram>) -> bool {
    Rc::strong_count(cached) == 1
}
