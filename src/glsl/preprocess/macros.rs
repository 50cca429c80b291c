//! Macro definitions, and their expansion by the rules of C.

use std::collections::{HashMap, HashSet};

use smol_str::SmolStr;

use super::{Budget, Fault, PreprocessOptions};
use crate::base::diagnostic::Failure;
use crate::base::{Sources, limits};
use crate::glsl::{Reader, Token, generated, generated_at};

struct Macro {
    /// `None` for a macro that is used without brackets.
    parameters: Option<Vec<SmolStr>>,
    body: Vec<Token>,
    author: Author,
}

#[derive(Clone, Copy, PartialEq)]
enum Author {
    Host,
    User,
    Shader,
}

#[derive(Default)]
pub struct Macros {
    table: HashMap<SmolStr, Macro>,
    revision: u64,
}

impl Macros {
    pub(super) fn predefined(setup: &PreprocessOptions) -> Self {
        let groups = [
            (&setup.host_defines, Author::Host),
            (&setup.user_defines, Author::User),
        ];
        let mut macros = Self::default();
        for (defines, author) in groups {
            for (name, value) in defines {
                macros.table.insert(
                    name.into(),
                    Macro {
                        parameters: None,
                        body: generated(value),
                        author,
                    },
                );
            }
        }
        macros
    }

    pub fn has(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    /// Whether `name` is still as the host defined it.
    pub fn is_from_host(&self, name: &str) -> bool {
        self.table
            .get(name)
            .is_some_and(|definition| definition.author == Author::Host)
    }

    /// Changes whenever the set of macros does.
    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    pub(super) fn define(&mut self, name: &Token, rest: &[Token]) -> Result<(), Fault> {
        let (parameters, body) = match rest.first() {
            Some(open) if open.is("(") && !open.spaced => {
                let close = rest.iter().position(|token| token.is(")"));
                let list = close
                    .map(|close| &rest[1..close])
                    .filter(|list| is_name_list(list));
                let list = list.ok_or_else(|| {
                    Fault::at(open, "a macro's parameters are names between commas")
                })?;
                (
                    Some(
                        list.iter()
                            .step_by(2)
                            .map(|token| token.text.clone())
                            .collect(),
                    ),
                    &rest[list.len() + 2..],
                )
            }
            _ => (None, rest),
        };
        if let Some(old) = self.table.get(&name.text) {
            let same = old.parameters == parameters
                && old
                    .body
                    .iter()
                    .map(|t| &t.text)
                    .eq(body.iter().map(|t| &t.text));
            match old.author {
                Author::Shader if !same => {
                    return Err(Fault::at(
                        name,
                        format!("the macro `{}` is already defined differently", name.text),
                    ));
                }
                Author::Shader | Author::User => return Ok(()),
                Author::Host => {}
            }
        }
        self.table.insert(
            name.text.clone(),
            Macro {
                parameters,
                body: body.to_vec(),
                author: Author::Shader,
            },
        );
        self.revision += 1;
        Ok(())
    }

    pub(super) fn undefine(&mut self, name: &Token) {
        self.revision += u64::from(self.table.remove(&name.text).is_some());
    }

    /// Expands code that a dialect puts after the shader's own.
    pub fn expand_after(&self, tokens: Vec<Token>, reader: &Reader) -> Result<Vec<Token>, Failure> {
        self.expand(tokens, false, &reader.files.sources, &mut Budget::default())
            .or_else(|Fault(span, message)| reader.fail(span, message))
    }

    pub(super) fn expand(
        &self,
        tokens: Vec<Token>,
        in_condition: bool,
        sources: &Sources,
        budget: &mut Budget,
    ) -> Result<Vec<Token>, Fault> {
        let mut expander = Expander {
            macros: self,
            sources,
            budget,
            in_condition,
            expanding: HashSet::new(),
        };
        let items = tokens
            .into_iter()
            .map(|token| Item {
                token,
                is_final: false,
            })
            .collect();
        Ok(expander
            .expand(items, 0)?
            .into_iter()
            .map(|item| item.token)
            .collect())
    }
}

/// Browsers allow a comma after the last name.
fn is_name_list(list: &[Token]) -> bool {
    list.iter().enumerate().all(|(index, token)| {
        if index % 2 == 0 {
            token.is_word()
        } else {
            token.is(",")
        }
    })
}

#[derive(Clone)]
struct Item {
    token: Token,
    /// A macro's name that was met inside that macro is never expanded again.
    is_final: bool,
}

/// Tokens still to be read: the input, and above it the body of each macro being expanded.
type Stack<'a> = Vec<(Option<&'a str>, std::vec::IntoIter<Item>)>;

struct Expander<'a> {
    macros: &'a Macros,
    sources: &'a Sources,
    budget: &'a mut Budget,
    in_condition: bool,
    expanding: HashSet<&'a str>,
}

impl<'a> Expander<'a> {
    fn expand(&mut self, input: Vec<Item>, depth: usize) -> Result<Vec<Item>, Fault> {
        let mut output = Vec::with_capacity(input.len());
        let mut stack: Stack<'a> = vec![(None, input.into_iter())];
        while let Some(item) = self.next(&mut stack) {
            let token = &item.token;
            if !token.is_word() || item.is_final {
                output.push(item);
            } else if let Some(number) = self.computed(token, &mut stack)? {
                output.extend(
                    generated_at(&number.to_string(), token.span)
                        .into_iter()
                        .map(|token| Item {
                            token,
                            is_final: true,
                        }),
                );
            } else if let Some((name, definition)) = self.macros.table.get_key_value(&token.text)
                && (definition.parameters.is_none() || opens_call(&stack))
            {
                let arguments = match &definition.parameters {
                    Some(parameters) => {
                        self.arguments(token, parameters.len(), &mut stack, depth)?
                    }
                    None => Vec::new(),
                };
                let body = self.substitute(definition, &arguments, token)?;
                self.expanding.insert(name);
                stack.push((Some(name), body.into_iter()));
            } else {
                output.push(item);
            }
        }
        Ok(output)
    }

    fn next(&mut self, stack: &mut Stack<'a>) -> Option<Item> {
        loop {
            if let Some(mut item) = stack.last_mut()?.1.next() {
                item.is_final |=
                    !self.expanding.is_empty() && self.expanding.contains(item.token.text.as_str());
                return Some(item);
            }
            if let Some(finished) = stack.pop()?.0 {
                self.expanding.remove(finished);
            }
        }
    }

    /// The value of a word that the preprocessor works out itself.
    fn computed(&mut self, word: &Token, stack: &mut Stack<'a>) -> Result<Option<usize>, Fault> {
        Ok(match word.text.as_str() {
            "__LINE__" => Some(word.span.map_or(0, |span| {
                self.sources[span.file].line_number(span.range().start)
            })),
            "__FILE__" => Some(0),
            "defined" if self.in_condition => {
                let bracketed = opens_call(stack) && self.next(stack).is_some();
                let name = self.next(stack).filter(|name| name.token.is_word());
                let closed =
                    !bracketed || self.next(stack).is_some_and(|close| close.token.is(")"));
                let name = name
                    .filter(|_| closed)
                    .ok_or_else(|| Fault::at(word, "`defined` needs one name"))?;
                Some(usize::from(self.macros.has(&name.token.text)))
            }
            _ => None,
        })
    }

    /// Reads the arguments of a call to `name`, each as written and expanded.
    fn arguments(
        &mut self,
        name: &Token,
        wanted: usize,
        stack: &mut Stack<'a>,
        depth: usize,
    ) -> Result<Vec<[Vec<Item>; 2]>, Fault> {
        if depth >= limits::NESTING_DEPTH {
            return Err(Fault::at(
                name,
                format!(
                    "macro calls are nested past the limit of {}",
                    limits::NESTING_DEPTH
                ),
            ));
        }
        self.next(stack);
        let (mut arguments, mut argument, mut brackets) = (Vec::new(), Vec::new(), 0);
        loop {
            let item = self.next(stack).ok_or_else(|| {
                Fault::at(
                    name,
                    format!("this call of the macro `{}` has no `)`", name.text),
                )
            })?;
            self.budget.spend(1, name.span)?;
            match item.token.text.as_str() {
                ")" if brackets == 0 => break,
                "," if brackets == 0 => arguments.push(std::mem::take(&mut argument)),
                text => {
                    brackets += i32::from(text == "(") - i32::from(text == ")");
                    argument.push(item);
                }
            }
        }
        if wanted > 0 || !argument.is_empty() || !arguments.is_empty() {
            arguments.push(argument);
        }
        if arguments.len() != wanted {
            return Err(Fault::at(
                name,
                format!(
                    "the macro `{}` takes {wanted} arguments, not {}",
                    name.text,
                    arguments.len()
                ),
            ));
        }
        arguments
            .into_iter()
            .map(|written| Ok([written.clone(), self.expand(written, depth + 1)?]))
            .collect()
    }

    fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[[Vec<Item>; 2]],
        call: &Token,
    ) -> Result<Vec<Item>, Fault> {
        let mut body: Vec<Item> = Vec::new();
        let pastes_at = |index: usize| {
            definition
                .body
                .get(index)
                .is_some_and(|token| token.is("##"))
        };
        for (index, token) in definition
            .body
            .iter()
            .enumerate()
            .filter(|(_, token)| !token.is("##"))
        {
            let pastes_left = index > 0 && pastes_at(index - 1);
            let seam = body.len();
            match definition
                .parameters
                .iter()
                .flatten()
                .position(|parameter| *parameter == token.text)
            {
                Some(position) => {
                    let [written, expanded] = &arguments[position];
                    body.extend_from_slice(if pastes_left || pastes_at(index + 1) {
                        written
                    } else {
                        expanded
                    });
                }
                None => body.push(Item {
                    token: Token {
                        span: call.span,
                        ..token.clone()
                    },
                    is_final: false,
                }),
            }
            self.budget.spend(
                body[seam..]
                    .iter()
                    .map(|item| item.token.text.len() as u64)
                    .sum::<u64>()
                    + 1,
                call.span,
            )?;
            if pastes_left && seam > 0 && seam < body.len() {
                let joined = generated_at(
                    &format!("{}{}", body[seam - 1].token.text, body[seam].token.text),
                    call.span,
                );
                body.splice(
                    seam - 1..=seam,
                    joined.into_iter().map(|token| Item {
                        token,
                        is_final: false,
                    }),
                );
            }
        }
        Ok(body)
    }
}

fn opens_call(stack: &Stack<'_>) -> bool {
    stack
        .iter()
        .rev()
        .find_map(|(_, items)| items.as_slice().first())
        .is_some_and(|item| item.token.is("("))
}
