//! The lines of the source, and what a click on one asks for.

use std::sync::{Arc, Weak};

use egui::{CursorIcon, Rect, RichText, ScrollArea, Sense, Ui, vec2};
use firebox_core::rewrite::numbers::NumberEdits;
use firebox_glsl::{FileId, Sources};
use firebox_render::debug::Line;

use super::colouring::Colouring;
use super::gutter::Gutter;
use super::number_editor::{Editable, NumberEditor};
use super::row::{BACKGROUND, Pointed, ROW_HEIGHT, Rows};
use super::values::TraceView;
use crate::session::{DebugCommand, OpenSource, Pane};
use crate::ui::action::Action;

/// This many rows are kept in sight on each side of a line that is scrolled to.
const CONTEXT_ROWS: f32 = 2.0;

/// A `SourceListing` is the scrolled code of one file.
#[derive(Default)]
pub struct SourceListing {
    /// `colouring` was made from this file.
    coloured: (Weak<Sources>, FileId),
    colouring: Colouring,
    /// These are the lines of the shown value, the step and the entry function, when last seen. Whichever
    /// changes is scrolled to.
    marked_lines: [Option<usize>; 3],
    /// This is the width of the widest row so far. Only the rows in sight are laid out.
    width: f32,
    offset: f32,
    editor: NumberEditor,
}

impl SourceListing {
    /// Shows the rows in sight. A drag changes `numbers`, and a click adds to `actions`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        pane: &Pane,
        source: &OpenSource,
        numbers: &mut NumberEdits,
        actions: &mut Vec<Action>,
    ) {
        let sources = &source.sketch.sources;
        if self.coloured.0.as_ptr() != Arc::as_ptr(sources) || self.coloured.1 != source.file {
            if self.coloured.1 != source.file {
                self.marked_lines = [None; 3];
                self.offset = 0.0;
            }
            self.coloured = (Arc::downgrade(sources), source.file);
            self.colouring = Colouring::of(&sources[source.file].text);
            self.width = 0.0;
            self.editor = NumberEditor::default();
        }
        let debugger = &pane.debugger;
        let line_count = sources[source.file].line_count();
        let step = debugger.step();
        let trace = debugger.trace().map(|trace| TraceView { trace, step });
        let step_line =
            trace.and_then(|view| Some(Line::of(view.trace.site_of(step?).span, sources)));
        let shown_line = pane.shown_line();
        self.scroll_to_changes(source, [shown_line, step_line], ui.available_height());
        let profile = debugger.profile().filter(|_| pane.shown.is_cost());
        let mut rows = Rows {
            source,
            colouring: &self.colouring,
            gutter: Gutter::new(line_count, profile),
            trace,
            shown_line,
            step_line,
            pointer: None,
            edits: &pane.numbers,
        };

        ui.painter()
            .rect_filled(ui.available_rect_before_wrap(), 0, BACKGROUND);
        let area = ScrollArea::both()
            .auto_shrink(false)
            .vertical_scroll_offset(self.offset);
        let output = area.show_viewport(ui, |ui, viewport| {
            let width = self.width.max(viewport.width());
            let size = vec2(width, line_count as f32 * ROW_HEIGHT);
            let (content, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
            let visible = viewport.translate(content.min.to_vec2());
            rows.pointer = response.hover_pos().filter(|_| !self.editor.is_dragging());
            let mut pointed = Pointed::default();
            let [first, last] =
                [viewport.top(), viewport.bottom()].map(|y| (y / ROW_HEIGHT) as usize);
            for index in first..line_count.min(last + 1) {
                let top = content.top() + index as f32 * ROW_HEIGHT;
                let row = Rect::from_x_y_ranges(visible.x_range(), top..=top + ROW_HEIGHT);
                let width = rows.paint(ui.painter(), row, content.left(), index + 1, &mut pointed);
                self.width = self.width.max(width);
            }
            if self.editor.is_dragging() || matches!(pointed.editable, Some(Editable::Number(_))) {
                ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
            }
            self.editor.update(ui, &response, pointed.editable, numbers);
            if response.clicked() {
                actions.extend(sources.place(pointed.place).map(Action::Reveal));
            }
            if let Some(target) = pointed.target {
                ui.set_cursor_icon(CursorIcon::PointingHand);
                if response.clicked() {
                    let is_shown = pane.shown.value().is_some_and(|show| show.target == target);
                    actions.push(DebugCommand::Show((!is_shown).then_some(target)).into());
                }
            }
            if let Some(tooltip) = pointed.tooltip {
                response.on_hover_text_at_pointer(RichText::new(tooltip).monospace());
            }
        });
        self.offset = output.state.clamped_offset().y;
    }

    fn scroll_to_changes(&mut self, source: &OpenSource, lines: [Option<Line>; 2], height: f32) {
        let [shown, step] = lines;
        let in_file = |line: Option<Line>| Some(line.filter(|it| it.file == source.file)?.number);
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
