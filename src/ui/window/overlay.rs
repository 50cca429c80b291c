//! What is drawn among the pictures: labels, errors, the divider, news and the list of keys.

use std::time::Duration;

use egui::text::{LayoutJob, TextFormat};
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, RichText, Stroke, Ui, pos2, vec2};

use super::gui::{ACCENT, Chrome, FAINT, INK, PAPER, WARNING, points};
use crate::base::diagnostic::{Failure, Severity, printable};
use crate::session::layout::Layout;
use crate::session::pane::Pane;
use crate::session::state::Session;
use crate::ui::keys;

const STATUS_FOR: Duration = Duration::from_secs(4);
/// In points.
const MARGIN: f32 = 7.0;
const ERROR_FONT: f32 = 12.0;
/// Of the monospace font, as a share of its size.
const CHARACTER_WIDTH: f32 = 0.61;
const MOST_ERRORS: usize = 3;

pub fn show(ui: &mut Ui, session: &Session, chrome: &Chrome) {
    let (scale, slots) = (ui.pixels_per_point(), session.slots());
    for slot in &slots {
        let pane = &session.panes[slot.pane];
        let clipped = |area: Rect| ui.painter().with_clip_rect(area);
        label(
            &clipped(points(slot.label, scale)),
            pane,
            session.panes.len() > 1 && slot.pane == session.view.selected,
        );
        if let Some(failure) = pane.notices.error() {
            // Two pictures in one place each get the half under their label.
            let picture = points(slot.picture, scale);
            let across = if session.layout() == Layout::Grid {
                picture.x_range()
            } else {
                points(slot.label, scale).x_range()
            };
            error(
                &clipped(Rect::from_x_y_ranges(across, picture.y_range())),
                failure,
            );
        }
    }
    if let (Layout::Wipe, Some(left)) = (session.layout(), slots.first()) {
        let picture = points(left.visible, scale);
        ui.painter().vline(
            picture.right(),
            picture.y_range(),
            Stroke::new(1.0, Color32::WHITE),
        );
        ui.painter().circle(
            picture.right_center(),
            6.0,
            PAPER,
            Stroke::new(1.5, Color32::WHITE),
        );
    }
    let area = points(session.room.area, scale);
    if let Some((line, since)) = &session.status
        && let Some(left) = STATUS_FOR.checked_sub(since.elapsed())
    {
        let text = ui.painter().layout(
            printable(line),
            FontId::proportional(13.0),
            INK,
            area.width() - 4.0 * MARGIN,
        );
        let place = Align2::LEFT_BOTTOM
            .anchor_size(area.left_bottom() + vec2(2.0, -2.0) * MARGIN, text.size());
        ui.painter().rect_filled(place.expand(MARGIN), 4, PAPER);
        ui.painter().galley(place.min, text, INK);
        ui.request_repaint_after(left);
    }
    if chrome.has_help {
        help(ui, session, area.center());
    }
}

fn label(painter: &Painter, pane: &Pane, is_selected: bool) {
    let strip = painter.clip_rect();
    painter.rect_filled(strip, 0, PAPER);
    let has_warning = pane
        .notes()
        .iter()
        .any(|note| note.severity == Severity::Warning);
    let (caption, colour) = if has_warning {
        (format!("⚠ {}", pane.caption()), WARNING)
    } else {
        (pane.caption(), FAINT)
    };
    let caption = painter.text(
        strip.right_center() - vec2(MARGIN, 0.0),
        Align2::RIGHT_CENTER,
        caption,
        FontId::proportional(11.5),
        colour,
    );

    let mut name = LayoutJob::simple_singleline(
        printable(&pane.config.label),
        FontId::proportional(13.0),
        if is_selected { ACCENT } else { INK },
    );
    name.wrap =
        egui::text::TextWrapping::truncate_at_width(caption.left() - strip.left() - 2.0 * MARGIN);
    let name = painter.layout_job(name);
    painter.galley(
        pos2(
            strip.left() + MARGIN,
            strip.center().y - name.size().y / 2.0,
        ),
        name,
        INK,
    );
}

/// Over the top of the pane, with the last good picture still running below.
fn error(painter: &Painter, failure: &Failure) {
    let area = painter.clip_rect();
    let width = area.width() - 2.0 * MARGIN;
    let mut job = LayoutJob::default();
    job.wrap.max_width = width;
    let blocks: Vec<String> = failure
        .0
        .iter()
        .take(MOST_ERRORS)
        .map(|error| error.fitted((width / ERROR_FONT / CHARACTER_WIDTH) as usize))
        .collect();
    for line in blocks.join("\n\n").split_inclusive('\n') {
        let is_alarm = line.starts_with("error") || line.trim_end().ends_with('^');
        job.append(
            line,
            0.0,
            TextFormat::simple(
                FontId::monospace(ERROR_FONT),
                if is_alarm {
                    Color32::from_rgb(255, 125, 115)
                } else {
                    INK
                },
            ),
        );
    }
    let text = painter.layout_job(job);
    let card = Rect::from_min_size(area.min, vec2(area.width(), text.size().y + 2.0 * MARGIN));
    painter.rect_filled(card, 0, Color32::from_rgba_unmultiplied(28, 12, 12, 240));
    painter.hline(
        card.x_range(),
        card.bottom(),
        Stroke::new(2.0, Color32::from_rgb(220, 60, 50)),
    );
    painter.galley(area.min + vec2(MARGIN, MARGIN), text, INK);
}

fn help(ui: &Ui, session: &Session, middle: Pos2) {
    egui::Area::new(ui.scope_id().with("keys"))
        .pivot(Align2::CENTER_CENTER)
        .fixed_pos(middle)
        .interactable(false)
        .fade_in(false)
        .show(ui, |ui| {
            egui::Frame::window(ui.style())
                .inner_margin(12)
                .show(ui, |ui| {
                    egui::Grid::new("keys").spacing([18.0, 1.0]).show(ui, |ui| {
                        for (keys, meaning) in keys::HELP {
                            ui.label(RichText::new(keys).monospace().color(ACCENT));
                            ui.label(meaning);
                            ui.end_row();
                        }
                    });
                    if session
                        .panes
                        .iter()
                        .any(|pane| pane.dependencies().keyboard)
                    {
                        ui.label(
                            RichText::new(
                                "This shader reads the keyboard, so hold Ctrl for these.",
                            )
                            .color(WARNING),
                        );
                    }
                });
        });
}
