//! A player inside someone else's window.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::{Error, error};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::gpu::{Gpu, Texture, TextureFormat};
use crate::load::{self, Shader};
use crate::media::ImageCache;
use crate::player::{FrameInputs, Moment, Player, Timeline};
use crate::session::Compositor;
use crate::sketch::{SavedValues, Sketch, TextureKind};
use crate::source::ReadSet;
use crate::translate::Precision;
use crate::watch::{Wake, Watcher};

/// Draws a shader file with your own OpenGL context, and follows each save of it and its includes.
///
/// `examples/embed.rs` shows it in a winit window.
pub struct LivePlayer {
    shader: Shader,
    watcher: Watcher,
    read_set: ReadSet,
    images: ImageCache,
    error: Option<Error>,
    scene: FrameInputs,
    saved_values: SavedValues,
    player: Option<Player>,
    frame: Option<Texture>,
    compositor: Compositor,
    gpu: Rc<Gpu>,
}

impl LivePlayer {
    /// Starts following `path`. A shader that does not load is no failure here: see [`error`](Self::error).
    ///
    /// # Safety
    ///
    /// An OpenGL 3.3 or OpenGL ES context must be current on this thread now, and whenever the player
    /// is used or dropped. `get_proc_address` must give that context's functions.
    pub unsafe fn new(
        path: impl AsRef<Path>,
        get_proc_address: impl FnMut(&CStr) -> *const c_void,
    ) -> Result<Self, Error> {
        // SAFETY: the caller has promised just what this needs.
        let gpu = Rc::new(unsafe { Gpu::adopt(get_proc_address) }.map_err(error)?);
        let mut player = Self {
            shader: Shader::File(path.as_ref().into()),
            watcher: Watcher::new(false),
            read_set: ReadSet::default(),
            images: ImageCache::default(),
            error: None,
            scene: FrameInputs::default(),
            saved_values: SavedValues::default(),
            player: None,
            frame: None,
            compositor: Compositor::new(gpu.clone()),
            gpu,
        };
        player.reload();
        Ok(player)
    }

    /// Takes in any save, and draws the frame at `seconds` into the bottom left of the bound framebuffer.
    /// After a broken save it draws the last good shader; with none yet, it leaves the framebuffer alone.
    ///
    /// It changes the viewport and the bound program, vertex array, array buffer, textures and samplers,
    /// and turns off blending, dithering, culling, sRGB encoding and the scissor, depth and stencil tests.
    /// It compiles on the calling thread.
    pub fn draw(&mut self, width: u32, height: u32, seconds: f64) -> Result<(), Error> {
        let (surface, size) = (self.gpu.bound_surface(), super::size(width, height)?);
        if matches!(self.watcher.wait(Some(Duration::ZERO)), Wake::Files) {
            self.watcher.watch(self.read_set.paths());
            if self.read_set.is_stale() {
                self.reload();
            }
        }
        let Some(player) = &mut self.player else {
            return Ok(());
        };

        let last = self.scene.moment;
        let usual = Timeline::at(seconds).moment(0);
        let moment = if seconds > last.time && player.advance() {
            Moment {
                delta: seconds - last.time,
                frame: last.frame + 1,
                ..usual
            }
        } else {
            Moment {
                frame: last.frame,
                ..usual
            }
        };
        (self.scene.moment, self.scene.size) = (moment, size);

        let blank = || {
            self.gpu
                .blank(TextureKind::Flat, size, TextureFormat::Byte)
                .map_err(Failure::from)
        };
        let frame = self
            .frame
            .take()
            .filter(|frame| frame.size == size)
            .map_or_else(blank, Ok);
        let drawn =
            frame.and_then(|frame| player.draw_at_once(&self.scene, &frame).map(|()| frame));
        // Whatever happened, the caller gets its framebuffer back.
        self.gpu.aim(surface, size.into());
        self.compositor
            .show(self.frame.insert(drawn.map_err(error)?), surface)
            .map_err(error)
    }

    /// What is wrong with the file as last saved, if anything.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// As [`Sketch::set`](crate::Sketch::set). The value survives reloads until the file's own default changes.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let player = self.player.as_ref().ok_or_else(|| {
            error(Diagnostic::error("no shader has loaded yet").in_file(self.shader.path()))
        })?;
        super::set(player.sketch(), &mut self.scene.values, name, value)
    }

    fn reload(&mut self) {
        loop {
            let loaded = load::load(&self.shader, &Default::default(), &mut self.images);
            self.read_set = loaded.read_set;
            self.error = loaded
                .outcome
                .and_then(|sketch| self.swap(Arc::new(sketch)))
                .err()
                .map(error);
            if !(self.watcher.watch(self.read_set.paths()) && self.read_set.is_stale()) {
                return;
            }
        }
    }

    fn swap(&mut self, sketch: Arc<Sketch>) -> Result<(), Failure> {
        match &mut self.player {
            Some(player) => {
                let mut saved_values = self.saved_values.clone();
                let values = saved_values.carry(player.sketch(), &self.scene.values, &sketch);
                player.load(sketch, &values)?;
                (self.scene.values, self.saved_values) = (values, saved_values);
            }
            None => {
                self.player = Some(Player::new(
                    self.gpu.clone(),
                    sketch,
                    &self.scene.values,
                    Precision::High,
                )?)
            }
        }
        Ok(())
    }
}
