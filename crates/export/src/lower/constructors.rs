//! Writes each constructor in a form that needs none of GLSL's freedoms.

use firebox_glsl::{Scalar, Shape};

use crate::module::{Expr, ExprKind, Module};

/// A larger constant is not written twice, since nested constructors would double it at every level.
const MOST_REPEATED: usize = 256;

/// `MatrixParts` says what a language builds a matrix from.
#[derive(Clone, Copy, PartialEq)]
pub enum MatrixParts {
    Columns,
    /// A list that gives every number by itself may stay too.
    ColumnsOrNumbers,
}

/// Leaves each constructor of a scalar or a vector in one of three forms: it converts one value of the same size,
/// it repeats one scalar of its own type, or it joins parts of its own type that fill it exactly.
pub fn spell_out_constructors(module: &mut Module, matrices: MatrixParts) {
    module.rewrite_exprs(|module, expr| {
        let (ExprKind::Construct(arguments), Some(shape)) = (&expr.kind, expr.value_type.shape())
        else {
            return;
        };
        let arguments = arguments.clone();
        let is_cheap = |argument: &Expr| {
            argument.is_simple()
                || (module.is_constant(argument) && size(argument) <= MOST_REPEATED)
        };
        let spelled = if repeated_arguments(shape, &arguments).all(is_cheap) {
            spell_out(shape, arguments, matrices)
        } else {
            let types: Vec<String> = arguments
                .iter()
                .map(|argument| argument.shape().to_string())
                .collect();
            let name = format!("{shape}_from_{}", types.join("_"));
            module.call_helper(&name, arguments, |_, parameters| {
                spell_out(shape, parameters, matrices)
            })
        };
        *expr = expr.replaced_by(spelled);
    });
}

fn size(expr: &Expr) -> usize {
    1 + expr.parts().into_iter().map(size).sum::<usize>()
}

/// Gives the arguments that `spell_out` writes more than once, or not at all.
fn repeated_arguments(shape: Shape, arguments: &[Expr]) -> impl Iterator<Item = &Expr> {
    let mut start = 0;
    arguments.iter().filter(move |argument| {
        let own = argument.shape();
        let crosses_column = start % shape.rows + own.count() > shape.rows;
        start += own.count();
        let is_diagonal = arguments.len() == 1 && own.count() == 1;
        own != shape && (own.columns > 1 || (shape.columns > 1 && (crosses_column || is_diagonal)))
    })
}

fn spell_out(shape: Shape, mut arguments: Vec<Expr>, matrices: MatrixParts) -> Expr {
    let first = arguments[0].shape();
    let column = Shape::vector(shape.scalar, shape.rows);
    if arguments.len() == 1 && (first.rows, first.columns) == (shape.rows, shape.columns) {
        return arguments.swap_remove(0).cast(shape.scalar);
    }
    if arguments.len() == 1 && shape.columns > 1 && (first.count() == 1 || first.columns > 1) {
        let columns = (0..shape.columns)
            .map(|index| Expr::construct(column, resized_column(&arguments[0], index, shape.rows)));
        return Expr::construct(shape, columns.map(only_part).collect());
    }
    if arguments.len() == 1 && first.count() == 1 {
        return Expr::construct(shape, vec![arguments.swap_remove(0).cast(shape.scalar)]);
    }
    if shape.columns > 1
        && matrices == MatrixParts::ColumnsOrNumbers
        && arguments.len() == shape.count()
    {
        let numbers = arguments.into_iter().map(|argument| {
            only_part(Expr::construct(
                Shape::floats(1),
                pieces(vec![argument], 1, 1).concat(),
            ))
        });
        return Expr::construct(shape, numbers.collect());
    }
    let columns = pieces(arguments, shape.rows, shape.columns)
        .into_iter()
        .map(|parts| {
            let mut parts: Vec<Expr> = parts
                .into_iter()
                .map(|part| part.cast(shape.scalar))
                .collect();
            let starts_line = std::mem::take(&mut parts[0].starts_line);
            Expr {
                starts_line,
                ..only_part(Expr::construct(column, parts))
            }
        });
    let mut columns: Vec<Expr> = columns.collect();
    match shape.columns {
        1 => columns.swap_remove(0),
        _ => Expr::construct(shape, columns),
    }
}

/// Gives the parts of one column of a matrix that is made from a scalar, or from a matrix of another size.
fn resized_column(source: &Expr, index: usize, rows: usize) -> Vec<Expr> {
    let own = source.shape();
    let diagonal = if own.count() == 1 {
        source.clone().cast(Scalar::Float)
    } else {
        Expr::float(1.0)
    };
    let copied = if own.count() > 1 && index < own.columns {
        own.rows.min(rows)
    } else {
        0
    };
    let start = (copied > 0).then(|| components(source.clone().index(index), 0, copied));
    let rest = (copied..rows).map(|row| {
        if row == index {
            diagonal.clone()
        } else {
            Expr::float(0.0)
        }
    });
    start.into_iter().chain(rest).collect()
}

/// Deals the components of `arguments` out to so many `columns`, and drops any that are left over.
fn pieces(arguments: Vec<Expr>, rows: usize, columns: usize) -> Vec<Vec<Expr>> {
    let vectors = arguments
        .into_iter()
        .flat_map(|argument| match argument.shape().columns {
            1 => vec![argument],
            count => (0..count)
                .map(|index| argument.clone().index(index))
                .collect(),
        });
    let mut dealt = vec![Vec::new(); columns];
    let mut filled = 0;
    for vector in vectors {
        let mut start = 0;
        while start < vector.shape().rows && filled < rows * columns {
            let count = (vector.shape().rows - start).min(rows - filled % rows);
            dealt[filled / rows].push(components(vector.clone(), start, count));
            start += count;
            filled += count;
        }
    }
    dealt
}

fn components(vector: Expr, start: usize, count: usize) -> Expr {
    if count == vector.shape().rows {
        return vector;
    }
    vector.swizzle(&"xyzw"[start..start + count])
}

/// Gives the one argument of a constructor in its place, if that has the same size already.
fn only_part(constructor: Expr) -> Expr {
    let shape = constructor.shape();
    match constructor.kind {
        ExprKind::Construct(mut parts) if parts.len() == 1 => {
            parts.swap_remove(0).cast(shape.scalar)
        }
        _ => constructor,
    }
}
