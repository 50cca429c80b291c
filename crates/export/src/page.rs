//! One HTML file: the sketch as JSON, and a small player for it.

use std::io::Write;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use firebox_angle::{Driver, Translation};
use firebox_core::geometry::Size;
use firebox_core::load;
use firebox_core::media::Media;
use firebox_core::sketch::{
    Builtin, CUBE_SIDE, Channel, Control, Extent, Feed, FeedSource, Image, Input, Language, Output,
    Parameter, Pass, Playback, ShaderCode, Sketch, Stream, Texels, TextureKind, Values, Wrap,
};
use firebox_core::validate::{Api, Browser, Listing, Origin, Stage};
use firebox_glsl::diagnostic::{Diagnostic, Failure};
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};

use super::convert::given_credit_lines;
use super::job::{ExportJob, Exported, difference, refusal};

const PAGE: &str = include_str!("page.html");
const PLAYER: &str = include_str!("player.js");
const CONTROLS: &str = include_str!("controls.js");

/// Writes a page that runs the sketch, on WebGL 1 if it can.
pub fn write(job: &ExportJob<'_>, media: &mut dyn Media) -> Result<Exported, Failure> {
    let mut warnings = what_is_left_out(&job.tuned.sketch);
    let description = describe_for_oldest_webgl(job, media, &mut warnings)?;
    // With no `<` in it, nothing in a name or a comment can end the script or start a tag.
    let escaped = ['<', '>', '&'].into_iter();
    let data = escaped.fold(description.to_string(), |data, character| {
        data.replace(character, &format!("\\u{:04x}", character as u32))
    });
    let page = PAGE.replace("/* script */", &[PLAYER, CONTROLS].join("\n"));
    let credit = given_credit_lines(&job.tuned.sketch, &mut warnings);
    let page = page.replacen("/* sketch */", &data, 1);
    let text = page.replacen("<html", &format!("{}<html", html_comment(&credit)), 1);
    Ok(Exported {
        text,
        other_files: Vec::new(),
        warnings,
    })
}

/// Writes `lines` as one comment, which nothing in them can end.
fn html_comment(lines: &[String]) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let text = lines.join("\n").replace('<', "&lt;").replace('>', "&gt;");
    format!("<!--\n{text}\n-->\n")
}

fn what_is_left_out(sketch: &Sketch) -> Vec<Diagnostic> {
    let mut messages = Vec::new();
    for Channel { name, input, .. } in sketch.channels() {
        messages.push(match input {
            Input::Stream(Stream::Sound(..)) => {
                format!("the page leaves out the sound in `{name}`, which is silent there")
            }
            Input::Stream(Stream::Video { .. }) => {
                format!("the page has only the first frame of the video in `{name}`")
            }
            _ => continue,
        });
    }
    if sketch.sound.is_some() {
        messages.push("the page leaves out the Sound pass".to_owned());
    }
    messages.dedup();
    let warning = |message| difference(message).in_file(sketch.path());
    messages.into_iter().map(warning).collect()
}

/// Tries WebGL 1, then WebGL 2 with the sketch as it was loaded, then WebGL 2 with it loaded as GLSL ES 3.00.
fn describe_for_oldest_webgl(
    job: &ExportJob<'_>,
    media: &mut dyn Media,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Value, Failure> {
    let as_loaded = &job.tuned.sketch;
    let load_as = |media: &mut dyn Media, language| {
        let mut options = job.options.clone();
        options.language = Some(language);
        load::load(job.world, job.shader, &options, media).outcome
    };
    if let Ok(as_es100) = load_as(media, Language::Es100)
        && fits_webgl1(&as_es100)
        && has_same_active_code(&as_es100, as_loaded)
        && let Ok(description) = describe(job, media, &as_es100, Browser::Webgl1)
    {
        return Ok(description);
    }
    if let Ok(description) = describe(job, media, as_loaded, Browser::Webgl2) {
        return Ok(description);
    }
    let as_es300 = load_as(media, Language::Es300)?;
    if !has_same_active_code(&as_es300, as_loaded) {
        let message =
            "its conditionals take other branches in WebGL 2, so the page may draw something else";
        warnings.push(difference(message).in_file(job.shader.path()));
    }
    describe(job, media, &as_es300, Browser::Webgl2)
}

/// A conditional on `__VERSION__` or `GL_ES` can make another shader of the same text.
fn has_same_active_code(a: &Sketch, b: &Sketch) -> bool {
    let b_code = b.passes.iter().map(|pass| pass.active_code);
    a.passes.iter().map(|pass| pass.active_code).eq(b_code)
}

fn fits_webgl1(sketch: &Sketch) -> bool {
    let draws_bytes = |pass: &Pass| matches!(pass.output, Output::Image | Output::ByteBuffer(_));
    sketch.passes.iter().all(draws_bytes) && sketch.channels().all(webgl1_can_sample)
}

/// WebGL 1 has only 2D and cube textures of plain bytes, which repeat or have mipmaps only at some sizes.
fn webgl1_can_sample(channel: &Channel) -> bool {
    let suits_any_size = channel.sampling.wrap == Wrap::Clamp && channel.sampling.mipmaps.is_none();
    let Input::Image(image) = &channel.input else {
        return suits_any_size && !matches!(channel.input, Input::Stream(_));
    };
    let is_power_of_two = image.size.width.is_power_of_two() && image.size.height.is_power_of_two();
    matches!(image.texels, Texels::Bytes(_))
        && matches!(image.kind, TextureKind::Flat | TextureKind::Cube)
        && !image.is_srgb
        && (suits_any_size || is_power_of_two)
}

/// Gives the JSON that `player.js` and `controls.js` read.
fn describe(
    job: &ExportJob<'_>,
    media: &dyn Media,
    sketch: &Sketch,
    browser: Browser,
) -> Result<Value, Failure> {
    let mut images = Vec::new();
    let passes: Vec<Value> = (0..sketch.passes.len())
        .map(|index| describe_pass(job, media, sketch, index, browser, &mut images))
        .collect::<Result<_, _>>()?;
    let parameter = |parameter| describe_parameter(parameter, &job.tuned.values);
    let presets = sketch.presets.iter();
    let presets =
        presets.map(|it| json!({ "name": it.name, "values": Vec::from_iter(&it.values) }));
    Ok(json!({
        "title": sketch.path().file_name().unwrap_or_default().to_string_lossy(),
        "context": if browser == Browser::Webgl1 { "webgl" } else { "webgl2" },
        "passes": passes,
        "images": Value::from_iter(images.iter().map(|image| describe_image(image))),
        "parameters": Value::from_iter(sketch.parameters.iter().map(parameter)),
        "presets": Value::from_iter(presets),
    }))
}

/// Adds to `images` any that the pass is the first to sample.
fn describe_pass(
    job: &ExportJob<'_>,
    media: &dyn Media,
    sketch: &Sketch,
    index: usize,
    browser: Browser,
    images: &mut Vec<Arc<Image>>,
) -> Result<Value, Failure> {
    let pass = &sketch.passes[index];
    let origin = Origin {
        sources: &sketch.sources,
        file: pass.file,
    };
    // The page carries ANGLE's own rewrite, which has firebox's repairs in it and is plain GLSL ES.
    let for_browser = |code: &ShaderCode, stage: Stage| {
        if !code.language.is_webgl() {
            return Err(refusal("browsers do not run desktop GLSL").into());
        }
        let translation =
            firebox_angle::translate(code, stage, Driver::BROWSER, job.precision, origin)?;
        let mut listing = Listing::default();
        for line in translation.text.lines() {
            listing.line(line, None);
        }
        let validator = job.world.validator;
        let verdict = validator.validate_for(browser, &listing, stage, origin);
        verdict.map(|_| translation)
    };
    let fragment = for_browser(&pass.fragment, Stage::Fragment)?;
    let vertex_text = match &pass.vertex {
        Some(code) => for_browser(code, Stage::Vertex)?.text,
        None => firebox_angle::plain_vertex_shader(pass.fragment.language, Api::Es),
    };
    let feed = |feed| describe_feed(feed, pass, &fragment);
    let channel = |channel| describe_channel(media, channel, sketch, &fragment, images);
    let channels: Result<Value, Failure> = pass.channels.iter().map(channel).collect();
    Ok(json!({
        "isQuad": pass.vertex.is_some(),
        "vertex": vertex_text,
        "fragment": fragment.text,
        "feeds": Value::from_iter(pass.feeds.iter().map(feed)),
        "channels": channels?,
        "output": describe_output(pass),
        "isRemembered": sketch.is_fed_back(index),
    }))
}

fn describe_feed(feed: &Feed, pass: &Pass, fragment: &Translation) -> Value {
    let (key, source) = match &feed.source {
        FeedSource::Builtin(builtin) => ("builtin", json!(builtin)),
        FeedSource::Parameter(name) => ("parameter", json!(name)),
        FeedSource::Sizes(channels) => ("sizes", json!(channels)),
        FeedSource::Playback(Playback::Position, _) => ("builtin", json!(Builtin::Time)),
        FeedSource::Playback(asked, names) => {
            let stream = pass.channels.iter().find_map(|each| match &each.input {
                Input::Stream(stream) if names.contains(&each.name) => Some(stream),
                _ => None,
            });
            let value = stream.and_then(|stream| stream.playback(*asked, 0.0));
            ("constant", json!([value.unwrap_or(0.0)]))
        }
        FeedSource::Constant(numbers) => ("constant", json!(numbers)),
    };
    json!({ "uniform": fragment.uniform_name(&feed.uniform), "shape": feed.shape, key: source })
}

fn describe_channel(
    media: &dyn Media,
    channel: &Channel,
    sketch: &Sketch,
    fragment: &Translation,
    images: &mut Vec<Arc<Image>>,
) -> Result<Value, Failure> {
    let (key, input) = match &channel.input {
        Input::Pass(name) => ("pass", sketch.pass_index(name).unwrap_or_default()),
        Input::Keyboard { rows } => ("keyboard", *rows as usize),
        Input::Image(image) => ("image", find_or_add(images, image)),
        Input::Stream(stream) => {
            let first = Arc::new(media.first_image(stream)?);
            ("image", find_or_add(images, &first))
        }
    };
    Ok(json!({
        "name": channel.name,
        "uniform": fragment.uniform_name(&channel.uniform),
        "sampling": channel.sampling,
        key: input,
    }))
}

fn find_or_add(images: &mut Vec<Arc<Image>>, image: &Arc<Image>) -> usize {
    if let Some(index) = images.iter().position(|known| Arc::ptr_eq(known, image)) {
        return index;
    }
    images.push(image.clone());
    images.len() - 1
}

fn describe_output(pass: &Pass) -> Value {
    let face = Size::new(CUBE_SIDE, CUBE_SIDE);
    let (kind, extent) = match pass.output {
        Output::Image => return Value::Null,
        Output::Cube => (TextureKind::Cube, Extent::Fixed(face)),
        Output::ByteBuffer(extent) | Output::FloatBuffer(extent) => (TextureKind::Flat, extent),
    };
    let (key, size) = match extent {
        Extent::Aligned => ("scale", json!(1)),
        Extent::Scaled(scale) => ("scale", json!(scale)),
        Extent::Fixed(size) => ("size", json!([size.width, size.height])),
        Extent::Computed => ("formulas", json!(pass.size_formulas.as_deref())),
    };
    let has_floats = !matches!(pass.output, Output::ByteBuffer(_));
    json!({ "kind": kind, "floats": has_floats, key: size })
}

/// Packs raw texels rather than a PNG, because browsers premultiply and colour-manage what they decode.
fn describe_image(image: &Image) -> Value {
    let (bytes, texel_bytes) = match &image.texels {
        Texels::Bytes(bytes) => (bytes.clone(), 4),
        Texels::Floats(floats) => (floats.iter().flat_map(|it| it.to_le_bytes()).collect(), 16),
    };
    // The difference from the texel before compresses far better than the texel itself.
    let earlier = std::iter::repeat_n(&0, texel_bytes).chain(&bytes);
    let pairs = bytes.iter().zip(earlier);
    let deltas = Vec::from_iter(pairs.map(|(byte, before)| byte.wrapping_sub(*before)));
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    let packed = encoder.write_all(&deltas).and_then(|()| encoder.finish());
    let packed = packed.expect("writing to memory cannot fail");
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
    let choices = match &parameter.control {
        Control::Choice(choices) => json!(choices),
        _ => Value::Null,
    };
    json!({
        "name": parameter.name,
        "description": parameter.description,
        "scalar": parameter.shape.scalar,
        "default": parameter.default,
        "value": parameter.value(values),
        "range": [range.start(), range.end()],
        "step": parameter.step,
        "isColour": parameter.control == Control::Colour,
        "choices": choices,
    })
}
