//! Rewrites what only desktop GL has, and what Bonzomatic's window does to the colour.

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::syntax::ExpressionKind;
use firebox_glsl::{Meaning, Token, Tree, Type, generated, generated_at};

use crate::files::Reader;
use crate::rewrite::{Edits, main_after};

/// This sampler holds what the shader drew in the last frame.
pub(super) const PREVIOUS_FRAME: &str = "texPreviousFrame";

/// Rewrites a Bonzomatic shader so that GLSL ES takes it and its colour is opaque.
pub(super) fn port(tree: Tree, reader: &Reader) -> Result<Tree, Failure> {
    let mut edits = Edits::default();
    remove_images(&tree, reader, &mut edits)?;
    widen_samplers(&tree, &mut edits);
    make_opaque(&tree, &mut edits);
    Ok(edits.apply(tree))
}

/// One fork's template declares images, which few shaders use. Functions that nothing calls may.
fn remove_images(tree: &Tree, reader: &Reader, edits: &mut Edits) -> Result<(), Failure> {
    let images: Vec<_> = tree
        .globals()
        .filter(|global| tree.type_name(global.declaration).contains("image"))
        .collect();
    if images.is_empty() {
        return Ok(());
    }
    let mut reached: Vec<_> = tree.global("main").into_iter().collect();
    for next in 0.. {
        let Some(&function) = reached.get(next) else {
            break;
        };
        for callee in tree.callees(tree.body(function)) {
            if !reached.contains(&callee) {
                reached.push(callee);
            }
        }
    }
    let is_image = |&token: &usize| {
        let meaning = tree.meaning(token);
        images
            .iter()
            .any(|it| meaning == Meaning::Refers(it.symbol))
    };
    if let Some(token) = reached.iter().flat_map(|&id| tree.body(id)).find(is_image) {
        let Token { text, span, .. } = tree.token(token);
        let message = format!("firebox cannot run Bonzomatic's compute textures, such as `{text}`");
        let error = reader.error(Code::Unsupported, *span, message);
        let hint = "they need image stores, which neither a Mac nor OpenGL ES 3.0 has";
        return Err(error.hint(hint).into());
    }
    for (statement, function) in tree.functions() {
        let symbol = tree.meaning(function.name).symbol();
        let is_unused = symbol.is_some_and(|id| !reached.contains(&id) && tree.body(id).start > 0);
        if is_unused && tree.syntax_error_in(statement).is_none() {
            edits.replace_whole(statement.range.clone(), Vec::new());
        }
    }
    for image in images {
        edits.replace_whole(image.statement.range.clone(), Vec::new());
    }
    Ok(())
}

/// A `sampler1D` becomes a `sampler2D` of one row.
fn widen_samplers(tree: &Tree, edits: &mut Edits) {
    for (index, token) in tree.tokens().iter().enumerate() {
        if token.is_any(&["sampler1D", "texture1D"]) {
            edits.respell(tree, index, &token.text.replace('1', "2"));
        }
    }
    for call in &tree.syntax().expressions {
        let ExpressionKind::Call(arguments) = &call.kind else {
            continue;
        };
        let name = tree.token(call.range.start);
        let [sampler, ref rest @ ..] = arguments[..] else {
            continue;
        };
        if tree.meaning(call.range.start) != Meaning::BuiltinFunction
            || !matches!(tree.type_of(sampler), Type::Opaque(kind) if kind == "sampler1D")
        {
            continue;
        }
        let place = ("vec2(", ", 0.5)");
        let whole = ("ivec2(", ", 0)");
        let slope = ("vec2(", ", 0.0)");
        let same = ("", "");
        let wraps: &[(&str, &str)] = match name.text.as_str() {
            "textureSize" => {
                edits.insert(call.range.end, generated_at(".x", name.span));
                &[]
            }
            "texelFetch" | "texelFetchOffset" => &[whole, same, whole],
            "textureOffset" => &[place, whole],
            "textureGrad" | "textureGradOffset" => &[place, slope, slope, whole],
            _ => &[place, same, whole],
        };
        for (&argument, (before, after)) in rest.iter().zip(wraps) {
            edits.insert(tree[argument].range.start, generated_at(before, name.span));
            edits.insert(tree[argument].range.end, generated_at(after, name.span));
        }
    }
}

/// The window has no alpha, so the next frame reads 1 there.
fn make_opaque(tree: &Tree, edits: &mut Edits) {
    let output = tree.globals().find(|global| {
        tree.has_qualifier(global.declaration, "out")
            && tree.type_name(global.declaration) == "vec4"
    });
    if let Some((output, main)) = output.zip(tree.definition("main")) {
        edits.respell(tree, main.name, "firebox_main");
        let body = format!("firebox_main(); {}.a = 1.0;", tree[output.symbol].name);
        edits.append(tree, main_after(tree, generated(&body)));
    }
}
