//! Hovers, completions, signatures and colours.

use firebox_ide::{Completion, CompletionKind};
use firebox_os::Disk;
use gen_lsp_types::{
    ActiveParameter, Color, ColorInformation, ColorPresentation, ColorPresentationParams,
    CompletionItem, CompletionItemKind, CompletionItemTextEdit, CompletionParams,
    DocumentColorParams, Hover, MarkupContent, MarkupKind, ParameterInformation, Range,
    SignatureHelp, SignatureInformation, TextDocumentPositionParams, TextEdit,
};

use super::error::Answer;
use super::positions::{Lines, range_of};
use super::server::Server;

impl Server {
    /// Describes the word at a position, with its values at the picked pixel.
    pub fn hover(&mut self, at: TextDocumentPositionParams) -> Answer<Option<Hover>> {
        let Some((index, place)) = self.place(&at)? else {
            return Ok(None);
        };
        let Some(hover) = firebox_ide::hover(&index, place) else {
            return Ok(None);
        };
        type Format = fn(&str) -> String;
        let (kind, code, text): (_, Format, Format) = if self.client_prefers_markdown() {
            (MarkupKind::Markdown, code_block, as_text)
        } else {
            (MarkupKind::PlainText, str::to_owned, str::to_owned)
        };
        let mut parts = vec![code(&hover.code), text(&hover.text)];
        let name = index.sources.text(hover.span);
        if let Some(values) = self.live_values_of(&index.path(place.file), at.position.line, name) {
            parts.extend(["At the picked pixel:".to_owned(), code(&values)]);
        }
        parts.retain(|part| !part.is_empty());
        Ok(Some(Hover {
            contents: MarkupContent::new(kind, parts.join("\n\n")).into(),
            range: Some(range_of(&index, hover.span)),
        }))
    }

    /// Lists what may be typed at a position.
    pub fn complete(&mut self, parameters: CompletionParams) -> Answer<Vec<CompletionItem>> {
        let at = parameters.text_document_position_params;
        let Some((index, place)) = self.place(&at)? else {
            return Ok(Vec::new());
        };
        if let Some(paths) = firebox_ide::complete_path(&Disk, &index, place) {
            // An editor's own idea of a word stops at a dot or a dash, and would double what is before it.
            let typed = Lines::new(&index.sources[place.file].text).range(paths.typed);
            let item = |entry| completion_item(entry, Some(typed));
            return Ok(paths.entries.into_iter().map(item).collect());
        }
        let trigger = parameters.context.and_then(|it| it.trigger_character);
        // Outside a path, a `/` divides or starts a comment.
        if matches!(trigger.as_deref(), Some("/" | "\"")) {
            return Ok(Vec::new());
        }
        let names = firebox_ide::complete(&index, place).into_iter();
        Ok(names.map(|name| completion_item(name, None)).collect())
    }

    /// Lists the forms of the function whose call is open at a position.
    pub fn signature_help(
        &mut self,
        at: TextDocumentPositionParams,
    ) -> Answer<Option<SignatureHelp>> {
        let found = self.place(&at)?;
        let help = found.and_then(|(index, place)| firebox_ide::signature_help(&index, place));
        let takes_offsets = self.client_supports(
            "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
        );
        Ok(help.map(|help| {
            let signatures = help.signatures.into_iter().map(|signature| {
                // Offsets are better, since one parameter's text may be a part of another's.
                let mut start = signature.start.len() as u32 + 1;
                let parameters = signature.parameters.iter().map(|text| {
                    let offsets = (start, start + text.len() as u32);
                    start = offsets.1 + 2;
                    let label = if takes_offsets {
                        offsets.into()
                    } else {
                        text.clone().into()
                    };
                    ParameterInformation::new(label, None)
                });
                SignatureInformation {
                    parameters: Some(parameters.collect()),
                    label: signature.label(),
                    documentation: (!signature.text.is_empty()).then(|| signature.text.into()),
                    active_parameter: None,
                }
            });
            SignatureHelp {
                signatures: signatures.collect(),
                active_signature: Some(help.active as u32),
                active_parameter: Some(ActiveParameter::Int(help.argument as u32)),
            }
        }))
    }

    /// Lists the colours that are written in a file.
    pub fn colours(&mut self, parameters: DocumentColorParams) -> Answer<Vec<ColorInformation>> {
        let Some((index, file)) = self.file(&parameters.text_document.uri)? else {
            return Ok(Vec::new());
        };
        let lines = Lines::new(&index.sources[file].text);
        let colours = firebox_ide::colours(&index, file).into_iter();
        let placed = colours.map(|(span, [red, green, blue])| {
            ColorInformation::new(lines.range(span.range()), Color::new(red, green, blue, 1.0))
        });
        Ok(placed.collect())
    }

    /// Gives the text for a colour that has been picked.
    pub fn colour_presentation(
        &mut self,
        ColorPresentationParams { color, range, .. }: ColorPresentationParams,
    ) -> Answer<[ColorPresentation; 1]> {
        let text = firebox_ide::colour_text([color.red, color.green, color.blue]);
        Ok([ColorPresentation {
            label: text.clone(),
            text_edit: Some(TextEdit::new(range, text)),
            additional_text_edits: None,
        }])
    }
}

/// Without `replaced`, the editor replaces the word at the cursor.
fn completion_item(completion: Completion, replaced: Option<Range>) -> CompletionItem {
    let label = completion.label;
    let shown_kind = match completion.kind {
        CompletionKind::Local | CompletionKind::Global | CompletionKind::HostName => {
            CompletionItemKind::Variable
        }
        CompletionKind::Field => CompletionItemKind::Field,
        CompletionKind::Function | CompletionKind::BuiltinFunction => CompletionItemKind::Function,
        CompletionKind::Struct => CompletionItemKind::Struct,
        CompletionKind::Macro => CompletionItemKind::Constant,
        CompletionKind::Keyword => CompletionItemKind::Keyword,
        CompletionKind::Folder => CompletionItemKind::Folder,
        CompletionKind::File => CompletionItemKind::File,
    };
    CompletionItem {
        sort_text: Some(format!("{:02}{label}", completion.kind as u8)),
        text_edit: replaced
            .map(|range| CompletionItemTextEdit::TextEdit(TextEdit::new(range, label.clone()))),
        label,
        kind: Some(shown_kind),
        detail: Some(completion.detail).filter(|detail| !detail.is_empty()),
        documentation: (!completion.help.is_empty()).then(|| completion.help.into()),
        ..Default::default()
    }
}

/// Code has no backticks, so nothing in it can end the block.
fn code_block(code: &str) -> String {
    format!("```glsl\n{}\n```", code.replace('`', "'"))
}

/// A comment must not become a link, a picture or a tag. Between backticks it is text already.
fn as_text(text: &str) -> String {
    let lines = text.lines().map(|line| {
        let has_pairs = line.matches('`').count() % 2 == 0 && !line.contains("``");
        let mut is_code = false;
        let mut escaped = String::new();
        for character in line.chars() {
            if character == '`' && has_pairs {
                is_code = !is_code;
            } else if !is_code && "\\`*_[]<>#&~|".contains(character) {
                escaped.push('\\');
            }
            escaped.push(character);
        }
        escaped
    });
    lines.collect::<Vec<_>>().join("\n")
}
