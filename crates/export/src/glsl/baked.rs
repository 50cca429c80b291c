//! One shader to paste into Shadertoy or a page of WebGL 1, with its values baked in.

use firebox_core::hosts::common::names::channel_number;
use firebox_core::sketch::{Filter, TextureKind, Wrap};
use firebox_core::validate::Browser;
use firebox_glsl::Scalar;
use firebox_glsl::diagnostic::Failure;

use super::printed::{Surroundings, checked_body};
use super::reserved::{self, is_among};
use super::webgl1::lower;
use crate::convert::safe_line;
use crate::job::{ExportJob, Exported};
use crate::module::{ExportedTexture, Expr, Module, NameKind, Stmt};
use crate::pictures::with_pictures;
use crate::write::comment_lines;

/// Shadertoy declares these. A shader for WebGL 1 avoids them too, since many of its hosts feed uniforms by these names.
const SHADERTOY_NAMES: &str = "mainImage iResolution iTime iTimeDelta iFrame iFrameRate iMouse iDate iSampleRate \
    iChannelTime iChannelResolution st_assert HW_PERFORMANCE";

const CHANNELS: [&str; 4] = ["iChannel0", "iChannel1", "iChannel2", "iChannel3"];

const PRECISIONS: &str = "precision highp float;\nprecision highp int;\n";
const UNIFORMS: &str = "uniform vec3 iResolution;\nuniform float iTime;\n";

/// Writes the code for Shadertoy's Image tab.
pub fn shadertoy(job: &ExportJob<'_>, mut module: Module) -> Result<Exported, Failure> {
    bake_controls(job, &mut module);
    let channels = channels(&module)?;
    warn_of_textures(&mut module, Some(&channels));
    reserved::settle(&mut module, &|word| {
        is_among(SHADERTOY_NAMES, word) || CHANNELS.contains(&word)
    });

    let mut before = format!("#version 300 es\n{PRECISIONS}{UNIFORMS}void main() {{}}\n");
    for (texture, channel) in module.textures.iter().zip(channels) {
        module.names[texture.name].text = channel.to_owned();
        let is_other = |stmt: &Stmt| stmt.declared_name() != Some(texture.name);
        module.body.retain(is_other);
        before += &format!(
            "uniform highp {} {channel};\n",
            texture.image.kind.sampler()
        );
    }
    let entry = &module.names[module.entry.function].text;
    // A parameter with the name of the entry function would hide it.
    let [colour, place] = ["fragColor", "fragCoord"].map(|name| {
        let mark = if name == entry { "_" } else { "" };
        format!("{name}{mark}")
    });
    let after = format!(
        "void mainImage(out vec4 {colour}, in vec2 {place}) {{\n    \
        {colour} = {entry}({place} / iResolution.xy, iResolution.xy, iTime);\n}}\n"
    );
    let surroundings = Surroundings {
        browser: Browser::Webgl2,
        before: &before,
        after: &after,
    };
    let body = checked_body(job, &module, &surroundings)?;
    let header = comment_lines(&module.header);
    with_pictures(format!("{header}\n{body}\n{after}"), &module)
}

/// Writes a fragment shader of strict WebGL 1.
pub fn webgl1(job: &ExportJob<'_>, mut module: Module) -> Result<Exported, Failure> {
    bake_controls(job, &mut module);
    let needs = lower(&mut module)?;
    reserved::settle(&mut module, &|word| is_among(SHADERTOY_NAMES, word));
    warn_of_textures(&mut module, None);

    let before = format!(
        "{}{PRECISIONS}\n{UNIFORMS}{}",
        needs.extension_lines(),
        needs.function_text()
    );
    let entry = &module.names[module.entry.function].text;
    let after = format!(
        "void main() {{\n    \
        gl_FragColor = {entry}(gl_FragCoord.xy / iResolution.xy, iResolution.xy, iTime);\n}}\n"
    );
    let surroundings = Surroundings {
        browser: Browser::Webgl1,
        before: &before,
        after: &after,
    };
    let body = checked_body(job, &module, &surroundings)?;
    let header = comment_lines(&module.header);
    with_pictures(format!("{header}\n{before}\n{body}\n{after}"), &module)
}

/// Makes each control a constant, with its description beside it.
fn bake_controls(job: &ExportJob<'_>, module: &mut Module) {
    for control in std::mem::take(&mut module.controls) {
        let parameter = control.parameter;
        let declares = |stmt: &Stmt| stmt.declared_name() == Some(control.name);
        let Some(place) = module.body.iter().position(declares) else {
            continue;
        };
        module.names[control.name].kind = NameKind::Constant;
        let value = Expr::constant(parameter.shape, &parameter.default);
        module.body[place] = Stmt::Declare(control.name, Some(value));
        if !parameter.description.is_empty() {
            let comment = safe_line(&format!(" {}", parameter.description));
            module.body.insert(place + 1, Stmt::EndComment(comment));
        }
        // Of the controls that stand for a host's inputs, only the frame's number is an int, and it follows the time.
        let is_hosts = job.tuned.sketch.parameter(&parameter.name).is_none();
        if is_hosts && parameter.shape.scalar == Scalar::Float {
            let name = &parameter.name;
            let message =
                format!("`{name}` is a constant there, with the value that `render` gives it");
            module.warn(None, message);
        }
    }
}

/// Gives the channel that each texture becomes. One that is named for a channel keeps it.
fn channels(module: &Module) -> Result<Vec<&'static str>, Failure> {
    let own = |texture: &ExportedTexture| {
        let number = channel_number(&module.names[texture.name].text)?;
        CHANNELS.get(number).copied()
    };
    let kept: Vec<&str> = module.textures.iter().filter_map(own).collect();
    let mut free = CHANNELS.into_iter().filter(|each| !kept.contains(each));
    let channel = |texture: &ExportedTexture| {
        own(texture).or_else(|| free.next()).ok_or_else(|| {
            module.refuse(
                module.names[texture.name].span,
                "it has more samplers than Shadertoy's four",
                "pack two pictures into one, or use `--to html`",
            )
        })
    };
    module.textures.iter().map(channel).collect()
}

/// Says what to bind to each sampler, which over there is one of `channels` or else has its own name.
fn warn_of_textures(module: &mut Module, channels: Option<&[&str]>) {
    for index in 0..module.textures.len() {
        let texture = &module.textures[index];
        let name = &module.names[texture.name];
        let span = name.span;
        let sampler = channels.map_or(name.text.as_str(), |all| all[index]);
        let mut message = format!(
            "bind `{}` to `{sampler}` there, as {}",
            texture.file_name,
            settings_in_words(texture)
        );
        let size = texture.image.size;
        let suits_any_size =
            texture.sampling.wrap == Wrap::Clamp && texture.sampling.mipmaps.is_none();
        let is_power_of_two = size.width.is_power_of_two() && size.height.is_power_of_two();
        if channels.is_none() && !suits_any_size && !is_power_of_two {
            message += "; for that, WebGL 1 needs it scaled to a power of two";
        }
        module.warn(span, message);
    }
}

fn settings_in_words(texture: &ExportedTexture) -> String {
    let sampling = texture.sampling;
    let kind = match texture.image.kind {
        TextureKind::Flat => "a picture with its top at v = 1",
        TextureKind::Cube => "a cube map of six stacked faces",
        TextureKind::Volume => "a volume of stacked slices",
        TextureKind::Layers => "an array of stacked layers",
    };
    let filter = match (sampling.mipmaps, sampling.magnify) {
        (Some(_), Filter::Linear) => "mipmap",
        (Some(_), Filter::Nearest) => "nearest with mipmaps",
        (None, Filter::Linear) => "linear",
        (None, Filter::Nearest) => "nearest",
    };
    let wrap = match sampling.wrap {
        Wrap::Clamp => "clamp",
        Wrap::Repeat => "repeat",
        Wrap::Mirror => "mirror",
    };
    let decoding = if texture.image.is_srgb {
        ", decoded from sRGB"
    } else {
        ""
    };
    format!("{kind} (filter {filter}, wrap {wrap}{decoding})")
}
