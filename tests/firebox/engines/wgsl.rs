//! Exported WGSL, drawn by WebGPU in Chromium.

use std::os::unix::fs::MetadataExt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use firebox_testing::*;
use image::RgbaImage;
use serde_json::json;

/// These flags put WebGPU on Chromium's own software renderer, and send the page's log to the standard error.
const CHROMIUM: &str = "--headless --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync \
    --enable-unsafe-webgpu --use-webgpu-adapter=swiftshader --disable-gpu-watchdog --enable-logging=stderr --user-data-dir=profile";

/// Each of these is green all over only if it works.
const SELF_CHECKING: [&str; 9] = [
    "constructs/builtins",
    "constructs/constructors",
    "constructs/effects",
    "constructs/flow",
    "constructs/globals",
    "constructs/matrices",
    "constructs/names",
    "constructs/structs",
    "wgsl_traps",
];

/// This reads a picture in each way that depends on which of its rows is first.
const TEXTURED: &str = "#iChannel0 \"corners.png\"
    #iChannel0::MinFilter \"Linear\"
    void mainImage(out vec4 color, vec2 at) {
        vec2 uv = at / iResolution.xy;
        color = texture(iChannel0, uv) + texelFetch(iChannel0, ivec2(uv * 2.0), 0);
        color = (color + textureOffset(iChannel0, uv, ivec2(0, 1))) / 3.0;
    }";

/// Exports each of `shaders`, and gives its picture at 2.5 s. One browser draws them all, since it is slow to start.
fn in_webgpu(scratch: &Scratch, shaders: &[String]) -> Vec<RgbaImage> {
    let case = |(number, shader): (usize, &String)| {
        let name = format!("case{number}");
        scratch.run(&format!("export {shader} -o {name}.wgsl")).ok();
        let file = format!("{name}_iChannel0.png");
        let texture = scratch.path(&file).exists().then(|| scratch.picture(&file));
        json!({
            "name": name,
            "code": scratch.read(&format!("{name}.wgsl")),
            "texture": texture.map(|it| json!({ "size": it.dimensions(), "bytes": it.as_raw() })),
        })
    };
    let cases: serde_json::Value = shaders.iter().enumerate().map(case).collect();
    let script = include_str!("wgsl.js");
    scratch.write("page.js", format!("const cases = {cases};\n{script}"));
    scratch.write("page.html", "<script src=\"page.js\"></script>");

    let mut command = scratch.command(tool("chromium"), CHROMIUM);
    // Chromium's sandbox refuses to start as root.
    command.args((scratch.path("").metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    command.arg(format!("file://{}", scratch.path("page.html").display()));
    let mut chromium = scratch.start(&mut command);
    scratch.wait_for_log("FINISHED");
    chromium.signal("TERM");
    chromium.exit_status();

    let log = scratch.read("log");
    assert_eq!(log.split_once("FAILED").map(|(_, why)| why), None);
    let picture = |rest: &str| {
        let bytes = STANDARD.decode(rest.split(' ').next().unwrap()).unwrap();
        RgbaImage::from_raw(64, 48, bytes).unwrap()
    };
    log.split("PIXELS ").skip(1).map(picture).collect()
}

#[test]
fn webgpu_draws_what_firebox_draws() {
    let scratch = Scratch::with(TEXTURED);
    scratch.write_corners("corners.png");
    let compared = ["a.frag", "project:shaders/fire.frag --preset gas"].map(str::to_owned);
    let checking = SELF_CHECKING.map(|name| format!("project:crates/export/src/tests/{name}.frag"));
    let pictures = in_webgpu(&scratch, &[&compared[..], &checking].concat());
    assert_eq!(pictures.len(), compared.len() + checking.len());

    for (shader, picture) in compared.iter().zip(&pictures) {
        let gap = distance(picture, &scratch.render(&format!("{shader} --time 2.5")));
        assert!(gap < 2.0, "{shader} differs by {gap}");
    }
    for (shader, picture) in checking.iter().zip(&pictures[compared.len()..]) {
        let is_green = picture.pixels().all(|pixel| pixel.0 == [0, 255, 0, 255]);
        assert!(is_green, "{shader} is not green");
    }
}
