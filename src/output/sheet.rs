//! Several panes as one picture, each under its label.

use ab_glyph::{Font, FontRef, ScaleFont, point};

use super::picture::Level;
use super::{OutputError, Picture};
use crate::base::diagnostic::printable;
use crate::base::geometry::Size;
use crate::base::grid::grid;

const PAPER: [f32; 4] = [0.09, 0.09, 0.1, 1.0];
const INK: f32 = 0.85;
/// Sheets are laid out for a wide screen.
const SCREEN: [f64; 2] = [1600.0, 900.0];

pub struct Sheet<T> {
    /// The paper and the labels.
    blank: Picture<T>,
    /// The top left corner of each pane.
    corners: Vec<[u32; 2]>,
}

impl<T: Level> Sheet<T> {
    pub fn new(labels: &[&str], pane: Size) -> Result<Self, OutputError> {
        let strip = (pane.height / 28).clamp(8, 32) * 2;
        let cell = Size::new(pane.width, pane.height.saturating_add(strip));
        let [columns, rows] = grid(
            labels.len(),
            SCREEN,
            f64::from(cell.width) / f64::from(cell.height),
        );
        let mut blank = Picture::filled(
            Size::new(
                cell.width.saturating_mul(columns),
                cell.height.saturating_mul(rows),
            ),
            PAPER,
        )?;

        let mut corners = Vec::new();
        for (label, index) in labels.iter().zip(0..) {
            let (x, y) = (index % columns * cell.width, index / columns * cell.height);
            blank.paste(&lettered(label, Size::new(pane.width, strip))?, x, y);
            corners.push([x, y + strip]);
        }
        Ok(Self { blank, corners })
    }

    pub fn compose(&self, panes: &[Picture<T>]) -> Result<Picture<T>, OutputError> {
        let mut sheet = Picture::filled(self.blank.size, PAPER)?;
        sheet.paste(&self.blank, 0, 0);
        panes
            .iter()
            .zip(&self.corners)
            .for_each(|(pane, &[x, y])| sheet.paste(pane, x, y));
        Ok(sheet)
    }
}

/// A strip with `label` on it, cut off where it does not fit.
fn lettered<T: Level>(label: &str, size: Size) -> Result<Picture<T>, OutputError> {
    let mut strip = Picture::<T>::filled(size, PAPER)?;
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
            let (x, y) = (
                x.wrapping_add_signed(corner.x as i32),
                y.wrapping_add_signed(corner.y as i32),
            );
            if x < size.width && y < size.height {
                let pixel = &mut strip.pixels_mut()[(y * size.width + x) as usize];
                pixel[..3].iter_mut().for_each(|level| {
                    *level = T::from_float(
                        level.to_float() + (INK - level.to_float()) * coverage.min(1.0),
                    )
                });
            }
        });
    }
    Ok(strip)
}
