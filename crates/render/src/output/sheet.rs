//! Several panes as one picture, each under its label.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use firebox_core::geometry::Size;
use firebox_core::grid::grid;
use firebox_core::sketch::TunedSketch;
use firebox_glsl::diagnostic::printable;

use super::error::OutputError;
use super::picture::{Component, Picture, tiled_size};

const BACKGROUND: [f32; 4] = [0.09, 0.09, 0.1, 1.0];
const TEXT_GREY: f32 = 0.85;
/// Sheets are laid out for a wide screen.
const SCREEN: [f64; 2] = [1600.0, 900.0];

/// A `Sheet` is a grid with a labelled cell for each pane.
pub struct Sheet<T> {
    /// This holds the background and the labels.
    empty: Picture<T>,
    /// This holds the top left corner of each pane.
    corners: Vec<[u32; 2]>,
}

impl<T: Component> Sheet<T> {
    /// Lays out and labels `panes`, each of the size `pane`.
    pub fn new(panes: &[TunedSketch], pane: Size) -> Result<Self, OutputError> {
        let label_height = (pane.height / 28).clamp(8, 32) * 2;
        let cell = Size::new(pane.width, pane.height.saturating_add(label_height));
        let cell_aspect = f64::from(cell.width) / f64::from(cell.height);
        let [columns, rows] = grid(panes.len(), SCREEN, cell_aspect);
        let size = tiled_size(cell, Size::new(columns, rows));
        let mut empty = Picture::filled(size, BACKGROUND)?;

        let mut corners = Vec::new();
        for (TunedSketch { label, .. }, index) in panes.iter().zip(0..) {
            let x = index % columns * cell.width;
            let y = index / columns * cell.height;
            let strip = label_strip(label, Size::new(pane.width, label_height))?;
            empty.paste(&strip, x, y);
            corners.push([x, y + label_height]);
        }
        Ok(Self { empty, corners })
    }

    /// Makes a picture of the sheet with `panes` in its cells.
    pub fn compose(&self, panes: &[Picture<T>]) -> Result<Picture<T>, OutputError> {
        let mut sheet = Picture::filled(self.empty.size, BACKGROUND)?;
        sheet.paste(&self.empty, 0, 0);
        for (pane, &[x, y]) in panes.iter().zip(&self.corners) {
            sheet.paste(pane, x, y);
        }
        Ok(sheet)
    }
}

/// Gives a strip with `label` on it, cut off where it does not fit.
fn label_strip<T: Component>(label: &str, size: Size) -> Result<Picture<T>, OutputError> {
    let mut strip = Picture::<T>::filled(size, BACKGROUND)?;
    let height = size.height as f32;
    let font = FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR)
        .expect("the built-in font is valid")
        .into_scaled(height * 0.75);
    let mut pen = point((height * 0.3).round(), (height * 0.72).round());
    for c in printable(label).chars() {
        let glyph = font.glyph_id(c).with_scale_and_position(font.scale(), pen);
        pen.x += font.h_advance(glyph.id).round();
        let Some(outline) = font.outline_glyph(glyph) else {
            continue;
        };
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, coverage| {
            // A position left of or above the strip wraps round to one far outside it.
            let x = x.wrapping_add_signed(corner.x as i32);
            let y = y.wrapping_add_signed(corner.y as i32);
            if x < size.width && y < size.height {
                let pixel = &mut strip.pixels_mut()[(y * size.width + x) as usize];
                for level in &mut pixel[..3] {
                    let behind = level.to_float();
                    *level = T::from_float(behind + (TEXT_GREY - behind) * coverage.min(1.0));
                }
            }
        });
    }
    Ok(strip)
}
