//! What other threads tell the server.

use crate::link::ToEditor;

/// A `ServerEvent` is news from the editor or the window.
pub enum ServerEvent {
    Message(lsp_server::Message),
    /// A message could not be read. This has what is wrong with it, and any id that can be made out.
    Malformed {
        cause: String,
        id: serde_json::Value,
    },
    /// The editor has closed its end.
    InputEnded,
    /// The window with this process id has sent a message.
    Window(u32, ToEditor),
    /// The window with this process id has ended, after printing these last lines.
    WindowEnded(u32, String),
}
