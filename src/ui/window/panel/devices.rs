//! The panel's switches for the microphone and the camera, and its MIDI mappings.

use egui::{ComboBox, Ui};
use firebox_core::sketch::{Device, Parameter, Sketch};

use crate::session::{Command, Session};
use crate::ui::window::theme::small_text;

/// Shows a checkbox for each device that `sketch` wants.
pub fn show_switches(ui: &mut Ui, session: &Session, sketch: &Sketch, commands: &mut Vec<Command>) {
    for &device in &sketch.wanted_devices {
        let mut is_used = session.uses_device(device);
        let label = match device {
            Device::Microphone => "Use the microphone",
            Device::Camera => "Use the camera",
        };
        if ui.checkbox(&mut is_used, label).changed() {
            commands.push(Command::UseDevice(device, is_used));
        }
    }
}

/// Shows which controller turns each parameter, and the menu that learns another.
pub fn show_midi(ui: &mut Ui, session: &Session, sketch: &Sketch, commands: &mut Vec<Command>) {
    let remote = session.remote();
    let is_scalar = |parameter: &&Parameter| parameter.shape.count() == 1;
    let scalars = || sketch.parameters.iter().filter(is_scalar);
    if !remote.has_midi || scalars().next().is_none() {
        return;
    }
    ui.separator();
    ui.label(small_text("MIDI"));
    for (parameter, controller) in
        scalars().filter_map(|each| Some((each, remote.controller_of(each)?)))
    {
        ui.horizontal(|ui| {
            ui.label(format!("{}: controller {controller}", parameter.name));
            let tooltip = "Stores this in the parameter's comment";
            if parameter.midi != Some(controller)
                && ui.button("Write").on_hover_text(tooltip).clicked()
            {
                let pane = session.view().selected;
                let name = parameter.name.clone();
                commands.push(Command::WriteMidi { pane, name });
            }
        });
    }
    let mut picked = remote.learning.clone();
    let text = picked.as_ref().map_or("Learn a control".into(), |name| {
        format!("Turn a knob for {name}")
    });
    ComboBox::from_id_salt("learn")
        .width(ui.available_width())
        .truncate()
        .selected_text(text)
        .show_ui(ui, |ui| {
            ui.selectable_value(&mut picked, None, "none");
            for parameter in scalars() {
                ui.selectable_value(&mut picked, Some(parameter.name.clone()), &parameter.name);
            }
        })
        .response
        .accessible_name("Learn a control");
    if picked != remote.learning {
        commands.push(Command::LearnMidi(picked));
    }
}
