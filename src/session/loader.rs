//! The thread that loads a shader again whenever a file that it touched has changed.

use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use super::{Event, Notify};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::limits;
use crate::load::{self, LoadRequest, LoadedShader, PaneConfig, Shader, folder};
use crate::media::ImageCache;
use crate::source::ReadSet;
use crate::watch::{Messenger, Wake, Watcher};

/// A file that has been missing from its folder for this long is not in the middle of being saved.
const GONE_AFTER: Duration = Duration::from_secs(2);

/// The first load, which happens before any window so that a mistyped command fails at once.
pub struct Opening {
    pub lineup: LoadRequest,
    pub entries: Vec<LoadedShader>,
    pub pane_configs: Vec<Vec<PaneConfig>>,
    /// What was looked at to find the shaders in folders.
    folders: ReadSet,
    images: ImageCache,
}

impl Opening {
    pub fn load(lineup: LoadRequest) -> Result<Self, Failure> {
        // A broken shader can be waited for, but a path with nothing at it is more likely a slip.
        if let Some(absent) = lineup
            .paths
            .iter()
            .find(|path| path.symlink_metadata().is_err())
        {
            let error = Diagnostic::error("there is no such file or folder").in_file(absent);
            return Err(error
                .hint("`firebox new PATH` writes a shader to start from")
                .into());
        }
        let (mut folders, mut images) = Default::default();
        let entries = lineup.load_all(&mut folders, &mut images)?;
        if let Ok(sketches) = load::sketches(&entries) {
            lineup.check_settings(&sketches)?;
        }
        Ok(Self {
            pane_configs: lineup.all_pane_configs(&entries)?,
            lineup,
            entries,
            folders,
            images,
        })
    }
}

pub enum Request {
    /// Load a shader, or all in a folder, and follow them too.
    Open(PathBuf),
    Stop,
}

/// Stops the thread when dropped.
pub struct Loader(Messenger<Request>);

impl Loader {
    pub fn start(opening: Opening, polls: bool, notify: Notify) -> Result<Self, Failure> {
        let Opening {
            lineup,
            entries,
            folders,
            images,
            ..
        } = opening;
        let watcher = Watcher::new(polls).keeping_working_folder();
        let messenger = watcher.messenger();
        let listed = entries.iter().map(|entry| entry.shader.clone()).collect();
        let followed = entries
            .into_iter()
            .map(|entry| (entry.shader, entry.read_set))
            .collect();
        let follower = Follower {
            lineup,
            followed,
            listed,
            missing: Vec::new(),
            folders,
            images,
            watcher,
            notify,
        };
        let thread = thread::Builder::new()
            .name("loader".into())
            .stack_size(limits::COMPILER_STACK_BYTES);
        thread
            .spawn(move || follower.run())
            .map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?;
        Ok(Self(messenger))
    }

    pub fn open(&self, path: PathBuf) {
        self.0.send(Request::Open(path));
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.0.send(Request::Stop);
    }
}

struct Follower {
    lineup: LoadRequest,
    followed: Vec<(Shader, ReadSet)>,
    /// What the last look at the folders found.
    listed: Vec<Shader>,
    /// Shaders of folders whose files have gone, and since when.
    missing: Vec<(Shader, Instant)>,
    folders: ReadSet,
    images: ImageCache,
    watcher: Watcher<Request>,
    notify: Notify,
}

impl Follower {
    fn run(mut self) {
        loop {
            let footprints = self
                .followed
                .iter()
                .map(|(_, read_set)| read_set)
                .chain([&self.folders]);
            if self.watcher.watch(footprints.flat_map(ReadSet::paths)) && self.refresh() {
                continue;
            }
            self.drop_leavers();
            let patience = self
                .missing
                .iter()
                .map(|(_, since)| GONE_AFTER.saturating_sub(since.elapsed()))
                .min();
            match self.watcher.wait(patience) {
                Wake::Message(Request::Stop) => return,
                Wake::Message(Request::Open(path)) if path.is_dir() => {
                    self.lineup.paths.push(path);
                    self.scan_folders();
                }
                Wake::Message(Request::Open(path)) => {
                    self.lineup.paths.push(path.clone());
                    self.load(Shader::File(path));
                }
                Wake::Files | Wake::Timeout => drop(self.refresh()),
            }
        }
    }

    /// Loads whatever has changed. True if anything had.
    fn refresh(&mut self) -> bool {
        let stale: Vec<Shader> = self
            .followed
            .iter()
            .filter(|(_, read_set)| read_set.is_stale())
            .map(|(shader, _)| shader.clone())
            .collect();
        let is_changed = !stale.is_empty();
        stale.into_iter().for_each(|shader| self.load(shader));
        let has_new_files = self.folders.is_stale();
        if has_new_files {
            self.scan_folders();
        }
        is_changed || has_new_files
    }

    /// Loads the shaders that have appeared in the folders.
    fn scan_folders(&mut self) {
        (self.folders, self.listed) = Default::default();
        for path in self.lineup.paths.clone() {
            // A file has nothing new, nor has a folder that cannot be read just now. Their panes say what is wrong.
            for shader in folder::shaders_in(&path, &mut self.folders)
                .unwrap_or_default()
                .into_iter()
                .map(Shader::File)
            {
                self.listed.push(shader.clone());
                if self.followed.len() <= limits::PANES
                    && self.followed.iter().all(|(known, _)| *known != shader)
                {
                    self.load(shader);
                }
            }
        }
    }

    /// Stops following the shaders of folders that have been deleted, or have become parts of others.
    fn drop_leavers(&mut self) {
        let is_of_folder = |shader: &Shader| matches!(shader, Shader::File(path) if !self.lineup.paths.contains(path));
        let of_folders = || {
            self.followed
                .iter()
                .map(|(shader, _)| shader)
                .filter(|shader| is_of_folder(shader))
        };
        let since = |shader: &Shader| {
            self.missing
                .iter()
                .find(|(known, _)| known == shader)
                .map_or_else(Instant::now, |(_, since)| *since)
        };
        let missing: Vec<(Shader, Instant)> = of_folders()
            .filter(|shader| !shader.path().exists())
            .map(|shader| (shader.clone(), since(shader)))
            .collect();

        // Real paths are compared, since Windows and macOS take a name in any case. A file that was renamed
        // to another case is then listed under its new name, and its old name leaves like a part.
        let is_part = |shader: &Shader| {
            if self.listed.contains(shader) {
                return false;
            }
            let Ok(real) = shader.path().canonicalize() else {
                return false;
            };
            let others = self.followed.iter().filter(|(other, _)| other != shader);
            let mut used = others.flat_map(|(_, read_set)| read_set.paths());
            used.any(|path| path.canonicalize().is_ok_and(|used| used == real))
        };
        let is_gone = |shader: &Shader| {
            missing
                .iter()
                .find(|(known, _)| known == shader)
                .map_or_else(
                    || is_part(shader),
                    |(_, since)| since.elapsed() >= GONE_AFTER,
                )
        };
        let leavers: Vec<Shader> = of_folders()
            .filter(|shader| is_gone(shader))
            .cloned()
            .collect();

        self.followed
            .retain(|(shader, _)| !leavers.contains(shader));
        self.missing = missing
            .into_iter()
            .filter(|(shader, _)| !leavers.contains(shader))
            .collect();
        leavers
            .into_iter()
            .for_each(|shader| (self.notify)(Event::Gone(shader)));
    }

    fn load(&mut self, shader: Shader) {
        let LoadedShader {
            shader,
            outcome,
            read_set,
        } = self.lineup.load(shader, &mut self.images);
        (self.notify)(Event::Loaded {
            shader: shader.clone(),
            outcome,
        });
        self.followed.retain(|(known, _)| *known != shader);
        self.followed.push((shader, read_set));
    }
}
