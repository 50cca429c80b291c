//! Where each pane goes. Here `y` runs down, as it does on a screen.

use crate::base::geometry::Rect;
use crate::base::grid::grid;

/// The shape that the grid tries to give each pane.
const PANE_ASPECT: f64 = 4.0 / 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// Every pane, as large as it can be
    #[default]
    Grid,
    /// Two panes in one place, with a divider to drag
    Wipe,
    /// The difference between two panes
    Diff,
}

#[derive(Clone, Debug)]
pub struct View {
    pub layout: Layout,
    pub selected: usize,
    /// Whether the selected pane has the whole grid.
    pub is_enlarged: bool,
    /// The left and right of a wipe, or the two sides of a difference.
    pub pair: [usize; 2],
    /// From 0 at the left to 1.
    pub divider: f64,
    pub gain: f64,
    /// Whether to mark pixels that are not a number, infinite or out of range.
    pub has_marks: bool,
}

/// The room that a front end has for panes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Room {
    pub area: Rect,
    /// 0 for no labels.
    pub label_height: u32,
    pub gap: u32,
    /// Cells start on a multiple of this many rows.
    pub row_grain: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot {
    pub pane: usize,
    pub picture: Rect,
    /// The part of the picture that nothing covers.
    pub visible: Rect,
    pub label: Rect,
}

impl View {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            selected: 0,
            is_enlarged: false,
            pair: [0, 1],
            divider: 0.5,
            gain: 4.0,
            has_marks: false,
        }
    }

    /// The layout in force: there is nothing to compare one pane with.
    pub fn layout_for(&self, panes: usize) -> Layout {
        if panes < 2 { Layout::Grid } else { self.layout }
    }

    pub fn slots(&self, panes: usize, room: Room) -> Vec<Slot> {
        let cell = |pane: usize, cell: Rect| {
            let strip = if cell.size.height > 2 * room.label_height {
                room.label_height
            } else {
                0
            };
            let picture = Rect::new(
                cell.x,
                cell.y + strip,
                cell.size.width,
                cell.size.height - strip,
            );
            Slot {
                pane,
                picture,
                visible: picture,
                label: Rect::new(cell.x, cell.y, cell.size.width, strip),
            }
        };
        let Rect { x, y, size } = room.area;
        let slots = match self.layout_for(panes) {
            Layout::Grid if self.is_enlarged => vec![cell(self.selected, room.area)],
            Layout::Grid => {
                let [columns, rows] =
                    grid(panes, [size.width.into(), size.height.into()], PANE_ASPECT);
                // Every pane gets the same size, so that they can be compared pixel for pixel.
                let (across, grain) = ((size.width + room.gap) / columns, room.row_grain.max(1));
                let down = size.height / rows / grain * grain;
                let place = |index: u32| {
                    Rect::new(
                        x + index % columns * across,
                        y + index / columns * down,
                        across.saturating_sub(room.gap),
                        down,
                    )
                };
                (0..panes)
                    .map(|pane| cell(pane, place(pane as u32)))
                    .collect()
            }
            layout => {
                let halves = |rect: Rect, share: f64| {
                    let left = (f64::from(rect.size.width) * share).round() as u32;
                    [
                        Rect::new(rect.x, rect.y, left, rect.size.height),
                        Rect::new(
                            rect.x + left,
                            rect.y,
                            rect.size.width - left,
                            rect.size.height,
                        ),
                    ]
                };
                let whole = cell(0, room.area);
                let visible = if layout == Layout::Wipe {
                    halves(whole.picture, self.divider)
                } else {
                    [whole.picture; 2]
                };
                (0..2)
                    .map(|side| Slot {
                        pane: self.pair[side],
                        visible: visible[side],
                        label: halves(whole.label, 0.5)[side],
                        ..whole
                    })
                    .collect()
            }
        };
        slots
            .into_iter()
            .filter(|slot: &Slot| slot.picture.size.area() > 0 && slot.pane < panes)
            .collect()
    }
}

impl Slot {
    /// A place on the screen, in the picture's own pixels from its bottom left.
    pub fn local(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let within = |along: f64, length: u32| along.clamp(0.0, f64::from(length) - 1.0);
        let Rect { x: left, size, .. } = self.picture;
        [
            within(x - f64::from(left), size.width),
            within(f64::from(self.picture.end_y()) - 1.0 - y, size.height),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn panes_are_equal_and_stay_apart_inside_any_room() {
        for (panes, width, height) in [(5, 1001, 601), (64, 800, 600), (3, 2, 1), (1, 0, 0)] {
            let room = Room {
                area: Rect::new(0, 0, width, height),
                label_height: 20,
                gap: 2,
                row_grain: 1,
            };
            let slots = View::new(Layout::Grid).slots(panes, room);
            assert_eq!(slots.len(), if width > 100 { panes } else { 0 });
            for (index, slot) in slots.iter().enumerate() {
                assert_eq!(slot.picture.size, slots[0].picture.size);
                assert!(slot.picture.right() <= width && slot.picture.end_y() <= height);
                assert!(slots[..index].iter().all(|other| {
                    !other
                        .picture
                        .contains([slot.picture.x.into(), slot.picture.y.into()])
                }));
            }
        }
    }
}
