//! The events of a trace, in words.

use firebox_core::rewrite::instrument::{SiteKind, StepKind};
use firebox_glsl::Shape;

use super::explain::explain;
use super::format::value;
use super::trace::{Step, Trace};

/// Gives what goes before a step's value: `heat = `, `returns `, or for a condition nothing.
fn label(step: &Step<'_>) -> String {
    match step.kind {
        StepKind::Assign | StepKind::Argument => format!("{} = ", step.name),
        StepKind::Return if step.name.is_empty() => "returns ".into(),
        StepKind::Return => format!("returns {} = ", step.name),
        StepKind::Branch => String::new(),
    }
}

/// Puts one event in words: `heat = 0.5`, `returns (1, 0)`, `true`, or `sqrt(-1) is not a number`.
pub fn event(trace: &Trace, event: usize) -> String {
    match (trace.step(event), &trace.site_of(event).kind) {
        (Some(step), _) => label(&step) + &value(step.shape, step.numbers),
        (None, SiteKind::Fault(operation)) => {
            let explanation = explain(operation, &trace.events[event].numbers);
            format!("{} is undefined", explanation.operation)
        }
        (None, _) => String::new(),
    }
}

/// Describes the `events` of one site. Of more than `most`, only the first few and the last are given.
pub fn series(trace: &Trace, events: &[usize], most: usize) -> String {
    if let [before @ .., last] = events
        && !before.is_empty()
        && trace.cut.is_some_and(|cut| *last >= cut)
    {
        return format!(
            "{}; last after the cut: {}",
            series(trace, before, most),
            event(trace, *last)
        );
    }
    let Some(first) = events.first().and_then(|&first| trace.step(first)) else {
        let count = if events.len() > 1 {
            format!(" ({} times)", events.len())
        } else {
            String::new()
        };
        return events
            .first()
            .map(|&first| event(trace, first) + &count)
            .unwrap_or_default();
    };
    // Equal values in a row are given once, so a loop's test reads `true ×5, false`.
    let text = |&each: &usize| match trace.step(each) {
        Some(step) if each != events[0] && step.name == first.name => {
            value(step.shape, step.numbers)
        }
        _ => event(trace, each),
    };
    let is_same = |&a: &usize, &b: &usize| {
        let [a, b] = [a, b].map(|each| {
            trace
                .step(each)
                .map(|step| (step.name, value(step.shape, step.numbers)))
        });
        a == b
    };
    let runs: Vec<&[usize]> = events.chunk_by(is_same).collect();
    let run_text = |run: &&[usize]| match run.len() {
        1 => text(&run[0]),
        count => format!("{} ×{count}", text(&run[0])),
    };
    let list = |runs: &[&[usize]]| runs.iter().map(run_text).collect::<Vec<_>>().join(", ");
    if runs.len() <= most {
        return list(&runs);
    }
    let start = list(&runs[..most - 1]);
    let end = list(&runs[runs.len() - 1..]);
    format!("{start} … {end} ({} times)", events.len())
}

/// Says how a traced pixel ended.
pub fn outcome(trace: &Trace) -> String {
    match trace.colour {
        _ if trace.is_discarded => "is discarded".into(),
        Some(colour) => format!("is {}", value(Shape::floats(4), &colour.map(f64::from))),
        None => "does not end".into(),
    }
}
