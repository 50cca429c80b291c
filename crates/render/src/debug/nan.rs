//! Finds the operation that first made a NaN in a pixel.

use std::ops::Range;

use firebox_core::rewrite::instrument::{Operation, SiteKind, StepKind};
use firebox_glsl::Sources;
use firebox_glsl::diagnostic::{Code, Diagnostic};

use super::explain::{Explanation, explain};
use super::locate::has_users_code;
use super::programs::Programs;
use super::replay::trace;
use super::runner::PassRunner;
use super::trace::Trace;
use crate::gpu::Texture;
use crate::player::health;

/// Keeps the search short in a trace that is all NaN.
const MOST_CANDIDATES: usize = 64;

/// Finds where the last NaN of `trace` came from: the index of that event, and a warning that says it.
pub fn nan_origin(trace: &Trace, sources: &Sources) -> Option<(usize, Diagnostic)> {
    let at = |event: usize, message: String| {
        Diagnostic::warning(Code::NotANumber, message)
            .at(sources.place(Some(trace.site_of(event).span)))
    };
    // An earlier NaN may have been thrown away, so the search goes backwards, through what each step read.
    let mut first = (0..trace.events.len()).rfind(|&event| is_nan(trace, event))?;
    loop {
        if let Some((event, fault)) = own_fault(trace, first) {
            return Some((
                event,
                at(event, format!("`{}` {}", fault.operation, fault.fault)).hint(fault.hint),
            ));
        }
        match nan_read_by(trace, first) {
            Some(earlier) => first = earlier,
            None => break,
        }
    }

    let step = trace.step(first)?;
    let subject = if step.name.is_empty() {
        "this".to_owned()
    } else {
        format!("`{}`", step.name)
    };
    let infinite = trace.steps().rev().find(|(event, step)| {
        *event < first && step.numbers.iter().any(|number| number.is_infinite())
    });
    let warning = match infinite {
        Some((_, source)) => {
            let line = sources[source.site.span.file].line_number(source.site.span.range().start);
            let name = if source.name.is_empty() {
                "a value".to_owned()
            } else {
                format!("`{}`", source.name)
            };
            at(
                first,
                format!("{subject} is the first NaN, after {name} became infinite on line {line}"),
            )
            .hint("infinity times zero, less infinity, or through `sin` or `fract`, is NaN")
        }
        None => at(
            first,
            format!("{subject} is the first NaN, and no undefined operation made it"),
        )
        .hint("it may come from a texture or a buffer, or from a number that overflowed"),
    };
    Some((first, warning))
}

fn is_nan(trace: &Trace, event: usize) -> bool {
    trace.has_value(event)
        && trace.events[event]
            .numbers
            .iter()
            .any(|number| number.is_nan())
}

/// The events of the statement that ends in `step`, and of the functions that it called.
fn statement_of(trace: &Trace, step: usize) -> Range<usize> {
    let is_earlier_statement = |&event: &usize| {
        trace.has_value(event)
            && trace.events[event].depth <= trace.events[step].depth
            && trace.site_of(event).span != trace.site_of(step).span
    };
    (0..step)
        .rfind(is_earlier_statement)
        .map_or(0, |event| event + 1)..step
}

/// The operation in the statement of `step` that is the likeliest to have made a NaN.
fn own_fault(trace: &Trace, step: usize) -> Option<(usize, Explanation)> {
    let is_outside_calls = |&event: &usize| trace.events[event].depth <= trace.events[step].depth;
    let faults = statement_of(trace, step)
        .filter(is_outside_calls)
        .filter_map(|event| match &trace.site_of(event).kind {
            SiteKind::Fault(Operation::Index | Operation::IntegerByZero) => None,
            SiteKind::Fault(operation) => Some((event, operation)),
            _ => None,
        });
    let (event, operation) =
        faults.min_by_key(|(_, operation)| **operation == Operation::FloatByZero)?;
    Some((event, explain(operation, &trace.events[event].numbers)))
}

/// The latest NaN before `step` that it got from a call or from a variable that it names, or else the latest of all.
fn nan_read_by(trace: &Trace, step: usize) -> Option<usize> {
    let statement = statement_of(trace, step);
    let names = &trace.site_of(step).names;
    let is_read = |&event: &usize| {
        trace.step(event).is_some_and(|earlier| match earlier.kind {
            StepKind::Return => statement.contains(&event),
            _ => names
                .iter()
                .any(|name| earlier.name.split(['.', '[']).next() == Some(name)),
        })
    };
    let mut earlier = (0..step).rev().filter(|&event| is_nan(trace, event));
    earlier
        .clone()
        .take(MOST_CANDIDATES)
        .find(is_read)
        .or_else(|| earlier.next())
}

/// Makes a warning, with the likely cause, for a black `picture`. If that is NaN, it says what made it.
pub fn explain_black(
    runner: &mut PassRunner<'_>,
    programs: &mut Programs,
    picture: &Texture,
) -> Diagnostic {
    let sketch = programs.sketch().clone();
    let mut warning = health::explain(runner.player.gpu(), picture, &sketch, &runner.inputs.values);
    let Some([x, y]) = health::nan_pixel(runner.player.gpu(), picture) else {
        return warning;
    };
    // A NaN in a buffer spreads to the passes after it, so the first pass that ends in one is to blame.
    for (index, pass) in sketch
        .passes
        .iter()
        .enumerate()
        .filter(|(_, pass)| has_users_code(pass))
    {
        let size = runner.size_of(pass);
        let pixel = picture.size.map_pixel([x, y], size);
        let Ok(trace) = trace(runner, programs, index, pixel) else {
            break;
        };
        let ends_in_nan = trace
            .colour
            .is_some_and(|colour| colour.iter().any(|level| level.is_nan()));
        if let Some((_, origin)) = nan_origin(&trace, &sketch.sources).filter(|_| ends_in_nan) {
            warning.message = format!(
                "{}: at the pixel {},{}, {}",
                warning.message, pixel[0], pixel[1], origin.message
            );
            return Diagnostic {
                place: origin.place,
                hint: origin.hint,
                ..warning
            };
        }
    }
    warning
}
