//! The five fires, built into the binary.

use firebox_core::load::Shader;

/// These are the name and the text of each built-in shader.
pub const FIRES: [(&str, &str); 5] = [
    ("bonfire", include_str!("../../shaders/bonfire.frag")),
    ("displaced", include_str!("../../shaders/displaced.frag")),
    ("fire", include_str!("../../shaders/fire.frag")),
    ("teardrop", include_str!("../../shaders/teardrop.frag")),
    ("warped", include_str!("../../shaders/warped.frag")),
];

/// Gives the fires as shaders to load.
pub fn shaders() -> Vec<Shader> {
    let shader = |(name, text): (&str, &'static str)| Shader::Text {
        name: format!("{name}.frag").into(),
        text: text.into(),
    };
    FIRES.map(shader).into()
}
