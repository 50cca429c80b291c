//! The traced pixel's values, beside the lines that they are of.

use egui::text::{LayoutJob, TextFormat, TextWrapping};
use egui::{Color32, FontId, Painter, Rect, pos2, vec2};
use firebox_glsl::Scalar;
use firebox_render::debug::{LineValues, SiteValues, Trace, describe};

use super::plot;
use crate::ui::window::theme::{MONOSPACE_FONT_SIZE, WARNING};

const VALUE_TEXT: Color32 = Color32::from_rgb(150, 225, 175);
const VALUE_BACKGROUND: Color32 = Color32::from_rgb(34, 44, 40);
/// These lengths are in points.
const PLOT_WIDTH: f32 = 44.0;
const GAP: f32 = 6.0;
/// Values that do not fit after the code cover no more than this share of the row.
const MOST_COVERED: f32 = 0.45;
/// A tooltip lists no more turns than this.
const MOST_TURNS: usize = 8;

/// A `TraceView` is the trace as far as the user has stepped.
#[derive(Clone, Copy)]
pub struct TraceView<'a> {
    pub trace: &'a Trace,
    pub step: Option<usize>,
}

impl TraceView<'_> {
    /// Gives the last of the site's turns that has happened by now, counted from 0.
    pub fn latest_turn(self, site: &SiteValues) -> Option<usize> {
        let has_happened = |&event: &usize| self.step.is_none_or(|step| event <= step);
        site.events.partition_point(has_happened).checked_sub(1)
    }

    /// Says whether the site is a number, with enough turns to plot.
    pub fn has_plot(self, site: &SiteValues) -> bool {
        let first = || self.trace.step(site.events[0]);
        site.events.len() >= plot::FEWEST_TURNS
            && first().is_some_and(|step| step.shape.scalar != Scalar::Bool)
    }

    /// Paints after `code_end` in `row`, or over the end of the code if there is no room.
    pub fn paint(
        self,
        painter: &Painter,
        row: Rect,
        code_end: f32,
        values: &LineValues,
    ) -> Option<Rect> {
        let plotted = values.sites.iter().find(|site| self.has_plot(site));
        let plot_room = plotted.map_or(0.0, |_| PLOT_WIDTH + GAP);
        let mut job = self.text(values)?;
        let room = (row.right() - code_end - 2.0 * GAP).max(row.width() * MOST_COVERED);
        job.wrap = TextWrapping::truncate_at_width(room - plot_room - 2.0 * GAP);
        let text = painter.layout_job(job);

        let width = text.size().x + plot_room + 2.0 * GAP;
        let left = (code_end + 2.0 * GAP).min(row.right() - width);
        let card = Rect::from_min_size(pos2(left, row.top()), vec2(width, row.height()));
        painter.rect_filled(card.shrink2(vec2(0.0, 0.5)), 3, VALUE_BACKGROUND);
        if let Some(site) = plotted {
            let size = vec2(PLOT_WIDTH, row.height() - 6.0);
            let rect = Rect::from_min_size(card.min + vec2(GAP, 3.0), size);
            let turn = self.latest_turn(site);
            plot::paint(painter, rect, self.trace, &site.events, turn);
        }
        let corner = pos2(left + GAP + plot_room, row.center().y - text.size().y / 2.0);
        painter.galley(corner, text, VALUE_TEXT);
        Some(card)
    }

    /// Gives the line's values, or `None` if nothing on it has happened yet.
    fn text(self, values: &LineValues) -> Option<LayoutJob> {
        let mut job = LayoutJob::default();
        // What is plotted comes first, beside its plot.
        let (plotted, others): (Vec<_>, Vec<_>) =
            values.sites.iter().partition(|site| self.has_plot(site));
        for site in plotted.into_iter().chain(others) {
            let Some(turn) = self.latest_turn(site) else {
                continue;
            };
            let event = site.events[turn];
            let step = self.trace.step(event);
            let is_fault = step.is_none_or(|step| step.numbers.iter().any(|it| !it.is_finite()));
            let count = match site.events.len() {
                1 => String::new(),
                count => format!(" [{}/{count}]", turn + 1),
            };
            let colour = if is_fault { WARNING } else { VALUE_TEXT };
            let font = FontId::monospace(MONOSPACE_FONT_SIZE - 1.0);
            let style = |colour: Color32| TextFormat::simple(font.clone(), colour);
            let gap = if job.is_empty() { 0.0 } else { 2.0 * GAP };
            job.append(&describe::event(self.trace, event), gap, style(colour));
            job.append(&count, 0.0, style(colour.gamma_multiply(0.6)));
        }
        (!job.is_empty()).then_some(job)
    }

    /// Lists the values of each site on a line, turn by turn.
    pub fn tooltip(self, values: &LineValues) -> String {
        let describe = |site: &SiteValues| describe::series(self.trace, &site.events, MOST_TURNS);
        let series = values.sites.iter().map(describe);
        series.collect::<Vec<_>>().join("\n")
    }
}
