//! Moving through a trace, as a debugger's step keys do.

use super::trace::Trace;

/// A `Move` is one press of a debugger's stepping keys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    /// This goes to the step before, passing over calls.
    Back,
    /// This goes to the next step, passing over calls.
    Over,
    /// This goes to the very next step, even if that is in a call.
    Into,
    /// This goes to the first step after this function returns.
    Out,
}

impl Trace {
    /// Finds the event that `movement` leads to from `current`. `None` stands for the whole run, which
    /// comes after its last step and before its first.
    pub fn moved(&self, current: Option<usize>, movement: Move) -> Option<usize> {
        let depth = current
            .and_then(|event| self.events.get(event))
            .map_or(0, |event| event.depth);
        let stops_at = |&event: &usize| {
            let is_shallow_enough = match movement {
                Move::Back | Move::Over => self.events[event].depth <= depth,
                Move::Into => true,
                Move::Out => self.events[event].depth < depth,
            };
            is_shallow_enough && self.has_value(event)
        };
        let end = self.events.len();
        match movement {
            Move::Back => (0..current.unwrap_or(end).min(end)).rfind(stops_at),
            _ => (current.map_or(0, |event| event + 1)..end).find(stops_at),
        }
    }
}
