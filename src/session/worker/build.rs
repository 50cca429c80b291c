//! A build on its way: what the player is to draw for it, and what it draws if that fails.

use std::sync::Arc;

use firebox_core::rewrite::numbers;
use firebox_core::sketch::{Sketch, Values};
use firebox_glsl::diagnostic::Failure;
use firebox_render::debug::{self, Programs, ShownValue, Style};

use super::inspection::Inspector;
use super::message::Build;
use super::program_loader::Change;
use crate::session::shown::Shown;

/// A `PendingBuild` is a build whose programs the player has yet to take.
pub struct PendingBuild {
    /// This is the sketch with any dragged numbers, and with the passes that show a buffer or a value.
    pub drawn: Arc<Sketch>,
    pub values: Values,
    pub change: Change,
    request: Build,
    programs: Programs,
    shown_value: Option<Result<ShownValue, Failure>>,
}

impl PendingBuild {
    /// Works out what to draw for `request`. `running` is of the last build, whose instrumented code serves
    /// again if the sketch is the same.
    pub fn new(request: Build, running: Option<&Inspector>) -> Self {
        let same_text = running.filter(|running| Arc::ptr_eq(&running.loaded, &request.sketch));
        let (mut programs, change) = match same_text {
            Some(running) if running.numbers == request.numbers => {
                (running.programs.clone(), Change::Other)
            }
            _ if request.numbers.is_empty() => {
                (Programs::new(request.sketch.clone()), Change::Other)
            }
            _ => {
                let edited = numbers::with_edits(&request.sketch, &request.numbers);
                let change = same_text.map_or(Change::Other, |_| Change::Drag);
                (Programs::new(Arc::new(edited)), change)
            }
        };
        let (showing, shown_value) = match &request.shown {
            Shown::Image => (None, None),
            Shown::Buffer(name) => (programs.sketch().showing(name), None),
            Shown::Value(show) => match debug::show(&mut programs, show, Style::default()) {
                Ok((showing, value)) => (Some(showing), Some(Ok(value))),
                Err(failure) => (None, Some(Err(failure))),
            },
        };
        Self {
            drawn: showing.map_or_else(|| programs.sketch().clone(), Arc::new),
            values: request.values.clone(),
            change,
            request,
            programs,
            shown_value,
        }
    }

    /// Makes this a build of the plain picture, since `failure` may be only the shown value's. Gives
    /// `failure` back if it is one already.
    pub fn fall_back(&mut self, failure: Failure) -> Result<(), Failure> {
        if !matches!(self.shown_value, Some(Ok(_))) {
            return Err(failure);
        }
        self.shown_value = Some(Err(failure));
        self.drawn = self.programs.sketch().clone();
        Ok(())
    }

    /// Gives the inspector of the built sketch, and what came of any value that was asked for.
    pub fn finish(self) -> (Inspector, Option<Result<ShownValue, Failure>>) {
        let inspector = Inspector {
            loaded: self.request.sketch,
            numbers: self.request.numbers,
            programs: self.programs,
            shown_value: self.shown_value.clone().and_then(Result::ok),
        };
        (inspector, self.shown_value)
    }
}
