//! Godot's `Curve`.

use super::link::Resource;

/// A `Curve` is a run of points: x and y, the slopes to the left and the right, and two modes for the editor.
#[derive(Debug, Default)]
pub struct Curve(Vec<[f32; 6]>);

impl Curve {
    /// Reads the points of `resource`, and sorts them from the left.
    pub fn read(resource: &Resource) -> Self {
        let numbers = resource.numbers("_data").unwrap_or_default();
        let mut points = numbers.as_chunks::<6>().0.to_vec();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Self(points)
    }

    /// Gives the curve's height at `x`. Past either end it is level.
    pub fn at(&self, x: f32) -> f32 {
        let next = self.0.partition_point(|point| point[0] <= x);
        match (self.0[..next].last(), self.0.get(next)) {
            (Some(&[start, a, _, slope_out, ..]), Some(&[end, b, slope_in, ..])) => {
                let t = (x - start) / (end - start);
                let third = (end - start) / 3.0;
                let s = 1.0 - t;
                s.powi(3) * a
                    + 3.0 * s * t * (s * (a + slope_out * third) + t * (b - slope_in * third))
                    + t.powi(3) * b
            }
            (Some(end), None) | (None, Some(end)) => end[1],
            (None, None) => 0.0,
        }
    }
}
