//! Tests the operands of operations that are undefined for some.

use std::ops::Range;

use firebox_glsl::syntax::{BinaryOperator, ExpressionId, ExpressionKind};
use firebox_glsl::{Meaning, Scalar, Shape, Type};

use super::instrumenter::Instrumenter;
use super::operation::{Operation, undefined_when};
use super::places::has_side_effects;
use super::site::SiteKind;

const OPERANDS: [&str; 3] = ["a", "b", "c"];

/// An operation, with a test of one component of each operand.
type Test = (Operation, &'static str);

impl Instrumenter<'_> {
    /// Makes `id` test its operands, if it is an operation that is undefined for some.
    pub(super) fn guard(&mut self, id: ExpressionId) {
        let tree = self.tree;
        let is_division =
            |operator| matches!(operator, BinaryOperator::Divide | BinaryOperator::Remainder);
        match tree[id].kind {
            ExpressionKind::Call(ref arguments) => self.guard_call(id, arguments),
            ExpressionKind::Binary(operator, left, right) if is_division(operator) => {
                self.guard_division(id, left, right)
            }
            ExpressionKind::Assignment {
                operator: Some(operator),
                target,
                value,
            } if is_division(operator) => self.guard_division(id, target, value),
            ExpressionKind::Index(base, index) => self.guard_index(base, index),
            _ => None,
        };
    }

    fn guard_call(&mut self, call: ExpressionId, arguments: &[ExpressionId]) -> Option<()> {
        let tree = self.tree;
        let name = tree[call].range.start;
        let function = &tree.token(name).text;
        let test = undefined_when(function, arguments.len())?;
        let is_watched =
            tree.meaning(name) == Meaning::BuiltinFunction && !tree.token(name).is_generated();
        // A constant must stay one. Drivers also differ in what a later argument does to an earlier one.
        let is_fragile = || {
            tree.value(call).is_some()
                || arguments[1..]
                    .iter()
                    .any(|&each| has_side_effects(tree, each))
        };
        if !is_watched || is_fragile() {
            return None;
        }
        // The bounds of `clamp` and the edges of `smoothstep` are mostly constants that are in order.
        let constant = |position: usize| {
            tree.value(arguments[position])
                .filter(|value| value.len() == 1)
        };
        let is_safe = match function.as_str() {
            "clamp" => constant(1)
                .zip(constant(2))
                .is_some_and(|(low, high)| low <= high),
            "smoothstep" => constant(0)
                .zip(constant(1))
                .is_some_and(|(low, high)| low != high),
            "mod" => self.is_never_zero(arguments[1]),
            _ => false,
        };
        if is_safe {
            return None;
        }
        let shapes = self.operand_shapes(arguments)?;
        let result = format!(
            "{function}({})",
            ["x0", "x1", "x2"][..shapes.len()].join(", ")
        );
        let tests = [(Operation::Function(function.clone()), test)];
        let start = self.guarded_call(
            tree[call].range.clone(),
            &tests,
            &shapes,
            tree.type_of(call).numeric()?,
            &result,
        );
        self.wraps.replace(name, "");
        self.wraps.replace(name + 1, start);
        Some(())
    }

    fn guard_division(
        &mut self,
        whole: ExpressionId,
        left: ExpressionId,
        right: ExpressionId,
    ) -> Option<()> {
        let tree = self.tree;
        let operator = tree[left].range.end;
        let is_compound = matches!(tree[whole].kind, ExpressionKind::Assignment { .. });
        let is_fragile =
            has_side_effects(tree, right) || (is_compound && has_side_effects(tree, left));
        if tree.token(operator).is_generated() || self.is_never_zero(right) || is_fragile {
            return None;
        }
        let shapes = self.operand_shapes(&[left, right])?;
        let tests: &[Test] = if shapes[1].scalar.is_integer() {
            &[(Operation::IntegerByZero, "b == 0.0")]
        } else {
            &[
                (Operation::ZeroByZero, "a == 0.0 && b == 0.0"),
                (Operation::FloatByZero, "abs(a) > 0.0 && b == 0.0"),
            ]
        };
        let tokens = operator..tree[whole].range.end;
        if is_compound {
            let start = self.guarded_call(tokens, tests, &shapes, shapes[1], "x1");
            let target: Vec<&str> = tree.tokens()[tree[left].range.clone()]
                .iter()
                .map(|token| token.text.as_str())
                .collect();
            self.wraps.wrap(
                tree[right].range.clone(),
                format!("{start} {}, ", target.join(" ")),
                ")",
            );
        } else {
            let result = format!("x0 {} x1", tree.token(operator).text);
            let start = self.guarded_call(
                tokens,
                tests,
                &shapes,
                tree.type_of(whole).numeric()?,
                &result,
            );
            self.wraps.replace(operator, ",");
            self.wraps.wrap(tree[whole].range.clone(), start, ")");
        }
        Some(())
    }

    fn guard_index(&mut self, base: ExpressionId, index: ExpressionId) -> Option<()> {
        let tree = self.tree;
        let length = tree.type_of(base).length()?;
        let shape = tree.type_of(index).numeric()?;
        let tokens = tree[index].range.clone();
        // A sampler can be picked only by a loop's own counter.
        let is_of_samplers = matches!(tree.type_of(base).element()?, Type::Opaque(_));
        if is_of_samplers || !self.is_users(&tokens) || tree.value(index).is_some() {
            return None;
        }
        let tests = [(Operation::Index, "a < 0.0 || a >= b")];
        let start = self.guarded_call(tokens.clone(), &tests, &[shape, Shape::INT], shape, "x0");
        self.wraps
            .wrap(tokens, start + "(", &format!("), {length})"));
        Some(())
    }

    fn is_never_zero(&self, divisor: ExpressionId) -> bool {
        self.tree
            .value(divisor)
            .is_some_and(|value| !value.contains(&0.0))
    }

    /// Gives the shapes of scalars and vectors, after any implicit conversion.
    fn operand_shapes(&self, operands: &[ExpressionId]) -> Option<Vec<Shape>> {
        let shape = |&operand: &ExpressionId| {
            let shape = self
                .tree
                .type_of(operand)
                .numeric()
                .filter(|shape| shape.columns == 1)?;
            let scalar = self.tree.conversion(operand).unwrap_or(shape.scalar);
            (scalar != Scalar::Bool).then_some(Shape { scalar, ..shape })
        };
        operands.iter().map(shape).collect()
    }

    /// Declares a flag that says whether the fault at `site` has happened.
    pub(super) fn add_fault(&mut self, tokens: Range<usize>, operation: Operation) -> String {
        let site = self.add_site(tokens, SiteKind::Fault(operation));
        self.globals += &format!("bool firebox_fault{site} = false;");
        format!("{site}, firebox_fault{site}")
    }

    /// Writes the start of a call that makes `tests` of its operands, `x0` and so on, and then gives `result`.
    fn guarded_call(
        &mut self,
        tokens: Range<usize>,
        tests: &[Test],
        operands: &[Shape],
        shape: Shape,
        result: &str,
    ) -> String {
        let mut parameters = Vec::new();
        let mut arguments = String::new();
        let mut body = String::new();
        for (number, (operation, test)) in tests.iter().enumerate() {
            parameters.push(format!("int site{number}, inout bool seen{number}"));
            arguments += &format!("{}, ", self.add_fault(tokens.clone(), operation.clone()));
            let is_whole = *operation == Operation::Function("normalize".into());
            body += &format!(
                "{{ {} firebox_fault(site{number}, seen{number}, bad, operands); }}",
                first_bad_component(test, operands, is_whole)
            );
        }
        parameters.extend(
            operands
                .iter()
                .enumerate()
                .map(|(number, shape)| format!("{shape} x{number}")),
        );
        let function = self.helper(
            shape,
            format!("({}) {{ {body} return {result}; }}", parameters.join(", ")),
        );
        format!("{function}({arguments}")
    }
}

/// Statements that set `bad`, and leave the first components that fail `test` in `operands`.
fn first_bad_component(test: &str, operands: &[Shape], is_whole: bool) -> String {
    let mut code =
        "bool bad = false, fails = false; vec4 operands = vec4(0.0); float a = 0.0, b = 0.0, c = 0.0;".to_owned();
    let components = if is_whole {
        1
    } else {
        operands.iter().map(|shape| shape.rows).max().unwrap_or(1)
    };
    for component in (0..components).rev() {
        for (number, shape) in operands.iter().enumerate() {
            let value = match shape.rows {
                _ if is_whole => "dot(x0, x0)".to_owned(),
                1 => format!("x{number}"),
                _ => format!("x{number}[{component}]"),
            };
            code += &format!("{} = float({value});", OPERANDS[number]);
        }
        code += &format!(
            "fails = {test}; bad = bad || fails; operands = firebox_select(fails, vec4(a, b, c, 0.0), operands);"
        );
    }
    code
}
