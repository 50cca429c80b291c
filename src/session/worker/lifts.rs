//! Which numbers of one pass have been edited, and which are worth lifting.

use firebox_core::rewrite::numbers::{Lift, Numbers};
use firebox_core::sketch::Pass;

/// The widest, and one for each of the last few places that were edited.
const MOST_LIFTS: usize = 4;
const MOST_EDITS: usize = 32;

pub struct Lifts {
    /// Of the latest version of the pass.
    numbers: Numbers,
    /// Indexes into `numbers`, the latest edit first.
    edited: Vec<usize>,
    /// Those that have been given out to be compiled, the oldest first.
    known: Vec<Lift>,
}

impl Lifts {
    pub fn new(pass: &Pass) -> Self {
        Self {
            numbers: Numbers::of_pass(pass),
            edited: Vec::new(),
            known: Vec::new(),
        }
    }

    /// Takes in a new version of the pass. The other methods must be given that version.
    pub fn update(&mut self, pass: &Pass) {
        let numbers = Numbers::of_pass(pass);
        match numbers.changed_since(&self.numbers) {
            Some(mut changed) => {
                self.edited.retain(|index| !changed.contains(index));
                self.edited.truncate(MOST_EDITS);
                changed.append(&mut self.edited);
                self.edited = changed;
            }
            None => self.edited.clear(),
        }
        self.numbers = numbers;
    }

    /// `pass` under each known lift that suits it, the one with the fewest uniforms first.
    pub fn quick_passes<'a>(&'a self, pass: &'a Pass) -> impl Iterator<Item = Pass> + 'a {
        let mut suitable: Vec<&Lift> = self
            .known
            .iter()
            .filter(|lift| lift.suits(&self.numbers))
            .collect();
        suitable.sort_by_key(|lift| lift.lifted_count());
        suitable
            .into_iter()
            .map(|lift| lift.apply(pass, &self.numbers))
    }

    /// `pass` with the edited numbers lifted, and their neighbours. `None` if there has been no such edit.
    pub fn around_edits(&mut self, pass: &Pass) -> Option<Pass> {
        self.edited.first()?;
        self.give_out(Lift::around(pass, &self.numbers, &self.edited), pass)
    }

    /// `pass` with as many numbers lifted as can be. `None` if it has none.
    pub fn widest(&mut self, pass: &Pass) -> Option<Pass> {
        self.give_out(Lift::widest(&self.numbers, &self.edited), pass)
    }

    fn give_out(&mut self, lift: Lift, pass: &Pass) -> Option<Pass> {
        let lifted = (lift.lifted_count() > 0).then(|| lift.apply(pass, &self.numbers))?;
        self.known.retain(|known| *known != lift);
        self.known.push(lift);
        self.known
            .drain(..self.known.len().saturating_sub(MOST_LIFTS));
        Some(lifted)
    }
}
