//! Walks functions and statements, and adds what the mode asks for to each.

use std::ops::Range;

use firebox_glsl::Type;
use firebox_glsl::syntax::{
    Condition, DeclarationId, ExpressionId, ExpressionKind, Function, Statement, StatementId,
    StatementKind,
};

use super::instrumenter::{Instrumenter, Mode, ProbePlace};
use super::places::overwritten_reads;
use super::site::{SiteKind, StepKind};

/// Statements to run before and after one.
#[derive(Default)]
struct Surround {
    before: String,
    after: String,
}

/// A `Walk` goes through the statements of one function.
struct Walk<'a, 'b> {
    code: &'a mut Instrumenter<'b>,
    result: Type,
    /// This says whether any code of the shader may discard the pixel.
    discards: bool,
    /// This is the function's last token, if the user wrote the function.
    closing_brace: Option<Range<usize>>,
}

impl Instrumenter<'_> {
    /// Adds what the mode asks for to one function.
    pub(super) fn function(
        &mut self,
        statement: &Statement,
        function: &Function,
        is_entry_point: bool,
        discards: bool,
    ) {
        let tree = self.tree;
        let Some(body) = function.body.filter(|_| self.is_users(&statement.range)) else {
            return;
        };
        // firebox's own functions hold some of the user's code, such as the values of globals.
        let is_own = !tree.token(function.name).is_generated();
        self.function = if is_own {
            self.written(function.name)
        } else {
            "main"
        }
        .into();
        self.may_repeat = is_own && !is_entry_point;
        self.is_in_entry_function = is_entry_point;
        let first_site = self.sites.len();

        let mut surround = Surround::default();
        if is_own && self.is_tracing() {
            let site = self.add_site(
                function.name..statement.range.end,
                SiteKind::Call { is_entry_point },
            );
            surround.before = format!("firebox_mark({site});");
        }
        for &parameter in function.parameters.iter().filter(|_| is_own) {
            surround.before += &self.parameter(parameter);
        }
        let symbol = tree.meaning(function.name).symbol();
        let mut walk = Walk {
            result: symbol
                .map(|id| tree[id].value_type.clone())
                .unwrap_or_default(),
            code: self,
            discards,
            closing_brace: is_own.then(|| statement.range.end - 1..statement.range.end),
        };
        let inner = walk.statement(body);
        surround.before += &inner.before;
        surround.after = walk.mark_end();
        walk.put_in_braces(body, surround);
        if is_entry_point {
            self.entry_sites = first_site..self.sites.len();
        }
        let globals = std::mem::take(&mut self.globals);
        self.wraps.wrap(statement.range.clone(), globals, "");
    }

    fn parameter(&mut self, parameter: DeclarationId) -> String {
        let declaration = &self.tree[parameter];
        let declared = declaration.declarators.first();
        let Some((declarator, symbol)) =
            declared.and_then(|each| Some((each, self.tree.meaning(each.name()).symbol()?)))
        else {
            return String::new();
        };
        let is_output = self.tree.has_qualifier(declaration, "out");
        match self.mode {
            Mode::Check if is_output => self.start_unset(symbol),
            Mode::Trace | Mode::Variable(_) if !is_output && self.watches(Some(symbol)) => self
                .report(
                    &self.variable_path(symbol),
                    declarator.range.clone(),
                    StepKind::Argument,
                    ";",
                ),
            _ => String::new(),
        }
    }

    fn expression(&mut self, whole: ExpressionId) {
        let is_checking = matches!(self.mode, Mode::Check);
        if is_checking {
            self.check_reads(whole);
        }
        let overwritten = overwritten_reads(self.tree, whole);
        for part in self.tree.syntax().parts(whole) {
            // A guard turns an operator into a call, which Mesa works out before the write and not after it.
            let expression = &self.tree[part];
            let would_change = matches!(expression.kind, ExpressionKind::Binary(..))
                && overwritten
                    .iter()
                    .any(|token| expression.range.contains(token));
            if (is_checking || self.is_tracing()) && !would_change {
                self.guard(part);
            }
            if is_checking {
                self.check_writes(part);
            }
            self.writes(part);
        }
    }
}

impl Walk<'_, '_> {
    fn statement(&mut self, id: StatementId) -> Surround {
        let tree = self.code.tree;
        let tokens = tree[id].range.clone();
        let mut surround = Surround::default();
        match tree[id].kind {
            StatementKind::Block(ref statements) => self.block(statements),
            StatementKind::Expression(expression) => {
                let sites = self.code.sites.len();
                self.code.expression(expression);
                let has_step = self.code.sites[sites..]
                    .iter()
                    .any(|site| matches!(site.kind, SiteKind::Value { .. }));
                if !has_step {
                    surround.before = self.mark(tokens, false);
                }
            }
            StatementKind::Declaration(declaration) => surround = self.declaration(declaration),
            StatementKind::If(ref branches, otherwise) => {
                for (number, branch) in branches.iter().enumerate() {
                    self.test(branch.condition);
                    if number > 0 {
                        self.count_test(branch.condition);
                    }
                    self.body(branch.body, "");
                }
                if let Some(body) = otherwise {
                    self.body(body, "");
                }
            }
            StatementKind::For { .. } | StatementKind::While(..) | StatementKind::DoWhile(..) => {
                let outer = std::mem::replace(&mut self.code.may_repeat, true);
                surround = self.any_loop(id);
                self.code.may_repeat = outer;
            }
            StatementKind::Switch(value, body) => {
                self.test(value);
                self.statement(body);
            }
            StatementKind::Return(value) => surround.before = self.return_value(value, tokens),
            StatementKind::Discard => {
                self.code.wraps.replace(tokens.start, "firebox_discard()");
                surround.before = self.mark(tokens, false);
            }
            StatementKind::Break | StatementKind::Continue => {
                surround.before = self.mark(tokens, false)
            }
            _ => {}
        }
        if let Mode::Probe(probe) = self.code.mode {
            if probe.place == ProbePlace::Before(id) {
                surround.before += &self.code.probe_statement(probe);
            } else if probe.place == ProbePlace::After(id) {
                surround.after += &self.code.probe_statement(probe);
            }
        }
        surround
    }

    fn block(&mut self, statements: &[StatementId]) {
        let counters = self.code.count_statements(statements, self.discards);
        for (&id, counter) in statements.iter().zip(counters) {
            let Surround { before, after } = self.statement(id);
            let before = counter + &before;
            if !before.is_empty() || !after.is_empty() {
                self.code
                    .wraps
                    .wrap(self.code.tree[id].range.clone(), before, &after);
            }
        }
    }

    /// Walks the body of a branch or a loop, which may have no braces. `opening` runs first.
    fn body(&mut self, id: StatementId, opening: &str) {
        let counter = self.code.count_statements(&[id], self.discards).concat();
        let mut surround = self.statement(id);
        surround.before = [opening, &counter, &surround.before].concat();
        self.put_in_braces(id, surround);
    }

    fn put_in_braces(&mut self, id: StatementId, Surround { before, after }: Surround) {
        if !before.is_empty() || !after.is_empty() {
            let tokens = self.code.tree[id].range.clone();
            self.code
                .wraps
                .wrap(tokens, format!("{{ {before}"), &format!("{after} }}"));
        }
    }

    /// Writes the statement that notes that `tokens` are reached, if this is a trace.
    fn mark(&mut self, tokens: Range<usize>, ends_call: bool) -> String {
        if !self.code.is_tracing() || !self.code.is_users(&tokens) {
            return String::new();
        }
        let site = self.code.add_site(tokens, SiteKind::Statement);
        self.code.sites[site].ends_call = ends_call;
        format!("firebox_mark({site});")
    }

    /// Writes the statement that notes that the function is left at its closing brace.
    fn mark_end(&mut self) -> String {
        let brace = self.closing_brace.clone();
        brace.map_or_else(String::new, |brace| self.mark(brace, true))
    }

    fn declaration(&mut self, id: DeclarationId) -> Surround {
        let tree = self.code.tree;
        let is_const = tree.has_qualifier(&tree[id], "const");
        let mut surround = Surround::default();
        for declarator in &tree[id].declarators {
            match (
                declarator.initialiser,
                tree.meaning(declarator.name()).symbol(),
            ) {
                (Some(value), _) if !is_const => self.code.expression(value),
                (None, Some(symbol)) if matches!(self.code.mode, Mode::Check) => {
                    surround.before += &self.code.start_unset(symbol);
                }
                _ => {}
            }
            surround.after += &self.code.declared(declarator, is_const);
        }
        if tree[id]
            .declarators
            .iter()
            .all(|each| each.initialiser.is_none())
        {
            surround.before += &self.mark(tree[id].range.clone(), false);
        }
        surround
    }

    /// Walks the condition of an `if`, a `while` or a `switch`, two tokens after its keyword.
    fn test(&mut self, condition: ExpressionId) {
        self.code.expression(condition);
        self.code.tested(
            condition,
            self.code.tree[condition].range.start.saturating_sub(2),
        );
    }

    /// An `else if` is a statement of its own, though it has no node.
    fn count_test(&mut self, condition: ExpressionId) {
        let range = self.code.tree[condition].range.clone();
        if matches!(self.code.mode, Mode::Profile) && self.code.is_users(&range) {
            let statement = range.start - 2..range.end;
            let counter = self.code.counter(vec![statement]);
            self.code.wraps.wrap(range, format!("({counter}, "), ")");
        }
    }

    fn any_loop(&mut self, id: StatementId) -> Surround {
        let tree = self.code.tree;
        let mut surround = Surround::default();
        let body = match tree[id].kind {
            StatementKind::For {
                start,
                condition,
                step,
                body,
            } => {
                // Nothing can follow the start of a loop, and what precedes it goes before the loop.
                surround.before = self.statement(start).before;
                match condition {
                    Some(Condition::Expression(condition)) => self.for_test(id, start, condition),
                    Some(Condition::Declaration(declaration)) => {
                        drop(self.declaration(declaration))
                    }
                    None => {
                        surround.before +=
                            &self.mark(tree[id].range.start..tree[body].range.start, false)
                    }
                }
                if let Some(step) = step {
                    self.code.expression(step);
                }
                body
            }
            StatementKind::While(Condition::Declaration(declaration), body) => {
                self.declaration(declaration);
                body
            }
            StatementKind::While(Condition::Expression(condition), body)
            | StatementKind::DoWhile(body, condition) => {
                self.test(condition);
                body
            }
            _ => return surround,
        };
        // A discarded pixel goes on running, and so does a trace that is past its limit.
        let may_be_stopped = self.discards || self.code.is_tracing();
        self.body(
            body,
            if may_be_stopped {
                "if (firebox_must_stop()) break;"
            } else {
                ""
            },
        );
        surround
    }

    /// The last test of a loop is mostly false, so its line shows its counter, if it declares one.
    fn for_test(&mut self, whole: StatementId, start: StatementId, condition: ExpressionId) {
        let tree = self.code.tree;
        let tokens = tree[whole].range.start..tree[condition].range.end;
        self.code.expression(condition);
        if let (Mode::Lines, StatementKind::Declaration(declaration)) =
            (self.code.mode, &tree[start].kind)
            && let Some(first) = tree[*declaration].declarators.first()
            && let Some(counter) = tree.meaning(first.name()).symbol()
            && self.code.is_users(&tokens)
        {
            let path = self.code.variable_path(counter);
            let report = self.code.report(&path, tokens, StepKind::Branch, ", ");
            return self
                .code
                .wraps
                .wrap(tree[condition].range.clone(), format!("({report}"), ")");
        }
        self.code.tested(condition, tokens.start);
    }

    /// Gives the statement to put before the `return`.
    fn return_value(&mut self, value: Option<ExpressionId>, tokens: Range<usize>) -> String {
        if let Some(value) = value {
            self.code.expression(value);
        }
        // firebox adds a `return` to a function that can reach its end without one.
        if !self.code.is_users(&tokens) {
            return self.mark_end();
        }
        if let Some(value) = value
            && self.code.watches(None)
            && self.code.returned(value, &self.result, tokens.clone())
        {
            return String::new();
        }
        self.mark(tokens, true)
    }
}
