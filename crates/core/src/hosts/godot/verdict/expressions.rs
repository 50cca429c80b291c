//! The rules for operators, literals and implicit conversions.

use std::collections::HashSet;

use firebox_glsl::syntax::{
    BinaryOperator, Condition, ExpressionId, ExpressionKind, StatementKind, UnaryOperator,
};
use firebox_glsl::{Meaning, Scalar, Shape, Tree, Type};

use super::judge::GodotJudge;

impl GodotJudge<'_> {
    /// Judges each expression but the calls.
    pub(super) fn expressions(&mut self) {
        let tree = self.tree;
        let loop_commas = loop_commas(tree);
        let convertible = self.convertible_values();
        for id in tree.syntax().expression_ids() {
            if !convertible.contains(&id) {
                self.conversion(id);
            }
            match tree[id].kind {
                ExpressionKind::Comma(left, _) if !loop_commas.contains(&id) => {
                    let message =
                        "Godot has no comma operator, except between the steps of a `for`";
                    let hint = "write separate statements, in braces if they are a branch or a loop's body";
                    self.refuse(tree[left].range.end, message, hint);
                }
                _ => self.expression(id),
            }
        }
    }

    fn expression(&mut self, id: ExpressionId) {
        let tree = self.tree;
        let start = self.start(id);
        let last = tree[id].range.end.saturating_sub(1);
        match tree[id].kind {
            ExpressionKind::Literal => {
                self.float_suffix(start);
                self.exponent(start);
            }
            ExpressionKind::Prefix(operator, operand)
            | ExpressionKind::Postfix(operator, operand)
                if operator != UnaryOperator::Plus
                    && self.shape(operand).is_some_and(|it| it.columns > 1) =>
            {
                let message = "Godot has no `-`, `++` or `--` for a matrix by itself";
                self.refuse(start, message, "multiply it by `-1.0`, or add `1.0`");
            }
            ExpressionKind::Binary(operator, left, right) => self.binary(operator, left, right),
            ExpressionKind::Assignment {
                operator,
                target,
                value,
            } => {
                if let Some(operator @ (BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight)) =
                    operator
                {
                    self.binary(operator, target, value);
                }
                self.chained_assignment(target, value);
            }
            ExpressionKind::Conditional { condition, .. }
                if matches!(tree.type_of(id), Type::Opaque(_)) =>
            {
                let message = "Godot's `?:` does not choose between samplers";
                self.refuse(tree[condition].range.end, message, "use `if` and `else`");
            }
            ExpressionKind::Field(base) if self.shape(base).is_some_and(|it| it.count() == 1) => {
                let message = "in Godot a single number has no components";
                self.refuse(
                    last,
                    message,
                    "use it as it is, or spread it with `vec3(x)`",
                );
            }
            ExpressionKind::Length(base) if self.shape(base).is_some() => {
                let message = "in Godot only an array has `.length()`";
                self.refuse(
                    tree[base].range.end,
                    message,
                    "write the number of components",
                );
            }
            ExpressionKind::Length(_) => self.after_length(last + 1),
            ExpressionKind::Index(base, index) => self.index(base, index),
            ExpressionKind::List(_)
                if !matches!(tree.type_of(id), Type::Array(..) | Type::Unknown) =>
            {
                let message = "in Godot only an array's values go in braces";
                self.refuse(start, message, "use the type's constructor");
            }
            ExpressionKind::List(_) if self.text(last - 1) == "," => {
                self.refuse(
                    last - 1,
                    "Godot takes no comma after the last value",
                    "remove it",
                );
            }
            _ => {}
        }
    }

    fn float_suffix(&mut self, token: usize) {
        let text = self.text(token);
        if let Some(digits) = text.strip_suffix(['f', 'F'])
            && digits.bytes().all(|digit| digit.is_ascii_digit())
        {
            let message = "Godot 4 wants a point in a number that ends in `f`";
            self.refuse_for(token, message, &format!("{digits}.0"));
        }
    }

    /// Godot takes a sign straight after an exponent for part of the number.
    fn exponent(&mut self, token: usize) {
        let [number, sign, ..] = &self.tree.tokens()[token..] else {
            return;
        };
        let places = number.spelled.zip(sign.spelled);
        let exponent = number
            .text
            .split_once(['e', 'E'])
            .filter(|_| !number.text.contains(['x', 'X']));
        if exponent.is_some_and(|(_, digits)| digits.bytes().all(|digit| digit.is_ascii_digit()))
            && sign.text.starts_with(['+', '-'])
            && places.is_some_and(|(number, sign)| number.after().through(sign) == Some(sign))
        {
            let message = format!(
                "Godot reads the `{}` after `{}` as part of the number",
                sign.text, number.text
            );
            self.refuse(token, message, "put a space between them");
        }
    }

    /// Godot looks for every name in the rest of the expression among the methods of an array.
    fn after_length(&mut self, next: usize) {
        let mut depth = 0;
        for (index, token) in self.tree.tokens().iter().enumerate().skip(next) {
            depth += token.nesting();
            if depth < 0 || (depth == 0 && token.is_any(&[",", ";"])) {
                return;
            }
            if self.tree.meaning(index).symbol().is_some() {
                let message = format!("Godot does not find `{}` after `.length()`", token.text);
                return self.refuse(
                    index,
                    message,
                    "put the array and its `.length()` in brackets",
                );
            }
        }
    }

    /// Lists the values that Godot turns into the type that their place needs.
    fn convertible_values(&self) -> HashSet<ExpressionId> {
        let tree = self.tree;
        let uniforms = tree
            .globals()
            .filter(|it| tree.has_qualifier(it.declaration, "uniform"));
        let mut values: HashSet<_> = uniforms
            .filter_map(|it| it.declarator.initialiser)
            .collect();
        for expression in &tree.syntax().expressions {
            let ExpressionKind::Call(arguments) = &expression.kind else {
                continue;
            };
            let name = expression.range.start;
            let converts = match tree.meaning(name) {
                Meaning::BuiltinType => {
                    // The rule for constructors judges these.
                    values.extend(arguments);
                    continue;
                }
                Meaning::Refers(symbol) => {
                    let named = tree.symbols_named(self.text(name)).iter();
                    let overloads =
                        named.filter(|&&it| tree[it].is_function() && tree[it].token < name);
                    tree[symbol].is_function() && !self.is_given(symbol) && overloads.count() == 1
                }
                _ => true,
            };
            values.extend(
                arguments
                    .iter()
                    .filter(|&&it| converts && self.is_plain_value(it)),
            );
        }
        values
    }

    fn conversion(&mut self, id: ExpressionId) {
        let tree = self.tree;
        let start = self.start(id);
        let is_call = matches!(tree[id].kind, ExpressionKind::Call(_));
        match (tree.conversion(id), self.is_float_by_accident(id)) {
            (Some(Scalar::Float), true) => {}
            (_, true) if is_call => {
                let message = format!(
                    "given only whole numbers, Godot's `{}` gives a `float`",
                    self.text(start)
                );
                self.refuse(start, message, "put the call in `int(...)`");
            }
            (Some(scalar), _) => {
                let wanted = Shape::vector(scalar, 1);
                let message = format!("Godot does not turn an `int` into a `{wanted}` here");
                let text = self.text(start);
                if tree[id].kind == ExpressionKind::Literal
                    && text.bytes().all(|it| it.is_ascii_digit())
                {
                    let suffix = if scalar == Scalar::Uint { "u" } else { ".0" };
                    self.refuse_for(start, message, &format!("{text}{suffix}"));
                } else {
                    self.refuse(start, message, format!("put it in `{wanted}(...)`"));
                }
            }
            (None, _) => {}
        }
    }

    /// Godot tries a built-in function's overloads for floats first, so `max(1, 2)` is a float.
    pub(super) fn is_float_by_accident(&self, id: ExpressionId) -> bool {
        let id = self.unwrapped(id);
        let ExpressionKind::Call(arguments) = &self.tree[id].kind else {
            return false;
        };
        let name = self.tree.token(self.start(id));
        name.is_any(&["abs", "sign", "min", "max", "clamp"])
            && self.shape(id) == Some(Shape::INT)
            && arguments.iter().all(|&it| self.is_plain_value(it))
    }

    fn binary(&mut self, operator: BinaryOperator, left: ExpressionId, right: ExpressionId) {
        use BinaryOperator::*;

        let sign = self.tree[left].range.end;
        let shapes = self.shape(left).zip(self.shape(right));
        match (operator, shapes) {
            (Xor, _) => self.refuse(
                sign,
                "Godot has no `^^`",
                "write `!=`, with each side in brackets",
            ),
            (Equal | NotEqual, _) if matches!(self.tree.type_of(left), Type::Array(..)) => {
                self.refuse(
                    sign,
                    "Godot does not compare arrays",
                    "compare the elements in a loop",
                );
            }
            (Equal | NotEqual, _) if matches!(self.tree.type_of(left), Type::Struct(_)) => {
                self.refuse(
                    sign,
                    "Godot 4.6 crashes on a comparison of structs",
                    "compare their fields",
                );
            }
            (Remainder | ShiftLeft | ShiftRight, Some((left, right))) if left.rows < right.rows => {
                let message = format!(
                    "Godot's `{}` takes no single number before a vector",
                    self.text(sign)
                );
                self.refuse(sign, message, format!("put the number in `{right}(...)`"));
            }
            (BitAnd | BitOr | BitXor, Some((left, right))) if left.rows != right.rows => {
                let vector = if left.rows > right.rows { left } else { right };
                let message = format!(
                    "Godot's `{}` does not join a vector and a single number",
                    self.text(sign)
                );
                self.refuse(sign, message, format!("put the number in `{vector}(...)`"));
            }
            (ShiftLeft | ShiftRight, Some((left, right))) if left.scalar != right.scalar => {
                let wanted = Shape::vector(left.scalar, right.rows);
                let message = format!("Godot does not shift a `{left}` by a `{right}`");
                self.refuse(sign, message, format!("put the count in `{wanted}(...)`"));
            }
            _ => {}
        }
    }

    /// Godot checks `a *= b = c` as `(a *= b) = c`, which fails unless `a` and `b` have one type.
    fn chained_assignment(&mut self, target: ExpressionId, value: ExpressionId) {
        let tree = self.tree;
        if let ExpressionKind::Assignment {
            operator: None,
            target: inner,
            ..
        } = tree[value].kind
            && !tree.type_of(target).matches(tree.type_of(inner))
        {
            let message = "Godot reads a chain of assignments from the left";
            self.refuse(self.start(inner), message, "put the second one in brackets");
        }
    }

    fn index(&mut self, base: ExpressionId, index: ExpressionId) {
        let tree = self.tree;
        let start = self.start(index);
        if self
            .shape(index)
            .is_some_and(|it| it.count() > 1 || !it.scalar.is_integer())
        {
            self.refuse(
                start,
                "an index must be an `int` or a `uint`",
                "put it in `int(...)`",
            );
        } else if self.is_plain_value(index)
            && let Some((length, numbers)) = tree.type_of(base).length().zip(tree.value(index))
            && numbers
                .iter()
                .any(|number| !(0.0..length as f64).contains(number))
        {
            let hint = format!("the indices run from 0 to {}", length - 1);
            self.refuse(start, "this index is out of range", hint);
        }
    }
}

/// Lists the commas that divide the condition or the steps of a `for`.
fn loop_commas(tree: &Tree) -> HashSet<ExpressionId> {
    let mut commas = HashSet::new();
    for statement in &tree.syntax().statements {
        let StatementKind::For {
            condition, step, ..
        } = statement.kind
        else {
            continue;
        };
        let test = match condition {
            Some(Condition::Expression(test)) => Some(test),
            _ => None,
        };
        for mut whole in test.into_iter().chain(step) {
            while let ExpressionKind::Comma(earlier, _) = tree[whole].kind {
                commas.insert(whole);
                whole = earlier;
            }
        }
    }
    commas
}
