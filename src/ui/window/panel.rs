//! The panel beside the pictures.

use std::time::{Duration, Instant};

use egui::{Button, ComboBox, RichText, ScrollArea, Slider, TextEdit, Ui};

use super::gui::{Chrome, FAINT, WARNING};
use super::{controls, inspector};
use crate::base::diagnostic::{Severity, printable};
use crate::edit;
use crate::session::actions::Action;
use crate::session::layout::Layout;
use crate::session::state::Session;
use crate::sketch::{Output, Values};

const FIGURES_EVERY: Duration = Duration::from_millis(300);
/// In points. A lower panel gives the inspector's room to the controls.
const HEIGHT_FOR_INSPECTOR: f32 = 320.0;

pub fn show(ui: &mut Ui, session: &mut Session, chrome: &mut Chrome, pointer: Option<[f64; 2]>) {
    if ui.available_height() > HEIGHT_FOR_INSPECTOR {
        egui::Panel::bottom("inspector")
            .frame(egui::Frame::new())
            .resizable(false)
            .show(ui, |ui| {
                inspector::show(ui, session, &mut chrome.inspector, pointer)
            });
    }
    if let Some(pane) = pane_picker(ui, "pane", session, session.view.selected) {
        chrome.actions.push(Action::Select(pane));
    }
    views(ui, session, chrome);
    ui.separator();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        notes(ui, session);
        buffers(ui, session);
        presets(ui, session);
        parameters(ui, session, chrome);
    });
}

/// A list of the panes, showing `current`. Gives the one picked.
fn pane_picker(ui: &mut Ui, id: &str, session: &Session, current: usize) -> Option<usize> {
    let name = |pane: usize| printable(&session.panes[pane].config.label);
    if session.panes.len() == 1 {
        ui.add(egui::Label::new(RichText::new(name(0)).strong()).truncate());
        return None;
    }
    let mut picked = current;
    ComboBox::from_id_salt(id)
        .width(ui.available_width())
        .truncate()
        .show_index(ui, &mut picked, session.panes.len(), name);
    (picked != current).then_some(picked)
}

fn views(ui: &mut Ui, session: &mut Session, chrome: &mut Chrome) {
    let layout = session.layout();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (name, is_on, action, help) in [
            (
                "Grid",
                layout == Layout::Grid && !session.view.is_enlarged,
                Action::Back,
                "Every pane (G)",
            ),
            (
                "Wipe",
                layout == Layout::Wipe,
                Action::Toggle(Layout::Wipe),
                "Two panes, with a divider to drag (W)",
            ),
            (
                "Diff",
                layout == Layout::Diff,
                Action::Toggle(Layout::Diff),
                "The difference between two panes (D)",
            ),
            (
                "Pin",
                false,
                Action::Pin,
                "Keep this version beside the next (P)",
            ),
            (
                "Marks",
                session.view.has_marks,
                Action::Marks,
                "Mark NaN, infinite and out-of-range pixels (N)",
            ),
        ] {
            chrome.actions.extend(
                ui.add(Button::new(name).selected(is_on))
                    .on_hover_text(help)
                    .clicked()
                    .then_some(action),
            );
        }
    });
    if session.view.has_marks {
        ui.label(
            RichText::new(
                "Magenta is NaN, cyan infinite. Red stripes are above 1, blue ones below 0.",
            )
            .small()
            .color(FAINT),
        );
    }
    if layout != Layout::Grid && session.panes.len() > 2 {
        for (side, name) in ["A", "B"].into_iter().enumerate() {
            ui.horizontal(|ui| {
                ui.monospace(name);
                if let Some(pane) = pane_picker(ui, name, session, session.view.pair[side]) {
                    let old = std::mem::replace(&mut session.view.pair[side], pane);
                    session.view.pair[1 - side] = if session.view.pair[1 - side] == pane {
                        old
                    } else {
                        session.view.pair[1 - side]
                    };
                }
            });
        }
    }
    if layout == Layout::Diff {
        ui.add(
            Slider::new(&mut session.view.gain, 1.0..=255.0)
                .logarithmic(true)
                .max_decimals(1)
                .text("gain"),
        );
        figures(ui, session, chrome);
    }
}

fn figures(ui: &mut Ui, session: &Session, chrome: &mut Chrome) {
    let (difference, taken) = match chrome
        .difference
        .filter(|(_, taken)| taken.elapsed() < FIGURES_EVERY)
    {
        Some(recent) => {
            // A frame may have come since, and be the last.
            ui.request_repaint_after(FIGURES_EVERY);
            recent
        }
        None => (session.difference(), Instant::now()),
    };
    chrome.difference = Some((difference, taken));
    let text = difference.map(|figures| {
        format!(
            "mean {:.2}   largest {}\nPSNR {:.1} dB",
            figures.mean, figures.largest, figures.psnr
        )
    });
    ui.monospace(text.unwrap_or_else(|| "waiting for two frames\nof the same size".into()))
        .on_hover_text("In levels of 255");
}

fn notes(ui: &mut Ui, session: &Session) {
    for note in session.selected().notes() {
        let colour = if note.severity == Severity::Note {
            FAINT
        } else {
            WARNING
        };
        let text = printable(
            &[
                Some(note.message.as_str()),
                note.hint
                    .as_deref()
                    .filter(|_| note.severity != Severity::Note),
            ]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(": "),
        );
        ui.label(RichText::new(text).small().color(colour))
            .on_hover_text(RichText::new(note.fitted(60)).monospace());
    }
}

fn buffers(ui: &mut Ui, session: &mut Session) {
    let pane = session.selected_mut();
    let Some(sketch) = pane.sketch.clone().filter(|sketch| sketch.passes.len() > 1) else {
        return;
    };
    let last = sketch.passes.len() - 1;
    let current = pane
        .shown_buffer
        .as_ref()
        .and_then(|name| sketch.pass_index(name))
        .unwrap_or(last);
    let mut picked = current;
    ui.horizontal(|ui| {
        ui.label("Show");
        ComboBox::from_id_salt("buffer")
            .width(ui.available_width())
            .truncate()
            .show_index(ui, &mut picked, last + 1, |pass| {
                printable(&sketch.passes[pass].name)
            });
    });
    if picked != current {
        pane.show_buffer(
            Some(&sketch.passes[picked])
                .filter(|pass| pass.output != Output::Image)
                .map(|pass| pass.name.clone()),
        );
    }
}

fn presets(ui: &mut Ui, session: &mut Session) {
    let pane = session.selected_mut();
    let Some(sketch) = pane
        .sketch
        .clone()
        .filter(|sketch| !sketch.presets.is_empty())
    else {
        return;
    };
    let defaults = Values::new();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (name, values) in [("default", &defaults)].into_iter().chain(
            sketch
                .presets
                .iter()
                .map(|preset| (preset.name.as_str(), &preset.values)),
        ) {
            let is_current = sketch
                .parameters
                .iter()
                .all(|parameter| parameter.value(values) == parameter.value(&pane.values));
            if ui
                .add(Button::new(printable(name)).selected(is_current))
                .clicked()
            {
                pane.values = values.clone();
            }
        }
    });
    ui.add_space(2.0);
}

fn parameters(ui: &mut Ui, session: &mut Session, chrome: &mut Chrome) {
    let pane = session.selected_mut();
    let Some(sketch) = pane.sketch.clone() else {
        return;
    };
    if sketch.parameters.is_empty() {
        ui.label(
            RichText::new("For a slider, declare a uniform:")
                .small()
                .color(FAINT),
        );
        ui.label(
            RichText::new("uniform float heat; // = 0.5 in 0..1")
                .monospace()
                .size(10.0)
                .color(FAINT),
        );
        return;
    }
    for group in sketch.parameters.chunk_by(|a, b| a.group == b.group) {
        if let Some(name) = &group[0].group {
            ui.add_space(4.0);
            ui.label(RichText::new(printable(name)).small().color(FAINT));
        }
        group
            .iter()
            .for_each(|parameter| controls::show(ui, parameter, &mut pane.values));
    }
    if pane.is_pinned {
        return;
    }
    ui.separator();
    ui.label(RichText::new("Write to file").small().color(FAINT));
    let is_tuned = edit::changes(&sketch, &pane.values).next().is_some();
    if ui
        .add_enabled(is_tuned, Button::new("As the defaults"))
        .on_hover_text("Changes only the values in the file")
        .clicked()
    {
        session.write_to_file(None);
    }
    ui.horizontal(|ui| {
        let is_clicked = ui
            .add_enabled(
                !chrome.preset_name.trim().is_empty(),
                Button::new("As the preset"),
            )
            .clicked();
        let field = ui.add(
            TextEdit::singleline(&mut chrome.preset_name)
                .hint_text("name")
                .desired_width(f32::INFINITY),
        );
        if is_clicked
            || (field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)))
        {
            session.write_to_file(Some(std::mem::take(&mut chrome.preset_name).trim()));
        }
    });
}
