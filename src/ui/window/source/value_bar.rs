//! The controls of the value that the pane shows: its range, and the turn of its loop.

use egui::{DragValue, RichText, Slider, Ui};
use firebox_core::sketch::{Hit, ValueRange};
use firebox_glsl::diagnostic::printable;

use crate::session::{DebugCommand, Pane};
use crate::ui::window::theme::{ACCENT, BUTTON_GAP, small_text};
use crate::ui::window::widgets::{one_line, toggle};

/// Shows the controls, and adds what the user asks for to `commands`.
pub fn show(ui: &mut Ui, pane: &Pane, commands: &mut Vec<DebugCommand>) {
    let (Some(show), Some(value)) = (pane.shown.value(), pane.shown_value()) else {
        let text = "Click a line or a name to see its value. Drag a number to change it.";
        return one_line(ui, small_text(text));
    };
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = BUTTON_GAP;
        let range = range_fields(ui, show.range, pane.shown_range().unwrap_or([0.0, 1.0]));
        commands.extend(range.map(DebugCommand::SetRange));
        let label = RichText::new(printable(&value.label));
        one_line(ui, label.monospace().color(ACCENT));
    });
    let answers = pane.debugger.answers().filter(|_| value.may_repeat);
    let turns = answers.map_or(1, |answers| answers.most_hits);
    if turns > 1 || show.hit != Hit::Last {
        let hit = ui.horizontal(|ui| turn_slider(ui, show.hit, turns)).inner;
        commands.extend(hit.map(DebugCommand::SetHit));
    }
}

/// Returns the new range, if the user has changed it. To edit an automatic one fixes it.
fn range_fields(ui: &mut Ui, range: ValueRange, mut ends: [f64; 2]) -> Option<ValueRange> {
    let speed = (ends[1] - ends[0]).abs() / 200.0;
    let mut is_edited = false;
    let tooltips = ["The value that is black", "The value that is white"];
    for (end, tooltip) in ends.iter_mut().zip(tooltips) {
        let field = DragValue::new(end)
            .speed(speed)
            .max_decimals(3)
            .update_while_editing(false);
        let response = ui.add(field).accessible_name(tooltip);
        is_edited |= response.on_hover_text(tooltip).changed();
    }
    let is_auto = range == ValueRange::Auto;
    let is_toggled = toggle(ui, "Auto", is_auto, "Fit the range to the values");
    let [low, high] = ends;
    if is_toggled && !is_auto {
        return Some(ValueRange::Auto);
    }
    let is_usable = low != high && low.is_finite() && high.is_finite();
    ((is_edited || is_toggled) && is_usable).then_some(ValueRange::Fixed(low, high))
}

/// Returns the new hit, if the user has changed it. Past the last number is each pixel's own last turn.
fn turn_slider(ui: &mut Ui, hit: Hit, turns: u32) -> Option<Hit> {
    let (mut position, text) = match hit {
        Hit::Number(number) => (number, format!("turn {number} of {turns}")),
        Hit::Last => (turns + 1, format!("last turn of {turns}")),
    };
    let last = match hit {
        Hit::Number(number) => turns.max(number) + 1,
        Hit::Last => turns + 1,
    };
    ui.spacing_mut().slider_width = (ui.available_width() - 130.0).max(40.0);
    let slider = Slider::new(&mut position, 1..=last).show_value(false);
    let is_changed = ui.add(slider).accessible_name("Turn").changed();
    one_line(ui, text);
    is_changed.then_some(if position == last {
        Hit::Last
    } else {
        Hit::Number(position)
    })
}
