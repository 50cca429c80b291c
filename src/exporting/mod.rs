//! What the `export` command, the panel and the language server share of an export.

mod command_line;
mod files;
mod menu;
mod order;
#[cfg(test)]
mod tests;
pub mod words;

pub use self::command_line::command_line;
pub use self::files::write_export;
pub use self::menu::{EXPORT_MENU, ExportChoice, ExportMenuItem};
pub use self::order::{ExportOrder, ExportReceipt};
