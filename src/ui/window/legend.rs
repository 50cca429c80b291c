//! What the colours of a pane mean, while it shows a value.

use egui::{Align2, Color32, FontId, Mesh, Painter, Rect, vec2};
use firebox_render::debug::{HEAT_COLOURS, format};

use super::theme::{BACKGROUND, COMPONENT_COLOURS, SMALL_FONT_SIZE, TEXT};
use super::widgets::opaque;
use crate::session::Pane;

/// These lengths are in points.
const WIDTH: f32 = 132.0;
const BAR_HEIGHT: f32 = 9.0;
const PADDING: f32 = 5.0;

/// Paints the legend at the bottom right of the painter's clip rectangle.
pub fn paint(painter: &Painter, pane: &Pane) {
    let Some((value, range)) = pane.shown_value().zip(pane.shown_range()) else {
        return;
    };
    let width = WIDTH.min(painter.clip_rect().width() - 4.0 * PADDING);
    let size = vec2(width, BAR_HEIGHT + SMALL_FONT_SIZE + 3.0);
    let corner = painter.clip_rect().right_bottom() - vec2(2.0 * PADDING, 2.0 * PADDING);
    let inner = Align2::RIGHT_BOTTOM.anchor_size(corner, size);
    painter.rect_filled(inner.expand(PADDING), 3, BACKGROUND.gamma_multiply(0.9));

    let bar = Rect::from_min_size(inner.min, vec2(width, BAR_HEIGHT));
    let components = value.shape.rows.min(3);
    if value.is_cost {
        paint_gradient(painter, bar, &HEAT_COLOURS.map(opaque));
    } else if components == 1 {
        paint_gradient(painter, bar, &[Color32::BLACK, Color32::WHITE]);
    } else {
        let height = BAR_HEIGHT / components as f32;
        for (row, &full) in COMPONENT_COLOURS[..components].iter().enumerate() {
            let corner = bar.min + vec2(0.0, row as f32 * height);
            let stripe = Rect::from_min_size(corner, vec2(width, height));
            paint_gradient(painter, stripe, &[Color32::BLACK, full]);
        }
    }

    let kind = if value.is_cost || width < WIDTH {
        String::new()
    } else {
        value.shape.to_string()
    };
    let [low, high] = range.map(format::number);
    for (text, align) in [
        (low, Align2::LEFT_BOTTOM),
        (kind, Align2::CENTER_BOTTOM),
        (high, Align2::RIGHT_BOTTOM),
    ] {
        let font = FontId::proportional(SMALL_FONT_SIZE);
        painter.text(align.pos_in_rect(&inner), align, text, font, TEXT);
    }
}

/// Gives the heat map's colour for a `share` from 0 to 1.
pub fn heat_colour(share: f32) -> Color32 {
    let last = HEAT_COLOURS.len() - 1;
    let along = share.clamp(0.0, 1.0) * last as f32;
    let band = (along as usize).min(last - 1);
    opaque(HEAT_COLOURS[band]).lerp_to_gamma(opaque(HEAT_COLOURS[band + 1]), along - band as f32)
}

fn paint_gradient(painter: &Painter, rect: Rect, colours: &[Color32]) {
    let mut mesh = Mesh::default();
    for (stop, &colour) in (0..).zip(colours) {
        let across = vec2(rect.width() * stop as f32 / (colours.len() - 1) as f32, 0.0);
        mesh.colored_vertex(rect.left_top() + across, colour);
        mesh.colored_vertex(rect.left_bottom() + across, colour);
        if stop > 0 {
            mesh.add_triangle(2 * stop - 2, 2 * stop - 1, 2 * stop);
            mesh.add_triangle(2 * stop - 1, 2 * stop, 2 * stop + 1);
        }
    }
    painter.add(mesh);
}
