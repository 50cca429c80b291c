//! The one place where commands change a session.

use std::path::PathBuf;
use std::time::Instant;

use firebox_core::sketch::Control;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::command::{Command, DebugCommand, SPEEDS};
use super::exports::source_paths;
use super::pane::Pane;
use super::shown::Shown;
use super::state::Session;
use super::view::Layout;
use super::{screenshot, unwritten};
use crate::edit::{self, EditError};
use crate::exporting::{ExportChoice, ExportOrder};

impl Session {
    /// Carries out `command`. A failure goes to the log.
    pub fn handle_command(&mut self, command: Command) {
        // The window sets the area at every paint.
        self.unwritten.is_stale |=
            !command.is_shader_input() && !matches!(command, Command::SetPaneArea(_));
        match command {
            Command::TogglePause => {
                self.catch_up_clock();
                self.clock.set_paused(!self.clock.is_paused());
            }
            Command::StepFrames(frames) => self.step_frames(frames),
            Command::Seek(time) => self.clock.seek(time),
            Command::SetSpeed(speed) => self.clock.speed = speed,
            Command::StepSpeed(steps) => self.step_speed(steps),
            Command::Restart => {
                self.clock.seek(0.0);
                self.change_every_pane(Pane::restart);
            }

            Command::SetVolume(volume) => self.speaker.volume = volume.clamp(0.0, 1.0),
            Command::ToggleMute => {
                self.speaker.toggle_mute();
                let is_muted = self.speaker.is_muted();
                self.log
                    .show_status(if is_muted { "muted" } else { "not muted" });
            }
            Command::UseDevice(device, is_used) => {
                let devices = &mut self.request.options.devices;
                if is_used {
                    devices.insert(device);
                } else {
                    devices.remove(&device);
                }
                self.loader.set_devices(devices.clone());
            }
            Command::LearnMidi(name) => self.remote.learning = name,

            Command::Select(pane) => self.list.select(pane),
            // A lone pane has the whole grid already, and must not hide one that comes later.
            Command::ToggleEnlarged if self.panes().len() < 2 => {}
            Command::ToggleEnlarged => {
                let is_enlarged = self.list.view.is_enlarged;
                self.list.view.show_grid();
                self.list.view.is_enlarged = !is_enlarged;
            }
            Command::ShowGrid => self.list.view.show_grid(),
            Command::ToggleLayout(layout) => self.toggle_layout(layout),
            Command::Compare { side, pane } => self.list.compare(side, pane),
            Command::SetDivider(share) => self.list.view.divider = share.clamp(0.0, 1.0),
            Command::SetDifferenceGain(gain) => self.list.view.difference_gain = gain,
            Command::ToggleMarks => self.list.view.has_marks = !self.list.view.has_marks,

            Command::Open(path) => self.open(path),
            Command::OpenValue(path, target) => {
                self.open(path);
                self.value_being_opened = Some(target);
            }
            Command::SetUnsaved(unsaved) => self.loader.set_unsaved(unsaved),
            Command::Pin => {
                let outcome = self.pin();
                self.log.show_outcome(outcome);
            }
            Command::Close => self.close(),

            Command::SetParameter { pane, name, value } => self.change_pane(pane, |pane| {
                // A trigger ends by itself once a frame has seen it, however soon its button comes up.
                let parameter = pane.parameter(&name);
                let is_trigger = parameter.is_some_and(|each| each.control == Control::Trigger);
                if !is_trigger || value != [0.0] {
                    pane.values.insert(name, value);
                }
            }),
            Command::ResetParameter { pane, name } => self.change_pane(pane, |pane| {
                pane.values.remove(&name);
            }),
            Command::SetValues { pane, values } => {
                self.change_pane(pane, |pane| pane.values = values);
            }
            Command::SetNumbers { pane, numbers } => {
                self.change_pane(pane, |pane| pane.set_numbers(numbers))
            }
            Command::ShowBuffer { pane, name } => {
                let shown = name.map_or(Shown::Image, Shown::Buffer);
                self.change_pane(pane, |pane| pane.show(shown));
            }
            Command::Debug(command) => self.debug(command),

            Command::WriteDefaults { pane } => self.write_values(pane, None),
            Command::WritePreset { pane, name } => self.write_values(pane, Some(&name)),
            Command::WriteNumbers { pane } => self.write_numbers(pane),
            Command::WriteMidi { pane, name } => self.write_midi(pane, &name),
            Command::Export { pane, choice } => self.export(pane, choice),
            Command::Screenshot => {
                let outcome =
                    screenshot::save(self).map(|path| format!("saved {}", path.display()));
                self.log.show_outcome(outcome);
            }

            Command::MoveMouse { pane, position } => {
                self.change_pane(pane, |pane| pane.mouse.move_to(position));
            }
            Command::PressMouse { pane } => self.change_pane(pane, |pane| pane.mouse.press()),
            Command::ReleaseMouse => self.change_every_pane(|pane| pane.mouse.release()),
            Command::PressKey(code) => self.change_every_pane(|pane| pane.keyboard.press(code)),
            Command::ReleaseKey(code) => self.change_every_pane(|pane| pane.keyboard.release(code)),
            Command::ReleaseAllKeys => self.change_every_pane(|pane| pane.keyboard.release_all()),

            Command::SetPaneArea(area) => self.pane_area = area,
            Command::SetFrameInterval(interval) => self.frame_interval = interval,
        }
    }

    fn change_pane(&mut self, index: usize, change: impl FnOnce(&mut Pane)) {
        if let Some(pane) = self.list.panes.get_mut(index) {
            change(pane);
        }
    }

    fn change_every_pane(&mut self, change: impl FnMut(&mut Pane)) {
        self.list.panes.iter_mut().for_each(change);
    }

    /// Ticks the clock if every picture is still. It falls behind then, since only a frame ticks it.
    fn catch_up_clock(&mut self) {
        if !self.shown_dependencies().is_animated() {
            self.clock.tick(Instant::now());
        }
    }

    fn step_frames(&mut self, frames: i64) {
        self.catch_up_clock();
        self.clock.step(frames);
        if frames < 0 && self.selected_pane().dependencies().feedback {
            let text = "buffers cannot run backwards, so only the time has";
            self.log.show_status(text);
        }
    }

    fn step_speed(&mut self, steps: isize) {
        self.catch_up_clock();
        let last = SPEEDS.len() - 1;
        let current = SPEEDS.iter().position(|speed| *speed >= self.clock.speed);
        let next = current
            .unwrap_or(last)
            .saturating_add_signed(steps)
            .min(last);
        self.clock.speed = SPEEDS[next];
    }

    fn toggle_layout(&mut self, layout: Layout) {
        if layout != Layout::Grid && self.panes().len() < 2 {
            let text = "there is nothing to compare with yet: pin this pane, then edit";
            return self.log.show_outcome(Ok(text.to_owned()));
        }
        let was_in_force = self.layout() == layout;
        self.list.view.show_grid();
        if !was_in_force {
            self.list.view.layout = layout;
        }
        // Selecting it again makes the selected pane one of the two that are compared.
        self.list.select(self.list.view.selected);
    }

    fn debug(&mut self, command: DebugCommand) {
        let view = &mut self.list.view;
        let pane = &mut self.list.panes[view.selected];
        let closes = match command {
            DebugCommand::ToggleSource => view.has_source,
            DebugCommand::Leave => !pane.has_something_to_leave(),
            _ => false,
        };
        view.has_source = !closes;
        if closes {
            return self.change_every_pane(Pane::close_debugger);
        }
        let is_step = matches!(command, DebugCommand::Step(_) | DebugCommand::GoToEvent(_));
        if is_step && pane.debugger.pixel.is_none() {
            return self.log.show_status("click a pixel to step through");
        }
        pane.handle_debug_command(command);
        // The steps of a moving picture would change under the user's hands.
        if is_step && !self.clock.is_paused() {
            self.handle_command(Command::TogglePause);
        }
    }

    fn open(&mut self, path: PathBuf) {
        // A file that already has a pane keeps the spelling of its path, and so keeps its pane.
        let path = self.list.known_spelling(&path).unwrap_or(path);
        self.closed_shaders.retain(|shader| shader.path() != path);
        self.path_being_opened = Some(path.clone());
        self.loader.open(path);
    }

    fn pin(&mut self) -> Result<String, Failure> {
        let original = self.list.pane_to_pin();
        let worker = self.start_worker_for_new_pane()?;
        let copy = self.panes()[original]
            .pinned_copy(worker)
            .ok_or_else(|| Diagnostic::error(Code::NoPicture, "there is no picture to pin yet"))?;
        self.list.insert_pinned_copy(original, copy);
        Ok(format!("pinned {}", self.selected_pane().config.label))
    }

    fn close(&mut self) {
        let shader = self.selected_pane().shader.clone();
        let index = self.list.pane_to_close();
        let lost = unwritten::describe(&self.panes()[index..=index]);
        let is_pinned = self.panes()[index].is_pinned;
        // Its values go with it, so they cannot wait to be printed on quitting.
        if self.list.remove(&[index]) && !is_pinned && !lost.is_empty() {
            lost.into_iter().for_each(|line| self.log.add_line(line));
            let text = "closed a pane with changes that were not written";
            self.log.show_status(text);
        }
        if self.list.panes_of(&shader).is_empty() {
            self.closed_shaders.push(shader);
        }
    }

    /// Stores a pane's values in its source: as the preset with that name, or else as the defaults.
    fn write_values(&mut self, index: usize, preset: Option<&str>) {
        let Some(pane) = self.panes().get(index) else {
            return;
        };
        let Some(sketch) = &pane.sketch else {
            return;
        };
        let options = &self.request.options;
        let written = match preset {
            Some(name) => edit::write_preset(sketch, options, name, &pane.values),
            None => edit::write_defaults(sketch, options, &pane.values),
        };
        let what = match (preset, edit::changes(sketch, &pane.values).count()) {
            (Some(name), _) => format!("the preset `{name}`"),
            (None, 1) => "1 default".to_owned(),
            (None, count) => format!("{count} defaults"),
        };
        if preset.is_some() && written.is_ok() {
            self.presets_written += 1;
        }
        self.log.show_outcome(describe_write(&what, written));
    }

    fn export(&mut self, index: usize, choice: ExportChoice) {
        if !self.exporter.is_busy()
            && let Some(pane) = self.list.panes.get(index)
            && let Some(sketch) = pane.sketch.clone()
        {
            let sketches = self
                .panes()
                .iter()
                .filter_map(|each| each.sketch.as_deref());
            let order = ExportOrder {
                shader: pane.shader.clone(),
                options: self.request.options.clone(),
                values: pane.values.clone(),
                precision: self.settings().precision,
                choice,
                other_inputs: sketches.flat_map(source_paths).collect(),
            };
            if let Err(failure) = self.exporter.start(order, sketch, pane.numbers.clone()) {
                self.log.show_outcome(Err(failure));
            }
        }
    }

    fn write_midi(&mut self, index: usize, name: &str) {
        if let Some(pane) = self.panes().get(index)
            && let Some(sketch) = &pane.sketch
            && let Some(parameter) = sketch.parameter(name)
            && let Some(controller) = self.remote.controller_of(parameter)
        {
            let written = edit::write_midi(sketch, &self.request.options, name, controller);
            self.log
                .show_outcome(describe_write(&format!("`midi {controller}`"), written));
        }
    }

    fn write_numbers(&mut self, index: usize) {
        if let Some(pane) = self.panes().get(index)
            && let Some(sketch) = &pane.sketch
        {
            let written = edit::write_numbers(sketch, &self.request.options, &pane.numbers);
            let what = match pane.numbers.len() {
                1 => "1 number".to_owned(),
                count => format!("{count} numbers"),
            };
            self.log.show_outcome(describe_write(&what, written));
        }
    }
}

fn describe_write(what: &str, written: Result<Vec<PathBuf>, EditError>) -> Result<String, Failure> {
    let paths = written.map_err(|error| Diagnostic::error(Code::CannotWrite, error))?;
    let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
    Ok(format!("wrote {what} to {}", names.join(" and ")))
}
