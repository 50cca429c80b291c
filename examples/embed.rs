//! A live-reloading shader in a window of one's own.
//!
//!     cargo run --example embed -- shaders/fire.frag

#![allow(unsafe_code)]

use std::error::Error;
use std::time::Instant;

use firebox::LivePlayer;
use glutin::config::ConfigTemplateBuilder;
use glutin::context::{ContextAttributesBuilder, PossiblyCurrentContext};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

/// Fields drop in order, and the player must go while its context is still there.
struct App {
    player: LivePlayer,
    context: PossiblyCurrentContext,
    surface: Surface<WindowSurface>,
    window: Window,
    start: Instant,
    printed_error: Option<String>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let shader = std::env::args_os().nth(1).ok_or("usage: embed SHADER")?;
    let event_loop = EventLoop::new()?;
    let builder = DisplayBuilder::new()
        .with_window_attributes(Some(Window::default_attributes().with_title("embed")));
    let (window, config) =
        builder.build(&event_loop, ConfigTemplateBuilder::new(), |mut configs| {
            configs.next().expect("the display has a configuration")
        })?;
    let window = window.ok_or("no window")?;
    let display = config.display();

    // SAFETY: `App` keeps the window for longer than the surface, and the context, which is made
    // current here and stays so, for longer than the player.
    let (surface, context, player) = unsafe {
        let attributes = window.build_surface_attributes(Default::default())?;
        let surface = display.create_window_surface(&config, &attributes)?;
        let context = display
            .create_context(&config, &ContextAttributesBuilder::new().build(None))?
            .make_current(&surface)?;
        let player = LivePlayer::new(shader, |name| display.get_proc_address(name))?;
        (surface, context, player)
    };
    Ok(event_loop.run_app(&mut App {
        player,
        context,
        surface,
        window,
        start: Instant::now(),
        printed_error: None,
    })?)
}

impl App {
    fn draw(&mut self) -> Result<(), Box<dyn Error>> {
        let (width, height): (u32, u32) = self.window.inner_size().into();
        let time = self.start.elapsed().as_secs_f64();
        self.player.draw(width.max(1), height.max(1), time)?;
        self.surface.swap_buffers(&self.context)?;
        self.window.request_redraw();

        let error = self.player.error().map(ToString::to_string);
        if let Some(text) = error.as_ref().filter(|_| error != self.printed_error) {
            eprintln!("{text}");
        }
        self.printed_error = error;
        Ok(())
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, _: &ActiveEventLoop) {
        self.window.request_redraw();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::Resized(_) => self.window.resize_surface(&self.surface, &self.context),
            WindowEvent::RedrawRequested => self.draw().unwrap_or_else(|error| {
                eprintln!("{error}");
                event_loop.exit();
            }),
            _ => {}
        }
    }
}
