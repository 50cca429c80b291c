//! The lines in `editors/`, in the real editors.

use std::path::{Path, PathBuf};
use std::process::Command;

use firebox_testing::*;

const SHADER: &str = "void mainImage(out vec4 c, vec2 p) {
    float level = 0.2;
    /* 🔥 */ c = vec4(levle, 0, 1, 1);
}
";

/// Makes a command for `editor`, with firebox on its path and a home with no settings in it.
fn editor(scratch: &Scratch, editor: &Path, arguments: &str) -> Command {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let own = firebox().parent().map(Path::to_owned);
    let folders = own.into_iter().chain(std::env::split_paths(&path));
    let mut command = scratch.command(editor, arguments);
    command
        .env("PATH", std::env::join_paths(folders).unwrap())
        .env("HOME", scratch.path(""));
    command
}

/// Gives the file of lines that we ship for this version of Neovim.
fn neovim_settings(neovim: &Path) -> &'static str {
    let probe = "if has('nvim-0.11') | quit | else | cquit | endif";
    let mut command = Command::new(neovim);
    command.args(["--headless", "--clean", "-c", probe]);
    match Outcome::of(&mut command).status {
        Some(0) => "neovim.lua",
        _ => "neovim-0.7.lua",
    }
}

#[test]
fn in_neovim_a_typed_character_reaches_the_pixels_and_a_pixel_comes_back_as_hints() {
    work_in_neovim(&tool("nvim"));
    // `scripts/test` puts a current Neovim here where it can, because Debian's is old.
    let current = PathBuf::from(project("target/neovim/bin/nvim"));
    if current.is_file() {
        work_in_neovim(&current);
    }
}

fn work_in_neovim(program: &Path) {
    let scratch = Scratch::with(SHADER);
    let desktop = Desktop::start();
    let arguments = format!(
        "--headless -n -i NONE -u project:editors/{} -S project:tests/firebox/editors/neovim.lua",
        neovim_settings(program)
    );
    let mut neovim =
        scratch.start(editor(&scratch, program, &arguments).env("DISPLAY", &desktop.display));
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
        let is_there = done.lines().any(|each| each == line);
        assert!(is_there, "no `{line}` in:\n{done}{}", scratch.read("log"));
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
