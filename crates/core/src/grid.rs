//! Chooses the columns and rows of a grid of equal cells.

/// Cell heights that differ by less than this count as equal.
const HEIGHT_TOLERANCE: f64 = 1.0 / 64.0;

/// Gives the columns and rows that make `count` cells of shape `aspect` largest in `area`.
pub fn grid(count: usize, area: [f64; 2], aspect: f64) -> [u32; 2] {
    let count = count.max(1) as u32;
    let [width, height] = area;
    let cell_height = |[columns, rows]: [u32; 2]| {
        let allowed_by_width = width / f64::from(columns) / aspect;
        let allowed_by_height = height / f64::from(rows);
        (allowed_by_width.min(allowed_by_height) / HEIGHT_TOLERANCE).round()
    };
    let shapes = (1..=count).map(|most_columns| {
        let rows = count.div_ceil(most_columns);
        [count.div_ceil(rows), rows]
    });
    // Among equals, `max_by` takes the last, which has the most columns.
    shapes
        .max_by(|a, b| cell_height(*a).total_cmp(&cell_height(*b)))
        .unwrap_or([1, 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grid_follows_the_shape_of_the_window() {
        let shape = |count: usize, area: [f64; 2]| grid(count, area, 4.0 / 3.0);
        assert_eq!(shape(2, [800.0, 600.0]), [2, 1]);
        assert_eq!(shape(4, [800.0, 600.0]), [2, 2]);
        assert_eq!(shape(5, [1280.0, 720.0]), [3, 2]);
        assert_eq!(shape(5, [2000.0, 300.0]), [5, 1]);
        assert_eq!(shape(3, [300.0, 900.0]), [1, 3]);
    }
}
