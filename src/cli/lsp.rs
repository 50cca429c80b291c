//! `firebox lsp`

use std::path::PathBuf;

use firebox_core::load::Options;

use super::error::CommandError;
use super::options::define;
use crate::lsp::{self, Ending};

/// Serve an editor: errors as you type, navigation, and a window that follows the keys
#[derive(clap::Args)]
#[command(
    after_help = "An editor starts this itself, and talks to it over standard input and output."
)]
pub struct LspArguments {
    /// Look for includes in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Define a macro, in place of the shader's own definition
    #[arg(short = 'D', value_name = "NAME[=VALUE]", value_parser = define)]
    define: Vec<(String, String)>,
    /// Some editors pass this to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

/// Serves an editor until it leaves.
pub fn run(arguments: LspArguments) -> Result<(), CommandError> {
    let folders = arguments.include.iter().flat_map(std::path::absolute);
    let options = Options {
        include_folders: folders.collect(),
        defines: arguments.define,
        ..Options::default()
    };
    match lsp::serve(options)? {
        Ending::Orderly => Ok(()),
        Ending::WithoutShutdown => Err(CommandError::AlreadyReported),
    }
}
