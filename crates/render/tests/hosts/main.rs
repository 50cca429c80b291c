//! What each host loads, says and draws: from strings, in this process, on real GL.

mod bonzomatic;
mod fires;
mod glsl;
mod godot;
mod harness;
mod isf;
mod materials;
mod p5;
mod passes;
mod pasted;
mod properties;
mod recognition;
mod scenes;
mod scopes;
mod textures;
mod three;
mod twigl;
mod uniform_blocks;
