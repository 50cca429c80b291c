//! What becomes of the numbers that have been dragged.

use egui::{Label, Ui};
use firebox_core::rewrite::numbers::NumberEdits;

use super::colouring::Class;
use crate::session::{Command, Pane};
use crate::ui::window::theme::{BUTTON_GAP, small_text};

/// `index` is that of `pane`.
pub fn show(ui: &mut Ui, pane: &Pane, index: usize) -> Option<Command> {
    let text = match pane.numbers.len() {
        0 => return None,
        1 => "1 number differs from the file".to_owned(),
        count => format!("{count} numbers differ from the file"),
    };
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = BUTTON_GAP;
        let write = ui
            .button("Write to file")
            .on_hover_text("Changes only these numbers in the file");
        let reset = ui
            .button("Reset")
            .on_hover_text("Goes back to the file's numbers");
        ui.add(Label::new(small_text(text).color(Class::ChangedNumber.colour())).truncate());
        let reset = reset.clicked().then(|| Command::SetNumbers {
            pane: index,
            numbers: NumberEdits::new(),
        });
        write
            .clicked()
            .then_some(Command::WriteNumbers { pane: index })
            .or(reset)
    });
    row.inner
}
