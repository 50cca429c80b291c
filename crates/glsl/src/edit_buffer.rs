//! The one buffer of edits, for tokens, text and bytes alike.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::diagnostic::{Code, Diagnostic, Failure};

/// An `EditBuffer` gathers changes to a sequence, by positions in the unchanged sequence.
///
/// Insertions at one place keep their order, and come before a replacement that starts there.
/// Edits may touch, and a replacement may be repeated exactly. Any other overlap is an error.
pub struct EditBuffer<T> {
    /// No two of these overlap, so their ends are in order too.
    edits: BTreeMap<EditKey, Splice<T>>,
    count: usize,
    overlap: Option<Overlap>,
}

/// The start of an edit, its end, and how many edits were made before it.
type EditKey = (usize, usize, usize);

struct Splice<T> {
    items: Vec<T>,
    is_whole: bool,
}

/// An `Overlap` is the fault of two edits that both change the item at `position`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("two changes that firebox makes to this code overlap, which is a fault in firebox")]
pub struct Overlap {
    pub position: usize,
}

impl From<Overlap> for Failure {
    fn from(overlap: Overlap) -> Self {
        Diagnostic::error(Code::Crash, overlap).into()
    }
}

impl<T> Default for EditBuffer<T> {
    fn default() -> Self {
        Self {
            edits: BTreeMap::new(),
            count: 0,
            overlap: None,
        }
    }
}

impl<T: Clone + PartialEq> EditBuffer<T> {
    /// Puts `items` in the place of `range`. An empty range makes that an insertion.
    pub fn replace(&mut self, range: Range<usize>, items: Vec<T>) {
        self.add(range, items, false);
    }

    /// Replaces `range` together with the edits inside it, whether they are made earlier or later.
    pub fn replace_whole(&mut self, range: Range<usize>, items: Vec<T>) {
        self.add(range, items, true);
    }

    /// Says whether no edit has been made.
    pub fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    /// Says whether some edit changes a part of `range`.
    pub fn is_edited(&self, range: Range<usize>) -> bool {
        self.overlapping(range).next().is_some()
    }

    /// Gives what has been put in the place of exactly `range`.
    pub fn replacement(&self, range: Range<usize>) -> Option<&[T]> {
        let key = self.overlapping(range.clone()).next()?;
        ((key.0..key.1) == range).then(|| &self.edits[&key].items[..])
    }

    /// Gives `range` of `old` with the edits that start in it, for code that is to be moved.
    pub fn excerpt(&self, old: &[T], range: Range<usize>) -> Vec<T> {
        self.spliced(&old[..range.end], range.start, range.end)
    }

    /// Gives `old` with every edit made, or the first overlap.
    pub fn apply(&self, old: &[T]) -> Result<Vec<T>, Overlap> {
        match self.overlap {
            Some(overlap) => Err(overlap),
            None => Ok(self.spliced(old, 0, usize::MAX)),
        }
    }

    fn add(&mut self, range: Range<usize>, items: Vec<T>, is_whole: bool) {
        let others: Vec<EditKey> = self.overlapping(range.clone()).collect();
        for key @ (start, end, _) in others {
            if is_whole && range.start <= start && end <= range.end {
                self.edits.remove(&key);
                continue;
            }
            let other = &self.edits[&key];
            let is_covered = other.is_whole && start <= range.start && range.end <= end;
            let is_repeat = (start..end) == range && other.items == items;
            if !is_covered && !is_repeat {
                let position = start.max(range.start);
                self.overlap.get_or_insert(Overlap { position });
            }
            return;
        }
        let key = (range.start, range.end, self.count);
        self.edits.insert(key, Splice { items, is_whole });
        self.count += 1;
    }

    fn overlapping(&self, range: Range<usize>) -> impl Iterator<Item = EditKey> {
        let earlier = self.edits.range(..(range.end, 0, 0)).map(|(&key, _)| key);
        earlier.rev().take_while(move |key| key.1 > range.start)
    }

    /// Gives `old` from `first` on, with the edits that start from there up to `limit`.
    fn spliced(&self, old: &[T], first: usize, limit: usize) -> Vec<T> {
        let edits = self.edits.range((first, 0, 0)..(limit, 0, 0));
        let added: usize = edits.clone().map(|(_, edit)| edit.items.len()).sum();
        let mut new = Vec::with_capacity(old.len() - first + added);
        let mut copied = first;
        for (&(start, end, _), edit) in edits {
            new.extend_from_slice(&old[copied..start]);
            new.extend_from_slice(&edit.items);
            copied = end.min(old.len());
        }
        new.extend_from_slice(&old[copied..]);
        new
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_may_touch_or_repeat_but_not_overlap() {
        // An edit in capitals is a whole one.
        for (edits, outcome) in [
            (&[(2, 4, "c"), (2, 2, "a"), (2, 2, "b")][..], Ok("01abc45")),
            (&[(6, 6, "c"), (3, 6, "b"), (0, 3, "a")], Ok("abc")),
            (&[(1, 3, "a"), (1, 3, "a")], Ok("0a345")),
            (&[(2, 3, "a"), (1, 5, "B"), (3, 3, "c")], Ok("0B5")),
            (&[(1, 1, "a"), (5, 5, "c"), (1, 5, "B")], Ok("0aBc5")),
            (&[(1, 3, "A"), (1, 3, "B")], Ok("0B345")),
            (&[(1, 3, "a"), (1, 3, "b")], Err(1)),
            (&[(1, 5, "a"), (2, 2, "b")], Err(2)),
            (&[(2, 3, "a"), (1, 5, "b")], Err(2)),
            (&[(1, 4, "A"), (3, 5, "B")], Err(3)),
        ] {
            let mut buffer = EditBuffer::default();
            for &(start, end, text) in edits {
                buffer.add(start..end, text.into(), text == text.to_uppercase());
            }
            let edited = buffer.apply(b"012345").map_err(|fault| fault.position);
            assert_eq!(edited, outcome.map(Vec::from), "{edits:?}");
        }
    }
}
