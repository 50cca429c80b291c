//! Messages on standard input and output.
//!
//! `lsp-server` has a reader too, but that stops for good at one malformed message.

use std::io::{self, BufRead, Read, Write};

use firebox_core::limits;
use lsp_server::{ErrorCode, Message, Notification};
use serde_json::{Value, json};

use super::event::ServerEvent;

/// This leaves room for a file past every limit, with every character escaped.
const LONGEST_MESSAGE: u64 = 256 * limits::MIB;
const LONGEST_HEADER: u64 = 4096;
const LENGTH_HEADER: &str = "content-length:";

/// An `Urgency` is the protocol's number for a kind of message to the user.
pub enum Urgency {
    Error = 1,
    Warning = 2,
    Information = 3,
}

/// Waits for the editor's next message.
pub fn read(input: &mut impl BufRead) -> ServerEvent {
    let malformed = |cause: String| ServerEvent::Malformed {
        cause,
        id: Value::Null,
    };
    let length = match read_headers(input) {
        Ok(Some(length)) => length,
        Ok(None) => return malformed("the message has no valid Content-Length".into()),
        Err(_) => return ServerEvent::InputEnded,
    };
    let mut body = input.take(length);
    if length > LONGEST_MESSAGE {
        return io::copy(&mut body, &mut io::sink()).map_or(ServerEvent::InputEnded, |_| {
            malformed("the message is too long".into())
        });
    }
    let mut bytes = Vec::new();
    if body.read_to_end(&mut bytes).is_err() || (bytes.len() as u64) < length {
        return ServerEvent::InputEnded;
    }
    match serde_json::from_slice::<Value>(&bytes) {
        Err(error) => malformed(format!("the message is not JSON: {error}")),
        Ok(value) => {
            let id = value.get("id").cloned().unwrap_or_default();
            let cause = "the message is no request, response or notification".to_owned();
            serde_json::from_value(value)
                .map_or(ServerEvent::Malformed { cause, id }, ServerEvent::Message)
        }
    }
}

/// The length may follow the rest of a message whose own was wrong, so it is looked for anywhere in a line.
fn read_headers(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() {
            return Ok(length);
        }
        if let Some((_, digits)) = line.rsplit_once(LENGTH_HEADER) {
            length = digits.trim().parse().ok();
        }
    }
}

/// Writes a message to the editor. If that has gone, its input ends too, which stops the server.
pub fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

/// Has the editor show `message` to the user.
pub fn show(urgency: Urgency, message: &str) {
    let parameters = json!({ "type": urgency as u8, "message": message });
    notify("window/showMessage", parameters);
}

/// Sends the editor a notification.
pub fn notify(method: &str, parameters: impl serde::Serialize) {
    send(Notification::new(method.to_owned(), parameters));
}

/// Answers a message that cannot be read. It may have no id, and `lsp-server` has no response without one.
pub fn refuse(id: &Value, cause: &str) {
    let code = match id {
        Value::Null => ErrorCode::ParseError,
        _ => ErrorCode::InvalidRequest,
    };
    let error = json!({ "code": code as i32, "message": cause });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = io::stdout().lock();
    let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush());
}
