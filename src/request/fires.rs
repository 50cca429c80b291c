//! The five fires, built into the binary.

use firebox_core::load::Shader;

pub const FIRES: [(&str, &str); 5] = [
    ("bonfire", include_str!("../../shaders/bonfire.frag")),
    ("displaced", include_str!("../../shaders/displaced.frag")),
    ("fire", include_str!("../../shaders/fire.frag")),
    ("teardrop", include_str!("../../shaders/teardrop.frag")),
    ("warped", include_str!("../../shaders/warped.frag")),
];

pub fn shaders() -> Vec<Shader> {
    FIRES
        .iter()
        .map(|(name, text)| Shader::Text {
            name: format!("{name}.frag").into(),
            text: (*text).into(),
        })
        .collect()
}
