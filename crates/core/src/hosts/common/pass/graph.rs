//! Draws `y = sin(x);`, as tutorials print it, as a graph with axes.

use std::collections::HashSet;

use firebox_glsl::syntax::{BinaryOperator, Expression, ExpressionKind, Statement, StatementKind};
use firebox_glsl::{Global, SymbolId, Tree, generated, generated_at};

use crate::rewrite::Edits;
use crate::rewrite::globals::remove_initialisers;

/// The origin is in the middle, a grid square is one unit, and four units fit above and below
/// or left and right, whichever is the longer way.
pub(super) const PLOT: &str = "
void main() {
    float unit = max(firebox_size.x, firebox_size.y) / 8.0;
    vec2 pixel = gl_FragCoord.xy - floor(firebox_size / 2.0) - 0.5;
    float pen = max(1.0, unit / 80.0);

    vec2 toGrid = abs(pixel - unit * floor(pixel / unit + 0.5));
    vec3 color = vec3(0.07, 0.07, 0.08);
    color = mix(color, vec3(0.20), clamp(pen - min(toGrid.x, toGrid.y), 0.0, 1.0));
    vec2 tick = step(toGrid, vec2(pen - 0.25)) * step(abs(pixel.yx), vec2(4.0 * pen));
    color = mix(color, vec3(0.65), max(clamp(pen - min(abs(pixel.x), abs(pixel.y)), 0.0, 1.0), max(tick.x, tick.y)));

    // The distance to a few chords of the curve keeps the pen's width on any slope.
    float nearest = 1e9;
    vec2 from = vec2(0.0);
    for (int i = -4; i <= 4; i++) {
        float across = float(i) * pen * 0.5;
        vec2 to = vec2(across, firebox_curve((pixel.x + across) / unit) * unit - pixel.y);
        vec2 chord = to - from;
        float away = length(from + chord * clamp(-dot(from, chord) / dot(chord, chord), 0.0, 1.0));
        if (i > -4 && away < nearest) nearest = away;
        from = to;
    }
    gl_FragColor = vec4(mix(color, vec3(1.0, 0.6, 0.15), clamp(1.25 * pen + 0.5 - nearest, 0.0, 1.0)), 1.0);
}";

/// Says whether a statement outside any function assigns to `y`.
pub fn is_graph(tree: &Tree) -> bool {
    let mut statements: Vec<&Statement> = tree.top_level().collect();
    statements.retain(|each| each.kind.is_executable());
    let is_outside_functions = |token: usize| {
        let next = statements.partition_point(|each| each.range.end <= token);
        let statement = statements.get(next);
        statement.is_some_and(|each| each.range.contains(&token))
    };
    let assigns_y = |expression: &Expression| match expression.kind {
        ExpressionKind::Assignment {
            operator: None | Some(BinaryOperator::Add),
            target,
            ..
        } => {
            tree[target].kind == ExpressionKind::Name && tree.token(expression.range.start).is("y")
        }
        _ => false,
    };
    let mut expressions = tree.syntax().expressions.iter();
    expressions.any(|each| assigns_y(each) && is_outside_functions(each.range.start))
}

/// Says whether `statement` runs for each point of the curve, unlike a function, a struct or a uniform.
fn is_loose(tree: &Tree, statement: &Statement) -> bool {
    match statement.kind {
        StatementKind::Declaration(id) => {
            tree[id].qualifiers.is_empty() && !tree[id].declarators.is_empty()
        }
        StatementKind::Empty => true,
        ref other => other.is_executable(),
    }
}

/// Moves the loose statements into a function. A variable that other functions use stays outside, as
/// does a `y` of the shader's own, and each is given its first value anew for every point.
pub(super) fn wrap(tree: Tree) -> Tree {
    let (loose, fixed): (Vec<&Statement>, Vec<&Statement>) =
        tree.top_level().partition(|each| is_loose(&tree, each));
    let mut shared: HashSet<SymbolId> = fixed
        .iter()
        .flat_map(|statement| statement.range.clone())
        .filter_map(|token| tree.meaning(token).symbol())
        .collect();
    let mut globals: Vec<Global<'_>> = tree.globals().collect();
    globals.retain(|each| is_loose(&tree, each.statement));
    let mut symbols = globals.iter().map(|each| each.symbol);
    let own_y = symbols.find(|&id| tree[id].name == "y");
    shared.extend(own_y);

    let mut edits = Edits::default();
    let mut footer = generated(match own_y {
        Some(_) => "float firebox_curve(float x) { y = 0.0; {",
        None => "float firebox_curve(float x) { float y = 0.0; {",
    });
    let mut remaining = globals.iter().copied().peekable();
    for statement in loose {
        let is_here = |global: &Global<'_>| global.statement.range == statement.range;
        let declared: Vec<Global<'_>> = std::iter::from_fn(|| remaining.next_if(is_here)).collect();
        let stays = declared.iter().any(|each| shared.contains(&each.symbol));
        // A mistake is moved whole, for the compiler to point at.
        if !stays || tree.syntax_error_in(statement).is_some() {
            footer.extend_from_slice(&tree.tokens()[statement.range.clone()]);
            edits.remove(statement.range.clone());
            continue;
        }
        remove_initialisers(&tree, &declared, &mut edits);
        for declarator in declared.iter().map(|each| each.declarator) {
            if let Some(value) = declarator.initialiser {
                let value = &tree[value].range;
                footer.push(tree.token(declarator.name()).clone());
                // The token before the value is the `=`.
                footer.extend_from_slice(&tree.tokens()[value.start - 1..value.end]);
                footer.extend(generated(";"));
            }
        }
    }
    // The last statement need not have its semicolon.
    let end = tree.tokens().last().and_then(|last| last.span);
    footer.extend(generated_at("; } return y; }", end));
    footer.extend(generated(PLOT));
    edits.append(&tree, footer);
    edits.apply(tree)
}
