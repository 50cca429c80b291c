//! Gets a sketch into a player by the quickest way, and compiles ahead for the edits that may follow.
//!
//! A pass whose program is not at hand is drawn by a *quick* one if it can be: one that was compiled
//! earlier with some numbers lifted. Once the edits rest, the program as written takes over.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use firebox_core::sketch::{Pass, Sketch, Values};
use firebox_glsl::diagnostic::Failure;
use firebox_render::gpu::Gpu;
use firebox_render::player::{
    BackgroundCompiler, FrameShape, Player, Priority, ProgramKey, ProgramSource,
};

use super::lifts::Lifts;

/// Spare work starts once there has been no edit for this long.
const REST: Duration = Duration::from_millis(400);
/// This says how often to see whether a compile has ended.
const URGENT_POLL_INTERVAL: Duration = Duration::from_millis(1);
const SPARE_POLL_INTERVAL: Duration = Duration::from_millis(10);

/// `Loading` says whether the programs that were asked for are ready.
#[derive(Clone, Copy, PartialEq)]
pub enum Loading {
    Done,
    /// The player is as it was. Ask again when a compile has ended.
    Compiling,
}

/// A `Change` says why a sketch differs from the last.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Other,
    /// A number is being dragged, so it is about to change again.
    Drag,
}

/// A `ProgramLoader` gets programs for a player, from its cache or from compiles in the background.
pub struct ProgramLoader {
    /// An inline worker has none.
    compiler: Option<BackgroundCompiler>,
    pub frame: FrameShape,
    /// This says whether to compile quick programs before any number has been edited.
    pub expects_edits: bool,
    /// Each pass has its lifts here, under its name.
    lifts: HashMap<String, Lifts>,
    /// This is the sketch that `lifts` are up to date with.
    lifts_sketch: Option<Arc<Sketch>>,
    /// This is the sketch that is loaded, as it is written.
    exact: Option<Arc<Sketch>>,
    /// The next is last.
    spare_work: Vec<SpareWork>,
    rests_at: Instant,
    /// This is set from starting to compile the exact programs until any compile ends.
    is_settling: bool,
    /// These are the failures of compiles in the background, since the last build began.
    failures: HashMap<ProgramKey, Failure>,
}

#[derive(Clone, Copy, PartialEq)]
enum SpareWork {
    /// This replaces the quick programs with the exact ones.
    Settle,
    /// This and the next hold the index of a pass.
    LiftAroundEdits(usize),
    LiftWidely(usize),
}

impl ProgramLoader {
    /// Makes a loader. It compiles in the background only if it has a `gpu` to share.
    pub fn new(gpu: Option<Rc<Gpu>>, frame: FrameShape) -> Self {
        Self {
            compiler: gpu.map(BackgroundCompiler::new),
            frame,
            expects_edits: false,
            lifts: HashMap::new(),
            lifts_sketch: None,
            exact: None,
            spare_work: Vec::new(),
            rests_at: Instant::now(),
            is_settling: false,
            failures: HashMap::new(),
        }
    }

    /// Gives the loaded sketch as it is written, with no numbers lifted.
    pub fn exact_sketch(&self) -> Option<&Arc<Sketch>> {
        self.exact.as_ref()
    }

    /// Says whether any pass is drawn by a quick program.
    pub fn is_quick(&self) -> bool {
        self.spare_work.contains(&SpareWork::Settle)
    }

    /// Says whether a compile that the user waits for is running.
    pub fn has_urgent_work(&self) -> bool {
        self.compiler.iter().any(|each| each.has_urgent_work())
    }

    /// Forgets the errors of past compiles, since the same code may be on other lines by now.
    pub fn forget_failures(&mut self) {
        self.failures.clear();
    }

    /// Loads `sketch` into `player` if the programs are at hand, or else starts compiling them.
    pub fn load(
        &mut self,
        player: &mut Player,
        sketch: &Arc<Sketch>,
        values: &Values,
        change: Change,
    ) -> Result<Loading, Failure> {
        self.update_lifts(sketch);
        let mut drawn = Sketch::clone(sketch);
        let mut missing = Vec::new();
        let mut is_quick = false;
        for pass in &mut drawn.passes {
            let mut source = ProgramSource::new(sketch, pass, values);
            if !player.programs.has(source.key) {
                self.check(&source)?;
                if let Some(quick) = self.quick_pass(player, sketch, pass, values, change) {
                    (*pass, source) = quick;
                    is_quick = true;
                }
                missing.extend((!player.programs.has(source.key)).then_some(source));
            }
        }
        if self.start(player, missing, Priority::Urgent) {
            return Ok(Loading::Compiling);
        }
        player.load(Arc::new(drawn), values)?;
        self.note_loaded(sketch, is_quick);
        Ok(Loading::Done)
    }

    /// Plans the spare work for a sketch that the player has just taken.
    pub fn note_loaded(&mut self, sketch: &Arc<Sketch>, is_quick: bool) {
        let passes = || 0..sketch.passes.len();
        let widely = passes().map(SpareWork::LiftWidely);
        let around_edits = passes().map(SpareWork::LiftAroundEdits);
        let settle = is_quick.then_some(SpareWork::Settle);
        self.spare_work = widely.chain(around_edits).chain(settle).collect();
        self.exact = Some(sketch.clone());
        self.is_settling = false;
        self.rests_at = Instant::now() + REST;
    }

    fn update_lifts(&mut self, sketch: &Arc<Sketch>) {
        let old = self.lifts_sketch.replace(sketch.clone());
        if old.is_some_and(|old| Arc::ptr_eq(&old, sketch)) {
            return;
        }
        for pass in &sketch.passes {
            let lifts = self.lifts.entry(pass.name.clone());
            lifts
                .and_modify(|lifts| lifts.update(pass))
                .or_insert_with(|| Lifts::new(pass));
        }
    }

    /// Gives a stand-in for `pass` whose program is at hand, or for a drag, one that is worth compiling.
    fn quick_pass(
        &mut self,
        player: &mut Player,
        sketch: &Sketch,
        pass: &Pass,
        values: &Values,
        change: Change,
    ) -> Option<(Pass, ProgramSource)> {
        let lifts = self.lifts.get_mut(&pass.name)?;
        let with_source = |quick: Pass| {
            let source = ProgramSource::new(sketch, &quick, values);
            (quick, source)
        };
        let ready = lifts
            .quick_passes(pass)
            .map(with_source)
            .find(|(_, source)| player.programs.has(source.key));
        if ready.is_some() || change != Change::Drag {
            return ready;
        }
        let quick = lifts.around_edits(pass).map(with_source);
        quick.filter(|(_, source)| !self.failures.contains_key(&source.key))
    }

    fn check(&self, source: &ProgramSource) -> Result<(), Failure> {
        self.failures.get(&source.key).cloned().map_or(Ok(()), Err)
    }

    /// Starts compiles in the background, and says whether any of `sources` has one. The others are left to
    /// the caller.
    fn start(
        &mut self,
        player: &Player,
        mut sources: Vec<ProgramSource>,
        priority: Priority,
    ) -> bool {
        sources.retain(|source| !source.is_small());
        let compiler = self.compiler.as_mut().filter(|_| !sources.is_empty());
        compiler
            .is_some_and(|compiler| compiler.start(sources, priority, self.frame, &player.programs))
    }

    /// Gets a program ready that is no part of the sketch.
    pub fn prepare(
        &mut self,
        player: &mut Player,
        source: ProgramSource,
    ) -> Result<Loading, Failure> {
        self.check(&source)?;
        if self.start(player, vec![source.clone()], Priority::Urgent) {
            return Ok(Loading::Compiling);
        }
        player.compile(&source, self.frame).map(|()| Loading::Done)
    }

    /// Hands finished programs to `player`, and says whether a compile has ended.
    pub fn collect(&mut self, player: &mut Player) -> bool {
        let compiler = self.compiler.as_mut();
        let Some(failures) = compiler.and_then(|each| each.collect(&mut player.programs)) else {
            return false;
        };
        self.failures.extend(failures);
        self.is_settling = false;
        true
    }

    /// Says when there is next a compile to look for, or spare work to start.
    pub fn due_at(&self, now: Instant) -> Option<Instant> {
        match &self.compiler {
            Some(compiler) if compiler.has_urgent_work() => Some(now + URGENT_POLL_INTERVAL),
            Some(compiler) if !compiler.is_idle() => Some(now + SPARE_POLL_INTERVAL),
            _ => self.next_spare_work().map(|_| self.rests_at),
        }
    }

    fn next_spare_work(&self) -> Option<SpareWork> {
        // An inline worker would hold the window up for a compile that nobody has asked for.
        let may_lift = self.expects_edits && self.compiler.is_some();
        let next = self.spare_work.last().copied();
        next.filter(|&work| may_lift || work == SpareWork::Settle)
    }

    /// Does a piece of spare work between frames, and says whether the exact programs have taken over.
    pub fn do_spare_work(
        &mut self,
        player: &mut Player,
        values: &Values,
        now: Instant,
    ) -> Result<bool, Failure> {
        let (Some(work), Some(sketch)) = (self.next_spare_work(), self.exact.clone()) else {
            return Ok(false);
        };
        // Settling does not wait for other compiles, since one of those may never end.
        let is_busy = self.compiler.iter().any(|compiler| !compiler.is_idle());
        let must_wait = is_busy && (work != SpareWork::Settle || self.is_settling);
        if now < self.rests_at || must_wait {
            return Ok(false);
        }
        self.spare_work.pop();
        self.update_lifts(&sketch);
        let mut lifts = |index: usize, lift: fn(&mut Lifts, &Pass) -> Option<Pass>| {
            let pass = &sketch.passes[index];
            lift(self.lifts.get_mut(&pass.name)?, pass)
        };
        let quick = match work {
            SpareWork::Settle => return self.settle(player, sketch, values),
            SpareWork::LiftAroundEdits(index) => lifts(index, Lifts::around_edits),
            SpareWork::LiftWidely(index) => lifts(index, Lifts::widest),
        };
        let source = quick.map(|quick| ProgramSource::new(&sketch, &quick, values));
        match source.filter(|source| !player.programs.has(source.key)) {
            // A quick program that does not compile is simply never at hand.
            Some(source) if source.is_small() => drop(player.compile(&source, self.frame)),
            source => drop(self.start(player, source.into_iter().collect(), Priority::Spare)),
        }
        Ok(false)
    }

    fn settle(
        &mut self,
        player: &mut Player,
        sketch: Arc<Sketch>,
        values: &Values,
    ) -> Result<bool, Failure> {
        let source_of = |pass| ProgramSource::new(&sketch, pass, values);
        let mut missing: Vec<ProgramSource> = sketch.passes.iter().map(source_of).collect();
        missing.retain(|source| !player.programs.has(source.key));
        missing.iter().try_for_each(|source| self.check(source))?;
        if self.start(player, missing, Priority::Spare) {
            self.spare_work.push(SpareWork::Settle);
            self.is_settling = true;
            return Ok(false);
        }
        player.load(sketch, values).map(|()| true)
    }
}
