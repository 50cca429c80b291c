//! The Export button and its menu.

use firebox_glsl::Span;
use firebox_testing::{BLUE, GREEN, RED, Scratch, shader, solid, tunable};

use super::harness::TestWindow;
use crate::request::LoadRequest;
use crate::session::Command;

fn export(window: &mut TestWindow, clicks: &[&str]) {
    window.click("Export…");
    clicks.iter().for_each(|label| window.click(label));
}

#[test]
fn an_engine_gets_the_present_values_and_the_choices_of_the_menu() {
    let scratch = Scratch::with(tunable("0.2", "level, 0, 1"));
    let mut window = TestWindow::open(&scratch);
    window.enter("level value", "0.625");
    export(&mut window, &["additive", "3D", "Godot material"]);
    window.read("export/godot/a.tres and 1 file beside it");
    assert!(scratch.read("export/godot/a.tres").contains("= 0.625"));
    let code = scratch.read("export/godot/a.gdshader");
    assert!(code.contains("shader_type spatial"), "{code}");
    assert!(code.contains("blend_add"), "{code}");

    export(&mut window, &["WGSL function"]);
    window.read("export/wgsl/a.wgsl");
    assert!(scratch.read("export/wgsl/a.wgsl").contains("0.625"));
}

#[test]
fn dragged_numbers_are_exported_and_the_file_stays_as_it_is() {
    let text = "#include \"b.glsl\"\n".to_owned() + &shader("0, level(), 1");
    let library = "float level() { return-0.2; }";
    let scratch = Scratch::with(&text);
    scratch.write("b.glsl", library);
    let mut window = TestWindow::open(&scratch);
    window.wait_for(BLUE);
    let session = &mut window.state().session;
    let sketch = session.selected_pane().sketch.clone().unwrap();
    let mut files = sketch.sources.ids();
    let file = files.find(|&file| sketch.sources[file].text == library);
    let start = library.find('-').unwrap();
    let span = Span::new(file.unwrap(), start..start + "-0.2".len());
    let numbers = [(span, "0.6".to_owned())].into();
    session.handle_command(Command::SetNumbers { pane: 0, numbers });
    window.wait_for([0, 153, 255]);

    export(&mut window, &["Shadertoy shader"]);
    window.wait_for_status("export/shadertoy/a.glsl");
    let flat = scratch.read("export/shadertoy/a.glsl");
    assert!(flat.contains("return 0.6;"), "{flat}");
    assert_eq!(scratch.read("b.glsl"), library);
}

#[test]
fn after_a_broken_save_the_picture_on_show_is_exported() {
    let scratch = Scratch::with(solid(GREEN));
    let mut window = TestWindow::open(&scratch);
    window.wait_for(GREEN);
    scratch.write("a.frag", "broken");
    export(&mut window, &["WebGL 1 shader"]);
    window.wait_for_status("export/webgl1/a.frag");
    assert!(scratch.read("export/webgl1/a.frag").contains("255,   0"));
}

#[test]
fn a_refusal_and_a_warning_stay_in_the_panel() {
    let main = shader("texture(iChannel0, vec2(0.5)).rgb");
    let scratch = Scratch::with(format!("#iChannel0 \"b.frag\"\n{main}"));
    scratch.write("b.frag", solid(RED));
    let mut window = TestWindow::open(&scratch);
    export(&mut window, &["Unity shader"]);
    let refusal = window.read("cannot export to Unity");
    assert!(refusal.contains("firebox render"), "{refusal}");
    assert_eq!(scratch.names(), ["a.frag", "b.frag"]);

    let branches = "#version 330\n#ifdef GL_ES\n#define K 0.0\n#else\n#define K 1.0\n#endif\n";
    scratch.write("a.frag", branches.to_owned() + &shader("0, K, 0"));
    window.wait_for(GREEN);
    export(&mut window, &["Web page"]);
    window.wait_for_status("export/html/a.html, with warnings");
    window.read("other branches");
}

#[test]
fn the_file_of_another_pane_is_not_overwritten() {
    let scratch = Scratch::with(solid(GREEN));
    scratch.write("export/webgl1/a.frag", solid(RED));
    let request = LoadRequest {
        paths: vec![scratch.path("export/webgl1/a.frag")],
        ..LoadRequest::default()
    };
    let mut window = TestWindow::open_with(&scratch, request);
    window.wait_for(RED);
    window.wait_for_pixel(1, |pixel| pixel == GREEN);
    window.state().session.handle_command(Command::Select(1));
    export(&mut window, &["WebGL 1 shader"]);
    window.wait_for_status("it is one of the inputs");
    assert_eq!(scratch.read("export/webgl1/a.frag"), solid(RED));
}
