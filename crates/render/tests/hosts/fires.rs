//! The shaders that ship.

use std::collections::HashSet;

use crate::harness::*;

const FIRES: [(&str, &str, &str); 5] = [
    ("fire", "gas windy mobile", "hash noise fbm warp mask"),
    (
        "warped",
        "hotter embers turbulent clouds wall",
        "coordinate signal",
    ),
    ("bonfire", "crackly bobbing", "random noise fbm"),
    ("teardrop", "blue stylized", "noise shape alpha"),
    (
        "displaced",
        "blue",
        "hash simplex perlin fbm normal displacement texture intensity",
    ),
];

/// The mean red, green and blue of `rows`.
fn mean(picture: &image::RgbaImage, rows: std::ops::Range<u32>) -> [u32; 3] {
    let places = rows.flat_map(|y| (0..picture.width()).map(move |x| (x, y)));
    let pixels: Vec<Rgb> = places.map(|(x, y)| rgb(picture, x, y)).collect();
    let sum =
        |channel: usize| -> u32 { pixels.iter().map(|pixel| u32::from(pixel[channel])).sum() };
    [0, 1, 2].map(|channel| sum(channel) / pixels.len() as u32)
}

#[test]
fn each_is_a_warm_moving_flame_on_both_kinds_of_context() {
    for (name, ..) in FIRES {
        let fire = shipped(&format!("shaders/{name}.frag")).given("--time 2.5");
        let picture = fire.render();
        let [red, green, blue] = mean(&picture, 24..48);
        let [red_above, ..] = mean(&picture, 0..8);
        assert!(red > green && green > blue && red > 2 * red_above, "{name}");
        let change = |flags: &str| distance(&picture, &fire.given(flags).render());
        assert!(change("--gl es") < 0.5, "{name}");
        assert!(change("--time 3") > 1.0, "{name}");
    }
}

#[test]
fn every_preset_and_stage_draws_a_picture_of_its_own() {
    for (name, presets, stages) in FIRES {
        let fire = shipped(&format!("shaders/{name}.frag")).given("--time 2.5");
        let presets = presets.split(' ').map(|each| format!("--preset {each}"));
        let stages = stages.split(' ').chain(["flame"]);
        let mut pictures = HashSet::new();
        for flags in presets.chain(stages.map(|stage| format!("--set stage={stage}"))) {
            let is_new = pictures.insert(fire.given(&flags).render().into_raw());
            assert!(is_new, "{name} {flags}");
        }
    }
}

#[test]
fn the_examples_draw_fire_without_a_warning() {
    for name in ["stirred", "bloom", "flame.gdshader --texture fuel=noise"] {
        let example = shipped(&format!("examples/{name}")).given("--size 96x72 --time 1.5");
        let [red, _, blue] = mean(&example.render(), 36..72);
        assert!(red > 20 && red > 2 * blue, "{name}: {red} {blue}");
        assert_eq!(example.notes().long(), "", "{name}");
    }
}
