//! Turns the mouse and the keyboard into actions: firebox's own, or input for the shaders.

use winit::event::{ElementState, KeyEvent, MouseButton, WindowEvent};
use winit::keyboard::{self, ModifiersState, NamedKey, PhysicalKey};

use super::key_codes::browser_key_code;
use crate::session::DebugCommand::{self, ShowNextLine, ShowPreviousLine, Step};
use crate::session::{Command, Layout, PickedPixel, Placement, Session};
use crate::ui::action::Action;
use crate::ui::keys::{self, Key};

/// A press this many pixels from the divider of a wipe still takes hold of it.
const DIVIDER_TOLERANCE: f64 = 12.0;
/// The pointer may move this many pixels between the press and the release of a click.
const CLICK_TOLERANCE: f64 = 12.0;

/// A `WindowInput` remembers the pointer and the held keys. Positions are in pixels from the top left.
#[derive(Default)]
pub struct WindowInput {
    pointer: Option<[f64; 2]>,
    modifiers: ModifiersState,
    drag: Option<Drag>,
}

/// A `Drag` is what the left button went down on, while it is held.
#[derive(Clone, Copy)]
enum Drag {
    Divider,
    /// This moves the pixel that the debugger traces in a pane.
    Pick(usize),
    /// This is a press in the picture of a pane, with the place where it began.
    Picture(usize, [f64; 2]),
}

impl WindowInput {
    /// Gives the pointer's position, while it is over the window or in a drag.
    pub fn pointer(&self) -> Option<[f64; 2]> {
        self.pointer
    }

    /// Gives what `event` asks for. While the window `has_dialog`, the pictures get no clicks and no keys.
    pub fn actions_for(
        &mut self,
        event: &WindowEvent,
        is_consumed_by_gui: bool,
        has_dialog: bool,
        session: &Session,
    ) -> Vec<Action> {
        let mut commands = Vec::new();
        match event {
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::Focused(false) => commands.push(Command::ReleaseAllKeys),
            WindowEvent::CursorLeft { .. } if self.drag.is_none() => self.pointer = None,
            WindowEvent::CursorMoved { position, .. } => {
                let pointer = [position.x, position.y];
                self.pointer = Some(pointer);
                if self.drag.is_some() || !is_consumed_by_gui {
                    commands = self.follow_pointer(pointer, session);
                }
            }
            WindowEvent::MouseInput {
                button: MouseButton::Left,
                state,
                ..
            } => match state {
                ElementState::Pressed if is_consumed_by_gui || has_dialog => {}
                ElementState::Pressed => commands = self.press_button(session),
                ElementState::Released => commands = self.release_button(session),
            },
            // A synthetic press is of a key that was down when the window gained focus, and was
            // meant for another.
            WindowEvent::KeyboardInput {
                event,
                is_synthetic: false,
                ..
            } if !is_consumed_by_gui => {
                return self.key_actions(event, has_dialog, session);
            }
            _ => {}
        }
        commands.into_iter().map(Action::Session).collect()
    }

    /// Moves the divider, or the mouse of the pane that is dragged in or pointed at.
    fn follow_pointer(&self, pointer: [f64; 2], session: &Session) -> Vec<Command> {
        let target = match self.drag {
            Some(Drag::Divider) => {
                let area = session.pane_area().rect;
                let from_left = pointer[0] - f64::from(area.x);
                let width = f64::from(area.size.width.max(1));
                return vec![Command::SetDivider(from_left / width)];
            }
            Some(Drag::Pick(pane)) => {
                let pick = |placement: Placement| {
                    Command::Debug(DebugCommand::Pick(PickedPixel {
                        pixel: placement.pixel_at(pointer),
                        picture: placement.picture.size,
                    }))
                };
                return placement_of(pane, session).map(pick).into_iter().collect();
            }
            Some(Drag::Picture(pane, _)) => placement_of(pane, session),
            None if self.is_picking(session) => None,
            None => session.placement_at(pointer),
        };
        let Some(target) = target else {
            return Vec::new();
        };
        let position = target.picture_position(pointer);
        panes_sharing_mouse(target, session)
            .map(|pane| Command::MoveMouse { pane, position })
            .collect()
    }

    /// Looking must not change the run, so beside the source a shader gets the mouse only with Shift.
    fn is_picking(&self, session: &Session) -> bool {
        session.view().has_source && !self.modifiers.shift_key()
    }

    fn press_button(&mut self, session: &Session) -> Vec<Command> {
        let Some(pointer) = self.pointer else {
            return Vec::new();
        };
        let mut placements = session.placements().into_iter();
        if let Some(labelled) = placements.find(|placement| placement.label.contains(pointer)) {
            let mut commands = vec![Command::Select(labelled.pane)];
            if can_enlarge(session) {
                commands.push(Command::ToggleEnlarged);
            }
            return commands;
        }
        let Some(target) = session.placement_at(pointer) else {
            return Vec::new();
        };
        if self.is_picking(session) {
            self.drag = Some(Drag::Pick(target.pane));
            let select = vec![Command::Select(target.pane)];
            return [select, self.follow_pointer(pointer, session)].concat();
        }
        if is_on_divider(pointer, session) {
            self.drag = Some(Drag::Divider);
            return self.follow_pointer(pointer, session);
        }
        self.drag = Some(Drag::Picture(target.pane, pointer));
        let mut commands = self.follow_pointer(pointer, session);
        for pane in panes_sharing_mouse(target, session) {
            commands.push(Command::PressMouse { pane });
        }
        if session.layout() == Layout::Grid {
            commands.push(Command::Select(target.pane));
        }
        commands
    }

    fn release_button(&mut self, session: &Session) -> Vec<Command> {
        let mut commands = vec![Command::ReleaseMouse];
        if let Some(Drag::Picture(pane, start)) = self.drag.take()
            && let Some(end) = self.pointer
            && let Some(pane) = session.panes().get(pane)
        {
            let is_click = (end[0] - start[0]).hypot(end[1] - start[1]) < CLICK_TOLERANCE;
            // A shader that reads the mouse keeps its clicks. A click on its label still enlarges it.
            if is_click && !pane.dependencies().mouse && can_enlarge(session) {
                commands.push(Command::ToggleEnlarged);
            }
        }
        commands
    }

    fn key_actions(&self, event: &KeyEvent, has_dialog: bool, session: &Session) -> Vec<Action> {
        let code = match event.physical_key {
            PhysicalKey::Code(key) => browser_key_code(key, typed_character(event)),
            PhysicalKey::Unidentified(_) => None,
        };
        // A shader that reads the keyboard gets the plain keys, and firebox's own then need Ctrl.
        let is_for_shader = session.shown_dependencies().keyboard && !self.modifiers.control_key();
        let action = match event.state {
            ElementState::Released => code.map(|code| Command::ReleaseKey(code).into()),
            ElementState::Pressed if has_dialog => self
                .shortcut(event)
                .filter(|action| matches!(action, Action::Quit | Action::Escape)),
            ElementState::Pressed if is_for_shader => {
                code.map(|code| Command::PressKey(code).into())
            }
            ElementState::Pressed => self.shortcut(event),
        };
        action.into_iter().collect()
    }

    fn shortcut(&self, event: &KeyEvent) -> Option<Action> {
        if self.modifiers.alt_key() || self.modifiers.super_key() {
            return None;
        }
        let key = match event.logical_key {
            keyboard::Key::Named(NamedKey::ArrowLeft) => Key::Left,
            keyboard::Key::Named(NamedKey::ArrowRight) => Key::Right,
            keyboard::Key::Named(NamedKey::ArrowUp) => Key::Up,
            keyboard::Key::Named(NamedKey::ArrowDown) => Key::Down,
            keyboard::Key::Named(NamedKey::Tab) => Key::Tab,
            keyboard::Key::Named(NamedKey::Enter) => Key::Enter,
            keyboard::Key::Named(NamedKey::Escape) => Key::Escape,
            keyboard::Key::Named(NamedKey::F1) => Key::F1,
            keyboard::Key::Named(NamedKey::F11) => Key::F11,
            _ => Key::Character(typed_character(event)?.to_ascii_lowercase()),
        };
        let action = keys::action_for(key)?;
        let may_repeat = match &action {
            Action::Session(command) => matches!(command, Command::StepFrames(_)),
            Action::Debug(command) => matches!(command, ShowNextLine | ShowPreviousLine | Step(_)),
            _ => false,
        };
        (may_repeat || !event.repeat).then_some(action)
    }
}

fn typed_character(event: &KeyEvent) -> Option<char> {
    event.logical_key.to_text()?.chars().next()
}

fn placement_of(pane: usize, session: &Session) -> Option<Placement> {
    let mut placements = session.placements().into_iter();
    placements.find(|placement| placement.pane == pane)
}

fn can_enlarge(session: &Session) -> bool {
    session.layout() == Layout::Grid && session.panes().len() > 1
}

fn is_on_divider(pointer: [f64; 2], session: &Session) -> bool {
    if session.layout() != Layout::Wipe {
        return false;
    }
    let is_near = session.placements().first().is_some_and(|left| {
        (pointer[0] - f64::from(left.visible.right())).abs() < DIVIDER_TOLERANCE
    });
    // Where no shader has a use for the mouse, the whole picture is the divider's handle.
    is_near || !session.shown_dependencies().mouse
}

/// Two pictures that are compared lie in the same place, and must get the same input.
fn panes_sharing_mouse(target: Placement, session: &Session) -> impl Iterator<Item = usize> {
    let placements = session.placements().into_iter();
    placements.filter_map(move |each| (each.picture == target.picture).then_some(each.pane))
}
