//! What `check` would say of a shader, as far as that can be told with no driver.

use firebox_core::hosts::host_files;
use firebox_core::sketch::{Pass, Values};
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::{FileId, ProblemKind, Span};

use super::index::Index;

/// A shader that has errors gets only those.
pub fn problems(index: &Index) -> Vec<Diagnostic> {
    let mut errors = index.errors.clone();
    let Some(sketch) = &index.sketch else {
        return errors;
    };
    for pass in sketch
        .passes
        .iter()
        .filter(|pass| !pass.fragment.language.is_webgl())
    {
        errors.extend(desktop_errors(index, pass));
    }
    if errors.is_empty() {
        sketch.notes_with(&Values::new())
    } else {
        errors
    }
}

/// Only a driver can judge desktop GLSL, so firebox's own checker stands in for it.
fn desktop_errors(index: &Index, pass: &Pass) -> Vec<Diagnostic> {
    let tree = &pass.fragment.tree;
    if let Some(failure) = pass.es_failure.clone().filter(|_| !tree.is_accepted()) {
        return failure.0;
    }
    let at = |code: Code, token: usize, message: String| {
        let span = tree
            .tokens()
            .iter()
            .take(token + 1)
            .rev()
            .find_map(|token| token.span);
        Diagnostic::error(code, message)
            .at(index.sources.place(span))
            .in_file(&index.root)
    };
    if let Some(error) = tree.syntax().errors.first() {
        return vec![at(
            Code::SyntaxError,
            error.token,
            format!("syntax error: {}", error.expected),
        )];
    }
    // An extension may declare anything.
    let is_certain =
        |kind: ProblemKind| kind != ProblemKind::Undeclared || pass.fragment.extensions.is_empty();
    let problems = tree
        .problems()
        .iter()
        .filter(|problem| is_certain(problem.kind));
    problems
        .map(|problem| {
            at(
                problem.kind.code(),
                problem.token,
                problem.kind.describe(&tree.token(problem.token).text),
            )
        })
        .collect()
}

/// Whether `problem` would be one in any shader that included the code.
pub fn is_fault_anywhere(index: &Index, problem: &Diagnostic) -> bool {
    // An unknown type is a syntax error to a compiler, and not to firebox's parser.
    let does_not_parse = index
        .passes
        .iter()
        .any(|pass| !pass.tree.syntax().errors.is_empty());
    let ending = index.root.extension().unwrap_or_default();
    let mut foreign_endings = host_files().filter_map(|host| host.library_ending);
    let is_glsl = foreign_endings.all(|foreign| ending != foreign);
    let is_syntax_error = problem.code == Code::SyntaxError && does_not_parse && is_glsl;
    is_syntax_error || problem.code == Code::StrayCharacter
}

/// The runs of lines of `file` that no pass compiles.
pub fn inactive_code(index: &Index, file: FileId) -> Vec<Span> {
    let runs = index
        .passes_with(file)
        .flat_map(|pass| &pass.expanded.inactive)
        .copied();
    let mut runs: Vec<Span> = runs
        .filter(|&run| run.file == file && index.passes_with(file).all(|pass| !pass.is_active(run)))
        .collect();
    runs.sort();
    runs.dedup();
    runs
}
