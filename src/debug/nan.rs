//! Finds the operation that first made a NaN in a pixel.

use super::explain::explain;
use super::locate::has_users_code;
use super::programs::Programs;
use super::replay::trace;
use super::runner::PassRunner;
use super::trace::Trace;
use crate::base::Sources;
use crate::base::diagnostic::Diagnostic;
use crate::gpu::Texture;
use crate::player::health;
use crate::rewrite::instrument::{Operation, SiteKind};

/// Where the first NaN of `trace` came from: the index of that event, and a warning that says it.
pub fn nan_origin(trace: &Trace, sources: &Sources) -> Option<(usize, Diagnostic)> {
    let (first, step) = trace
        .steps()
        .find(|(_, step)| step.numbers.iter().any(|number| number.is_nan()))?;
    let fault_at = |event: usize| match &trace.site_of(event).kind {
        SiteKind::Fault(Operation::Index | Operation::IntegerByZero) => None,
        SiteKind::Fault(operation) => {
            Some((event, explain(operation, &trace.events[event].numbers)))
        }
        _ => None,
    };
    let at = |event: usize, message: String| {
        Diagnostic::warning(message).at(sources.place(Some(trace.site_of(event).span)))
    };

    // The step's own statement starts after the last step that was not in a function that it called.
    let is_earlier_statement = |&event: &usize| {
        trace.step(event).is_some_and(|earlier| {
            earlier.depth <= step.depth && earlier.site.span != step.site.span
        })
    };
    let start = (0..first).rfind(is_earlier_statement).unwrap_or(0);
    let makes_infinity =
        |event: usize| trace.site_of(event).kind == SiteKind::Fault(Operation::FloatByZero);
    let own_fault = (start..first)
        .filter_map(fault_at)
        .min_by_key(|&(event, _)| makes_infinity(event));
    if let Some((event, fault)) = own_fault {
        return Some((
            event,
            at(event, format!("`{}` {}", fault.operation, fault.fault)).hint(fault.hint),
        ));
    }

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

/// A warning, with the likely cause, for a black `picture`. If that is NaN, it says what made it.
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
