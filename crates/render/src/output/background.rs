//! Encodes on other threads while the next frame is drawn.

use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

use super::error::OutputError;
use super::picture::Picture;
use super::sink::Sink;

/// `Background` gives frames in turn to sinks on other threads. Each holds two at most, to bound memory.
pub struct Background<T> {
    threads: Vec<SinkThread<T>>,
}

struct SinkThread<T> {
    sender: SyncSender<(i64, Picture<T>)>,
    /// Gives the sink back once no more frames can come.
    handle: JoinHandle<Result<Box<dyn Sink<T>>, OutputError>>,
}

impl<T: Send + 'static> Background<T> {
    /// Starts a thread for each of `sinks`.
    pub fn new(sinks: Vec<Box<dyn Sink<T>>>) -> Self {
        Self {
            threads: sinks.into_iter().map(SinkThread::spawn).collect(),
        }
    }
}

impl<T: Send + 'static> SinkThread<T> {
    fn spawn(mut sink: Box<dyn Sink<T>>) -> Self {
        let (sender, receiver) = sync_channel(1);
        let handle = thread::spawn(move || {
            for (frame, picture) in receiver {
                sink.write(frame, picture)?;
            }
            Ok(sink)
        });
        Self { sender, handle }
    }
}

impl<T> SinkThread<T> {
    fn join(self) -> Result<Box<dyn Sink<T>>, OutputError> {
        drop(self.sender);
        self.handle
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl<T: Send> Sink<T> for Background<T> {
    fn write(&mut self, frame: i64, picture: Picture<T>) -> Result<(), OutputError> {
        self.threads.rotate_left(1);
        if self.threads[0].sender.send((frame, picture)).is_err() {
            // A thread stops early only on an error, which joining it gives.
            self.threads.remove(0).join()?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<(), OutputError> {
        // Every thread is joined before the first error is returned.
        let sinks: Vec<_> = self.threads.drain(..).map(SinkThread::join).collect();
        sinks.into_iter().try_for_each(|sink| sink?.finish())
    }
}

impl<T> Drop for Background<T> {
    /// Waits for the threads, so that their temporary files are gone before the process ends.
    fn drop(&mut self) {
        for thread in self.threads.drain(..) {
            // The render has been abandoned, so a further error does not matter.
            let _ = thread.join();
        }
    }
}
