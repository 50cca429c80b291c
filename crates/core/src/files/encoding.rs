//! Bytes to text and back, in the encodings that editors save.

use std::ops::Range;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use firebox_glsl::text::Encoding;

/// `NotText` is the error for bytes that no encoding reads as text.
#[derive(Debug, thiserror::Error)]
#[error("it is not text in UTF-8, UTF-16 or a legacy code page")]
pub struct NotText;

/// Decodes `bytes`. A byte-order mark stays in the text, where it counts as a zero-width space.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), NotText> {
    let encoding = detect(bytes);
    // A tool that appends a line end to UTF-16 leaves half a unit, which is no character.
    let whole_units = &bytes[..bytes.len() / 2 * 2];
    let text = match encoding {
        Encoding::Utf8 => String::from_utf8_lossy(bytes),
        Encoding::Utf16Le => UTF_16LE.decode_without_bom_handling(whole_units).0,
        Encoding::Utf16Be => UTF_16BE.decode_without_bom_handling(whole_units).0,
        Encoding::Legacy => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    let trimmed = text.trim_end_matches(|c: char| c == '\0' || c.is_whitespace());
    if trimmed.contains('\0') {
        return Err(NotText);
    }
    Ok((text.into_owned(), encoding))
}

/// Encodes `text`, or gives `None` if the encoding has no room for one of its characters.
pub fn encode(text: &str, encoding: Encoding) -> Option<Vec<u8>> {
    match encoding {
        Encoding::Utf8 => Some(text.as_bytes().to_vec()),
        Encoding::Utf16Le => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        Encoding::Utf16Be => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        Encoding::Legacy => {
            let (bytes, _, lossy) = WINDOWS_1252.encode(text);
            (!lossy).then(|| bytes.into_owned())
        }
    }
}

/// Finds the part of `bytes` that `range` of `text` was decoded from. Encoding the text again would not find
/// it, since decoding replaces what is malformed.
pub fn stored_range(
    bytes: &[u8],
    text: &str,
    encoding: Encoding,
    range: Range<usize>,
) -> Range<usize> {
    let stored_length = |prefix: &str| match encoding {
        Encoding::Utf8 => utf8_offset(bytes, prefix.len()),
        Encoding::Utf16Le | Encoding::Utf16Be => 2 * prefix.encode_utf16().count(),
        Encoding::Legacy => prefix.chars().count(),
    };
    stored_length(&text[..range.start])..stored_length(&text[..range.end])
}

/// Counts how many of `bytes` it takes to decode `wanted` bytes of text.
fn utf8_offset(bytes: &[u8], mut wanted: usize) -> usize {
    let mut offset = 0;
    for chunk in bytes.utf8_chunks() {
        if wanted <= chunk.valid().len() {
            break;
        }
        wanted -= chunk.valid().len() + char::REPLACEMENT_CHARACTER.len_utf8();
        offset += chunk.valid().len() + chunk.invalid().len();
    }
    offset + wanted
}

fn detect(bytes: &[u8]) -> Encoding {
    // Code is ASCII, so in UTF-16 without a mark every other byte of it is zero.
    let zeros = |parity: usize| {
        let every_other = bytes.iter().skip(parity).step_by(2);
        every_other.filter(|&&byte| byte == 0).count()
    };
    let mostly = |many: usize, few: usize| many > bytes.len() / 16 && many > 4 * few;
    match bytes {
        [0xFF, 0xFE, ..] => Encoding::Utf16Le,
        [0xFE, 0xFF, ..] => Encoding::Utf16Be,
        [0xEF, 0xBB, 0xBF, ..] => Encoding::Utf8,
        _ if mostly(zeros(1), zeros(0)) => Encoding::Utf16Le,
        _ if mostly(zeros(0), zeros(1)) => Encoding::Utf16Be,
        _ if str::from_utf8(bytes).is_ok() => Encoding::Utf8,
        _ => Encoding::Legacy,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_is_recognised_and_writes_back_unchanged() {
        for (text, encoding) in [
            ("// très\nvoid main() {}", Encoding::Utf8),
            ("// très\nvoid main() {}", Encoding::Legacy),
            ("// огонь\nvoid main() {}", Encoding::Utf16Le),
            ("// огонь\nvoid main() {}", Encoding::Utf16Be),
            ("\u{FEFF}void main() {}", Encoding::Utf16Be),
        ] {
            let bytes = encode(text, encoding).unwrap();
            assert_eq!(decode(&bytes).unwrap(), (text.to_owned(), encoding));
        }
    }

    #[test]
    fn any_legacy_byte_survives_a_round_trip() {
        let bytes: Vec<u8> = (1..=255).collect();
        let (text, encoding) = decode(&bytes).unwrap();
        assert_eq!(encode(&text, encoding).unwrap(), bytes);
    }

    #[test]
    fn a_picture_is_not_text() {
        assert!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x02").is_err());
    }
}
