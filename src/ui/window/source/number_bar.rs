//! What becomes of the numbers that have been dragged.

use egui::Ui;
use firebox_core::rewrite::numbers::NumberEdits;

use super::colouring::Class;
use crate::session::Command;
use crate::ui::window::theme::{BUTTON_GAP, small_text};
use crate::ui::window::widgets::one_line;

/// Shows the buttons that write or drop the `edits` of a pane, if it has any.
pub fn show(ui: &mut Ui, pane: usize, edits: &NumberEdits) -> Option<Command> {
    let text = match edits.len() {
        0 => return None,
        1 => "1 number differs from the file".to_owned(),
        count => format!("{count} numbers differ from the file"),
    };
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = BUTTON_GAP;
        let mut is_clicked = |name, tooltip| ui.button(name).on_hover_text(tooltip).clicked();
        let writes = is_clicked("Write to file", "Changes only these numbers in the file");
        let resets = is_clicked("Reset", "Goes back to the file's numbers");
        one_line(ui, small_text(text).color(Class::ChangedNumber.colour()));
        if writes {
            return Some(Command::WriteNumbers { pane });
        }
        let numbers = NumberEdits::new();
        resets.then_some(Command::SetNumbers { pane, numbers })
    });
    row.inner
}
