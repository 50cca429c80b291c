//! The macros that are defined.

use std::collections::HashMap;
use std::sync::Arc;

use smol_str::SmolStr;

use super::fault::Fault;
use super::options::PreprocessOptions;
use crate::Span;
use crate::lexer::generated;
use crate::token::Token;

/// A `Macro` is what one name is defined as.
#[derive(Debug)]
pub struct Macro {
    /// This is its name in its `#define`. One from the host or the command line has none.
    pub name: Option<Span>,
    /// This is `None` for a macro that is used without brackets.
    pub parameters: Option<Vec<SmolStr>>,
    pub body: Vec<Token>,
    author: Author,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Author {
    Host,
    User,
    Shader,
}

/// `Macros` holds the macros that are defined at one moment, by name.
#[derive(Clone, Debug, Default)]
pub struct Macros {
    table: HashMap<SmolStr, Arc<Macro>>,
    revision: u64,
}

impl Macros {
    /// Gives the macros that are defined before the first line.
    pub(super) fn predefined(options: &PreprocessOptions) -> Self {
        let mut macros = Self::default();
        for (defines, author) in [
            (&options.host_defines, Author::Host),
            (&options.user_defines, Author::User),
        ] {
            for (name, value) in defines {
                let definition = Macro {
                    name: None,
                    parameters: None,
                    body: generated(value),
                    author,
                };
                macros.table.insert(name.into(), Arc::new(definition));
            }
        }
        macros
    }

    /// Says whether `name` is defined.
    pub fn has(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    /// Says whether `name` is still as the host defined it.
    pub fn is_from_host(&self, name: &str) -> bool {
        let definition = self.table.get(name);
        definition.is_some_and(|definition| definition.author == Author::Host)
    }

    /// Gives a macro with the table's own copy of its name.
    pub(super) fn get(&self, name: &str) -> Option<(&SmolStr, &Macro)> {
        let (name, definition) = self.table.get_key_value(name)?;
        Some((name, definition))
    }

    /// Gives every macro, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (&SmolStr, &Macro)> {
        self.table
            .iter()
            .map(|(name, definition)| (name, &**definition))
    }

    /// Gives the macro called `name`.
    pub fn definition(&self, name: &str) -> Option<Arc<Macro>> {
        self.table.get(name).cloned()
    }

    /// Defines or undefines `name`, with no checks.
    pub(super) fn set(&mut self, name: &SmolStr, definition: Option<Arc<Macro>>) {
        match definition {
            Some(definition) => self.table.insert(name.clone(), definition),
            None => self.table.remove(name),
        };
    }

    /// Gives a number that changes whenever the set of macros does.
    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    /// Acts on a `#define`, in which `rest` is all that follows the name.
    pub(super) fn define(&mut self, name: &Token, rest: &[Token]) -> Result<(), Fault> {
        let new = Macro::read(name, rest)?;
        match self.table.get(&name.text) {
            Some(old) if old.author == Author::Shader && !old.is_same(&new) => {
                let message = format!("the macro `{}` is already defined differently", name.text);
                return Err(Fault::at(name, message));
            }
            Some(old) if old.author != Author::Host => {}
            _ => {
                self.table.insert(name.text.clone(), Arc::new(new));
                self.revision += 1;
            }
        }
        Ok(())
    }

    /// Acts on an `#undef`.
    pub(super) fn undefine(&mut self, name: &Token) {
        if self.table.remove(&name.text).is_some() {
            self.revision += 1;
        }
    }
}

impl Macro {
    fn read(name: &Token, tokens: &[Token]) -> Result<Self, Fault> {
        let (parameters, body) = match tokens {
            [open, rest @ ..] if open.is("(") && !open.spaced => {
                let close = rest.iter().position(|token| token.is(")"));
                let list = close
                    .map(|close| &rest[..close])
                    .filter(|list| is_name_list(list))
                    .ok_or_else(|| {
                        Fault::at(open, "a macro's parameters are names between commas")
                    })?;
                let names = list.iter().step_by(2).map(|name| name.text.clone());
                (Some(names.collect()), &rest[list.len() + 1..])
            }
            _ => (None, tokens),
        };
        Ok(Self {
            name: name.span,
            parameters,
            body: body.to_vec(),
            author: Author::Shader,
        })
    }

    fn is_same(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|each| each.body.iter().map(|token| &token.text));
        self.parameters == other.parameters && own.eq(others)
    }
}

/// Browsers allow a comma after the last name.
fn is_name_list(list: &[Token]) -> bool {
    list.chunks(2)
        .all(|pair| pair[0].is_word() && pair.get(1).is_none_or(|next| next.is(",")))
}
