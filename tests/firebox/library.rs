//! The public Rust items.

use firebox::{Renderer, Sketch};
use firebox_testing::*;

#[test]
fn two_renderers_on_one_thread_keep_their_own_buffers() {
    let text = "#iChannel0 \"self\"\nuniform float gain; // = 1\nvoid mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0) + gain / 255.0; }";
    let slow = Sketch::from_source("count.frag", text).unwrap();
    let mut fast = slow.clone();
    fast.set("gain", "10").unwrap();
    let mut first = Renderer::new().unwrap();
    let mut second = Renderer::new().unwrap();
    let red = |renderer: &mut Renderer, sketch: &Sketch, seconds: f64| {
        renderer.render(sketch, 4, 2, seconds).unwrap().rgba()[0]
    };

    assert_eq!(red(&mut first, &slow, 0.1), 7);
    assert_eq!(red(&mut second, &fast, 0.1), 70);
    assert_eq!(red(&mut first, &slow, 0.2), 13);
    drop(second);
    assert_eq!(red(&mut first, &slow, 0.2), 13);
    assert_eq!(red(&mut first, &slow, 0.0), 1);
}

#[test]
fn errors_read_as_the_commands_do() {
    let scratch = Scratch::with(shader("oops"));
    let error = Sketch::load(scratch.path("a.frag")).err().unwrap();
    assert!(error.to_string().contains("a.frag:1:40"));
    let mut sketch = Sketch::from_source("a.frag", &solid(RED)).unwrap();
    let error = sketch.set("heat", "1").unwrap_err();
    assert!(error.to_string().contains("no parameter is named `heat`"));
    assert!(Renderer::new().unwrap().render(&sketch, 0, 5, 0.0).is_err());
}

/// `cargo test` builds the examples beside the binary.
fn example(name: &str) -> std::path::PathBuf {
    let path = firebox().with_file_name("examples").join(name);
    assert!(
        path.exists(),
        "THIS CANNOT RUN until the examples are built, as plain `cargo test` does"
    );
    path
}

#[test]
fn the_first_example_renders_a_frame() {
    let scratch = Scratch::with(solid(BLUE));
    Outcome::of(&mut scratch.command(example("render_frame"), "a.frag out/a.png")).ok();
    assert_solid(&scratch.picture("out/a.png"), BLUE);
}

#[test]
fn the_embedded_player_follows_saves_in_someone_elses_window() {
    let scratch = Scratch::with(solid(RED));
    let live = Live::start(&scratch, &mut scratch.command(example("embed"), "a.frag"));
    live.wait_for([50, 50], RED);
    scratch.write("a.frag", shader("oops"));
    scratch.wait_for_log("a.frag:1:40");
    assert_eq!(live.pixel([50, 50]), RED);
    scratch.write("a.frag", shader("0, iTime > 0.0, 0"));
    live.wait_for([50, 50], GREEN);
}
