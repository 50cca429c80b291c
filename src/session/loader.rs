//! The thread that loads a shader again whenever a file that it read has changed.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::event::{Event, EventSender};
use super::initial_load::InitialLoad;
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::limits;
use crate::load;
use crate::load::{LoadRequest, Shader, folder};
use crate::media::MediaCache;
use crate::sketch::Device;
use crate::source::{Overlay, ReadSet};
use crate::watch::{MessageSender, Wake, Watcher};

/// A file that has been missing from its folder for this long is not in the middle of being saved.
const DELETED_AFTER: Duration = Duration::from_secs(2);

enum Message {
    Open(PathBuf),
    /// There is new unsaved text to take.
    Unsaved,
    Devices(BTreeSet<Device>),
    Stop,
}

/// The session's handle to the thread, which stops when this is dropped.
pub struct Loader {
    messages: MessageSender<Message>,
    unsaved: LatestOverlay,
}

/// Only the latest is worth loading, however fast the user types.
type LatestOverlay = Arc<Mutex<Option<Overlay>>>;

impl Loader {
    pub fn start(
        initial: InitialLoad,
        polls: bool,
        send_event: EventSender,
    ) -> Result<Self, Failure> {
        let watcher = Watcher::new(polls).keeping_working_folder();
        let sender = watcher.message_sender();
        let watched: Vec<WatchedShader> = initial
            .shaders
            .into_iter()
            .map(|loaded| WatchedShader {
                shader: loaded.shader,
                read_set: loaded.read_set,
                missing_since: None,
            })
            .collect();
        let unsaved = LatestOverlay::default();
        let loader = LoaderThread {
            unsaved: unsaved.clone(),
            request: initial.request,
            listed: watched.iter().map(|entry| entry.shader.clone()).collect(),
            watched,
            folder_reads: initial.folder_reads,
            images: initial.images,
            watcher,
            send_event,
        };
        thread::Builder::new()
            .name("loader".into())
            .stack_size(limits::COMPILER_STACK_BYTES)
            .spawn(move || loader.run())
            .map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?;
        Ok(Self {
            messages: sender,
            unsaved,
        })
    }

    pub fn set_unsaved(&self, unsaved: Overlay) {
        *self.unsaved.lock() = Some(unsaved);
        self.messages.send(Message::Unsaved);
    }

    pub fn set_devices(&self, devices: BTreeSet<Device>) {
        self.messages.send(Message::Devices(devices));
    }

    /// Loads a shader, or all the shaders in a folder, and watches them from now on.
    pub fn open(&self, path: PathBuf) {
        self.messages.send(Message::Open(path));
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.messages.send(Message::Stop);
    }
}

struct WatchedShader {
    shader: Shader,
    /// What its last load read.
    read_set: ReadSet,
    /// Set while a shader that was found in a folder has no file.
    missing_since: Option<Instant>,
}

struct LoaderThread {
    request: LoadRequest,
    watched: Vec<WatchedShader>,
    /// The shaders that the last scan of the folders found.
    listed: Vec<Shader>,
    /// What that scan read.
    folder_reads: ReadSet,
    images: MediaCache,
    unsaved: LatestOverlay,
    watcher: Watcher<Message>,
    send_event: EventSender,
}

impl LoaderThread {
    fn run(mut self) {
        loop {
            // A save that came before its watch was set raises no event, so the files are compared
            // once more.
            let has_new_watches = self.update_watches();
            if has_new_watches && self.reload_changed() {
                continue;
            }
            self.update_missing();
            self.forget_removed();
            match self.watcher.wait(self.time_until_next_deletion()) {
                Wake::Message(Message::Stop) => return,
                Wake::Message(Message::Open(path)) => self.open(path),
                Wake::Message(Message::Unsaved) => self.take_unsaved(),
                Wake::Message(Message::Devices(devices)) => {
                    for &closed in self.request.options.devices.difference(&devices) {
                        self.images.close(closed);
                    }
                    self.request.options.devices = devices;
                    self.reload_all();
                }
                Wake::Files | Wake::Timeout => {
                    self.reload_changed();
                }
            }
        }
    }

    /// True if a new watch was set.
    fn update_watches(&mut self) -> bool {
        let files = self.watched.iter().flat_map(|entry| entry.read_set.paths());
        self.watcher.watch(files.chain(self.folder_reads.paths()))
    }

    fn take_unsaved(&mut self) {
        let Some(unsaved) = self
            .unsaved
            .lock()
            .take()
            .filter(|unsaved| *unsaved != self.request.options.unsaved)
        else {
            return;
        };
        self.request.options.unsaved = unsaved;
        self.reload_all();
    }

    fn reload_all(&mut self) {
        let shaders: Vec<Shader> = self
            .watched
            .iter()
            .map(|entry| entry.shader.clone())
            .collect();
        shaders.into_iter().for_each(|shader| self.load(shader));
    }

    fn open(&mut self, path: PathBuf) {
        if !self.request.paths.contains(&path) {
            self.request.paths.push(path.clone());
        }
        if path.is_dir() {
            self.scan_folders();
        } else {
            for shader in
                load::shaders_in_file(&path, &self.request.options, &mut self.folder_reads)
            {
                self.load(shader);
            }
        }
    }

    fn load(&mut self, shader: Shader) {
        let loaded = self.request.load(shader, &mut self.images);
        (self.send_event)(Event::Loaded {
            shader: loaded.shader.clone(),
            outcome: loaded.outcome,
        });
        let previous = self
            .watched
            .iter()
            .find(|entry| entry.shader == loaded.shader);
        let missing_since = previous.and_then(|entry| entry.missing_since);
        self.watched.retain(|entry| entry.shader != loaded.shader);
        self.watched.push(WatchedShader {
            shader: loaded.shader,
            read_set: loaded.read_set,
            missing_since,
        });
    }

    /// Loads whatever has changed. True if anything had.
    fn reload_changed(&mut self) -> bool {
        let stale: Vec<Shader> = self
            .watched
            .iter()
            .filter(|entry| entry.read_set.is_stale())
            .map(|entry| entry.shader.clone())
            .collect();
        let has_stale_shader = !stale.is_empty();
        for shader in stale {
            self.load(shader);
        }
        let has_stale_folder = self.folder_reads.is_stale();
        if has_stale_folder {
            self.scan_folders();
        }
        has_stale_shader || has_stale_folder
    }

    /// Loads the shaders that have appeared in the folders, and in the files that have parts.
    fn scan_folders(&mut self) {
        self.folder_reads = ReadSet::default();
        self.listed.clear();
        for path in self.request.paths.clone() {
            // This fails for a plain file, and for a folder that cannot be read just now. Neither
            // has anything new.
            let files = folder::shaders_in(&path, &self.request.options, &mut self.folder_reads)
                .unwrap_or_default();
            let mut parts =
                load::shaders_in_file(&path, &self.request.options, &mut self.folder_reads);
            parts.retain(|shader| shader.part().is_some());
            for shader in files.into_iter().map(Shader::File).chain(parts) {
                self.listed.push(shader.clone());
                let is_new = self.watched.iter().all(|entry| entry.shader != shader);
                // One shader past the limit is loaded, so that the session reports the limit.
                if is_new && self.watched.len() <= limits::PANES {
                    self.load(shader);
                }
            }
        }
    }

    fn update_missing(&mut self) {
        for entry in &mut self.watched {
            if is_from_folder(&entry.shader, &self.request) && !entry.shader.path().exists() {
                entry.missing_since.get_or_insert_with(Instant::now);
            } else {
                entry.missing_since = None;
            }
        }
    }

    fn time_until_next_deletion(&self) -> Option<Duration> {
        self.watched
            .iter()
            .filter_map(|entry| entry.missing_since)
            .map(|since| DELETED_AFTER.saturating_sub(since.elapsed()))
            .min()
    }

    /// Stops watching the shaders of folders that have been deleted, or have become parts of
    /// others.
    fn forget_removed(&mut self) {
        let removed: Vec<Shader> = self
            .watched
            .iter()
            .filter(|entry| self.is_removed(entry))
            .map(|entry| entry.shader.clone())
            .collect();
        self.watched
            .retain(|entry| !removed.contains(&entry.shader));
        for shader in removed {
            (self.send_event)(Event::Removed(shader));
        }
    }

    fn is_removed(&self, entry: &WatchedShader) -> bool {
        if let Some(since) = entry.missing_since {
            return since.elapsed() >= DELETED_AFTER;
        }
        let has_other_parts = self
            .listed
            .iter()
            .any(|listed| listed.path() == entry.shader.path());
        if has_other_parts {
            return !self.listed.contains(&entry.shader);
        }
        is_from_folder(&entry.shader, &self.request) && self.is_read_by_another(&entry.shader)
    }

    /// Real paths are compared, since Windows and macOS accept a name in any case. A file that is
    /// renamed to another case is listed under its new name, and that shader then reads the file of
    /// the old name.
    fn is_read_by_another(&self, shader: &Shader) -> bool {
        let Ok(real) = shader.path().canonicalize() else {
            return false;
        };
        self.watched
            .iter()
            .filter(|other| other.shader != *shader)
            .flat_map(|other| other.read_set.paths())
            .any(|path| path.canonicalize().is_ok_and(|path| path == real))
    }
}

/// Whether `shader` was found in a folder, rather than named by the user.
fn is_from_folder(shader: &Shader, request: &LoadRequest) -> bool {
    matches!(shader, Shader::File(path) if !request.paths.contains(path))
}
