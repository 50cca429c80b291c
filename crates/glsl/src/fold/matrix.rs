//! Linear algebra on numbers that are stored column by column.

use crate::shape::Shape;

/// Gives `left * right`, where at least one is a matrix and the other may be a vector.
pub(super) fn product(left: &[f64], right: &[f64], right_shape: Shape) -> Vec<f64> {
    let shared = right_shape.rows;
    // A vector on the left is a matrix of one row.
    let rows = left.len() / shared;
    let mut numbers = Vec::new();
    for column in right.chunks(shared) {
        for row in 0..rows {
            let terms = (0..shared).map(|index| left[index * rows + row] * column[index]);
            numbers.push(terms.sum());
        }
    }
    numbers
}

/// Makes a matrix from one of another size. What is missing comes from the identity.
pub(super) fn resized(numbers: &[f64], from: Shape, to: Shape) -> Vec<f64> {
    let mut resized = to.filled(1.0);
    for column in 0..to.columns.min(from.columns) {
        for row in 0..to.rows.min(from.rows) {
            resized[column * to.rows + row] = numbers[column * from.rows + row];
        }
    }
    resized
}

/// Swaps the rows and columns of a matrix.
pub(super) fn transpose(numbers: &[f64], rows: usize) -> Vec<f64> {
    let row = |row: usize| numbers.iter().skip(row).step_by(rows).copied();
    (0..rows).flat_map(row).collect()
}

/// Gives the determinant of a square matrix.
pub(super) fn determinant(numbers: &[f64], side: usize) -> f64 {
    if side == 1 {
        return numbers[0];
    }
    let terms = (0..side).map(|row| numbers[row] * cofactor(numbers, side, 0, row));
    terms.sum()
}

/// Gives the inverse of a square matrix, which is not finite if there is none.
pub(super) fn inverse(numbers: &[f64], side: usize) -> Vec<f64> {
    let determinant = determinant(numbers, side);
    let entry = |index: usize| cofactor(numbers, side, index % side, index / side) / determinant;
    (0..side * side).map(entry).collect()
}

fn cofactor(numbers: &[f64], side: usize, column: usize, row: usize) -> f64 {
    let minor: Vec<f64> = (0..side * side)
        .filter(|index| index / side != column && index % side != row)
        .map(|index| numbers[index])
        .collect();
    let is_even = (column + row).is_multiple_of(2);
    let sign = if is_even { 1.0 } else { -1.0 };
    sign * determinant(&minor, side - 1)
}
