//! What an ISF host declares for a shader.

use std::collections::BTreeSet;

use firebox_glsl::{Shape, Tree};

use super::header::IsfHeader;
use crate::hosts::common::Supplied;
use crate::sketch::{Builtin, FeedSource};

/// These are the names of version 1 and of VVISF's own output, each with the usual name.
pub(super) const ALIASES: [(&str, &str); 3] = [
    ("isf_FragColor", "gl_FragColor"),
    ("vv_FragNormCoord", "isf_FragNormCoord"),
    ("vv_vertShaderInit", "isf_vertShaderInit"),
];

/// No image has mipmaps, so a bias changes nothing.
const IN_BOTH_STAGES: [(&str, &str, &str); 6] = [
    (
        "isf_FragNormCoord",
        "The pixel's place, from 0 at the bottom left to 1.",
        "in vec2 isf_FragNormCoord;",
    ),
    (
        "IMG_SIZE",
        "The width and the height of an image, in pixels.",
        "vec2 IMG_SIZE(sampler2D image) { return vec2(textureSize(image, 0)); }",
    ),
    (
        "IMG_NORM_PIXEL",
        "An image's colour at a place from 0 to 1.",
        "vec4 IMG_NORM_PIXEL(sampler2D image, vec2 place) { return texture(image, place); }
        vec4 IMG_NORM_PIXEL(sampler2D image, vec2 place, float bias) { return texture(image, place); }",
    ),
    (
        "IMG_PIXEL",
        "An image's colour at a place in its own pixels.",
        "vec4 IMG_PIXEL(sampler2D image, vec2 pixel) { return texture(image, pixel / vec2(textureSize(image, 0))); }
        vec4 IMG_PIXEL(sampler2D image, vec2 pixel, float bias) { return IMG_PIXEL(image, pixel); }",
    ),
    (
        "IMG_THIS_PIXEL",
        "An image's colour under this pixel.",
        "vec4 IMG_THIS_PIXEL(sampler2D image) { return texture(image, isf_FragNormCoord); }",
    ),
    (
        "IMG_THIS_NORM_PIXEL",
        "An image's colour under this pixel.",
        "vec4 IMG_THIS_NORM_PIXEL(sampler2D image) { return texture(image, isf_FragNormCoord); }",
    ),
];

/// The quad is in clip space already, so the fixed pipeline's matrices do nothing.
const IN_VERTEX_STAGE: [(&str, &str, &str); 3] = [
    ("isf_FragNormCoord", "", "out vec2 isf_FragNormCoord;"),
    (
        "ftransform",
        "",
        "vec4 ftransform() { return vec4(corner, 0.0, 1.0); }",
    ),
    (
        "isf_vertShaderInit",
        "",
        "void isf_vertShaderInit() { gl_Position = ftransform(); isf_FragNormCoord = gl_Position.xy * 0.5 + 0.5; }",
    ),
];

/// Tells whether the code uses a name that every ISF host declares, and does not declare it itself.
pub(super) fn are_used_in(tree: &Tree) -> bool {
    let supplied = for_pass(&IsfHeader::default(), 0);
    tree.undeclared_words().any(|word| {
        supplied.iter().any(|each| word.is(&each.name))
            || ALIASES.iter().any(|(alias, _)| word.is(alias))
    })
}

/// Lists the names that the pass at `index` is given.
pub(super) fn for_pass(header: &IsfHeader, index: usize) -> Vec<Supplied> {
    let mut supplied = vec![
        Supplied::builtin("TIME", Shape::floats(1), Builtin::Time),
        Supplied::builtin("TIMEDELTA", Shape::floats(1), Builtin::Elapsed),
        Supplied::builtin("FRAMEINDEX", Shape::INT, Builtin::Frame),
        Supplied::builtin("RENDERSIZE", Shape::floats(2), Builtin::TargetSize),
        Supplied::builtin("DATE", Shape::floats(4), Builtin::CalendarDate),
        Supplied::uniform(
            "PASSINDEX",
            Shape::INT,
            FeedSource::Constant(vec![index as f64]),
            "The number of this pass, from 0.",
        ),
    ];
    supplied.extend(Supplied::table(&IN_BOTH_STAGES));
    let textures = header.textures.iter().map(|texture| &texture.name);
    let targets = header.passes.iter().flat_map(|pass| &pass.target);
    for name in textures.chain(targets).collect::<BTreeSet<_>>() {
        let code = format!("uniform sampler2D {name};");
        let help = "An image that the header declares.";
        supplied.push(Supplied::code(name, &code, help));
        let size = format!("vec2(textureSize({name}, 0))");
        for (kind, suffix, value) in [
            ("vec4", "imgRect", format!("vec4(0.0, 0.0, {size})")),
            ("vec2", "imgSize", size),
            ("bool", "flip", "false".into()),
        ] {
            let hidden = format!("_{name}_{suffix}");
            let code = format!("{kind} {hidden} = {value};");
            supplied.push(Supplied::code(&hidden, &code, ""));
        }
    }
    supplied
}

/// Lists the names that a vertex shader is given.
pub(super) fn for_vertex_stage() -> Vec<Supplied> {
    Supplied::table(&IN_VERTEX_STAGE)
}
