//! The picture formats, and the forms of them, that the `image` crate does not read.

use std::borrow::Cow;
use std::io::Cursor;
use std::path::Path;

use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers, ReadSpecificChannel};
use firebox_core::geometry::Size;
use firebox_core::limits;
use image::{DynamicImage, Rgba32FImage};

use super::error::PictureError;

/// Each format has a name, the offset of its signature, and the signature.
const UNSUPPORTED: [(&str, usize, &[u8]); 10] = [
    ("DDS", 0, b"DDS "),
    ("KTX", 0, b"\xABKTX"),
    ("TIFF", 0, b"II*\0"),
    ("TIFF", 0, b"MM\0*"),
    ("Photoshop", 0, b"8BPS"),
    ("QOI", 0, b"qoif"),
    ("AVIF", 4, b"ftypavi"),
    ("HEIC", 4, b"ftyphei"),
    ("JPEG XL", 0, b"\xFF\x0A"),
    ("JPEG XL", 4, b"JXL "),
];

/// Gives the name of the format, if it is a well-known one that firebox does not read.
pub(super) fn unsupported(path: &Path, bytes: &[u8]) -> Option<&'static str> {
    let is_at = |start: usize, signature: &[u8]| {
        bytes.get(start..start + signature.len()) == Some(signature)
    };
    let signed = UNSUPPORTED
        .iter()
        .find(|(_, start, signature)| is_at(*start, signature));
    let is_svg = has_ending(path, "svg");
    signed.map(|(name, ..)| *name).or(is_svg.then_some("SVG"))
}

/// Says whether the name of `path` has this `ending`, in any case.
pub(super) fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// Gives an HDR file the usual first line, where it may name any program.
pub(super) fn with_usual_signature(bytes: &[u8]) -> Cow<'_, [u8]> {
    const USUAL: &[u8] = b"#?RADIANCE";
    let is_unusual = bytes.starts_with(b"#?") && !bytes.starts_with(USUAL);
    match bytes.iter().position(|&byte| !is_unusual || byte == b'\n') {
        Some(line_end) if is_unusual => [USUAL, &bytes[line_end..]].concat().into(),
        _ => bytes.into(),
    }
}

/// Decodes an EXR of one channel and perhaps alpha as a grey picture. Gives `None` for any other file.
pub(super) fn grey_exr(bytes: &[u8]) -> Option<Result<DynamicImage, PictureError>> {
    let metadata = MetaData::read_from_buffered(bytes, false).ok()?;
    let header = metadata.headers.first()?;
    let listed = &header.channels.list;
    let names = listed.iter().map(|channel| channel.name.to_string());
    let [name] = &names.filter(|name| name != "A").collect::<Vec<_>>()[..] else {
        return None;
    };
    let side = |length: usize| u32::try_from(length).unwrap_or(u32::MAX);
    let size = Size::new(side(header.layer_size.0), side(header.layer_size.1));
    if !limits::fits_texture(size, 16) {
        return Some(Err(PictureError::TooLarge(size)));
    }
    let channels = exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level()
        .specific_channels()
        .required(name.as_str())
        .optional("A", 1.0_f32);
    let pixels = channels.collect_pixels(
        |_, _| Rgba32FImage::new(size.width, size.height),
        |picture, at, (grey, alpha): (f32, f32)| {
            picture.put_pixel(at.0 as u32, at.1 as u32, [grey, grey, grey, alpha].into())
        },
    );
    let reader = pixels.first_valid_layer().all_attributes();
    let image = reader.from_buffered(Cursor::new(bytes)).ok()?;
    Some(Ok(image.layer_data.channel_data.pixels.into()))
}
