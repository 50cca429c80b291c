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
/// How often to see whether a compile has ended.
const URGENT_POLL_INTERVAL: Duration = Duration::from_millis(1);
const SPARE_POLL_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, PartialEq)]
pub enum Loading {
    Done,
    /// The player is as it was. Ask again when a compile has ended.
    Compiling,
}

/// Why a sketch differs from the last.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Other,
    /// A number is being dragged, so it is about to change again.
    Drag,
}

pub struct ProgramLoader {
    /// An inline worker has none.
    compiler: Option<BackgroundCompiler>,
    pub frame: FrameShape,
    /// Whether to compile quick programs before any number has been edited.
    pub expects_edits: bool,
    /// By the name of the pass.
    lifts: HashMap<String, Lifts>,
    /// The sketch that `lifts` are up to date with.
    lifts_sketch: Option<Arc<Sketch>>,
    /// The sketch that is loaded, as it is written.
    exact: Option<Arc<Sketch>>,
    /// The next is last.
    spare_work: Vec<SpareWork>,
    rests_at: Instant,
    /// Set from starting to compile the exact programs until any compile ends.
    is_settling: bool,
    /// Of compiles in the background, since the last build began.
    failures: HashMap<ProgramKey, Failure>,
}

#[derive(Clone, Copy, PartialEq)]
enum SpareWork {
    /// Replace the quick programs with the exact ones.
    Settle,
    /// For the pass with this index.
    LiftAroundEdits(usize),
    LiftWidely(usize),
}

impl ProgramLoader {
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

    pub fn exact_sketch(&self) -> Option<&Arc<Sketch>> {
        self.exact.as_ref()
    }

    /// Whether any pass is drawn by a quick program.
    pub fn is_quick(&self) -> bool {
        self.spare_work.contains(&SpareWork::Settle)
    }

    pub fn has_urgent_work(&self) -> bool {
        self.compiler
            .as_ref()
            .is_some_and(BackgroundCompiler::has_urgent_work)
    }

    /// The same code may be on other lines by now, so its errors must be found again.
    pub fn forget_failures(&mut self) {
        self.failures.clear();
    }

    pub fn load(
        &mut self,
        player: &mut Player,
        sketch: &Arc<Sketch>,
        values: &Values,
        change: Change,
    ) -> Result<Loading, Failure> {
        self.update_lifts(sketch);
        let (mut drawn, mut missing, mut is_quick) = (Sketch::clone(sketch), Vec::new(), false);
        for pass in &mut drawn.passes {
            let mut source = ProgramSource::new(sketch, pass, values);
            if !player.programs.has(source.key) {
                self.check(&source)?;
                if let Some((quick, quick_source)) =
                    self.quick_pass(player, sketch, pass, values, change)
                {
                    (*pass, source, is_quick) = (quick, quick_source, true);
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
        self.spare_work = passes()
            .map(SpareWork::LiftWidely)
            .chain(passes().map(SpareWork::LiftAroundEdits))
            .collect();
        self.spare_work
            .extend(is_quick.then_some(SpareWork::Settle));
        self.exact = Some(sketch.clone());
        self.is_settling = false;
        self.rests_at = Instant::now() + REST;
    }

    fn update_lifts(&mut self, sketch: &Arc<Sketch>) {
        if self
            .lifts_sketch
            .replace(sketch.clone())
            .is_some_and(|old| Arc::ptr_eq(&old, sketch))
        {
            return;
        }
        for pass in &sketch.passes {
            let lifts = self.lifts.entry(pass.name.clone());
            lifts
                .and_modify(|lifts| lifts.update(pass))
                .or_insert_with(|| Lifts::new(pass));
        }
    }

    /// A stand-in for `pass` whose program is at hand, or for a drag, one that is worth compiling.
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
        lifts
            .around_edits(pass)
            .map(with_source)
            .filter(|(_, source)| !self.failures.contains_key(&source.key))
    }

    fn check(&self, source: &ProgramSource) -> Result<(), Failure> {
        self.failures.get(&source.key).cloned().map_or(Ok(()), Err)
    }

    /// True if any of `sources` is being compiled in the background. The others are left to the caller.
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

    /// True if a compile has ended.
    pub fn collect(&mut self, player: &mut Player) -> bool {
        let failures = self
            .compiler
            .as_mut()
            .and_then(|compiler| compiler.collect(&mut player.programs));
        let Some(failures) = failures else {
            return false;
        };
        self.failures.extend(failures);
        self.is_settling = false;
        true
    }

    /// When there is next a compile to look for, or spare work to start.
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
        self.spare_work
            .last()
            .copied()
            .filter(|&work| may_lift || work == SpareWork::Settle)
    }

    /// Call this between frames. True if the exact programs have just taken over.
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
        let is_busy = self
            .compiler
            .as_ref()
            .is_some_and(|compiler| !compiler.is_idle());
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
        let sources = sketch
            .passes
            .iter()
            .map(|pass| ProgramSource::new(&sketch, pass, values));
        let missing: Vec<ProgramSource> = sources
            .filter(|source| !player.programs.has(source.key))
            .collect();
        missing.iter().try_for_each(|source| self.check(source))?;
        if self.start(player, missing, Priority::Spare) {
            self.spare_work.push(SpareWork::Settle);
            self.is_settling = true;
            return Ok(false);
        }
        player.load(sketch, values).map(|()| true)
    }
}
