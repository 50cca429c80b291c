//! The thread that loads a shader again whenever a file that it read has changed.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use firebox_core::files::{Overlay, ReadSet};
use firebox_core::limits;
use firebox_core::load::{self, Shader, folder};
use firebox_core::sketch::Device;
use firebox_glsl::diagnostic::Failure;
use firebox_media::MediaCache;
use firebox_os::Disk;
use parking_lot::Mutex;

use super::event::{Event, EventSender};
use super::initial_load::InitialLoad;
use super::panic::{self, crash_error};
use crate::deadline::earliest;
use crate::request::{LoadRequest, LoadedShader};
use crate::threads;
use crate::watch::{MessageSender, Wake, Watcher};

/// A file that has been missing from its folder for this long is not in the middle of being saved.
const DELETED_AFTER: Duration = Duration::from_secs(2);

enum LoaderMessage {
    Open(PathBuf),
    /// There is new unsaved text to take.
    Unsaved,
    Devices(BTreeSet<Device>),
    Stop,
}

/// A `Loader` is the session's handle to the thread, which stops when this is dropped.
pub struct Loader {
    messages: MessageSender<LoaderMessage>,
    unsaved: LatestOverlay,
}

/// Only the latest is worth loading, however fast the user types.
type LatestOverlay = Arc<Mutex<Option<Overlay>>>;

type LoadFunction = fn(&LoadRequest, Shader, &mut MediaCache) -> LoadedShader;

impl Loader {
    /// Starts the thread, which watches what `initial` read.
    pub fn start(
        initial: InitialLoad,
        polls: bool,
        send_event: EventSender,
    ) -> Result<Self, Failure> {
        Self::start_with(initial, polls, send_event, LoadRequest::load)
    }

    fn start_with(
        initial: InitialLoad,
        polls: bool,
        send_event: EventSender,
        load_shader: LoadFunction,
    ) -> Result<Self, Failure> {
        let watcher = Watcher::new(polls).keeping_working_folder();
        let messages = watcher.message_sender();
        let watched: Vec<_> = initial.shaders.into_iter().map(WatchedShader::of).collect();
        let unsaved = LatestOverlay::default();
        let loader = LoaderThread {
            unsaved: unsaved.clone(),
            request: initial.request,
            listed: watched.iter().map(|entry| entry.shader.clone()).collect(),
            watched,
            folder_reads: initial.folder_reads,
            images: initial.images,
            is_scan_unfinished: false,
            load_shader,
            watcher,
            send_event: send_event.clone(),
        };
        let run = move || {
            if let Err(message) = panic::catch(|| loader.run()) {
                let what =
                    "watching crashed, so saves will not show until firebox is started again";
                send_event(Event::LoaderCrashed(crash_error(what, &message)));
            }
        };
        let thread = threads::with_deep_stack("loader");
        thread.spawn(run).map_err(threads::cannot_start)?;
        Ok(Self { messages, unsaved })
    }

    /// Has the shaders loaded from an editor's text, in place of the disk's.
    pub fn set_unsaved(&self, unsaved: Overlay) {
        *self.unsaved.lock() = Some(unsaved);
        self.messages.send(LoaderMessage::Unsaved);
    }

    /// Has the shaders loaded again with these devices open, and no others.
    pub fn set_devices(&self, devices: BTreeSet<Device>) {
        self.messages.send(LoaderMessage::Devices(devices));
    }

    /// Loads a shader, or all the shaders in a folder, and watches them from now on.
    pub fn open(&self, path: PathBuf) {
        self.messages.send(LoaderMessage::Open(path));
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.messages.send(LoaderMessage::Stop);
    }
}

struct WatchedShader {
    shader: Shader,
    /// This is what its last load read.
    read_set: ReadSet,
    /// This is set while a shader that was found in a folder has no file.
    missing_since: Option<Instant>,
}

impl WatchedShader {
    fn of(loaded: LoadedShader) -> Self {
        Self {
            shader: loaded.shader,
            read_set: loaded.read_set,
            missing_since: None,
        }
    }
}

struct LoaderThread {
    request: LoadRequest,
    watched: Vec<WatchedShader>,
    /// These are the shaders that the last scan of the folders found.
    listed: Vec<Shader>,
    /// This is what that scan read.
    folder_reads: ReadSet,
    /// This is set if that scan panicked, so that `folder_reads` cannot tell when to scan again.
    is_scan_unfinished: bool,
    load_shader: LoadFunction,
    images: MediaCache,
    unsaved: LatestOverlay,
    watcher: Watcher<LoaderMessage>,
    send_event: EventSender,
}

impl LoaderThread {
    fn run(mut self) {
        loop {
            // A save that came before its watch was set raises no event, so the files are compared once more.
            let has_reloaded =
                self.catch_panic(|this| this.update_watches() && this.reload_changed());
            if has_reloaded == Some(true) {
                continue;
            }
            self.update_missing();
            self.forget_removed();
            match self.watcher.wait(self.next_deletion_at()) {
                Wake::Message(LoaderMessage::Stop) => return,
                Wake::Message(LoaderMessage::Open(path)) => {
                    self.catch_panic(|this| this.open(path));
                }
                Wake::Message(LoaderMessage::Unsaved) => self.take_unsaved(),
                Wake::Message(LoaderMessage::Devices(devices)) => {
                    for &closed in self.request.options.devices.difference(&devices) {
                        self.images.close(closed);
                    }
                    self.request.options.devices = devices;
                    self.reload_all();
                }
                Wake::Files | Wake::Timeout => {
                    self.catch_panic(Self::reload_changed);
                }
            }
        }
    }

    /// Runs `work`, or reports its panic and gives `None`. What it left undone is still stale at the next
    /// wake.
    fn catch_panic<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let outcome = panic::catch(|| work(self));
        if let Err(message) = &outcome {
            let what = "reloading crashed, and will be tried again at the next save";
            (self.send_event)(Event::LoaderCrashed(crash_error(what, message)));
        }
        outcome.ok()
    }

    /// Loads `shader`. A panic becomes its error, and the files that it is known to read stay watched.
    fn load_or_crash_error(&mut self, shader: Shader) -> LoadedShader {
        // A panic loses what the load read. These are noted first, so that a save during it is not missed.
        let mut read_set = ReadSet::default();
        let previous = self.watched.iter().filter(|entry| entry.shader == shader);
        let paths = previous.flat_map(|entry| entry.read_set.paths());
        for path in paths.chain([shader.path()]) {
            // That a file is missing is noted too.
            let _ = read_set.look_at(&Disk, path);
        }
        let outcome =
            panic::catch(|| (self.load_shader)(&self.request, shader.clone(), &mut self.images));
        outcome.unwrap_or_else(|message| {
            self.images = MediaCache::default();
            let what = "loading crashed, so this pane waits for the next save";
            LoadedShader {
                outcome: Err(crash_error(what, &message).in_file(shader.path())),
                shader,
                read_set,
            }
        })
    }

    /// Watches what the last loads read, and says whether a new watch was set.
    fn update_watches(&mut self) -> bool {
        let files = self.watched.iter().flat_map(|entry| entry.read_set.paths());
        self.watcher.watch(files.chain(self.folder_reads.paths()))
    }

    fn take_unsaved(&mut self) {
        let latest = self.unsaved.lock().take();
        if let Some(unsaved) = latest.filter(|latest| *latest != self.request.options.unsaved) {
            self.request.options.unsaved = unsaved;
            self.reload_all();
        }
    }

    fn shaders_where(&self, is_wanted: impl Fn(&WatchedShader) -> bool) -> Vec<Shader> {
        let wanted = self.watched.iter().filter(|entry| is_wanted(entry));
        wanted.map(|entry| entry.shader.clone()).collect()
    }

    fn reload_all(&mut self) {
        let shaders = self.shaders_where(|_| true);
        shaders.into_iter().for_each(|shader| self.load(shader));
    }

    fn open(&mut self, path: PathBuf) {
        if !self.request.paths.contains(&path) {
            self.request.paths.push(path.clone());
        }
        if path.is_dir() {
            self.scan_folders();
        } else {
            let options = &self.request.options;
            for shader in load::shaders_in_file(&Disk, &path, options, &mut self.folder_reads) {
                self.load(shader);
            }
        }
    }

    fn load(&mut self, shader: Shader) {
        let loaded = self.load_or_crash_error(shader);
        (self.send_event)(Event::Loaded {
            shader: loaded.shader.clone(),
            outcome: loaded.outcome.clone(),
        });
        let mut entry = WatchedShader::of(loaded);
        let is_previous = |old: &mut WatchedShader| old.shader == entry.shader;
        let previous = self.watched.extract_if(.., is_previous).last();
        entry.missing_since = previous.and_then(|old| old.missing_since);
        self.watched.push(entry);
    }

    /// Loads whatever has changed. It returns true if anything had.
    fn reload_changed(&mut self) -> bool {
        let stale = self.shaders_where(|entry| entry.read_set.is_stale(&Disk));
        let has_stale_shader = !stale.is_empty();
        for shader in stale {
            self.load(shader);
        }
        let has_stale_folder = self.is_scan_unfinished || self.folder_reads.is_stale(&Disk);
        if has_stale_folder {
            self.scan_folders();
        }
        has_stale_shader || has_stale_folder
    }

    /// Loads the shaders that have appeared in the folders, and in the files that have parts.
    fn scan_folders(&mut self) {
        self.folder_reads = ReadSet::default();
        self.listed.clear();
        self.is_scan_unfinished = true;
        for path in self.request.paths.clone() {
            let options = &self.request.options;
            // This fails for a plain file, and for a folder that cannot be read just now. Neither
            // has anything new.
            let files = folder::shaders_in(&Disk, &path, options, &mut self.folder_reads);
            let mut parts = load::shaders_in_file(&Disk, &path, options, &mut self.folder_reads);
            parts.retain(|shader| shader.part().is_some());
            for shader in files.into_iter().flatten().map(Shader::File).chain(parts) {
                self.listed.push(shader.clone());
                let is_new = self.watched.iter().all(|entry| entry.shader != shader);
                // One shader past the limit is loaded, so that the session reports the limit.
                if is_new && self.watched.len() <= limits::PANES {
                    self.load(shader);
                }
            }
        }
        self.is_scan_unfinished = false;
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

    fn next_deletion_at(&self) -> Option<Instant> {
        let missing_since = self.watched.iter().map(|entry| entry.missing_since);
        Some(earliest(missing_since)? + DELETED_AFTER)
    }

    /// Stops watching the shaders of folders that have been deleted, or have become parts of others.
    fn forget_removed(&mut self) {
        let removed = self.shaders_where(|entry| self.is_removed(entry));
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
        let path = entry.shader.path();
        let has_other_parts = self.listed.iter().any(|listed| listed.path() == path);
        if has_other_parts {
            return !self.listed.contains(&entry.shader);
        }
        is_from_folder(&entry.shader, &self.request) && self.is_read_by_another(&entry.shader)
    }

    /// Says whether another shader reads the file of `shader`. Real paths are compared, since Windows and
    /// macOS accept a name in any case. A file that is renamed to another case is listed under its new name,
    /// and that shader then reads the file of the old name.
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

/// Says whether `shader` was found in a folder, rather than named by the user.
fn is_from_folder(shader: &Shader, request: &LoadRequest) -> bool {
    matches!(shader, Shader::File(path) if !request.paths.contains(path))
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::sync::mpsc::channel;

    use super::*;

    fn load_or_panic(
        request: &LoadRequest,
        shader: Shader,
        images: &mut MediaCache,
    ) -> LoadedShader {
        let loaded = request.load(shader, images);
        if let Ok(sketch) = &loaded.outcome {
            let mut files = sketch.sources.iter();
            assert!(!files.any(|file| file.text.contains("crash")), "a bug");
        }
        loaded
    }

    #[test]
    fn a_panic_in_a_load_is_the_shaders_error_until_the_next_save() {
        let folder = tempfile::tempdir().unwrap();
        let [path, include] = ["a.frag", "b.glsl"].map(|name| folder.path().join(name));
        fs::write(&path, "#include \"b.glsl\"\nvoid main() {}").unwrap();
        fs::write(&include, "").unwrap();
        let request = LoadRequest {
            paths: vec![path],
            ..LoadRequest::default()
        };
        let initial = InitialLoad::load(request, Default::default()).unwrap();
        let (sender, events) = channel();
        let send_event = Arc::new(move |event: Event| drop(sender.send(event)));
        let _loader = Loader::start_with(initial, false, send_event, load_or_panic).unwrap();
        let mut outcomes =
            std::iter::from_fn(|| match events.recv_timeout(Duration::from_secs(60)) {
                Ok(Event::Loaded { outcome, .. }) => Some(outcome),
                _ => None,
            });

        fs::write(&include, "// crash").unwrap();
        let failure = outcomes.find_map(Result::err).unwrap().to_string();
        assert!(failure.contains("a bug"), "{failure}");
        assert!(failure.contains("a.frag"), "{failure}");

        fs::write(&include, "uniform float mended;").unwrap();
        let mut sketches = outcomes.flatten();
        assert!(sketches.any(|sketch| sketch.parameter("mended").is_some()));
    }
}
