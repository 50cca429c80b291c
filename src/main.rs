//! The `firebox` command.

fn main() -> std::process::ExitCode {
    firebox::run_command_line()
}
