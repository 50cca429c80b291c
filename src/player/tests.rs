use super::*;
use crate::base::geometry::Rect;
use crate::load::{self, Shader};

/// Notes, for each pass that is drawn, whether its program had been drawn with before.
struct Tally(Vec<bool>, Pacer);

impl Pace for Tally {
    fn pass(&mut self, pass: PassDraw<'_>, slicing: &mut Option<Slicing>) -> Step {
        if slicing.is_none() {
            self.0.push(pass.cost.get().is_some());
        }
        self.1.pass(pass, slicing)
    }
}

fn sketch(buffer: &str, image: &str) -> Arc<Sketch> {
    let text = format!(
        "uniform sampler2D u_buffer0; uniform float level;
        void main() {{
        #ifdef BUFFER_0
            gl_FragColor = vec4({buffer});
        #else
            gl_FragColor = texture2D(u_buffer0, vec2(0)) * {image};
        #endif
        }}"
    );
    let shader = Shader::Text {
        name: "t".into(),
        text: text.into(),
    };
    Arc::new(
        load::load(&shader, &Default::default(), &mut Default::default())
            .outcome
            .unwrap(),
    )
}

#[test]
fn only_what_changed_is_compiled_or_drawn_again() {
    let gpu = Rc::new(Gpu::headless(None).unwrap());
    let mut scene = FrameInputs {
        size: Size::new(8, 8),
        ..FrameInputs::default()
    };
    let mut player = Player::new(
        gpu.clone(),
        sketch("level", "iTime"),
        &scene.values,
        Precision::High,
    )
    .unwrap();
    let target = gpu
        .blank(TextureKind::Flat, scene.size, TextureFormat::Byte)
        .unwrap();
    let draw = |player: &mut Player, scene: &FrameInputs| {
        let mut tally = Tally(Vec::new(), Pacer::for_files(gpu.clone()));
        assert!(
            player
                .draw(scene, Some(&target), &mut tally, &mut || false)
                .unwrap()
                .is_continue()
        );
        tally.0
    };
    assert_eq!(draw(&mut player, &scene), [false, false]);

    scene.moment.time = 1.0;
    assert_eq!(
        draw(&mut player, &scene),
        [true],
        "the buffer does not depend on time"
    );
    scene.values.insert("level".into(), vec![0.2]);
    assert_eq!(draw(&mut player, &scene), [true, true]);

    player
        .load(sketch("level /* only a comment */", "2.0"), &scene.values)
        .unwrap();
    assert_eq!(draw(&mut player, &scene), [true, false]);
    assert_eq!(gpu.read_bytes(&target, Rect::new(0, 0, 1, 1)), [102; 4]);
}
