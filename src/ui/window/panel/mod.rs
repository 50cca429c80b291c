//! The panel beside the pictures.

mod devices;
mod export_menu;
mod inspector;
mod parameter;
mod sections;
mod sketch_controls;
mod view_controls;

pub use sections::Panel;
