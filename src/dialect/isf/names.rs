//! What an ISF host declares for a shader.

use super::header::Header;
use crate::dialect::common::Supplied;
use crate::glsl::Shape;
use crate::sketch::{Builtin, FeedSource};

/// Version 1's names, each with version 2's.
pub(super) const OLD_NAMES: [(&str, &str); 2] = [
    ("vv_FragNormCoord", "isf_FragNormCoord"),
    ("vv_vertShaderInit", "isf_vertShaderInit"),
];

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
        "vec4 IMG_NORM_PIXEL(sampler2D image, vec2 place) { return texture(image, place); }",
    ),
    (
        "IMG_PIXEL",
        "An image's colour at a place in its own pixels.",
        "vec4 IMG_PIXEL(sampler2D image, vec2 pixel) { return texture(image, pixel / vec2(textureSize(image, 0))); }",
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

pub(super) fn for_pass(header: &Header, index: usize) -> Vec<Supplied> {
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
    let mut samplers: Vec<&String> = header
        .textures
        .iter()
        .map(|texture| &texture.name)
        .chain(header.passes.iter().flat_map(|pass| &pass.target))
        .collect();
    samplers.sort();
    samplers.dedup();
    for name in samplers {
        supplied.push(Supplied::code(
            name,
            &format!("uniform sampler2D {name};"),
            "An image that the header declares.",
        ));
        let size = format!("vec2(textureSize({name}, 0))");
        for (kind, suffix, value) in [
            ("vec4", "imgRect", format!("vec4(0.0, 0.0, {size})")),
            ("vec2", "imgSize", size),
            ("bool", "flip", "false".into()),
        ] {
            let hidden = format!("_{name}_{suffix}");
            supplied.push(Supplied::code(
                &hidden,
                &format!("{kind} {hidden} = {value};"),
                "",
            ));
        }
    }
    supplied
}

pub(super) fn for_vertex_stage() -> Vec<Supplied> {
    Supplied::table(&IN_VERTEX_STAGE)
}
