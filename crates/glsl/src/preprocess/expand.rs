//! Expands macros by the rules of C.

use std::collections::HashSet;

use super::fault::{Fault, RunState};
use super::macros::{Macro, Macros};
use crate::diagnostic::Failure;
use crate::lexer::generated_at;
use crate::token::Token;
use crate::{Sources, Span, limits};

/// An `ExpansionContext` says where tokens stand. Only a condition has `defined`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ExpansionContext {
    Code,
    Condition,
}

/// Expands code that is added to the shader's own.
pub fn expand_after(
    tokens: Vec<Token>,
    macros: &Macros,
    sources: &Sources,
) -> Result<Vec<Token>, Failure> {
    let progress = &mut RunState::default();
    let expanded = expand(tokens, ExpansionContext::Code, macros, sources, progress);
    expanded.map_err(|fault| fault.located(sources).into())
}

/// Expands every macro in `tokens`.
pub(super) fn expand(
    tokens: Vec<Token>,
    context: ExpansionContext,
    macros: &Macros,
    sources: &Sources,
    progress: &mut RunState,
) -> Result<Vec<Token>, Fault> {
    let mut expander = Expander {
        macros,
        sources,
        progress,
        context,
        expanding: HashSet::new(),
    };
    let expanded = expander.expand(tokens.into_iter().map(Item::new).collect(), 0)?;
    Ok(expanded.into_iter().map(|item| item.token).collect())
}

#[derive(Clone)]
struct Item {
    token: Token,
    /// A macro's name that was met inside that macro is never expanded again.
    is_final: bool,
}

impl Item {
    fn new(token: Token) -> Self {
        Self {
            token,
            is_final: false,
        }
    }
}

/// `PendingTokens` are still to be read: the input, or the body of a macro.
struct PendingTokens<'a> {
    macro_name: Option<&'a str>,
    items: std::vec::IntoIter<Item>,
}

/// A `Stack` holds the input, and above it the body of each macro that is being expanded.
type Stack<'a> = Vec<PendingTokens<'a>>;

struct Argument {
    /// `##` joins an argument as it is written.
    written: Vec<Item>,
    expanded: Vec<Item>,
}

/// A `Call` is one use of a macro.
struct Call<'t> {
    name: &'t Token,
    arguments: Vec<Argument>,
    /// This runs from the name to the closing bracket, or is the outer call that those came out of.
    extent: Option<Span>,
}

struct Expander<'a> {
    macros: &'a Macros,
    sources: &'a Sources,
    progress: &'a mut RunState,
    context: ExpansionContext,
    expanding: HashSet<&'a str>,
}

impl<'a> Expander<'a> {
    fn expand(&mut self, input: Vec<Item>, depth: usize) -> Result<Vec<Item>, Fault> {
        let mut output = Vec::with_capacity(input.len());
        let mut stack = vec![PendingTokens {
            macro_name: None,
            items: input.into_iter(),
        }];
        while let Some(item) = self.next(&mut stack) {
            let token = &item.token;
            if !token.is_word() || item.is_final {
                output.push(item);
            } else if let Some(number) = self.computed(token, &mut stack)? {
                let digits = generated_at(&number.to_string(), token.span);
                output.extend(digits.into_iter().map(|digits| {
                    Item::new(Token {
                        macro_call: token.written(),
                        ..digits
                    })
                }));
            } else if let Some((name, definition)) = self.macros.get(&token.text)
                && (definition.parameters.is_none() || opens_call(&stack))
                && let Some(call) = self.call(token, definition, &mut stack, depth)?
            {
                let body = self.substitute(definition, &call)?;
                self.expanding.insert(name);
                stack.push(PendingTokens {
                    macro_name: Some(name),
                    items: body.into_iter(),
                });
            } else {
                output.push(item);
            }
        }
        Ok(output)
    }

    fn next(&mut self, stack: &mut Stack<'a>) -> Option<Item> {
        loop {
            if let Some(mut item) = stack.last_mut()?.items.next() {
                item.is_final |=
                    !self.expanding.is_empty() && self.expanding.contains(item.token.text.as_str());
                return Some(item);
            }
            if let Some(finished) = stack.pop()?.macro_name {
                self.expanding.remove(finished);
            }
        }
    }

    /// Gives the value of a word that the preprocessor works out itself.
    fn computed(&mut self, word: &Token, stack: &mut Stack<'a>) -> Result<Option<usize>, Fault> {
        let line = |span: Span| self.sources[span.file].line_number(span.range().start);
        Ok(match word.text.as_str() {
            "__LINE__" => Some(word.span.map_or(0, line)),
            "__FILE__" => Some(0),
            "defined" if self.context == ExpansionContext::Condition => {
                let is_bracketed = opens_call(stack) && self.next(stack).is_some();
                let name = self.next(stack).filter(|name| name.token.is_word());
                let is_closed =
                    !is_bracketed || self.next(stack).is_some_and(|close| close.token.is(")"));
                match name {
                    Some(name) if is_closed => Some(usize::from(self.macros.has(&name.token.text))),
                    _ => return Err(Fault::at(word, "`defined` needs one name")),
                }
            }
            _ => None,
        })
    }

    /// Reads the call that starts with `name`. A faulty one that the run goes past stays as it is.
    fn call<'t>(
        &mut self,
        name: &'t Token,
        definition: &Macro,
        stack: &mut Stack<'a>,
        depth: usize,
    ) -> Result<Option<Call<'t>>, Fault> {
        let mut call = Call {
            name,
            arguments: Vec::new(),
            extent: name.written(),
        };
        let Some(parameters) = &definition.parameters else {
            return Ok(Some(call));
        };
        let limit = limits::NESTING_DEPTH;
        if depth >= limit {
            let message = format!("macro calls are nested past the limit of {limit}");
            return Err(Fault::past_limit(name.span, message));
        }
        let bracketed = self.bracketed(name, stack)?;
        let arguments = match split_arguments(name, &bracketed, parameters.len()) {
            Ok(arguments) => arguments,
            Err(fault) => {
                self.progress.recover(fault)?;
                stack.push(PendingTokens {
                    macro_name: None,
                    items: bracketed.into_iter(),
                });
                return Ok(None);
            }
        };
        for written in arguments {
            call.arguments.push(Argument {
                written: written.to_vec(),
                expanded: self.expand(written.to_vec(), depth + 1)?,
            });
        }
        let close = bracketed.last().and_then(|close| close.token.written());
        let ends = call.extent.zip(close);
        let whole = ends.and_then(|(name, close)| name.through(close));
        call.extent = whole.or(call.extent);
        Ok(Some(call))
    }

    /// Takes a `(` and all up to its `)`, or to the end if it has none.
    fn bracketed(&mut self, name: &Token, stack: &mut Stack<'a>) -> Result<Vec<Item>, Fault> {
        let mut items = Vec::new();
        let mut depth = 0;
        while let Some(item) = self.next(stack) {
            self.progress.spend(1, name.span)?;
            depth += round_nesting(&item);
            items.push(item);
            if depth == 0 {
                break;
            }
        }
        Ok(items)
    }

    fn substitute(&mut self, definition: &Macro, call: &Call<'_>) -> Result<Vec<Item>, Fault> {
        let is_paste = |index: usize| definition.body.get(index).is_some_and(|each| each.is("##"));
        let mut body: Vec<Item> = Vec::new();
        // Where the operands of the present run of `##` start. An empty argument joins nothing.
        let mut run_start = 0;
        for (index, token) in definition.body.iter().enumerate() {
            if token.is("##") {
                continue;
            }
            let follows_paste = index > 0 && is_paste(index - 1);
            let seam = body.len();
            if !follows_paste {
                run_start = seam;
            }
            let mut parameters = definition.parameters.iter().flatten();
            match parameters.position(|parameter| *parameter == token.text) {
                Some(position) if follows_paste || is_paste(index + 1) => {
                    body.extend_from_slice(&call.arguments[position].written);
                }
                Some(position) => body.extend_from_slice(&call.arguments[position].expanded),
                None => body.push(Item::new(Token {
                    span: call.name.span,
                    ..token.clone()
                })),
            }
            let bytes: usize = body[seam..].iter().map(|item| item.token.text.len()).sum();
            self.progress.spend(bytes as u64 + 1, call.name.span)?;
            if run_start < seam && seam < body.len() {
                let text = format!("{}{}", body[seam - 1].token.text, body[seam].token.text);
                self.progress.spend(text.len() as u64, call.name.span)?;
                let joined = generated_at(&text, call.name.span);
                body.splice(seam - 1..=seam, joined.into_iter().map(Item::new));
            }
        }
        for item in &mut body {
            item.token.macro_call = call.extent;
        }
        Ok(body)
    }
}

fn opens_call(stack: &Stack<'_>) -> bool {
    let mut innermost_first = stack.iter().rev();
    let next = innermost_first.find_map(|pending| pending.items.as_slice().first());
    next.is_some_and(|item| item.token.is("("))
}

/// Only round brackets keep the commas in a macro's argument.
fn round_nesting(item: &Item) -> isize {
    isize::from(item.token.is("(")) - isize::from(item.token.is(")"))
}

fn split_arguments<'t>(
    name: &Token,
    bracketed: &'t [Item],
    wanted: usize,
) -> Result<Vec<&'t [Item]>, Fault> {
    if bracketed.iter().map(round_nesting).sum::<isize>() != 0 {
        let message = format!("this call of the macro `{}` has no `)`", name.text);
        return Err(Fault::at(name, message));
    }
    let inside = &bracketed[1..bracketed.len() - 1];
    if inside.is_empty() && wanted == 0 {
        return Ok(Vec::new());
    }
    let mut depth = 0;
    let separates = |item: &Item| {
        depth += round_nesting(item);
        depth == 0 && item.token.is(",")
    };
    let arguments: Vec<&[Item]> = inside.split(separates).collect();
    if arguments.len() != wanted {
        let macro_name = &name.text;
        let given = arguments.len();
        let message = format!("the macro `{macro_name}` takes {wanted} arguments, not {given}");
        return Err(Fault::at(name, message));
    }
    Ok(arguments)
}
