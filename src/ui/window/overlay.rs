//! What is drawn among the pictures: labels, errors, the divider, the status and the help.

use std::time::{Duration, Instant};

use egui::text::{CCursor, LayoutJob, TextFormat, TextWrapping};
use egui::{
    Align2, Color32, FontId, Painter, Pos2, Rangef, Rect, RichText, Stroke, Ui, pos2, vec2,
};
use firebox_core::geometry;
use firebox_core::sketch::Device;
use firebox_glsl::diagnostic::{Failure, Severity, printable};
use firebox_media::is_recording;

use super::legend;
use super::theme::{
    ACCENT, BACKGROUND, BODY_FONT_SIZE, MONOSPACE_CHARACTER_WIDTH, MONOSPACE_FONT_SIZE,
    SMALL_FONT_SIZE, TEXT, WARNING, WEAK_TEXT,
};
use crate::session::{Layout, Pane, PaneArea, Placement, Session};
use crate::ui::action::Action;
use crate::ui::keys;

/// This is in points.
const MARGIN: f32 = 7.0;

const WIDTH_FOR_ALL_KEYS: f32 = 700.0;

const MAX_ERRORS_SHOWN: usize = 3;
const ERROR_TEXT: Color32 = Color32::from_rgb(255, 125, 115);
const ERROR_BORDER: Color32 = Color32::from_rgb(220, 60, 50);

const RECORDING_BACKGROUND: Color32 = Color32::from_rgb(190, 30, 30);
/// A device closes on a thread of its own, which wakes nothing.
const RECORDING_POLL_INTERVAL: Duration = Duration::from_millis(500);

/// Shows everything that lies over the pictures, and adds what the user asks for to `actions`.
pub fn show(
    ui: &Ui,
    session: &Session,
    pane_area: PaneArea,
    has_help: bool,
    actions: &mut Vec<Action>,
) {
    let placements = session.placements_in(pane_area);
    for placement in &placements {
        actions.extend(show_label_and_error(ui, session, placement));
    }
    if session.layout() == Layout::Wipe
        && let Some(left) = placements.first()
    {
        paint_divider(ui.painter(), to_points(ui, left.visible));
    }
    let area = to_points(ui, pane_area.rect);
    if let Some(status) = session.status() {
        paint_status(ui.painter(), &status.text, area);
        ui.request_repaint_after(status.expires_at.saturating_duration_since(Instant::now()));
    }
    show_recording(ui, area);
    if has_help {
        show_help(ui, session, ui.content_rect().center());
    }
}

fn to_points(ui: &Ui, pixels: geometry::Rect) -> Rect {
    let corner = pos2(pixels.x as f32, pixels.y as f32);
    let size = vec2(pixels.size.width as f32, pixels.size.height as f32);
    Rect::from_min_size(corner, size) / ui.pixels_per_point()
}

/// Gives what a click on the error asks for.
fn show_label_and_error(ui: &Ui, session: &Session, placement: &Placement) -> Option<Action> {
    let pane = &session.panes()[placement.pane];
    let label = to_points(ui, placement.label);
    let is_selected = session.panes().len() > 1 && placement.pane == session.view().selected;
    paint_label(&ui.painter().with_clip_rect(label), pane, is_selected);

    let picture = to_points(ui, placement.picture);
    let clipped = |rect: Rect| ui.painter().with_clip_rect(rect);
    let visible = clipped(to_points(ui, placement.visible));
    legend::paint(&visible, pane);
    if let Some(picked) = pane.debugger.pixel {
        let [x, y] = picked.in_picture(placement.picture.size);
        let offset = vec2(x as f32 + 0.5, -(y as f32 + 0.5)) / ui.pixels_per_point();
        paint_pick(&visible, picture.left_bottom() + offset);
    }

    let failure = pane.error()?;
    // A label is as wide as its picture, or half as wide where two pictures share a place.
    let under_label = Rect::from_x_y_ranges(label.x_range(), picture.y_range());
    let rows = paint_error(&clipped(under_label), failure);
    let click = ui.input(|input| input.pointer.interact_pos())?;
    if !ui.input(|input| input.pointer.primary_clicked()) || !under_label.contains(click) {
        return None;
    }
    let clicked = rows.iter().position(|rows| rows.contains(click.y))?;
    failure.0[clicked].place.clone().map(Action::Reveal)
}

/// Fills the painter's clip rectangle, with the pane's name at the left and its caption at the right.
fn paint_label(painter: &Painter, pane: &Pane, is_selected: bool) {
    let strip = painter.clip_rect();
    painter.rect_filled(strip, 0, BACKGROUND);

    let notes = pane.notes();
    let has_warning = notes.iter().any(|note| note.severity == Severity::Warning);
    let (caption, caption_colour) = if has_warning {
        (format!("⚠ {}", pane.caption()), WARNING)
    } else {
        (pane.caption(), WEAK_TEXT)
    };
    let right = strip.right_center() - vec2(MARGIN, 0.0);
    let font = FontId::proportional(SMALL_FONT_SIZE);
    let caption_rect = painter.text(right, Align2::RIGHT_CENTER, caption, font, caption_colour);

    let font = FontId::proportional(BODY_FONT_SIZE);
    let colour = if is_selected { ACCENT } else { TEXT };
    let mut name = LayoutJob::simple_singleline(printable(&pane.title()), font, colour);
    name.wrap = TextWrapping::truncate_at_width(caption_rect.left() - strip.left() - 2.0 * MARGIN);
    let name = painter.layout_job(name);
    let corner = strip.left_center() + vec2(MARGIN, -name.size().y / 2.0);
    painter.galley(corner, name, TEXT);
}

/// Covers the top of the painter's clip rectangle. The last good picture goes on running below.
/// Gives the rows that each error takes.
fn paint_error(painter: &Painter, failure: &Failure) -> Vec<Rangef> {
    let area = painter.clip_rect();
    let text_width = area.width() - 2.0 * MARGIN;
    let columns = (text_width / MONOSPACE_CHARACTER_WIDTH) as usize;
    let errors = failure.0.iter().take(MAX_ERRORS_SHOWN);
    let blocks: Vec<String> = errors.map(|error| error.fitted(columns)).collect();

    let mut job = LayoutJob::default();
    job.wrap.max_width = text_width;
    for line in blocks.join("\n\n").split_inclusive('\n') {
        let stands_out = line.starts_with("error") || line.trim_end().ends_with('^');
        let colour = if stands_out { ERROR_TEXT } else { TEXT };
        let font = FontId::monospace(MONOSPACE_FONT_SIZE);
        job.append(line, 0.0, TextFormat::simple(font, colour));
    }
    let text = painter.layout_job(job);

    let card = Rect::from_min_size(area.min, vec2(area.width(), text.size().y + 2.0 * MARGIN));
    painter.rect_filled(card, 0, Color32::from_rgba_unmultiplied(28, 12, 12, 240));
    let border = Stroke::new(2.0, ERROR_BORDER);
    painter.hline(card.x_range(), card.bottom(), border);
    let mut start = 0;
    let rows = blocks.iter().map(|block| {
        let end = start + block.chars().count();
        let [first, last] =
            [start, end].map(|character| text.pos_from_cursor(CCursor::new(character)));
        start = end + 2;
        let bottom = area.top() + last.bottom() + 2.0 * MARGIN;
        Rangef::new(area.top() + first.top(), bottom)
    });
    let rows = rows.collect();
    painter.galley(area.min + vec2(MARGIN, MARGIN), text, TEXT);
    rows
}

/// Paints a ring round the traced pixel. One of its two outlines shows against any colour.
fn paint_pick(painter: &Painter, centre: Pos2) {
    painter.circle_stroke(centre, 6.0, Stroke::new(3.5, Color32::BLACK));
    painter.circle_stroke(centre, 6.0, Stroke::new(1.5, Color32::WHITE));
}

/// Paints a line with a handle, along the right edge of the left half of a wipe.
fn paint_divider(painter: &Painter, left_half: Rect) {
    let line = Stroke::new(1.0, Color32::WHITE);
    painter.vline(left_half.right(), left_half.y_range(), line);
    let outline = Stroke::new(1.5, Color32::WHITE);
    painter.circle(left_half.right_center(), 6.0, BACKGROUND, outline);
}

/// Paints `text` at the bottom left of `area`.
fn paint_status(painter: &Painter, text: &str, area: Rect) {
    let font = FontId::proportional(BODY_FONT_SIZE);
    let text = painter.layout(printable(text), font, TEXT, area.width() - 4.0 * MARGIN);
    let corner = area.left_bottom() + vec2(2.0 * MARGIN, -2.0 * MARGIN);
    let rect = Align2::LEFT_BOTTOM.anchor_size(corner, text.size());
    painter.rect_filled(rect.expand(MARGIN), 4, BACKGROUND);
    painter.galley(rect.min, text, TEXT);
}

/// Says at the bottom right of `area` whether the microphone or the camera is on.
fn show_recording(ui: &Ui, area: Rect) {
    let text = match [Device::Microphone, Device::Camera].map(is_recording) {
        [false, false] => return,
        [true, false] => "Microphone on",
        [false, true] => "Camera on",
        [true, true] => "Microphone and camera on",
    };
    let painter = ui.painter();
    let font = FontId::proportional(SMALL_FONT_SIZE);
    let text = painter.layout_no_wrap(text.into(), font, Color32::WHITE);
    let corner = area.right_bottom() - vec2(2.0 * MARGIN, 2.0 * MARGIN);
    let rect = Align2::RIGHT_BOTTOM.anchor_size(corner, text.size());
    painter.rect_filled(rect.expand(MARGIN), 4, RECORDING_BACKGROUND);
    painter.galley(rect.min, text, Color32::WHITE);
    ui.request_repaint_after(RECORDING_POLL_INTERVAL);
}

fn show_help(ui: &Ui, session: &Session, centre: Pos2) {
    egui::Area::new(ui.scope_id().with("keys"))
        .pivot(Align2::CENTER_CENTER)
        .fixed_pos(centre)
        .interactable(false)
        .fade_in(false)
        .show(ui, |ui| {
            let frame = egui::Frame::window(ui.style()).inner_margin(12);
            frame.show(ui, |ui| show_keys(ui, session));
        });
}

fn show_keys(ui: &mut Ui, session: &Session) {
    let table = |ui: &mut Ui, id: &str, rows: &[(&str, &str)]| {
        let grid = egui::Grid::new(id).spacing([14.0, 1.0]);
        grid.min_row_height(0.0).show(ui, |ui| {
            for &(keys, meaning) in rows {
                ui.label(RichText::new(keys).monospace().color(ACCENT));
                ui.label(meaning);
                ui.end_row();
            }
        });
    };
    // A small window has room only for the keys of what is open.
    let has_room = ui.content_rect().width() >= WIDTH_FOR_ALL_KEYS;
    ui.horizontal_top(|ui| {
        if has_room || !session.view().has_source {
            table(ui, "keys", &keys::HELP);
        }
        if has_room || session.view().has_source {
            ui.vertical(|ui| {
                ui.label(RichText::new("With the source open").strong());
                table(ui, "debugger keys", &keys::DEBUGGER_HELP);
            });
        }
    });
    let mut panes = session.panes().iter();
    if panes.any(|pane| pane.dependencies().keyboard) {
        let text = "This shader reads the keyboard, so hold Ctrl for these.";
        ui.label(RichText::new(text).color(WARNING));
    }
}
