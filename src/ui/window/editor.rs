//! The window's end of the pipes to the language server that started it.

use std::{io, thread};

use firebox_core::files::{Files, Overlay};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_os::{Disk, interrupt};
use firebox_render::debug::{Trace, describe};

use crate::link::{self, LineValue, ToEditor, ToWindow, Tuning};
use crate::session::{Command, Event, OpenSource, Pane, Session};

const TURNS_IN_FULL: usize = 8;

/// Waits for the server's first message.
pub fn read_unsaved() -> Result<Overlay, Failure> {
    let Some(ToWindow::Unsaved(unsaved)) = next_message() else {
        let message = "`--editor` is only for `firebox lsp` to pass";
        return Err(Diagnostic::error(Code::Usage, message).into());
    };
    Ok(link::overlay(unsaved))
}

fn next_message() -> Option<ToWindow> {
    serde_json::from_str(&io::stdin().lines().next()?.ok()?).ok()
}

/// An `EditorLink` keeps the language server that started the window up to date.
#[derive(Default)]
pub struct EditorLink {
    /// These answers of the debugger, at this step of them, were the last to be sent.
    sent: Option<(u64, Option<usize>)>,
    sent_tunings: Vec<Tuning>,
}

impl EditorLink {
    /// Passes the server's messages on as commands. The window ends when the server does.
    pub fn start(send_event: impl Fn(Event) + Send + 'static) -> Result<Self, Failure> {
        let listen = move || {
            while let Some(message) = next_message() {
                send_event(Event::Command(match message {
                    ToWindow::Unsaved(unsaved) => Command::SetUnsaved(link::overlay(unsaved)),
                    ToWindow::Open { shader, show } => match show {
                        Some(target) => Command::OpenValue(shader, target),
                        None => Command::Open(shader),
                    },
                }));
            }
            interrupt::exit(0)
        };
        let builder = thread::Builder::new().name("editor".into());
        builder.spawn::<_, ()>(listen).map_err(|error| {
            Diagnostic::error(Code::System, format!("cannot start a thread: {error}"))
        })?;
        Ok(Self::default())
    }

    /// Writes `message` to the server.
    pub fn send(&self, message: &ToEditor) {
        // If the server has gone, its end of the other pipe closes too.
        let _ = link::write(&mut io::stdout().lock(), message);
    }

    /// Sends whatever has changed of the panes' parameters and the picked pixel's values.
    pub fn update(&mut self, session: &Session) {
        let following = session.panes().iter().filter(|pane| !pane.is_pinned);
        let tunings: Vec<Tuning> = following.map(tuning).collect();
        if tunings != self.sent_tunings {
            self.send(&ToEditor::Tunings(tunings.clone()));
            self.sent_tunings = tunings;
        }

        let debugger = &session.selected_pane().debugger;
        let traced = debugger.trace().zip(debugger.source.as_ref());
        let current = traced.map(|_| (debugger.answer_count(), debugger.step()));
        if std::mem::replace(&mut self.sent, current) != current {
            let values = traced.map(|(trace, source)| line_values(trace, source, debugger.step()));
            self.send(&ToEditor::Values(values.unwrap_or_default()));
        }
    }
}

fn tuning(pane: &Pane) -> Tuning {
    Tuning {
        shader: pane.shader.path().to_owned(),
        values: pane.values.clone(),
        has_dragged_numbers: !pane.numbers.is_empty(),
    }
}

fn line_values(trace: &Trace, source: &OpenSource, step: Option<usize>) -> Vec<LineValue> {
    let sources = &source.sketch.sources;
    let lines = trace.lines.iter().filter_map(|(line, values)| {
        let has_happened = |event: &&usize| step.is_none_or(|step| **event <= step);
        let sites = values.sites.iter().map(|site| &site.events);
        let latest = sites
            .clone()
            .filter_map(|events| events.iter().rfind(has_happened));
        let brief: Vec<String> = latest.map(|&event| describe::event(trace, event)).collect();
        let full = sites.map(|events| describe::series(trace, events, TURNS_IN_FULL));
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
