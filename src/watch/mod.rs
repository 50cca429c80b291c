//! Says when files may have changed and have settled. Whether they did is the read set's to say.

mod chain;
mod plan;
#[cfg(test)]
mod tests;
mod tree;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode, EventKindMask, ModifyKind, RenameMode};
use notify::{EventKind, RecommendedWatcher, Watcher as _};

use self::plan::{Plan, Strategy, Watch};
use crate::base::diagnostic::{Diagnostic, report};

/// After a file is closed or renamed into place, only the rest of the same save is worth waiting for.
const SETTLE_AFTER_FINISH: Duration = Duration::from_millis(1);
/// A file that is still open, or has gone, is usually about to be finished. Only Linux says when.
const SETTLE_AFTER_START: Duration =
    Duration::from_millis(if cfg!(target_os = "linux") { 80 } else { 15 });
/// A steady stream of saves still shows something this often.
const LONGEST_WAIT: Duration = Duration::from_millis(250);
const POLL_INTERVAL: Duration = Duration::from_millis(150);
/// Where watches cannot see every change. It also tries again a file that an editor was holding.
const SLOW_POLL_INTERVAL: Duration = Duration::from_millis(500);

enum Signal<T> {
    Disk(notify::Result<notify::Event>),
    Message(T),
}

/// Why `Watcher::wait` returned.
pub enum Wake<T> {
    /// Time to ask each read set whether it is stale.
    Files,
    Message(T),
    Timeout,
}

/// Wakes a watcher from another thread.
pub struct Messenger<T>(Sender<Signal<T>>);

impl<T> Messenger<T> {
    pub fn send(&self, message: T) {
        // A watcher that has gone has no use for it.
        let _ = self.0.send(Signal::Message(message));
    }
}

pub struct Watcher<T = ()> {
    /// `None` when polling.
    system: Option<RecommendedWatcher>,
    sender: Sender<Signal<T>>,
    signals: Receiver<Signal<T>>,
    strategy: Strategy,
    plan: Plan,
    watched: BTreeMap<PathBuf, Watch>,
    /// When `wait` last said to look at the files.
    last_look: Instant,
    /// When the first event that has not been reported came, and when to report it.
    unsettled: Option<(Instant, Instant)>,
    /// The name that the working folder had at the start, if the process is to stay with that name.
    home: Option<PathBuf>,
}

impl<T: Send + 'static> Watcher<T> {
    pub fn new(polls: bool) -> Self {
        let (sender, signals) = channel();
        let mut watcher = Self {
            system: None,
            sender,
            signals,
            strategy: Strategy::NATIVE,
            plan: Plan::Chains(chain::Chains::default()),
            watched: BTreeMap::new(),
            last_look: Instant::now(),
            unsettled: None,
            home: None,
        };
        if !polls {
            let sender = watcher.sender.clone();
            let config = notify::Config::default()
                .with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
            match RecommendedWatcher::new(
                move |event| drop(sender.send(Signal::Disk(event))),
                config,
            ) {
                Ok(system) => watcher.system = Some(system),
                Err(error) => watcher.fall_back(&error),
            }
        }
        watcher
    }

    /// When another folder takes the working folder's name, moves the process into it, so that
    /// relative paths go on meaning what the user typed.
    pub fn keeping_working_folder(self) -> Self {
        Self {
            home: std::env::current_dir().ok(),
            ..self
        }
    }

    fn return_home(&self) {
        // While nothing has the name, staying put is all there is.
        let _ = self.home.as_ref().map(std::env::set_current_dir);
    }

    pub fn messenger(&self) -> Messenger<T> {
        Messenger(self.sender.clone())
    }

    /// Watches `paths`, and no others. True if a new watch was set: a save that came before it
    /// would have gone unseen, so the caller must look for itself.
    pub fn watch<'a>(&mut self, paths: impl IntoIterator<Item = &'a Path>) -> bool {
        self.return_home();
        self.plan = Plan::of(self.strategy, paths, self.home.as_deref());
        let Some(system) = &mut self.system else {
            return false;
        };
        let wanted = self.plan.watches();
        for (path, _) in self
            .watched
            .extract_if(.., |path, watch| wanted.get(path) != Some(watch))
        {
            // The watch may have ended with its file.
            let _ = system.unwatch(&path);
        }

        let mut is_wider = false;
        for (path, watch) in wanted {
            if self.watched.contains_key(&path) {
                continue;
            }
            is_wider = true;
            match system.watch(&path, watch.mode) {
                Ok(()) => drop(self.watched.insert(path, watch)),
                // A folder above may be closed to us, and a path may have gone since it was traced.
                Err(error) if is_harmless(&error) => {}
                Err(error) => {
                    self.fall_back(&error);
                    break;
                }
            }
        }
        is_wider
    }

    /// Waits for a change that has settled, for a message, or for `timeout`.
    pub fn wait(&mut self, timeout: Option<Duration>) -> Wake<T> {
        let give_up = timeout.map(|timeout| Instant::now() + timeout);
        loop {
            let now = Instant::now();
            if self.system.is_none() {
                self.unsettled.get_or_insert((now, now + POLL_INTERVAL));
            }
            let slow_poll =
                (self.strategy != Strategy::Chains).then(|| self.last_look + SLOW_POLL_INTERVAL);
            let due = self
                .unsettled
                .map(|(first, settled)| settled.min(first + LONGEST_WAIT))
                .or(slow_poll);
            if due.is_some_and(|due| due <= now) {
                self.unsettled = None;
                self.last_look = now;
                self.return_home();
                return Wake::Files;
            }
            let signal = match due.into_iter().chain(give_up).min() {
                Some(until) => self
                    .signals
                    .recv_timeout(until.saturating_duration_since(now)),
                None => self.signals.recv().map_err(RecvTimeoutError::from),
            };
            match signal {
                Ok(Signal::Message(message)) => return Wake::Message(message),
                Ok(Signal::Disk(Ok(event))) => self.note(&event),
                Ok(Signal::Disk(Err(error))) if is_harmless(&error) => {
                    // Windows ends a watch that has failed, so it must be set again.
                    self.watched.retain(|path, _| !error.paths.contains(path));
                }
                Ok(Signal::Disk(Err(error))) => self.fall_back(&error),
                Err(_) if give_up.is_some_and(|give_up| give_up <= Instant::now()) => {
                    return Wake::Timeout;
                }
                Err(_) => {}
            }
        }
    }

    fn note(&mut self, event: &notify::Event) {
        let settle = match event.kind {
            EventKind::Access(AccessKind::Close(AccessMode::Write)) => SETTLE_AFTER_FINISH,
            EventKind::Access(_) => return,
            EventKind::Modify(ModifyKind::Name(RenameMode::To | RenameMode::Both)) => {
                SETTLE_AFTER_FINISH
            }
            // A save is followed by word of its mode being set, and of the file that it replaced going.
            EventKind::Modify(ModifyKind::Metadata(_)) | EventKind::Remove(_)
                if event.paths.iter().all(|path| path.exists()) =>
            {
                self.unsettled.map_or(SETTLE_AFTER_START, |(_, settled)| {
                    settled.saturating_duration_since(Instant::now())
                })
            }
            _ => SETTLE_AFTER_START,
        };
        if !event.need_rescan() && !event.paths.iter().any(|path| self.plan.depends_on(path)) {
            return;
        }
        // A watch follows the thing that it was set on, not the name, so set it again on whatever has the name now.
        let replaces = matches!(
            event.kind,
            EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
        );
        if let Some(system) = self
            .system
            .as_mut()
            .filter(|_| replaces || event.need_rescan())
        {
            let is_replaced = |path: &Path| {
                event.need_rescan() || event.paths.iter().any(|changed| path.starts_with(changed))
            };
            self.watched
                .extract_if(.., |path, _| is_replaced(path))
                .for_each(|(path, _)| drop(system.unwatch(&path)));
        }
        let now = Instant::now();
        self.unsettled = Some((self.unsettled.map_or(now, |(first, _)| first), now + settle));
    }

    fn fall_back(&mut self, error: &notify::Error) {
        self.system = None;
        let interval = POLL_INTERVAL.as_millis();
        report(&[Diagnostic::warning(format!(
            "cannot watch files ({error}), so firebox will poll them every {interval} ms"
        ))]);
    }
}

fn is_harmless(error: &notify::Error) -> bool {
    use std::io::ErrorKind::{NotADirectory, NotFound, PermissionDenied};
    match &error.kind {
        notify::ErrorKind::PathNotFound | notify::ErrorKind::WatchNotFound => true,
        notify::ErrorKind::Io(error) => {
            matches!(error.kind(), NotFound | NotADirectory | PermissionDenied)
        }
        _ => false,
    }
}
