#[derive(clap::Args)]
pub struct Arguments {}
pub fn run(_: Arguments) -> Result<(), super::Stop> { Ok(()) }
