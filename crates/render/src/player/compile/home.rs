//! A context that other threads compile in.
//!
//! A software driver makes its machine code for one context only. So there the context comes back to
//! the player's thread after each compile, and its programs are drawn in it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::source::ProgramKey;
use crate::gpu::{Gpu, GpuError, SharedContext};

/// A `HomeContext` is lent to a thread for each compile, and comes back with the programs.
pub struct HomeContext {
    state: RefCell<HomeState>,
    last_compiled: Cell<Option<ProgramKey>>,
    /// This is the context that is current on this thread at all other times.
    player_gpu: Rc<Gpu>,
}

enum HomeState {
    /// A thread has it, or has lost it.
    Lent,
    Idle(SharedContext),
    Drawing(Box<Gpu>),
}

impl HomeContext {
    /// Makes a further context of the player's share group.
    pub(super) fn new(player_gpu: Rc<Gpu>) -> Result<Self, GpuError> {
        Ok(Self {
            state: RefCell::new(HomeState::Idle(player_gpu.share()?)),
            last_compiled: Cell::new(None),
            player_gpu,
        })
    }

    /// Says whether a thread has it.
    pub(super) fn is_lent(&self) -> bool {
        matches!(*self.state.borrow(), HomeState::Lent)
    }

    /// Takes the context off this thread, for another to compile in.
    pub(super) fn lend(&self) -> Result<SharedContext, GpuError> {
        match self.state.replace(HomeState::Lent) {
            HomeState::Lent => Err(GpuError::Driver("a context was lent twice".into())),
            HomeState::Idle(context) => Ok(context),
            HomeState::Drawing(gpu) => {
                let released = gpu.release();
                self.player_gpu.make_current().and(released)
            }
        }
    }

    /// Says whether the programs that were compiled in it must be drawn in it.
    pub(super) fn draws(&self) -> bool {
        self.player_gpu.is_software()
    }

    /// Says whether the program with `key`, which was compiled here, can be deleted now.
    ///
    /// Mesa 22.3 crashes in a context that draws with one program while another context frees a
    /// program that it has drawn with. So a program is freed in the context that draws it, and only
    /// once no other has it bound.
    pub(super) fn can_delete(&self, key: ProgramKey) -> bool {
        !self.is_lent() && (self.draws() || self.last_compiled.get() != Some(key))
    }

    /// Takes the context back from a compile, which has left the program `last_compiled` bound.
    pub(super) fn take_back(
        &self,
        context: SharedContext,
        last_compiled: Option<ProgramKey>,
    ) -> Result<(), GpuError> {
        self.last_compiled
            .set(last_compiled.or(self.last_compiled.get()));
        if !self.draws() {
            self.state.replace(HomeState::Idle(context));
            return Ok(());
        }
        let gpu = context.make_current();
        self.player_gpu.make_current()?;
        self.state.replace(HomeState::Drawing(Box::new(gpu?)));
        Ok(())
    }

    /// Runs `draw` in this context, after all that the player's has been given, and waits for it.
    /// If the switch fails, the player's context draws, at the price of a compile.
    pub fn draw_in<T>(&self, draw: impl FnOnce(&Gpu) -> T) -> T {
        self.player_gpu.finish();
        match &*self.state.borrow() {
            HomeState::Drawing(gpu) if gpu.make_current().is_ok() => {
                let _switch_back = SwitchBack(&self.player_gpu);
                let outcome = draw(gpu);
                gpu.finish();
                outcome
            }
            _ => draw(&self.player_gpu),
        }
    }
}

impl Drop for HomeContext {
    fn drop(&mut self) {
        if let HomeState::Drawing(gpu) = self.state.replace(HomeState::Lent) {
            let _switch_back = SwitchBack(&self.player_gpu);
            // Only while it is current can it free what it shares with the others.
            let _ = gpu.make_current();
            drop(gpu);
        }
    }
}

/// Makes a context current when it is dropped, even in a panic.
struct SwitchBack<'a>(&'a Gpu);

impl Drop for SwitchBack<'_> {
    fn drop(&mut self) {
        // It fails only for a context that is lost, which the next check of it reports.
        let _ = self.0.make_current();
    }
}
