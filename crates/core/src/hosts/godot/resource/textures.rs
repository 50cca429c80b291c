//! What a material or its node puts in a sampler.

use std::path::Path;
use std::sync::Arc;

use firebox_glsl::Span;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::curve::Curve;
use super::gradient::{Fill, Gradient, Rgba};
use super::link::{Link, MOST_WRAPPERS, Resource};
use super::noise;
use super::stored_texture::StoredTexture;
use super::texture_flags::TextureFlags;
use crate::geometry::Size;
use crate::hosts::common::Builder;
use crate::hosts::common::channels::ChannelSource;
use crate::hosts::godot::notes;
use crate::media::{Pattern, is_readable_picture};
use crate::sketch::{Image, Texels, TextureKind};

/// A texture that firebox works out may have no more area than this.
const LARGEST: Size = Size::new(4096, 4096);

/// A `GivenTexture` is what a Godot file puts in a sampler.
pub struct GivenTexture {
    pub source: ChannelSource,
    pub flags: TextureFlags,
}

/// Loads the texture that `link` leads to, if there is one. `shows_region` is for a node's own texture.
pub fn texture(
    mut link: Option<Link>,
    shows_region: bool,
    is_srgb: bool,
    builder: &mut Builder<'_>,
) -> Result<Option<GivenTexture>, Failure> {
    let mut span = None;
    for _ in 0..MOST_WRAPPERS {
        let resource = match link {
            None => return Ok(None),
            Some(Link::File(path, span)) => return Ok(Some(picture(&path, span, builder))),
            Some(Link::Resource(resource)) => resource,
        };
        span = Some(resource.section().span);
        link = match resource.kind() {
            "CanvasTexture" => resource.link("diffuse_texture", &mut builder.reader)?,
            "AtlasTexture" => {
                if !shows_region {
                    let message =
                        "a uniform gets the whole of an atlas, as in Godot, and not its region";
                    warn(message, resource.section().span, builder);
                } else if let Some(margin) = resource.property("margin") {
                    let message = "firebox leaves out the margin of an atlas";
                    warn(message, margin.span, builder);
                }
                resource.link("atlas", &mut builder.reader)?
            }
            _ if let Some(stored) = StoredTexture::read(&resource, &mut builder.reader)? => {
                let mut image = stored.image;
                image.is_srgb = is_srgb && matches!(image.texels, Texels::Bytes(_));
                return Ok(Some(GivenTexture {
                    source: ChannelSource::Ready(Arc::new(image)),
                    flags: TextureFlags::HasMipmaps(stored.has_mipmaps),
                }));
            }
            _ => {
                return Ok(Some(GivenTexture {
                    source: computed(&resource, is_srgb, builder)?,
                    flags: TextureFlags::of_resource(&resource),
                }));
            }
        };
    }
    let message = "this texture contains itself";
    builder.reader.fail(Code::BadTexture, span, message)
}

fn picture(path: &Path, span: Span, builder: &mut Builder<'_>) -> GivenTexture {
    let name = path.to_string_lossy();
    let source = if is_readable_picture(&name) {
        ChannelSource::File(name.into())
    } else {
        let what = format!("`{}`", path.file_name().unwrap_or_default().display());
        stand_in(&what, span, builder)
    };
    GivenTexture {
        source,
        flags: TextureFlags::of_picture(path, builder),
    }
}

fn computed(
    texture: &Resource,
    is_srgb: bool,
    builder: &mut Builder<'_>,
) -> Result<ChannelSource, Failure> {
    let span = texture.section().span;
    let (width, height) = match texture.kind() {
        "NoiseTexture2D" | "NoiseTexture" => (512, 512),
        "GradientTexture2D" => (64, 64),
        "GradientTexture" | "CurveTexture" if texture.is_godot_3() => (2048, 1),
        "GradientTexture1D" | "CurveTexture" | "CurveXYZTexture" => (256, 1),
        other => return Ok(stand_in(&format!("Godot's {other}"), span, builder)),
    };
    let side = |name: &str, default: i32| texture.integer(name, default).max(1).unsigned_abs();
    let size = Size::new(side("width", width), side("height", height));
    if size.area() > LARGEST.area() {
        let message = format!(
            "a texture of {size} is past the limit of {LARGEST} for one that firebox works out"
        );
        return builder.reader.fail(Code::PastLimit, Some(span), message);
    }

    let mut parts = Vec::new();
    let curve_names = ["curve_x", "curve_y", "curve_z"];
    let other_names = ["noise", "color_ramp", "gradient", "curve"];
    for name in other_names.into_iter().chain(curve_names) {
        let child = texture.child(name, &mut builder.reader)?;
        parts.extend(child.map(|part| (name, part)));
    }
    let part = |name: &str| Some(&parts.iter().find(|(own, _)| *own == name)?.1);
    if part("noise").is_some_and(|noise| noise.kind() == "OpenSimplexNoise") {
        let message = "Godot 3's OpenSimplexNoise is drawn as noise of the same scale, but of another pattern";
        warn(message, span, builder);
    }
    let settings = |resource: &Resource| {
        let properties = resource.section().properties.iter();
        let values: Vec<_> = properties.map(|each| (&each.name, &each.value)).collect();
        format!("{} {values:?}", resource.kind())
    };
    let description = parts.iter().fold(
        format!("{is_srgb} {size} {}", settings(texture)),
        |all, (_, part)| all + &settings(part),
    );
    let curve = |name: &str| part(name).or(part("curve")).map(Curve::read);
    let ramp = || part("color_ramp").map(Gradient::read);
    let compute = || match (part("noise"), part("gradient")) {
        (Some(noise), _) => noise::image(texture, noise, ramp().as_ref(), size),
        (_, Some(gradient)) => gradient_image(texture, &Gradient::read(gradient), size),
        _ => {
            let curves = curve_names.map(|name| curve(name).unwrap_or_default());
            curve_image(texture, curves, size)
        }
    };
    // With nothing to be filled from, it is as if it were not there.
    if parts.is_empty() {
        return Ok(ChannelSource::Solid([255; 4]));
    }
    Ok(ChannelSource::Ready(builder.computed(description, || {
        let mut image = compute();
        image.is_srgb = is_srgb && matches!(image.texels, Texels::Bytes(_));
        image
    })))
}

fn gradient_image(texture: &Resource, gradient: &Gradient, size: Size) -> Image {
    let fill = Fill::read(texture);
    let share = |texel: u32, side: u32| texel as f32 / (side - 1).max(1) as f32;
    let colour =
        |x: u32, y: u32| gradient.at(fill.offset([share(x, size.width), share(y, size.height)]));
    if texture.is_on("use_hdr", false) {
        return float_image(size, colour);
    }
    Image::from_fn(TextureKind::Flat, size, 1, |x, y, _| {
        colour(x, y).map(|level| (level * 255.0).round() as u8)
    })
}

fn curve_image(texture: &Resource, curves: [Curve; 3], size: Size) -> Image {
    let is_red_only = texture.is_on("texture_mode", texture.is_godot_3());
    float_image(size, |x, _| {
        let place = x as f32 / size.width as f32;
        let [red, green, blue] = curves.each_ref().map(|curve| curve.at(place));
        if is_red_only {
            [red, 0.0, 0.0, 1.0]
        } else {
            [red, green, blue, 1.0]
        }
    })
}

fn float_image(size: Size, colour: impl Fn(u32, u32) -> Rgba) -> Image {
    let texels = noise::places(size).flat_map(|(x, y)| colour(x, y));
    Image {
        kind: TextureKind::Flat,
        size,
        layers: 1,
        texels: Texels::Floats(texels.collect()),
        is_srgb: false,
    }
}

fn stand_in(what: &str, span: Span, builder: &mut Builder<'_>) -> ChannelSource {
    let message = format!("firebox cannot read {what}, so a grey stand-in takes its place");
    warn(&message, span, builder);
    ChannelSource::Generated(Pattern::StandIn)
}

fn warn(message: &str, span: Span, builder: &mut Builder<'_>) {
    let hint = "`--texture NAME=FILE` binds a picture of your own";
    let warning = Diagnostic::warning(Code::StandIn, message).hint(hint);
    notes::add(warning, Some(span), builder);
}
