//! The rules for what may be changed, and for what each stage may do.

use std::collections::{HashMap, HashSet};

use firebox_glsl::syntax::{ExpressionId, ExpressionKind};
use firebox_glsl::{Meaning, SymbolId, Type};

use super::super::stages::reached_from;
use super::judge::GodotJudge;
use super::stage_names::{self, Access};

/// This holds the stage that first writes each varying.
type VaryingStages<'a> = HashMap<SymbolId, &'a str>;

impl<'a> GodotJudge<'a> {
    /// Judges each assignment and `out` argument, the varyings, and what `vertex()` reaches.
    pub(super) fn writes(&mut self) {
        let tree = self.tree;
        let mut stages = VaryingStages::new();
        for expression in &tree.syntax().expressions {
            match expression.kind {
                ExpressionKind::Assignment { target, .. } => self.write(target, &mut stages),
                ExpressionKind::Prefix(operator, target)
                | ExpressionKind::Postfix(operator, target)
                    if operator.assigns() =>
                {
                    self.write(target, &mut stages);
                }
                ExpressionKind::Call(ref arguments) => {
                    let Meaning::Refers(function) = tree.meaning(expression.range.start) else {
                        continue;
                    };
                    for (&parameter, &argument) in tree.parameters(function).iter().zip(arguments) {
                        if tree
                            .keywords(&tree[parameter], &["out", "inout"])
                            .next()
                            .is_some()
                        {
                            self.out_argument(argument, &mut stages);
                        }
                    }
                }
                _ => {}
            }
        }
        self.whole_varyings(&stages);
        self.vertex_stage();
    }

    fn out_argument(&mut self, argument: ExpressionId, stages: &mut VaryingStages<'a>) {
        let tree = self.tree;
        let is_component = match tree[argument].kind {
            ExpressionKind::Index(base, _) => self.shape(base).is_some(),
            _ => false,
        };
        let varying = self
            .variable(argument)
            .filter(|&it| tree.is_qualified(it, "varying"));
        if is_component || varying.is_some_and(|it| !stages.contains_key(&it)) {
            let message = "Godot does not pass this as an `out` or `inout` argument";
            self.refuse(
                self.start(argument),
                message,
                "pass a local variable, and then copy that",
            );
        }
        self.write(argument, stages);
    }

    fn write(&mut self, target: ExpressionId, stages: &mut VaryingStages<'a>) {
        let tree = self.tree;
        let mut root = target;
        while let ExpressionKind::Field(base)
        | ExpressionKind::Index(base, _)
        | ExpressionKind::Parenthesised(base) = tree[root].kind
        {
            if matches!(tree[root].kind, ExpressionKind::Field(_)) && self.shape(base).is_some() {
                self.written_swizzle(tree[root].range.end - 1);
            }
            root = base;
        }
        let token = self.start(root);
        if !matches!(
            tree[root].kind,
            ExpressionKind::Name | ExpressionKind::Assignment { .. }
        ) {
            return self.refuse(
                token,
                "this is no variable, so it cannot be changed",
                "store it in one first",
            );
        }
        let (Some(symbol), Some(function)) = (self.variable(root), self.function_name_at(token))
        else {
            return;
        };
        let name = self.text(token);
        let is_read_only = if self.is_given(symbol) {
            stage_names::access(self.space, Some(function), name) == Some(Access::Read)
        } else {
            tree.is_qualified(symbol, "uniform") || tree.is_qualified(symbol, "const")
        };
        if is_read_only {
            let message = format!("in Godot `{name}` cannot be changed in `{function}()`");
            self.refuse(
                token,
                message,
                "copy it into a local variable, and change that",
            );
        } else if tree.is_qualified(symbol, "varying") {
            self.varying_write(token, symbol, function, stages);
        }
    }

    fn written_swizzle(&mut self, token: usize) {
        let letters = self.text(token);
        if letters.chars().collect::<HashSet<_>>().len() < letters.len() {
            self.refuse(
                token,
                "this writes one component twice",
                "name each component once",
            );
        }
    }

    fn varying_write(
        &mut self,
        token: usize,
        varying: SymbolId,
        function: &'a str,
        stages: &mut VaryingStages<'a>,
    ) {
        let name = self.text(token);
        if !matches!(function, "vertex" | "fragment") {
            let message =
                format!("Godot lets only `vertex()` or `fragment()` write the varying `{name}`");
            return self.refuse(token, message, "return the value, and assign it there");
        }
        let first = *stages.entry(varying).or_insert(function);
        if first != function {
            let message = format!(
                "`{first}()` writes the varying `{name}`, so Godot does not let `{function}()`"
            );
            self.refuse(
                token,
                message,
                "copy it into a local variable, and change that",
            );
        }
    }

    /// Whole numbers cannot be interpolated, so they must say `flat` to leave `vertex()`.
    fn whole_varyings(&mut self, stages: &VaryingStages<'a>) {
        let tree = self.tree;
        for global in tree.globals() {
            let has = |qualifier: &str| tree.has_qualifier(global.declaration, qualifier);
            let shape =
                Type::builtin(tree.type_name(global.declaration)).and_then(|it| it.numeric());
            if has("varying")
                && !has("flat")
                && shape.is_some_and(|shape| shape.scalar.is_integer())
                && stages.get(&global.symbol) != Some(&"fragment")
            {
                let message = "Godot wants a varying of whole numbers to be `flat`";
                self.refuse(global.declarator.name(), message, "write `varying flat`");
            }
        }
    }

    fn vertex_stage(&mut self) {
        let tree = self.tree;
        let reached = reached_from(tree, "vertex");
        for (statement, function) in tree.functions() {
            if !self.is_own(function.name) || !reached.contains(self.text(function.name)) {
                continue;
            }
            for token in statement.range.clone() {
                let word = self.text(token);
                let needs_pixels = match tree.meaning(token) {
                    Meaning::BuiltinFunction => {
                        word.starts_with("dFd") || word.starts_with("fwidth")
                    }
                    Meaning::Refers(symbol) => self.is_given(symbol) && tree[symbol].is_function(),
                    _ => word == "discard",
                };
                if needs_pixels {
                    let message =
                        format!("Godot has no `{word}` in `vertex()`, or in what that calls");
                    self.refuse(token, message, "do this in `fragment()`");
                }
            }
        }
    }
}
