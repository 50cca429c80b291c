//! The source beside the picture, with the debugger's values and controls.

mod colouring;
mod gutter;
mod header;
mod listing;
mod number_bar;
mod number_editor;
mod pixel_bar;
mod plot;
mod row;
mod row_text;
mod value_bar;
mod values;
mod view;

pub use view::SourceView;
