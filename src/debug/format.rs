//! Values as people read them.

use super::explain::explain;
use super::trace::{Step, Trace};
use crate::glsl::{Scalar, Shape};
use crate::rewrite::instrument::{SiteKind, StepKind};

/// A float to four figures, without needless zeros.
pub fn number(value: f64) -> String {
    let size = value.abs();
    if value.is_nan() {
        "NaN".into()
    } else if value.is_infinite() {
        if value > 0.0 { "inf" } else { "-inf" }.into()
    } else if size == 0.0 {
        "0".into()
    } else if !(1e-4..1e7).contains(&size) {
        let text = format!("{value:.3e}");
        let (digits, exponent) = text.split_once('e').unwrap_or_default();
        format!("{}e{exponent}", without_zeros(digits))
    } else {
        let decimals = (3 - size.log10().floor() as i32).max(0) as usize;
        without_zeros(&format!("{value:.decimals$}")).into()
    }
}

fn without_zeros(digits: &str) -> &str {
    if digits.contains('.') {
        digits.trim_end_matches('0').trim_end_matches('.')
    } else {
        digits
    }
}

/// `0.5`, `(1, 0.25)`, or for a matrix its columns: `((1, 0), (0, 1))`.
pub fn value(shape: Shape, numbers: &[f64]) -> String {
    let component = |&each: &f64| match shape.scalar {
        Scalar::Bool => (each != 0.0).to_string(),
        Scalar::Int | Scalar::Uint => each.to_string(),
        Scalar::Float | Scalar::Double => number(each),
    };
    let list = |parts: Vec<String>| {
        if parts.len() == 1 {
            parts.concat()
        } else {
            format!("({})", parts.join(", "))
        }
    };
    let columns = numbers
        .chunks(shape.rows)
        .map(|column| list(column.iter().map(component).collect()));
    list(columns.collect())
}

/// What goes before a step's value: `heat = `, `returns `, or for a condition nothing.
fn label(step: &Step<'_>) -> String {
    match step.kind {
        StepKind::Assign | StepKind::Argument => format!("{} = ", step.name),
        StepKind::Return if step.name.is_empty() => "returns ".into(),
        StepKind::Return => format!("returns {} = ", step.name),
        StepKind::Branch => String::new(),
    }
}

/// One event in words: `heat = 0.5`, `returns (1, 0)`, `true`, or `sqrt(-1) is not a number`.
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

/// The `events` of one site. Of more than `most`, only the first few and the last are given.
pub fn series(trace: &Trace, events: &[usize], most: usize) -> String {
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
    let (start, end) = (list(&runs[..most - 1]), list(&runs[runs.len() - 1..]));
    format!("{start} … {end} ({} times)", events.len())
}

/// How a traced pixel ended.
pub fn outcome(trace: &Trace) -> String {
    match trace.colour {
        _ if trace.is_discarded => "is discarded".into(),
        Some(colour) => format!("is {}", value(Shape::floats(4), &colour.map(f64::from))),
        None => "does not end".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_four_figures() {
        let numbers = [
            0.6000000238,
            -1234.56,
            100.0,
            0.000123456,
            1.5e-9,
            2e20,
            0.99999,
            f64::NEG_INFINITY,
        ];
        let texts = [
            "0.6",
            "-1235",
            "100",
            "0.0001235",
            "1.5e-9",
            "2e20",
            "1",
            "-inf",
        ];
        assert_eq!(numbers.map(number), texts);
    }
}
