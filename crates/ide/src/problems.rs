//! What `check` would say of a shader, as far as that can be told with no driver.

use std::collections::BTreeSet;

use firebox_core::hosts::host_files;
use firebox_core::load::folder::has_sure_ending;
use firebox_core::sketch::{Pass, Values};
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::{FileId, ProblemKind, Span};

use super::index::Index;
use super::workspace::FileContext;

/// Lists the problems of the shader that an open file is a part of.
pub fn problems(context: &FileContext) -> Vec<Diagnostic> {
    let index = &context.index;
    let mut problems = problems_of_shader(index);
    // A library that no shader uses may rely on anything. A file with no pass is no text, or is past a limit.
    if context.is_unused_library && !has_sure_ending(&index.root) && !index.passes.is_empty() {
        problems.retain(|problem| problem.span().is_some() && is_fault_anywhere(index, problem));
    }
    problems
}

/// Lists a shader's errors, or if it has none, its warnings and notes.
fn problems_of_shader(index: &Index) -> Vec<Diagnostic> {
    let mut errors = index.errors.clone();
    let Some(sketch) = &index.sketch else {
        return errors;
    };
    let is_desktop = |pass: &&Pass| !pass.fragment.language.is_webgl();
    let desktop = sketch.passes.iter().filter(is_desktop);
    errors.extend(desktop.flat_map(|pass| desktop_errors(index, pass)));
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
        let so_far = tree.tokens().iter().take(token + 1);
        let span = so_far.rev().find_map(|token| token.span);
        let error = index.sources.error(code, span, message);
        error.in_file(&index.root)
    };
    if let Some(error) = tree.syntax().errors.first() {
        let message = format!("syntax error: {}", error.expected);
        return vec![at(Code::SyntaxError, error.token, message)];
    }
    // An extension may declare anything.
    let is_certain = |kind| kind != ProblemKind::Undeclared || pass.fragment.extensions.is_empty();
    let certain = tree.problems().iter().filter(|each| is_certain(each.kind));
    let errors = certain.map(|problem| {
        let message = problem.kind.describe(&tree.token(problem.token).text);
        at(problem.kind.code(), problem.token, message)
    });
    errors.collect()
}

/// Says whether `problem` would be one in any shader that included the code.
fn is_fault_anywhere(index: &Index, problem: &Diagnostic) -> bool {
    // An unknown type is a syntax error to a compiler, and not to firebox's parser.
    let mut trees = index.passes.iter().map(|pass| &pass.tree);
    let does_not_parse = trees.any(|tree| !tree.syntax().errors.is_empty());
    let ending = index.root.extension().unwrap_or_default();
    let mut foreign_endings = host_files().filter_map(|host| host.library_ending);
    let is_glsl = foreign_endings.all(|foreign| ending != foreign);
    let is_syntax_error = problem.code == Code::SyntaxError && does_not_parse && is_glsl;
    is_syntax_error || problem.code == Code::StrayCharacter
}

/// Lists the runs of lines of `file` that no pass compiles.
pub fn inactive_code(index: &Index, file: FileId) -> BTreeSet<Span> {
    let passes = || index.passes_with(file);
    let runs = passes().flat_map(|pass| &pass.expanded.inactive).copied();
    runs.filter(|&run| run.file == file && passes().all(|pass| !pass.is_active(run)))
        .collect()
}
