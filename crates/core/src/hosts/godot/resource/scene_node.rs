//! What the node that has a material adds to it: colours, a texture, and the part of that which shows.

use std::collections::HashMap;

use firebox_glsl::diagnostic::Failure;

use super::config_file::ConfigFile;
use super::document::Variant;
use super::gradient::Rgba;
use super::link::{Link, MOST_WRAPPERS, Resource};
use crate::files::Reader;
use crate::sketch::{Filter, Sampling, Wrap};

const WHITE: Rgba = [1.0; 4];

/// Each of these starts a canvas of its own.
const CANVASES: [&str; 5] = [
    "CanvasLayer",
    "ParallaxBackground",
    "SubViewport",
    "Viewport",
    "Window",
];
/// Besides those and the 3D nodes, these usual parents are not drawn in 2D, and so hand nothing down.
const OUTSIDE_CANVAS: [&str; 6] = [
    "Node",
    "Spatial",
    "Timer",
    "AnimationPlayer",
    "AudioStreamPlayer",
    "WorldEnvironment",
];

/// A `SceneNode` is a node of a scene, with the nodes above it.
pub struct SceneNode {
    pub resource: Resource,
    /// The nearest is first.
    ancestors: Vec<Resource>,
}

/// A `TextureRegion` is the part of its texture that a node shows.
pub struct TextureRegion {
    /// These are the corner and the size of the sheet, in texels. A side of 0 is that of the whole texture.
    pub sheet: [f32; 4],
    /// These are the corner and the size of the frame, as shares of the sheet.
    pub frame: [f32; 4],
    /// These say whether it is flipped across, and whether it is flipped down.
    pub is_flipped: [bool; 2],
}

impl SceneNode {
    /// Finds the place of `node` in its scene.
    pub fn new(node: &Resource) -> Self {
        let by_path = nodes_by_path(node);
        Self {
            resource: node.clone(),
            ancestors: ancestors(node, &by_path).cloned().collect(),
        }
    }

    /// Lists the node, and then those whose tint and sampling it inherits.
    fn lineage(&self) -> Vec<&Resource> {
        let mut lineage = vec![&self.resource];
        for parent in &self.ancestors {
            let kind = parent.kind();
            let is_outside =
                kind.ends_with("3D") || CANVASES.contains(&kind) || OUTSIDE_CANVAS.contains(&kind);
            if is_outside || lineage[lineage.len() - 1].is_on("top_level", false) {
                break;
            }
            lineage.push(parent);
        }
        lineage
    }

    /// Gives the product of the node's `self_modulate` and of each `modulate` that reaches it.
    pub fn modulate(&self) -> Rgba {
        let own = self.resource.vector("self_modulate", WHITE);
        self.lineage().into_iter().fold(own, |product, node| {
            let tint = node.vector("modulate", WHITE);
            std::array::from_fn(|channel| product[channel] * tint[channel])
        })
    }

    /// Gives the colour of the `CanvasModulate` that lights the node's canvas, or else white.
    pub fn canvas_tint(&self) -> Rgba {
        let by_path = nodes_by_path(&self.resource);
        let canvas_of = |node: &Resource| {
            let mut above = ancestors(node, &by_path);
            let canvas = above.find(|each| CANVASES.contains(&each.kind()));
            canvas.map(Resource::identity)
        };
        let own = canvas_of(&self.resource);
        let mut sections = self.resource.all_in_same_file();
        let tint = sections.find(|each| {
            each.kind() == "CanvasModulate" && each.is_on("visible", true) && canvas_of(each) == own
        });
        tint.map_or(WHITE, |tint| tint.vector("color", WHITE))
    }

    /// Gives the colour of the node's vertices, before any tint.
    pub fn vertex_colour(&self) -> Rgba {
        let node = &self.resource;
        match node.kind() {
            "ColorRect" | "Polygon2D" | "CPUParticles2D" => node.vector("color", WHITE),
            "Line2D" => node.vector("default_color", WHITE),
            _ => WHITE,
        }
    }

    /// Finds what the node puts in `TEXTURE`.
    pub fn texture(&self, reader: &mut Reader) -> Result<Option<Link>, Failure> {
        match self.resource.kind() {
            "AnimatedSprite2D" => self.current_frame("sprite_frames", reader),
            "AnimatedSprite" => self.current_frame("frames", reader),
            "TextureButton" => self.resource.link("texture_normal", reader),
            _ => self.resource.link("texture", reader),
        }
    }

    /// Finds the picture at which the scene has stopped the animations in the property `name`.
    fn current_frame(&self, name: &str, reader: &mut Reader) -> Result<Option<Link>, Failure> {
        let node = &self.resource;
        let Some(frames) = node.child(name, reader)? else {
            return Ok(None);
        };
        let Some(animations) = frames.property("animations") else {
            return Ok(None);
        };
        let default = Variant::Text("default".into());
        let wanted = node.property("animation").map_or(&default, |it| &it.value);
        let mut listed = animations.value.items().iter();
        let frame = listed
            .find(|each| each.entry("name") == Some(wanted))
            .and_then(|animation| animation.entry("frames"))
            .and_then(|list| list.items().get(node.integer("frame", 0) as usize));
        // Godot 3 lists bare textures.
        frame.map_or(Ok(None), |frame| {
            let texture = frame.entry("texture").unwrap_or(frame);
            frames.follow(texture, animations.span, reader)
        })
    }

    /// Finds the part of its texture that the node shows, if it has a texture.
    pub fn region(&self, reader: &mut Reader) -> Result<Option<TextureRegion>, Failure> {
        let node = &self.resource;
        let mut link = self.texture(reader)?;
        if link.is_none() {
            return Ok(None);
        }
        let mut sheet = [0.0; 4];
        if node.is_on("region_enabled", node.kind() == "NinePatchRect") {
            sheet = node.vector("region_rect", sheet);
        }
        for _ in 0..MOST_WRAPPERS {
            let atlas = match link {
                Some(Link::Resource(texture)) if texture.kind() == "AtlasTexture" => texture,
                _ => break,
            };
            let outer = atlas.vector("region", [0.0; 4]);
            for axis in 0..2 {
                sheet[axis] += outer[axis];
                if sheet[axis + 2] == 0.0 {
                    sheet[axis + 2] = outer[axis + 2];
                }
            }
            link = atlas.link("atlas", reader)?;
        }
        let [across, down] = ["hframes", "vframes"].map(|name| node.integer(name, 1).max(1));
        let index = node.integer("frame", 0);
        let is_on_sheet = index >= 0 && index / across < down;
        let index = if is_on_sheet { index } else { 0 };
        let [width, height] = [across, down].map(|count| 1.0 / count as f32);
        let left = (index % across) as f32 * width;
        let top = (index / across) as f32 * height;
        Ok(Some(TextureRegion {
            sheet,
            frame: [left, top, width, height],
            is_flipped: ["flip_h", "flip_v"].map(|name| node.is_on(name, false)),
        }))
    }

    /// Tells how the node samples `TEXTURE`: as it says, or else as a node above it or the project does.
    pub fn sampling(&self, project: &ConfigFile) -> Sampling {
        let inherited = |name: &str| {
            let mut modes = self.lineage().into_iter().map(|node| node.integer(name, 0));
            modes.find(|mode| *mode != 0)
        };
        let of_project = |name: &str| {
            let key = format!("textures/canvas_textures/default_{name}");
            project.integer("rendering", &key)
        };
        // A project numbers the same modes otherwise than a node does.
        let filter_mode =
            inherited("texture_filter").unwrap_or(match of_project("texture_filter") {
                Some(0) => 1,
                Some(2) => 4,
                Some(3) => 3,
                _ => 2,
            });
        let wrap = match (inherited("texture_repeat"), of_project("texture_repeat")) {
            (Some(2), _) | (None, Some(1)) => Wrap::Repeat,
            (Some(3), _) | (None, Some(2)) => Wrap::Mirror,
            _ => Wrap::Clamp,
        };
        let filter = match filter_mode {
            1 | 3 | 5 => Filter::Nearest,
            _ => Filter::Linear,
        };
        Sampling {
            mipmaps: (filter_mode > 2).then_some(Filter::Linear),
            ..Sampling::plain(filter, wrap)
        }
    }
}

/// Lists the nodes in the scene of `node`, by the path that their children give as `parent`.
fn nodes_by_path(node: &Resource) -> HashMap<String, Resource> {
    let path = |node: &Resource| {
        let name = node.section().text("name");
        match node.section().text("parent") {
            "" => ".".to_owned(),
            "." => name.to_owned(),
            parent => format!("{parent}/{name}"),
        }
    };
    let sections = node.all_in_same_file();
    let nodes = sections.filter(|each| each.section().tag == "node");
    nodes.map(|node| (path(&node), node)).collect()
}

/// Lists the nodes above `node`, from the nearest up. Those inside an instanced scene are not in the file.
fn ancestors<'a>(
    node: &Resource,
    by_path: &'a HashMap<String, Resource>,
) -> impl Iterator<Item = &'a Resource> {
    let parent = Some(node.section().text("parent")).filter(|path| !path.is_empty());
    let paths = std::iter::successors(parent, |path| match path.rsplit_once('/') {
        Some((above, _)) => Some(above),
        None => (*path != ".").then_some("."),
    });
    paths.filter_map(move |path| by_path.get(path))
}
