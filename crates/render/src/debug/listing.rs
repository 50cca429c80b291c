//! The source as plain text, with a trace's values or a profile's counts beside it.

use std::collections::BTreeSet;

use firebox_core::rewrite::instrument::SiteKind;
use firebox_core::sketch::Sketch;
use firebox_glsl::Sources;
use unicode_width::UnicodeWidthStr;

use super::lines::{Line, with_their_functions};
use super::profile::Profile;
use super::trace::{LineValues, Trace};
use super::{describe, format};

/// Values stand in a column after the code, or below a line that is longer than this.
const CODE_COLUMNS: usize = 60;
const BAR_COLUMNS: f64 = 8.0;

/// Lists the functions that the pixel ran. A line that it did not run has `-` in place of the rule.
pub fn of_trace(trace: &Trace, sketch: &Sketch) -> Vec<String> {
    let sources = &*sketch.sources;
    let by_line = &trace.lines;
    let ran = by_line
        .iter()
        .filter(|(_, values)| values.has_run)
        .map(|(line, _)| *line);
    let lines = with_their_functions(
        ran.collect(),
        &sketch.passes[trace.pass..=trace.pass],
        sources,
    );
    let with_values = by_line
        .iter()
        .filter(|(_, values)| !values.sites.is_empty());
    let widths = with_values.map(|(line, _)| code(*line, sources).width());
    let column = widths
        .filter(|width| *width <= CODE_COLUMNS)
        .max()
        .unwrap_or(0);

    rows(&lines, sources, |line, digits| {
        let values = by_line.get(&line);
        let code = code(line, sources);
        let rule = if values.is_some_and(|values| !values.has_run) {
            '-'
        } else {
            '│'
        };
        let mut rows = vec![format!("{:digits$} {rule} {code}", line.number)];
        for (index, text) in values
            .map(|values| texts(trace, values))
            .unwrap_or_default()
            .into_iter()
            .enumerate()
        {
            match column.checked_sub(code.width()) {
                Some(gap) if index == 0 => rows[0] += &format!("{:gap$}  ◂ {text}", ""),
                _ => rows.push(format!("{:digits$} │ {:column$}  ◂ {text}", "", "")),
            }
        }
        rows
    })
}

/// Gives what stands beside one line. Values that happened once share a row.
fn texts(trace: &Trace, values: &LineValues) -> Vec<String> {
    let texts = values.sites.iter().map(|site| {
        let is_vector = matches!(trace.sites()[site.site].kind, SiteKind::Value { shape, .. } if shape.count() > 1);
        describe::series(trace, &site.events, if is_vector { 2 } else { 5 })
    });
    let texts: Vec<String> = texts.collect();
    let joined = texts.join("; ");
    if texts.len() > 1 && joined.width() <= CODE_COLUMNS {
        vec![joined]
    } else {
        texts
    }
}

/// Lists the functions that any pixel ran, with the mean and the greatest count of each line.
pub fn of_profile(profile: &Profile, sketch: &Sketch) -> Vec<String> {
    let ran = profile
        .lines
        .iter()
        .filter(|(_, count)| count.most > 0)
        .map(|(line, _)| *line);
    let lines = with_their_functions(ran.collect(), &sketch.passes, &sketch.sources);
    let greatest = profile.greatest_mean();
    let mut listing = vec![format!("{:>9} {:>7}", "mean", "max")];
    listing.extend(rows(&lines, &sketch.sources, |line, digits| {
        let counts = profile.lines.get(&line).map(|count| {
            let bar = "█".repeat((count.mean / greatest * BAR_COLUMNS).round() as usize);
            format!("{:>9} {:>7} {bar}", format::number(count.mean), count.most)
        });
        let counts = counts.unwrap_or_default();
        let code = code(line, &sketch.sources);
        vec![format!("{counts:26} {:digits$} │ {code}", line.number)]
    }));
    listing
}

/// The rows of each line, given the width of a line's number. Each file has a heading, and each gap
/// an empty row.
fn rows(
    lines: &BTreeSet<Line>,
    sources: &Sources,
    rows_of: impl Fn(Line, usize) -> Vec<String>,
) -> Vec<String> {
    let digits = lines
        .iter()
        .map(|line| line.number.to_string().len())
        .max()
        .unwrap_or(1);
    let mut rows = Vec::new();
    let mut previous = None::<Line>;
    for &line in lines {
        match previous.replace(line) {
            Some(last) if last.file == line.file && last.number + 1 == line.number => {}
            Some(last) if last.file == line.file => rows.push(String::new()),
            _ => rows.extend([String::new(), sources.whole(line.file).name()]),
        }
        rows.extend(
            rows_of(line, digits)
                .iter()
                .map(|row| row.trim_end().to_owned()),
        );
    }
    rows
}

fn code(line: Line, sources: &Sources) -> String {
    line.text(sources).trim_end().replace('\t', "    ")
}
