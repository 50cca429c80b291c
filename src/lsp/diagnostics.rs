//! Sends each open file its errors, its warnings and its inactive code.

use std::path::{Path, PathBuf};

use firebox_core::files::Files;
use firebox_core::load::folder::has_sure_ending;
use firebox_glsl::diagnostic::{Code, Diagnostic, Severity};
use firebox_os::Disk;
use gen_lsp_types as lsp;
use gen_lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, PublishDiagnosticsParams,
};

use super::positions::Lines;
use super::server::Server;
use super::transport;
use super::workspace::{FileContext, Workspace};

impl Server {
    pub fn publish_diagnostics(&mut self) {
        let paths: Vec<PathBuf> = self
            .workspace
            .documents
            .iter()
            .map(|(path, _)| path.clone())
            .collect();
        for path in paths {
            let context = self.workspace.context(&path);
            let diagnostics = diagnostics_of(&self.workspace, &path, &context);
            let Some(document) = self.workspace.documents.get(&path) else {
                continue;
            };
            let current = (document.version, diagnostics);
            if self.published.get(&path) != Some(&current) {
                let parameters = PublishDiagnosticsParams {
                    uri: document.uri.clone(),
                    version: Some(current.0),
                    diagnostics: current.1.clone(),
                };
                transport::notify("textDocument/publishDiagnostics", parameters);
                self.published.insert(path, current);
            }
        }
        self.workspace.trim();
    }
}

fn diagnostics_of(
    workspace: &Workspace,
    path: &Path,
    context: &FileContext,
) -> Vec<lsp::Diagnostic> {
    let lines = Lines::new(
        workspace
            .documents
            .get(path)
            .map_or("", |document| &document.text),
    );
    let problems = problems_of(path, context);
    let mut diagnostics: Vec<_> = problems
        .iter()
        .filter_map(|problem| convert(workspace, path, context, &lines, problem))
        .collect();
    let inactive = context
        .file
        .map(|file| firebox_ide::inactive_code(&context.index, file));
    diagnostics.extend(inactive.into_iter().flatten().map(|run| lsp::Diagnostic {
        tags: Some(vec![DiagnosticTag::Unnecessary]),
        ..diagnostic(
            lines.range(run.range()),
            DiagnosticSeverity::Hint,
            None,
            "this code is not active".into(),
        )
    }));
    diagnostics
}

/// A library that no shader uses may rely on anything, so only what cannot even be read is a fault in it.
pub fn problems_of(path: &Path, context: &FileContext) -> Vec<Diagnostic> {
    let mut problems = firebox_ide::problems(&context.index);
    if context.is_unused_library && !has_sure_ending(path) && context.index.could_be_read() {
        problems.retain(|problem| {
            problem.span().is_some() && firebox_ide::is_fault_anywhere(&context.index, problem)
        });
    }
    problems
}

/// A shader also gets the errors of its includes, on its first line or on the `#include` itself.
fn convert(
    workspace: &Workspace,
    path: &Path,
    context: &FileContext,
    lines: &Lines<'_>,
    problem: &Diagnostic,
) -> Option<lsp::Diagnostic> {
    let severity = match problem.severity {
        Severity::Error => DiagnosticSeverity::Error,
        Severity::Warning => DiagnosticSeverity::Warning,
        Severity::Note => DiagnosticSeverity::Information,
    };
    let message = problem.message.clone()
        + &problem
            .hint
            .as_ref()
            .map(|hint| format!(" ({hint})"))
            .unwrap_or_default();
    let first_line = lines.line(0).unwrap_or_default();
    let is_here = problem
        .span()
        .is_some_and(|span| Some(span.file) == context.file);
    if is_here
        || problem
            .place
            .as_ref()
            .is_none_or(|place| Disk.tidy(place.path()) == path)
    {
        return Some(diagnostic(
            lines.range(problem.span().map_or(first_line, |span| span.range())),
            severity,
            Some(problem.code),
            message,
        ));
    }
    if context.index.root != path || problem.severity != Severity::Error {
        return None;
    }
    let include = problem
        .span()
        .zip(context.file)
        .and_then(|(span, file)| context.index.include_leading_to(span.file, file));
    let location = problem
        .span()
        .and_then(|span| workspace.location(&context.index, span));
    let name = problem.place.as_ref()?.path().file_name()?.display();
    let line = problem
        .position()
        .map(|position| format!(":{}", position.line))
        .unwrap_or_default();
    Some(lsp::Diagnostic {
        related_information: location.map(|location| {
            vec![DiagnosticRelatedInformation::new(
                location,
                problem.message.clone(),
            )]
        }),
        ..diagnostic(
            lines.range(include.map_or(first_line, |span| span.range())),
            severity,
            Some(problem.code),
            format!("in {name}{line}: {message}"),
        )
    })
}

fn diagnostic(
    range: lsp::Range,
    severity: DiagnosticSeverity,
    code: Option<Code>,
    message: String,
) -> lsp::Diagnostic {
    lsp::Diagnostic {
        range,
        severity: Some(severity),
        code: code.map(|code| code.to_string().into()),
        source: Some("firebox".into()),
        message: message.into(),
        ..Default::default()
    }
}
