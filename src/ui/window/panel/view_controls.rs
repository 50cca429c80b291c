//! The top of the panel: which pane is selected, and how the panes are shown.

use std::time::{Duration, Instant};

use egui::{Align, RichText, Slider, Ui};
use firebox_glsl::diagnostic::printable;
use firebox_render::output::compare::Difference;

use crate::session::{Command, DebugCommand, Layout, Session, Side};
use crate::ui::window::theme::{BUTTON_GAP, small_text};
use crate::ui::window::widgets::{menu, one_line, toggle};

/// Measuring a difference reads two frames back, which is too slow to do for every paint.
const MEASURE_INTERVAL: Duration = Duration::from_millis(300);

/// `ViewControls` are the widgets that choose which panes are shown, and how.
#[derive(Default)]
pub struct ViewControls {
    /// This is the last measurement, or `None` if the panes had no two frames of the same size.
    difference: Option<Difference>,
    measured_at: Option<Instant>,
}

impl ViewControls {
    /// Shows the controls, and adds what the user asks for to `commands`.
    pub fn show(&mut self, ui: &mut Ui, session: &Session, commands: &mut Vec<Command>) {
        let view = session.view();
        ui.horizontal(|ui| {
            ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                show_name(ui, session, commands)
            })
        });
        ui.horizontal_wrapped(|ui| show_buttons(ui, session, commands));
        if view.has_marks {
            ui.label(small_text(
                "Magenta is NaN, cyan infinite. Red stripes are above 1, blue ones below 0.",
            ));
        }
        if session.layout() != Layout::Grid && session.panes().len() > 2 {
            show_compared_panes(ui, session, commands);
        }
        if session.layout() == Layout::Diff {
            let mut gain = view.difference_gain;
            let slider = Slider::new(&mut gain, 1.0..=255.0)
                .logarithmic(true)
                .max_decimals(1)
                .text("gain");
            ui.add(slider);
            if gain != view.difference_gain {
                commands.push(Command::SetDifferenceGain(gain));
            }
            self.show_difference(ui, session);
        }
    }

    fn show_difference(&mut self, ui: &mut Ui, session: &Session) {
        let age = self.measured_at.map(|at| at.elapsed());
        if age.is_some_and(|age| age < MEASURE_INTERVAL) {
            // A frame may have come since the measurement, with no other to follow and cause a paint.
            ui.request_repaint_after(MEASURE_INTERVAL);
        } else {
            self.difference = session.difference();
            self.measured_at = Some(Instant::now());
        }
        let text = match self.difference {
            Some(difference) => format!(
                "mean {:.2}   largest {}\nPSNR {:.1} dB",
                difference.mean, difference.largest, difference.psnr
            ),
            None => "waiting for two frames\nof the same size".to_owned(),
        };
        ui.monospace(text).on_hover_text("In levels of 255");
    }
}

/// Shows, from the right, the button for the source and the selected pane's name.
fn show_name(ui: &mut Ui, session: &Session, commands: &mut Vec<Command>) {
    let view = session.view();
    let tooltip = "Show the source, and look inside the shader (C)";
    if toggle(ui, "Source", view.has_source, tooltip) {
        commands.push(Command::Debug(DebugCommand::ToggleSource));
    }
    ui.with_layout(egui::Layout::left_to_right(Align::Center), |ui| {
        commands.extend(pane_menu(ui, "Pane", session, view.selected).map(Command::Select));
    });
}

fn show_buttons(ui: &mut Ui, session: &Session, commands: &mut Vec<Command>) {
    ui.spacing_mut().item_spacing.x = BUTTON_GAP;
    let view = session.view();
    let shows_every_pane = session.layout() == Layout::Grid && !view.is_enlarged;
    if toggle(ui, "Grid", shows_every_pane, "Every pane (G)") {
        commands.push(Command::ShowGrid);
    }
    for (name, layout, tooltip) in [
        (
            "Wipe",
            Layout::Wipe,
            "Two panes, with a divider to drag (W)",
        ),
        ("Diff", Layout::Diff, "The difference between two panes (D)"),
    ] {
        if toggle(ui, name, session.layout() == layout, tooltip) {
            commands.push(Command::ToggleLayout(layout));
        }
    }
    if toggle(ui, "Pin", false, "Keep this version beside the next (P)") {
        commands.push(Command::Pin);
    }
    let tooltip = "Mark NaN, infinite and out-of-range pixels (N)";
    if toggle(ui, "Marks", view.has_marks, tooltip) {
        commands.push(Command::ToggleMarks);
    }
}

fn show_compared_panes(ui: &mut Ui, session: &Session, commands: &mut Vec<Command>) {
    let [a, b] = session.view().compared;
    for (side, name, current) in [(Side::A, "A", a), (Side::B, "B", b)] {
        ui.horizontal(|ui| {
            ui.monospace(name);
            if let Some(pane) = pane_menu(ui, &format!("Pane {name}"), session, current) {
                commands.push(Command::Compare { side, pane });
            }
        });
    }
}

/// Shows a menu of the panes, and gives the one that the user has picked in place of `current`, if any.
fn pane_menu(ui: &mut Ui, name: &str, session: &Session, current: usize) -> Option<usize> {
    let panes = session.panes();
    let title = |&index: &usize| printable(&panes[index].title());
    if panes.len() == 1 {
        one_line(ui, RichText::new(title(&0)).strong());
        return None;
    }
    let width = ui.available_width();
    menu(ui, name, width, current, 0..panes.len(), title)
}
