//! What the window asks before it quits with values or numbers that were not written.

use std::time::{Duration, Instant};

use egui::{Modal, RichText, ScrollArea, Ui};
use firebox_glsl::diagnostic::printable;

use super::theme::{WARNING, small_text};
use crate::session::Session;
use crate::ui::action::Action;

/// With no answer the window quits after this long, since a script that closes it gives none.
pub const ANSWER_TIME: Duration = Duration::from_secs(10);

/// These lengths are in points.
const WIDTH: f32 = 440.0;
const MARGIN: f32 = 48.0;
/// The list may take this share of the window's height.
const LIST_SHARE: f32 = 0.4;

/// Shows the dialog, and gives the user's answer once there is one.
pub fn show(ui: &Ui, session: &Session, quits_at: Instant) -> Option<Action> {
    let room = ui.content_rect().size();
    let time_left = quits_at.saturating_duration_since(Instant::now());
    let seconds_left = time_left.as_secs_f32();
    ui.request_repaint_after(Duration::from_secs_f32(seconds_left.fract()));

    let dialog = Modal::new(ui.scope_id().with("quit")).show(ui.ctx(), |ui| {
        ui.set_width(WIDTH.min(room.x - MARGIN).max(0.0));
        ui.label(RichText::new("Quit without writing these changes?").color(WARNING));
        ScrollArea::vertical()
            .max_height(LIST_SHARE * room.y)
            .show(ui, |ui| {
                for line in session.describe_unwritten() {
                    ui.label(RichText::new(printable(&line)).monospace());
                }
            });
        ui.label(small_text(format!(
            "firebox quits in {} s, and lists them in its terminal or editor.",
            seconds_left.ceil()
        )));
        let buttons = ui.horizontal(|ui| {
            let quit = ui.button("Quit (Q)").clicked().then_some(Action::Quit);
            let stay = ui.button("Stay (Esc)").clicked().then_some(Action::Escape);
            quit.or(stay)
        });
        buttons.inner
    });
    let dismissal = dialog.should_close().then_some(Action::Escape);
    dialog.inner.or(dismissal)
}
