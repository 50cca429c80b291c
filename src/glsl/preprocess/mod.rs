//! The GLSL preprocessor, with `#include`.
//!
//! firebox has its own because it must know what is active code before any compiler sees it: to
//! follow only live includes, to find the uniforms, and to stop a macro that doubles without end.

mod condition;
mod include;
mod macros;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use smol_str::SmolStr;

pub use include::file_name;
pub use macros::Macros;

use super::{Reader, Token, TokenKind, weight};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{FileId, Span, limits};

/// What a load's options and the dialect decide about a run of the preprocessor.
#[derive(Clone, Debug, Default)]
pub struct PreprocessOptions {
    /// Names that the host defines, and a shader may define again.
    pub host_defines: Vec<(String, String)>,
    /// Names from `-D`, which win over a shader's own definition.
    pub user_defines: Vec<(String, String)>,
    pub include_folders: Vec<PathBuf>,
    /// The folder that `res://` stands for.
    pub resource_root: Option<PathBuf>,
}

/// A directive that is left for the dialect to act on.
#[derive(Clone, Debug)]
pub struct Directive {
    pub name: Token,
    pub arguments: Vec<Token>,
    pub span: Span,
}

#[derive(Default)]
pub struct Expanded {
    pub tokens: Vec<Token>,
    pub directives: Vec<Directive>,
    /// Every name that a conditional mentions, active or not.
    pub tested_names: BTreeSet<SmolStr>,
    /// As they stand at the end.
    pub macros: Macros,
    /// Every file that was read, in order.
    pub files: Vec<FileId>,
    /// The text as written, with each active include replaced by the file that it names.
    pub flattened: Vec<Span>,
}

/// A fault at a place whose line has not been looked up.
struct Fault(Option<Span>, String);

impl Fault {
    fn at(token: &Token, message: impl Into<String>) -> Self {
        Self(token.span, message.into())
    }
}

/// Counts source text against its limit as includes and macros multiply it.
#[derive(Default)]
struct Budget(u64);

impl Budget {
    fn spend(&mut self, bytes: u64, span: Option<Span>) -> Result<(), Fault> {
        self.0 = self.0.saturating_add(bytes);
        if self.0 <= limits::SOURCE_BYTES {
            return Ok(());
        }
        let limit = limits::SOURCE_BYTES / limits::MIB;
        Err(Fault(
            span,
            format!("with includes and macros, the source is larger than the limit of {limit} MiB"),
        ))
    }

    fn spend_on(&mut self, tokens: &[Token], span: Option<Span>) -> Result<(), Fault> {
        self.spend(
            tokens
                .iter()
                .map(|token| token.text.len() as u64 + u64::from(token.spaced))
                .sum(),
            span,
        )
    }
}

/// Preprocesses `files` as one text.
pub fn preprocess(
    reader: &mut Reader,
    files: &[FileId],
    setup: &PreprocessOptions,
) -> Result<Expanded, Failure> {
    let mut run = Preprocessor {
        reader,
        setup,
        out: Expanded {
            macros: Macros::predefined(setup),
            ..Expanded::default()
        },
        unexpanded: Vec::new(),
        conditions: Vec::new(),
        open_files: Vec::new(),
        once_only: HashSet::new(),
        found: HashMap::new(),
        idle_includes: HashMap::new(),
        lines_kept: 0,
        budget: Budget::default(),
    };
    let outcome = files
        .iter()
        .try_for_each(|&file| run.file(file))
        .and_then(|()| run.finish());
    let expanded = run.out;
    match outcome {
        Ok(()) => check_tokens(reader, &expanded.tokens).map(|()| expanded),
        Err(Fault(span, message)) => reader.fail(span, message),
    }
}

/// Refuses what no compiler could explain, or survive.
fn check_tokens(reader: &Reader, tokens: &[Token]) -> Result<(), Failure> {
    let mut depth = 0;
    for token in tokens {
        depth = (depth + token.nesting()).max(0);
        if depth > limits::NESTING_DEPTH as isize {
            return reader.fail(
                token.span,
                format!(
                    "brackets are nested past the limit of {}",
                    limits::NESTING_DEPTH
                ),
            );
        }
        if token.kind == TokenKind::Stray {
            return Err(stray(token)
                .at(reader.files.sources.place(token.span))
                .into());
        }
    }
    weight::check(tokens).or_else(|(span, fault)| reader.fail(span, fault))
}

fn stray(token: &Token) -> Diagnostic {
    let c = token.text.chars().next().unwrap_or_default();
    let error = Diagnostic::error(format!("stray character `{c}` (U+{:04X})", u32::from(c)));
    match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => {
            error.hint("this is a dash from a web page or a word processor: type `-`")
        }
        '\u{D7}' | '\u{2217}' => error.hint("type `*` to multiply"),
        '\u{37E}' | '\u{FF1B}' => error.hint("this only looks like a semicolon: type `;`"),
        '\\' => error
            .hint("a backslash continues a line only when nothing follows it, not even a space"),
        _ => {
            error.hint("outside comments, a shader holds only ASCII letters, digits and operators")
        }
    }
}

/// One `#if` that has not met its `#endif`.
struct Condition {
    span: Option<Span>,
    active: bool,
    /// No later branch can be taken.
    settled: bool,
    seen_else: bool,
}

struct Preprocessor<'a> {
    reader: &'a mut Reader,
    setup: &'a PreprocessOptions,
    out: Expanded,
    /// Code waits here until a macro changes, since a call may span lines and conditionals.
    unexpanded: Vec<Token>,
    conditions: Vec<Condition>,
    /// The chain of includes, each with the macros' revision when it was entered.
    open_files: Vec<(FileId, u64)>,
    once_only: HashSet<FileId>,
    found: HashMap<(FileId, String), FileId>,
    /// Files that added nothing at some revision of the macros, with what reading them cost.
    idle_includes: HashMap<FileId, (u64, u64)>,
    lines_kept: usize,
    budget: Budget,
}

impl Preprocessor<'_> {
    fn file(&mut self, file: FileId) -> Result<(), Fault> {
        if self.reader.files.sources[file].text.len() as u64 > limits::SOURCE_BYTES {
            self.budget.spend(u64::MAX, Some(Span::new(file, 0..0)))?;
        }
        let lexed = self.reader.lexed(file);
        if lexed.open_comment.is_some() {
            return Err(Fault(lexed.open_comment, "this comment never ends".into()));
        }
        if !self.out.files.contains(&file) {
            self.out.files.push(file);
        }
        self.open_files.push((file, self.out.macros.revision()));
        let mut copied = lexed.body.start;
        for line in lexed.lines.iter().map(|line| &lexed.tokens[line.clone()]) {
            match line {
                [hash, name, arguments @ ..] if hash.is("#") => {
                    let span = line_span(line, file);
                    self.budget.spend_on(line, hash.span)?;
                    let directive = Directive {
                        name: name.clone(),
                        arguments: arguments.to_vec(),
                        span,
                    };
                    if name.is("include") && self.is_active() {
                        self.out
                            .flattened
                            .push(Span::new(file, copied..span.range().start));
                        copied = span.range().end;
                        self.include(&directive)?;
                    } else {
                        self.directive(directive)?;
                    }
                }
                [hash] if hash.is("#") => {}
                code if self.is_active() => {
                    self.budget.spend_on(code, code[0].span)?;
                    self.unexpanded.extend_from_slice(code);
                    self.lines_kept += 1;
                }
                skipped => self.budget.spend(1, skipped[0].span)?,
            }
        }
        self.out
            .flattened
            .push(Span::new(file, copied..lexed.body.end));
        self.open_files.pop();
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Fault> {
        match self.conditions.last() {
            Some(open) => Err(Fault(open.span, "this conditional has no `#endif`".into())),
            None => self.expand_waiting(),
        }
    }

    fn is_active(&self) -> bool {
        self.conditions
            .last()
            .is_none_or(|condition| condition.active)
    }

    fn expand_waiting(&mut self) -> Result<(), Fault> {
        let code = std::mem::take(&mut self.unexpanded);
        self.out.tokens.extend(self.out.macros.expand(
            code,
            false,
            &self.reader.files.sources,
            &mut self.budget,
        )?);
        Ok(())
    }

    fn directive(&mut self, directive: Directive) -> Result<(), Fault> {
        let Directive {
            name,
            arguments,
            span,
        } = &directive;
        match name.text.as_str() {
            "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => {
                self.conditional(&directive)?
            }
            _ if !self.is_active() => {}
            "define" | "undef" => {
                self.expand_waiting()?;
                let Some((defined, rest)) =
                    arguments.split_first().filter(|(first, _)| first.is_word())
                else {
                    return Err(Fault::at(name, format!("`#{}` needs a name", name.text)));
                };
                if name.is("define") {
                    self.out.macros.define(defined, rest)?
                } else {
                    self.out.macros.undefine(defined)
                }
            }
            "error" => {
                return Err(Fault(
                    Some(*span),
                    self.reader.files.sources.text(*span).to_owned(),
                ));
            }
            "pragma" if arguments.first().is_some_and(|word| word.is("once")) => {
                drop(self.once_only.insert(span.file))
            }
            // Diagnostics give real lines, and no pragma changes a picture.
            "line" | "pragma" => {}
            _ => {
                self.lines_kept += 1;
                self.out.directives.push(directive);
            }
        }
        Ok(())
    }

    fn conditional(&mut self, directive: &Directive) -> Result<(), Fault> {
        let name = &directive.name;
        let words = directive.arguments.iter().filter(|token| token.is_word());
        self.out
            .tested_names
            .extend(words.map(|word| word.text.clone()));

        let mut condition = if name.text.starts_with("if") {
            Condition {
                span: Some(directive.span),
                active: false,
                settled: !self.is_active(),
                seen_else: false,
            }
        } else {
            self.conditions
                .pop()
                .ok_or_else(|| Fault::at(name, format!("`#{}` has no `#if`", name.text)))?
        };
        if name.is("endif") {
            return Ok(());
        }
        if condition.seen_else && self.is_active() {
            return Err(Fault::at(
                name,
                format!("`#{}` cannot follow `#else`", name.text),
            ));
        }
        condition.active = !condition.settled && self.holds(directive)?;
        condition.settled |= condition.active;
        condition.seen_else = name.is("else");
        self.conditions.push(condition);
        Ok(())
    }

    fn holds(
        &mut self,
        Directive {
            name, arguments, ..
        }: &Directive,
    ) -> Result<bool, Fault> {
        match (name.text.as_str(), arguments.first()) {
            ("else", _) => Ok(true),
            (_, None) => Err(Fault::at(
                name,
                format!("`#{}` needs something to test", name.text),
            )),
            ("ifdef" | "ifndef", Some(tested)) => {
                Ok(self.out.macros.has(&tested.text) == name.is("ifdef"))
            }
            _ => {
                let tokens = self.out.macros.expand(
                    arguments.clone(),
                    true,
                    &self.reader.files.sources,
                    &mut self.budget,
                )?;
                condition::holds(&tokens, name)
            }
        }
    }
}

fn line_span(line: &[Token], file: FileId) -> Span {
    let edge = |token: Option<&Token>| token.and_then(|token| token.span).map_or(0..0, Span::range);
    Span::new(file, edge(line.first()).start..edge(line.last()).end)
}

#[cfg(test)]
mod tests;
