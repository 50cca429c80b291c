//! The middle of the panel: the selected pane's notes, buffers, presets and parameters, and what can be
//! written of it.

use egui::{Align, Button, Layout, RichText, TextEdit, Ui};
use firebox_core::sketch::{Output, Sketch, Values};
use firebox_glsl::diagnostic::{Diagnostic, Severity, printable};

use super::devices;
use super::export_menu::ExportMenu;
use super::parameter::{self, ParameterEdit};
use crate::edit;
use crate::session::{Command, Pane, Session, Shown};
use crate::ui::window::theme::{BUTTON_GAP, WARNING, WEAK_TEXT, small_text};
use crate::ui::window::widgets::menu;

const TOOLTIP_COLUMNS: usize = 60;

/// `SketchControls` are the widgets of the selected pane's sketch.
#[derive(Default)]
pub struct SketchControls {
    /// This has been typed as the name of a new preset.
    preset_name: String,
    /// The session had written this many presets when the panel was last shown.
    presets_written: usize,
    export_menu: ExportMenu,
}

impl SketchControls {
    /// Shows the controls, and adds what the user asks for to `commands`.
    pub fn show(&mut self, ui: &mut Ui, session: &Session, commands: &mut Vec<Command>) {
        // A name that was refused stays, to be corrected.
        if self.presets_written != session.presets_written() {
            self.presets_written = session.presets_written();
            self.preset_name.clear();
        }
        let pane = session.selected_pane();
        for note in pane.notes() {
            show_note(ui, &note);
        }
        let Some(sketch) = &pane.sketch else {
            return;
        };
        let index = session.view().selected;
        devices::show_switches(ui, session, sketch, commands);
        if sketch.passes.len() > 1 {
            let name = buffer_menu(ui, pane, sketch);
            commands.extend(name.map(|name| Command::ShowBuffer { pane: index, name }));
        }
        if !sketch.presets.is_empty() {
            let values = preset_buttons(ui, pane, sketch);
            commands.extend(values.map(|values| Command::SetValues {
                pane: index,
                values,
            }));
        }
        if sketch.parameters.is_empty() {
            ui.label(small_text("For a slider, declare a uniform:"));
            let example = RichText::new("uniform float heat; // = 0.5 in 0..1");
            ui.label(example.monospace().size(10.0).color(WEAK_TEXT));
        } else {
            show_parameters(ui, session, sketch, commands);
            devices::show_midi(ui, session, sketch, commands);
        }

        let can_write = !pane.is_pinned && !sketch.parameters.is_empty();
        ui.separator();
        ui.horizontal(|ui| {
            if can_write {
                ui.label(small_text("Write to file"));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                commands.extend(self.export_menu.show(ui, session));
            });
        });
        if can_write {
            self.show_write_to_file(ui, session, sketch, commands);
        }
        show_last_export(ui, session);
    }

    fn show_write_to_file(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        sketch: &Sketch,
        commands: &mut Vec<Command>,
    ) {
        let pane = session.view().selected;
        let values = &session.selected_pane().values;
        let has_changes = edit::changes(sketch, values).next().is_some();
        let defaults_button = ui
            .add_enabled(has_changes, Button::new("As the defaults"))
            .on_hover_text("Changes only the values in the file. Each preset stays as it looks");
        if defaults_button.clicked() {
            commands.push(Command::WriteDefaults { pane });
        }
        ui.horizontal(|ui| {
            let has_name = !self.preset_name.trim().is_empty();
            let preset_button = ui.add_enabled(has_name, Button::new("As the preset"));
            let field = TextEdit::singleline(&mut self.preset_name)
                .hint_text("name")
                .desired_width(f32::INFINITY);
            let field = ui.add(field).accessible_name("Preset name");
            let is_entered =
                field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            if preset_button.clicked() || is_entered {
                let name = self.preset_name.trim().to_owned();
                commands.push(Command::WritePreset { pane, name });
            }
        });
    }
}

/// The status line soon goes, so this keeps an export's place and its warnings, or its refusal, on show.
fn show_last_export(ui: &mut Ui, session: &Session) {
    let shader = &session.selected_pane().shader;
    let notes = match session.exporter().outcome_for(shader) {
        None => return,
        Some(Ok(receipt)) => {
            let text = format!("The last export {}", receipt.summary());
            ui.label(small_text(printable(&text)));
            &receipt.warnings
        }
        Some(Err(failure)) => &failure.0,
    };
    notes.iter().for_each(|note| show_note(ui, note));
}

fn show_note(ui: &mut Ui, note: &Diagnostic) {
    let is_warning = note.severity != Severity::Note;
    let text = match &note.hint {
        Some(hint) if is_warning => format!("{}: {hint}", note.message),
        _ => note.message.clone(),
    };
    let colour = if is_warning { WARNING } else { WEAK_TEXT };
    ui.label(small_text(printable(&text)).color(colour))
        .on_hover_text(RichText::new(note.fitted(TOOLTIP_COLUMNS)).monospace());
}

/// Gives the buffer that the user has picked, if any. The image is `Some(None)`.
fn buffer_menu(ui: &mut Ui, pane: &Pane, sketch: &Sketch) -> Option<Option<String>> {
    let passes = &sketch.passes;
    let image_pass = passes.len() - 1;
    let current = match &pane.shown {
        Shown::Buffer(name) => sketch.pass_index(name).unwrap_or(image_pass),
        Shown::Image | Shown::Value(_) => image_pass,
    };
    let row = ui.horizontal(|ui| {
        ui.label("Show");
        let width = ui.available_width();
        let name = |&pass: &usize| printable(&passes[pass].name);
        menu(ui, "Shown pass", width, current, 0..passes.len(), name)
    });
    let pass = &passes[row.inner?];
    Some((pass.output != Output::Image).then(|| pass.name.clone()))
}

/// Gives the values of the preset that the user has clicked, if any.
fn preset_buttons(ui: &mut Ui, pane: &Pane, sketch: &Sketch) -> Option<Values> {
    let mut clicked = None;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = BUTTON_GAP;
        let mut button = |name: &str, values: &Values| {
            let mut parameters = sketch.parameters.iter();
            let is_current = parameters.all(|each| each.value(values) == each.value(&pane.values));
            let button = Button::new(printable(name)).selected(is_current);
            if ui.add(button).clicked() {
                clicked = Some(values.clone());
            }
        };
        button("default", &Values::new());
        for preset in &sketch.presets {
            button(&preset.name, &preset.values);
        }
    });
    ui.add_space(2.0);
    clicked
}

fn show_parameters(ui: &mut Ui, session: &Session, sketch: &Sketch, commands: &mut Vec<Command>) {
    let pane = session.view().selected;
    let values = &session.selected_pane().values;
    for group in sketch.parameters.chunk_by(|a, b| a.group == b.group) {
        if let Some(heading) = &group[0].group {
            ui.add_space(4.0);
            ui.label(small_text(printable(heading)));
        }
        for parameter in group {
            let Some(edit) = parameter::show(ui, parameter, parameter.value(values)) else {
                continue;
            };
            let name = parameter.name.clone();
            commands.push(match edit {
                ParameterEdit::Set(value) => Command::SetParameter { pane, name, value },
                ParameterEdit::Reset => Command::ResetParameter { pane, name },
            });
        }
    }
}
