//! The window's end of the pipes to the language server that started it.

use std::{io, thread};

use firebox_core::files::{Files, Overlay};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_os::{Disk, interrupt};
use firebox_render::debug::{Trace, describe};

use crate::link::{self, LineValue, ToEditor, ToWindow};
use crate::session::{Command, Event, OpenSource, Session};

const TURNS_IN_FULL: usize = 8;

/// Waits for the server's first message.
pub fn read_unsaved() -> Result<Overlay, Failure> {
    match next_message() {
        Some(ToWindow::Unsaved(unsaved)) => Ok(link::overlay(unsaved)),
        _ => Err(
            Diagnostic::error(Code::Usage, "`--editor` is only for `firebox lsp` to pass").into(),
        ),
    }
}

fn next_message() -> Option<ToWindow> {
    serde_json::from_str(&io::stdin().lines().next()?.ok()?).ok()
}

#[derive(Default)]
pub struct EditorLink {
    /// Which answers of the debugger, and which step of them, were last sent.
    sent: Option<(u64, Option<usize>)>,
}

impl EditorLink {
    /// Passes the server's messages on as commands. The window ends when the server does.
    pub fn start(send_event: impl Fn(Event) + Send + 'static) -> Result<Self, Failure> {
        let listen = move || {
            while let Some(message) = next_message() {
                send_event(Event::Command(match message {
                    ToWindow::Unsaved(unsaved) => Command::SetUnsaved(link::overlay(unsaved)),
                    ToWindow::Open {
                        shader,
                        show: Some(target),
                    } => Command::OpenValue(shader, target),
                    ToWindow::Open { shader, show: None } => Command::Open(shader),
                }));
            }
            interrupt::exit(0)
        };
        let thread = thread::Builder::new()
            .name("editor".into())
            .spawn::<_, ()>(listen);
        thread.map_err(|error| {
            Diagnostic::error(Code::System, format!("cannot start a thread: {error}"))
        })?;
        Ok(Self::default())
    }

    pub fn send(&self, message: &ToEditor) {
        // If the server has gone, its end of the other pipe closes too.
        let _ = link::write(&mut io::stdout().lock(), message);
    }

    /// Sends the picked pixel's values, if they have changed.
    pub fn update(&mut self, session: &Session) {
        let debugger = &session.selected_pane().debugger;
        let traced = debugger.trace().zip(debugger.source.as_ref());
        let current = traced.map(|_| (debugger.answer_count(), debugger.step()));
        if std::mem::replace(&mut self.sent, current) != current {
            let values = traced.map(|(trace, source)| line_values(trace, source, debugger.step()));
            self.send(&ToEditor::Values(values.unwrap_or_default()));
        }
    }
}

fn line_values(trace: &Trace, source: &OpenSource, step: Option<usize>) -> Vec<LineValue> {
    let sources = &source.sketch.sources;
    let lines = trace.lines.iter().filter_map(|(line, values)| {
        let latest = values.sites.iter().filter_map(|site| {
            site.events
                .iter()
                .rfind(|&&event| step.is_none_or(|step| event <= step))
        });
        let brief: Vec<String> = latest.map(|&event| describe::event(trace, event)).collect();
        let full = values
            .sites
            .iter()
            .map(|site| describe::series(trace, &site.events, TURNS_IN_FULL));
        (!brief.is_empty()).then(|| LineValue {
            path: Disk.tidy(&sources[line.file].path),
            line: line.number,
            code: line.text(sources).to_owned(),
            brief: brief.join("; "),
            full: full.collect::<Vec<_>>().join("\n"),
        })
    });
    lines.collect()
}
