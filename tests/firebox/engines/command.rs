//! The command line of `export`, whatever the engine.

use std::fs;

use firebox_testing::*;
use serde_json::json;

fn textured() -> Scratch {
    let main = shader("texture2D(picture, vec2(0.25)).rgb");
    let scratch = Scratch::with(format!("uniform sampler2D picture;\n{main}"));
    scratch.write_corners("corners.png");
    scratch
}

/// Exports `a.frag` to `output`, and checks that this has `words` in it.
#[track_caller]
fn assert_writes(scratch: &Scratch, output: &str, flags: &str, words: &str) {
    scratch
        .run(&format!("export a.frag -o {output} {flags}"))
        .ok();
    let text = scratch.read(output);
    assert!(text.contains(words), "no `{words}` in:\n{text}");
}

#[test]
fn each_ending_picks_its_target() {
    let scratch = Scratch::with(solid(RED));
    for (output, words) in [
        ("glow.gdshader", "shader_type canvas_item;"),
        ("glow.tres", "ShaderMaterial"),
        ("glow.hlsl", "void glow_float("),
        ("glow.shader", "SubShader"),
        ("glow.wgsl", "fn glow("),
        ("glow.js", "export default"),
        ("glow.html", "<canvas"),
        ("LOUD.WGSL", "fn LOUD("),
    ] {
        assert_writes(&scratch, output, "", words);
    }
}

#[test]
fn a_named_target_wins_over_the_ending_but_godot_still_makes_a_material() {
    let scratch = Scratch::with(solid(RED));
    assert_writes(&scratch, "b.tres", "--to godot", "ShaderMaterial");
    assert_writes(
        &scratch,
        "b.txt",
        "--to godot --spatial",
        "shader_type spatial;",
    );
    assert_writes(&scratch, "b.hlsl", "--to wgsl", "fn b(");
}

#[test]
fn a_flag_that_means_nothing_to_the_target_is_a_mistake_of_usage() {
    let scratch = Scratch::with(solid(RED));
    for (flags, words) in [
        ("-o b.txt", "pass `--to`"),
        ("-o -", "pass `--to`"),
        ("-o b.shader --spatial", "only for Godot"),
        ("-o b.html --blend additive", "only for an engine"),
        (
            "-o b.glsl --to shadertoy --size 64x64",
            "only for an engine",
        ),
        ("a.frag -o b.wgsl", "takes one shader"),
    ] {
        let outcome = scratch.run(&format!("export a.frag {flags}"));
        assert_eq!(outcome.status, Some(2), "{flags}");
        outcome.says(&[words]);
    }
    assert_eq!(scratch.names(), ["a.frag"]);
}

#[test]
fn a_dash_prints_the_code_under_the_shaders_name_and_names_the_files_that_it_leaves_out() {
    let scratch = textured();
    let outcome = scratch
        .run("export a.frag --texture picture=corners.png --to wgsl -o -")
        .ok();
    assert!(outcome.text().contains("fn a("), "{}", outcome.text());
    outcome.says(&["`a_picture.png` is not written"]);
    assert_eq!(scratch.names(), ["a.frag", "corners.png"]);
}

#[test]
fn a_picture_after_the_shader_is_its_first_texture() {
    let scratch = Scratch::with(shader("texture(iChannel0, vec2(0.25)).rgb"));
    scratch.write_corners("corners.png");
    scratch.run("export a.frag corners.png -o b.wgsl").ok();
    assert_eq!(
        scratch.picture("b_iChannel0.png"),
        scratch.picture("corners.png")
    );
}

#[test]
fn a_stem_that_is_no_identifier_is_made_into_one() {
    let scratch = Scratch::with(solid(RED));
    assert_writes(&scratch, "camp-fire.v2.wgsl", "", "fn camp_fire_v2(");
    for stem in ["2nd", "loop", "火"] {
        let output = format!("{stem}.wgsl");
        assert_writes(&scratch, &output, "", "(uv: vec2f");
        assert!(!scratch.read(&output).contains(&format!("fn {stem}(")));
    }
}

#[test]
fn neither_the_file_nor_one_beside_it_overwrites_an_input() {
    let scratch = textured();
    scratch.write_corners("b_picture.png");
    scratch.write(
        "c.gdshader",
        "shader_type canvas_item;\nvoid fragment() { COLOR = vec4(1.0); }",
    );
    let contents = || {
        Vec::from_iter(
            scratch
                .names()
                .iter()
                .map(|name| fs::read(scratch.path(name)).unwrap()),
        )
    };
    let before = contents();
    for (arguments, input) in [
        (
            "a.frag --texture picture=b_picture.png -o b.wgsl",
            "b_picture.png",
        ),
        ("a.frag --to wgsl -o a.frag", "a.frag"),
        ("c.gdshader -o c.tres", "c.gdshader"),
    ] {
        scratch
            .run(&format!("export {arguments}"))
            .fails(&[input, "one of the inputs"]);
        assert!(contents() == before, "{arguments}");
    }
}

#[test]
fn a_sketch_with_buffers_is_refused_with_a_command_that_bakes_it() {
    let main = shader("texture(iChannel0, vec2(0.5)).rgb");
    let scratch = Scratch::with(format!("#iChannel0 \"b.frag\"\n{main}"));
    scratch.write("b.frag", solid(GREEN));
    let outcome = scratch.run("export a.frag -o out/a.tres");
    let (_, rest) = outcome.stderr.split_once("`firebox ").unwrap();
    let command = rest.split('`').next().unwrap().to_owned();
    outcome.fails(&["cannot export to Godot", "buffers"]);
    assert_eq!(scratch.names(), ["a.frag", "b.frag"]);

    scratch.run(&command).ok();
    assert_eq!(rgb(&scratch.picture("sheet.png"), 2000, 2000), GREEN);
}

#[test]
fn a_shadertoy_project_keeps_its_credit_and_its_licence_or_else_gets_the_default() {
    const DEFAULT: &str = "CC BY-NC-SA 3.0";
    let scratch = Scratch::new();
    for (comment, licence) in [("", DEFAULT), ("// MIT License\n", "MIT License")] {
        let code = format!("{comment}void mainImage(out vec4 c, vec2 p) {{ c = vec4(1); }}");
        let info = json!({ "id": "abc123", "name": "Embers", "username": "ada" });
        let project = json!({ "info": info, "renderpass": [{ "type": "image", "code": code }] });
        scratch.write("a.json", project.to_string());
        for output in ["b.gdshader", "b.shader", "b.hlsl", "b.wgsl", "b.js"] {
            let said = scratch
                .run(&format!("export a.json -o {output}"))
                .ok()
                .stderr;
            let text = scratch.read(output);
            for words in ["Embers", "ada", "shadertoy.com/view/abc123", licence] {
                assert!(text.contains(words), "no `{words}` in:\n{text}");
            }
            assert_eq!(text.contains(DEFAULT), licence == DEFAULT, "{text}");
            assert_eq!(said.contains(DEFAULT), licence == DEFAULT, "{said}");
        }
    }
}

#[test]
fn a_failure_leaves_no_file_behind_and_keeps_the_old_one() {
    let scratch = textured();
    // The texture can be written, and then the code cannot.
    fs::create_dir(scratch.path("b.wgsl")).unwrap();
    scratch
        .run("export a.frag --texture picture=corners.png -o b.wgsl")
        .fails(&["cannot write"]);

    scratch.write("c.wgsl", "old");
    scratch.write("a.frag", shader("nope"));
    scratch.run("export a.frag -o c.wgsl").fails(&["nope"]);
    assert_eq!(
        scratch.names(),
        ["a.frag", "b.wgsl", "c.wgsl", "corners.png"]
    );
    assert_eq!(scratch.read("c.wgsl"), "old");
}

#[test]
fn a_material_replaces_its_own_shader_but_not_one_that_the_user_wrote() {
    let scratch = Scratch::with(solid(RED));
    scratch.write("mine.gdshader", "my work");
    scratch
        .run("export a.frag -o mine.tres")
        .fails(&["mine.gdshader", "did not write"]);
    assert_eq!(scratch.read("mine.gdshader"), "my work");
    for _ in 0..2 {
        scratch.run("export a.frag -o new.tres").ok();
    }
}

#[test]
fn a_shader_that_its_host_lays_over_black_is_one_pass() {
    let scratch =
        Scratch::with("// host glslviewer\nvoid main() { gl_FragColor = vec4(1, 0.5, 0, 0.4); }");
    scratch.run("export a.frag -o b.gdshader").ok();
    for file in ["a.frag", "b.gdshader"] {
        scratch.draws(file, [102, 51, 0]);
    }
}
