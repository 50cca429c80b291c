//! Which contexts an object belongs to, so that it is deleted in no other.
//!
//! An object's name is only a number. In a context of another group it names some other object, and
//! with no context at all, a call crashes on macOS.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glow::HasContext;
use parking_lot::Mutex;

thread_local! {
    /// This is the group of the context that firebox has made current on this thread.
    static CURRENT: Cell<Option<u64>> = const { Cell::new(None) };
}

/// A share group is a set of contexts that have the same textures, programs and fences.
/// The driver frees whatever is left of those when the last of the contexts goes.
pub struct ShareGroup {
    /// This is `None` for the context of a program that embeds firebox, and has promised to keep it current.
    id: Option<u64>,
    /// These textures were dropped out of reach. They are too large to leave until the end.
    dropped_textures: Mutex<Vec<glow::Texture>>,
}

impl ShareGroup {
    /// This makes the group of a new context that shares with no other.
    pub fn owned() -> Arc<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self::with_id(Some(NEXT_ID.fetch_add(1, Ordering::Relaxed)))
    }

    /// This makes the group of a context that belongs to another program.
    pub fn borrowed() -> Arc<Self> {
        Self::with_id(None)
    }

    fn with_id(id: Option<u64>) -> Arc<Self> {
        Arc::new(Self {
            id,
            dropped_textures: Mutex::default(),
        })
    }

    /// This notes which group's context is now current on this thread, if any.
    pub fn set_current(group: Option<&Self>) {
        CURRENT.set(group.and_then(|group| group.id));
    }

    /// This says whether the group's objects can be reached from this thread.
    pub fn is_current(&self) -> bool {
        self.id.is_none() || self.id == CURRENT.get()
    }

    /// This deletes `texture`, which nothing else may name, as soon as the group is current.
    pub fn delete_texture(&self, gl: &glow::Context, texture: glow::Texture) {
        if self.is_current() {
            // SAFETY: a context that shares the texture is current, and nothing else holds its name.
            unsafe { gl.delete_texture(texture) }
        } else {
            self.dropped_textures.lock().push(texture);
        }
    }

    /// This deletes the textures that have been waiting, if the group is current.
    pub fn delete_dropped_textures(&self, gl: &glow::Context) {
        if self.is_current() {
            let textures = std::mem::take(&mut *self.dropped_textures.lock());
            for texture in textures {
                self.delete_texture(gl, texture);
            }
        }
    }
}
