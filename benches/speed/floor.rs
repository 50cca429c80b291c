//! What the driver alone costs: a bare loop that hands it the shader as it is. It shares no code with firebox.

#![allow(unsafe_code)]

use std::path::Path;
use std::sync::mpsc::channel;

use clap::ValueEnum;
use glow::HasContext;
use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::context::ContextAttributesBuilder;
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin_winit::{DisplayBuilder, GlWindow};
use winit::dpi::PhysicalSize;
use winit::event_loop::EventLoop;
use winit::window::Window;

use crate::milliseconds;
use crate::subject::CLIP_FRAMES;

/// A `FloorMode` is what the bare loop is to do.
#[derive(Clone, Copy, ValueEnum)]
pub enum FloorMode {
    /// Draw in a window for ever. For each line of input, read the file again, and print the
    /// milliseconds to compile it and draw once.
    Live,
    /// Draw the frames of a clip at 720p, and keep none.
    Render,
}

/// Draws `file` with nothing but GL.
pub fn run(file: &Path, job: FloorMode) {
    let event_loop = EventLoop::new().unwrap();
    let attributes = Window::default_attributes().with_inner_size(PhysicalSize::new(800, 600));
    let builder = DisplayBuilder::new().with_window_attributes(Some(attributes));
    let template = ConfigTemplateBuilder::new()
        .with_alpha_size(0)
        .with_depth_size(0)
        .with_stencil_size(0);
    let plainest = |configs: Box<dyn Iterator<Item = Config> + '_>| {
        let config = configs.min_by_key(|config| (config.num_samples(), config.depth_size()));
        config.unwrap()
    };
    let (window, config) = builder.build(&event_loop, template, plainest).unwrap();
    let window = window.unwrap();
    let display = config.display();

    // SAFETY: the window and the context live, and the context stays current, until the end.
    unsafe {
        let attributes = window.build_surface_attributes(Default::default()).unwrap();
        let surface = display.create_window_surface(&config, &attributes).unwrap();
        let context = display.create_context(&config, &ContextAttributesBuilder::new().build(None));
        let context = context.unwrap().make_current(&surface).unwrap();
        let gl = glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name));
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        gl.bind_buffer(glow::ARRAY_BUFFER, gl.create_buffer().ok());
        let corners = bytemuck::cast_slice(&[-1.0_f32, -1.0, 3.0, -1.0, -1.0, 3.0]);
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, corners, glow::STATIC_DRAW);
        gl.enable_vertex_attrib_array(0);
        gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 0);

        let link = || {
            let text = std::fs::read_to_string(file).unwrap();
            let program = gl.create_program().unwrap();
            let vertex = "attribute vec2 p; void main() { gl_Position = vec4(p, 0, 1); }";
            for (stage, code) in [
                (glow::VERTEX_SHADER, vertex),
                (glow::FRAGMENT_SHADER, &text),
            ] {
                let shader = gl.create_shader(stage).unwrap();
                gl.shader_source(shader, &format!("#version 100\n{code}"));
                gl.compile_shader(shader);
                gl.attach_shader(program, shader);
            }
            gl.link_program(program);
            let is_linked = gl.get_program_link_status(program);
            assert!(is_linked, "{}", gl.get_program_info_log(program));
            gl.use_program(Some(program));
            program
        };
        let draw = |program: glow::Program, [width, height]: [i32; 2], frame: i32| {
            gl.viewport(0, 0, width, height);
            let at = |name: &str| gl.get_uniform_location(program, name);
            gl.uniform_2_f32(at("u_resolution").as_ref(), width as f32, height as f32);
            gl.uniform_1_f32(at("u_time").as_ref(), frame as f32 / 60.0);
            gl.uniform_1_i32(at("u_frame").as_ref(), frame);
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            gl.finish();
            let error = gl.get_error();
            assert_eq!(error, glow::NO_ERROR, "a failed draw takes no time");
        };

        let mut program = link();
        if let FloorMode::Render = job {
            let storage = gl.create_renderbuffer().ok();
            gl.bind_renderbuffer(glow::RENDERBUFFER, storage);
            gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, 1280, 720);
            gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
            let colour = glow::COLOR_ATTACHMENT0;
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, colour, glow::RENDERBUFFER, storage);
            for frame in 0..CLIP_FRAMES as i32 {
                draw(program, [1280, 720], frame);
            }
            return;
        }
        let (sender, requests) = channel();
        std::thread::spawn(move || std::io::stdin().lines().try_for_each(|_| sender.send(())));
        for frame in 0.. {
            if requests.try_recv().is_ok() {
                let reload = || {
                    program = link();
                    draw(program, [800, 600], frame);
                };
                println!("{}", milliseconds(reload));
            }
            draw(program, [800, 600], frame);
            surface.swap_buffers(&context).unwrap();
        }
    }
}
