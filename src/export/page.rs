//! One HTML file: the sketch as JSON, and a small player for it.

use std::io::Write;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};

use super::{Exported, Job};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::load::{self, Options};
use crate::sketch::{
    CUBE_SIDE, Channel, Code, Control, Extent, FeedSource, Image, Input, Language, Output,
    Parameter, Pass, Sketch, Texels, TextureKind, Values, Wrap,
};
use crate::translate::{self, Api, Browser, Listing, Origin, Stage};

const PAGE: &str = include_str!("page.html");
const PLAYER: &str = include_str!("player.js");
const CONTROLS: &str = include_str!("controls.js");

pub fn write(job: &Job<'_>) -> Result<Exported, Failure> {
    let load = |language: Language| {
        load::load(
            job.shader,
            &Options {
                language: Some(language),
                ..job.options.clone()
            },
            &mut Default::default(),
        )
        .outcome
    };
    // A conditional on `__VERSION__` or `GL_ES` can make another shader of the same text.
    let active_code = |sketch: &Sketch| {
        sketch
            .passes
            .iter()
            .map(|pass| pass.active_code)
            .collect::<Vec<_>>()
    };
    let is_same = |sketch: &Sketch| active_code(sketch) == active_code(&job.subject.sketch);

    let as_es100 = load(Language::Es100)
        .ok()
        .filter(fits_webgl1)
        .filter(is_same);
    let for_webgl1 = as_es100.and_then(|sketch| describe(job, &sketch, Browser::Webgl1).ok());
    let mut warnings = Vec::new();
    let description = match for_webgl1
        .or_else(|| describe(job, &job.subject.sketch, Browser::Webgl2).ok())
    {
        Some(description) => description,
        None => {
            let as_es300 = load(Language::Es300)?;
            if !is_same(&as_es300) {
                let message = "its conditionals take other branches in WebGL 2, so the page may draw something else";
                warnings.push(Diagnostic::warning(message).in_file(job.shader.path()));
            }
            describe(job, &as_es300, Browser::Webgl2)?
        }
    };
    // With no `<` in it, nothing in a name or a comment can end the script or start a tag.
    let data = description
        .to_string()
        .replace('<', "\\u003c")
        .replace('>', "\\u003e")
        .replace('&', "\\u0026");
    let page = PAGE.replace("/* script */", &[PLAYER, CONTROLS].join("\n"));
    Ok(Exported {
        text: page.replacen("/* sketch */", &data, 1),
        warnings,
    })
}

fn fits_webgl1(sketch: &Sketch) -> bool {
    let suits = |channel: &Channel| {
        let is_plain = channel.sampling.wrap == Wrap::Clamp && channel.sampling.mipmaps.is_none();
        let Input::Image(image) = &channel.input else {
            return is_plain;
        };
        let is_simple = matches!(
            (&image.texels, image.kind, image.is_srgb),
            (
                Texels::Bytes(_),
                TextureKind::Flat | TextureKind::Cube,
                false
            )
        );
        is_simple
            && (is_plain
                || (image.size.width.is_power_of_two() && image.size.height.is_power_of_two()))
    };
    sketch
        .passes
        .iter()
        .all(|pass| matches!(pass.output, Output::Image | Output::ByteBuffer))
        && sketch.channels().all(suits)
}

fn describe(job: &Job<'_>, sketch: &Sketch, browser: Browser) -> Result<Value, Failure> {
    let mut images = Vec::new();
    let passes = (0..sketch.passes.len())
        .map(|index| describe_pass(job, sketch, index, browser, &mut images))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(json!({
        "title": sketch.path().file_name().unwrap_or_default().to_string_lossy(),
        "context": if browser == Browser::Webgl1 { "webgl" } else { "webgl2" },
        "passes": passes,
        "images": images.iter().map(|image| describe_image(image)).collect::<Vec<_>>(),
        "parameters": sketch.parameters.iter().map(|parameter| describe_parameter(parameter, &job.subject.values)).collect::<Vec<_>>(),
        "presets": sketch.presets.iter().map(|preset| json!({ "name": preset.name, "values": preset.values.iter().collect::<Vec<_>>() })).collect::<Vec<_>>(),
    }))
}

fn describe_pass(
    job: &Job<'_>,
    sketch: &Sketch,
    index: usize,
    browser: Browser,
    images: &mut Vec<Arc<Image>>,
) -> Result<Value, Failure> {
    let pass @ Pass { fragment, .. } = &sketch.passes[index];
    let origin = Origin {
        sources: &sketch.sources,
        file: pass.file,
    };
    // The page carries ANGLE's own rewrite, which has firebox's repairs in it and is plain GLSL ES.
    let for_browser = |code: &Code, stage: Stage| {
        if !code.language.is_webgl() {
            return Err(Diagnostic::error("browsers do not run desktop GLSL").into());
        }
        let translation = translate::translate(code, stage, Api::Es, job.precision, origin)?;
        let mut listing = Listing::default();
        translation
            .text
            .lines()
            .for_each(|line| listing.line(line, None));
        translate::browser_verdict(&listing, stage, browser, origin).map(|_| translation)
    };
    let translation = for_browser(fragment, Stage::Fragment)?;
    let vertex = pass
        .vertex
        .as_ref()
        .map(|code| for_browser(code, Stage::Vertex))
        .transpose()?;

    let feeds = pass.feeds.iter().map(|feed| {
        let (key, source) = match &feed.source {
            FeedSource::Builtin(builtin) => ("builtin", json!(builtin)),
            FeedSource::Parameter(name) => ("parameter", json!(name)),
            FeedSource::Sizes(channels) => ("sizes", json!(channels)),
        };
        json!({ "uniform": translation.uniform_name(&feed.uniform), "shape": feed.shape, key: source })
    });
    let channels = pass.channels.iter().map(|channel| {
        let (key, input) = match &channel.input {
            Input::Pass(name) => ("pass", sketch.pass_index(name).unwrap_or_default()),
            Input::Keyboard { rows } => ("keyboard", *rows as usize),
            Input::Image(image) => {
                let known = images.iter().position(|known| Arc::ptr_eq(known, image)).unwrap_or(images.len());
                images.extend((known == images.len()).then(|| image.clone()));
                ("image", known)
            }
        };
        json!({ "name": channel.name, "uniform": translation.uniform_name(&channel.uniform), "sampling": channel.sampling, key: input })
    });
    let output = match pass.output {
        Output::Image => Value::Null,
        Output::ByteBuffer => json!({ "kind": TextureKind::Flat, "scale": 1 }),
        Output::FloatBuffer(Extent::Aligned) => {
            json!({ "kind": TextureKind::Flat, "floats": true, "scale": 1 })
        }
        Output::FloatBuffer(Extent::Scaled(scale)) => {
            json!({ "kind": TextureKind::Flat, "floats": true, "scale": scale })
        }
        Output::FloatBuffer(Extent::Fixed(size)) => {
            json!({ "kind": TextureKind::Flat, "floats": true, "size": [size.width, size.height] })
        }
        Output::Cube => {
            json!({ "kind": TextureKind::Cube, "floats": true, "size": [CUBE_SIDE, CUBE_SIDE] })
        }
    };
    Ok(json!({
        "isQuad": vertex.is_some(),
        "vertex": vertex.map_or_else(|| translate::plain_vertex_shader(fragment.language, Api::Es), |vertex| vertex.text),
        "fragment": translation.text,
        "feeds": feeds.collect::<Vec<_>>(),
        "channels": channels.collect::<Vec<_>>(),
        "output": output,
        "isRemembered": sketch.is_fed_back(index),
    }))
}

/// Raw texels rather than a PNG, because browsers premultiply and colour-manage what they decode.
fn describe_image(image: &Image) -> Value {
    let (bytes, texel_bytes) = match &image.texels {
        Texels::Bytes(bytes) => (bytes.clone(), 4),
        Texels::Floats(floats) => (
            floats
                .iter()
                .flat_map(|float| float.to_le_bytes())
                .collect(),
            16,
        ),
    };
    // The step from the texel before compresses far better than the texel.
    let steps: Vec<u8> = bytes
        .iter()
        .zip(std::iter::repeat_n(&0, texel_bytes).chain(&bytes))
        .map(|(byte, before)| byte.wrapping_sub(*before))
        .collect();
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    let packed = encoder
        .write_all(&steps)
        .and_then(|()| encoder.finish())
        .expect("writing to memory cannot fail");
    json!({
        "kind": image.kind,
        "size": [image.size.width, image.size.height],
        "layers": image.layers,
        "floats": texel_bytes == 16,
        "isSrgb": image.is_srgb,
        "packed": STANDARD.encode(packed),
    })
}

fn describe_parameter(parameter: &Parameter, values: &Values) -> Value {
    let range = parameter.slider_range();
    json!({
        "name": parameter.name,
        "description": parameter.description,
        "scalar": parameter.shape.scalar,
        "default": parameter.default,
        "value": parameter.value(values),
        "range": [range.start(), range.end()],
        "step": parameter.step,
        "isColour": parameter.control == Control::Colour,
        "choices": if let Control::Choice(choices) = &parameter.control { json!(choices) } else { Value::Null },
    })
}
