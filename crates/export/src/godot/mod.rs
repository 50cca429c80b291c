//! Writes a module in Godot 4's shading language.
//!
//! The language looks like GLSL, but has a parser of its own that takes much less. Each lowering here answers a rule
//! of that parser, or a fault in the GLSL that Godot makes of what it has parsed.

mod constants;
mod expressions;
mod flow;
mod globals;
mod lookups;
mod material;
mod refusals;
mod samplers;
mod texture_files;
mod uniforms;
mod writer;

use firebox_core::hosts::is_reserved_in_godot;
use firebox_glsl::diagnostic::Failure;

use self::texture_files::TextureFile;
use crate::job::{ExportSettings, Exported};
use crate::lower::{
    MatrixParts, Naming, compare_by_parts, hoist, settle_names, spell_out_constructors,
};
use crate::module::Module;

/// Writes a `.gdshader`, with its textures beside it.
pub fn shader(mut module: Module, settings: &ExportSettings) -> Result<Exported, Failure> {
    let (text, textures) = translate(&mut module, settings)?;
    let way_out = "or export a `.tres`, which does that";
    for TextureFile { sampler, name, .. } in &textures {
        let sampler = &module.names[*sampler];
        let message = format!(
            "set the shader parameter `{}` to `{name}`, {way_out}",
            sampler.text
        );
        module.warn(sampler.span, message);
    }
    let controls = module.controls.iter();
    let arrays = controls.filter(|control| control.parameter.shape.length.is_some());
    for array in arrays.map(|control| control.name).collect::<Vec<_>>() {
        let array = &module.names[array];
        let message = format!(
            "Godot gives an array no default, so set `{}` by hand, {way_out}",
            array.text
        );
        module.warn(array.span, message);
    }
    texture_files::with_files(text, module, textures)
}

/// Writes a ShaderMaterial, with its shader and its textures beside it.
pub fn material(mut module: Module, settings: &ExportSettings) -> Result<Exported, Failure> {
    let (shader, textures) = translate(&mut module, settings)?;
    let shader_name = format!("{}.gdshader", settings.stem);
    let text = material::text(&module, &shader_name, &textures);
    let mut exported = texture_files::with_files(text, module, textures)?;
    exported
        .other_files
        .insert(0, (shader_name, shader.into_bytes()));
    Ok(exported)
}

/// Gives the text of the shader, and the textures that must be bound to it.
fn translate(
    module: &mut Module,
    settings: &ExportSettings,
) -> Result<(String, Vec<TextureFile>), Failure> {
    let textures = texture_files::list(module);
    uniforms::add_resolution(module, settings.size);
    lookups::lower(module);
    refusals::check(module)?;
    samplers::lower(module);
    globals::copy_awkward_outputs(module);
    flow::lower_switches(module);
    hoist(module, &expressions::must_move);
    compare_by_parts(module);
    spell_out_constructors(module, MatrixParts::Columns);
    expressions::lower(module);
    constants::lower(module);
    globals::pass_as_parameters(module);
    flow::lower_loops(module);
    constants::use_builtin_numbers(module);
    let naming = Naming {
        is_reserved: &is_reserved_in_godot,
        may_hide_globals: false,
    };
    settle_names(module, &naming);
    Ok((writer::text(module, settings), textures))
}
