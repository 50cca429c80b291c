//! The rules for constants, and for the numbers that Godot's parser has to work out.

use firebox_glsl::syntax::{Declarator, ExpressionId, ExpressionKind};
use firebox_glsl::{Meaning, SymbolId};

use super::super::header::Space;
use super::judge::GodotJudge;
use super::stage_names::{self, Access};

impl GodotJudge<'_> {
    /// Judges the value of each `const`, and the length of each array.
    pub(super) fn constants(&mut self) {
        let tree = self.tree;
        for declaration in &tree.syntax().declarations {
            let start = declaration.range.start;
            if !self.is_own(start) {
                continue;
            }
            for length in declaration.lengths().filter_map(|length| length.value) {
                self.worked_out_number(length);
            }
            if tree.has_qualifier(declaration, "const") {
                for declarator in &declaration.declarators {
                    self.constant(declarator);
                }
            }
        }
    }

    fn constant(&mut self, declarator: &Declarator) {
        let tree = self.tree;
        let name = declarator.name();
        let Some(value) = declarator.initialiser else {
            let symbol = tree.meaning(name).symbol().map(|id| &tree[id]);
            if symbol.is_some_and(|symbol| symbol.is_global || self.is_local(symbol)) {
                self.refuse(name, "this constant has no value", "give it one, after `=`");
            }
            return;
        };
        for token in tree[value].range.clone() {
            if let Meaning::Refers(symbol) = tree.meaning(token)
                && !self.is_constant(symbol, token)
            {
                let message = format!("Godot cannot make a constant from `{}`", self.text(token));
                let hint = "drop the `const` inside a function, or write it as a `#define`";
                return self.refuse(token, message, hint);
            }
        }
        match &tree[self.unwrapped(value)].kind {
            ExpressionKind::List(elements) | ExpressionKind::ArrayConstructor(_, elements) => {
                if let Some(&call) = elements.iter().find(|&&it| self.is_built_in_call(it)) {
                    let message = "Godot takes no call as an element of a constant array";
                    self.refuse(
                        self.start(call),
                        message,
                        "make it a constant of its own first",
                    );
                }
            }
            _ if self.is_built_in_call(value) => self.constant_call(value),
            _ => {}
        }
    }

    /// Godot looks harder at the arguments when a call is the whole of a constant's value.
    fn constant_call(&mut self, call: ExpressionId) {
        let tree = self.tree;
        let is_refused = |&part: &ExpressionId| match tree[part].kind {
            ExpressionKind::Field(_) => true,
            ExpressionKind::Call(_) => !self.is_built_in_call(part) && !self.is_plain_value(part),
            _ => false,
        };
        if let Some(part) = tree.syntax().parts(call).find(is_refused) {
            let message = "Godot does not count this as constant inside a call";
            self.refuse(
                self.start(part),
                message,
                "make it a constant of its own first",
            );
        }
    }

    /// Says whether a constant's value may use `symbol` at `token`.
    fn is_constant(&self, symbol: SymbolId, token: usize) -> bool {
        let tree = self.tree;
        if !tree[symbol].is_variable() {
            return !tree[symbol].is_function();
        }
        if self.is_given(symbol) {
            let function = self.function_name_at(token);
            return stage_names::access(self.space, function, self.text(token))
                != Some(Access::Write);
        }
        tree.is_qualified(symbol, "const")
    }

    /// Says whether an expression is a call of a built-in function.
    pub(super) fn is_built_in_call(&self, id: ExpressionId) -> bool {
        let id = self.unwrapped(id);
        matches!(self.tree[id].kind, ExpressionKind::Call(_))
            && self.tree.meaning(self.start(id)) == Meaning::BuiltinFunction
    }

    /// Judges a number that the parser needs at once. It follows constants and operators, and no more.
    pub(super) fn worked_out_number(&mut self, number: ExpressionId) {
        let tree = self.tree;
        let is_opaque = |part: ExpressionId| match tree[part].kind {
            ExpressionKind::Call(_) => !self.is_plain_value(part),
            // Only in a spatial shader does the parser know the values of `PI`, `TAU` and `E`.
            ExpressionKind::Name => {
                self.space == Space::Canvas
                    && self.variable(part).is_some_and(|it| self.is_given(it))
            }
            ExpressionKind::Field(_) | ExpressionKind::Index(..) | ExpressionKind::Length(_) => {
                true
            }
            _ => false,
        };
        if tree.value(number).is_none() || tree.syntax().parts(number).any(is_opaque) {
            let hint = "use only numbers, your own constants and arithmetic";
            self.refuse(
                self.start(number),
                "Godot cannot work this number out",
                hint,
            );
        }
    }
}
