//! Where each pane goes. Everything here is in pixels, and `y` runs down, as it does on a screen.

use firebox_core::geometry::Rect;
use firebox_core::grid::grid;

use super::view::{Layout, View};

/// This is the shape that the grid tries to give each pane.
const PANE_ASPECT: f64 = 4.0 / 3.0;

/// A `PaneArea` is the part of its display that a front end gives to the panes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PaneArea {
    pub rect: Rect,
    /// This is zero if the panes have no labels.
    pub label_height: u32,
    pub column_gap: u32,
    /// Every pane starts at a `y` that is a multiple of this. A terminal has two pixels to a row of text.
    pub row_alignment: u32,
}

/// A `Placement` says where one pane is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub pane: usize,
    pub picture: Rect,
    /// This is the part of the picture that the other pane of a wipe does not cover.
    pub visible: Rect,
    pub label: Rect,
}

impl Placement {
    /// Fills `cell` with a label, if there is room for one, and the picture below it.
    fn in_cell(pane: usize, cell: Rect, label_height: u32) -> Self {
        let Rect { x, y, size } = cell;
        let has_room = size.height > 2 * label_height;
        let label_height = if has_room { label_height } else { 0 };
        let picture = Rect::new(x, y + label_height, size.width, size.height - label_height);
        Self {
            pane,
            picture,
            visible: picture,
            label: Rect::new(x, y, size.width, label_height),
        }
    }

    /// Gives the picture's pixel that is nearest to a position on the screen.
    pub fn pixel_at(&self, position: [f64; 2]) -> [u32; 2] {
        self.picture_position(position.map(f64::floor))
            .map(|coordinate| coordinate as u32)
    }

    /// Turns a position on the screen into the nearest one in the picture, counted from its bottom left.
    pub fn picture_position(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let size = self.picture.size;
        let from_left = x - f64::from(self.picture.x);
        let from_bottom = f64::from(self.picture.end_y()) - 1.0 - y;
        [
            from_left.clamp(0.0, f64::from(size.width) - 1.0),
            from_bottom.clamp(0.0, f64::from(size.height) - 1.0),
        ]
    }
}

/// Places the panes that `view` shows. A pane that would have no pixels is left out.
pub fn place_panes(view: &View, pane_count: usize, area: PaneArea) -> Vec<Placement> {
    let mut placements = match view.layout_for(pane_count) {
        Layout::Grid if view.is_enlarged => {
            let placement = Placement::in_cell(view.selected, area.rect, area.label_height);
            vec![placement]
        }
        Layout::Grid => place_in_grid(pane_count, area),
        Layout::Wipe | Layout::Diff => place_compared(view, area).to_vec(),
    };
    placements.retain(|placement| placement.picture.size.area() > 0 && placement.pane < pane_count);
    placements
}

/// Every pane gets the same size, so that they can be compared pixel for pixel.
fn place_in_grid(pane_count: usize, area: PaneArea) -> Vec<Placement> {
    let Rect { x, y, size } = area.rect;
    let sides = [size.width.into(), size.height.into()];
    let [columns, rows] = grid(pane_count, sides, PANE_ASPECT);
    let column_step = (size.width + area.column_gap) / columns;
    let width = column_step.saturating_sub(area.column_gap);
    let alignment = area.row_alignment.max(1);
    let height = size.height / rows / alignment * alignment;
    let place = |pane: usize| {
        let column = pane as u32 % columns;
        let row = pane as u32 / columns;
        let cell = Rect::new(x + column * column_step, y + row * height, width, height);
        Placement::in_cell(pane, cell, area.label_height)
    };
    (0..pane_count).map(place).collect()
}

/// Both pictures fill the area, and each has half of the label strip.
fn place_compared(view: &View, area: PaneArea) -> [Placement; 2] {
    let whole = Placement::in_cell(0, area.rect, area.label_height);
    let labels = split_left_right(whole.label, 0.5);
    let visible = if view.layout == Layout::Wipe {
        split_left_right(whole.picture, view.divider)
    } else {
        [whole.picture; 2]
    };
    [0, 1].map(|side| Placement {
        pane: view.compared[side],
        picture: whole.picture,
        visible: visible[side],
        label: labels[side],
    })
}

fn split_left_right(rect: Rect, left_share: f64) -> [Rect; 2] {
    let Rect { x, y, size } = rect;
    let left_width = (f64::from(size.width) * left_share).round() as u32;
    [
        Rect::new(x, y, left_width, size.height),
        Rect::new(x + left_width, y, size.width - left_width, size.height),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn panes_are_equal_and_stay_apart_inside_any_area() {
        for (count, width, height) in [(5, 1001, 601), (64, 800, 600), (3, 2, 1), (1, 0, 0)] {
            let area = PaneArea {
                rect: Rect::new(0, 0, width, height),
                label_height: 20,
                column_gap: 2,
                row_alignment: 1,
            };
            let placements = place_panes(&View::new(Layout::Grid), count, area);
            let pictures: Vec<Rect> = placements.iter().map(|each| each.picture).collect();
            assert_eq!(pictures.len(), if width > 100 { count } else { 0 });
            for (index, picture) in pictures.iter().enumerate() {
                assert_eq!(picture.size, pictures[0].size);
                assert!(picture.right() <= width && picture.end_y() <= height);
                let corner = [picture.x.into(), picture.y.into()];
                let earlier = &pictures[..index];
                assert!(earlier.iter().all(|other| !other.contains(corner)));
            }
        }
    }
}
