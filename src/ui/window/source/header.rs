//! The top of the source view: which pass and which file, and what the pane draws.

use egui::{Align, Button, ComboBox, Label, Layout, RichText, Ui};
use firebox_glsl::diagnostic::printable;
use firebox_render::debug;

use crate::session::{DebugCommand, OpenSource, Pane};
use crate::ui::window::theme::BUTTON_GAP;

pub fn show(ui: &mut Ui, pane: &Pane, source: &OpenSource, commands: &mut Vec<DebugCommand>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = BUTTON_GAP;
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (name, is_on, tooltip, command) in [
                (
                    "×",
                    false,
                    "Close the source (C)",
                    DebugCommand::ToggleSource,
                ),
                (
                    "Cost",
                    pane.shown.is_cost(),
                    "How many statements each pixel runs (M)",
                    DebugCommand::ToggleCost,
                ),
                (
                    "Colour",
                    pane.shown.value().is_none(),
                    "The shader's own picture",
                    DebugCommand::Show(None),
                ),
            ] {
                if ui
                    .add(Button::new(name).selected(is_on))
                    .on_hover_text(tooltip)
                    .clicked()
                {
                    commands.push(command);
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                commands.extend(menus(ui, source))
            });
        });
    });
}

fn menus(ui: &mut Ui, source: &OpenSource) -> Option<DebugCommand> {
    let sketch = &source.sketch;
    let passes: Vec<usize> = debug::users_passes(sketch).collect();
    let pass_name = |pass: usize| sketch.passes[pass].name.clone();
    let width = ui.available_width() / 2.0 - BUTTON_GAP;
    if passes.len() > 1
        && let Some(pass) = menu(ui, "pass", width, &passes, source.pass, pass_name)
    {
        return Some(DebugCommand::List {
            pass: pass_name(pass),
            file: None,
        });
    }

    let short_name = |file| {
        let file = &sketch.sources[file];
        file.pass.clone().unwrap_or_else(|| {
            file.path
                .file_name()
                .unwrap_or_default()
                .display()
                .to_string()
        })
    };
    if source.files.len() == 1 {
        ui.add(Label::new(RichText::new(printable(&short_name(source.file))).strong()).truncate());
        return None;
    }
    let file = menu(ui, "file", width, &source.files, source.file, short_name)?;
    Some(DebugCommand::List {
        pass: source.pass_name().to_owned(),
        file: Some(debug::file_name(sketch, file)),
    })
}

/// Returns the choice that the user has picked in place of `current`, if any.
fn menu<T: Copy + PartialEq>(
    ui: &mut Ui,
    id: &str,
    width: f32,
    choices: &[T],
    current: T,
    name: impl Fn(T) -> String,
) -> Option<T> {
    let mut picked = current;
    ui.scope(|ui| {
        ui.set_max_width(width);
        ComboBox::from_id_salt(id)
            .truncate()
            .selected_text(printable(&name(current)))
            .show_ui(ui, |ui| {
                for &choice in choices {
                    ui.selectable_value(&mut picked, choice, printable(&name(choice)));
                }
            });
    });
    (picked != current).then_some(picked)
}
