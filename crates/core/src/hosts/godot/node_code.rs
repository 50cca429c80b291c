//! The statements by which a material's node takes part in each stage.

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::{Shape, Tree};

use super::header::{Header, Space};
use super::notes;
use super::resource::{Property, SceneNode, TextureRegion};
use crate::hosts::common::Builder;

/// These properties of a node move texels about in a way that firebox does not.
const NOT_FOLLOWED: [&str; 6] = [
    "patch_margin_left",
    "patch_margin_top",
    "patch_margin_right",
    "patch_margin_bottom",
    "separation",
    "uv",
];

/// `NodeCode` is the GLSL that runs round the shader's own functions. It is empty where there is no node.
#[derive(Default)]
pub(super) struct NodeCode {
    pub before_vertex: String,
    pub before_fragment: String,
    pub after_fragment: String,
}

impl NodeCode {
    /// Writes the code for `node`, whose material has the shader `tree`.
    pub fn new(
        node: &SceneNode,
        tree: &Tree,
        header: &Header,
        builder: &mut Builder<'_>,
    ) -> Result<Self, Failure> {
        let mut code = Self {
            before_vertex: format!("COLOR = {};", vec4(node.vertex_colour())),
            ..Self::default()
        };
        let modulate = vec4(node.modulate());
        if header.space == Space::Spatial || !header.is_godot_3 {
            code.before_vertex += &format!("COLOR *= {modulate};");
        } else if tree.uses_undeclared("MODULATE") {
            // A shader that reads the tint is left to apply it.
            code.before_vertex += &format!("MODULATE = {modulate};");
            code.before_fragment += &format!("MODULATE = {modulate};");
        } else {
            code.after_fragment += &format!("COLOR *= {modulate};");
        }
        if header.space == Space::Spatial {
            return Ok(code);
        }
        if !header.has("unshaded") {
            code.after_fragment += &format!("COLOR *= {};", vec4(node.canvas_tint()));
        }
        // The region of one picture means nothing in another.
        if builder.options.texture("TEXTURE").is_none() {
            let region = node.region(&mut builder.reader);
            if let Some(region) = builder.faults.recover(region)?.flatten() {
                code.show(&region, tree);
                warn_of_mapping(node, builder);
            }
        }
        Ok(code)
    }

    /// Makes `UV` span `region`.
    fn show(&mut self, region: &TextureRegion, tree: &Tree) {
        let sheet = vec4(region.sheet);
        let frame = vec4(region.frame);
        let [flips_x, flips_y] = region.is_flipped;
        let declaration = format!(
            "vec4 firebox_region = {sheet} / vec2(textureSize(TEXTURE, 0)).xyxy;
            firebox_region.zw += vec2(equal(firebox_region.zw, vec2(0.0)));
            firebox_region = vec4(firebox_region.xy, 0.0, 0.0) + {frame} * firebox_region.zwzw;
            vec2 firebox_flip = vec2({flips_x}, {flips_y});"
        );
        self.before_vertex += &declaration;
        self.before_vertex +=
            "UV = firebox_region.xy + firebox_region.zw * abs(firebox_flip - UV);";
        if tree.uses_undeclared("REGION_RECT") {
            self.before_fragment += &declaration;
            // A flip shows as a negative size.
            self.before_fragment +=
                "REGION_RECT = firebox_region * vec4(1.0, 1.0, 1.0 - 2.0 * firebox_flip);";
        }
    }
}

fn warn_of_mapping(node: &SceneNode, builder: &mut Builder<'_>) {
    let property = |name| node.resource.property(name);
    if let Some(Property { name, span, .. }) = NOT_FOLLOWED.into_iter().find_map(property) {
        let message =
            format!("firebox ignores `{name}`, and stretches the texture evenly over the pane");
        notes::warn(Code::Ignored, &message, *span, builder);
    }
}

/// GLSL has no way to write a number that is not finite.
fn vec4(numbers: [f32; 4]) -> String {
    let finite = numbers.map(|number| if number.is_finite() { number } else { 1.0 });
    Shape::floats(4).literal(&finite.map(f64::from))
}
