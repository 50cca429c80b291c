//! The player repeats no work that it can keep.

use std::rc::Rc;
use std::sync::Arc;

use firebox_core::geometry::{Rect, Size};
use firebox_core::sketch::{Sketch, TextureKind};
use firebox_core::validate::Precision;

use super::pace::{Pace, PassDraw, Slicing};
use super::{FrameInputs, PaceStep, Pacer, Player};
use crate::gpu::{Gpu, TextureFormat};
use crate::testing;

/// Notes, for each pass that is drawn, whether its program had been drawn with before.
struct RecordingPacer {
    were_known: Vec<bool>,
    pacer: Pacer,
}

impl Pace for RecordingPacer {
    fn draw_pass(&mut self, pass: PassDraw<'_>, slicing: &mut Option<Slicing>) -> PaceStep {
        if slicing.is_none() {
            self.were_known.push(pass.cost.get().is_some());
        }
        self.pacer.draw_pass(pass, slicing)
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
    testing::sketch(&text)
}

#[test]
fn only_what_changed_is_compiled_or_drawn_again() {
    let gpu = Rc::new(Gpu::headless(None).unwrap());
    let mut inputs = FrameInputs {
        size: Size::new(8, 8),
        ..FrameInputs::default()
    };
    let first = sketch("level", "iTime");
    let mut player = Player::new(gpu.clone(), first, &inputs.values, Precision::High).unwrap();
    let target = gpu
        .create_texture(TextureKind::Flat, inputs.size, TextureFormat::Byte)
        .unwrap();
    let draw = |player: &mut Player, inputs: &FrameInputs| {
        let mut recorder = RecordingPacer {
            were_known: Vec::new(),
            pacer: Pacer::for_files(gpu.clone()),
        };
        player
            .draw(inputs, Some(&target), &mut recorder, &mut || false)
            .unwrap();
        recorder.were_known
    };
    assert_eq!(draw(&mut player, &inputs), [false, false]);

    inputs.moment.time = 1.0;
    // The buffer does not depend on time.
    assert_eq!(draw(&mut player, &inputs), [true]);
    inputs.values.insert("level".into(), vec![0.2]);
    assert_eq!(draw(&mut player, &inputs), [true, true]);

    let edited = sketch("level /* only a comment */", "2.0");
    player.load(edited, &inputs.values).unwrap();
    assert_eq!(draw(&mut player, &inputs), [true, false]);
    assert_eq!(gpu.read_bytes(&target, Rect::new(0, 0, 1, 1)), [102; 4]);
}
