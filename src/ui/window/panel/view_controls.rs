//! The top of the panel: which pane is selected, and how the panes are shown.

use std::time::{Duration, Instant};

use egui::{Align, Button, ComboBox, Label, RichText, Slider, Ui};
use firebox_glsl::diagnostic::printable;
use firebox_render::output::compare::Difference;

use crate::session::{Command, DebugCommand, Layout, Session, Side};
use crate::ui::window::theme::{BUTTON_GAP, small_text};

/// Measuring a difference reads two frames back, which is too slow to do for every paint.
const MEASURE_INTERVAL: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct ViewControls {
    /// The last measurement. `None` if the panes had no two frames of the same size.
    difference: Option<Difference>,
    measured_at: Option<Instant>,
}

impl ViewControls {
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
        if self
            .measured_at
            .is_some_and(|at| at.elapsed() < MEASURE_INTERVAL)
        {
            // A frame may have come since the measurement, with no other to follow and cause a
            // paint.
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

/// From the right: the button for the source, and the selected pane's name.
fn show_name(ui: &mut Ui, session: &Session, commands: &mut Vec<Command>) {
    let view = session.view();
    let button = ui.add(Button::new("Source").selected(view.has_source));
    if button
        .on_hover_text("Show the source, and look inside the shader (C)")
        .clicked()
    {
        commands.push(Command::Debug(DebugCommand::ToggleSource));
    }
    ui.with_layout(egui::Layout::left_to_right(Align::Center), |ui| {
        commands.extend(pane_menu(ui, "pane", session, view.selected).map(Command::Select));
    });
}

fn show_buttons(ui: &mut Ui, session: &Session, commands: &mut Vec<Command>) {
    ui.spacing_mut().item_spacing.x = BUTTON_GAP;
    let mut button = |name: &str, is_on: bool, tooltip: &str, command: Command| {
        let response = ui.add(Button::new(name).selected(is_on));
        if response.on_hover_text(tooltip).clicked() {
            commands.push(command);
        }
    };
    let layout = session.layout();
    let view = session.view();
    let shows_every_pane = layout == Layout::Grid && !view.is_enlarged;
    button(
        "Grid",
        shows_every_pane,
        "Every pane (G)",
        Command::ShowGrid,
    );
    button(
        "Wipe",
        layout == Layout::Wipe,
        "Two panes, with a divider to drag (W)",
        Command::ToggleLayout(Layout::Wipe),
    );
    button(
        "Diff",
        layout == Layout::Diff,
        "The difference between two panes (D)",
        Command::ToggleLayout(Layout::Diff),
    );
    button(
        "Pin",
        false,
        "Keep this version beside the next (P)",
        Command::Pin,
    );
    button(
        "Marks",
        view.has_marks,
        "Mark NaN, infinite and out-of-range pixels (N)",
        Command::ToggleMarks,
    );
}

fn show_compared_panes(ui: &mut Ui, session: &Session, commands: &mut Vec<Command>) {
    let [a, b] = session.view().compared;
    for (side, name, current) in [(Side::A, "A", a), (Side::B, "B", b)] {
        ui.horizontal(|ui| {
            ui.monospace(name);
            if let Some(pane) = pane_menu(ui, name, session, current) {
                commands.push(Command::Compare { side, pane });
            }
        });
    }
}

/// A menu of the panes that shows `current`. Returns the pane that the user has picked instead, if
/// any.
fn pane_menu(ui: &mut Ui, id: &str, session: &Session, current: usize) -> Option<usize> {
    let panes = session.panes();
    let name = |index: usize| printable(&panes[index].title());
    if panes.len() == 1 {
        ui.add(Label::new(RichText::new(name(0)).strong()).truncate());
        return None;
    }
    let mut picked = current;
    ComboBox::from_id_salt(id)
        .width(ui.available_width())
        .truncate()
        .show_index(ui, &mut picked, panes.len(), name);
    (picked != current).then_some(picked)
}
