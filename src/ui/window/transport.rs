//! The bar that plays, pauses, steps and scrubs the clock, and sets the volume.

use egui::{Align, Button, ComboBox, DragValue, Layout, Slider, SliderClamping, Ui, vec2};

use super::theme::BUTTON_GAP;
use crate::session::{Command, SPEEDS, Session};
use crate::ui::action::Action;

/// The slider covers at least this many seconds, and doubles whenever the clock runs off its end.
const SHORTEST_SLIDER_SECONDS: f64 = 30.0;

/// With fewer points than this to spare, the time needs the room more.
const ROOM_FOR_VOLUME: f32 = 300.0;

/// A `TransportBar` is the row of controls beneath the pictures.
#[derive(Default)]
pub struct TransportBar {
    /// The slider's range has doubled this often. It is kept because it must not change under a drag.
    slider_doublings: f64,
}

impl TransportBar {
    /// Shows the bar, and adds what the user asks for to `actions`.
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
        let clock = session.clock();
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = BUTTON_GAP;
            let pause_icon = if clock.is_paused() { "▶" } else { "⏸" };
            for (icon, tooltip, command) in [
                ("⏮", "Restart (R)", Command::Restart),
                ("−1", "One frame back (Left)", Command::StepFrames(-1)),
                (pause_icon, "Pause or play (Space)", Command::TogglePause),
                ("+1", "One frame on (Right)", Command::StepFrames(1)),
            ] {
                if button(ui, icon, tooltip) {
                    actions.push(command.into());
                }
            }
            let seek = |time: f64| Command::Seek(time).into();
            actions.extend(time_field(ui, clock.moment().time).map(seek));
            // The slider is added last, so that it gets whatever width is left in the middle.
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if button(ui, "?", "The keys (?)") {
                    actions.push(Action::ToggleHelp);
                }
                let sketch = session.selected_pane().sketch.as_ref();
                if sketch.is_some_and(|sketch| sketch.is_audible()) {
                    volume_controls(ui, session, actions);
                }
                if let Some(speed) = speed_menu(ui, clock.speed) {
                    actions.push(Command::SetSpeed(speed).into());
                }
                actions.extend(self.time_slider(ui, clock.moment().time).map(seek));
            });
        });
    }

    /// Returns the new time, if the user has changed it.
    fn time_slider(&mut self, ui: &mut Ui, mut time: f64) -> Option<f64> {
        ui.spacing_mut().slider_width = (ui.available_width() - BUTTON_GAP).max(10.0);
        let end = SHORTEST_SLIDER_SECONDS * self.slider_doublings.exp2();
        let slider = Slider::new(&mut time, 0.0..=end)
            .show_value(false)
            .smart_aim(false)
            .clamping(SliderClamping::Edits);
        let response = ui.add(slider).accessible_name("Timeline");
        if !response.is_pointer_button_down_on() {
            self.slider_doublings = (time / SHORTEST_SLIDER_SECONDS).log2().ceil().max(0.0);
        }
        response.changed().then_some(time)
    }
}

/// Shows, from the right, the slider and then the button that mutes.
fn volume_controls(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let is_muted = session.speaker().is_muted();
    if ui.available_width() > ROOM_FOR_VOLUME {
        ui.spacing_mut().slider_width = 56.0;
        let mut volume = session.speaker().volume;
        let slider = Slider::new(&mut volume, 0.0..=1.0).show_value(false);
        let response = ui.add_enabled(!is_muted, slider).accessible_name("Volume");
        if response.on_hover_text("Volume").changed() {
            actions.push(Command::SetVolume(volume).into());
        }
    }
    if button(ui, if is_muted { "🔇" } else { "🔊" }, "Mute or unmute (V)") {
        actions.push(Command::ToggleMute.into());
    }
}

/// Shows a button that its tooltip names, and says whether it was clicked.
fn button(ui: &mut Ui, icon: &str, tooltip: &str) -> bool {
    let button = Button::new(icon).min_size(vec2(24.0, 0.0));
    let response = ui.add(button).accessible_name(tooltip);
    response.on_hover_text(tooltip).clicked()
}

/// Returns the new time, if the user has changed it.
fn time_field(ui: &mut Ui, mut time: f64) -> Option<f64> {
    let field = DragValue::new(&mut time)
        .speed(0.01)
        .range(-1e9..=1e9)
        .fixed_decimals(2)
        .suffix(" s")
        .update_while_editing(false);
    let response = ui.add_sized([66.0, 18.0], field).accessible_name("Time");
    response.changed().then_some(time)
}

/// Returns the new speed, if the user has picked one.
fn speed_menu(ui: &mut Ui, current: f64) -> Option<f64> {
    let mut picked = current;
    ComboBox::from_id_salt("speed")
        .width(56.0)
        .selected_text(format!("{current}×"))
        .show_ui(ui, |ui| {
            for speed in SPEEDS {
                ui.selectable_value(&mut picked, speed, format!("{speed}×"));
            }
        })
        .response
        .accessible_name("Speed");
    (picked != current).then_some(picked)
}
