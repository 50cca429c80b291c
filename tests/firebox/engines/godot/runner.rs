//! Runs Godot's web build in Chromium, on a project that holds exported materials.

use std::fs;
use std::path::Path;

use firebox_testing::*;
use image::RgbaImage;

use crate::export::{chromium, decoded_png};

const SETTINGS: &str = "config_version=5
[application]
run/main_scene=\"res://draw.tscn\"
[rendering]
renderer/rendering_method=\"gl_compatibility\"
environment/defaults/default_clear_color=Color(0, 0, 0, 1)
";

const SCENE: &str = "[gd_scene format=3]
[ext_resource type=\"Script\" path=\"draw.gd\" id=\"1\"]
[node name=\"Draw\" type=\"Node\"]
script = ExtResource(\"1\")
";

/// Draws `made/0/case.tres`, and so on for `count` folders, with `TIME` held at 2 s.
pub fn draw_in_godot(scratch: &Scratch, count: usize) -> Vec<RgbaImage> {
    let engine = project("target/godot");
    assert!(
        Path::new(&engine).exists(),
        "THIS CANNOT RUN without Godot, which scripts/test installs"
    );
    std::os::unix::fs::symlink(engine, scratch.path("engine")).unwrap();
    let own = [
        ("project.godot", SETTINGS),
        ("draw.tscn", SCENE),
        ("draw.gd", include_str!("draw.gd")),
        ("importer.gd", include_str!("importer.gd")),
    ];
    let mut files = Vec::from(own.map(|(name, text)| (name.to_owned(), Vec::from(text))));
    for index in 0..count {
        for entry in fs::read_dir(scratch.path(format!("made/{index}"))).unwrap() {
            let entry = entry.unwrap();
            let name = format!("made/{index}/{}", entry.file_name().display());
            let bytes = if name.ends_with(".gdshader") {
                scratch.read(&name).replace("TIME", "2.0").into_bytes()
            } else {
                fs::read(entry.path()).unwrap()
            };
            files.push((name, bytes));
        }
    }
    scratch.write("index.pck", pack(&files));
    scratch.write("page.html", include_str!("page.html"));

    let desktop = Desktop::start();
    let mut command = chromium(scratch, &desktop);
    command.args(["--allow-file-access-from-files", "--enable-logging=stderr"]);
    command.arg(format!("file://{}", scratch.path("page.html").display()));
    let _browser = scratch.start(&mut command);
    scratch.wait_for_log("All are drawn.");
    let log = scratch.read("log");
    let (_, log) = log.split_once("Drawing starts.").unwrap();
    assert!(
        !log.contains("ERROR: ") && !log.contains("GL_INVALID"),
        "{log}"
    );
    let picture = |index| decoded_png(log.split_once(&format!("PNG:{index} ")).unwrap().1);
    (0..count).map(picture).collect()
}

/// Writes the second version of Godot's archive: a heading, a list of the files, and then their bytes.
fn pack(files: &[(String, Vec<u8>)]) -> Vec<u8> {
    const HEADING_LENGTH: usize = 96;

    let mut list = Vec::from((files.len() as u32).to_le_bytes());
    let mut contents: Vec<u8> = Vec::new();
    for (name, bytes) in files {
        list.extend((name.len() as u32).to_le_bytes());
        list.extend(name.as_bytes());
        list.extend((contents.len() as u64).to_le_bytes());
        list.extend((bytes.len() as u64).to_le_bytes());
        // Nothing checks the checksum, and there are no flags.
        list.extend([0; 16 + 4]);
        contents.extend(bytes);
    }
    let mut heading = Vec::from(b"GDPC");
    // These are the archive's version, the three parts of Godot's, and the flags.
    heading.extend([2_u32, 4, 6, 0, 0].into_iter().flat_map(u32::to_le_bytes));
    heading.extend(((HEADING_LENGTH + list.len()) as u64).to_le_bytes());
    heading.resize(HEADING_LENGTH, 0);
    [heading, list, contents].concat()
}
