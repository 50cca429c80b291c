//! What other threads tell the server.

use crate::link::ToEditor;

pub enum ServerEvent {
    Message(lsp_server::Message),
    /// With what is wrong with it, and any id that can be made out.
    Malformed {
        cause: String,
        id: serde_json::Value,
    },
    /// The editor has closed its end.
    InputEnded,
    /// From the window with this process id.
    Window(u32, ToEditor),
    /// With the last that it printed.
    WindowEnded(u32, String),
}
