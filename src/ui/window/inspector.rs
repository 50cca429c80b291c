//! The pixel under the pointer: a magnifier, its place, and its floats.

use std::time::{Duration, Instant};

use egui::{Color32, RichText, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};

use super::gui::FAINT;
use super::input::slot_at;
use crate::base::geometry::{Rect, Size};
use crate::session::layout::Layout;
use crate::session::state::Session;

/// Pixels on each side of the middle one.
const REACH: u32 = 5;
/// The side of one magnified pixel, in points.
const CELL: f32 = 8.0;

/// A read makes the window wait for the GPU, so a pointer at rest gets one no more often than this.
const READ_EVERY: Duration = Duration::from_millis(100);

/// The last reading, with where and when it was taken.
#[derive(Default)]
pub struct Inspector(Option<(Reading, [f64; 2], Instant)>);

impl Inspector {
    fn reading(
        &mut self,
        ui: &Ui,
        session: &Session,
        pointer: Option<[f64; 2]>,
    ) -> Option<Reading> {
        let is_recent = |(_, place, taken): &(Reading, [f64; 2], Instant)| {
            Some(*place) == pointer && taken.elapsed() < READ_EVERY
        };
        if self.0.as_ref().is_some_and(is_recent) {
            // A frame may have come since, and be the last.
            ui.request_repaint_after(READ_EVERY);
        } else {
            self.0 = pointer
                .and_then(|pointer| Some((read(session, pointer)?, pointer, Instant::now())));
        }
        self.0.as_ref().map(|(reading, ..)| reading.clone())
    }
}

#[derive(Clone)]
struct Reading {
    /// As `gl_FragCoord` counts, less its half.
    place: [u32; 2],
    size: Size,
    around: Rect,
    /// In the difference view, the first pane's less the second's.
    pixels: Vec<[f32; 4]>,
}

pub fn show(ui: &mut Ui, session: &Session, inspector: &mut Inspector, pointer: Option<[f64; 2]>) {
    ui.add_space(6.0);
    ui.horizontal_top(|ui| {
        let (lens, _) =
            ui.allocate_exact_size(Vec2::splat((2 * REACH + 1) as f32 * CELL), Sense::hover());
        ui.painter().rect_filled(lens, 0, Color32::from_gray(16));
        let Some(Reading {
            place: [x, y],
            size,
            around,
            pixels,
        }) = inspector.reading(ui, session, pointer)
        else {
            ui.add(
                egui::Label::new(
                    RichText::new("Point at the picture to read a pixel.")
                        .small()
                        .color(FAINT),
                )
                .wrap(),
            );
            return;
        };
        let cell = |column: u32, row: u32| {
            let corner =
                lens.min + vec2((column + REACH - x) as f32, (y + REACH - row) as f32) * CELL;
            egui::Rect::from_min_size(corner, Vec2::splat(CELL))
        };
        let shown = |level: f32| {
            if session.layout() == Layout::Diff {
                level.abs() * session.view.gain as f32
            } else {
                level
            }
        };
        let mut mesh = egui::Mesh::default();
        for (pixel, index) in pixels.iter().zip(0..) {
            let [red, green, blue, _] = pixel.map(|level| (shown(level) * 255.0).round() as u8);
            mesh.add_colored_rect(
                cell(
                    around.x + index % around.size.width,
                    around.y + index / around.size.width,
                ),
                Color32::from_rgb(red, green, blue),
            );
        }
        ui.painter().add(mesh);
        for (colour, kind) in [
            (Color32::BLACK, StrokeKind::Inside),
            (Color32::WHITE, StrokeKind::Outside),
        ] {
            ui.painter()
                .rect_stroke(cell(x, y), 0, Stroke::new(1.0, colour), kind);
        }

        let middle = pixels[((y - around.y) * around.size.width + x - around.x) as usize];
        let uv = [(x, size.width), (y, size.height)]
            .map(|(along, length)| (f64::from(along) + 0.5) / f64::from(length));
        let channels: String = "RGBA"
            .chars()
            .zip(middle)
            .map(|(name, level)| format!("\n{name}  {}", float(level)))
            .collect();
        ui.add(
            egui::Label::new(
                RichText::new(format!(
                    "xy {x}.5 {y}.5\nuv {:.3} {:.3}{channels}",
                    uv[0], uv[1]
                ))
                .monospace(),
            )
            .extend(),
        );
    });
}

fn float(level: f32) -> String {
    if level == 0.0 || (1e-3..1e6).contains(&level.abs()) {
        format!("{level:.5}")
    } else {
        format!("{level:.4e}")
    }
}

fn read(session: &Session, pointer: [f64; 2]) -> Option<Reading> {
    let slot = slot_at(pointer, session)?;
    let texture = &session.panes[slot.pane].shown()?.texture;
    let ([across, up], shown, size) = (
        slot.local(pointer.map(f64::floor)),
        slot.picture.size,
        texture.size,
    );
    let texel = |along: f64, shown: u32, drawn: u32| {
        (((along + 0.5) * f64::from(drawn) / f64::from(shown)) as u32).min(drawn - 1)
    };
    let place = [
        texel(across, shown.width, size.width),
        texel(up, shown.height, size.height),
    ];

    let [left, bottom] = place.map(|along| along.saturating_sub(REACH));
    let around = Rect::new(
        left,
        bottom,
        (place[0] + REACH + 1).min(size.width) - left,
        (place[1] + REACH + 1).min(size.height) - bottom,
    );
    let gpu = session.gpu().ok()?;
    let mut levels = gpu.read_floats(texture, around);
    if session.layout() == Layout::Diff {
        let other = &session.panes[session.view.pair[1]]
            .shown()
            .filter(|frame| frame.texture.size == size)?
            .texture;
        levels
            .iter_mut()
            .zip(gpu.read_floats(other, around))
            .for_each(|(level, other)| *level -= other);
    }
    Some(Reading {
        place,
        size,
        around,
        pixels: levels.as_chunks().0.to_vec(),
    })
}
