//! A load is stale whenever loading again would give something else.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use firebox_core::files::ReadSet;
use firebox_core::load::{Loaded, Options, Shader, folder};
use firebox_os::Disk;
use firebox_testing::Scratch;

use super::load_alone;

const MAIN: &str = "void main() { gl_FragColor = vec4(1.0); }\n";

/// This is only there to end a test that would hang.
const PATIENCE: Duration = Duration::from_secs(60);

/// Searches `folder` for shaders, and gives what it read if it found none.
fn fruitless_search(folder: &Scratch) -> Option<ReadSet> {
    let mut read_set = ReadSet::default();
    let found = folder::shaders_in(&Disk, &folder.path(""), &Options::default(), &mut read_set);
    found.unwrap().is_empty().then_some(read_set)
}

fn load(path: &Path) -> Loaded {
    load_alone(&Shader::File(path.into()), &Options::default())
}

/// Runs `look` many times while the file `name` is saved over and over with the bytes that it has. `look`
/// gives its read set if it caught the file half written, and each of those must be stale afterwards.
fn no_torn_read_passes_for_current(
    folder: &Scratch,
    name: &str,
    look: impl Fn() -> Option<ReadSet>,
) {
    assert!(look().is_none());
    let path = folder.path(name);
    let bytes = fs::read(&path).unwrap();
    let is_done = AtomicBool::new(false);
    let torn: Vec<ReadSet> = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                // Windows may refuse a write during a read.
                let _ = fs::write(&path, &bytes);
            }
        });
        let start = Instant::now();
        let looks = std::iter::repeat_with(&look).take(3000);
        let mut torn: Vec<ReadSet> = looks.flatten().take(300).collect();
        // On a busy machine the writer may not have run yet.
        while torn.is_empty() && start.elapsed() < PATIENCE {
            torn.extend(look());
        }
        is_done.store(true, Ordering::Relaxed);
        torn
    });
    assert!(!torn.is_empty(), "no look caught `{name}` half written");
    fs::write(&path, &bytes).unwrap();
    let current = torn.iter().filter(|read_set| !read_set.is_stale(&Disk));
    assert_eq!(current.count(), 0, "of {} torn reads", torn.len());
}

#[test]
fn saving_the_same_bytes_again_never_leaves_an_error_standing() {
    let folder = Scratch::with("#iChannel0 \"t.png\"\n#include \"main.glsl\"\n");
    let main = "void main() { gl_FragColor = texture2D(iChannel0, vec2(0.5)); }\n";
    folder.write("main.glsl", main);
    folder.write_corners("t.png");
    for name in ["a.frag", "main.glsl", "t.png"] {
        no_torn_read_passes_for_current(&folder, name, || {
            let loaded = load(&folder.path("a.frag"));
            loaded.outcome.is_err().then_some(loaded.read_set)
        });
    }
}

#[test]
fn saving_the_same_bytes_again_never_leaves_a_shader_out_of_its_folder() {
    let folder = Scratch::new();
    folder.write("a.glsl", MAIN);
    no_torn_read_passes_for_current(&folder, "a.glsl", || fruitless_search(&folder));
}

#[test]
fn what_a_load_did_not_find_is_noticed_when_it_appears() {
    let godot =
        "shader_type canvas_item;\n#include \"res://lib.gdshaderinc\"\nvoid fragment() {}\n";
    let package = "#include \"lygia/main.glsl\"\n";
    let above = "#include \"../main.glsl\"\n";
    for (text, name, content) in [
        (package, "node_modules/lygia/main.glsl", MAIN),
        (package, "src/node_modules/lygia/main.glsl", MAIN),
        (above, "src/node_modules/anything", ""),
        (godot, "project.godot", ""),
    ] {
        let folder = Scratch::new();
        folder.write("lib.gdshaderinc", "");
        folder.write("src/main.glsl", MAIN);
        folder.write("src/a.frag", text);
        let shader = folder.path("src/a.frag");
        let loaded = load(&shader);
        assert!(loaded.outcome.is_err(), "{name}");
        assert!(!loaded.read_set.is_stale(&Disk), "{name}");
        folder.write(name, content);
        assert!(loaded.read_set.is_stale(&Disk), "{name}");
        assert!(load(&shader).outcome.is_ok(), "{name}");
    }
}

#[test]
fn a_file_in_a_folder_that_was_not_text_is_noticed_when_it_becomes_a_shader() {
    let folder = Scratch::new();
    folder.write("a.glsl", [0; 64]);
    let read_set = fruitless_search(&folder).unwrap();
    folder.write("a.glsl", MAIN);
    assert!(read_set.is_stale(&Disk));
}

#[cfg(unix)]
#[test]
fn a_link_that_is_pointed_at_the_same_text_beside_other_includes_is_noticed() {
    let folder = Scratch::new();
    for name in ["one", "two"] {
        folder.write(&format!("{name}/a.frag"), "#include \"main.glsl\"\n");
        let main = format!("// {name}\n{MAIN}");
        folder.write(&format!("{name}/main.glsl"), main);
    }
    let link = folder.path("link.frag");
    std::os::unix::fs::symlink("one/a.frag", &link).unwrap();
    let loaded = load(&link);
    assert!(loaded.outcome.is_ok());
    fs::remove_file(&link).unwrap();
    std::os::unix::fs::symlink("two/a.frag", &link).unwrap();
    assert!(loaded.read_set.is_stale(&Disk));
}
