//! Godot's text resources and scenes: their materials, and the textures that those describe.

mod config_file;
mod curve;
mod document;
mod gradient;
mod link;
mod noise;
mod parser;
mod scene_node;
mod shader_material;
mod stored_texture;
mod texture_flags;
mod textures;
mod uid;
pub mod values;

pub use config_file::ConfigFile;
pub use document::{Property, ResourceFile, Variant};
pub use link::Link;
pub use scene_node::{SceneNode, TextureRegion};
pub use shader_material::{ShaderMaterial, UniformScope};
pub use textures::{GivenTexture, texture};
