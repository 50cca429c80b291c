//! The saves that are on their way to a pane's worker. The newest is built first, and an older one
//! only if every newer one has failed, so that a broken save never costs a good one.

use std::sync::Arc;

use firebox_core::sketch::Sketch;

/// The oldest is forgotten when more than this many wait behind one long compile.
const MAX_QUEUED: usize = 8;

/// A `Save` is one version of a shader that has loaded.
#[derive(Clone)]
pub struct Save {
    pub sketch: Arc<Sketch>,
    /// Saves are numbered from 1, and those that did not load are counted too.
    number: u64,
}

/// A `BuildQueue` holds a pane's saves until they are built, and chooses which goes next.
#[derive(Default)]
pub struct BuildQueue {
    newest_number: u64,
    /// This is the number of the last save that built.
    running_number: u64,
    /// The oldest is first.
    queued: Vec<Save>,
    building: Option<Save>,
    /// This says whether that is being compiled in the background, while the worker is free to draw.
    pub is_in_background: bool,
}

impl BuildQueue {
    /// Queues `sketch` as the newest save.
    pub fn add(&mut self, sketch: Arc<Sketch>) {
        self.newest_number += 1;
        if self.queued.len() == MAX_QUEUED {
            self.queued.remove(0);
        }
        let number = self.newest_number;
        self.queued.push(Save { sketch, number });
    }

    /// Counts a save that did not load, so that no earlier one is the newest.
    pub fn add_broken(&mut self) {
        self.newest_number += 1;
    }

    /// Says whether the file still has the text of `save`, so that its errors and its success are worth
    /// telling.
    pub fn is_newest(&self, save: &Save) -> bool {
        save.number == self.newest_number
    }

    /// Says whether the worker has a save to build.
    pub fn is_building(&self) -> bool {
        self.building.is_some()
    }

    /// Says whether a save is building, and the worker can draw meanwhile.
    pub fn is_building_in_background(&self) -> bool {
        self.is_building() && self.is_in_background
    }

    /// Takes back a build that was given up for a newer one. It is tried again if every newer one fails.
    pub fn put_back(&mut self) {
        self.requeue(None);
        self.building = None;
    }

    /// Gives the save to build now, unless one is building.
    pub fn start_next(&mut self) -> Option<Save> {
        if self.building.is_some() {
            return None;
        }
        self.building = self.queued.pop();
        self.is_in_background = false;
        self.building.clone()
    }

    /// Ends the build and gives its save. Older saves are forgotten.
    pub fn finish_with_success(&mut self) -> Option<Save> {
        let save = self.building.take()?;
        self.queued.retain(|queued| queued.number >= save.number);
        self.running_number = save.number;
        Some(save)
    }

    /// Ends the build and gives its save. Older saves stay queued.
    pub fn finish_with_failure(&mut self) -> Option<Save> {
        self.building.take()
    }

    /// Ends the build of a worker that has gone. What it was building is built again, unless there is
    /// something newer.
    pub fn abandon_build(&mut self) {
        let Some(save) = self.building.take() else {
            return;
        };
        if self.queued.iter().all(|queued| queued.number < save.number) {
            self.queued.push(save);
        }
    }

    /// Queues once more the save that is building, or else the `running` sketch.
    pub fn requeue(&mut self, running: Option<Arc<Sketch>>) {
        let number = self.running_number;
        let running = running.map(|sketch| Save { sketch, number });
        let Some(save) = self.building.clone().or(running) else {
            return;
        };
        let queued = &mut self.queued;
        if let Err(index) = queued.binary_search_by_key(&save.number, |each| each.number) {
            queued.insert(index, save);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_saves(count: usize) -> BuildQueue {
        let sketch = Arc::new(crate::request::sketch_of("void main() {}"));
        let mut queue = BuildQueue::default();
        queue.add(sketch.clone());
        queue.start_next();
        for _ in 1..count {
            queue.add(sketch.clone());
        }
        queue
    }

    fn next_number(queue: &mut BuildQueue) -> Option<u64> {
        queue.start_next().map(|save| save.number)
    }

    #[test]
    fn a_broken_save_leaves_the_good_one_that_is_queued() {
        let mut queue = with_saves(2);
        queue.add_broken();
        queue.finish_with_success();
        assert_eq!(next_number(&mut queue), Some(2));
        let built = queue.finish_with_success().unwrap();
        assert!(!queue.is_newest(&built), "the error must stand");
    }

    #[test]
    fn older_saves_are_built_only_until_one_succeeds() {
        let mut queue = with_saves(4);
        queue.finish_with_success();
        assert_eq!(next_number(&mut queue), Some(4));
        queue.finish_with_failure();
        assert_eq!(next_number(&mut queue), Some(3));
        queue.finish_with_success();
        assert_eq!(next_number(&mut queue), None);
    }
}
