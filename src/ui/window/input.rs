//! Sends the mouse and the keyboard to the shaders, or turns them into actions.

use winit::event::{ElementState, KeyEvent, MouseButton, WindowEvent};
use winit::keyboard::{Key as Logical, ModifiersState, NamedKey, PhysicalKey};

use crate::session::actions::Action;
use crate::session::layout::{Layout, Slot};
use crate::session::state::Session;
use crate::ui::keys::{self, Key};

/// In pixels: how near the divider a press must be, and how far a click may slip.
const REACH: f64 = 12.0;

#[derive(Default)]
pub struct Input {
    place: Option<[f64; 2]>,
    modifiers: ModifiersState,
    grab: Option<Grab>,
}

/// What the button went down on.
#[derive(Clone, Copy, PartialEq)]
enum Grab {
    Divider,
    Picture { pane: usize, from: [f64; 2] },
}

impl Input {
    /// Where the pointer is, in pixels from the window's top left.
    pub fn place(&self) -> Option<[f64; 2]> {
        self.place
    }

    pub fn moves_divider(&self) -> bool {
        self.grab == Some(Grab::Divider)
    }

    /// `is_claimed` says that the panel has taken the event.
    pub fn handle(
        &mut self,
        event: &WindowEvent,
        is_claimed: bool,
        session: &mut Session,
    ) -> Option<Action> {
        match event {
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::Focused(false) => session
                .panes
                .iter_mut()
                .for_each(|pane| pane.keyboard.release_all()),
            WindowEvent::CursorLeft { .. } if self.grab.is_none() => self.place = None,
            WindowEvent::CursorMoved { position, .. } => {
                self.moved([position.x, position.y], is_claimed, session)
            }
            WindowEvent::MouseInput {
                button: MouseButton::Left,
                state: ElementState::Pressed,
                ..
            } if !is_claimed => {
                return self.pressed(session);
            }
            WindowEvent::MouseInput {
                button: MouseButton::Left,
                state: ElementState::Released,
                ..
            } => {
                return self.released(session);
            }
            // Keys that were down when the window gained focus were meant for another.
            WindowEvent::KeyboardInput {
                event,
                is_synthetic: false,
                ..
            } if !is_claimed => {
                return self.key(event, session);
            }
            _ => {}
        }
        None
    }

    fn moved(&mut self, place: [f64; 2], is_claimed: bool, session: &mut Session) {
        self.place = Some(place);
        let target = match self.grab {
            Some(Grab::Divider) => {
                let area = session.room.area;
                session.view.divider = ((place[0] - f64::from(area.x))
                    / f64::from(area.size.width.max(1)))
                .clamp(0.0, 1.0);
                return;
            }
            Some(Grab::Picture { pane, .. }) => {
                session.slots().into_iter().find(|slot| slot.pane == pane)
            }
            None => slot_at(place, session).filter(|_| !is_claimed),
        };
        for slot in target
            .iter()
            .flat_map(|target| partners(*target, session))
            .collect::<Vec<_>>()
        {
            session.panes[slot.pane].mouse.move_to(slot.local(place));
        }
    }

    fn pressed(&mut self, session: &mut Session) -> Option<Action> {
        let place = self.place?;
        let slots = session.slots();
        if let Some(labelled) = slots.iter().find(|slot| slot.label.contains(place)) {
            session.view.selected = labelled.pane;
            return (session.layout() == Layout::Grid && session.panes.len() > 1)
                .then_some(Action::Enlarge);
        }
        let slot = slot_at(place, session)?;
        let is_near_divider = (place[0] - f64::from(slots[0].visible.right())).abs() < REACH;
        // Where no shader has a use for the mouse, the whole picture is the divider's handle.
        if session.layout() == Layout::Wipe
            && (is_near_divider
                || slots
                    .iter()
                    .all(|slot| !session.panes[slot.pane].dependencies().mouse))
        {
            self.grab = Some(Grab::Divider);
            self.moved(place, false, session);
            return None;
        }
        self.grab = Some(Grab::Picture {
            pane: slot.pane,
            from: place,
        });
        self.moved(place, false, session);
        partners(slot, session)
            .into_iter()
            .for_each(|slot| session.panes[slot.pane].mouse.press());
        (session.layout() == Layout::Grid).then_some(Action::Select(slot.pane))
    }

    fn released(&mut self, session: &mut Session) -> Option<Action> {
        session
            .panes
            .iter_mut()
            .for_each(|pane| pane.mouse.release());
        let (Grab::Picture { pane, from }, place) = (self.grab.take()?, self.place?) else {
            return None;
        };
        let is_click = (place[0] - from[0]).hypot(place[1] - from[1]) < REACH;
        // A shader that reads the mouse keeps its clicks; its label still enlarges it.
        let is_free = !session.panes.get(pane)?.dependencies().mouse;
        (is_click && is_free && session.layout() == Layout::Grid && session.panes.len() > 1)
            .then_some(Action::Enlarge)
    }

    fn key(&mut self, event: &KeyEvent, session: &mut Session) -> Option<Action> {
        let letter = event
            .logical_key
            .to_text()
            .and_then(|text| text.chars().next());
        let is_pressed = event.state.is_pressed();
        let has_listener = session
            .slots()
            .iter()
            .any(|slot| session.panes[slot.pane].dependencies().keyboard);
        let is_ours = self.modifiers.control_key() || !has_listener;

        if let PhysicalKey::Code(key) = event.physical_key
            && let Some(code) = keys::browser_code(key, letter)
        {
            for keyboard in session.panes.iter_mut().map(|pane| &mut pane.keyboard) {
                match is_pressed {
                    true if is_ours => {}
                    true => keyboard.press(code),
                    false => keyboard.release(code),
                }
            }
        }
        let action = keys::action(match event.logical_key {
            Logical::Named(NamedKey::ArrowLeft) => Key::Left,
            Logical::Named(NamedKey::ArrowRight) => Key::Right,
            Logical::Named(NamedKey::Tab) => Key::Tab,
            Logical::Named(NamedKey::Enter) => Key::Enter,
            Logical::Named(NamedKey::Escape) => Key::Escape,
            Logical::Named(NamedKey::F1) => Key::F1,
            Logical::Named(NamedKey::F11) => Key::F11,
            _ => Key::Character(letter?.to_ascii_lowercase()),
        })?;
        let is_fresh = !event.repeat || matches!(action, Action::Step(_));
        (is_pressed
            && is_ours
            && is_fresh
            && !self.modifiers.alt_key()
            && !self.modifiers.super_key())
        .then_some(action)
    }
}

pub fn slot_at(place: [f64; 2], session: &Session) -> Option<Slot> {
    session
        .slots()
        .into_iter()
        .find(|slot| slot.visible.contains(place))
}

/// The slots that share the mouse with `slot`: two pictures that are compared must get the same input.
fn partners(slot: Slot, session: &Session) -> Vec<Slot> {
    session
        .slots()
        .into_iter()
        .filter(|other| other.picture == slot.picture)
        .collect()
}
