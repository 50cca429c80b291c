//! Godot's text resources and scenes: their materials, and the textures that those describe.

mod curve;
mod document;
mod gradient;
mod link;
mod noise;
mod parser;
mod shader_material;
mod textures;

pub use document::Document;
pub use shader_material::ShaderMaterial;
pub use textures::{node_sampling, texture};
