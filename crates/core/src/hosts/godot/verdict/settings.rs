//! The rules for `shader_type`, `render_mode` and `group_uniforms`.

use std::ops::Range;

use firebox_glsl::diagnostic::closest;
use firebox_glsl::syntax::StatementKind;

use super::super::header::Space;
use super::super::reserved::is_keyword;
use super::judge::GodotJudge;
use super::names::renamed;

/// A shader may have one mode from each part of a list. Commas divide the parts.
const CANVAS_MODES: &str = "blend_mix blend_add blend_sub blend_mul blend_premul_alpha blend_disabled, \
    unshaded, light_only, skip_vertex_transform, world_vertex_coords";

const SPATIAL_MODES: &str = "blend_mix blend_add blend_sub blend_mul blend_premul_alpha, \
    depth_draw_opaque depth_draw_always depth_draw_never, depth_test_default depth_test_disabled depth_test_inverted, \
    cull_back cull_front cull_disabled, diffuse_lambert diffuse_lambert_wrap diffuse_burley diffuse_toon, \
    specular_schlick_ggx specular_toon specular_disabled, depth_prepass_alpha, sss_mode_skin, unshaded, wireframe, \
    skip_vertex_transform, world_vertex_coords, ensure_correct_normals, shadows_disabled, ambient_light_disabled, \
    shadow_to_opacity, vertex_lighting, particle_trails, alpha_to_coverage, alpha_to_coverage_and_one, \
    debug_shadow_splits, fog_disabled, specular_occlusion_disabled";

impl<'a> GodotJudge<'a> {
    /// Judges the statements that are meant for the engine.
    pub(super) fn settings(&mut self) {
        let mut modes = Vec::new();
        let mut is_in_group = false;
        for (index, statement) in self.top_level().enumerate() {
            if statement.kind != StatementKind::Setting {
                continue;
            }
            let keyword = statement.range.start;
            let words = keyword + 1..statement.range.end - 1;
            match self.text(keyword) {
                "shader_type" if index > 0 => {
                    let message = "Godot wants `shader_type` once, before all other code";
                    self.refuse(keyword, message, "keep one, on the first line");
                }
                "render_mode" => {
                    for token in words.step_by(2) {
                        self.render_mode(token, &mut modes);
                    }
                }
                "group_uniforms" => {
                    if words.is_empty() && !is_in_group {
                        self.refuse(keyword, "this ends a group, but none is open", "remove it");
                    }
                    is_in_group = !words.is_empty();
                    self.group_name(words);
                }
                _ => {}
            }
        }
    }

    /// `chosen` has the earlier modes, each after its part of the list.
    fn render_mode(&mut self, token: usize, chosen: &mut Vec<(&'static str, &'a str)>) {
        let mode = self.text(token);
        let (known, space) = match self.space {
            Space::Canvas => (CANVAS_MODES, "canvas_item"),
            Space::Spatial => (SPATIAL_MODES, "spatial"),
        };
        let mut parts = known.split(", ");
        let Some(part) = parts.find(|part| part.split(' ').any(|each| each == mode)) else {
            let message = format!("Godot 4 has no render mode `{mode}` for a `{space}` shader");
            return match renamed(mode).or_else(|| closest(mode, known.split([' ', ',']))) {
                Some(likely) => self.refuse_for(token, message, likely),
                None => self.refuse(token, message, "remove it"),
            };
        };
        match chosen.iter().find(|(earlier, _)| *earlier == part) {
            Some((_, earlier)) => {
                let message = format!("Godot does not take `{mode}` after `{earlier}`");
                self.refuse(token, message, "keep one of them");
            }
            None => chosen.push((part, mode)),
        }
    }

    fn group_name(&mut self, words: Range<usize>) {
        let tree = self.tree;
        for token in words.filter(|&token| is_keyword(&tree.token(token).text)) {
            let message = format!("`{}` is a keyword in Godot", self.text(token));
            self.refuse(token, message, "give the group another name");
        }
    }
}
