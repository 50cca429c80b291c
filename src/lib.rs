//! x
mod diagnostic; mod dialect; mod geometry; mod limits; mod sketch; mod source; mod translate; mod gpu; mod player; mod watch; mod output; mod lineup; mod fires; mod interrupt; mod cli; mod live; pub use cli::main as run_command_line;
