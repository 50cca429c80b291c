//! The mouse and the keyboard, as shaders see them.

use firebox_core::geometry::Size;
use firebox_core::sketch::{Image, TextureKind};

/// A `Mouse` is the pointer and its button, in pixels from the bottom left of the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mouse {
    pub pointer: [f64; 2],
    /// This is where the pointer last was with the button down.
    dragged: [f64; 2],
    /// This is where the button last went down.
    pressed: [f64; 2],
    is_held: bool,
    /// No frame has seen the press yet. One will, however soon the button comes up.
    is_press_new: bool,
}

impl Mouse {
    /// Moves the pointer, which drags if the button is held.
    pub fn move_to(&mut self, position: [f64; 2]) {
        self.pointer = position;
        if self.is_held {
            self.dragged = position.map(f64::floor);
        }
    }

    /// Presses the button where the pointer is.
    pub fn press(&mut self) {
        let position = self.pointer.map(f64::floor);
        *self = Self {
            dragged: position,
            pressed: position,
            is_held: true,
            is_press_new: true,
            ..*self
        };
    }

    /// Lets the button up.
    pub fn release(&mut self) {
        self.is_held = false;
    }

    /// Says whether the button is down. A click that is shorter than a frame still counts for that frame.
    pub fn is_down(self) -> bool {
        self.is_held || self.is_press_new
    }

    /// Notes that a frame has been given this state.
    pub fn end_frame(&mut self) {
        self.is_press_new = false;
    }

    /// Gives the mouse over the same picture drawn at `factor` times the size.
    pub fn scaled(self, factor: f64) -> Self {
        let whole = |position: [f64; 2]| position.map(|along| (along * factor).floor());
        Self {
            pointer: self.pointer.map(|along| along * factor),
            dragged: whole(self.dragged),
            pressed: whole(self.pressed),
            ..self
        }
    }

    /// Gives Shadertoy's `iMouse`, in which the sign of z says "held", and the sign of w "just pressed".
    pub fn drag_value(self) -> [f64; 4] {
        // Negating would turn 0 into -0.
        let signed = |along: f64, is_positive: bool| if is_positive { along } else { 0.0 - along };
        [
            self.dragged[0],
            self.dragged[1],
            signed(self.pressed[0], self.is_down()),
            signed(self.pressed[1], self.is_press_new),
        ]
    }
}

/// A `Keyboard` holds, for each JavaScript key code, one bit for each row of the keyboard texture.
#[derive(Clone, Debug, PartialEq)]
pub struct Keyboard([u8; 256]);

const HELD: u8 = 1;
const PRESSED: u8 = 2;
const TOGGLED: u8 = 4;
const RELEASED: u8 = 8;

impl Default for Keyboard {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Keyboard {
    /// Presses the key with this JavaScript `code`.
    pub fn press(&mut self, code: u8) {
        let key = &mut self.0[usize::from(code)];
        // A key that is held repeats, and shaders must not see that.
        if *key & HELD == 0 {
            *key |= HELD | PRESSED;
            *key ^= TOGGLED;
        }
    }

    /// Releases the key with this JavaScript `code`, if it is held.
    pub fn release(&mut self, code: u8) {
        let key = &mut self.0[usize::from(code)];
        if *key & HELD != 0 {
            *key &= !HELD;
            *key |= RELEASED;
        }
    }

    /// Releases every key that is held.
    pub fn release_all(&mut self) {
        (0..=u8::MAX).for_each(|code| self.release(code));
    }

    /// Notes that a frame has been given this state.
    pub fn end_frame(&mut self) {
        self.0
            .iter_mut()
            .for_each(|key| *key &= !(PRESSED | RELEASED));
    }

    /// Makes a column for each key. The rows, from the first, are held, pressed, toggled and released.
    pub fn image(&self, rows: u32) -> Image {
        let texel = |code: u32, row: u32, _layer: u32| {
            let mut key = self.0[code as usize];
            // A tap shorter than a frame is still held for that frame.
            if key & PRESSED != 0 {
                key |= HELD;
            }
            let is_set = key & (1 << row) != 0;
            [if is_set { 255 } else { 0 }, 0, 0, 255]
        };
        Image::from_fn(TextureKind::Flat, Size::new(256, rows), 1, texel)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mouse_follows_shadertoys_rules() {
        let mut mouse = Mouse::default();
        mouse.move_to([10.7, 20.2]);
        assert_eq!(mouse.drag_value(), [0.0; 4]);
        mouse.press();
        assert_eq!(mouse.drag_value(), [10.0, 20.0, 10.0, 20.0]);
        mouse.end_frame();
        mouse.move_to([30.0, 40.0]);
        assert_eq!(mouse.drag_value(), [30.0, 40.0, 10.0, -20.0]);
        mouse.release();
        mouse.move_to([1.0, 2.0]);
        assert_eq!(mouse.drag_value(), [30.0, 40.0, -10.0, -20.0]);
    }

    #[test]
    fn a_repeating_key_is_pressed_once() {
        let mut keyboard = Keyboard::default();
        keyboard.press(65);
        keyboard.end_frame();
        keyboard.press(65);
        assert_eq!(keyboard.0[65], HELD | TOGGLED);
    }
}
