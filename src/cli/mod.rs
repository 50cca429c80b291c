//! The command line: arguments, and one thin file for each command.

mod bench;
mod check;
mod choices;
mod compile_timeout;
mod diff;
mod doctor;
mod error;
mod export;
mod inside;
mod live;
mod log;
mod lsp;
mod new;
mod options;
mod profile;
mod render;
mod rerender;
mod stdout;
mod trace;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, panic};

use clap::{Arg, ArgAction, CommandFactory, Parser, Subcommand};
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_os::console::{report, say};
use firebox_os::interrupt;

use self::error::CommandError;
use self::stdout::print_lines;
use crate::threads;

const USAGE_STATUS: u8 = 2;

const EXAMPLES: &str = "Examples:
  firebox                                  the five fires, side by side
  firebox flame.frag                       see every save at once
  firebox flame.frag --sweep warp=0,1,2    one pane for each value
  firebox flame.frag --show 12             the value on line 12, as a picture
  firebox new flame.frag --from fire       start from one of the fires
  firebox render flame.frag -o flame.mp4 --duration 5

`firebox help` lists every flag, and `firebox help COMMAND` those of a command.";
const EXIT_STATUS: &str = "Exit status: 0; 1 for a fault in a shader, a file or a value, or a difference; 2 for wrong usage.";
/// These are the flags of the live view that `--help` lists, in its order. The rest would not fit a screen.
const COMMON_FLAGS: &str = "set preset sweep texture show host size time paused fullscreen mute";

/// A GLSL shader sandbox: paste a fragment shader from anywhere, and see every save at once
#[derive(Parser)]
#[command(name = "firebox", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES, after_long_help = EXIT_STATUS, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Option<CliCommand>,
    #[command(flatten)]
    live: live::LiveArguments,
}

#[derive(Subcommand)]
enum CliCommand {
    Render(render::RenderArguments),
    Check(check::CheckArguments),
    Trace(trace::TraceArguments),
    Profile(profile::ProfileArguments),
    Diff(diff::DiffArguments),
    Export(export::ExportArguments),
    Bench(bench::BenchArguments),
    New(new::NewArguments),
    Lsp(lsp::LspArguments),
    Doctor(doctor::DoctorArguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  firebox completions bash > ~/.local/share/bash-completion/completions/firebox"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
    /// Write the manual pages into a folder, for packaging
    #[command(hide = true)]
    Manual {
        folder: PathBuf,
    },
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        // The message may quote an argument, which must not reach the terminal as it is.
        Err(error) if error.use_stderr() => {
            error.to_string().lines().for_each(say);
            return ExitCode::from(USAGE_STATUS);
        }
        Err(help) => {
            let first = std::env::args_os().nth(1).unwrap_or_default();
            let printed = match first.to_str() {
                Some("--help" | "-h") => brief_help().print_help(),
                _ => help.print(),
            };
            return printed.map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS);
        }
    };
    log::start();
    interrupt::listen();
    match run_with_deep_stack(cli) {
        Ok(()) => ExitCode::SUCCESS,
        Err(CommandError::AlreadyReported) => ExitCode::FAILURE,
        Err(CommandError::Failed(failure)) => {
            report(&failure.0);
            ExitCode::FAILURE
        }
        Err(CommandError::Usage(message)) => {
            report(&[Diagnostic::error(Code::Usage, message).hint("see `--help`")]);
            ExitCode::from(USAGE_STATUS)
        }
    }
}

fn brief_help() -> clap::Command {
    let place_of = |flag: &Arg| COMMON_FLAGS.split(' ').position(|id| flag.get_id() == id);
    let shorten = |argument: Arg| match place_of(&argument) {
        Some(place) => {
            let takes_values = argument.get_action().takes_values();
            let argument = argument.display_order(place).help_heading(None);
            argument.hide_possible_values(takes_values)
        }
        None if argument.is_positional() => argument,
        None => argument.hide(true),
    };
    let help = Arg::new("help").short('h').long("help").hide(true);
    Cli::command()
        .mut_args(shorten)
        .arg(help.action(ArgAction::HelpShort))
        .disable_help_flag(true)
}

/// Runs the command with enough stack. The main thread has only 1 or 2 MiB of stack on Windows, which a long
/// expression overflows in the compilers. Elsewhere it has 8, and macOS opens windows on no other thread.
fn run_with_deep_stack(cli: Cli) -> Result<(), CommandError> {
    if !cfg!(windows) {
        return run(cli);
    }
    let thread = threads::with_deep_stack("command").spawn(|| run(cli));
    let outcome = thread.map_err(threads::cannot_start)?.join();
    outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
}

fn run(cli: Cli) -> Result<(), CommandError> {
    match cli.command {
        None => live::run(cli.live),
        Some(CliCommand::Render(arguments)) => render::run(arguments),
        Some(CliCommand::Check(arguments)) => check::run(arguments),
        Some(CliCommand::Trace(arguments)) => trace::run(arguments),
        Some(CliCommand::Profile(arguments)) => profile::run(arguments),
        Some(CliCommand::Diff(arguments)) => diff::run(arguments),
        Some(CliCommand::Export(arguments)) => export::run(arguments),
        Some(CliCommand::Bench(arguments)) => bench::run(arguments),
        Some(CliCommand::New(arguments)) => new::run(arguments),
        Some(CliCommand::Lsp(arguments)) => lsp::run(arguments),
        Some(CliCommand::Doctor(arguments)) => doctor::run(arguments),
        Some(CliCommand::Completions { shell }) => print_completions(shell),
        Some(CliCommand::Manual { folder }) => write_manual(&folder),
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<(), CommandError> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "firebox", &mut script);
    print_lines(&String::from_utf8_lossy(&script))
}

fn write_manual(folder: &Path) -> Result<(), CommandError> {
    fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Cli::command(), folder))
        .map_err(|error| {
            let message = format!("cannot write the manual: {error}");
            Diagnostic::error(Code::CannotWrite, message).in_file(folder)
        })?;
    Ok(())
}
