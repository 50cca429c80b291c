//! A font texture in Shadertoy's layout, from the fonts that the panel has anyway.
//!
//! Code `c` is in column `c % 16` and row `c / 16` from the top. Red is coverage. Alpha is 0.5 plus
//! the signed distance in cell widths, and green and blue are 0.5 plus half of its gradient.

use ab_glyph::{Font, FontRef, OutlineCurve, Point, point};
use epaint_default_fonts::{EMOJI_ICON, HACK_REGULAR, NOTO_EMOJI_REGULAR};
use firebox_core::geometry::Size;
use firebox_core::sketch::{Image, TextureKind};

const CELL: usize = 64;
/// These are the em, the baseline from the top of a cell, and how far outlines grow to be bold, in texels.
const EM: f32 = 50.0;
const BASELINE: f32 = 49.0;
const BOLDNESS: f32 = 0.7;
/// These are what the site has in place of Latin-1's control codes.
const FROM_0: &str = "⏮⏪◀●■▶⏸⏩⏭♩♪♬♬♭♮♯←↑→↓↔↕↖↗↘↙↺↻★☺🔈🔊";
const FROM_128: &str = "αβγδεθλμξπρστφψωΓΔΘΛΠΣΦΨΩ∞ƒ∘∫∂∇√";

/// Draws the font texture, with its first row at the top.
pub fn image() -> Image {
    let fonts: Vec<FontRef<'_>> = [HACK_REGULAR, EMOJI_ICON, NOTO_EMOJI_REGULAR]
        .into_iter()
        .flat_map(FontRef::try_from_slice)
        .collect();
    let cells: Vec<Vec<[u8; 4]>> = (0..=u8::MAX)
        .map(|code| cell(&outline(character(code), &fonts)))
        .collect();
    let side = 16 * CELL as u32;
    Image::from_fn(TextureKind::Flat, Size::new(side, side), 1, |x, y, _| {
        let (x, y) = (x as usize, y as usize);
        cells[y / CELL * 16 + x / CELL][y % CELL * CELL + x % CELL]
    })
}

fn character(code: u8) -> char {
    match code {
        0..32 => FROM_0.chars().nth(code.into()).unwrap_or(' '),
        128..160 => FROM_128.chars().nth(usize::from(code) - 128).unwrap_or(' '),
        127 | 173 => ' ',
        _ => code.into(),
    }
}

/// Gives the glyph as short straight lines, in the texels of its cell.
fn outline(character: char, fonts: &[FontRef<'_>]) -> Vec<[Point; 2]> {
    const LINES_IN_CURVE: usize = 6;
    let Some(font) = fonts.iter().find(|font| font.glyph_id(character).0 != 0) else {
        return Vec::new();
    };
    let glyph = font.glyph_id(character);
    let scale = EM / font.units_per_em().unwrap_or(1000.0);
    let left = (CELL as f32 - font.h_advance_unscaled(glyph) * scale) / 2.0;
    let mut lines = Vec::new();
    let outline = font.outline(glyph);
    for curve in outline.into_iter().flat_map(|outline| outline.curves) {
        let controls = match curve {
            OutlineCurve::Line(a, b) => vec![a, b],
            OutlineCurve::Quad(a, b, c) => vec![a, b, c],
            OutlineCurve::Cubic(a, b, c, d) => vec![a, b, c, d],
        };
        let is_straight = controls.len() == 2;
        let count = if is_straight { 1 } else { LINES_IN_CURVE };
        let place = |step: usize| {
            let on = bezier(&controls, step as f32 / count as f32);
            point(left + on.x * scale, BASELINE - on.y * scale)
        };
        lines.extend((0..count).map(|step| [place(step), place(step + 1)]));
    }
    lines
}

fn bezier(controls: &[Point], t: f32) -> Point {
    match controls {
        [_, rest @ ..] if !rest.is_empty() => {
            between(bezier(&controls[..rest.len()], t), bezier(rest, t), t)
        }
        _ => controls[0],
    }
}

fn between(a: Point, b: Point, t: f32) -> Point {
    point(a.x * (1.0 - t) + b.x * t, a.y * (1.0 - t) + b.y * t)
}

fn cell(lines: &[[Point; 2]]) -> Vec<[u8; 4]> {
    let nearest = nearest_points(lines);
    let mut texels = Vec::with_capacity(CELL * CELL);
    for y in 0..CELL {
        let down = y as f32 + 0.5;
        let crossing = |&[a, b]: &[Point; 2]| {
            let turn = if a.y < b.y { 1 } else { -1 };
            let crosses = (a.y <= down) != (b.y <= down);
            crosses.then(|| (between(a, b, (down - a.y) / (b.y - a.y)).x, turn))
        };
        let crossings: Vec<(f32, i32)> = lines.iter().filter_map(crossing).collect();
        for x in 0..CELL {
            let away = centre(x, y) - nearest[y * CELL + x];
            let winding: i32 = crossings
                .iter()
                .filter(|(across, _)| *across < x as f32 + 0.5)
                .map(|(_, turn)| turn)
                .sum();
            let signed = away.x.hypot(away.y).max(1e-6) * if winding == 0 { 1.0 } else { -1.0 };
            let distance = signed - BOLDNESS;
            let levels = [
                0.5 - distance,
                0.5 + 0.5 * away.x / signed,
                0.5 + 0.5 * away.y / signed,
                0.5 + distance / CELL as f32,
            ];
            texels.push(levels.map(|level| (level * 255.0).round() as u8));
        }
    }
    texels
}

fn centre(x: usize, y: usize) -> Point {
    point(x as f32 + 0.5, y as f32 + 0.5)
}

/// Finds each texel's nearest point of `lines`: exact beside them, and passed on from there in two sweeps.
fn nearest_points(lines: &[[Point; 2]]) -> Vec<Point> {
    let mut nearest = vec![point(1e4, 1e4); CELL * CELL];
    let offer = |nearest: &mut [Point], x: usize, y: usize, candidate: Point| {
        let squared = |to: Point| (to.x - x as f32 - 0.5).powi(2) + (to.y - y as f32 - 0.5).powi(2);
        if squared(candidate) < squared(nearest[y * CELL + x]) {
            nearest[y * CELL + x] = candidate;
        }
    };
    for &[a, b] in lines {
        let span =
            |a: f32, b: f32| (a.min(b) - 2.0) as usize..((a.max(b) + 3.0) as usize).min(CELL);
        for (x, y) in span(a.y, b.y).flat_map(|y| span(a.x, b.x).map(move |x| (x, y))) {
            let along = b - a;
            let to = centre(x, y) - a;
            let t = (along.x * to.x + along.y * to.y)
                / (along.x * along.x + along.y * along.y).max(1e-9);
            offer(&mut nearest, x, y, between(a, b, t.clamp(0.0, 1.0)));
        }
    }
    let forwards = (0..CELL * CELL).map(|index| (index, -1));
    let backwards = (0..CELL * CELL).rev().map(|index| (index, 1));
    for (index, back) in forwards.chain(backwards) {
        let (x, y) = (index % CELL, index / CELL);
        for (across, down) in [(back, 0), (-1, back), (0, back), (1, back)] {
            let (from_x, from_y) = (x.wrapping_add_signed(across), y.wrapping_add_signed(down));
            if from_x < CELL && from_y < CELL {
                let candidate = nearest[from_y * CELL + from_x];
                offer(&mut nearest, x, y, candidate);
            }
        }
    }
    nearest
}
