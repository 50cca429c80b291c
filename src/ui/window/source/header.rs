//! The top of the source view: which pass and which file, and what the pane draws.

use egui::{Align, Layout, RichText, Ui};
use firebox_glsl::diagnostic::printable;
use firebox_render::debug;

use crate::session::{DebugCommand, OpenSource, Pane};
use crate::ui::window::theme::BUTTON_GAP;
use crate::ui::window::widgets::{self, one_line, toggle};

/// Shows the menus and the buttons, and adds what the user asks for to `commands`.
pub fn show(ui: &mut Ui, pane: &Pane, source: &OpenSource, commands: &mut Vec<DebugCommand>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = BUTTON_GAP;
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if toggle(ui, "×", false, "Close the source (C)") {
                commands.push(DebugCommand::ToggleSource);
            }
            let tooltip = "How many statements each pixel runs (M)";
            if toggle(ui, "Cost", pane.shown.is_cost(), tooltip) {
                commands.push(DebugCommand::ToggleCost);
            }
            let is_colour = pane.shown.value().is_none();
            if toggle(ui, "Colour", is_colour, "The shader's own picture") {
                commands.push(DebugCommand::Show(None));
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
        && let Some(pass) = menu(ui, "Pass", width, &passes, source.pass, pass_name)
    {
        return Some(DebugCommand::List {
            pass: pass_name(pass),
            file: None,
        });
    }

    let short_name = |file| {
        let file = &sketch.sources[file];
        let name = file.path.file_name().unwrap_or_default().display();
        file.pass.clone().unwrap_or_else(|| name.to_string())
    };
    if source.files.len() == 1 {
        let name = printable(&short_name(source.file));
        one_line(ui, RichText::new(name).strong());
        return None;
    }
    let file = menu(ui, "File", width, &source.files, source.file, short_name)?;
    Some(DebugCommand::List {
        pass: source.pass_name().to_owned(),
        file: Some(debug::file_name(sketch, file)),
    })
}

/// Shows a menu no wider than `width`, and gives the choice that was picked in place of `current`.
fn menu<T: Copy + PartialEq>(
    ui: &mut Ui,
    id: &str,
    width: f32,
    choices: &[T],
    current: T,
    name: impl Fn(T) -> String,
) -> Option<T> {
    let scope = ui.scope(|ui| {
        ui.set_max_width(width);
        let usual_width = ui.spacing().combo_width;
        let text = |&choice: &T| printable(&name(choice));
        widgets::menu(ui, id, usual_width, current, choices.iter().copied(), text)
    });
    scope.inner
}
