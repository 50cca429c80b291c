//! What the debugger holds for one pane, and when it asks the worker for more.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use firebox_core::rewrite::numbers::{Colour, Number, colours, draggable};
use firebox_core::sketch::Sketch;
use firebox_glsl::{FileId, Span};
use firebox_render::debug::{self, Line, Profile, Trace};

use crate::session::worker::{Answers, PickedPixel, Questions};

/// A moving picture is asked about no more often than this, which is as fast as numbers can be read.
const ASKING_INTERVAL: Duration = Duration::from_millis(200);
/// Answers that take longer would make a moving picture stutter, so they wait until it stands still.
const LONGEST_ANSWER_WHILE_MOVING: Duration = Duration::from_millis(80);

/// The code that the source view lists.
pub struct OpenSource {
    pub sketch: Arc<Sketch>,
    pub pass: usize,
    pub file: FileId,
    /// All that the pass has code from.
    pub files: Vec<FileId>,
    /// The lines that have a value, each with that value's label.
    pub value_lines: BTreeMap<Line, String>,
    /// Those that can be dragged, by where they are written.
    pub numbers: BTreeMap<Span, Number>,
    pub colours: Vec<Colour>,
}

impl OpenSource {
    /// A pass or a file that `sketch` does not have gives way to the usual one.
    pub(super) fn new(sketch: Arc<Sketch>, pass: Option<&str>, file: Option<&str>) -> Self {
        let pass = debug::find_pass(&sketch, pass)
            .or_else(|_| debug::find_pass(&sketch, None))
            .unwrap_or(0);
        let files = debug::code_files(&sketch.passes[pass]);
        let is_named = |&&each: &&FileId| file == Some(&debug::file_name(&sketch, each));
        let numbers = draggable(&sketch, pass);
        let takes_float = |channel: &Number| {
            numbers
                .get(&channel.span)
                .is_some_and(|number| !number.is_integer)
        };
        let mut colours = colours(&sketch.passes[pass].fragment.tree);
        colours.retain(|colour| colour.channels.iter().all(takes_float));
        Self {
            colours,
            numbers,
            pass,
            file: *files.iter().find(is_named).unwrap_or(&files[0]),
            files,
            value_lines: debug::value_lines(&sketch, pass),
            sketch,
        }
    }

    pub fn pass_name(&self) -> &str {
        &self.sketch.passes[self.pass].name
    }

    /// The heading of the function that the pass starts in, if that is in this file.
    pub fn entry_line(&self) -> Option<Line> {
        debug::entry_line(&self.sketch.passes[self.pass], &self.sketch.sources)
            .filter(|line| line.file == self.file)
    }
}

#[derive(Default)]
pub struct Debugger {
    pub source: Option<OpenSource>,
    pub pixel: Option<PickedPixel>,
    /// The event of the trace that the user has stepped to.
    pub(super) step: Option<usize>,
    answers: Option<Answers>,
    staleness: Staleness,
    /// The flag that cancels the questions that the worker has.
    asked: Option<Arc<AtomicBool>>,
    answered_at: Option<Instant>,
    answer_count: u64,
    /// The first answers take long because of a compile, so it takes two to tell that all will.
    slow_answers_in_a_row: u32,
}

/// How the answers differ from those that are wanted.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Staleness {
    #[default]
    None,
    /// They are of an earlier frame.
    Frame,
    /// They are to other questions.
    Questions,
}

impl Debugger {
    /// The answers, if they are about the code that is listed.
    pub fn answers(&self) -> Option<&Answers> {
        let (answers, source) = (self.answers.as_ref()?, self.source.as_ref()?);
        (Arc::ptr_eq(&answers.sketch, &source.sketch) && answers.pass == source.pass)
            .then_some(answers)
    }

    pub fn trace(&self) -> Option<&Trace> {
        self.answers()?
            .trace
            .as_ref()
            .filter(|_| self.pixel.is_some())
    }

    /// It grows with each new set of answers.
    pub fn answer_count(&self) -> u64 {
        self.answer_count
    }

    pub fn profile(&self) -> Option<&Profile> {
        self.answers()?.profile.as_ref()
    }

    /// The event of the trace that the user has stepped to.
    pub fn step(&self) -> Option<usize> {
        self.step
            .filter(|&event| self.trace().is_some_and(|trace| event < trace.events.len()))
    }

    /// Whether a moving picture is no longer asked about, since the answers take too long.
    pub fn waits_for_pause(&self) -> bool {
        self.slow_answers_in_a_row >= 2
    }

    pub(super) fn is_asking(&self) -> bool {
        self.asked.is_some()
    }

    pub(super) fn mark_stale(&mut self, staleness: Staleness) {
        if staleness > self.staleness {
            self.staleness = staleness;
        }
    }

    /// Tells the worker to stop answering. It still reports, and is then asked again.
    pub(super) fn cancel_questions(&mut self) {
        if let Some(is_cancelled) = &self.asked {
            is_cancelled.store(true, Ordering::Relaxed);
        }
    }

    /// The questions for the worker, if it is time to ask.
    pub(super) fn next_questions(
        &mut self,
        now: Instant,
        is_moving: bool,
        time_limit: Option<Duration>,
    ) -> Option<Questions> {
        let is_due = match self.staleness {
            Staleness::None => false,
            Staleness::Frame if is_moving => {
                !self.waits_for_pause()
                    && self
                        .answered_at
                        .is_none_or(|at| now >= at + ASKING_INTERVAL)
            }
            Staleness::Frame | Staleness::Questions => true,
        };
        let source = self
            .source
            .as_ref()
            .filter(|_| is_due && self.asked.is_none())?;
        self.staleness = Staleness::None;
        Some(Questions {
            sketch: source.sketch.clone(),
            pass: source.pass,
            pixel: self.pixel,
            is_cancelled: self.asked.insert(Arc::default()).clone(),
            time_limit,
        })
    }

    /// There are none if the questions were cancelled, or if the worker has gone.
    pub(super) fn take_answers(&mut self, answers: Option<Answers>) {
        let was_cancelled = self
            .asked
            .take()
            .is_some_and(|flag| flag.load(Ordering::Relaxed));
        if was_cancelled {
            self.mark_stale(Staleness::Questions);
        }
        let Some(answers) = answers else { return };
        let is_slow = answers.took > LONGEST_ANSWER_WHILE_MOVING;
        self.slow_answers_in_a_row = if is_slow {
            self.slow_answers_in_a_row.saturating_add(1)
        } else {
            0
        };
        self.answered_at = Some(Instant::now());
        self.answer_count += 1;
        self.answers = Some(answers);
    }

    /// Forgets everything but that the worker may still report.
    pub(super) fn close(&mut self) {
        self.cancel_questions();
        *self = Self {
            asked: self.asked.take(),
            ..Self::default()
        };
    }
}
