//! Handles that are dropped while their own context is not current.

use firebox_angle::plain_vertex_shader;
use firebox_core::geometry::Size;
use firebox_core::sketch::{Language, TextureKind};
use glow::HasContext;

use super::{Gpu, Program, RenderTarget, Texture, TextureFormat};

fn open() -> Gpu {
    Gpu::headless(None).unwrap()
}

fn texture(gpu: &Gpu) -> Texture {
    gpu.create_texture(TextureKind::Flat, Size::new(1, 1), TextureFormat::Byte)
        .unwrap()
}

fn program(gpu: &Gpu) -> Program {
    let vertex = plain_vertex_shader(Language::Es300, gpu.capabilities.api);
    let version = vertex.lines().next().unwrap();
    Program::link(gpu, &vertex, &format!("{version}\nvoid main() {{}}")).unwrap()
}

fn assert_draws(gpu: &Gpu, target: &Texture) {
    gpu.bind_target(RenderTarget::Texture(target, 0), target.size.into());
    gpu.clear([0.0, 1.0, 0.0, 1.0]);
    assert_eq!(gpu.read_bytes(target, target.size.into()), [0, 255, 0, 255]);
    gpu.check().unwrap();
}

#[test]
fn a_handle_does_not_delete_its_namesake_in_another_context() {
    let first = open();
    let strangers = (texture(&first), program(&first), first.fence());
    let second = open();
    let own_texture = texture(&second);
    let own_program = program(&second);
    drop(strangers);
    own_program.activate();
    assert_draws(&second, &own_texture);
}

#[test]
fn a_gpu_does_not_delete_the_framebuffer_of_another() {
    let first = open();
    let second = open();
    drop(first);
    assert_draws(&second, &texture(&second));
}

#[test]
fn a_texture_that_is_dropped_on_a_thread_with_no_context_is_freed_later() {
    let gpu = open();
    let sent = texture(&gpu);
    let id = sent.id;
    std::thread::spawn(move || drop(sent)).join().unwrap();
    // SAFETY: the context is current.
    let exists = || unsafe { gpu.gl.is_texture(id) };
    assert!(exists());
    gpu.check().unwrap();
    assert!(!exists());
}
