//! Flags and words, as the user could paste them into a shell.

use firebox_core::sketch::{Parameter, Values};
use firebox_glsl::diagnostic::printable;

/// Gives the `--set` that gives `parameter` its value among `values`.
pub fn set_flag(parameter: &Parameter, values: &Values) -> String {
    let value = parameter.value(values);
    let mut text = parameter.format(value, ",");
    // A label that cannot be printed as it is would not be recognised.
    if printable(&text) != text {
        text = value[0].to_string();
    }
    let assignment = format!("{}={text}", parameter.name);
    format!("--set {}", shell_word(&assignment))
}

/// Quotes `text` for a POSIX shell. What is usual stays bare, so that Windows' shells take it too.
pub fn shell_word(text: &str) -> String {
    let is_usual = |c: char| c.is_ascii_alphanumeric() || "_=.,+-/".contains(c);
    if text.chars().all(is_usual) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_each_word_back_as_it_was() {
        for text in ["a=1,-2.5", "lamps[0].power=1", "m=it's", "m=$HOME;`x`*\\"] {
            let script = format!("printf %s {}", shell_word(text));
            let output = std::process::Command::new("sh")
                .args(["-c", &script])
                .output();
            assert_eq!(output.unwrap().stdout, text.as_bytes());
        }
    }
}
