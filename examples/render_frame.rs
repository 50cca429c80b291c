//! Draws one frame of a shader to a PNG, with no display.
//!
//!     cargo run --example render_frame -- shaders/fire.frag fire.png

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let paths = arguments.next().zip(arguments.next());
    let (shader, output) = paths.ok_or("usage: render_frame SHADER OUT.png")?;

    let sketch = firebox::Sketch::load(shader)?;
    let picture = firebox::Renderer::new()?.render(&sketch, 800, 600, 2.5)?;
    Ok(picture.save_png(output)?)
}
