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

/// An `OpenSource` is the code that the source view lists.
pub struct OpenSource {
    pub sketch: Arc<Sketch>,
    pub pass: usize,
    pub file: FileId,
    /// These are all the files that the pass has code from.
    pub files: Vec<FileId>,
    /// These are the lines that have a value, each with that value's label.
    pub value_lines: BTreeMap<Line, String>,
    /// These are the numbers that can be dragged, by where they are written.
    pub numbers: BTreeMap<Span, Number>,
    pub colours: Vec<Colour>,
}

impl OpenSource {
    /// Opens a file of a pass. If `sketch` has no such pass or file, the usual one is opened.
    pub(super) fn new(sketch: Arc<Sketch>, pass: Option<&str>, file: Option<&str>) -> Self {
        let pass = debug::find_pass(&sketch, pass)
            .or_else(|_| debug::find_pass(&sketch, None))
            .unwrap_or(0);
        let files = debug::code_files(&sketch.passes[pass]);
        let is_named = |&&each: &&FileId| file == Some(&debug::file_name(&sketch, each));
        let numbers = draggable(&sketch, pass);
        let takes_float = |channel: &Number| {
            let number = numbers.get(&channel.span);
            number.is_some_and(|number| !number.is_integer)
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

    /// Gives the name of the pass that is listed.
    pub fn pass_name(&self) -> &str {
        &self.sketch.passes[self.pass].name
    }

    /// Gives the heading of the function that the pass starts in, if that is in this file.
    pub fn entry_line(&self) -> Option<Line> {
        debug::entry_line(&self.sketch.passes[self.pass], &self.sketch.sources)
            .filter(|line| line.file == self.file)
    }
}

/// A `Debugger` holds a pane's open source, its picked pixel, and the worker's answers about them.
#[derive(Default)]
pub struct Debugger {
    pub source: Option<OpenSource>,
    pub pixel: Option<PickedPixel>,
    /// This is the event of the trace that the user has stepped to.
    pub(super) step: Option<usize>,
    answers: Option<Answers>,
    staleness: Staleness,
    /// This is the flag that cancels the questions that the worker has.
    asked: Option<Arc<AtomicBool>>,
    answered_at: Option<Instant>,
    answer_count: u64,
    /// The first answers take long because of a compile, so it takes two to tell that all will.
    slow_answers_in_a_row: u32,
}

/// A `Staleness` says how the answers differ from those that are wanted.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Staleness {
    #[default]
    None,
    /// They are of an earlier frame.
    Frame,
    /// They are to other questions.
    Questions,
}

impl Debugger {
    /// Gives the answers, if they are about the code that is listed.
    pub fn answers(&self) -> Option<&Answers> {
        let answers = self.answers.as_ref()?;
        let source = self.source.as_ref()?;
        (Arc::ptr_eq(&answers.sketch, &source.sketch) && answers.pass == source.pass)
            .then_some(answers)
    }

    /// Gives the trace of the picked pixel, once there is one.
    pub fn trace(&self) -> Option<&Trace> {
        self.pixel.and(self.answers()?.trace.as_ref())
    }

    /// Counts the sets of answers so far, so that a view can tell when they are new.
    pub fn answer_count(&self) -> u64 {
        self.answer_count
    }

    /// Gives how often each line runs, if the cost is shown.
    pub fn profile(&self) -> Option<&Profile> {
        self.answers()?.profile.as_ref()
    }

    /// Gives the event of the trace that the user has stepped to.
    pub fn step(&self) -> Option<usize> {
        self.step
            .filter(|&event| self.trace().is_some_and(|trace| event < trace.events.len()))
    }

    /// Says whether a moving picture is no longer asked about, since the answers take too long.
    pub fn waits_for_pause(&self) -> bool {
        self.slow_answers_in_a_row >= 2
    }

    /// Says whether the worker has questions that it has not reported on.
    pub(super) fn is_asking(&self) -> bool {
        self.asked.is_some()
    }

    /// Notes that the answers are at least this far out of date.
    pub(super) fn mark_stale(&mut self, staleness: Staleness) {
        self.staleness = self.staleness.max(staleness);
    }

    /// Tells the worker to stop answering. It still reports, and is then asked again.
    pub(super) fn cancel_questions(&mut self) {
        if let Some(is_cancelled) = &self.asked {
            is_cancelled.store(true, Ordering::Relaxed);
        }
    }

    /// Gives the questions for the worker, if it is time to ask.
    pub(super) fn next_questions(
        &mut self,
        now: Instant,
        is_moving: bool,
        time_limit: Option<Duration>,
    ) -> Option<Questions> {
        let is_due = match self.staleness {
            Staleness::None => false,
            Staleness::Frame if is_moving => {
                let is_old = |answered_at| now >= answered_at + ASKING_INTERVAL;
                !self.waits_for_pause() && self.answered_at.is_none_or(is_old)
            }
            Staleness::Frame | Staleness::Questions => true,
        };
        let may_ask = is_due && !self.is_asking();
        let source = self.source.as_ref().filter(|_| may_ask)?;
        self.staleness = Staleness::None;
        Some(Questions {
            sketch: source.sketch.clone(),
            pass: source.pass,
            pixel: self.pixel,
            is_cancelled: self.asked.insert(Arc::default()).clone(),
            time_limit,
        })
    }

    /// Takes in the worker's answers. There are none if the questions were cancelled, or if the worker has
    /// gone.
    pub(super) fn take_answers(&mut self, answers: Option<Answers>) {
        let asked = self.asked.take();
        if asked.is_some_and(|is_cancelled| is_cancelled.load(Ordering::Relaxed)) {
            self.mark_stale(Staleness::Questions);
        }
        let Some(answers) = answers else { return };
        let is_slow = answers.took > LONGEST_ANSWER_WHILE_MOVING;
        let one_more = self.slow_answers_in_a_row.saturating_add(1);
        self.slow_answers_in_a_row = if is_slow { one_more } else { 0 };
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
