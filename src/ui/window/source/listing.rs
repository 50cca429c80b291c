//! The lines of the source, and what a click on one asks for.

use std::ops::Range;
use std::sync::{Arc, Weak};

use egui::{
    Color32, CursorIcon, Painter, Pos2, Rect, RichText, ScrollArea, Sense, Stroke, Ui, pos2, vec2,
};

use super::colouring::Colouring;
use super::gutter::Gutter;
use super::row_text::RowText;
use super::values::TraceView;
use crate::base::{FileId, Sources};
use crate::debug::Line;
use crate::session::{DebugCommand, OpenSource, Pane};
use crate::sketch::ShowTarget;
use crate::ui::window::theme::ACCENT;

/// In points.
const ROW_HEIGHT: f32 = 17.0;
/// The rows that are kept in sight on each side of a line that is scrolled to.
const CONTEXT_ROWS: f32 = 2.0;
const BACKGROUND: Color32 = Color32::from_rgb(20, 20, 23);
const HOVERED_ROW: Color32 = Color32::from_rgb(30, 30, 35);
const SHOWN_ROW: Color32 = Color32::from_rgb(66, 44, 24);
const STEP_ROW: Color32 = Color32::from_rgb(30, 52, 78);
const OPACITY_IF_NOT_RUN: f32 = 0.35;

#[derive(Default)]
pub struct Listing {
    /// The file that `colouring` is of.
    coloured: (Weak<Sources>, FileId),
    colouring: Colouring,
    /// The shown line, the step's line and the entry function's, when last seen. Whichever changes is scrolled to.
    marked_lines: [Option<usize>; 3],
    /// The widest row so far. Only the rows in sight are laid out.
    width: f32,
    offset: f32,
}

/// What all the rows of one frame share.
struct Rows<'a> {
    source: &'a OpenSource,
    colouring: &'a Colouring,
    gutter: Gutter<'a>,
    trace: Option<TraceView<'a>>,
    shown_line: Option<Line>,
    step_line: Option<Line>,
    pointer: Option<Pos2>,
}

/// What the pointer is over.
#[derive(Default)]
struct Pointed {
    target: Option<ShowTarget>,
    tooltip: Option<String>,
}

impl Listing {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        pane: &Pane,
        source: &OpenSource,
        commands: &mut Vec<DebugCommand>,
    ) {
        let sources = &source.sketch.sources;
        if self.coloured.0.as_ptr() != Arc::as_ptr(sources) || self.coloured.1 != source.file {
            if self.coloured.1 != source.file {
                (self.marked_lines, self.offset) = ([None; 3], 0.0);
            }
            self.coloured = (Arc::downgrade(sources), source.file);
            self.colouring = Colouring::of(&sources[source.file].text);
            self.width = 0.0;
        }
        let (debugger, line_count) = (&pane.debugger, sources[source.file].line_count());
        let trace = debugger.trace().map(|trace| TraceView {
            trace,
            step: debugger.step(),
        });
        let step_line =
            trace.and_then(|view| Some(Line::of(view.trace.site_of(view.step?).span, sources)));
        self.scroll_to_changes(
            source,
            [pane.shown_line(), step_line],
            ui.available_height(),
        );
        let mut rows = Rows {
            source,
            colouring: &self.colouring,
            gutter: Gutter::new(
                line_count,
                debugger.profile().filter(|_| pane.shown.is_cost()),
            ),
            trace,
            shown_line: pane.shown_line(),
            step_line,
            pointer: None,
        };

        ui.painter()
            .rect_filled(ui.available_rect_before_wrap(), 0, BACKGROUND);
        let area = ScrollArea::both()
            .auto_shrink(false)
            .vertical_scroll_offset(self.offset);
        let output = area.show_viewport(ui, |ui, viewport| {
            let size = vec2(
                self.width.max(viewport.width()),
                line_count as f32 * ROW_HEIGHT,
            );
            let (content, response) = ui.allocate_exact_size(size, Sense::click());
            let visible = viewport.translate(content.min.to_vec2());
            rows.pointer = response.hover_pos();
            let mut pointed = Pointed::default();
            for index in (viewport.top() / ROW_HEIGHT) as usize
                ..line_count.min((viewport.bottom() / ROW_HEIGHT) as usize + 1)
            {
                let top = content.top() + index as f32 * ROW_HEIGHT;
                let row = Rect::from_x_y_ranges(visible.x_range(), top..=top + ROW_HEIGHT);
                let width = rows.paint(ui.painter(), row, content.left(), index + 1, &mut pointed);
                self.width = self.width.max(width);
            }
            if let Some(target) = pointed.target {
                ui.set_cursor_icon(CursorIcon::PointingHand);
                if response.clicked() {
                    let is_shown = pane.shown.value().is_some_and(|show| show.target == target);
                    commands.push(DebugCommand::Show((!is_shown).then_some(target)));
                }
            }
            if let Some(tooltip) = pointed.tooltip {
                response.on_hover_text_at_pointer(RichText::new(tooltip).monospace());
            }
        });
        self.offset = output.state.clamped_offset().y;
    }

    fn scroll_to_changes(
        &mut self,
        source: &OpenSource,
        [shown, step]: [Option<Line>; 2],
        height: f32,
    ) {
        let in_file = |line: Option<Line>| {
            line.filter(|line| line.file == source.file)
                .map(|line| line.number)
        };
        // A save moves the entry function, which is no reason to scroll.
        let entry = self.marked_lines[2].or_else(|| in_file(source.entry_line()));
        let marked = [in_file(shown), in_file(step), entry];
        let top_of = |number: usize| (number as f32 - 1.0 - CONTEXT_ROWS) * ROW_HEIGHT;
        let changed =
            |index: usize| marked[index].filter(|_| marked[index] != self.marked_lines[index]);
        if let Some(number) = changed(2) {
            self.offset = top_of(number).max(0.0);
        }
        if let Some(number) = changed(1).or(changed(0)) {
            let lowest = top_of(number) + (1.0 + 2.0 * CONTEXT_ROWS) * ROW_HEIGHT - height;
            self.offset = self.offset.max(lowest).min(top_of(number)).max(0.0);
        }
        self.marked_lines = marked;
    }
}

impl Rows<'_> {
    /// `row` is the part that is in sight, and `left` is where the whole starts. Returns the whole's width.
    fn paint(
        &self,
        painter: &Painter,
        row: Rect,
        left: f32,
        number: usize,
        pointed: &mut Pointed,
    ) -> f32 {
        let (line, file) = (
            Line {
                file: self.source.file,
                number,
            },
            &self.source.sketch.sources[self.source.file],
        );
        let has_value = self.source.value_lines.contains_key(&line);
        let pointer = self
            .pointer
            .filter(|pointer| (row.top()..row.bottom()).contains(&pointer.y));
        let fill = match Some(line) {
            line if line == self.step_line => STEP_ROW,
            line if line == self.shown_line => SHOWN_ROW,
            _ if pointer.is_some() && has_value => HOVERED_ROW,
            _ => BACKGROUND,
        };
        painter.rect_filled(row, 0, fill);
        if Some(line) == self.shown_line {
            painter.vline(row.left() + 1.5, row.y_range(), Stroke::new(3.0, ACCENT));
        }
        let (margin, code_area) = row.split_left_right_at_x(row.left() + self.gutter.width);
        self.gutter.paint(painter, margin, line, has_value);

        let painter = painter.with_clip_rect(code_area);
        let values = self.trace.and_then(|view| view.trace.lines.get(&line));
        let opacity = if values.is_some_and(|values| !values.has_run) {
            OPACITY_IF_NOT_RUN
        } else {
            1.0
        };
        let text = RowText::new(
            &painter,
            &file.text,
            file.line_bytes(number).unwrap_or_default(),
            self.colouring,
            opacity,
        );
        let start = pos2(
            left + self.gutter.width,
            row.center().y - text.galley.size().y / 2.0,
        );
        painter.galley(start, text.galley.clone(), Color32::WHITE);
        let traced = self.trace.zip(values);
        let card = traced.and_then(|(view, values)| {
            view.paint(&painter, code_area, start.x + text.code_width(), values)
        });

        if let Some(pointer) = pointer {
            let is_on_card = card.is_some_and(|card| card.contains(pointer));
            let byte = text
                .byte_at(pointer.x - start.x)
                .filter(|_| code_area.contains(pointer) && !is_on_card);
            let path = byte.and_then(|byte| self.colouring.path_at(byte));
            if let Some(path) = &path {
                let extent = text.extent_of(path.clone());
                painter.hline(
                    start.x + extent.min..=start.x + extent.max,
                    row.bottom() - 1.5,
                    Stroke::new(1.0, ACCENT),
                );
            }
            pointed.target = self.target(line, path);
            pointed.tooltip = traced
                .filter(|_| is_on_card)
                .map(|(view, values)| view.tooltip(values));
        }
        let with_values = card.map_or(0.0, |card| text.code_width() + card.width() + ROW_HEIGHT);
        self.gutter.width + text.galley.size().x.max(with_values)
    }

    /// What a click on `line` shows, if it is on the name or the path with these bytes.
    fn target(&self, line: Line, path: Option<Range<usize>>) -> Option<ShowTarget> {
        let (sketch, label) = (&self.source.sketch, self.source.value_lines.get(&line));
        match path.map(|bytes| &sketch.sources[line.file].text[bytes]) {
            // The line's own value needs no compile.
            Some(path) if label.is_none_or(|label| label != path) => Some(ShowTarget::Expression(
                path.to_owned(),
                line.reference(sketch),
            )),
            _ => label.map(|_| ShowTarget::Line(line.reference(sketch))),
        }
    }
}
