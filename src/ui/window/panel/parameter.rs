//! The widgets that suit each kind of parameter. Lengths are in points.
//!
//! Their accessible names are `NAME value`, `NAME slider`, `NAME colour` and `Reset NAME`.

use egui::color_picker::{Alpha, color_edit_button_srgba};
use egui::{
    Align, Button, Color32, ComboBox, DragValue, Label, Layout, Response, RichText, Slider,
    SliderClamping, Ui, vec2,
};
use firebox_core::sketch::{Control, Parameter};
use firebox_glsl::Scalar;
use firebox_glsl::diagnostic::printable;

use crate::ui::window::theme::{ACCENT, TEXT, WEAK_TEXT};

const ROW_HEIGHT: f32 = 18.0;
const NUMBER_WIDTH: f32 = 52.0;
const RESET_WIDTH: f32 = 18.0;
/// A longer array shows only this many of its rows.
const MAX_ROWS: usize = 32;
/// Dragging a number's field this many points moves it across the slider's whole range.
const DRAG_DISTANCE: f64 = 200.0;

/// A `ParameterEdit` is what the user has done to a parameter.
pub enum ParameterEdit {
    Set(Vec<f64>),
    Reset,
}

/// Shows the name, with the value and a reset button at its right, and any sliders beneath.
pub fn show(ui: &mut Ui, parameter: &Parameter, current: &[f64]) -> Option<ParameterEdit> {
    let is_default = current == parameter.default;
    let mut value = current.to_vec();
    let mut is_reset = false;
    ui.push_id(&parameter.name, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.x = NUMBER_WIDTH;
        row_from_right(ui, |ui| {
            is_reset = reset_button(ui, parameter, !is_default).clicked();
            widget_beside_name(ui, parameter, &mut value);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let colour = if is_default { TEXT } else { ACCENT };
                let name = Label::new(RichText::new(&parameter.name).color(colour)).truncate();
                add_description(ui.add(name), parameter);
            });
        });
        widgets_beneath_name(ui, parameter, &mut value);
    });
    if is_reset {
        return Some(ParameterEdit::Reset);
    }
    (value != current).then_some(ParameterEdit::Set(value))
}

fn row_from_right(ui: &mut Ui, add_contents: impl FnOnce(&mut Ui)) {
    let size = vec2(ui.available_width(), ROW_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), add_contents);
}

fn add_description(response: Response, parameter: &Parameter) {
    if !parameter.description.is_empty() {
        response.on_hover_text(printable(&parameter.description));
    }
}

fn reset_button(ui: &mut Ui, parameter: &Parameter, is_visible: bool) -> Response {
    let button = Button::new("⟲")
        .frame(false)
        .min_size(vec2(RESET_WIDTH, 0.0));
    let default = parameter.format(&parameter.default, ", ");
    ui.add_visible(is_visible, button)
        .accessible_name(format!("Reset {}", parameter.name))
        .on_hover_text(format!("Back to {default}"))
}

/// Keeps a row clear of the column that the reset buttons are in.
fn skip_reset_column(ui: &mut Ui) {
    ui.add_space(RESET_WIDTH + ui.spacing().item_spacing.x);
}

fn widget_beside_name(ui: &mut Ui, parameter: &Parameter, value: &mut [f64]) {
    match (&parameter.control, &mut *value) {
        (Control::Choice(choices), [number]) => choice_menu(ui, &parameter.name, choices, number),
        (Control::Colour, _) => colour_button(ui, &parameter.name, value),
        (Control::Trigger, [number]) => {
            let is_clicked = ui.button("Trigger").clicked();
            *number = if is_clicked { 1.0 } else { *number };
        }
        (_, [number]) => number_field(ui, parameter, &parameter.name, number),
        _ => {}
    }
}

fn widgets_beneath_name(ui: &mut Ui, parameter: &Parameter, value: &mut [f64]) {
    let shape = parameter.shape;
    let is_bool = shape.scalar == Scalar::Bool;
    let is_vector = shape.columns == 1 && shape.length.is_none();
    match (&parameter.control, &mut *value) {
        (Control::Choice(_), _) => {}
        (_, [_]) if is_bool => {}
        (_, [number]) => row_from_right(ui, |ui| {
            skip_reset_column(ui);
            slider(ui, parameter, &parameter.name, number);
        }),
        (Control::Numbers, _) if is_vector && !is_bool => {
            for (number, axis) in value.iter_mut().zip(["x", "y", "z", "w"]) {
                row_from_right(ui, |ui| component_row(ui, parameter, axis, number));
            }
        }
        _ => {
            // An array of scalars is shown four to a row.
            let per_row = if shape.rows == 1 { 4 } else { shape.rows };
            for (row, numbers) in value.chunks_mut(per_row).take(MAX_ROWS).enumerate() {
                ui.horizontal(|ui| {
                    for (index, number) in (row * per_row..).zip(numbers) {
                        let name = format!("{}[{index}]", parameter.name);
                        number_field(ui, parameter, &name, number);
                    }
                });
            }
        }
    }
}

fn component_row(ui: &mut Ui, parameter: &Parameter, axis: &str, number: &mut f64) {
    let name = format!("{}.{axis}", parameter.name);
    skip_reset_column(ui);
    number_field(ui, parameter, &name, number);
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.label(RichText::new(axis).monospace().color(WEAK_TEXT));
        slider(ui, parameter, &name, number);
    });
}

fn choice_menu(ui: &mut Ui, name: &str, choices: &[(String, f64)], number: &mut f64) {
    let current = match choices.iter().find(|(_, choice)| choice == number) {
        Some((label, _)) => printable(label),
        None => number.to_string(),
    };
    ComboBox::from_id_salt("choice")
        .width(110.0)
        .truncate()
        .selected_text(current)
        .show_ui(ui, |ui| {
            for (label, choice) in choices {
                ui.selectable_value(number, *choice, printable(label));
            }
        })
        .response
        .accessible_name(format!("{name} value"));
}

/// Shows a field to drag or type in, or a checkbox. The parameter's range limits only the slider.
fn number_field(ui: &mut Ui, parameter: &Parameter, name: &str, number: &mut f64) {
    let scalar = parameter.shape.scalar;
    if scalar == Scalar::Bool {
        return checkbox(ui, name, number);
    }
    let range = parameter.slider_range();
    let span = range.end() - range.start();
    let speed = parameter.step.unwrap_or(span / DRAG_DISTANCE);
    let mut edited = *number;
    let field = DragValue::new(&mut edited).update_while_editing(false);
    let field = if scalar == Scalar::Float {
        // The shader gets an f32, so no more digits are shown than that has.
        field
            .speed(speed)
            .range(f32::MIN..=f32::MAX)
            .custom_formatter(|number, _| (number as f32).to_string())
    } else {
        let lowest = if scalar == Scalar::Uint { 0 } else { i32::MIN };
        field
            .speed(speed.max(0.05))
            .range(lowest..=i32::MAX)
            .fixed_decimals(0)
    };
    let response = ui.add(field).accessible_name(format!("{name} value"));
    if response.changed() && edited.is_finite() {
        *number = round_for(scalar, edited);
    }
}

fn checkbox(ui: &mut Ui, name: &str, number: &mut f64) {
    ui.spacing_mut().interact_size.x = 0.0;
    let mut is_on = *number != 0.0;
    let response = ui.checkbox(&mut is_on, "");
    if response.accessible_name(format!("{name} value")).changed() {
        *number = is_on.into();
    }
}

fn slider(ui: &mut Ui, parameter: &Parameter, name: &str, number: &mut f64) {
    ui.spacing_mut().slider_width = ui.available_width().max(10.0);
    let scalar = parameter.shape.scalar;
    let default_step = if scalar == Scalar::Float { 0.0 } else { 1.0 };
    // The slider gets a copy, because it rounds its value to its step even when nobody touches it.
    let mut edited = *number;
    let slider = Slider::new(&mut edited, parameter.slider_range())
        .show_value(false)
        .clamping(SliderClamping::Edits)
        .step_by(parameter.step.unwrap_or(default_step));
    let response = ui.add(slider).accessible_name(format!("{name} slider"));
    if response.changed() && response.interact_pointer_pos().is_some() {
        *number = round_for(scalar, edited);
    }
    add_description(response, parameter);
}

fn round_for(scalar: Scalar, number: f64) -> f64 {
    if scalar == Scalar::Float {
        number
    } else {
        number.round()
    }
}

/// Shows a swatch that opens a picker. The numbers go to the screen as they are, so they are taken as sRGB.
/// Alpha is edited only in its field.
fn colour_button(ui: &mut Ui, name: &str, value: &mut [f64]) {
    let [red, green, blue] = [0, 1, 2].map(|channel| (value[channel] * 255.0).round() as u8);
    let current = Color32::from_rgb(red, green, blue);
    let mut picked = current;
    color_edit_button_srgba(ui, &mut picked, Alpha::Opaque)
        .accessible_name(format!("{name} colour"));
    if picked != current {
        for (number, byte) in value.iter_mut().zip([picked.r(), picked.g(), picked.b()]) {
            // Three decimals tell every byte apart, and read well when written to the file.
            let level = f64::from(byte) / 255.0;
            *number = (level * 1000.0).round() / 1000.0;
        }
    }
}
