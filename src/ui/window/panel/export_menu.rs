//! The Export button and its menu.

use egui::{Button, Popup, PopupCloseBehavior, RectAlign, Ui};
use firebox_export::Blend;
use firebox_glsl::diagnostic::printable;

use crate::exporting::words::BLENDS;
use crate::exporting::{EXPORT_MENU, ExportChoice, ExportMenuItem};
use crate::session::{Command, Session};
use crate::ui::window::theme::{BUTTON_GAP, small_text};

/// An `ExportMenu` keeps its choices from one export to the next.
pub struct ExportMenu {
    blend: Blend,
    is_spatial: bool,
}

impl Default for ExportMenu {
    fn default() -> Self {
        Self {
            blend: Blend::Opaque,
            is_spatial: false,
        }
    }
}

impl ExportMenu {
    /// Shows the button, and gives the command for the item that the user has picked, if any.
    pub fn show(&mut self, ui: &mut Ui, session: &Session) -> Option<Command> {
        let button = ui
            .add_enabled(!session.exporter().is_busy(), Button::new("Export…"))
            .on_hover_text("Writes this shader for an engine or the web, with its present values");
        let menu = Popup::menu(&button)
            .align(RectAlign::BOTTOM_END)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let item = menu.show(|ui| self.show_contents(ui, session))?.inner?;
        let choice = ExportChoice {
            item,
            blend: self.blend,
            is_spatial: self.is_spatial,
        };
        let pane = session.view().selected;
        Some(Command::Export { pane, choice })
    }

    fn show_contents(&mut self, ui: &mut Ui, session: &Session) -> Option<ExportMenuItem> {
        self.show_choices(ui);
        let mut picked = None;
        for group in
            EXPORT_MENU.chunk_by(|a, b| a.target.is_for_engine() == b.target.is_for_engine())
        {
            ui.separator();
            for &item in group {
                let output = item.output_for(&session.selected_pane().shader);
                let tooltip = printable(&format!("Writes {}", output.display()));
                if ui.button(item.label).on_hover_text(tooltip).clicked() {
                    picked = Some(item);
                    ui.close();
                }
            }
        }
        picked
    }

    fn show_choices(&mut self, ui: &mut Ui) {
        ui.label(small_text("Blend, in an engine"));
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = BUTTON_GAP;
            for &(word, blend, help) in BLENDS {
                ui.selectable_value(&mut self.blend, blend, word)
                    .on_hover_text(help);
            }
        });
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = BUTTON_GAP;
            ui.label(small_text("In Godot, for"));
            ui.selectable_value(&mut self.is_spatial, false, "2D");
            ui.selectable_value(&mut self.is_spatial, true, "3D");
        });
    }
}
