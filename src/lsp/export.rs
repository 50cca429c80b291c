//! The command that exports a shader, and its code actions.

use std::path::PathBuf;

use firebox_core::load::Shader;
use firebox_core::validate::Precision;
use firebox_export::Blend;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};
use gen_lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionTriggerKind, Command,
};
use serde::Deserialize;
use serde_json::{Value, from_value, json};
use url::Url;

use super::error::{Answer, RequestError};
use super::server::Server;
use super::transport::{self, Urgency};
use crate::exporting::words::BLENDS;
use crate::exporting::{EXPORT_MENU, ExportChoice, ExportOrder};

/// This command exports a shader. Its arguments are a file's URI and an `ExportFlags`.
pub const EXPORT_COMMAND: &str = "firebox.export";
/// The VS Code extension asks for the actions of this kind.
pub const EXPORT_KIND: &str = "source.export.firebox";

/// `ExportFlags` are named after the flags of `firebox export`, and take the same words.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ExportFlags {
    to: String,
    blend: Option<String>,
    #[serde(default)]
    spatial: bool,
}

/// Reads the command's second argument.
pub fn read_choice(flags: Value) -> Answer<ExportChoice> {
    let flags: ExportFlags = from_value(flags)?;
    let targets = EXPORT_MENU.map(|item| (item.word(), item));
    let blends = Vec::from_iter(BLENDS.iter().map(|&(word, blend, _)| (word, blend)));
    Ok(ExportChoice {
        item: look_up("target", &flags.to, &targets)?,
        blend: match &flags.blend {
            Some(word) => look_up("blend", word, &blends)?,
            None => Blend::Opaque,
        },
        is_spatial: flags.spatial,
    })
}

fn look_up<T: Copy>(kind: &str, word: &str, known: &[(&str, T)]) -> Answer<T> {
    let found = known.iter().find(|(each, _)| *each == word);
    found.map(|&(_, value)| value).ok_or_else(|| {
        let words = Vec::from_iter(known.iter().map(|&(each, _)| each));
        RequestError::UnknownWord(unknown_name(kind, word, &words).short())
    })
}

/// Lists an action for each export, if the editor asks for actions of their kind.
pub fn export_actions(uri: &Url, context: &CodeActionContext) -> Vec<CodeAction> {
    let covers = |kind: &CodeActionKind| {
        let asked = String::from(kind.clone());
        asked == EXPORT_KIND || EXPORT_KIND.starts_with(&format!("{asked}."))
    };
    let is_asked_for = context
        .only
        .as_ref()
        .is_none_or(|kinds| kinds.iter().any(covers));
    // An editor may be set to run every source action on each save.
    if !is_asked_for || context.trigger_kind == Some(CodeActionTriggerKind::Automatic) {
        return Vec::new();
    }
    let mut actions = Vec::new();
    for item in EXPORT_MENU {
        let label = item.label;
        let to = item.word();
        if item.has_spatial_form() {
            actions.push(action(&format!("{label} for 2D"), uri, json!({ "to": to })));
            let flags = json!({ "to": to, "spatial": true });
            actions.push(action(&format!("{label} for 3D"), uri, flags));
        } else {
            actions.push(action(label, uri, json!({ "to": to })));
        }
    }
    actions
}

fn action(label: &str, uri: &Url, flags: Value) -> CodeAction {
    let title = format!("Export: {label}");
    let command = Command {
        title: title.clone(),
        tooltip: None,
        command: EXPORT_COMMAND.into(),
        arguments: Some(vec![json!(uri), flags]),
    };
    CodeAction {
        title,
        kind: Some(CodeActionKind::Custom(EXPORT_KIND.into())),
        command: Some(command),
        ..Default::default()
    }
}

impl Server {
    /// Exports the editor's text of `shader`, with any values that the window has, and tells the user.
    pub fn export(&self, shader: PathBuf, choice: ExportChoice) {
        let tuning = self.tunings.iter().find(|each| each.shader == shader);
        let order = ExportOrder {
            shader: Shader::File(shader),
            options: self.workspace.options.clone(),
            values: tuning.map(|each| each.values.clone()).unwrap_or_default(),
            precision: Precision::High,
            choice,
            other_inputs: Vec::new(),
        };
        let mut receipt = match order.carry_out() {
            Ok(receipt) => receipt,
            Err(Failure(errors)) => {
                return self.show_error(&with_lines("nothing was exported", &errors));
            }
        };
        if tuning.is_some_and(|each| each.has_dragged_numbers) {
            let message = "the numbers that were dragged in the window are left out";
            let warning = Diagnostic::warning(Code::ExportDiffers, message);
            let hint = "write them to the file, or export from the window";
            receipt.warnings.push(warning.hint(hint));
        }
        let urgency = match receipt.warnings[..] {
            [] => Urgency::Information,
            _ => Urgency::Warning,
        };
        let mut opening = format!("firebox: {}", receipt.summary());
        if tuning.is_some_and(|each| !each.values.is_empty()) {
            opening += ", with the window's values";
        }
        transport::show(urgency, &with_lines(&opening, &receipt.warnings));
    }
}

fn with_lines(opening: &str, diagnostics: &[Diagnostic]) -> String {
    let mut lines = vec![opening.to_owned()];
    lines.extend(diagnostics.iter().map(Diagnostic::short));
    lines.join("\n")
}
