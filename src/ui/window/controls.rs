//! The control that suits each kind of parameter.

use egui::color_picker::{Alpha, color_edit_button_srgba};
use egui::{
    Align, Button, Color32, ComboBox, DragValue, Label, Layout, RichText, Slider, SliderClamping,
    Ui, vec2,
};

use super::gui::{ACCENT, FAINT, INK};
use crate::base::diagnostic::printable;
use crate::glsl::Scalar;
use crate::sketch::{Control, Parameter, Values};

/// In points.
const ROW_HEIGHT: f32 = 18.0;
const NUMBER_WIDTH: f32 = 52.0;
const RESET_WIDTH: f32 = 18.0;
/// A longer array shows only this many of its rows.
const MOST_ROWS: usize = 32;

/// The name, with the value and a reset at its right, and any sliders beneath.
pub fn show(ui: &mut Ui, parameter: &Parameter, values: &mut Values) {
    let mut value = parameter.value(values).clone();
    let is_tuned = value != parameter.default;
    let mut is_reset = false;
    ui.push_id(&parameter.name, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.x = NUMBER_WIDTH;
        row(ui, |ui| {
            let reset = ui.add_visible(
                is_tuned,
                Button::new("⟲")
                    .frame(false)
                    .min_size(vec2(RESET_WIDTH, 0.0)),
            );
            is_reset = reset
                .on_hover_text(format!(
                    "Back to {}",
                    parameter.format(&parameter.default, ", ")
                ))
                .clicked();
            beside_name(ui, parameter, &mut value);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let name = ui.add(
                    Label::new(RichText::new(&parameter.name).color(if is_tuned {
                        ACCENT
                    } else {
                        INK
                    }))
                    .truncate(),
                );
                if !parameter.description.is_empty() {
                    name.on_hover_text(printable(&parameter.description));
                }
            });
        });
        beneath_name(ui, parameter, &mut value);
    });
    if is_reset {
        values.remove(&parameter.name);
    } else if value != *parameter.value(values) {
        values.insert(parameter.name.clone(), value);
    }
}

/// One line, filled from the right.
fn row(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), ROW_HEIGHT),
        Layout::right_to_left(Align::Center),
        add,
    );
}

fn beside_name(ui: &mut Ui, parameter: &Parameter, value: &mut [f64]) {
    match (&parameter.control, &mut *value) {
        (Control::Choice(choices), [number]) => {
            let label = choices
                .iter()
                .find(|(_, known)| known == number)
                .map_or(number.to_string(), |(label, _)| printable(label));
            ComboBox::from_id_salt("choice")
                .width(110.0)
                .truncate()
                .selected_text(label)
                .show_ui(ui, |ui| {
                    choices.iter().for_each(|(label, known)| {
                        drop(ui.selectable_value(number, *known, printable(label)))
                    });
                });
        }
        (Control::Colour, _) => colour(ui, value),
        (_, [number]) => entry(ui, parameter, number),
        _ => {}
    }
}

fn beneath_name(ui: &mut Ui, parameter: &Parameter, value: &mut [f64]) {
    let shape = parameter.shape;
    match (&parameter.control, &mut *value) {
        (Control::Choice(_), _) => {}
        (_, [_]) if shape.scalar == Scalar::Bool => {}
        (_, [number]) => row(ui, |ui| {
            slider(
                ui,
                parameter,
                number,
                RESET_WIDTH + ui.spacing().item_spacing.x,
            )
        }),
        (Control::Numbers, _)
            if shape.columns == 1 && shape.length.is_none() && shape.scalar != Scalar::Bool =>
        {
            for (number, axis) in value.iter_mut().zip(["x", "y", "z", "w"]) {
                row(ui, |ui| {
                    ui.add_space(RESET_WIDTH + ui.spacing().item_spacing.x);
                    entry(ui, parameter, number);
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.label(RichText::new(axis).monospace().color(FAINT));
                        slider(ui, parameter, number, 0.0);
                    });
                });
            }
        }
        _ => {
            let width = if shape.rows == 1 { 4 } else { shape.rows };
            for numbers in value.chunks_mut(width).take(MOST_ROWS) {
                ui.horizontal(|ui| {
                    numbers
                        .iter_mut()
                        .for_each(|number| entry(ui, parameter, number))
                });
            }
        }
    }
}

/// A box to drag or type in. It is not held to the range, which is only where the slider goes.
fn entry(ui: &mut Ui, parameter: &Parameter, number: &mut f64) {
    let range = parameter.slider_range();
    let (mut typed, speed) = (
        *number,
        parameter
            .step
            .unwrap_or((range.end() - range.start()) / 200.0),
    );
    let is_changed = match parameter.shape.scalar {
        Scalar::Bool => {
            ui.spacing_mut().interact_size.x = 0.0;
            let mut is_on = typed != 0.0;
            let is_changed = ui.checkbox(&mut is_on, "").changed();
            typed = is_on.into();
            is_changed
        }
        Scalar::Float => {
            let shortest = |number: f64, _| (number as f32).to_string();
            ui.add(
                DragValue::new(&mut typed)
                    .speed(speed)
                    .range(f32::MIN..=f32::MAX)
                    .custom_formatter(shortest)
                    .update_while_editing(false),
            )
            .changed()
        }
        scalar => {
            let lowest = if scalar == Scalar::Uint { 0 } else { i32::MIN };
            ui.add(
                DragValue::new(&mut typed)
                    .speed(speed.max(0.05))
                    .range(lowest..=i32::MAX)
                    .fixed_decimals(0)
                    .update_while_editing(false),
            )
            .changed()
        }
    };
    if is_changed && typed.is_finite() {
        *number = if parameter.shape.scalar == Scalar::Float {
            typed
        } else {
            typed.round()
        };
    }
}

fn slider(ui: &mut Ui, parameter: &Parameter, number: &mut f64, margin: f32) {
    ui.add_space(margin);
    ui.spacing_mut().slider_width = ui.available_width().max(10.0);
    let step = parameter
        .step
        .unwrap_or(if parameter.shape.scalar == Scalar::Float {
            0.0
        } else {
            1.0
        });
    // On a copy, because a slider rounds what it is given to its step even when nobody touches it.
    let mut slid = *number;
    let response = ui.add(
        Slider::new(&mut slid, parameter.slider_range())
            .show_value(false)
            .clamping(SliderClamping::Edits)
            .step_by(step),
    );
    if response.changed() && response.interact_pointer_pos().is_some() {
        *number = if parameter.shape.scalar == Scalar::Float {
            slid
        } else {
            slid.round()
        };
    }
    if !parameter.description.is_empty() {
        response.on_hover_text(printable(&parameter.description));
    }
}

/// The numbers go to the screen as they are, so they are taken as sRGB. Alpha has only its box.
fn colour(ui: &mut Ui, value: &mut [f64]) {
    let [red, green, blue] = [0, 1, 2].map(|channel| (value[channel] * 255.0).round() as u8);
    let mut picked = Color32::from_rgb(red, green, blue);
    color_edit_button_srgba(ui, &mut picked, Alpha::Opaque);
    if picked != Color32::from_rgb(red, green, blue) {
        value
            .iter_mut()
            .zip(&picked.to_array()[..3])
            .for_each(|(number, byte)| *number = (f64::from(*byte) / 0.255).round() / 1000.0);
    }
}
