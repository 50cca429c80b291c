//! The exports that the panel and an editor offer, and where their files go.

use std::path::{Path, PathBuf};

use firebox_core::load::Shader;
use firebox_export::identifier;
use firebox_export::{Blend, ExportSettings, ExportTarget};

use super::words::{TARGETS, word_for};

/// This folder is made beside the shader. A watched folder is not searched downwards, so it gets no pane.
const FOLDER: &str = "export";

/// An `ExportMenuItem` is a target, as it is offered to someone who types no file's name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportMenuItem {
    pub label: &'static str,
    pub target: ExportTarget,
    ending: &'static str,
}

/// These are the items in the order that they are offered, with the engines first.
pub const EXPORT_MENU: [ExportMenuItem; 9] = [
    item("Godot material", ExportTarget::GodotMaterial, "tres"),
    item("Unity shader", ExportTarget::Unity, "shader"),
    item("Unreal Custom node", ExportTarget::Unreal, "hlsl"),
    item("three.js material", ExportTarget::Three, "js"),
    item("HLSL function", ExportTarget::Hlsl, "hlsl"),
    item("WGSL function", ExportTarget::Wgsl, "wgsl"),
    item("Web page", ExportTarget::Html, "html"),
    item("Shadertoy shader", ExportTarget::Shadertoy, "glsl"),
    item("WebGL 1 shader", ExportTarget::Webgl1, "frag"),
];

const fn item(label: &'static str, target: ExportTarget, ending: &'static str) -> ExportMenuItem {
    ExportMenuItem {
        label,
        target,
        ending,
    }
}

impl ExportMenuItem {
    /// Gives its word for `--to`.
    pub fn word(self) -> &'static str {
        match self.target {
            // The file's ending tells a material from a bare shader.
            ExportTarget::GodotMaterial => word_for(TARGETS, ExportTarget::Godot),
            target => word_for(TARGETS, target),
        }
    }

    /// Says whether its target has one kind of shader for 2D, and another for 3D.
    pub fn has_spatial_form(self) -> bool {
        self.target == ExportTarget::GodotMaterial
    }

    /// Gives the file to write `shader` to. Each target has a folder, which holds all that it needs.
    pub fn output_for(self, shader: &Shader) -> PathBuf {
        let mut name = shader.path().file_stem().unwrap_or_default().to_owned();
        if let Some(part) = shader.part() {
            name.push(format!("_{}", identifier(part)));
        }
        name.push(format!(".{}", self.ending));
        let beside = shader.path().parent().unwrap_or(Path::new(""));
        beside.join(FOLDER).join(self.word()).join(name)
    }
}

/// An `ExportChoice` is an item of the menu, with the settings that were chosen beside it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportChoice {
    pub item: ExportMenuItem,
    pub blend: Blend,
    pub is_spatial: bool,
}

impl ExportChoice {
    /// Gives the settings for writing to `output`, without the choices that mean nothing to the target.
    pub(super) fn settings(self, output: &Path) -> ExportSettings {
        let stem = output.file_stem().unwrap_or_default().to_string_lossy();
        let mut settings = ExportSettings::named(&stem);
        if self.item.target.is_for_engine() {
            settings.blend = self.blend;
        }
        settings.is_spatial = self.is_spatial && self.item.has_spatial_form();
        settings
    }
}
