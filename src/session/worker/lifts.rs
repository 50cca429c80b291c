//! Which numbers of one pass have been edited, and which are worth lifting.

use firebox_core::rewrite::numbers::{Lift, Numbers};
use firebox_core::sketch::Pass;

/// This allows for the widest, and one for each of the last few places that were edited.
const MOST_LIFTS: usize = 4;
const MOST_EDITS: usize = 32;

/// `Lifts` follows the edits to one pass's numbers, and chooses which to turn into uniforms.
pub struct Lifts {
    /// These are of the latest version of the pass.
    numbers: Numbers,
    /// These are indexes into `numbers`, the latest edit first.
    edited: Vec<usize>,
    /// These lifts have been given out to be compiled, the oldest first.
    known: Vec<Lift>,
}

impl Lifts {
    /// Starts following `pass`, with no edits yet.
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

    /// Gives `pass` under each known lift that suits it, the one with the fewest uniforms first.
    pub fn quick_passes<'a>(&'a self, pass: &'a Pass) -> impl Iterator<Item = Pass> + 'a {
        let mut suitable: Vec<&Lift> = self.known.iter().collect();
        suitable.retain(|lift| lift.suits(&self.numbers));
        suitable.sort_by_key(|lift| lift.lifted_count());
        let apply = |lift: &Lift| lift.apply(pass, &self.numbers);
        suitable.into_iter().map(apply)
    }

    /// Gives `pass` with the edited numbers lifted, and their neighbours. It gives `None` if there has been
    /// no such edit.
    pub fn around_edits(&mut self, pass: &Pass) -> Option<Pass> {
        self.edited.first()?;
        self.give_out(Lift::around(pass, &self.numbers, &self.edited), pass)
    }

    /// Gives `pass` with as many numbers lifted as can be. It gives `None` if it has none.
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
