//! Turns the text of any host into the passes of a `Sketch`.
//!
//! A host is a private folder that implements `Host`, and an entry in `HOSTS`. Hosts share only `common`.

mod any_host;
pub mod common;
mod recognise;

mod bonzomatic;
mod godot;
mod isf;
mod p5;
mod plain;
mod shadertoy;
mod three;
mod twigl;

pub(crate) use any_host::{
    browser_wrapper, explain_include, shares_texture, site_path, site_pattern, sound_form,
};
pub use any_host::{host_files, host_names, picture_number, starter};
pub use godot::{is_function_in_godot, is_reserved_in_godot};
pub(crate) use recognise::{foreign_pass, ignored_flags, recognise, unknown_hosts};
pub use shadertoy::unpack as unpack_project;

/// The first host that recognises a file has it, so the one that takes anything is last.
const HOSTS: &[&dyn common::Host] = &[
    &godot::GodotMaterial,
    &shadertoy::Shadertoy,
    &godot::Godot,
    &isf::Isf,
    &bonzomatic::Bonzomatic,
    &three::Three,
    &p5::P5,
    &twigl::Twigl,
    &plain::Plain,
];
