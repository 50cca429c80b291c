//! Imports run one way. `docs/architecture.md` gives the rules, and this holds `src/` to them.

mod modules;
mod tokens;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use self::modules::{Files, Import};

/// A module imports only from those before it.
const LAYERS: [&str; 24] = [
    "base",
    "source",
    "glsl",
    "sketch",
    "rewrite",
    "translate",
    "media",
    "dialect",
    "load",
    "analysis",
    "gpu",
    "watch",
    "player",
    "debug",
    "output",
    "export",
    "edit",
    "control",
    "link",
    "session",
    "lsp",
    "ui",
    "api",
    "cli",
];

/// Each way in which `files` break the rules, as a sentence.
fn offences(files: &Files) -> Vec<String> {
    let imports = modules::imports(files);
    let mut offences = BTreeSet::new();
    for file in files.keys() {
        if layer(file).is_none() && !matches!(file.as_str(), "lib.rs" | "main.rs") {
            offences.insert(format!("{file} is in no layer"));
        }
    }
    for Import { from, to, .. } in &imports {
        if let (Some(from_layer), Some(to_layer)) = (layer(from), layer(to))
            && from_layer < to_layer
        {
            offences.insert(format!("{from} imports {to}, of a later layer"));
        }
        if let (Some(from_host), Some(to_host)) = (host(from), host(to))
            && from_host != to_host
        {
            offences.insert(format!("{from} imports {to}, of another host"));
        }
    }
    offences.extend(mutual_imports(&imports));
    offences.into_iter().collect()
}

fn mutual_imports(imports: &BTreeSet<Import>) -> Vec<String> {
    let mut examples = BTreeMap::new();
    for import in imports.iter().filter(|import| import.uses_item) {
        examples
            .entry((&import.from, &import.to))
            .or_insert(&import.path);
    }
    let mut offences = Vec::new();
    for (&(from, to), path) in &examples {
        if let Some(path_back) = examples.get(&(to, from))
            && from < to
        {
            offences.push(format!(
                "{from} (for `{path}`) and {to} (for `{path_back}`) import each other"
            ));
        }
    }
    offences
}

fn layer(file: &str) -> Option<usize> {
    let (module, _) = file.split_once(['/', '.'])?;
    LAYERS.iter().position(|layer| *layer == module)
}

/// The host whose folder holds `file`.
fn host(file: &str) -> Option<&str> {
    let (folder, _) = file.strip_prefix("dialect/")?.split_once('/')?;
    (folder != "common").then_some(folder)
}

fn read_folder(folder: &Path, prefix: &str, files: &mut Files) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = format!("{prefix}{}", path.file_name().unwrap().display());
        if path.is_dir() {
            read_folder(&path, &format!("{name}/"), files);
        } else if name.ends_with(".rs") {
            files.insert(name, fs::read_to_string(&path).unwrap());
        }
    }
}

#[test]
fn imports_run_one_way() {
    let mut files = Files::new();
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    read_folder(&source, "", &mut files);

    // A reader that lost its way would find no imports, and so no offences.
    let imports = modules::imports(&files);
    for name in &LAYERS[1..] {
        let is_read = imports.iter().any(|import| import.from.starts_with(name));
        assert!(is_read, "no import was found in {name}");
    }

    let offences = offences(&files);
    assert!(offences.is_empty(), "\n{}\n", offences.join("\n"));
}

fn offences_of(files: &[(&str, &str)]) -> Vec<String> {
    let owned = |&(name, text): &(&str, &str)| (name.to_owned(), text.to_owned());
    offences(&files.iter().map(owned).collect())
}

/// The offences of a crate of two layers, the earlier of which holds `code`.
fn offences_of_base(code: &str) -> Vec<String> {
    offences_of(&[
        ("lib.rs", "mod base; mod gpu; pub use gpu::Gpu;"),
        ("base.rs", code),
        ("gpu.rs", "pub struct Gpu; pub fn open() {}"),
    ])
}

#[test]
fn an_import_from_a_later_layer_is_found_however_it_is_written() {
    for code in [
        "use crate::gpu::Gpu;",
        "use crate::{gpu::{self as device}};",
        "use super::gpu::*;",
        "use crate::Gpu;",
        "pub(crate) use crate::gpu::Gpu;",
        "fn f() { crate::gpu::open() }",
        "fn f() -> S { S { ..crate::gpu::open() } }",
        "mod inner { use super::super::gpu::Gpu; }",
        "#[cfg(test)] mod tests {} use crate::gpu::Gpu;",
        "#[cfg(not(test))] use crate::gpu::Gpu;",
        "fn f<'a>(_: &'a u8) { ('\"', '\\'', r\"\\\"); crate::gpu::open() }",
    ] {
        let expected = ["base.rs imports gpu.rs, of a later layer"];
        assert_eq!(offences_of_base(code), expected, "{code}");
    }
}

#[test]
fn comments_strings_tests_and_other_crates_are_not_imports() {
    for code in [
        "// use crate::gpu::Gpu;",
        "/* /* */ use crate::gpu::Gpu; */",
        "const A: &str = \"\\\" crate::gpu::Gpu\";",
        "const A: &str = r#\"\" crate::gpu::Gpu\"#;",
        "#[cfg(test)] mod tests { fn f() {} use crate::gpu::Gpu; }",
        "#[cfg(test)] mod tests;",
        "use other::gpu::Gpu;",
    ] {
        assert_eq!(offences_of_base(code), [""; 0], "{code}");
    }
}

#[test]
fn two_files_that_import_each_other_are_found_through_reexports() {
    let offences_with = |second: &str| {
        offences_of(&[
            ("lib.rs", "mod gpu;"),
            ("gpu/mod.rs", "mod a; mod b; pub use a::A; pub use b::*;"),
            ("gpu/a.rs", "use super::B; pub struct A;"),
            ("gpu/b.rs", second),
        ])
    };
    assert_eq!(offences_with("pub struct B;"), [""; 0]);
    assert_eq!(
        offences_with("pub struct B(crate::gpu::A);"),
        ["gpu/a.rs (for `super::B`) and gpu/b.rs (for `crate::gpu::A`) import each other"]
    );
}

#[test]
fn a_parent_may_reexport_a_child_that_imports_it_but_not_use_it() {
    let offences_with = |parent: &str| {
        offences_of(&[
            ("lib.rs", "mod gpu;"),
            ("gpu/mod.rs", parent),
            ("gpu/a.rs", "pub struct A(super::Gpu);"),
        ])
    };
    assert_eq!(
        offences_with("mod a; pub use a::A; pub struct Gpu;"),
        [""; 0]
    );
    for parent in [
        "mod a; pub struct Gpu(a::A);",
        "mod a; pub use a::A; pub struct Gpu(A);",
    ] {
        assert_eq!(offences_with(parent).len(), 1, "{parent}");
    }
}

#[test]
fn a_host_may_import_what_is_common_but_not_another_host() {
    let offences = offences_of(&[
        ("lib.rs", "mod dialect;"),
        ("dialect/mod.rs", "mod common; mod godot; mod vscode;"),
        ("dialect/common/mod.rs", "pub struct C;"),
        ("dialect/godot/mod.rs", "pub struct G(super::common::C);"),
        ("dialect/vscode/mod.rs", "use super::godot::G;"),
    ]);
    assert_eq!(
        offences,
        ["dialect/vscode/mod.rs imports dialect/godot/mod.rs, of another host"]
    );
}

#[test]
fn a_new_module_must_be_given_a_layer() {
    let offences = offences_of(&[("lib.rs", "mod extra;"), ("extra.rs", "")]);
    assert_eq!(offences, ["extra.rs is in no layer"]);
}
