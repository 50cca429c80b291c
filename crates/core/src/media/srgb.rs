//! The transfer function of sRGB.

/// Turns an encoded level into linear light.
pub fn to_linear(level: f32) -> f32 {
    if level < 0.04045 {
        level / 12.92
    } else {
        ((level + 0.055) / 1.055).powf(2.4)
    }
}

/// Encodes linear light as a level.
pub fn from_linear(light: f32) -> f32 {
    if light < 0.003_130_8 {
        light * 12.92
    } else {
        1.055 * light.powf(1.0 / 2.4) - 0.055
    }
}
