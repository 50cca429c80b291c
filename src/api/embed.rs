//! A player inside someone else's window.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use firebox_core::files::ReadSet;
use firebox_core::load::{self, Shader};
use firebox_core::sketch::{SavedValues, Sketch, TextureKind};
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_media::MediaCache;
use firebox_os::Disk;
use firebox_render::gpu::{Gpu, Texture, TextureFormat};
use firebox_render::player::{FrameInputs, Player, Timeline};

use super::error::Error;
use super::picture::checked_size;
use super::sketch::set_parameter;
use crate::request::WORLD;
use crate::session::Compositor;
use crate::watch::{Wake, Watcher};

/// A `LivePlayer` draws a shader file with your own OpenGL context, and follows each save of it and its
/// includes.
///
/// `examples/embed.rs` shows it in a winit window.
pub struct LivePlayer {
    shader: Shader,
    watcher: Watcher,
    read_set: ReadSet,
    images: MediaCache,
    error: Option<Error>,
    inputs: FrameInputs,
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
    /// An OpenGL 3.3 or OpenGL ES context must be current on this thread now, and whenever the player is used
    /// or dropped. `get_proc_address` must give that context's functions.
    pub unsafe fn new(
        path: impl AsRef<Path>,
        get_proc_address: impl FnMut(&CStr) -> *const c_void,
    ) -> Result<Self, Error> {
        // SAFETY: the caller has promised just what this needs.
        let gpu =
            Rc::new(unsafe { Gpu::from_current_context(get_proc_address) }.map_err(Error::new)?);
        let mut player = Self {
            shader: Shader::File(path.as_ref().into()),
            watcher: Watcher::new(false),
            read_set: ReadSet::default(),
            images: MediaCache::default(),
            error: None,
            inputs: FrameInputs::default(),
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
    /// It changes the viewport and the bound program, vertex array, array buffer, textures and samplers, and
    /// turns off blending, dithering, culling, sRGB encoding and the scissor, depth and stencil tests. It
    /// compiles on the calling thread.
    pub fn draw(&mut self, width: u32, height: u32, seconds: f64) -> Result<(), Error> {
        let target = self.gpu.bound_target();
        let size = checked_size(width, height)?;
        self.reload_if_saved();
        let Some(player) = &mut self.player else {
            return Ok(());
        };

        let last = self.inputs.moment;
        let mut moment = Timeline::at(seconds).moment(0);
        moment.frame = last.frame;
        if seconds > last.time && player.advance() {
            moment.delta = seconds - last.time;
            moment.frame += 1;
        }
        self.inputs.moment = moment;
        self.inputs.size = size;

        let drawn = draw_frame(player, &self.inputs, self.frame.take());
        // Even after a failure, the caller's framebuffer is bound again.
        self.gpu.bind_target(target, size.into());
        let frame = self.frame.insert(drawn.map_err(Error::new)?);
        self.compositor.show(frame, target).map_err(Error::new)
    }

    /// Gives what is wrong with the file as last saved, if anything.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// Sets a parameter, as [`Sketch::set`](crate::Sketch::set) does. The value survives reloads until the
    /// file's own default changes.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let Some(player) = &self.player else {
            let error = Diagnostic::error(Code::NoPicture, "no shader has loaded yet")
                .in_file(self.shader.path());
            return Err(Error::new(error));
        };
        set_parameter(player.sketch(), &mut self.inputs.values, name, value)
    }

    fn reload_if_saved(&mut self) {
        if matches!(self.watcher.wait(Some(Instant::now())), Wake::Files) {
            self.watcher.watch(self.read_set.paths());
            if self.read_set.is_stale(&Disk) {
                self.reload();
            }
        }
    }

    fn reload(&mut self) {
        loop {
            let loaded = load::load(WORLD, &self.shader, &Default::default(), &mut self.images);
            self.read_set = loaded.read_set;
            let sketch = loaded.outcome.map(Arc::new);
            let outcome = sketch.and_then(|sketch| self.swap_in(sketch));
            self.error = outcome.err().map(Error::new);
            // A file may have been saved between being read and being watched.
            let may_have_missed_save = self.watcher.watch(self.read_set.paths());
            if !may_have_missed_save || !self.read_set.is_stale(&Disk) {
                return;
            }
        }
    }

    /// Changes nothing unless `sketch` compiles.
    fn swap_in(&mut self, sketch: Arc<Sketch>) -> Result<(), Failure> {
        match &mut self.player {
            Some(player) => {
                let mut saved_values = self.saved_values.clone();
                let values = saved_values.carry(player.sketch(), &self.inputs.values, &sketch);
                player.load(sketch, &values)?;
                self.inputs.values = values;
                self.saved_values = saved_values;
            }
            None => {
                let values = &self.inputs.values;
                let player = Player::new(self.gpu.clone(), sketch, values, Precision::High)?;
                self.player = Some(player);
            }
        }
        Ok(())
    }
}

/// Draws into `reusable` if it has the right size, and otherwise into a new texture.
fn draw_frame(
    player: &mut Player,
    inputs: &FrameInputs,
    reusable: Option<Texture>,
) -> Result<Texture, Failure> {
    let frame = match reusable.filter(|frame| frame.size == inputs.size) {
        Some(frame) => frame,
        None => player
            .gpu()
            .create_texture(TextureKind::Flat, inputs.size, TextureFormat::Byte)?,
    };
    player.draw_unpaced(inputs, &frame)?;
    Ok(frame)
}
