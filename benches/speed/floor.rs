//! What the driver alone costs: a bare loop that hands it the shader as it is. It shares no code with firebox.

#![allow(unsafe_code)]

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use glow::HasContext;
use glutin::config::ConfigTemplateBuilder;
use glutin::context::ContextAttributesBuilder;
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin_winit::{DisplayBuilder, GlWindow};
use winit::dpi::PhysicalSize;
use winit::event_loop::EventLoop;
use winit::window::Window;

use crate::subject::new_colour;
use crate::support::desktop::Desktop;
use crate::support::process::Running;
use crate::{median, milliseconds};

/// Starts the floor, which then draws in its window. Gives the milliseconds to compile and draw
/// once, and the seconds to draw 120 frames at 720p.
pub fn start(file: &Path, desktop: &Desktop) -> (Running, [f64; 2]) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let mut running = Running::start(
        command
            .arg("--floor")
            .arg(file)
            .env("DISPLAY", &desktop.display)
            .env_remove("WAYLAND_DISPLAY")
            .stdout(Stdio::piped()),
    );
    let mut lines = BufReader::new(running.0.stdout.take().unwrap()).lines();
    (running, [(); 2].map(|()| lines.next().unwrap().unwrap().parse().unwrap()))
}

pub fn run(file: &Path) {
    let (text, event_loop) = (std::fs::read_to_string(file).unwrap(), EventLoop::new().unwrap());
    let builder = DisplayBuilder::new()
        .with_window_attributes(Some(Window::default_attributes().with_inner_size(PhysicalSize::new(800, 600))));
    let template = ConfigTemplateBuilder::new().with_alpha_size(0).with_depth_size(0).with_stencil_size(0);
    let (window, config) = builder
        .build(&event_loop, template, |configs| {
            configs.min_by_key(|config| (config.num_samples(), config.depth_size())).unwrap()
        })
        .unwrap();
    let (window, display) = (window.unwrap(), config.display());

    // SAFETY: the window and the context live, and the context stays current, until the process is killed.
    unsafe {
        let surface = display
            .create_window_surface(&config, &window.build_surface_attributes(Default::default()).unwrap())
            .unwrap();
        let context = display
            .create_context(&config, &ContextAttributesBuilder::new().build(None))
            .unwrap()
            .make_current(&surface)
            .unwrap();
        let gl = glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name));
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        gl.bind_buffer(glow::ARRAY_BUFFER, gl.create_buffer().ok());
        gl.buffer_data_u8_slice(
            glow::ARRAY_BUFFER,
            bytemuck::cast_slice(&[-1.0_f32, -1.0, 3.0, -1.0, -1.0, 3.0]),
            glow::STATIC_DRAW,
        );
        gl.enable_vertex_attrib_array(0);
        gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 0);

        let link = || {
            // A constant that is new each time keeps the driver's cache out of it.
            let fresh =
                text.replace("< 40.0", &format!("< 40.{}", new_colour().map(|level| level.to_string()).concat()));
            let program = gl.create_program().unwrap();
            for (stage, code) in [
                (glow::VERTEX_SHADER, "attribute vec2 p; void main() { gl_Position = vec4(p, 0, 1); }"),
                (glow::FRAGMENT_SHADER, &fresh),
            ] {
                let shader = gl.create_shader(stage).unwrap();
                gl.shader_source(shader, &format!("#version 100\n{code}"));
                gl.compile_shader(shader);
                gl.attach_shader(program, shader);
            }
            gl.link_program(program);
            assert!(gl.get_program_link_status(program), "{}", gl.get_program_info_log(program));
            gl.use_program(Some(program));
            program
        };
        let draw = |program: glow::Program, [width, height]: [i32; 2], frame: i32| {
            gl.viewport(0, 0, width, height);
            gl.uniform_2_f32(gl.get_uniform_location(program, "u_resolution").as_ref(), width as f32, height as f32);
            gl.uniform_1_f32(gl.get_uniform_location(program, "u_time").as_ref(), frame as f32 / 60.0);
            gl.uniform_1_i32(gl.get_uniform_location(program, "u_frame").as_ref(), frame);
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            gl.finish();
        };
        println!("{}", median((0..11).map(|_| milliseconds(|| draw(link(), [800, 600], 0))).collect()));

        let (program, storage) = (link(), gl.create_renderbuffer().ok());
        gl.bind_renderbuffer(glow::RENDERBUFFER, storage);
        gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, 1280, 720);
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::RENDERBUFFER, storage);
        draw(program, [1280, 720], 0);
        println!("{}", milliseconds(|| (0..120).for_each(|frame| draw(program, [1280, 720], frame))) / 1000.0);

        gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        for frame in 0.. {
            draw(program, [800, 600], frame);
            surface.swap_buffers(&context).unwrap();
        }
    }
}
