//! Keeps the system's watches in step with a set of paths, and waits for their events.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_os::console::report;
use notify::event::{EventKindMask, ModifyKind};
use notify::{EventKind, RecommendedWatcher, Watcher as _};

use super::debounce::{self, Debouncer};
use super::plan::{Strategy, Watch, WatchPlan};
use crate::deadline::{earliest, receive_by};

const POLL_INTERVAL: Duration = Duration::from_millis(150);
/// This poll is for strategies whose watches cannot see every change. It also retries a file that an editor
/// was holding.
const SLOW_POLL_INTERVAL: Duration = Duration::from_millis(500);

/// A `WatchInput` holds what the waiting thread receives.
enum WatchInput<T> {
    FileSystem(notify::Result<notify::Event>),
    Message(T),
}

/// A `Wake` says why `Watcher::wait` returned.
pub enum Wake<T> {
    /// It is time to ask each read set whether it is stale.
    Files,
    Message(T),
    Timeout,
}

/// A `MessageSender` wakes a watcher from another thread, with a message.
pub struct MessageSender<T>(Sender<WatchInput<T>>);

impl<T> Clone for MessageSender<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> MessageSender<T> {
    /// Has the watcher's `wait` return `message`.
    pub fn send(&self, message: T) {
        // A watcher that has been dropped has no use for it.
        let _ = self.0.send(WatchInput::Message(message));
    }
}

/// A `Watcher` lets one thread wait for changes to files, and for messages of type `T`.
pub struct Watcher<T = ()> {
    /// This is `None` when polling.
    backend: Option<RecommendedWatcher>,
    sender: Sender<WatchInput<T>>,
    inputs: Receiver<WatchInput<T>>,
    strategy: Strategy,
    plan: WatchPlan,
    /// These are the watches that the backend has now.
    watches: BTreeMap<PathBuf, Watch>,
    debouncer: Debouncer,
    /// This says when `wait` last returned `Wake::Files`.
    last_wake_at: Instant,
    /// This is set by `keeping_working_folder`.
    working_folder_path: Option<PathBuf>,
}

impl<T: Send + 'static> Watcher<T> {
    /// Makes a watcher with no paths. It polls if asked to, or if the system cannot watch.
    pub fn new(polls: bool) -> Self {
        let (sender, inputs) = channel();
        let mut watcher = Self {
            backend: None,
            sender,
            inputs,
            strategy: Strategy::NATIVE,
            plan: WatchPlan::empty(),
            watches: BTreeMap::new(),
            debouncer: Debouncer::default(),
            last_wake_at: Instant::now(),
            working_folder_path: None,
        };
        if !polls {
            watcher.start_backend();
        }
        watcher
    }

    fn start_backend(&mut self) {
        let sender = self.sender.clone();
        let forward = move |event| {
            // The backend may outlive the receiver by a moment.
            let _ = sender.send(WatchInput::FileSystem(event));
        };
        let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
        let config = notify::Config::default().with_event_kinds(kinds);
        match RecommendedWatcher::new(forward, config) {
            Ok(backend) => self.backend = Some(backend),
            Err(error) => self.fall_back_to_polling(&error),
        }
    }

    /// When another folder takes the working folder's path, moves the process into it, so that relative paths
    /// go on meaning what the user typed.
    pub fn keeping_working_folder(self) -> Self {
        Self {
            working_folder_path: std::env::current_dir().ok(),
            ..self
        }
    }

    fn reenter_working_folder(&self) {
        if let Some(path) = &self.working_folder_path {
            // While no folder has that path, the process stays where it is.
            let _ = std::env::set_current_dir(path);
        }
    }

    /// Gives a handle with which other threads can wake this watcher.
    pub fn message_sender(&self) -> MessageSender<T> {
        MessageSender(self.sender.clone())
    }

    /// Watches `paths`, and no others. It returns true if a new watch was set: a save that came before it
    /// would have gone unseen, so the caller must check the files itself.
    pub fn watch<'a>(&mut self, paths: impl IntoIterator<Item = &'a Path>) -> bool {
        self.reenter_working_folder();
        self.plan = WatchPlan::new(self.strategy, paths, self.working_folder_path.as_deref());
        if self.backend.is_none() {
            return false;
        }
        let mut wanted = self.plan.watches();
        self.remove_watches(|path, watch| wanted.get(path) != Some(watch));
        wanted.retain(|path, _| !self.watches.contains_key(path));
        let has_new_watches = !wanted.is_empty();
        for (path, watch) in wanted {
            self.add_watch(path, watch);
        }
        has_new_watches
    }

    fn add_watch(&mut self, path: PathBuf, watch: Watch) {
        let Some(backend) = &mut self.backend else {
            return;
        };
        match backend.watch(&path, watch.mode) {
            Ok(()) => {
                self.watches.insert(path, watch);
            }
            Err(error) if is_about_one_path(&error) => {}
            Err(error) => self.fall_back_to_polling(&error),
        }
    }

    fn remove_watches(&mut self, is_removed: impl Fn(&Path, &Watch) -> bool) {
        let Some(backend) = &mut self.backend else {
            return;
        };
        let watches = &mut self.watches;
        for (path, _) in watches.extract_if(.., |path, watch| is_removed(path, watch)) {
            // The watch may have ended already, with its file.
            let _ = backend.unwatch(&path);
        }
    }

    /// Waits for a change that has settled, for a message, or until `timeout_at`.
    pub fn wait(&mut self, timeout_at: Option<Instant>) -> Wake<T> {
        loop {
            if self.backend.is_none() {
                self.debouncer.schedule(POLL_INTERVAL);
            }
            let now = Instant::now();
            let check_at = self.debouncer.due_at().or(self.next_slow_poll());
            if check_at.is_some_and(|at| at <= now) {
                self.debouncer.clear();
                self.last_wake_at = now;
                self.reenter_working_folder();
                return Wake::Files;
            }
            match receive_by(&self.inputs, earliest([check_at, timeout_at])) {
                Ok(WatchInput::Message(message)) => return Wake::Message(message),
                Ok(WatchInput::FileSystem(Ok(event))) => self.handle_event(&event),
                Ok(WatchInput::FileSystem(Err(error))) => self.handle_error(&error),
                Err(_) if timeout_at.is_some_and(|at| at <= Instant::now()) => {
                    return Wake::Timeout;
                }
                Err(_) => {}
            }
        }
    }

    fn next_slow_poll(&self) -> Option<Instant> {
        match self.strategy {
            Strategy::Chains => None,
            Strategy::Trees(_) => Some(self.last_wake_at + SLOW_POLL_INTERVAL),
        }
    }

    fn handle_event(&mut self, event: &notify::Event) {
        if !debounce::is_change(event) {
            return;
        }
        // A watch follows the thing that it was set on, not its path. One whose path may now lead
        // elsewhere is removed, so that the next call of `watch` sets it again.
        if event.need_rescan() {
            self.remove_watches(|_, _| true);
        } else if !event.paths.iter().any(|path| self.plan.depends_on(path)) {
            return;
        } else if changes_what_a_path_names(event.kind) {
            self.remove_watches(|path, _| {
                event.paths.iter().any(|changed| path.starts_with(changed))
            });
        }
        self.debouncer.record(event);
    }

    fn handle_error(&mut self, error: &notify::Error) {
        if is_about_one_path(error) {
            // Windows ends a watch that has failed, so it must be set again.
            self.watches.retain(|path, _| !error.paths.contains(path));
        } else {
            self.fall_back_to_polling(error);
        }
    }

    fn fall_back_to_polling(&mut self, error: &notify::Error) {
        self.backend = None;
        let interval = POLL_INTERVAL.as_millis();
        let message =
            format!("cannot watch files ({error}), so firebox will poll them every {interval} ms");
        report(&[Diagnostic::warning(Code::System, message)]);
    }
}

fn changes_what_a_path_names(kind: EventKind) -> bool {
    matches!(
        kind,
        EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
    )
}

/// Says whether `error` concerns just one path. Such an error leaves the other watches working: a path has
/// just gone, or a folder is closed to this user.
fn is_about_one_path(error: &notify::Error) -> bool {
    use std::io::ErrorKind::{NotADirectory, NotFound, PermissionDenied};
    match &error.kind {
        notify::ErrorKind::PathNotFound | notify::ErrorKind::WatchNotFound => true,
        notify::ErrorKind::Io(error) => {
            matches!(error.kind(), NotFound | NotADirectory | PermissionDenied)
        }
        _ => false,
    }
}

/// These try the strategies of Windows and macOS, on real files and whatever backend this system has.
#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::watch::tree::Platform;

    /// This is only there to end a test that would hang.
    const TIMEOUT: Duration = Duration::from_secs(60);

    fn watchers() -> [Watcher; 2] {
        [Platform::Windows, Platform::MacOs].map(|platform| Watcher {
            strategy: Strategy::Trees(platform),
            ..Watcher::new(false)
        })
    }

    /// Saves `path`, and waits for an event about it. The slow poll does not count.
    fn assert_save_raises_event(watcher: &mut Watcher, path: &Path) {
        // Wine sees changes in a folder below a watched one only while that folder is open.
        let _folder = same_file::Handle::from_path(path.parent().unwrap()).unwrap();
        while watcher.inputs.try_recv().is_ok() {}
        watcher.debouncer.clear();
        fs::write(path, "saved").unwrap();
        while watcher.debouncer.due_at().is_none() {
            let input = watcher.inputs.recv_timeout(TIMEOUT);
            if let WatchInput::FileSystem(Ok(event)) = input.expect("an event should come") {
                watcher.handle_event(&event);
            }
        }
    }

    #[test]
    fn saves_in_a_tree_are_seen_also_after_it_is_replaced() {
        for mut watcher in watchers() {
            let folder = tempfile::tempdir().unwrap();
            let root = folder.path().join("my art");
            let files = [root.join("a.frag"), root.join("lib").join("b.glsl")];
            for old_name in ["first", "second"] {
                fs::create_dir_all(root.join("lib")).unwrap();
                for file in &files {
                    fs::write(file, "").unwrap();
                }
                assert!(watcher.watch(files.iter().map(PathBuf::as_path)));
                assert!(!watcher.watch(files.iter().map(PathBuf::as_path)));
                let watched: Vec<&PathBuf> = watcher.watches.keys().collect();
                assert_eq!(watched, [&root.canonicalize().unwrap()]);
                for file in &files {
                    assert_save_raises_event(&mut watcher, file);
                }
                fs::rename(&root, folder.path().join(old_name)).unwrap();
            }
            // Older Windows, and Wine, cannot delete a folder while it is watched.
            drop(watcher);
        }
    }

    #[test]
    fn what_no_tree_covers_is_polled() {
        for mut watcher in watchers() {
            let folder = tempfile::tempdir().unwrap();
            watcher.watch([folder.path().join("project.godot").as_path()]);
            assert!(watcher.watches.is_empty());
            let deadline = Instant::now() + TIMEOUT;
            assert!(matches!(watcher.wait(Some(deadline)), Wake::Files));
        }
    }
}
