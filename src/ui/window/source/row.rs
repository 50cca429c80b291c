//! Paints one row of the listing, and says what the pointer is over in it.

use std::ops::Range;

use egui::{Color32, Painter, Pos2, Rangef, Rect, Stroke, Vec2, pos2};
use firebox_core::rewrite::numbers::{Colour, NumberEdits};
use firebox_core::sketch::ShowTarget;
use firebox_glsl::Span;
use firebox_render::debug::Line;

use super::colouring::{Class, Colouring};
use super::gutter::Gutter;
use super::number_editor::{Editable, colour_of};
use super::row_text::{Replacement, RowText};
use super::values::TraceView;
use crate::session::OpenSource;
use crate::ui::window::theme::ACCENT;
use crate::ui::window::widgets::paint_swatch;

/// These lengths are in points.
pub const ROW_HEIGHT: f32 = 17.0;
const SWATCH_SIDE: f32 = 11.0;
/// This lies behind the source.
pub const BACKGROUND: Color32 = Color32::from_rgb(20, 20, 23);
const HOVERED_ROW: Color32 = Color32::from_rgb(30, 30, 35);
const SHOWN_ROW: Color32 = Color32::from_rgb(66, 44, 24);
const STEP_ROW: Color32 = Color32::from_rgb(30, 52, 78);
const OPACITY_IF_NOT_RUN: f32 = 0.35;

/// `Rows` holds what all the rows of one frame share.
pub struct Rows<'a> {
    pub source: &'a OpenSource,
    pub colouring: &'a Colouring,
    pub gutter: Gutter<'a>,
    pub trace: Option<TraceView<'a>>,
    pub shown_line: Option<Line>,
    pub step_line: Option<Line>,
    pub pointer: Option<Pos2>,
    pub edits: &'a NumberEdits,
}

/// `Pointed` says what the pointer is over.
#[derive(Default)]
pub struct Pointed {
    pub target: Option<ShowTarget>,
    pub tooltip: Option<String>,
    pub editable: Option<Editable>,
    /// This is the character, or else the start of the line.
    pub place: Option<Span>,
}

impl Rows<'_> {
    /// Paints line `number`, and gives its whole width. `row` is the part of it that is in sight, and `left`
    /// is where the whole starts.
    pub fn paint(
        &self,
        painter: &Painter,
        row: Rect,
        left: f32,
        number: usize,
        pointed: &mut Pointed,
    ) -> f32 {
        let file = self.source.file;
        let line = Line { file, number };
        let source = &self.source.sketch.sources[file];
        let has_value = self.source.value_lines.contains_key(&line);
        let heights = row.top()..row.bottom();
        let pointer = self.pointer.filter(|pointer| heights.contains(&pointer.y));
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
        let is_skipped = values.is_some_and(|values| !values.has_run);
        let opacity = if is_skipped { OPACITY_IF_NOT_RUN } else { 1.0 };
        let bytes = source.line_bytes(number).unwrap_or_default();
        let whole = Span::new(file, bytes.clone());
        let is_on_line = |colour: &&Colour| whole.contains(colour.name);
        let colours: Vec<&Colour> = self.source.colours.iter().filter(is_on_line).collect();
        let replacements = self.replacements(whole, &colours);
        let text = RowText::new(
            &painter,
            &source.text,
            bytes,
            self.colouring,
            &replacements,
            opacity,
        );
        let top = row.center().y - text.galley.size().y / 2.0;
        let start = pos2(left + self.gutter.width, top);
        text.paint(&painter, start, number);
        for colour in &colours {
            let x = start.x + text.extent_of(colour.name.range()).min + SWATCH_SIDE / 2.0;
            let swatch = Rect::from_center_size(pos2(x, row.center().y), Vec2::splat(SWATCH_SIDE));
            paint_swatch(&painter, swatch, colour_of(colour, self.edits));
        }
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
            let editable = byte.and_then(|byte| {
                self.editable_at(Span::new(file, byte..byte + 1), whole, &colours)
            });
            let underlined = match &editable {
                Some(Editable::Number(number)) => Some(number.span.range()),
                Some(Editable::Colour(colour)) => Some(colour.name.range()),
                None => path.clone(),
            };
            if let Some(Rangef { min, max }) = underlined.map(|bytes| text.extent_of(bytes)) {
                let across = start.x + min..=start.x + max;
                painter.hline(across, row.bottom() - 1.5, Stroke::new(1.0, ACCENT));
            }
            pointed.target = self.target(line, path).filter(|_| editable.is_none());
            let byte = byte.unwrap_or(whole.range().start);
            pointed.place = Some(Span::new(file, byte..byte)).filter(|_| editable.is_none());
            pointed.editable = editable;
            pointed.tooltip = traced
                .filter(|_| is_on_card)
                .map(|(view, values)| view.tooltip(values));
        }
        let with_values = card.map_or(0.0, |card| text.code_width() + card.width() + ROW_HEIGHT);
        self.gutter.width + text.galley.size().x.max(with_values)
    }

    /// Gives the changed numbers on `line`, and room for a swatch before each of its `colours`.
    fn replacements(&self, line: Span, colours: &[&Colour]) -> Vec<Replacement> {
        let changed = self.edits.iter().filter(|(span, _)| line.contains(**span));
        let numbers = changed.map(|(span, text)| Replacement {
            bytes: span.range(),
            text: text.clone(),
            class: Class::ChangedNumber,
        });
        let swatches = colours.iter().map(|colour| Replacement {
            bytes: colour.name.range(),
            text: format!("  {}", self.source.sketch.sources.text(colour.name)),
            class: Class::Type,
        });
        numbers.chain(swatches).collect()
    }

    fn editable_at(&self, place: Span, line: Span, colours: &[&Colour]) -> Option<Editable> {
        if let Some(&colour) = colours.iter().find(|colour| colour.name.contains(place)) {
            return Some(Editable::Colour(Box::new(colour.clone())));
        }
        let start = Span::new(line.file, line.range().start..line.range().start);
        let mut on_line = self.source.numbers.range(start..line.after());
        let (_, number) = on_line.find(|(span, _)| span.contains(place))?;
        Some(Editable::Number(number.clone()))
    }

    /// Gives what a click on `line` shows, if it is on the name or the path with these bytes.
    fn target(&self, line: Line, path: Option<Range<usize>>) -> Option<ShowTarget> {
        let sketch = &self.source.sketch;
        let label = self.source.value_lines.get(&line);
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
