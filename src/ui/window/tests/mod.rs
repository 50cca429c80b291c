//! The real widgets on a real session, with no window. Each is found by its label.

mod export;
mod harness;
mod panel;
mod source_view;
