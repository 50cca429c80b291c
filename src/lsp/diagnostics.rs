//! Sends each open file its errors, its warnings and its inactive code.

use std::path::Path;

use firebox_core::files::Files;
use firebox_glsl::diagnostic::{Diagnostic, Severity};
use firebox_ide::FileContext;
use firebox_os::Disk;
use gen_lsp_types::{self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag};
use serde_json::json;

use super::positions::Lines;
use super::server::Server;
use super::transport;

impl Server {
    /// Sends the diagnostics of each open file, unless the editor has them already.
    pub fn publish_diagnostics(&mut self) {
        for (path, document) in self.documents.iter() {
            let context = self.workspace.context(path);
            let diagnostics = self.diagnostics_of(path, &context, &Lines::new(&document.text));
            let current = (document.version, diagnostics);
            if self.published.get(path) != Some(&current) {
                let news =
                    json!({ "uri": document.uri, "version": current.0, "diagnostics": current.1 });
                transport::notify("textDocument/publishDiagnostics", news);
                self.published.insert(path.clone(), current);
            }
        }
        self.workspace.trim();
    }

    fn diagnostics_of(
        &self,
        path: &Path,
        context: &FileContext,
        lines: &Lines<'_>,
    ) -> Vec<lsp::Diagnostic> {
        let problems = firebox_ide::problems(context).into_iter();
        let converted = problems.filter_map(|each| self.convert(path, context, lines, &each));
        let inactive = |file| firebox_ide::inactive_code(&context.index, file);
        let runs = context.file.into_iter().flat_map(inactive);
        let dimmed = runs.map(|run| lsp::Diagnostic {
            range: lines.range(run.range()),
            severity: Some(DiagnosticSeverity::Hint),
            source: Some("firebox".into()),
            message: "this code is not active".to_owned().into(),
            tags: Some(vec![DiagnosticTag::Unnecessary]),
            ..Default::default()
        });
        converted.chain(dimmed).collect()
    }

    /// A shader also gets the errors of its includes, on its first line or on the `#include` itself.
    fn convert(
        &self,
        path: &Path,
        context: &FileContext,
        lines: &Lines<'_>,
        problem: &Diagnostic,
    ) -> Option<lsp::Diagnostic> {
        let index = &context.index;
        let hint = problem.hint.as_ref().map(|hint| format!(" ({hint})"));
        let mut message = problem.message.clone() + &hint.unwrap_or_default();
        let mut marked = problem.span();
        let mut location = None;
        let is_here = marked.is_some_and(|span| Some(span.file) == context.file);
        if let Some(place) = &problem.place
            && !is_here
            && Disk.tidy(place.path()) != path
        {
            if index.root != path || problem.severity != Severity::Error {
                return None;
            }
            location = marked.and_then(|span| self.location(index, span));
            marked = marked.and_then(|span| index.include_leading_to(span.file, context.file?));
            let name = place.path().file_name()?.display();
            let line = problem.position().map(|at| format!(":{}", at.line));
            message = format!("in {name}{}: {message}", line.unwrap_or_default());
        }
        let first_line = lines.line(0).unwrap_or_default();
        let related = |place| DiagnosticRelatedInformation::new(place, problem.message.clone());
        Some(lsp::Diagnostic {
            range: lines.range(marked.map_or(first_line, |span| span.range())),
            severity: Some(match problem.severity {
                Severity::Error => DiagnosticSeverity::Error,
                Severity::Warning => DiagnosticSeverity::Warning,
                Severity::Note => DiagnosticSeverity::Information,
            }),
            code: Some(problem.code.to_string().into()),
            source: Some("firebox".into()),
            message: message.into(),
            related_information: location.map(|location| vec![related(location)]),
            ..Default::default()
        })
    }
}
