//! A value over the turns of its loop, as a line for each component.

use egui::{Painter, Pos2, Rect, Stroke, pos2};
use firebox_render::debug::Trace;

use crate::ui::window::theme::{ACCENT, COMPONENT_COLOURS};

/// Fewer turns read better as numbers.
pub const FEWEST_TURNS: usize = 3;
const MOST_COMPONENTS: usize = COMPONENT_COLOURS.len();

/// Gives the least and the greatest finite number of the `events`, which are of one site.
pub fn range(trace: &Trace, events: &[usize]) -> [f64; 2] {
    let shown = |&event: &usize| trace.events[event].numbers.iter().take(MOST_COMPONENTS);
    let numbers = events.iter().flat_map(shown);
    let finite = || numbers.clone().copied().filter(|number| number.is_finite());
    [finite().reduce(f64::min), finite().reduce(f64::max)].map(Option::unwrap_or_default)
}

/// Plots the `events` in `rect`, with a dot on the `marked` turn, which is counted from 0.
pub fn paint(
    painter: &Painter,
    rect: Rect,
    trace: &Trace,
    events: &[usize],
    marked: Option<usize>,
) {
    let [low, high] = range(trace, events);
    let components = trace.events[events[0]].numbers.len().min(MOST_COMPONENTS);
    // A long loop has more turns than the plot has room for.
    let stride = events.len().div_ceil(rect.width().max(1.0) as usize * 2);
    for (component, &colour) in COMPONENT_COLOURS[..components].iter().enumerate() {
        let colour = if components == 1 { ACCENT } else { colour };
        let point = |turn: usize| -> Option<Pos2> {
            let number = trace.events[*events.get(turn)?].numbers[component];
            let height = if high > low {
                (number - low) / (high - low)
            } else {
                0.5
            };
            let across = turn as f32 / (events.len() - 1).max(1) as f32;
            let x = rect.left() + across * rect.width();
            let y = rect.bottom() - height as f32 * rect.height();
            number.is_finite().then_some(pos2(x, y))
        };
        let turns = (0..events.len()).step_by(stride);
        painter.line(turns.filter_map(point).collect(), Stroke::new(1.2, colour));
        if let Some(dot) = marked.and_then(point) {
            painter.circle_filled(dot, 2.2, colour);
        }
    }
}
