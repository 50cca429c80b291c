//! The nodes of the syntax tree.
//!
//! A node names its tokens by their indices, and a token knows its place in the user's text. So
//! each literal keeps its spelling, and each operation its written order and its parentheses.

use std::ops::{Index, Range};

use super::operator::{BinaryOperator, UnaryOperator};
use crate::token::Token;

/// An `ExpressionId` picks an expression out of a `Syntax` or a `Tree`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExpressionId(pub(super) u32);

/// A `StatementId` picks a statement out of a `Syntax` or a `Tree`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StatementId(pub(super) u32);

/// A `DeclarationId` picks a declaration out of a `Syntax` or a `Tree`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclarationId(pub(super) u32);

/// A `Syntax` holds the tokens of a shader and the nodes that they make.
#[derive(Debug, Default)]
pub struct Syntax {
    pub tokens: Vec<Token>,
    /// These stand outside any function. The functions are among them.
    pub top_level: Vec<StatementId>,
    /// Each comes after its parts. A loop over these needs no recursion, however long a sum is.
    pub expressions: Vec<Expression>,
    pub statements: Vec<Statement>,
    /// These declare variables, parameters, fields and the results of functions.
    pub declarations: Vec<Declaration>,
    /// The errors are in the order of their tokens.
    pub errors: Vec<SyntaxError>,
}

/// A `SyntaxError` is a place where the parser missed something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// This token stands where something else should. It may be one past the last.
    pub token: usize,
    pub expected: Expected,
}

/// `Expected` says what the parser missed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Expected {
    #[error("expected `{0}`")]
    Token(&'static str),
    #[error("expected a name")]
    Name,
    #[error("expected an expression")]
    Expression,
    #[error("expected an operator")]
    Operator,
    #[error("expected a statement")]
    Statement,
    #[error("expected `highp`, `mediump` or `lowp`")]
    Precision,
    #[error("this is nested too deeply to follow")]
    LessNesting,
}

/// An `Expression` is a node that has a value.
#[derive(Debug, PartialEq)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub range: Range<usize>,
    /// This is the first of its parts, or itself if it has none.
    pub(super) first_part: ExpressionId,
}

/// An `ExpressionKind` is the form of an expression, with its parts.
#[derive(Debug, PartialEq)]
pub enum ExpressionKind {
    /// A literal is a number, `true` or `false`, or the quoted text that a gdshader hint may hold.
    Literal,
    Name,
    Parenthesised(ExpressionId),
    Prefix(UnaryOperator, ExpressionId),
    Postfix(UnaryOperator, ExpressionId),
    Binary(BinaryOperator, ExpressionId, ExpressionId),
    Assignment {
        /// This is the `+` of `+=`.
        operator: Option<BinaryOperator>,
        target: ExpressionId,
        value: ExpressionId,
    },
    Conditional {
        condition: ExpressionId,
        when_true: ExpressionId,
        when_false: ExpressionId,
    },
    Comma(ExpressionId, ExpressionId),
    /// The first token names the function or the constructor.
    Call(Vec<ExpressionId>),
    /// `float[2](a, b)`
    ArrayConstructor(Box<[ArrayLength]>, Vec<ExpressionId>),
    /// The last token names the field or the swizzle.
    Field(ExpressionId),
    /// `array.length()`
    Length(ExpressionId),
    Index(ExpressionId, ExpressionId),
    /// `{a, b}`
    List(Vec<ExpressionId>),
    /// The tokens make no expression. Where one is simply missing, there are none.
    Error,
}

/// A `Statement` is one step of a function, or one item at the top level.
#[derive(Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    /// The range includes the semicolon.
    pub range: Range<usize>,
}

/// A `StatementKind` is the form of a statement, with its parts.
#[derive(Debug, PartialEq)]
pub enum StatementKind {
    Empty,
    Expression(ExpressionId),
    Declaration(DeclarationId),
    Function(Function),
    /// `precision highp float;`
    Precision,
    /// These qualifiers declare nothing: `invariant color;` or `layout(early_fragment_tests) in;`.
    Qualification,
    /// A setting is a statement of gdshader for its engine, such as `render_mode unshaded;`.
    Setting,
    Block(Vec<StatementId>),
    /// An `if` holds every `else if` that follows it, so that a long chain is not a deep one.
    If(Vec<Branch>, Option<StatementId>),
    For {
        start: StatementId,
        condition: Option<Condition>,
        step: Option<ExpressionId>,
        body: StatementId,
    },
    While(Condition, StatementId),
    DoWhile(StatementId, ExpressionId),
    Switch(ExpressionId, StatementId),
    /// This is a label. `default` has no value.
    Case(Option<ExpressionId>),
    Return(Option<ExpressionId>),
    Break,
    Continue,
    Discard,
    /// The tokens make no statement.
    Error,
}

/// A `Branch` is one `if` or `else if`.
#[derive(Debug, PartialEq)]
pub struct Branch {
    pub condition: ExpressionId,
    pub body: StatementId,
}

/// A `Condition` is what a loop tests, which it may declare: `while (bool more = next())`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Expression(ExpressionId),
    Declaration(DeclarationId),
}

/// A `Function` is a definition or a prototype.
#[derive(Debug, PartialEq)]
pub struct Function {
    /// This declaration has a type and no declarator.
    pub result: DeclarationId,
    pub name: usize,
    /// Each has one declarator, or none if the parameter has no name.
    pub parameters: Vec<DeclarationId>,
    /// A prototype has none.
    pub body: Option<StatementId>,
}

/// A `Declaration` is qualifiers, a type and any names: `uniform highp float a, b[2] = c`.
#[derive(Debug, PartialEq)]
pub struct Declaration {
    /// The range leaves out the semicolon.
    pub range: Range<usize>,
    /// These tokens include whatever `layout(...)` holds.
    pub qualifiers: Range<usize>,
    /// These are the tokens of the qualifiers that are one word, such as `uniform` and `highp`.
    pub keywords: Vec<usize>,
    pub layouts: Vec<LayoutQualifier>,
    pub specifier: TypeSpecifier,
    pub declarators: Vec<Declarator>,
}

/// A layout is one `layout(...)` among the qualifiers of a declaration.
#[derive(Debug, PartialEq)]
pub struct LayoutQualifier {
    /// The range runs from the keyword to the closing bracket.
    pub range: Range<usize>,
    pub items: Vec<LayoutItem>,
}

/// A layout item is one entry in a layout's list, such as `std140` or `binding = 1`.
#[derive(Debug, PartialEq)]
pub struct LayoutItem {
    /// It starts with the name.
    pub range: Range<usize>,
    pub value: Option<ExpressionId>,
}

/// A `TypeSpecifier` is the type in a declaration, as it is written.
#[derive(Debug, PartialEq)]
pub struct TypeSpecifier {
    pub range: Range<usize>,
    /// A struct may have none, and so may half-typed code.
    pub name: Option<usize>,
    pub body: TypeBody,
    pub lengths: Vec<ArrayLength>,
}

/// A `TypeBody` holds the fields of a type that is defined on the spot.
#[derive(Debug, PartialEq)]
pub enum TypeBody {
    None,
    Struct(Vec<DeclarationId>),
    /// `in Name { ... }` or `uniform Name { ... }`
    InterfaceBlock(Vec<DeclarationId>),
}

/// An `ArrayLength` is one `[...]` after a type or a name.
#[derive(Debug, PartialEq)]
pub struct ArrayLength {
    /// The range includes the brackets.
    pub range: Range<usize>,
    pub value: Option<ExpressionId>,
}

/// A `Declarator` is one name in a declaration, with all that belongs to it alone.
#[derive(Debug, PartialEq)]
pub struct Declarator {
    /// It starts with the name.
    pub range: Range<usize>,
    pub lengths: Vec<ArrayLength>,
    pub hints: Vec<Hint>,
    /// The token before it is the `=`.
    pub initialiser: Option<ExpressionId>,
}

/// A `Hint` follows the colon of a gdshader uniform: `hint_range(0, 1)`.
#[derive(Debug, PartialEq)]
pub struct Hint {
    pub name: usize,
    pub arguments: Vec<ExpressionId>,
}

impl Declarator {
    /// Gives the token of the name.
    pub fn name(&self) -> usize {
        self.range.start
    }
}

impl Declaration {
    /// Gives the array lengths after its type, and then those after each name.
    pub fn lengths(&self) -> impl Iterator<Item = &ArrayLength> {
        let own = self.declarators.iter().flat_map(|each| &each.lengths);
        self.specifier.lengths.iter().chain(own)
    }

    /// Gives the items of all its layouts, in order.
    pub fn layout_items(&self) -> impl DoubleEndedIterator<Item = &LayoutItem> {
        self.layouts.iter().flat_map(|layout| &layout.items)
    }
}

impl StatementKind {
    /// Says whether it is something to do, which belongs in a function, rather than a declaration.
    pub fn is_executable(&self) -> bool {
        !matches!(
            self,
            Self::Empty
                | Self::Declaration(_)
                | Self::Function(_)
                | Self::Precision
                | Self::Qualification
                | Self::Setting
        )
    }
}

impl ExpressionId {
    /// Gives the expression's position in `Syntax::expressions`.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Syntax {
    /// Gives every part of `whole` at any depth, each after its own parts, and then `whole`.
    pub fn parts(
        &self,
        whole: ExpressionId,
    ) -> impl DoubleEndedIterator<Item = ExpressionId> + use<> {
        (self[whole].first_part.0..=whole.0).map(ExpressionId)
    }

    /// Gives every expression, each after its parts.
    pub fn expression_ids(&self) -> impl DoubleEndedIterator<Item = ExpressionId> + use<> {
        (0..self.expressions.len() as u32).map(ExpressionId)
    }

    /// Says whether `declaration` has the one-word `qualifier`.
    pub fn has_qualifier(&self, declaration: &Declaration, qualifier: &str) -> bool {
        let mut keywords = declaration.keywords.iter();
        keywords.any(|&keyword| self.tokens[keyword].is(qualifier))
    }
}

impl Index<ExpressionId> for Syntax {
    type Output = Expression;

    fn index(&self, id: ExpressionId) -> &Expression {
        &self.expressions[id.index()]
    }
}

impl Index<StatementId> for Syntax {
    type Output = Statement;

    fn index(&self, id: StatementId) -> &Statement {
        &self.statements[id.0 as usize]
    }
}

impl Index<DeclarationId> for Syntax {
    type Output = Declaration;

    fn index(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id.0 as usize]
    }
}
