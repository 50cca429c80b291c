//! The small widgets that the panel, the transport bar and the source view share.

use egui::{Button, Color32, ComboBox, Label, Painter, Rect, Ui, WidgetText};

use super::theme::WEAK_TEXT;

/// Shows a button that is lit while it `is_on`, and says whether it was clicked.
pub fn toggle(ui: &mut Ui, name: &str, is_on: bool, tooltip: &str) -> bool {
    let response = ui.add(Button::new(name).selected(is_on));
    response.on_hover_text(tooltip).clicked()
}

/// Shows as much of `text` as fits on the line.
pub fn one_line(ui: &mut Ui, text: impl Into<WidgetText>) {
    ui.add(Label::new(text).truncate());
}

/// Shows a menu of `choices`, and gives the one that the user has picked in place of `current`, if any.
/// `name` is its accessible name, and is not drawn.
pub fn menu<T: PartialEq>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: T,
    choices: impl IntoIterator<Item = T>,
    text: impl Fn(&T) -> String,
) -> Option<T> {
    let mut picked = None;
    let menu = ComboBox::from_id_salt(name).width(width).truncate();
    let shown = menu.selected_text(text(&current)).show_ui(ui, |ui| {
        for choice in choices {
            let is_current = choice == current;
            if ui.selectable_label(is_current, text(&choice)).clicked() && !is_current {
                picked = Some(choice);
            }
        }
    });
    shown.response.accessible_name(name);
    picked
}

/// Paints a square of `colour`, with a border that shows against the background.
pub fn paint_swatch(painter: &Painter, rect: Rect, colour: Color32) {
    painter.rect_filled(rect, 2, WEAK_TEXT);
    painter.rect_filled(rect.shrink(1.0), 2, colour);
}

/// Gives the colour whose red, green and blue are these levels from 0 to 1.
pub fn opaque(levels: [f32; 3]) -> Color32 {
    let [red, green, blue] = levels.map(|level| (level * 255.0).round() as u8);
    Color32::from_rgb(red, green, blue)
}
