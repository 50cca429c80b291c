//! The margin of the listing: each line's number and, in the cost view, how often it runs.

use egui::{Align2, FontId, Painter, Rect, vec2};
use firebox_render::debug::{Line, Profile, format};

use crate::ui::window::legend::heat_colour;
use crate::ui::window::theme::{MONOSPACE_CHARACTER_WIDTH, MONOSPACE_FONT_SIZE, TEXT, WEAK_TEXT};

/// These lengths are in points.
const COUNT_WIDTH: f32 = 52.0;
const PADDING: f32 = 8.0;

/// A `Gutter` is the margin of one frame's listing.
pub struct Gutter<'a> {
    pub width: f32,
    /// The cost view has a profile, and its greatest mean.
    profile: Option<(&'a Profile, f64)>,
}

impl<'a> Gutter<'a> {
    /// Makes a margin that is wide enough for the numbers, and for the counts of any `profile`.
    pub fn new(line_count: usize, profile: Option<&'a Profile>) -> Self {
        let numbers =
            line_count.to_string().len() as f32 * MONOSPACE_CHARACTER_WIDTH + 2.0 * PADDING;
        Self {
            width: numbers + profile.map_or(0.0, |_| COUNT_WIDTH),
            profile: profile.map(|profile| (profile, profile.greatest_mean())),
        }
    }

    /// Paints the margin of `line`. The number of a line that has no value to show is faint.
    pub fn paint(&self, painter: &Painter, rect: Rect, line: Line, has_value: bool) {
        let font = FontId::monospace(MONOSPACE_FONT_SIZE);
        let colour = WEAK_TEXT.gamma_multiply(if has_value { 1.0 } else { 0.4 });
        let end = rect.right_center() - vec2(PADDING, 0.0);
        painter.text(end, Align2::RIGHT_CENTER, line.number, font.clone(), colour);

        if let Some((profile, greatest)) = self.profile
            && let Some(count) = profile.lines.get(&line)
        {
            let share = (count.mean / greatest.max(1.0)) as f32;
            let cell = Rect::from_min_size(rect.min, vec2(COUNT_WIDTH, rect.height()));
            // The top of the map is too pale to read on.
            painter.rect_filled(cell, 0, heat_colour(0.55 * share.sqrt()));
            let mean = format::number((count.mean * 10.0).round() / 10.0);
            let end = cell.right_center() - vec2(4.0, 0.0);
            painter.text(end, Align2::RIGHT_CENTER, mean, font, TEXT);
        }
    }
}
