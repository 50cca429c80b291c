//! The parser, and the nodes that it makes. It knows no names or types, and never gives up.

mod declarations;
mod expressions;
mod nodes;
mod operator;
mod parser;
mod qualifiers;
mod statements;

pub use expressions::parse_expression;
pub use nodes::{
    ArrayLength, Condition, Declaration, DeclarationId, Declarator, Expected, Expression,
    ExpressionId, ExpressionKind, Function, Hint, LayoutItem, Statement, StatementId,
    StatementKind, Syntax, SyntaxError, TypeBody,
};
pub use operator::{BinaryOperator, UnaryOperator};
pub use statements::parse;
