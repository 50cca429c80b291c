//! The shaders that ship.

use std::collections::HashSet;

use firebox_testing::*;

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
    let pixels: Vec<Rgb> = rows
        .flat_map(|y| (0..picture.width()).map(move |x| rgb(picture, x, y)))
        .collect();
    [0, 1, 2].map(|channel| {
        pixels
            .iter()
            .map(|pixel| u32::from(pixel[channel]))
            .sum::<u32>()
            / pixels.len() as u32
    })
}

#[test]
fn the_folder_holds_the_five_as_strict_webgl_1() {
    let outcome = Scratch::new()
        .run("check project:shaders --target webgl1")
        .ok();
    assert_eq!(
        (outcome.text().lines().count(), outcome.stderr.as_str()),
        (5, "")
    );
}

#[test]
fn each_is_a_warm_moving_flame_on_both_kinds_of_context() {
    let scratch = Scratch::new();
    for (name, ..) in FIRES {
        let draw = |flags: &str| scratch.render(&format!("project:shaders/{name}.frag {flags}"));
        let picture = draw("--time 2.5");
        let ([red, green, blue], [red_above, ..]) = (mean(&picture, 24..48), mean(&picture, 0..8));
        assert!(red > green && green > blue && red > 2 * red_above, "{name}");
        assert!(
            distance(&picture, &draw("--time 2.5 --gl es")) < 0.5,
            "{name}"
        );
        assert!(distance(&picture, &draw("--time 3")) > 1.0, "{name}");
    }
}

#[test]
fn every_preset_and_stage_draws_a_picture_of_its_own() {
    let scratch = Scratch::new();
    for (name, presets, stages) in FIRES {
        let presets = presets
            .split(' ')
            .map(|preset| format!("--preset {preset}"));
        let variants: Vec<String> = presets
            .chain(
                stages
                    .split(' ')
                    .chain(["flame"])
                    .map(|stage| format!("--set stage={stage}")),
            )
            .collect();
        let pictures: HashSet<Vec<u8>> = variants
            .iter()
            .map(|flags| {
                scratch
                    .render(&format!("project:shaders/{name}.frag --time 2.5 {flags}"))
                    .into_raw()
            })
            .collect();
        assert_eq!(pictures.len(), variants.len(), "{name}");
    }
}

#[test]
fn with_no_path_the_five_are_built_in() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.render("--time 1"),
        scratch.render("project:shaders --time 1")
    );
}

#[test]
fn the_examples_draw_fire_without_a_warning() {
    let scratch = Scratch::new();
    for example in ["stirred", "bloom", "flame.gdshader --texture fuel=noise"] {
        let outcome = scratch
            .run(&format!(
                "render project:examples/{example} --size 96x72 --time 1.5 -o a.png"
            ))
            .ok();
        let [red, _, blue] = mean(&scratch.picture("a.png"), 36..72);
        assert!(
            outcome.stderr.is_empty() && red > 20 && red > 2 * blue,
            "{example}: {red} {blue} {}",
            outcome.stderr
        );
    }
}
