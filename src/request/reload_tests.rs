//! A load is stale whenever loading again would give something else.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use firebox_core::files::ReadSet;
use firebox_core::load::{self, Loaded, Options, Shader, folder};
use firebox_media::MediaCache;
use firebox_os::Disk;
use tempfile::{TempDir, tempdir};

use super::WORLD;

const MAIN: &str = "void main() { gl_FragColor = vec4(1.0); }\n";

/// Only there to end a test that would hang.
const PATIENCE: Duration = Duration::from_secs(60);

fn write(folder: &TempDir, name: &str, bytes: impl AsRef<[u8]>) {
    let path = folder.path().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

fn load(path: &Path) -> Loaded {
    load::load(
        WORLD,
        &Shader::File(path.to_owned()),
        &Options::default(),
        &mut MediaCache::default(),
    )
}

/// Runs `look` many times while the file `name` is saved over and over with the bytes that it has.
/// `look` gives its read set if it caught the file half written, and each of those must be stale afterwards.
fn no_torn_read_passes_for_current(
    folder: &TempDir,
    name: &str,
    look: impl Fn() -> Option<ReadSet>,
) {
    assert!(look().is_none());
    let path = folder.path().join(name);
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
        let mut torn: Vec<ReadSet> = std::iter::repeat_with(&look)
            .take(3000)
            .flatten()
            .take(300)
            .collect();
        // On a busy machine the writer may not have run yet.
        while torn.is_empty() && start.elapsed() < PATIENCE {
            torn.extend(look());
        }
        is_done.store(true, Ordering::Relaxed);
        torn
    });
    assert!(!torn.is_empty(), "no look caught `{name}` half written");
    fs::write(&path, &bytes).unwrap();
    assert_eq!(
        torn.iter()
            .filter(|read_set| !read_set.is_stale(&Disk))
            .count(),
        0,
        "of {} torn reads",
        torn.len()
    );
}

#[test]
fn saving_the_same_bytes_again_never_leaves_an_error_standing() {
    let folder = tempdir().unwrap();
    write(
        &folder,
        "a.frag",
        "#iChannel0 \"t.png\"\n#include \"main.glsl\"\n",
    );
    write(
        &folder,
        "main.glsl",
        "void main() { gl_FragColor = texture2D(iChannel0, vec2(0.5)); }\n",
    );
    image::RgbImage::new(2, 2)
        .save(folder.path().join("t.png"))
        .unwrap();
    for name in ["a.frag", "main.glsl", "t.png"] {
        no_torn_read_passes_for_current(&folder, name, || {
            let loaded = load(&folder.path().join("a.frag"));
            loaded.outcome.is_err().then_some(loaded.read_set)
        });
    }
}

#[test]
fn saving_the_same_bytes_again_never_leaves_a_shader_out_of_its_folder() {
    let folder = tempdir().unwrap();
    write(&folder, "a.glsl", MAIN);
    no_torn_read_passes_for_current(&folder, "a.glsl", || {
        let mut read_set = ReadSet::default();
        folder::shaders_in(&Disk, folder.path(), &Options::default(), &mut read_set)
            .unwrap()
            .is_empty()
            .then_some(read_set)
    });
}

#[test]
fn what_a_load_did_not_find_is_noticed_when_it_appears() {
    let godot =
        "shader_type canvas_item;\n#include \"res://lib.gdshaderinc\"\nvoid fragment() {}\n";
    for (text, name, content) in [
        (
            "#include \"lygia/main.glsl\"\n",
            "node_modules/lygia/main.glsl",
            MAIN,
        ),
        (
            "#include \"lygia/main.glsl\"\n",
            "src/node_modules/lygia/main.glsl",
            MAIN,
        ),
        (
            "#include \"../main.glsl\"\n",
            "src/node_modules/anything",
            "",
        ),
        (godot, "project.godot", ""),
    ] {
        let folder = tempdir().unwrap();
        write(&folder, "lib.gdshaderinc", "");
        write(&folder, "src/main.glsl", MAIN);
        write(&folder, "src/a.frag", text);
        let shader = folder.path().join("src/a.frag");
        let loaded = load(&shader);
        assert!(
            loaded.outcome.is_err() && !loaded.read_set.is_stale(&Disk),
            "{name}"
        );
        write(&folder, name, content);
        assert!(loaded.read_set.is_stale(&Disk), "{name}");
        assert!(load(&shader).outcome.is_ok(), "{name}");
    }
}

#[test]
fn a_file_in_a_folder_that_was_not_text_is_noticed_when_it_becomes_a_shader() {
    let folder = tempdir().unwrap();
    write(&folder, "a.glsl", [0; 64]);
    let mut read_set = ReadSet::default();
    assert!(
        folder::shaders_in(&Disk, folder.path(), &Options::default(), &mut read_set)
            .unwrap()
            .is_empty()
    );
    write(&folder, "a.glsl", MAIN);
    assert!(read_set.is_stale(&Disk));
}

#[cfg(unix)]
#[test]
fn a_link_that_is_pointed_at_the_same_text_beside_other_includes_is_noticed() {
    let folder = tempdir().unwrap();
    for name in ["one", "two"] {
        write(
            &folder,
            &format!("{name}/a.frag"),
            "#include \"main.glsl\"\n",
        );
        write(
            &folder,
            &format!("{name}/main.glsl"),
            format!("// {name}\n{MAIN}"),
        );
    }
    let link = folder.path().join("link.frag");
    std::os::unix::fs::symlink("one/a.frag", &link).unwrap();
    let loaded = load(&link);
    assert!(loaded.outcome.is_ok());
    fs::remove_file(&link).unwrap();
    std::os::unix::fs::symlink("two/a.frag", &link).unwrap();
    assert!(loaded.read_set.is_stale(&Disk));
}
