//! The bottom of the panel: a magnifier round the pixel under the pointer, with its position and
//! its floats.

use std::time::{Duration, Instant};

use egui::{Color32, Label, Painter, RichText, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};
use firebox_core::geometry::{Rect, Size};
use firebox_glsl::Shape;
use firebox_render::debug::format;

use crate::session::{Layout, Session};
use crate::ui::window::theme::small_text;
use crate::ui::window::widgets::{one_line, opaque};

/// The magnifier shows this many pixels on each side of the middle one.
const RADIUS: u32 = 5;
/// One magnified pixel is this many points wide.
const MAGNIFIED_PIXEL: f32 = 8.0;
const MAGNIFIER_SIDE: f32 = (2 * RADIUS + 1) as f32 * MAGNIFIED_PIXEL;

/// A read makes the window wait for the GPU, so a pointer at rest gets one no more often than this.
const READ_INTERVAL: Duration = Duration::from_millis(100);

const PROMPT: &str = "Point at the picture to read a pixel.";

/// An `InspectorPanel` reads out the pixel under the pointer.
#[derive(Default)]
pub struct InspectorPanel {
    last_reading: Option<Reading>,
}

/// A `Reading` holds the pixels round the pointer. Positions in a frame count from its bottom left.
struct Reading {
    /// The pointer was here in the window.
    pointer: [f64; 2],
    taken_at: Instant,
    frame_size: Size,
    /// This pixel of the frame is under the pointer.
    centre: [u32; 2],
    /// This part of the frame was read.
    region: Rect,
    /// These go row by row. In a difference, they are pane A's minus pane B's.
    pixels: Vec<[f32; 4]>,
}

impl InspectorPanel {
    /// Shows the magnifier with its figures, or else one line.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        pointer: Option<[f64; 2]>,
        has_magnifier: bool,
    ) {
        self.update_reading(ui, session, pointer);
        ui.add_space(6.0);
        if !has_magnifier {
            let reading = self.last_reading.as_ref();
            let text = reading.map_or(PROMPT.into(), describe_briefly);
            return one_line(ui, small_text(text));
        }
        ui.horizontal_top(|ui| {
            let (magnifier, _) =
                ui.allocate_exact_size(Vec2::splat(MAGNIFIER_SIDE), Sense::hover());
            ui.painter()
                .rect_filled(magnifier, 0, Color32::from_gray(16));
            match &self.last_reading {
                Some(reading) => {
                    paint_magnified(ui.painter(), magnifier, reading, session);
                    ui.add(Label::new(RichText::new(describe(reading)).monospace()).extend());
                }
                None => {
                    ui.add(Label::new(small_text(PROMPT)).wrap());
                }
            }
        });
    }

    fn update_reading(&mut self, ui: &Ui, session: &Session, pointer: Option<[f64; 2]>) {
        let is_recent = self.last_reading.as_ref().is_some_and(|last| {
            Some(last.pointer) == pointer && last.taken_at.elapsed() < READ_INTERVAL
        });
        if is_recent {
            // A frame may have come since the reading, with no other to follow and cause a paint.
            ui.request_repaint_after(READ_INTERVAL);
        } else {
            self.last_reading = pointer.and_then(|pointer| read_pixels(session, pointer));
        }
    }
}

impl Reading {
    fn pixel(&self, x: u32, y: u32) -> [f32; 4] {
        let column = x - self.region.x;
        let row = y - self.region.y;
        self.pixels[(row * self.region.size.width + column) as usize]
    }
}

fn read_pixels(session: &Session, pointer: [f64; 2]) -> Option<Reading> {
    let placement = session.placement_at(pointer)?;
    let texture = &session.panes()[placement.pane].shown_frame()?.texture;
    let frame_size = texture.size;
    let picture_size = placement.picture.size;
    let [x, y] = picture_size.map_pixel(placement.pixel_at(pointer), frame_size);

    let left = x.saturating_sub(RADIUS);
    let bottom = y.saturating_sub(RADIUS);
    let right = (x + RADIUS + 1).min(frame_size.width);
    let top = (y + RADIUS + 1).min(frame_size.height);
    let region = Rect::new(left, bottom, right - left, top - bottom);

    let gpu = session.gpu().ok()?;
    let mut levels = gpu.read_floats(texture, region);
    if session.layout() == Layout::Diff {
        let [_, pane_b] = session.view().compared;
        let other = &session.panes()[pane_b].shown_frame()?.texture;
        if other.size != frame_size {
            return None;
        }
        for (level, other_level) in levels.iter_mut().zip(gpu.read_floats(other, region)) {
            *level -= other_level;
        }
    }
    Some(Reading {
        pointer,
        taken_at: Instant::now(),
        frame_size,
        centre: [x, y],
        region,
        pixels: levels.as_chunks().0.to_vec(),
    })
}

fn paint_magnified(painter: &Painter, magnifier: egui::Rect, reading: &Reading, session: &Session) {
    let [centre_x, centre_y] = reading.centre;
    let square = |x: u32, y: u32| {
        let column = x + RADIUS - centre_x;
        let row_from_top = centre_y + RADIUS - y;
        let corner = magnifier.min + vec2(column as f32, row_from_top as f32) * MAGNIFIED_PIXEL;
        egui::Rect::from_min_size(corner, Vec2::splat(MAGNIFIED_PIXEL))
    };
    let shown = |level: f32| match session.layout() {
        Layout::Diff => level.abs() * session.view().difference_gain as f32,
        Layout::Grid | Layout::Wipe => level,
    };
    let mut mesh = egui::Mesh::default();
    for y in reading.region.y..reading.region.end_y() {
        for x in reading.region.x..reading.region.right() {
            let [red, green, blue, _] = reading.pixel(x, y).map(shown);
            mesh.add_colored_rect(square(x, y), opaque([red, green, blue]));
        }
    }
    painter.add(mesh);

    // One of the two outlines shows against any colour.
    let centre = square(centre_x, centre_y);
    let outline = |colour: Color32| Stroke::new(1.0, colour);
    painter.rect_stroke(centre, 0, outline(Color32::BLACK), StrokeKind::Inside);
    painter.rect_stroke(centre, 0, outline(Color32::WHITE), StrokeKind::Outside);
}

/// Gives the middle pixel's `gl_FragCoord`, its position from 0 to 1, and its channels.
fn describe(reading: &Reading) -> String {
    let [x, y] = reading.centre;
    let u = (f64::from(x) + 0.5) / f64::from(reading.frame_size.width);
    let v = (f64::from(y) + 0.5) / f64::from(reading.frame_size.height);
    let mut text = format!("xy {x}.5 {y}.5\nuv {u:.3} {v:.3}");
    for (channel, level) in "RGBA".chars().zip(reading.pixel(x, y)) {
        text += &format!("\n{channel}  {}", format_level(level));
    }
    text
}

fn describe_briefly(reading: &Reading) -> String {
    let [x, y] = reading.centre;
    let levels = reading.pixel(x, y).map(f64::from);
    format!("{x},{y} is {}", format::value(Shape::floats(4), &levels))
}

fn format_level(level: f32) -> String {
    if level == 0.0 || (1e-3..1e6).contains(&level.abs()) {
        format!("{level:.5}")
    } else {
        format!("{level:.4e}")
    }
}
