//! Quick fixes, and the commands that open the window and show a value.

use std::collections::HashMap;

use firebox_core::load::folder::has_sure_ending;
use firebox_core::sketch::{LineRef, ShowTarget};
use gen_lsp_types as lsp;
use gen_lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command,
    ExecuteCommandParams, TextEdit, WorkspaceEdit,
};
use serde_json::{Value, from_value, json};
use url::Url;

use super::diagnostics::problems_of;
use super::error::RequestError;
use super::positions::Lines;
use super::server::Server;
use super::window::Window;
use crate::link::ToWindow;

/// Its argument is a file's URI.
pub const OPEN_COMMAND: &str = "firebox.open";
/// Its arguments are a file's URI and a range. An empty range stands for its line.
pub const SHOW_COMMAND: &str = "firebox.show";
/// Its argument is a quick fix's workspace edit. It is for editors that take only bare commands.
pub const FIX_COMMAND: &str = "firebox.fix";

impl Server {
    /// Lists the quick fixes and the commands for a range, in the form that the editor takes.
    pub fn code_actions(
        &mut self,
        parameters: CodeActionParams,
    ) -> Result<Vec<CodeActionResponse>, RequestError> {
        let actions = self.actions_at(parameters)?.into_iter();
        if self.client_takes_code_actions() {
            return Ok(actions.map(CodeActionResponse::CodeAction).collect());
        }
        let applies_edits = self.client_supports("/workspace/applyEdit");
        let as_command = |action: CodeAction| match action.edit {
            Some(edit) if applies_edits => {
                command(&action.title, FIX_COMMAND, vec![json!(edit)]).command
            }
            _ => action.command,
        };
        Ok(actions
            .filter_map(as_command)
            .map(CodeActionResponse::Command)
            .collect())
    }

    fn actions_at(
        &mut self,
        CodeActionParams {
            text_document,
            range,
            context: wanted,
            ..
        }: CodeActionParams,
    ) -> Result<Vec<CodeAction>, RequestError> {
        let (uri, path) = (
            &text_document.uri,
            self.workspace.documents.path_of(&text_document.uri)?,
        );
        let context = self.workspace.context(&path);
        let Some(file) = context.file else {
            return Ok(Vec::new());
        };
        let lines = Lines::new(&context.index.sources[file].text);

        let mut actions = Vec::new();
        for problem in problems_of(&path, &context) {
            let marked = problem
                .span()
                .filter(|span| span.file == file)
                .map(|span| lines.range(span.range()));
            let is_near = marked.is_some_and(|marked| {
                marked.start.line <= range.end.line && range.start.line <= marked.end.line
            });
            if let Some(fix) = is_near
                .then(|| firebox_ide::fix(&context.index, &problem))
                .flatten()
            {
                let edits = fix
                    .edits
                    .into_iter()
                    .map(|(span, text)| TextEdit::new(lines.range(span.range()), text));
                actions.push(CodeAction {
                    title: fix.title,
                    kind: Some(CodeActionKind::QuickFix),
                    is_preferred: Some(true),
                    diagnostics: Some(
                        wanted
                            .diagnostics
                            .iter()
                            .filter(|each| Some(each.range) == marked)
                            .cloned()
                            .collect(),
                    ),
                    edit: Some(WorkspaceEdit {
                        changes: Some(HashMap::from([(uri.clone(), edits.collect())])),
                        ..Default::default()
                    }),
                    ..Default::default()
                });
            }
        }
        actions.dedup();
        if !context.is_unused_library && wanted.only.is_none() {
            actions.push(command(
                "Show this value in firebox",
                SHOW_COMMAND,
                vec![json!(uri), json!(range)],
            ));
            actions.push(command("Open in firebox", OPEN_COMMAND, vec![json!(uri)]));
        }
        Ok(actions)
    }

    pub fn execute_command(
        &mut self,
        ExecuteCommandParams {
            command, arguments, ..
        }: ExecuteCommandParams,
    ) -> Result<(), RequestError> {
        let mut arguments = arguments.into_iter().flatten();
        let mut next = || arguments.next().unwrap_or(Value::Null);
        let (uri, range): (Url, Option<lsp::Range>) = match command.as_str() {
            OPEN_COMMAND => (from_value(next())?, None),
            SHOW_COMMAND => (from_value(next())?, Some(from_value(next())?)),
            FIX_COMMAND => {
                let edit: WorkspaceEdit = from_value(next())?;
                self.request("workspace/applyEdit", json!({ "edit": edit }));
                return Ok(());
            }
            _ => return Err(RequestError::UnknownCommand(command)),
        };
        let path = self.workspace.documents.path_of(&uri)?;
        let context = self.workspace.context(&path);
        if context.is_unused_library && !has_sure_ending(&path) {
            return Err(RequestError::NoShader);
        }
        let show = range.zip(context.file).map(|(range, file)| {
            let source = &context.index.sources[file];
            let bytes = Lines::new(&source.text).bytes(range);
            let line = LineRef {
                file: Some(source.path.display().to_string()),
                number: source.line_number(bytes.start),
            };
            let is_in_word = |offset: usize| {
                let is_letter = |character: char| character.is_alphanumeric() || character == '_';
                source.text[..offset].ends_with(is_letter)
                    && source.text[offset..].starts_with(is_letter)
            };
            let cuts_word = is_in_word(bytes.start) || is_in_word(bytes.end);
            let selected = source.text[bytes]
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ");
            // Some editors always select the character at the cursor, and a whole line is no expression.
            let is_expression = !cuts_word
                && !selected.ends_with([';', '{', '}'])
                && selected.contains(|character: char| character.is_ascii_alphanumeric());
            if is_expression {
                ShowTarget::Expression(selected, line)
            } else {
                ShowTarget::Line(line)
            }
        });

        let shader = context.index.root.clone();
        let is_new = self.window.is_none();
        if is_new {
            self.window = Some(
                Window::start(&shader, &self.workspace.options, self.events.clone())
                    .map_err(RequestError::NoWindow)?,
            );
        }
        self.send_unsaved();
        if let Some(window) = self.window.as_ref().filter(|_| !is_new || show.is_some()) {
            window.send(ToWindow::Open { shader, show });
        }
        Ok(())
    }
}

fn command(title: &str, name: &str, arguments: Vec<Value>) -> CodeAction {
    let command = Command {
        title: title.into(),
        tooltip: None,
        command: name.into(),
        arguments: Some(arguments),
    };
    CodeAction {
        title: title.into(),
        command: Some(command),
        ..Default::default()
    }
}
