//! Changing the numbers in the listing: by a drag, or with a colour picker.

use egui::accesskit::Role;
use egui::color_picker::{Alpha, color_picker_color32};
use egui::{Area, Color32, Frame, Order, Pos2, Response, Ui, WidgetInfo};
use firebox_core::rewrite::numbers::{Colour, Number, NumberEdits};

/// The pointer moves this many points for one step.
const FLOAT_STEP_DISTANCE: f32 = 3.0;
const INTEGER_STEP_DISTANCE: f32 = 12.0;
const PICKER_WIDTH: f32 = 190.0;

/// An `Editable` is something in the listing that the pointer can change.
#[derive(Clone)]
pub enum Editable {
    Number(Number),
    Colour(Box<Colour>),
}

/// A `NumberEditor` remembers the drag or the colour picker that is under way.
#[derive(Default)]
pub struct NumberEditor {
    drag: Option<NumberDrag>,
    /// The picker edits this colour, and has its top left corner here.
    picker: Option<(Box<Colour>, Pos2)>,
}

struct NumberDrag {
    number: Number,
    start_value: f64,
    start_x: f32,
}

impl NumberEditor {
    /// Says whether a number is being dragged.
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Changes `edits` by what has happened to the listing's `response`.
    pub fn update(
        &mut self,
        ui: &Ui,
        response: &Response,
        pointed: Option<Editable>,
        edits: &mut NumberEdits,
    ) {
        let is_pressed = ui.input(|input| input.pointer.primary_pressed());
        let is_down = ui.input(|input| input.pointer.primary_down());
        let is_fine = ui.input(|input| input.modifiers.shift);
        if let Some(pointer) = response.hover_pos().filter(|_| is_pressed) {
            let was_open = self.picker.take().map(|(colour, _)| colour.name);
            match pointed {
                Some(Editable::Number(number)) => {
                    self.drag = Some(NumberDrag {
                        start_value: value_of(&number, edits),
                        number,
                        start_x: pointer.x,
                    });
                }
                Some(Editable::Colour(colour)) if was_open != Some(colour.name) => {
                    self.picker = Some((colour, pointer + egui::vec2(0.0, 12.0)))
                }
                _ => {}
            }
        }
        if let Some(drag) = &self.drag
            && let Some(pointer) = ui.input(|input| input.pointer.latest_pos())
        {
            drag.follow(pointer.x, is_fine, edits);
        }
        self.drag.take_if(|_| !is_down);
        if let Some((colour, corner)) = &self.picker {
            show_picker(ui, colour, *corner, edits);
        }
    }
}

impl NumberDrag {
    fn follow(&self, x: f32, is_fine: bool, edits: &mut NumberEdits) {
        // A step changes the second figure of a float, or with `is_fine` the third.
        let magnitude = if self.start_value == 0.0 {
            -1
        } else {
            self.start_value.abs().log10().floor() as i32
        };
        let (power, distance) = match self.number.is_integer {
            true => (0, INTEGER_STEP_DISTANCE),
            false => (magnitude - 1 - i32::from(is_fine), FLOAT_STEP_DISTANCE),
        };
        let steps = f64::from(((x - self.start_x) / distance).trunc());
        let value = self.start_value + steps * 10_f64.powi(power);
        set(&self.number, value, edits);
    }
}

fn show_picker(ui: &Ui, colour: &Colour, corner: Pos2, edits: &mut NumberEdits) {
    let area = Area::new(ui.scope_id().with("colour picker"))
        .order(Order::Foreground)
        .fade_in(false)
        .fixed_pos(corner)
        .constrain_to(ui.content_rect().with_min_x(ui.clip_rect().left()));
    let mut picked = colour_of(colour, edits);
    let shown = area.show(ui, |ui| {
        ui.spacing_mut().slider_width = PICKER_WIDTH;
        let picker = |ui: &mut Ui| color_picker_color32(ui, &mut picked, Alpha::Opaque);
        let popup = Frame::popup(ui.style()).show(ui, picker);
        let info = || WidgetInfo::labeled(Role::Group, true, "Colour picker");
        popup.response.widget_info(info);
        popup.inner
    });
    if shown.inner {
        for (number, byte) in colour.channels.iter().zip(picked.to_array()) {
            let level = f64::from(byte) / 255.0;
            set(number, (level * 1000.0).round() / 1000.0, edits);
        }
    }
}

/// Gives what `colour` has become with `edits`.
pub fn colour_of(colour: &Colour, edits: &NumberEdits) -> Color32 {
    let to_byte = |number| (value_of(number, edits) * 255.0).round() as u8;
    let [red, green, blue] = colour.channels.each_ref().map(to_byte);
    Color32::from_rgb(red, green, blue)
}

fn value_of(number: &Number, edits: &NumberEdits) -> f64 {
    let edited = edits.get(&number.span).and_then(|text| text.parse().ok());
    edited.unwrap_or(number.written_value)
}

fn set(number: &Number, value: f64, edits: &mut NumberEdits) {
    if value as f32 == number.written_value as f32 {
        edits.remove(&number.span);
    } else if number.is_integer {
        edits.insert(number.span, (value as i32).to_string());
    } else {
        // Steps that add up to zero leave a trace of rounding.
        let is_zero = value.abs() < number.written_value.abs() * 1e-9;
        let value = if is_zero { 0.0 } else { value as f32 };
        edits.insert(number.span, format!("{value:?}"));
    }
}
