//! Prints a module, and has ANGLE check the text. Each fault leads back to the user's own line.

use std::cell::RefCell;

use firebox_core::validate::{Browser, Listing, Origin, Stage};
use firebox_glsl::Span;
use firebox_glsl::diagnostic::Failure;

use crate::job::ExportJob;
use crate::module::{Module, Stmt};
use crate::write::{TargetLanguage, Writer, with_spaces};

/// This stands before each statement until the text is split into lines. No comment holds a control character.
const MARK: char = '\u{1}';

/// A `Surroundings` holds the code round a module's body, as the browser gets it.
pub(super) struct Surroundings<'a> {
    pub browser: Browser,
    pub before: &'a str,
    pub after: &'a str,
}

/// `MarkedGlsl` is GLSL with a mark before each statement, which numbers its place in this list.
#[derive(Default)]
struct MarkedGlsl(RefCell<Vec<Span>>);

impl TargetLanguage for MarkedGlsl {
    fn statement(&self, writer: &Writer<'_>, stmt: &Stmt) -> Option<String> {
        let span = span_of(writer.module, stmt)?;
        let text = writer.statement_as_glsl(stmt);
        let mut spans = self.0.borrow_mut();
        spans.push(span);
        Some(format!("{MARK}{}{MARK}{text}", spans.len() - 1))
    }
}

/// Gives the text of the module's body, if the browser takes it within its `surroundings`.
pub(super) fn checked_body(
    job: &ExportJob<'_>,
    module: &Module,
    surroundings: &Surroundings<'_>,
) -> Result<String, Failure> {
    let language = MarkedGlsl::default();
    let writer = Writer {
        module,
        language: &language,
    };
    let marked = writer.block(&module.body);
    let spans = language.0.into_inner();

    let mut body = String::new();
    let mut listing = Listing::default();
    let mut span = None;
    for line in surroundings.before.lines() {
        listing.line(line, None);
    }
    for line in marked.lines() {
        let pieces = || line.split(MARK);
        if let Some(number) = pieces().nth(1) {
            span = number.parse().ok().map(|index: usize| spans[index]);
        }
        let text: String = pieces().step_by(2).collect();
        listing.line(text.split("//").next().unwrap_or_default(), span);
        body.extend([text.as_str(), "\n"]);
    }
    for line in surroundings.after.lines() {
        listing.line(line, None);
    }
    verdict(job, module, surroundings.browser, &listing)?;
    Ok(with_spaces(&body))
}

/// Gives the error for code at `span` that `browser` cannot run.
pub(super) fn refusal(
    module: &Module,
    browser: Browser,
    span: Option<Span>,
    message: &str,
) -> Failure {
    let way_out = match browser {
        Browser::Webgl1 => {
            "write it another way, or export to WebGL 2 with `--to shadertoy`, `--to three` or `--to html`"
        }
        Browser::Webgl2 => {
            "write it in GLSL ES 3.00, or bake the shader into a flipbook with `firebox render --sheet`"
        }
    };
    module.refuse(span, message, way_out)
}

/// Finds where the user wrote `stmt`.
pub(super) fn span_of(module: &Module, stmt: &Stmt) -> Option<Span> {
    let mut span = stmt.declared_name().and_then(|it| module.names[it].span);
    for expr in stmt.parts().0 {
        expr.visit(&mut |part| span = span.or(part.span));
    }
    span
}

/// Only the first error is kept. ANGLE's hints and fixes are about the text that it saw, which the user never does.
fn verdict(
    job: &ExportJob<'_>,
    module: &Module,
    browser: Browser,
    listing: &Listing,
) -> Result<(), Failure> {
    let origin = Origin {
        sources: &module.sources,
        file: job.tuned.sketch.root,
    };
    let validator = job.world.validator;
    let outcome = validator.validate_for(browser, listing, Stage::Fragment, origin);
    match outcome.as_ref().err().and_then(|failure| failure.0.first()) {
        Some(first) => Err(refusal(module, browser, first.span(), &first.message)),
        None => outcome.map(drop),
    }
}
