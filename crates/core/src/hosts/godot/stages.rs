//! Puts a Godot shader's functions into a vertex or a fragment shader.

use std::collections::HashSet;

use firebox_glsl::{Global, Grammar, Scalar, Shape, Tree, generated, generated_at};

use super::functions::{FUNCTIONS, declared_name};
use super::header::Header;
use super::material::Material;
use super::stage_main::{self, Varying};
use super::{builtins, lower};
use crate::rewrite::{Edits, main_after};
use crate::sketch::{Language, ShaderCode};
use crate::validate::Stage;

/// Writes the whole of one stage of `shader` in GLSL ES.
pub(super) fn assemble(
    shader: &Tree,
    header: &Header,
    material: &Material,
    stage: Stage,
) -> ShaderCode {
    let mut edits = Edits::default();
    remove_other_functions(shader, stage, &mut edits);
    let varyings = split_varyings(shader, stage, &mut edits);
    let tree = Tree::parse(edits.tokens(shader), Grammar::Gdshader);

    let mut edits = Edits::default();
    edits.insert(0, generated(&declarations(&tree, header, material, stage)));
    let body = stage_main::body(&tree, header, material, stage, &varyings);
    edits.append(&tree, main_after(&tree, body));
    ShaderCode::parse(Language::Es300, lower::to_glsl(&edits.apply(tree)))
}

fn direction(stage: Stage) -> &'static str {
    match stage {
        Stage::Vertex => "out",
        Stage::Fragment => "in",
    }
}

fn remove_other_functions(tree: &Tree, stage: Stage, edits: &mut Edits) {
    let of_vertex = reached_from(tree, "vertex");
    for (statement, function) in tree.functions() {
        let name = tree.token(function.name).text.as_str();
        let is_kept = match stage {
            Stage::Vertex => of_vertex.contains(name),
            // What nothing calls is kept here, so that mistakes in it are still found.
            Stage::Fragment => !matches!(name, "vertex" | "light"),
        };
        if !is_kept {
            edits.remove(statement.range.clone());
        }
    }
}

/// Lists the function `name`, and all that it calls. Godot's own variables have no types yet, so which
/// overload a call means is not certain, and all of a name are taken together.
pub(super) fn reached_from<'a>(tree: &'a Tree, name: &'a str) -> HashSet<&'a str> {
    let mut reached = HashSet::new();
    let mut waiting = vec![name];
    while let Some(name) = waiting.pop() {
        if reached.insert(name) {
            let bodies = tree.symbols_named(name).iter().map(|&id| tree.body(id));
            let callees = bodies.flat_map(|body| tree.callees(body));
            waiting.extend(callees.map(|id| tree[id].name.as_str()));
        }
    }
    reached
}

/// Godot lets `fragment()` write a varying, so each becomes a global with a real varying behind it.
fn split_varyings(tree: &Tree, stage: Stage, edits: &mut Edits) -> Vec<Varying> {
    let mut varyings = Vec::new();
    let is_varying = |each: &Global| tree.has_qualifier(each.declaration, "varying");
    for global in tree.globals().filter(is_varying) {
        edits.remove(global.declaration.qualifiers.clone());
        let symbol = &tree[global.symbol];
        let type_name = tree.type_name(global.declaration);
        let is_whole = Shape::named(type_name).is_some_and(|shape| shape.scalar != Scalar::Float);
        let is_flat = is_whole || tree.has_qualifier(global.declaration, "flat");
        let interpolation = if is_flat { "flat" } else { "" };
        let real = format!("firebox_varying{}", varyings.len());
        let declared = match symbol.value_type.shape() {
            Some(shape) => shape.declare(&real),
            None => format!("{type_name} {real}"),
        };
        let code = format!("{interpolation} {} {declared};", direction(stage));
        let span = tree.token(symbol.token).span;
        edits.insert(global.statement.range.end, generated_at(&code, span));
        let global = symbol.name.to_string();
        varyings.push(Varying { global, real });
    }
    varyings
}

/// Writes what goes before the shader's own code.
fn declarations(tree: &Tree, header: &Header, material: &Material, stage: Stage) -> String {
    let mut code = builtins::UNIFORMS.to_owned() + &material.declarations + builtins::TO_LINEAR;
    code += match stage {
        Stage::Vertex => "in vec2 corner;",
        Stage::Fragment if header.is_godot_3 => {
            "out vec4 firebox_out; vec4 firebox_fragcoord() { return gl_FragCoord; }"
        }
        Stage::Fragment => {
            "out vec4 firebox_out;
            vec4 firebox_fragcoord() { return vec4(gl_FragCoord.x, firebox_size.y - gl_FragCoord.y, gl_FragCoord.zw); }"
        }
    };
    let used: HashSet<&str> = tree.undeclared_words().map(|word| &*word.text).collect();
    for definition in FUNCTIONS {
        let name = declared_name(definition);
        if !used.contains(name) || tree.global(name).is_some() {
            continue;
        }
        if definition.starts_with("T ") {
            let of_type = |name: &str| definition.replace("T ", name);
            code.extend(["float ", "vec2 ", "vec3 ", "vec4 "].map(of_type));
        } else {
            code += definition;
        }
    }
    for variable in builtins::variables(header.space, stage) {
        if tree.global(variable.name).is_none() {
            code += &format!("{} {};", variable.type_name, variable.name);
        }
    }
    for (type_name, name) in builtins::varyings(header.space) {
        code += &format!("{} {type_name} firebox_{name};", direction(stage));
    }
    code
}
