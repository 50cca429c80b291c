//! Repeatable noise: white, cloudy and blue.

/// Blue noise repeats after this many texels.
pub const BLUE_TILE_SIDE: u32 = 64;

/// Gives four bytes that depend on every bit of the position, by SplitMix64's finaliser.
pub fn white(x: u32, y: u32, z: u32) -> [u8; 4] {
    let mut bits = (u64::from(x) | u64::from(y) << 20 | u64::from(z) << 40)
        .wrapping_add(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ bits >> 31) as u32).to_le_bytes()
}

/// Gives four octaves of value noise, from 0 to 1, that repeat every `side` texels.
pub fn clouds(position: [u32; 3], side: u32) -> f32 {
    let octave = |cells: u32| value_noise(position, side, cells) - 0.5;
    let sum = octave(4) + 0.5 * octave(8) + 0.25 * octave(16) + 0.125 * octave(32);
    // A sum of octaves is seldom far from zero, so a high gain is needed to fill the range.
    (0.5 + 0.9 * sum).clamp(0.0, 1.0)
}

/// Interpolates between random values at the corners of a grid that has `cells` cells to `side` texels.
fn value_noise(position: [u32; 3], side: u32, cells: u32) -> f32 {
    let in_cells = position.map(|along| (along * cells) as f32 / side as f32);
    let eased = in_cells.map(f32::fract).map(|t| t * t * (3.0 - 2.0 * t));
    let mut sum = 0.0;
    for corner in 0..8_u32 {
        let mut lattice_point = [0; 3];
        let mut weight = 1.0;
        for axis in 0..3 {
            let offset = corner >> axis & 1;
            lattice_point[axis] = (in_cells[axis] as u32 + offset) % cells;
            weight *= [1.0 - eased[axis], eased[axis]][offset as usize];
        }
        // Half the corners of a flat texture have no weight, and need no hash.
        if weight > 0.0 {
            let [x, y, z] = lattice_point;
            sum += weight * f32::from(white(x, y, z + 64 * cells)[0]) / 255.0;
        }
    }
    sum
}

/// Ranks texels by always taking the one furthest from all taken so far: Ulichney's void filling.
pub fn blue_tile() -> Vec<u8> {
    let count = (BLUE_TILE_SIDE * BLUE_TILE_SIDE) as usize;
    // A little white noise breaks the ties.
    let mut density: Vec<f32> = (0..count as u32)
        .map(|index| f32::from(white(index, 0, 1)[0]) * 1e-6)
        .collect();
    let mut levels = vec![0; count];
    for rank in 0..count {
        let emptiest = (0..count)
            .min_by(|&a, &b| density[a].total_cmp(&density[b]))
            .unwrap_or_default();
        levels[emptiest] = (rank * 256 / count) as u8;
        density[emptiest] = f32::INFINITY;
        add_gaussian(&mut density, emptiest);
    }
    levels
}

/// Adds a bell curve around the texel at `centre`, wrapping at the edges of the tile.
fn add_gaussian(tile: &mut [f32], centre: usize) {
    const RADIUS: i32 = 6;
    const SIDE: i32 = BLUE_TILE_SIDE as i32;
    for down in -RADIUS..=RADIUS {
        for across in -RADIUS..=RADIUS {
            let x = (centre as i32 % SIDE + across).rem_euclid(SIDE);
            let y = (centre as i32 / SIDE + down).rem_euclid(SIDE);
            let squared_distance = (across * across + down * down) as f32;
            tile[(y * SIDE + x) as usize] += (-squared_distance / 4.5).exp();
        }
    }
}
