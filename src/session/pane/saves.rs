//! The saves that are on their way to a pane's worker. The newest is built first, and an older one
//! only if every newer one has failed, so that a broken save never costs a good one.

use std::sync::Arc;

use crate::sketch::Sketch;

/// The oldest is forgotten when more than this many wait behind one long compile.
const MOST_QUEUED: usize = 8;

#[derive(Clone)]
pub struct Save {
    pub sketch: Arc<Sketch>,
    /// Counts the broken saves too.
    number: u64,
}

#[derive(Default)]
pub struct Saves {
    count: u64,
    /// The number of the last that built.
    running: u64,
    /// The oldest first.
    queued: Vec<Save>,
    building: Option<Save>,
}

impl Saves {
    pub fn add(&mut self, sketch: Arc<Sketch>) {
        self.count += 1;
        if self.queued.len() == MOST_QUEUED {
            self.queued.remove(0);
        }
        self.queued.push(Save {
            sketch,
            number: self.count,
        });
    }

    pub fn add_broken(&mut self) {
        self.count += 1;
    }

    /// Whether the file still has the text of `save`, so that its errors and its success are worth telling.
    pub fn is_newest(&self, save: &Save) -> bool {
        save.number == self.count
    }

    pub fn is_building(&self) -> bool {
        self.building.is_some()
    }

    /// The save to build now, unless one is building.
    pub fn begin_next(&mut self) -> Option<Save> {
        if self.building.is_some() {
            return None;
        }
        self.building = self.queued.pop();
        self.building.clone()
    }

    pub fn built(&mut self) -> Option<Save> {
        let save = self.building.take()?;
        self.queued.retain(|queued| queued.number >= save.number);
        self.running = save.number;
        Some(save)
    }

    pub fn refused(&mut self) -> Option<Save> {
        self.building.take()
    }

    /// The worker has gone. What it was building is built again, unless there is something newer.
    pub fn abandon_build(&mut self) {
        if let Some(save) = self.building.take()
            && self
                .queued
                .last()
                .is_none_or(|queued| queued.number < save.number)
        {
            self.queued.push(save);
        }
    }

    /// Queues once more the save that is building, or else the `running` one, to fall back on.
    pub fn repeat(&mut self, running: Option<Arc<Sketch>>) {
        let running = running.map(|sketch| Save {
            sketch,
            number: self.running,
        });
        if let Some(save) = self.building.clone().or(running)
            && self
                .queued
                .iter()
                .all(|queued| queued.number != save.number)
        {
            let place = self
                .queued
                .partition_point(|queued| queued.number < save.number);
            self.queued.insert(place, save);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::load::{self, Shader};

    fn with_saves(count: usize) -> Saves {
        let shader = Shader::Text {
            name: "t".into(),
            text: "void main() {}".into(),
        };
        let sketch = Arc::new(
            load::load(&shader, &Default::default(), &mut Default::default())
                .outcome
                .unwrap(),
        );
        let mut saves = Saves::default();
        saves.add(sketch.clone());
        saves.begin_next();
        (1..count).for_each(|_| saves.add(sketch.clone()));
        saves
    }

    fn next_number(saves: &mut Saves) -> Option<u64> {
        saves.begin_next().map(|save| save.number)
    }

    #[test]
    fn a_broken_save_leaves_the_good_one_that_is_queued() {
        let mut saves = with_saves(2);
        saves.add_broken();
        saves.built();
        assert_eq!(next_number(&mut saves), Some(2));
        let built = saves.built().unwrap();
        assert!(
            !saves.is_newest(&built),
            "the broken save's error must stand"
        );
    }

    #[test]
    fn older_saves_are_built_only_until_one_succeeds() {
        let mut saves = with_saves(4);
        saves.built();
        assert_eq!(next_number(&mut saves), Some(4));
        saves.refused();
        assert_eq!(next_number(&mut saves), Some(3));
        saves.built();
        assert_eq!(next_number(&mut saves), None);
    }
}
