//! The values and dragged numbers that no file holds. They are printed however the process ends.

use std::convert::Infallible;
use std::sync::Arc;

use firebox_core::sketch::{Control, Parameter, Sketch, Values};
use firebox_glsl::Position;
use firebox_os::console::say;
use firebox_os::interrupt::{self, Guard};
use parking_lot::Mutex;

use super::pane::Pane;
use crate::shell::set_flag;

/// An `UnwrittenReport` keeps a description of what is unwritten, and prints it on exit, on a signal or when
/// it is dropped.
pub struct UnwrittenReport {
    /// A signal is handled on another thread, which cannot read the panes.
    lines: Arc<Mutex<Vec<String>>>,
    /// This is set when a pane may have changed since `lines` were made.
    pub is_stale: bool,
    _print_on_exit: Guard,
}

impl UnwrittenReport {
    /// Makes an empty report, and has it printed on exit.
    pub fn new() -> Self {
        let lines = Arc::new(Mutex::new(Vec::new()));
        let shared = lines.clone();
        let task = move || print(&shared);
        let Ok(((), guard)) = interrupt::guarded(|| Ok::<_, Infallible>(((), task)));
        Self {
            lines,
            is_stale: false,
            _print_on_exit: guard,
        }
    }

    /// Brings the description up to date with `panes`, if it is stale.
    pub fn update(&mut self, panes: &[Pane]) {
        if std::mem::take(&mut self.is_stale) {
            *self.lines.lock() = describe(panes);
        }
    }
}

impl Drop for UnwrittenReport {
    fn drop(&mut self) {
        print(&self.lines);
    }
}

fn print(lines: &Mutex<Vec<String>>) {
    std::mem::take(&mut *lines.lock()).into_iter().for_each(say);
}

/// Gives a heading and indented lines for each pane that has something unwritten. A pinned copy that would
/// only repeat its original is left out.
pub fn describe(panes: &[Pane]) -> Vec<String> {
    let changes: Vec<Vec<String>> = panes.iter().map(changes).collect();
    let mut lines = Vec::new();
    for (index, (pane, own)) in panes.iter().zip(&changes).enumerate() {
        let is_repeat = pane.is_pinned && changes.get(index + 1) == Some(own);
        if !own.is_empty() && !is_repeat {
            lines.push(format!("{}: not written to the file:", pane.config.label));
            lines.extend(own.iter().map(|change| format!("  {change}")));
        }
    }
    lines
}

/// Gives one line of `--set` flags if the pane's values are unwritten, and a line for each dragged number.
pub fn changes(pane: &Pane) -> Vec<String> {
    let Some(sketch) = &pane.sketch else {
        return Vec::new();
    };
    let initial = pane.config.settings.values(sketch).unwrap_or_default();
    let numbers = pane.numbers.iter().map(|(&span, text)| {
        let place = sketch.sources.whole(span.file).name();
        let Position { line, column, .. } = sketch.sources[span.file].position(span.range());
        let old = sketch.sources.text(span);
        format!("{place}:{line}:{column}: {text} in place of {old}")
    });
    let flags = set_flags(sketch, &pane.values, &initial);
    flags.into_iter().chain(numbers).collect()
}

/// Gives the flags that bring `values` back, whether or not they follow those that gave `initial`. It gives
/// `None` if the defaults, a preset or the command line holds the values already.
fn set_flags(sketch: &Sketch, values: &Values, initial: &Values) -> Option<String> {
    let defaults = Values::new();
    // A file holds only the digits that a shader can tell apart, so values are compared as text.
    let text = |parameter: &Parameter, of: &Values| parameter.format(parameter.value(of), ",");
    let differs =
        |parameter: &Parameter, other: &Values| text(parameter, values) != text(parameter, other);
    let parameters = || {
        let all = sketch.parameters.iter();
        all.filter(|parameter| parameter.control != Control::Trigger)
    };

    let is_tuned = parameters().any(|each| differs(each, &defaults) && differs(each, initial));
    let mut presets = sketch.presets.iter();
    if !is_tuned || presets.any(|preset| !parameters().any(|each| differs(each, &preset.values))) {
        return None;
    }
    let flags: Vec<String> = parameters()
        .filter(|each| differs(each, &defaults) || differs(each, initial))
        .map(|each| set_flag(each, values))
        .collect();
    Some(flags.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(pairs: &[(&str, f64)]) -> Values {
        let pair = |&(name, number): &(&str, f64)| (name.to_owned(), vec![number]);
        pairs.iter().map(pair).collect()
    }

    #[test]
    fn values_that_a_default_a_preset_or_a_flag_holds_are_not_unwritten() {
        let text =
            "uniform float a; // = 0.1\nuniform float b; // = 2\n// preset p: b=3\nvoid main() {}";
        let sketch = crate::request::sketch_of(text);
        let flags = |now: &[(&str, f64)], initial: &[(&str, f64)]| {
            set_flags(&sketch, &values(now), &values(initial))
        };

        assert_eq!(flags(&[("a", f64::from(0.1_f32))], &[]), None);
        assert_eq!(flags(&[("b", 3.0)], &[]), None);
        assert_eq!(flags(&[("a", 5.0)], &[("a", 5.0)]), None);
        assert_eq!(flags(&[], &[("a", 5.0)]), None);
        assert_eq!(flags(&[("b", -4.0)], &[]).unwrap(), "--set b=-4");
        let both = flags(&[("b", 4.0)], &[("a", 5.0)]);
        assert_eq!(both.unwrap(), "--set a=0.1 --set b=4");
    }
}
