//! The order of the source view's parts.

use egui::{Frame, Margin, Panel, Ui};

use super::listing::SourceListing;
use super::{header, number_bar, pixel_bar, value_bar};
use crate::session::{Command, Session};
use crate::ui::action::Action;
use crate::ui::window::theme::small_text;

/// A `SourceView` shows the selected pane's code, with the debugger's controls above and below it.
#[derive(Default)]
pub struct SourceView {
    listing: SourceListing,
    footer_height: f32,
}

impl SourceView {
    /// Shows the view, and adds what the user asks for to `actions`.
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
        let pane = session.selected_pane();
        let index = session.view().selected;
        let frame = Frame::new().inner_margin(Margin::symmetric(8, 5));
        let Some(source) = &pane.debugger.source else {
            let text = small_text("The source shows here once the shader compiles.");
            frame.show(ui, |ui| ui.label(text));
            return;
        };
        let mut commands = Vec::new();
        Panel::top("source header")
            .frame(frame)
            .resizable(false)
            .show(ui, |ui| header::show(ui, pane, source, &mut commands));
        let footer = Panel::bottom("source footer")
            .frame(frame)
            .resizable(false)
            .show(ui, |ui| {
                actions.extend(number_bar::show(ui, index, &pane.numbers).map(Action::Session));
                value_bar::show(ui, pane, &mut commands);
                pixel_bar::show(ui, pane, source, session.clock(), &mut commands);
            });
        // egui places a panel by the height that it had in the frame before.
        let height = footer.response.rect.height();
        if std::mem::replace(&mut self.footer_height, height) != height {
            ui.request_repaint();
        }
        let mut numbers = pane.numbers.clone();
        self.listing.show(ui, pane, source, &mut numbers, actions);
        if numbers != pane.numbers {
            let pane = index;
            actions.push(Command::SetNumbers { pane, numbers }.into());
        }
        actions.extend(commands.into_iter().map(Action::Debug));
    }
}
