//! The bar that plays, pauses, steps and scrubs the clock.

use egui::{Align, Button, ComboBox, DragValue, Layout, Slider, SliderClamping, Ui, vec2};

use super::gui::Chrome;
use crate::session::actions::{Action, SPEEDS};
use crate::session::state::Session;

/// The slider covers at least this, and doubles whenever the clock runs off its end.
const SHORTEST_TIMELINE: f64 = 30.0;

pub fn show(ui: &mut Ui, session: &mut Session, chrome: &mut Chrome) {
    let clock = &mut session.clock;
    let mut time = clock.moment().time;
    let mut button = |ui: &mut Ui, icon: &str, help: &str, action: Action| {
        chrome.actions.extend(
            ui.add(Button::new(icon).min_size(vec2(24.0, 0.0)))
                .on_hover_text(help)
                .clicked()
                .then_some(action),
        );
    };
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        button(ui, "⏮", "Restart (R)", Action::Restart);
        button(ui, "−1", "One frame back (Left)", Action::Step(-1));
        button(
            ui,
            if clock.is_paused() { "▶" } else { "⏸" },
            "Pause or play (Space)",
            Action::Pause,
        );
        button(ui, "+1", "One frame on (Right)", Action::Step(1));
        let typed = ui.add_sized(
            [66.0, 18.0],
            DragValue::new(&mut time)
                .speed(0.01)
                .range(-1e9..=1e9)
                .fixed_decimals(2)
                .suffix(" s")
                .update_while_editing(false),
        );

        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            button(ui, "?", "The keys (?)", Action::Help);
            ComboBox::from_id_salt("speed")
                .width(56.0)
                .selected_text(format!("{}×", clock.speed))
                .show_ui(ui, |ui| {
                    SPEEDS.into_iter().for_each(|speed| {
                        drop(ui.selectable_value(&mut clock.speed, speed, format!("{speed}×")))
                    });
                });
            ui.spacing_mut().slider_width = (ui.available_width() - 4.0).max(10.0);
            let end = chrome.timeline_end.max(SHORTEST_TIMELINE);
            let scrub = ui.add(
                Slider::new(&mut time, 0.0..=end)
                    .show_value(false)
                    .smart_aim(false)
                    .clamping(SliderClamping::Edits),
            );
            if !scrub.is_pointer_button_down_on() {
                chrome.timeline_end =
                    SHORTEST_TIMELINE * (time / SHORTEST_TIMELINE).log2().ceil().max(0.0).exp2();
            }
            if typed.changed() || scrub.changed() {
                clock.seek(time);
            }
        });
    });
}
