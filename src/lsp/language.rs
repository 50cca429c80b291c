//! Hovers, completions, signatures and colours.

use gen_lsp_types::{
    ActiveParameter, Color, ColorInformation, ColorPresentation, ColorPresentationParams,
    CompletionItem, CompletionItemKind, DocumentColorParams, Hover, MarkupContent, MarkupKind,
    ParameterInformation, SignatureHelp, SignatureInformation, TextDocumentPositionParams,
    TextEdit,
};

use super::error::RequestError;
use super::positions::Lines;
use super::server::Server;
use crate::analysis::{self, Completion, CompletionKind};

impl Server {
    pub fn hover(&mut self, at: TextDocumentPositionParams) -> Result<Option<Hover>, RequestError> {
        let Some((index, place)) = self.workspace.place(&at)? else {
            return Ok(None);
        };
        let Some(hover) = analysis::hover(&index, place) else {
            return Ok(None);
        };
        let mut parts = vec![code_block(&hover.code), as_text(&hover.text)];
        let name = index.sources.text(hover.span);
        if let Some(values) = self.live_values_of(&index.path(place.file), at.position.line, name) {
            parts.extend(["At the picked pixel:".to_owned(), code_block(&values)]);
        }
        parts.retain(|part| !part.is_empty());
        Ok(Some(Hover {
            contents: MarkupContent::new(MarkupKind::Markdown, parts.join("\n\n")).into(),
            range: Some(Lines::new(&index.sources[place.file].text).range(hover.span.range())),
        }))
    }

    pub fn complete(
        &mut self,
        at: TextDocumentPositionParams,
    ) -> Result<Vec<CompletionItem>, RequestError> {
        let completions = self
            .workspace
            .place(&at)?
            .map(|(index, place)| analysis::complete(&index, place));
        Ok(completions
            .into_iter()
            .flatten()
            .map(completion_item)
            .collect())
    }

    pub fn signature_help(
        &mut self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<SignatureHelp>, RequestError> {
        let help = self
            .workspace
            .place(&at)?
            .and_then(|(index, place)| analysis::signature_help(&index, place));
        Ok(help.map(|help| {
            let signatures = help.signatures.into_iter().map(|signature| {
                // Offsets, since one parameter's text may be a part of another's.
                let mut start = signature.start.len() as u32 + 1;
                let parameters = signature.parameters.iter().map(|text| {
                    let offsets = (start, start + text.len() as u32);
                    start = offsets.1 + 2;
                    ParameterInformation::new(offsets.into(), None)
                });
                SignatureInformation {
                    parameters: Some(parameters.collect()),
                    label: format!("{}({})", signature.start, signature.parameters.join(", ")),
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

    pub fn colours(
        &mut self,
        parameters: DocumentColorParams,
    ) -> Result<Vec<ColorInformation>, RequestError> {
        let Some((index, file)) = self.workspace.file(&parameters.text_document.uri)? else {
            return Ok(Vec::new());
        };
        let lines = Lines::new(&index.sources[file].text);
        let colours = analysis::colours(&index, file).into_iter();
        Ok(colours
            .map(|(span, [red, green, blue])| {
                ColorInformation::new(lines.range(span.range()), Color::new(red, green, blue, 1.0))
            })
            .collect())
    }

    pub fn colour_presentation(
        &mut self,
        ColorPresentationParams { color, range, .. }: ColorPresentationParams,
    ) -> Result<[ColorPresentation; 1], RequestError> {
        let text = analysis::colour_text([color.red, color.green, color.blue]);
        Ok([ColorPresentation {
            label: text.clone(),
            text_edit: Some(TextEdit::new(range, text)),
            additional_text_edits: None,
        }])
    }
}

fn completion_item(
    Completion {
        label,
        kind,
        detail,
        help,
    }: Completion,
) -> CompletionItem {
    let shown_kind = match kind {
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
        sort_text: Some(format!("{:02}{label}", kind as u8)),
        label,
        kind: Some(shown_kind),
        detail: (!detail.is_empty()).then_some(detail),
        documentation: (!help.is_empty()).then(|| help.into()),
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
