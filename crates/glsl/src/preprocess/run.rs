//! Reads files line by line, and acts on their directives.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::expand::{ExpansionContext, expand};
use super::fault::{Fault, RunState};
use super::history::{MacroChange, MacroHistory};
use super::macros::Macros;
use super::named_file::include_arguments;
use super::options::PreprocessOptions;
use super::output::{Directive, Expanded};
use super::provider::SourceProvider;
use super::repeats::without_repeated_declarations;
use crate::diagnostic::{Code, Diagnostic, Failure, Faults};
use crate::token::{Token, TokenKind};
use crate::{FileId, Sources, Span, limits};

/// Preprocesses `files` as one text.
pub fn preprocess(
    provider: &mut dyn SourceProvider,
    files: &[FileId],
    options: &PreprocessOptions,
    faults: &mut Faults,
) -> Result<Expanded, Failure> {
    let predefined = Macros::predefined(options);
    let mut run = Preprocessor {
        provider,
        options,
        output: Expanded {
            macros: predefined.clone(),
            ..Expanded::default()
        },
        progress: RunState {
            recovers: faults.goes_on(),
            ..RunState::default()
        },
        unexpanded: Vec::new(),
        conditionals: Vec::new(),
        includes: IncludeState::default(),
        lines_kept: 0,
        macro_changes: Vec::new(),
    };
    let read = files.iter().try_for_each(|&file| run.file(file));
    let outcome = read.and_then(|()| run.finish());
    let mut output = run.output;
    output.macro_history = Arc::new(MacroHistory {
        predefined,
        changes: run.macro_changes,
        pieces: output.flattened.clone(),
    });
    let sources = run.provider.sources();
    for fault in run.progress.faults {
        faults.report(fault.located(sources))?;
    }
    outcome.map_err(|fault| fault.located(sources))?;
    check_nesting(sources, &output.tokens)?;

    let is_stray = |token: &Token| token.kind == TokenKind::Stray;
    if let Some(token) = output.tokens.iter().find(|token| is_stray(token)) {
        faults.report(stray(token, sources))?;
        output.tokens.retain(|token| !is_stray(token));
    }
    Ok(output)
}

/// Gives as much of the active code of `file` as can be had, for questions that come before a load.
/// The load itself reports the faults.
pub fn survey(
    provider: &mut dyn SourceProvider,
    file: FileId,
    options: &PreprocessOptions,
) -> Expanded {
    preprocess(provider, &[file], options, &mut Faults::collecting()).unwrap_or_default()
}

fn check_nesting(sources: &Sources, tokens: &[Token]) -> Result<(), Failure> {
    let limit = limits::NESTING_DEPTH;
    let mut depth = 0_usize;
    for token in tokens {
        depth = depth.saturating_add_signed(token.nesting());
        if depth > limit {
            let message = format!("brackets are nested past the limit of {limit}");
            return Err(sources.error(Code::PastLimit, token.span, message).into());
        }
    }
    Ok(())
}

/// No compiler explains these well.
fn stray(token: &Token, sources: &Sources) -> Diagnostic {
    let c = token.text.chars().next().unwrap_or_default();
    let (hint, meant) = match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => (
            "this is a dash from a web page or a word processor: type `-`",
            Some("-"),
        ),
        '\u{D7}' | '\u{2217}' => ("type `*` to multiply", Some("*")),
        '\u{37E}' | '\u{FF1B}' => ("this only looks like a semicolon: type `;`", Some(";")),
        '\\' => (
            "a backslash continues a line only when nothing follows it, not even a space",
            None,
        ),
        _ => (
            "outside comments, a shader holds only ASCII letters, digits and operators",
            None,
        ),
    };
    let message = format!("stray character `{c}` (U+{:04X})", u32::from(c));
    let error = sources
        .error(Code::StrayCharacter, token.span, message)
        .hint(hint);
    match meant {
        Some(meant) => error.respell(&c.to_string(), meant),
        None => error,
    }
}

/// A `Conditional` is one `#if` that has not met its `#endif`.
pub(super) struct Conditional {
    pub span: Span,
    pub is_active: bool,
    /// No later branch can be taken.
    pub is_settled: bool,
    pub has_else: bool,
}

/// An `IncludeState` is what one run remembers of the files that it has met.
#[derive(Default)]
pub(super) struct IncludeState {
    /// These files are being read. Each comes with the macros' revision when it was entered.
    pub open: Vec<(FileId, u64)>,
    pub once_only: HashSet<FileId>,
    /// This is set once some file has added to the code twice.
    pub has_repeats: bool,
    /// This records what a name led to from a file.
    pub found: HashMap<(FileId, String), FileId>,
    pub empty: HashMap<FileId, EmptyInclude>,
}

/// An `EmptyInclude` is a file that added nothing when it was included again.
#[derive(Clone, Copy)]
pub(super) struct EmptyInclude {
    /// The file adds nothing for as long as the macros stay at this revision.
    pub revision: u64,
    /// Reading the file counted this much against the limit.
    pub bytes: u64,
}

/// A `Preprocessor` holds the state of one run.
pub(super) struct Preprocessor<'a> {
    pub provider: &'a mut dyn SourceProvider,
    pub options: &'a PreprocessOptions,
    pub output: Expanded,
    pub progress: RunState,
    /// Code waits here until a macro changes, since a call may span lines and conditionals.
    unexpanded: Vec<Token>,
    pub conditionals: Vec<Conditional>,
    pub includes: IncludeState,
    /// This counts the lines that have added to the output.
    pub lines_kept: usize,
    macro_changes: Vec<MacroChange>,
}

impl Preprocessor<'_> {
    /// Reads every line of `file`.
    pub fn file(&mut self, file: FileId) -> Result<(), Fault> {
        if self.provider.sources()[file].text.len() as u64 > limits::SOURCE_BYTES {
            self.progress.spend(u64::MAX, Some(Span::new(file, 0..0)))?;
        }
        let lexed = self.provider.lexed(file);
        if lexed.open_comment.is_some() {
            let fault = Fault::new(lexed.open_comment, "this comment never ends");
            self.progress.recover(fault)?;
        }
        let is_new = !self.output.files.contains(&file);
        if is_new {
            self.output.files.push(file);
        }
        let revision = self.output.macros.revision();
        self.includes.open.push((file, revision));

        let mut copied = lexed.body.start;
        let mut inactive: Option<Span> = None;
        for line in lexed.token_lines() {
            let span = line_span(line, file);
            let was_active = self.is_active();
            if was_active && include_arguments(line).is_some() {
                let before = Span::new(file, copied..span.range().start);
                self.output.flattened.push(before);
                copied = span.range().end;
            }
            self.line(line, span)
                .or_else(|fault| self.progress.recover(fault))?;
            if is_new && !was_active && !self.is_active() {
                inactive.get_or_insert(span).end = span.end;
            } else {
                self.output.inactive.extend(inactive.take());
            }
        }
        self.output.inactive.extend(inactive);
        let rest = Span::new(file, copied..lexed.body.end);
        self.output.flattened.push(rest);
        self.includes.open.pop();
        Ok(())
    }

    fn line(&mut self, line: &[Token], span: Span) -> Result<(), Fault> {
        match line {
            _ if self.is_active()
                && let Some(arguments) = include_arguments(line) =>
            {
                self.progress.spend_on(line)?;
                self.include(arguments, span)
            }
            [hash, name, arguments @ ..] if hash.is("#") => {
                self.progress.spend_on(line)?;
                self.directive(name, arguments, span)
            }
            [hash] if hash.is("#") => Ok(()),
            code if self.is_active() => {
                self.progress.spend_on(code)?;
                self.unexpanded.extend_from_slice(code);
                self.lines_kept += 1;
                Ok(())
            }
            skipped => self.progress.spend(1, skipped[0].span),
        }
    }

    fn finish(&mut self) -> Result<(), Fault> {
        if let Some(open) = self.conditionals.last() {
            let fault = Fault::new(Some(open.span), "this conditional has no `#endif`");
            self.progress.recover(fault)?;
        }
        self.expand_waiting()?;
        if self.includes.has_repeats {
            self.output.tokens = without_repeated_declarations(&self.output.tokens);
        }
        Ok(())
    }

    /// Says whether the conditionals let the present line through.
    pub fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|open| open.is_active)
    }

    /// Expands `tokens` with the macros as they stand.
    pub fn expand(
        &mut self,
        tokens: Vec<Token>,
        context: ExpansionContext,
    ) -> Result<Vec<Token>, Fault> {
        let sources = self.provider.sources();
        let macros = &self.output.macros;
        expand(tokens, context, macros, sources, &mut self.progress)
    }

    fn expand_waiting(&mut self) -> Result<(), Fault> {
        if !self.unexpanded.is_empty() {
            let code = std::mem::take(&mut self.unexpanded);
            let mut expanded = self.expand(code, ExpansionContext::Code)?;
            self.output.tokens.append(&mut expanded);
        }
        Ok(())
    }

    fn directive(&mut self, name: &Token, arguments: &[Token], span: Span) -> Result<(), Fault> {
        match name.text.as_str() {
            "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => {
                self.conditional(name, arguments, span)?;
            }
            _ if !self.is_active() => {}

            "define" | "undef" => self.change_macro(name, arguments, span)?,
            "error" => return Err(Fault::new(Some(span), self.provider.sources().text(span))),
            "pragma" if arguments.first().is_some_and(|word| word.is("once")) => {
                self.includes.once_only.insert(span.file);
            }
            // Diagnostics give real lines, and no pragma changes a picture.
            "line" | "pragma" => {}
            _ => {
                self.lines_kept += 1;
                self.output.directives.push(Directive {
                    name: name.clone(),
                    arguments: arguments.to_vec(),
                    span,
                });
            }
        }
        Ok(())
    }

    fn change_macro(
        &mut self,
        directive: &Token,
        arguments: &[Token],
        span: Span,
    ) -> Result<(), Fault> {
        self.expand_waiting()?;
        let Some((name, rest)) = arguments.split_first().filter(|(name, _)| name.is_word()) else {
            let message = format!("`#{}` needs a name", directive.text);
            return Err(Fault::at(directive, message));
        };
        let macros = &mut self.output.macros;
        if directive.is("define") {
            macros.define(name, rest)?;
        } else {
            macros.undefine(name);
        }
        self.macro_changes.push(MacroChange {
            place: (self.output.flattened.len(), span.start),
            name: name.text.clone(),
            definition: macros.definition(&name.text),
        });
        Ok(())
    }
}

fn line_span(line: &[Token], file: FileId) -> Span {
    let bytes = |token: &Token| token.span.map_or(0..0, Span::range);
    let last = &line[line.len() - 1];
    Span::new(file, bytes(&line[0]).start..bytes(last).end)
}
