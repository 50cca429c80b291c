//! What the checker finds out: the symbols, what each word means, and each expression's type.

use std::collections::{HashMap, HashSet};
use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

use smol_str::SmolStr;

use super::shape::Scalar;
use super::syntax::{DeclarationId, ExpressionId, StatementId};
use super::types::{SymbolId, Type};
use crate::diagnostic::Code;

/// A `Constant` holds the numbers of a value: column by column, element by element and field by field.
pub type Constant = Arc<[f64]>;

/// `Semantics` holds all that the checker finds out about one `Syntax`.
#[derive(Debug, Default)]
pub struct Semantics {
    pub symbols: Vec<Symbol>,
    /// Each name has its symbols in the order of their declarations. Fields are not among them.
    pub by_name: HashMap<SmolStr, Vec<SymbolId>>,
    /// There is one meaning for each token.
    pub meanings: Vec<Meaning>,
    /// There is one typing for each expression.
    pub typings: Vec<Typing>,
    pub problems: Vec<Problem>,
    /// These tokens name a function in a call with an argument of unknown type.
    pub uncertain_calls: HashSet<usize>,
}

/// A `Symbol` is something that the shader declares. Each overload of a function is one.
#[derive(Debug)]
pub struct Symbol {
    pub name: SmolStr,
    /// This is the name in its first declaration.
    pub token: usize,
    pub kind: SymbolKind,
    /// A function has the type of its result.
    pub value_type: Type,
    pub is_global: bool,
    /// Its name is in scope at these tokens, unless something nearer hides it.
    pub scope: Range<usize>,
}

/// A `SymbolKind` says what a symbol is, and holds what only that kind has.
#[derive(Debug)]
pub enum SymbolKind {
    /// A variable is a global, a local or a parameter.
    Variable {
        declaration: DeclarationId,
        /// Only a `const` whose value can be worked out has one.
        value: Option<Constant>,
    },
    Field {
        declaration: DeclarationId,
    },
    Function {
        parameters: Vec<Type>,
        /// These declare the parameters, where the function is first declared.
        declarations: Vec<DeclarationId>,
        body: Option<StatementId>,
    },
    /// An interface block counts as a struct too.
    Struct {
        fields: Vec<SymbolId>,
        /// A value holds this many numbers.
        numbers: usize,
    },
}

/// A `Meaning` is what one token stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Meaning {
    /// The token is punctuation, a literal, a keyword or a swizzle.
    #[default]
    None,
    Declares(SymbolId),
    Refers(SymbolId),
    BuiltinType,
    BuiltinFunction,
    BuiltinVariable,
    /// Nothing in scope declares the name. A host may.
    Free,
}

/// A `Typing` is what the checker knows of one expression.
#[derive(Clone, Debug, Default)]
pub struct Typing {
    pub value_type: Type,
    /// The language turns its numbers into these, unasked, where it stands.
    pub converted_to: Option<Scalar>,
    /// It is made of integer literals alone, which gdshader takes for floats or uints.
    pub is_integer_literal: bool,
}

/// A `Problem` is something that a compiler is likely to refuse. The compiler stays the judge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Problem {
    pub token: usize,
    pub kind: ProblemKind,
}

/// A `ProblemKind` says which rule the code breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    Undeclared,
    NotAType,
    NotAFunction,
    NotANumber,
    NoOverload,
    NoField,
    NotIndexable,
    WrongOperands,
    WrongArguments,
    /// A value of one type stands where another is wanted.
    WrongType,
    OutsideFunction,
}

impl ProblemKind {
    /// Gives the code of a diagnostic for this problem.
    pub fn code(self) -> Code {
        match self {
            Self::Undeclared => Code::UnknownName,
            Self::NoOverload => Code::NoMatchingCall,
            Self::WrongType => Code::TypeMismatch,
            _ => Code::Compiler,
        }
    }

    /// Gives the message for a problem at the token that reads `word`.
    pub fn describe(self, word: &str) -> String {
        match self {
            Self::Undeclared => format!("`{word}`: undeclared identifier"),
            Self::NotAType => format!("`{word}` is not a type"),
            Self::NotAFunction => format!("`{word}` is not a function here"),
            Self::NotANumber => format!("`{word}` is not a number"),
            Self::NoOverload | Self::WrongArguments => {
                format!("`{word}` does not take these arguments")
            }
            Self::NoField => format!("there is no field or component `{word}`"),
            Self::NotIndexable => format!("`{word}` cannot be indexed"),
            Self::WrongOperands | Self::WrongType => format!("the types do not fit at `{word}`"),
            Self::OutsideFunction => format!("`{word}` belongs in a function"),
        }
    }
}

impl Meaning {
    /// Gives the symbol that the token declares or refers to.
    pub fn symbol(self) -> Option<SymbolId> {
        match self {
            Self::Declares(symbol) | Self::Refers(symbol) => Some(symbol),
            _ => None,
        }
    }
}

impl Symbol {
    /// Says whether the symbol is a function.
    pub fn is_function(&self) -> bool {
        matches!(self.kind, SymbolKind::Function { .. })
    }

    /// Says whether the symbol is a global, a local or a parameter.
    pub fn is_variable(&self) -> bool {
        matches!(self.kind, SymbolKind::Variable { .. })
    }

    /// Gives the fields of a struct. Anything else has none.
    pub fn fields(&self) -> &[SymbolId] {
        match &self.kind {
            SymbolKind::Struct { fields, .. } => fields,
            _ => &[],
        }
    }
}

impl Semantics {
    /// Gives the type of `expression`, before any conversion.
    pub fn type_of(&self, expression: ExpressionId) -> &Type {
        &self.typings[expression.index()].value_type
    }

    /// Counts the numbers that a value of this type holds. An array of unknown length counts as one element.
    pub fn numbers_in(&self, value_type: &Type) -> usize {
        match value_type {
            Type::Numeric(shape) => shape.count(),
            Type::Array(element, length) => {
                self.numbers_in(element).saturating_mul(length.unwrap_or(1))
            }
            Type::Struct(id) => match self[*id].kind {
                SymbolKind::Struct { numbers, .. } => numbers,
                _ => 1,
            },
            Type::Unknown | Type::Void | Type::Opaque(_) => 1,
        }
    }
}

impl Index<SymbolId> for Semantics {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }
}

impl IndexMut<SymbolId> for Semantics {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.0 as usize]
    }
}
