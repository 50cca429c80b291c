//! A module's statements, and the ways to walk them.

use firebox_glsl::syntax::UnaryOperator;

use super::expr::Expr;
use super::names::NameId;

/// A `Block` is a run of statements. As a part of a statement, it is a scope.
pub type Block = Vec<Stmt>;

/// A `Stmt` is a statement, a declaration, or a line that only a person reads.
#[derive(Clone, Debug)]
pub enum Stmt {
    /// This is one line of a comment, without its delimiters.
    Comment(String),
    /// This is a comment that stands at the end of the line before.
    EndComment(String),
    Blank,
    /// This declares one variable. The kind of its name says of what sort.
    Declare(NameId, Option<Expr>),
    /// A struct is declared only outside functions.
    Struct(NameId),
    Function(NameId, Block),
    Expression(Expr),
    Block(Block),
    /// Each `if` and `else if` has a condition and a body. The last block, which may be empty, is the `else`.
    If(Vec<(Expr, Block)>, Block),
    /// This is a `for`, or a `while` if it has only a condition. It starts with at most one statement.
    Loop {
        start: Block,
        condition: Option<Expr>,
        step: Option<Expr>,
        body: Block,
    },
    DoWhile(Block, Expr),
    /// No case falls through to the next, and any default is last.
    Switch(Expr, Vec<Case>),
    Return(Option<Expr>),
    Break,
    Continue,
    Discard,
}

/// A `Case` is one way through a `switch`. Its body has no `break` at its end.
#[derive(Clone, Debug)]
pub struct Case {
    /// The default has no label.
    pub labels: Vec<Expr>,
    pub body: Block,
}

/// Lists the expressions and the blocks directly in a `Stmt`, through a shared or a mutable reference.
macro_rules! parts_of {
    ($stmt:expr) => {{
        let (mut exprs, mut blocks) = (Vec::new(), Vec::new());
        match $stmt {
            Stmt::Declare(_, value) | Stmt::Return(value) => exprs.extend(value),
            Stmt::Expression(expr) => exprs.push(expr),
            Stmt::Function(_, body) | Stmt::Block(body) => blocks.push(body),
            Stmt::If(branches, otherwise) => {
                for (condition, body) in branches {
                    exprs.push(condition);
                    blocks.push(body);
                }
                blocks.push(otherwise);
            }
            Stmt::Loop {
                start,
                condition,
                step,
                body,
            } => {
                exprs.extend(condition.into_iter().chain(step));
                blocks.extend([start, body]);
            }
            Stmt::DoWhile(body, condition) => {
                exprs.push(condition);
                blocks.push(body);
            }
            Stmt::Switch(value, cases) => {
                exprs.push(value);
                for Case { labels, body } in cases {
                    exprs.extend(labels);
                    blocks.push(body);
                }
            }
            _ => {}
        }
        (exprs, blocks)
    }};
}

impl Stmt {
    /// Makes an `if` with no `else`.
    pub fn when(condition: Expr, body: Block) -> Self {
        Self::If(vec![(condition, body)], Vec::new())
    }

    /// Makes the statement that leaves a loop unless `condition` holds.
    pub fn break_unless(condition: Expr) -> Self {
        Self::when(condition.prefixed(UnaryOperator::Not), vec![Self::Break])
    }

    /// Gives the expressions and the blocks that are directly in this.
    pub fn parts(&self) -> (Vec<&Expr>, Vec<&Block>) {
        parts_of!(self)
    }

    /// Gives the expressions and the blocks that are directly in this, to be changed.
    pub fn parts_mut(&mut self) -> (Vec<&mut Expr>, Vec<&mut Block>) {
        parts_of!(self)
    }

    /// Gives the variable, the struct or the function that this declares.
    pub fn declared_name(&self) -> Option<NameId> {
        match self {
            Self::Declare(name, _) | Self::Struct(name) | Self::Function(name, _) => Some(*name),
            _ => None,
        }
    }

    /// Says whether this is code, rather than a comment or a blank line.
    pub fn is_code(&self) -> bool {
        !matches!(self, Self::Comment(_) | Self::EndComment(_) | Self::Blank)
    }

    /// Says whether the statement after this one can never follow it.
    pub fn is_jump(&self) -> bool {
        matches!(self, Self::Return(_) | Self::Break | Self::Continue)
    }

    /// Says whether an expression at any depth in this reads, writes or calls `name`.
    pub fn mentions(&self, name: NameId) -> bool {
        let (exprs, blocks) = self.parts();
        exprs.iter().any(|expr| expr.mentions(name))
            || blocks.into_iter().flatten().any(|stmt| stmt.mentions(name))
    }

    /// Finds where the statement at `index` starts, counting the comment directly above it.
    pub fn start_with_comments(block: &[Self], index: usize) -> usize {
        let mut above = block[..index].iter();
        above
            .rposition(|stmt| !matches!(stmt, Self::Comment(_)))
            .map_or(0, |last| last + 1)
    }
}

/// Calls `visit` on every statement at any depth, each before those inside it.
pub fn visit_stmts(block: &[Stmt], visit: &mut dyn FnMut(&Stmt)) {
    for stmt in block {
        visit(stmt);
        stmt.parts()
            .1
            .into_iter()
            .for_each(|inner| visit_stmts(inner, visit));
    }
}

/// Calls `visit` on every expression at any depth, each after its own parts.
pub fn visit_exprs(block: &[Stmt], visit: &mut dyn FnMut(&Expr)) {
    visit_stmts(block, &mut |stmt| {
        stmt.parts()
            .0
            .into_iter()
            .for_each(|expr| expr.visit(visit))
    });
}

/// Does what `visit_exprs` does, and lets each expression be changed.
pub fn visit_exprs_mut(block: &mut [Stmt], visit: &mut dyn FnMut(&mut Expr)) {
    for stmt in block {
        let (exprs, blocks) = stmt.parts_mut();
        exprs.into_iter().for_each(|expr| expr.visit_mut(visit));
        blocks
            .into_iter()
            .for_each(|inner| visit_exprs_mut(inner, visit));
    }
}

/// Calls `rewrite` on every block at any depth, each after those inside it, and then on `block`.
pub fn rewrite_blocks(block: &mut Block, rewrite: &mut dyn FnMut(&mut Block)) {
    for stmt in block.iter_mut() {
        stmt.parts_mut()
            .1
            .into_iter()
            .for_each(|inner| rewrite_blocks(inner, rewrite));
    }
    rewrite(block);
}
