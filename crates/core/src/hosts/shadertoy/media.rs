//! The site's pictures that firebox can generate.

use crate::media::Pattern;

/// The site names each file by a hash, which starts with these digits.
const SITE_PATTERNS: [(&str, Pattern); 9] = [
    ("08b42b43", Pattern::Font),
    ("f735bee5", Pattern::PairedNoise),
    ("3083c722", Pattern::Noise { side: 64 }),
    ("0c7bf5fe", Pattern::RedNoise { side: 256 }),
    ("0a405623", Pattern::RedNoise { side: 64 }),
    ("85a6d686", Pattern::Bayer),
    ("cb49c003", Pattern::BlueNoise),
    ("27012b4e", Pattern::RedNoise { side: 32 }),
    ("aea6b99d", Pattern::Noise { side: 32 }),
];

/// Gives the pattern of the site's file called `name`, if it is one that can be generated.
pub(super) fn pattern(name: &str) -> Option<Pattern> {
    let mut patterns = SITE_PATTERNS.iter();
    Some(patterns.find(|(hash, _)| name.starts_with(hash))?.1)
}
