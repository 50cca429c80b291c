//! The rules for the statements in a function.

use std::collections::HashSet;
use std::ops::Range;

use firebox_glsl::syntax::{
    Condition, DeclarationId, ExpressionId, ExpressionKind, Function, StatementId, StatementKind,
    UnaryOperator,
};
use firebox_glsl::{Meaning, SymbolKind, Type};

use super::judge::GodotJudge;
use super::stage_names::STAGES;

/// An `Enclosure` is the nearest thing round a statement that `break` can leave.
#[derive(Clone, Copy, PartialEq)]
enum Enclosure {
    None,
    Loop,
    Case,
}

impl<'a> GodotJudge<'a> {
    /// Judges the body of each function.
    pub(super) fn statements(&mut self) {
        for statement in self.top_level() {
            match &statement.kind {
                StatementKind::Function(function) => self.body(function),
                StatementKind::Precision | StatementKind::Qualification => {
                    self.foreign_statement(statement.range.start);
                }
                _ => {}
            }
        }
    }

    fn foreign_statement(&mut self, start: usize) {
        let message = format!("Godot has no `{}` statement here", self.text(start));
        self.refuse(start, message, "remove it");
    }

    fn body(&mut self, function: &'a Function) {
        let tree = self.tree;
        let Some(body) = function.body else {
            return;
        };
        if let StatementKind::Block(statements) = &tree[body].kind {
            self.scope_of(&function.parameters, statements, Enclosure::None);
        }
        let mut tokens = tree.tokens()[tree[body].range.clone()].iter();
        if tree.type_name(&tree[function.result]) != "void" && !tokens.any(|it| it.is("return")) {
            let message = format!("`{}` never returns its value", self.text(function.name));
            self.refuse(function.name, message, "add a `return`, or make it `void`");
        }
    }

    /// Judges statements that share a scope with each other and with `parameters`.
    fn scope_of(
        &mut self,
        parameters: &[DeclarationId],
        statements: &[StatementId],
        enclosure: Enclosure,
    ) {
        let tree = self.tree;
        let locals = statements.iter().filter_map(|&id| match tree[id].kind {
            StatementKind::Declaration(declaration) => Some(declaration),
            _ => None,
        });
        let declarations = parameters.iter().copied().chain(locals);
        let mut declared = HashSet::new();
        for declarator in declarations.flat_map(|id| &tree[id].declarators) {
            let name = self.text(declarator.name());
            if !declared.insert(name) {
                let message = format!("`{name}` is declared twice here");
                self.refuse(declarator.name(), message, "give it another name");
            }
        }
        for &id in statements {
            self.statement(id, enclosure);
        }
    }

    fn statement(&mut self, id: StatementId, enclosure: Enclosure) {
        let tree = self.tree;
        let start = tree[id].range.start;
        match &tree[id].kind {
            StatementKind::Expression(expression) => self.leading_type(*expression),
            StatementKind::Declaration(declaration) => self.local(&tree[*declaration]),
            StatementKind::Block(statements) => self.scope_of(&[], statements, enclosure),
            StatementKind::If(branches, otherwise) => {
                for body in branches.iter().map(|branch| branch.body).chain(*otherwise) {
                    self.statement(body, enclosure);
                }
            }
            StatementKind::For {
                start,
                condition,
                step,
                body,
            } => {
                self.for_heading(*start, *condition, *step);
                self.statement(*body, Enclosure::Loop);
            }
            StatementKind::While(condition, body) => {
                self.loop_condition(*condition);
                self.statement(*body, Enclosure::Loop);
            }
            StatementKind::DoWhile(body, _) => self.statement(*body, Enclosure::Loop),
            StatementKind::Switch(value, body) => self.switch(start, *value, *body),
            StatementKind::Return(value) => self.return_statement(start, value.is_some()),
            StatementKind::Continue if enclosure == Enclosure::Case => {
                let message = "Godot takes no `continue` inside a `switch`";
                self.refuse(start, message, "write the cases with `if` and `else`");
            }
            StatementKind::Break | StatementKind::Continue if enclosure == Enclosure::None => {
                let message = format!("this `{}` is not in a loop", self.text(start));
                self.refuse(start, message, "remove it");
            }
            StatementKind::Case(_) => {
                let message = "Godot takes a label only directly inside a `switch`";
                self.refuse(start, message, "move it there");
            }
            StatementKind::Function(function) => {
                let message = "Godot declares no function inside another";
                self.refuse(function.name, message, "define it above");
            }
            StatementKind::Precision | StatementKind::Qualification | StatementKind::Setting => {
                self.foreign_statement(start);
            }
            _ => {}
        }
    }

    /// Godot reads whatever starts with a type as a declaration.
    fn leading_type(&mut self, expression: ExpressionId) {
        let tree = self.tree;
        let start = self.start(expression);
        let is_type = match tree.meaning(start) {
            Meaning::Refers(symbol) => matches!(tree[symbol].kind, SymbolKind::Struct { .. }),
            meaning => meaning == Meaning::BuiltinType,
        };
        if is_type {
            let message = format!(
                "Godot reads `{}` as the start of a declaration here",
                self.text(start)
            );
            self.refuse(start, message, "put the expression in brackets");
        }
    }

    fn for_heading(
        &mut self,
        start: StatementId,
        condition: Option<Condition>,
        step: Option<ExpressionId>,
    ) {
        let tree = self.tree;
        if let StatementKind::Expression(expression) = tree[start].kind {
            let message = "Godot wants a declaration, or nothing, at the start of a `for`";
            let hint = "move this above the loop, and write `for (; ...)`";
            self.refuse(self.start(expression), message, hint);
        }
        self.statement(start, Enclosure::None);
        let test = condition.and_then(|condition| self.loop_condition(condition));
        for part in test.map(|test| self.comma_parts(test)).unwrap_or_default() {
            self.leading_type(part);
            if !tree.type_of(part).matches(&Type::BOOL) {
                let message = "Godot wants each part of a `for` loop's condition to be a `bool`";
                self.refuse(self.start(part), message, "move this into the loop's body");
            }
        }
        for part in step.map(|step| self.comma_parts(step)).unwrap_or_default() {
            self.leading_type(part);
        }
    }

    fn loop_condition(&mut self, condition: Condition) -> Option<ExpressionId> {
        match condition {
            Condition::Expression(expression) => return Some(expression),
            Condition::Declaration(id) => {
                let message = "Godot takes no declaration as a loop's condition";
                self.refuse(
                    self.tree[id].range.start,
                    message,
                    "declare it above the loop",
                );
            }
        }
        None
    }

    /// Gives the parts that commas divide an expression into, from the last to the first.
    fn comma_parts(&self, mut whole: ExpressionId) -> Vec<ExpressionId> {
        let mut parts = Vec::new();
        while let ExpressionKind::Comma(earlier, last) = self.tree[whole].kind {
            parts.push(last);
            whole = earlier;
        }
        parts.push(whole);
        parts
    }

    fn return_statement(&mut self, keyword: usize, has_value: bool) {
        let Some(function) = self.function_at(keyword) else {
            return;
        };
        let name = self.text(function.name);
        let result = self.tree.type_name(&self.tree[function.result]);
        if STAGES.contains(&name) && result == "void" {
            let message = format!("Godot takes no `return` in `{name}()`");
            let hint = "put the rest in an `else`, or move the code into a function of your own";
            self.refuse(keyword, message, hint);
        } else if has_value == (result == "void") {
            let message =
                format!("this `return` does not suit `{name}`, whose result is `{result}`");
            self.refuse(
                keyword,
                message,
                "give a value if, and only if, the function has a type",
            );
        }
    }

    fn switch(&mut self, keyword: usize, value: ExpressionId, body: StatementId) {
        let tree = self.tree;
        if self
            .shape(value)
            .is_some_and(|it| it.count() > 1 || !it.scalar.is_integer())
        {
            let message = "Godot switches only on an `int` or a `uint`";
            self.refuse(self.start(value), message, "convert it with `int(...)`");
        }
        let is_label = |id: &StatementId| matches!(tree[*id].kind, StatementKind::Case(_));
        let statements = match &tree[body].kind {
            StatementKind::Block(statements) if statements.first().is_some_and(is_label) => {
                statements
            }
            _ => {
                let message = "Godot wants a `switch` to start with a `case`";
                return self.refuse(keyword, message, "move other code above the `switch`");
            }
        };
        let cases: Vec<_> = statements.chunk_by(|_, next| !is_label(next)).collect();
        let mut labels = HashSet::new();
        for (index, case) in cases.iter().enumerate() {
            let label = &tree[case[0]];
            let is_last = index + 1 == cases.len();
            let is_closed = self.case_ending(case);
            if let StatementKind::Case(Some(value)) = label.kind {
                self.label(value, &mut labels);
            } else if !is_last && !is_closed {
                let message = "in Godot `default` cannot run on into a `case`";
                self.refuse(
                    label.range.start,
                    message,
                    "put it last, or end it with `break;`",
                );
            }
            if is_last && !is_closed {
                let message = "Godot loses its place after a last case that is not ended";
                self.refuse(label.range.start, message, "end it with `break;`");
            }
            self.scope_of(&[], &case[1..], Enclosure::Case);
        }
    }

    /// Judges the blocks in a case, and says whether the case ends in `break` or `return`.
    ///
    /// Godot takes either as the end of its block, and then the block's `}` as the end of the case.
    fn case_ending(&mut self, case: &[StatementId]) -> bool {
        let tree = self.tree;
        let leaves = |id: &&StatementId| {
            matches!(
                tree[**id].kind,
                StatementKind::Break | StatementKind::Return(_)
            )
        };
        let end = case.last().map_or(0, |&last| tree[last].range.end);
        let mut is_closed = case.last().is_some_and(|last| leaves(&last));
        let mut waiting = case.to_vec();
        while let Some(id) = waiting.pop() {
            match &tree[id].kind {
                StatementKind::Block(statements) => {
                    waiting.extend(statements);
                    let Some(&exit) = statements.iter().find(leaves) else {
                        continue;
                    };
                    is_closed = true;
                    let Range { start, end: rest } = tree[exit].range;
                    if !tree.tokens()[rest..end].iter().all(|token| token.is("}")) {
                        let message = format!(
                            "Godot takes this `{}` for the end of the whole case",
                            self.text(start)
                        );
                        self.refuse(start, message, "write the cases with `if` and `else`");
                    }
                }
                StatementKind::If(branches, otherwise) => {
                    waiting.extend(branches.iter().map(|branch| branch.body).chain(*otherwise));
                }
                StatementKind::For { body, .. }
                | StatementKind::While(_, body)
                | StatementKind::DoWhile(body, _) => waiting.push(*body),
                _ => {}
            }
        }
        is_closed
    }

    fn label(&mut self, value: ExpressionId, earlier: &mut HashSet<i64>) {
        if self
            .tree
            .value(value)
            .is_some_and(|numbers| !earlier.insert(numbers[0] as i64))
        {
            self.refuse(
                self.start(value),
                "an earlier case has this value",
                "join the two",
            );
        }
        let unsigned = match self.tree[value].kind {
            ExpressionKind::Prefix(UnaryOperator::Negate, inner) => inner,
            _ => value,
        };
        if !matches!(
            self.tree[unsigned].kind,
            ExpressionKind::Literal | ExpressionKind::Name
        ) {
            let message = "Godot takes only a number or a constant's name after `case`";
            self.refuse(self.start(value), message, "make this a `const int` first");
        }
    }
}
