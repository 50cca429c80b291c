//! Pictures bound to samplers.

use firebox_testing::*;
use image::{ImageBuffer, Luma, Rgb32FImage, RgbImage};

fn sampling(condition: &str) -> Scratch {
    Scratch::with(format!(
        "uniform sampler2D u_tex0;\nuniform vec2 u_tex0Resolution;\n#define AT(x, y) texture2D(u_tex0, vec2(x, y))\n{}",
        asserting(condition)
    ))
}

#[test]
fn every_format_comes_in_upright_at_any_size() {
    let scratch = sampling(
        "u_tex0Resolution == vec2(33, 17) && distance(AT(0.5, 0.9).rgb, vec3(1, 0, 0)) < 0.05 && AT(0.5, 0.1).b > 0.95",
    );
    let picture = RgbImage::from_fn(33, 17, |_, y| if y < 8 { RED } else { BLUE }.into());
    for ending in ["png", "jpg", "webp", "gif", "bmp", "tga"] {
        picture.save(scratch.path(format!("t.{ending}"))).unwrap();
        scratch.draws(&format!("a.frag --texture u_tex0=t.{ending}"), GREEN);
    }
}

#[test]
fn deep_pictures_keep_their_depth() {
    let scratch = sampling("AT(0.5, 0.5).rgb == vec3(4, 0.5, 0)");
    for ending in ["hdr", "exr"] {
        Rgb32FImage::from_pixel(1, 1, [4.0, 0.5, 0.0].into())
            .save(scratch.path(format!("t.{ending}")))
            .unwrap();
        scratch.draws(&format!("a.frag --texture u_tex0=t.{ending}"), GREEN);
    }
    let scratch = sampling("abs(AT(0.5, 0.5).b * 65535.0 - 300.0) < 0.1 && AT(0.5, 0.5).a == 1.0");
    ImageBuffer::from_pixel(1, 1, Luma([300_u16]))
        .save(scratch.path("grey.png"))
        .unwrap();
    scratch.draws("a.frag --texture u_tex0=grey.png", GREEN);
}

#[test]
fn one_picture_can_be_sampled_in_two_ways_at_once() {
    let directives = "#iChannel0 \"t.png\"\n#iChannel0::WrapMode \"Mirror\"\n#iChannel0::MagFilter \"Nearest\"\n#iChannel0::MinFilter \"Nearest\"\n#iChannel1 \"t.png\"\n";
    let condition = "texture2D(iChannel0, vec2(1.4, 0.6)).rgb == vec3(0, 1, 0) && abs(texture2D(iChannel1, vec2(1.0, 0.75)).g - 0.5) < 0.01";
    let scratch = Scratch::with(format!("{directives}{}", asserting(condition)));
    scratch.write_corners("t.png");
    scratch.draws("a.frag", GREEN);
}

#[test]
fn a_cube_map_is_six_files() {
    let condition = "distance(vec2(textureCube(iChannel0, vec3(0, -1, 0)).r, textureCube(iChannel0, vec3(0, 0, 1)).r) * 255.0, vec2(3, 4)) < 0.1";
    let scratch = Scratch::with(format!(
        "#iChannel0 \"sky_{{}}.png\"\n#iChannel0::Type \"CubeMap\"\n{}",
        asserting(condition)
    ));
    for (face, level) in ["posx", "negx", "posy", "negy", "posz", "negz"]
        .into_iter()
        .zip(0..)
    {
        RgbImage::from_pixel(4, 4, [level, 0, 0].into())
            .save(scratch.path(format!("sky_{face}.png")))
            .unwrap();
    }
    scratch.draws("a.frag", GREEN);
    RgbImage::new(2, 2)
        .save(scratch.path("sky_negz.png"))
        .unwrap();
    scratch
        .run("check a.frag")
        .fails(&["sky_negz.png", "alike in size"]);
}

#[test]
fn a_missing_or_damaged_file_is_an_error_that_names_it() {
    let scratch = sampling("AT(0, 0).r > 0.0");
    for ending in ["png", "jpg"] {
        let path = scratch.path(format!("cut.{ending}"));
        RgbImage::from_fn(64, 64, |x, y| [(x * y) as u8, 0, 0].into())
            .save(&path)
            .unwrap();
        let bytes = std::fs::read(&path).unwrap();
        std::fs::write(&path, &bytes[..bytes.len() * 3 / 4]).unwrap();
    }
    scratch.write("words.png", "not a picture");
    for name in ["absent.png", "cut.png", "cut.jpg", "words.png"] {
        scratch
            .run(&format!("render a.frag --texture u_tex0={name} -o a.png"))
            .fails(&[name]);
    }
    scratch
        .run("check a.frag --texture u_tex=noise")
        .fails(&["did you mean `u_tex0`"]);
}

#[test]
fn a_url_is_never_fetched_but_its_file_is_found_beside_the_shader() {
    let scratch = Scratch::with(format!(
        "#iChannel0 \"https://example.invalid/pictures/t.png?size=2\"\n{}",
        asserting("iChannelResolution[0].x == 2.0")
    ));
    scratch.run("check a.frag").ok().says(&[
        "https://example.invalid/pictures/t.png",
        "fetches nothing",
        "--media DIR",
    ]);
    scratch.write_corners("t.png");
    assert_solid(&scratch.render("a.frag"), GREEN);
}
