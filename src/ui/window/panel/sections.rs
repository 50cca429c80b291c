//! The order of the panel's sections, and what they remember between frames.

use egui::{ScrollArea, Ui};

use super::inspector::InspectorPanel;
use super::sketch_controls::SketchControls;
use super::view_controls::ViewControls;
use crate::session::Session;
use crate::ui::action::Action;

/// A panel of fewer points than this gives the magnifier's room to the controls.
const MIN_HEIGHT_FOR_MAGNIFIER: f32 = 480.0;

/// A `Panel` holds the controls of the view and of the selected sketch, and the inspector.
#[derive(Default)]
pub struct Panel {
    view_controls: ViewControls,
    sketch_controls: SketchControls,
    inspector: InspectorPanel,
}

impl Panel {
    /// Shows the sections, and adds what the user asks for to `actions`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        pointer: Option<[f64; 2]>,
        actions: &mut Vec<Action>,
    ) {
        let has_magnifier = ui.available_height() >= MIN_HEIGHT_FOR_MAGNIFIER;
        egui::Panel::bottom("inspector")
            .frame(egui::Frame::new())
            .resizable(false)
            .show(ui, |ui| {
                self.inspector.show(ui, session, pointer, has_magnifier)
            });
        let mut commands = Vec::new();
        self.view_controls.show(ui, session, &mut commands);
        ui.separator();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            self.sketch_controls.show(ui, session, &mut commands)
        });
        actions.extend(commands.into_iter().map(Action::Session));
    }
}
