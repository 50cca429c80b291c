//! Makes `smoothstep` a step where its edges are equal, as it is on a GPU.
//!
//! GLSL leaves that undefined. When llvmpipe's compiler finds the edges equal, it spoils the whole picture.

use std::collections::BTreeSet;

use firebox_glsl::syntax::{ExpressionId, ExpressionKind};
use firebox_glsl::{Meaning, Scalar, Shape, SymbolId, Token, Tree, generated};

use super::edits::Edits;
use super::rename::TakenNames;

/// Gives the tokens of `tree` with such calls guarded, or `None` if it can have none.
pub fn guard_equal_edges(tree: &Tree) -> Option<Vec<Token>> {
    let ids = tree.syntax().expression_ids();
    let calls: Vec<(usize, StepWidths)> = ids
        .filter_map(|id| Some((tree[id].range.start, overload_to_guard(tree, id)?)))
        .collect();
    if calls.is_empty() {
        return None;
    }
    let name = TakenNames::among(tree.tokens()).unused("firebox_smoothstep");
    let mut edits = Edits::default();
    let mut code = format!(
        "float {name}(float a, float b, float x) {{
            float smoothed = smoothstep(a, b, x);
            float stepped = float(x > a);
            return a == b ? stepped : smoothed;
        }}"
    );
    let overloads: BTreeSet<StepWidths> = calls.iter().map(|&(_, overload)| overload).collect();
    for overload in overloads.iter().filter(|overload| overload.rows > 1) {
        code += &overload.definition(&name);
    }
    edits.insert(0, generated(&code));
    for (token, _) in calls {
        edits.respell(tree, token, &name);
    }
    Some(edits.tokens(tree))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct StepWidths {
    edge_rows: usize,
    rows: usize,
}

impl StepWidths {
    /// Writes a function of vectors that calls the one of floats for each component.
    fn definition(self, name: &str) -> String {
        let component = |row: usize| match self.edge_rows {
            1 => format!("{name}(a, b, x[{row}])"),
            _ => format!("{name}(a[{row}], b[{row}], x[{row}])"),
        };
        let components: Vec<String> = (0..self.rows).map(component).collect();
        let edge = Shape::floats(self.edge_rows);
        let value = Shape::floats(self.rows);
        format!(
            "{value} {name}({edge} a, {edge} b, {value} x) {{ return {value}({}); }}",
            components.join(", ")
        )
    }
}

/// Gives the overload that `call` uses, if it is a `smoothstep` whose edges may be equal.
fn overload_to_guard(tree: &Tree, call: ExpressionId) -> Option<StepWidths> {
    let ExpressionKind::Call(arguments) = &tree[call].kind else {
        return None;
    };
    let name = tree[call].range.start;
    let &[low, high, _] = &arguments[..] else {
        return None;
    };
    if !tree.token(name).is("smoothstep") || tree.meaning(name) != Meaning::BuiltinFunction {
        return None;
    }
    let differ = |(a, b): (&f64, &f64)| *a as f32 != *b as f32;
    if let (Some(low), Some(high)) = (tree.value(low), tree.value(high))
        && low.iter().zip(high.iter()).all(differ)
    {
        return None;
    }
    // A call of constants may stand where only a constant can, and the compiler works it out.
    let varies = |token: usize| match tree.meaning(token) {
        Meaning::Refers(id) => {
            tree[id].is_function() || (tree[id].is_variable() && !is_constant(tree, id))
        }
        meaning => meaning == Meaning::BuiltinVariable,
    };
    let result = tree.type_of(call).numeric()?;
    if result.scalar != Scalar::Float || !tree[call].range.clone().any(varies) {
        return None;
    }
    Some(StepWidths {
        edge_rows: tree.type_of(low).numeric()?.rows,
        rows: result.rows,
    })
}

/// A `const` parameter has no initialiser, and is no constant.
fn is_constant(tree: &Tree, variable: SymbolId) -> bool {
    tree.declaration_of(variable)
        .is_some_and(|(declaration, declarator)| {
            tree.has_qualifier(declaration, "const") && declarator.initialiser.is_some()
        })
}
