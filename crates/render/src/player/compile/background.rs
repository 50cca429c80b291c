//! Compiles on other threads, while the player goes on drawing.

use std::rc::Rc;
use std::sync::mpsc::{Receiver, SendError, TryRecvError, channel};
use std::thread;

use firebox_core::limits;
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::Failure;
use thread_priority::{ThreadPriority, ThreadPriorityValue};

use super::cache::ProgramCache;
use super::home::HomeContext;
use super::link::{LinkedProgram, link};
use super::source::{ProgramKey, ProgramSource};
use super::warm_up::{FrameShape, warm_up};
use crate::gpu::{Gpu, GpuError, SharedContext};

/// A driver cannot be interrupted, so a compile that is no longer wanted keeps its thread until it ends.
const MOST_THREADS: usize = 4;
/// A context's programs cannot be drawn while it is lent. So up to this many, a new one is made
/// rather than hide any.
const CONTEXTS_BEFORE_REUSE: usize = 3;
/// On a scale of 0 to 99, this gives way to the picture, yet finishes beside one that fills every core.
const SPARE_PRIORITY: u8 = 36;

/// A `Priority` says whether a compile may slow the picture down.
#[derive(Clone, Copy, PartialEq)]
pub enum Priority {
    /// Someone is waiting for it.
    Urgent,
    Spare,
}

/// A `BackgroundCompiler` compiles batches of programs, each on a thread and in a context of its own.
pub struct BackgroundCompiler {
    batches: Vec<Batch>,
    contexts: Vec<Rc<HomeContext>>,
    /// This is set once the driver has refused a context, or a thread has failed.
    is_unusable: bool,
    gpu: Rc<Gpu>,
}

/// A `Batch` is the programs that one thread is compiling.
struct Batch {
    keys: Vec<ProgramKey>,
    priority: Priority,
    home: Rc<HomeContext>,
    results: Receiver<Compiled>,
}

struct Compiled {
    programs: Vec<Result<LinkedProgram, Failure>>,
    context: SharedContext,
}

impl BackgroundCompiler {
    /// Makes a compiler for the player whose context is `gpu`.
    pub fn new(gpu: Rc<Gpu>) -> Self {
        Self {
            batches: Vec::new(),
            contexts: Vec::new(),
            is_unusable: false,
            gpu,
        }
    }

    /// Says whether every batch has been collected.
    pub fn is_idle(&self) -> bool {
        self.batches.is_empty()
    }

    /// Says whether someone is waiting for a batch.
    pub fn has_urgent_work(&self) -> bool {
        self.batches
            .iter()
            .any(|batch| batch.priority == Priority::Urgent)
    }

    /// Starts on those of `sources` that no thread has. False if the caller must compile them itself.
    /// Otherwise a batch is running, and it is worth asking again when that ends.
    pub fn start(
        &mut self,
        mut sources: Vec<ProgramSource>,
        priority: Priority,
        frame: FrameShape,
        cache: &ProgramCache,
    ) -> bool {
        for batch in &self.batches {
            sources.retain(|source| !batch.keys.contains(&source.key));
        }
        if !self.is_unusable && !sources.is_empty() && self.batches.len() < MOST_THREADS {
            self.is_unusable = self.spawn(sources, priority, frame, cache).is_err();
        }
        !self.is_unusable
    }

    fn spawn(
        &mut self,
        sources: Vec<ProgramSource>,
        priority: Priority,
        frame: FrameShape,
        cache: &ProgramCache,
    ) -> Result<(), GpuError> {
        let home = self.free_context(cache)?;
        let context = home.lend()?;
        let precision = cache.precision;
        let keys = sources.iter().map(|source| source.key).collect();
        let (sender, results) = channel();
        let run = move || {
            if priority == Priority::Spare
                && let Ok(value) = ThreadPriorityValue::try_from(SPARE_PRIORITY)
            {
                // At the usual priority the work is still done.
                let _ = ThreadPriority::Crossplatform(value).set_for_current();
            }
            if let Ok(compiled) = compile(context, &sources, precision, frame)
                && let Err(SendError(Compiled { programs, context })) = sender.send(compiled)
            {
                // The player has gone, and programs can be deleted only in a context.
                let _gpu = context.make_current();
                drop(programs);
            }
        };
        let builder = thread::Builder::new()
            .name("compiler".into())
            .stack_size(limits::COMPILER_STACK_BYTES);
        builder
            .spawn(run)
            .map_err(|error| GpuError::Driver(format!("cannot start a thread: {error}")))?;
        self.batches.push(Batch {
            keys,
            priority,
            home,
            results,
        });
        Ok(())
    }

    fn free_context(&mut self, cache: &ProgramCache) -> Result<Rc<HomeContext>, GpuError> {
        let is_free = |home: &&Rc<HomeContext>| !home.is_lent() && !cache.is_drawing_in(home);
        let free = self.contexts.iter().filter(is_free);
        if let Some(home) = free.min_by_key(|home| cache.last_use_of(home))
            && (self.contexts.len() >= CONTEXTS_BEFORE_REUSE || cache.last_use_of(home).is_none())
        {
            return Ok(home.clone());
        }
        let home = Rc::new(HomeContext::new(self.gpu.clone())?);
        Ok(self.contexts.push_mut(home).clone())
    }

    /// Moves the programs of a batch that has ended into `cache`, and gives the failures among them.
    /// `None` if no batch has ended.
    pub fn collect(&mut self, cache: &mut ProgramCache) -> Option<Vec<(ProgramKey, Failure)>> {
        let (index, result) =
            self.batches.iter().enumerate().find_map(|(index, batch)| {
                match batch.results.try_recv() {
                    Err(TryRecvError::Empty) => None,
                    result => Some((index, result.ok())),
                }
            })?;
        let Batch { keys, home, .. } = self.batches.remove(index);
        let returned = result.and_then(|Compiled { programs, context }| {
            let last_compiled = programs.iter().rposition(Result::is_ok);
            let last_key = last_compiled.map(|index| keys[index]);
            home.take_back(context, last_key).ok().map(|()| programs)
        });
        let Some(programs) = returned else {
            self.is_unusable = true;
            return Some(Vec::new());
        };
        let mut failures = Vec::new();
        for (key, program) in keys.into_iter().zip(programs) {
            match program {
                Ok(linked) => drop(cache.insert(key, linked, Some(home.clone()))),
                Err(failure) => failures.push((key, failure)),
            }
        }
        Some(failures)
    }
}

fn compile(
    context: SharedContext,
    sources: &[ProgramSource],
    precision: Precision,
    frame: FrameShape,
) -> Result<Compiled, GpuError> {
    let gpu = context.make_current()?;
    let compile_one = |source: &ProgramSource| {
        let linked = link(&gpu, source, precision)?;
        // Whatever stops this will stop the first real draw too, which reports it.
        let _ = warm_up(&gpu, &linked, source, frame);
        Ok(linked)
    };
    let programs = sources.iter().map(compile_one).collect();
    // Another context sees a program only once it is finished.
    gpu.finish();
    let context = gpu.release()?;
    Ok(Compiled { programs, context })
}
