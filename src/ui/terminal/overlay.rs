//! The text among the pictures: labels, errors, the help and the status line.

use firebox_core::geometry::{Rect, Size};
use firebox_render::debug::format;

use super::cells::{CellGrid, Colours, PIXELS_PER_ROW};
use crate::session::{Layout, PaneArea, Placement, Session};
use crate::ui::keys;

const PLAIN: Colours = Colours {
    foreground: [220, 220, 220],
    background: [24, 24, 27],
};
const SELECTED: Colours = Colours {
    foreground: [255, 170, 70],
    ..PLAIN
};
const ERROR: Colours = Colours {
    foreground: [255, 205, 200],
    background: [60, 10, 10],
};

const HELP_COLUMNS: u32 = 58;

/// Gives what the status line leaves for the panes, on a screen whose size is in pixels.
pub fn pane_area(screen: Size, has_ui: bool) -> PaneArea {
    let text_height = if has_ui { PIXELS_PER_ROW } else { 0 };
    PaneArea {
        rect: Rect::new(0, 0, screen.width, screen.height - text_height),
        label_height: text_height,
        column_gap: if has_ui { 1 } else { 0 },
        row_alignment: PIXELS_PER_ROW,
    }
}

/// Writes all the text over the pictures in `cells`.
pub fn write(cells: &mut CellGrid, session: &Session, has_help: bool) {
    for placement in session.placements() {
        write_label_and_error(cells, session, placement);
    }
    let Size { width, height } = cells.size_in_pixels;
    if has_help {
        let area = Rect::new(0, 0, width.min(HELP_COLUMNS), height);
        cells.write(&help(), area, PLAIN);
    }
    let last_row = Rect::new(0, height - PIXELS_PER_ROW, width, PIXELS_PER_ROW);
    cells.write(&status_line(session), last_row, PLAIN);
}

fn write_label_and_error(cells: &mut CellGrid, session: &Session, placement: Placement) {
    let pane = &session.panes()[placement.pane];
    let range = pane.shown_range().map(|range| {
        let [low, high] = range.map(format::number);
        format!("  {low}..{high}")
    });
    let range = range.unwrap_or_default();
    let label = format!(" {}{range}  {}", pane.title(), pane.caption());
    let is_selected = placement.pane == session.view().selected;
    let colours = if is_selected { SELECTED } else { PLAIN };
    cells.write(&label, placement.label, colours);

    if let Some(error) = pane.error().and_then(|failure| failure.0.first()) {
        let columns = placement.visible.size.width.max(1) as usize;
        let text = wrap_lines(&error.fitted(columns), columns);
        cells.write(&text, placement.visible, ERROR);
    }
}

fn wrap_lines(text: &str, columns: usize) -> String {
    let mut wrapped = String::new();
    for line in text.lines() {
        let characters: Vec<char> = line.chars().collect();
        for part in characters.chunks(columns) {
            wrapped.extend(part);
            wrapped.push('\n');
        }
    }
    wrapped
}

fn help() -> String {
    keys::HELP
        .iter()
        .filter(|(keys, _)| !keys::is_for_window_only(keys))
        .map(|(keys, meaning)| format!(" {keys:14}{meaning}\n"))
        .collect()
}

fn status_line(session: &Session) -> String {
    let clock = session.clock();
    let is_paused = clock.is_paused();
    let state = if is_paused { "paused at" } else { "playing" };
    let time = clock.moment().time;
    format!(" {state} {time:.2} s   {}", most_important_message(session))
}

fn most_important_message(session: &Session) -> String {
    // Every pane's error counts, since an enlarged pane hides the others.
    let mut panes = session.panes().iter();
    if let Some(error) = panes.find_map(|pane| pane.error()?.0.first()) {
        return error.short();
    }
    if let Some(status) = session.status() {
        return status.text.clone();
    }
    if session.layout() == Layout::Diff
        && let Some(difference) = session.difference()
    {
        return difference.to_string();
    }
    if let Some(note) = session.selected_pane().notes().first() {
        return note.message.clone();
    }
    "space pauses, ? lists the keys, q quits".into()
}
