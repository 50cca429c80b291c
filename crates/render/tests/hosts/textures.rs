//! Pictures bound to samplers.

use image::{ImageBuffer, Luma, Rgb32FImage, RgbImage};

use crate::harness::*;

fn sampling(condition: &str) -> Fixture {
    let head = "uniform sampler2D u_tex0;\nuniform vec2 u_tex0Resolution;\n#define AT(x, y) texture2D(u_tex0, vec2(x, y))";
    testing(head, condition)
}

/// Gives a copy of `fixture` whose `u_tex0` holds the file `name`.
fn bound(fixture: &Fixture, name: &str) -> Fixture {
    fixture.given(&format!("--texture u_tex0={name}"))
}

#[test]
fn every_format_comes_in_upright_at_any_size() {
    let mut fixture = sampling(
        "u_tex0Resolution == vec2(33, 17) && distance(AT(0.5, 0.9).rgb, vec3(1, 0, 0)) < 0.05 && AT(0.5, 0.1).b > 0.95",
    );
    let picture = RgbImage::from_fn(33, 17, |_, y| if y < 8 { RED } else { BLUE }.into());
    for ending in ["png", "jpg", "webp", "gif", "bmp", "tga"] {
        fixture.write_picture(&format!("t.{ending}"), picture.clone());
        bound(&fixture, &format!("t.{ending}")).draws(GREEN);
    }
}

#[test]
fn deep_pictures_keep_their_depth() {
    let mut fixture = sampling("AT(0.5, 0.5).rgb == vec3(4, 0.5, 0)");
    for ending in ["hdr", "exr"] {
        let picture = Rgb32FImage::from_pixel(1, 1, [4.0, 0.5, 0.0].into());
        fixture.write_picture(&format!("t.{ending}"), picture);
        bound(&fixture, &format!("t.{ending}")).draws(GREEN);
    }
    let mut fixture =
        sampling("abs(AT(0.5, 0.5).b * 65535.0 - 300.0) < 0.1 && AT(0.5, 0.5).a == 1.0");
    let picture = ImageBuffer::from_pixel(1, 1, Luma([300_u16]));
    fixture.write_picture("grey.png", picture);
    bound(&fixture, "grey.png").draws(GREEN);
}

#[test]
fn one_picture_can_be_sampled_in_two_ways_at_once() {
    let directives = "#iChannel0 \"t.png\"\n#iChannel0::WrapMode \"Mirror\"\n#iChannel0::MagFilter \"Nearest\"\n#iChannel0::MinFilter \"Nearest\"\n#iChannel1 \"t.png\"\n";
    let condition = "texture2D(iChannel0, vec2(1.4, 0.6)).rgb == vec3(0, 1, 0) && abs(texture2D(iChannel1, vec2(1.0, 0.75)).g - 0.5) < 0.01";
    let mut fixture = testing(directives, condition);
    fixture.write_corners("t.png");
    fixture.draws(GREEN);
}

#[test]
fn a_cube_map_is_six_files() {
    let condition = "distance(vec2(textureCube(iChannel0, vec3(0, -1, 0)).r, textureCube(iChannel0, vec3(0, 0, 1)).r) * 255.0, vec2(3, 4)) < 0.1";
    let directives = "#iChannel0 \"sky_{}.png\"\n#iChannel0::Type \"CubeMap\"";
    let mut fixture = testing(directives, condition);
    let faces = ["posx", "negx", "posy", "negy", "posz", "negz"];
    for (level, face) in (0..).zip(faces) {
        let picture = RgbImage::from_pixel(4, 4, [level, 0, 0].into());
        fixture.write_picture(&format!("sky_{face}.png"), picture);
    }
    fixture.draws(GREEN);
    fixture.write_picture("sky_negz.png", RgbImage::new(2, 2));
    fixture.fails(&["sky_negz.png", "alike in size"]);
}

#[test]
fn a_missing_or_damaged_file_is_an_error_that_names_it() {
    let mut fixture = sampling("AT(0, 0).r > 0.0");
    let picture = RgbImage::from_fn(64, 64, |x, y| [(x * y) as u8, 0, 0].into());
    for name in ["cut.png", "cut.jpg"] {
        fixture.write_picture(name, picture.clone());
        let bytes = fixture.read(name);
        fixture.write(name, &bytes[..bytes.len() * 3 / 4]);
    }
    fixture.write("words.png", "not a picture");
    for name in ["absent.png", "cut.png", "cut.jpg", "words.png"] {
        bound(&fixture, name).fails(&[name]);
    }
}

#[test]
fn a_url_is_never_fetched_but_its_file_is_found_beside_the_shader() {
    let head = "#iChannel0 \"https://example.invalid/pictures/t.png?size=2\"";
    let mut fixture = testing(head, "iChannelResolution[0].x == 2.0");
    fixture.warns(&[
        "https://example.invalid/pictures/t.png",
        "fetches nothing",
        "--media DIR",
    ]);
    fixture.write_corners("t.png");
    assert_solid(&fixture.render(), GREEN);
}
