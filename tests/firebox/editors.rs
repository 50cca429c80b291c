//! The lines in `editors/`, in the real editors.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

const SHADER: &str = "void mainImage(out vec4 c, vec2 p) {
    float level = 0.2;
    /* 🔥 */ c = vec4(levle, 0, 1, 1);
}
";

/// `editor` with firebox on its path, and a home with no settings in it.
fn editor(scratch: &Scratch, editor: &Path, arguments: &str) -> Command {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = Path::new(FIREBOX)
        .parent()
        .map(Path::to_owned)
        .into_iter()
        .chain(std::env::split_paths(&path));
    let mut command = scratch.command(editor, arguments);
    command
        .env("PATH", std::env::join_paths(folders).unwrap())
        .env("HOME", scratch.path(""));
    command
}

/// Debian's is too old, so `scripts/test` installs one in the project.
fn neovim() -> PathBuf {
    let own = PathBuf::from(project("target/neovim/bin/nvim"));
    if own.is_file() { own } else { tool("nvim") }
}

#[test]
fn in_neovim_a_typed_character_reaches_the_pixels_and_a_pixel_comes_back_as_hints() {
    let (scratch, desktop) = (Scratch::with(SHADER), Desktop::new());
    let arguments = "--headless -n -i NONE -u project:editors/neovim.lua -S project:tests/firebox/editors/neovim.lua";
    let mut neovim =
        scratch.start(editor(&scratch, &neovim(), arguments).env("DISPLAY", &desktop.display));
    desktop.wait_for([200, 300], [51, 0, 255]);
    scratch.write("type", "");
    desktop.wait_for([200, 300], [204, 0, 255]);
    desktop.input("key c");
    desktop.click([100, 300]);
    scratch.write("picked", "");
    assert_eq!(neovim.exit_status(), Some(0));

    let done = scratch.read("done");
    for line in [
        "2:24 `levle`: undeclared identifier (did you mean `level`?)",
        "    /* 🔥 */ c = vec4(bright, 0, 1, 1);",
        "bright = 0.8",
    ] {
        assert!(
            done.lines().any(|each| each == line),
            "no `{line}` in:\n{done}{}",
            scratch.read("log")
        );
    }
    assert_eq!(scratch.read("a.frag"), SHADER);
}

#[test]
fn in_emacs_errors_are_marked_and_a_name_is_renamed() {
    let scratch = Scratch::with(SHADER);
    let arguments = "--batch -f package-initialize -l project:editors/emacs.el -l project:tests/firebox/editors/emacs.el";
    let text = Outcome::of(&mut editor(&scratch, &tool("emacs"), arguments))
        .ok()
        .text();
    assert!(
        text.starts_with("levle: ") && text.contains("did you mean `level`?"),
        "{text}"
    );
    assert!(text.ends_with("    float bright = 0.2;\n"), "{text}");
}
