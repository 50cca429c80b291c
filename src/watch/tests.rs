//! The strategies of Windows and macOS, on real files and whatever backend this system has.

use std::fs;

use super::tree::System;
use super::*;

/// Only there to end a test that would hang.
const PATIENCE: Duration = Duration::from_secs(60);

fn watchers() -> [Watcher; 2] {
    [System::Windows, System::MacOs].map(|system| Watcher {
        strategy: Strategy::Trees(system),
        ..Watcher::new(false)
    })
}

/// Saves `path`, and waits for an event about it. The slow poll does not count.
fn save_is_heard(watcher: &mut Watcher, path: &Path) {
    // Wine hears of changes in a folder below a watched one only while that is open.
    let _folder = same_file::Handle::from_path(path.parent().unwrap()).unwrap();
    while watcher.signals.try_recv().is_ok() {}
    watcher.unsettled = None;
    fs::write(path, "saved").unwrap();
    while watcher.unsettled.is_none() {
        if let Signal::Disk(Ok(event)) = watcher
            .signals
            .recv_timeout(PATIENCE)
            .expect("an event should come")
        {
            watcher.note(&event);
        }
    }
}

#[test]
fn saves_in_a_tree_are_heard_also_after_it_is_replaced() {
    for mut watcher in watchers() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().join("my art");
        let files = [root.join("a.frag"), root.join("lib").join("b.glsl")];
        for old_name in ["first", "second"] {
            fs::create_dir_all(root.join("lib")).unwrap();
            files.iter().for_each(|file| fs::write(file, "").unwrap());
            assert!(watcher.watch(files.iter().map(PathBuf::as_path)));
            assert!(!watcher.watch(files.iter().map(PathBuf::as_path)));
            assert_eq!(
                watcher.watched.keys().collect::<Vec<_>>(),
                [&root.canonicalize().unwrap()]
            );
            files
                .iter()
                .for_each(|file| save_is_heard(&mut watcher, file));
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
        assert!(watcher.watched.is_empty());
        assert!(matches!(watcher.wait(Some(PATIENCE)), Wake::Files));
    }
}
