//! Quick fixes, and the commands that open the window and show a value.

use std::collections::HashMap;
use std::path::Path;

use firebox_core::load::folder::has_sure_ending;
use firebox_core::sketch::{LineRef, ShowTarget};
use firebox_glsl::SourceFile;
use firebox_ide::FileContext;
use gen_lsp_types as lsp;
use gen_lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command,
    ExecuteCommandParams, TextEdit, WorkspaceEdit,
};
use serde_json::{Value, from_value, json};
use url::Url;

use super::error::{Answer, RequestError};
use super::export::{EXPORT_COMMAND, export_actions, read_choice};
use super::positions::Lines;
use super::server::Server;
use super::window::WindowProcess;
use crate::link::ToWindow;

/// This command opens the window. Its argument is a file's URI.
pub const OPEN_COMMAND: &str = "firebox.open";
/// This command draws a value. Its arguments are a file's URI and a range. An empty range stands for its
/// line.
pub const SHOW_COMMAND: &str = "firebox.show";
/// This command applies the workspace edit of a quick fix, for editors that take only bare commands.
pub const FIX_COMMAND: &str = "firebox.fix";

impl Server {
    /// Lists the quick fixes and the commands for a range, in the form that the editor takes.
    pub fn code_actions(
        &mut self,
        parameters: CodeActionParams,
    ) -> Answer<Vec<CodeActionResponse>> {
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
        let commands = actions.filter_map(as_command);
        Ok(commands.map(CodeActionResponse::Command).collect())
    }

    fn actions_at(&mut self, asked: CodeActionParams) -> Answer<Vec<CodeAction>> {
        let CodeActionParams { range, .. } = asked;
        let uri = &asked.text_document.uri;
        let path = self.documents.path_of(uri)?;
        let context = self.workspace.context(&path);
        let Some(file) = context.file else {
            return Ok(Vec::new());
        };
        let lines = Lines::new(&context.index.sources[file].text);

        let mut actions = Vec::new();
        for problem in firebox_ide::problems(&context) {
            if let Some(span) = problem.span().filter(|span| span.file == file)
                && let marked = lines.range(span.range())
                && marked.start.line <= range.end.line
                && range.start.line <= marked.end.line
                && let Some(fix) = firebox_ide::fix(&context.index, &problem)
            {
                let edits = fix.edits.into_iter();
                let edits =
                    edits.map(|(span, text)| TextEdit::new(lines.range(span.range()), text));
                let mut diagnostics = asked.context.diagnostics.clone();
                diagnostics.retain(|each| each.range == marked);
                actions.push(CodeAction {
                    title: fix.title,
                    kind: Some(CodeActionKind::QuickFix),
                    is_preferred: Some(true),
                    diagnostics: Some(diagnostics),
                    edit: Some(WorkspaceEdit {
                        changes: Some(HashMap::from([(uri.clone(), edits.collect())])),
                        ..Default::default()
                    }),
                    ..Default::default()
                });
            }
        }
        actions.dedup();
        if !context.is_unused_library && asked.context.only.is_none() {
            let place = vec![json!(uri), json!(range)];
            actions.push(command("Show this value in firebox", SHOW_COMMAND, place));
            actions.push(command("Open in firebox", OPEN_COMMAND, vec![json!(uri)]));
        }
        // As bare commands they would have no kind, and would crowd the quick fixes.
        if !context.is_unused_library && self.client_takes_code_actions() {
            actions.extend(export_actions(uri, &asked.context));
        }
        Ok(actions)
    }

    /// Carries out one of the server's commands.
    pub fn execute_command(&mut self, asked: ExecuteCommandParams) -> Answer<()> {
        let mut arguments = asked.arguments.into_iter().flatten();
        let mut next = || arguments.next().unwrap_or(Value::Null);
        let (uri, range): (Url, Option<lsp::Range>) = match asked.command.as_str() {
            OPEN_COMMAND => (from_value(next())?, None),
            SHOW_COMMAND => (from_value(next())?, Some(from_value(next())?)),
            FIX_COMMAND => {
                let edit: WorkspaceEdit = from_value(next())?;
                self.request("workspace/applyEdit", json!({ "edit": edit }));
                return Ok(());
            }
            EXPORT_COMMAND => {
                let path = self.documents.path_of(&from_value(next())?)?;
                let choice = read_choice(next())?;
                let shader = self.shader_context(&path)?.index.root.clone();
                self.export(shader, choice);
                return Ok(());
            }
            _ => return Err(RequestError::UnknownCommand(asked.command)),
        };
        let path = self.documents.path_of(&uri)?;
        let context = self.shader_context(&path)?;
        let selection = range.zip(context.file);
        let show = selection.map(|(range, file)| selected(&context.index.sources[file], range));
        let shader = context.index.root.clone();
        let is_new = self.window.is_none();
        if is_new {
            let window =
                WindowProcess::start(&shader, &self.workspace.options, self.events.clone());
            self.window = Some(window.map_err(RequestError::NoWindow)?);
        }
        self.send_unsaved();
        if let Some(window) = self.window.as_ref().filter(|_| !is_new || show.is_some()) {
            window.send(ToWindow::Open { shader, show });
        }
        Ok(())
    }

    /// Gives the analysis of the shader that the file at `path` is, or is a part of.
    fn shader_context(&mut self, path: &Path) -> Answer<FileContext> {
        let context = self.workspace.context(path);
        if context.is_unused_library && !has_sure_ending(path) {
            return Err(RequestError::NoShader);
        }
        Ok(context)
    }
}

/// Gives the expression that `range` selects, or else its line.
fn selected(source: &SourceFile, range: lsp::Range) -> ShowTarget {
    let bytes = Lines::new(&source.text).bytes(range);
    let line = LineRef {
        file: Some(source.path.display().to_string()),
        number: source.line_number(bytes.start),
    };
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let is_in_word = |offset: usize| {
        source.text[..offset].ends_with(is_letter) && source.text[offset..].starts_with(is_letter)
    };
    let cuts_word = is_in_word(bytes.start) || is_in_word(bytes.end);
    let text = Vec::from_iter(source.text[bytes].split_whitespace()).join(" ");
    let has_operand = text.contains(|character: char| character.is_ascii_alphanumeric());
    // Some editors always select the character at the cursor, and a whole line is no expression.
    if has_operand && !cuts_word && !text.ends_with([';', '{', '}']) {
        ShowTarget::Expression(text, line)
    } else {
        ShowTarget::Line(line)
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
