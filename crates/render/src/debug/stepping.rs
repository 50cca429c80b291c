//! Moving through a trace, as a debugger's step keys do.

use super::trace::Trace;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    /// To the step before, passing over calls.
    Back,
    /// To the next step, passing over calls.
    Over,
    /// To the very next step, even if that is in a call.
    Into,
    /// To the first step after this function returns.
    Out,
}

impl Trace {
    /// The event that `movement` leads to from `current`. `None` stands for the whole run, which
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
