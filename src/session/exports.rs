//! Exports a pane as it is on show, on a thread of its own.

use std::path::PathBuf;
use std::sync::Arc;

use firebox_core::load::Shader;
use firebox_core::rewrite::numbers::NumberEdits;
use firebox_core::sketch::Sketch;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::event::{Event, EventSender, FinishedExport};
use super::log::Log;
use super::panic;
use crate::exporting::{ExportOrder, ExportReceipt, command_line};
use crate::{edit, threads};

/// An `Exporter` runs one export at a time, and remembers how the last one went.
pub struct Exporter {
    send_event: EventSender,
    is_busy: bool,
    last: Option<FinishedExport>,
}

impl Exporter {
    /// Makes an exporter whose threads report through `send_event`.
    pub fn new(send_event: EventSender) -> Self {
        Self {
            send_event,
            is_busy: false,
            last: None,
        }
    }

    /// Says whether an export is under way.
    pub fn is_busy(&self) -> bool {
        self.is_busy
    }

    /// Says how the last export went, if it was of `shader`.
    pub fn outcome_for(&self, shader: &Shader) -> Option<&Result<ExportReceipt, Failure>> {
        let last = self.last.as_ref().filter(|last| last.shader == *shader)?;
        Some(&last.outcome)
    }

    /// Starts `order` on the text of `sketch`, with `numbers` changed in it.
    pub(super) fn start(
        &mut self,
        order: ExportOrder,
        sketch: Arc<Sketch>,
        numbers: NumberEdits,
    ) -> Result<(), Failure> {
        let send_event = self.send_event.clone();
        let run = move || {
            let finished = run(order, &sketch, &numbers);
            send_event(Event::Exported(Box::new(finished)));
        };
        let thread = threads::with_deep_stack("export");
        thread.spawn(run).map_err(threads::cannot_start)?;
        self.is_busy = true;
        Ok(())
    }

    /// Tells the user how an export went.
    pub(super) fn finish(&mut self, finished: FinishedExport, log: &mut Log) {
        log.add_line(finished.how_to_repeat.clone());
        match &finished.outcome {
            Ok(receipt) if receipt.warnings.is_empty() => log.show_outcome(Ok(receipt.summary())),
            Ok(receipt) => {
                log.add_diagnostics(receipt.warnings.clone());
                log.show_outcome(Ok(format!("{}, with warnings", receipt.summary())));
            }
            Err(failure) => log.show_outcome(Err(failure.clone())),
        }
        self.is_busy = false;
        self.last = Some(finished);
    }

    /// Forgets any refusal of `shader`, which a save may have mended.
    pub(super) fn forget_refusal(&mut self, shader: &Shader) {
        self.last
            .take_if(|last| last.shader == *shader && last.outcome.is_err());
    }
}

/// Lists the files that `sketch` was read from.
pub fn source_paths(sketch: &Sketch) -> impl Iterator<Item = PathBuf> {
    let on_disk = sketch.sources.iter().filter(|file| file.encoding.is_some());
    on_disk.map(|file| file.path.clone())
}

fn run(order: ExportOrder, sketch: &Sketch, numbers: &NumberEdits) -> FinishedExport {
    let is_saved = numbers.is_empty() && edit::check_unchanged(sketch).is_ok();
    let opening = if is_saved {
        "as a command"
    } else {
        "as a command, once the files hold the code on show"
    };
    FinishedExport {
        shader: order.shader.clone(),
        how_to_repeat: format!("{opening}: {}", command_line(&order, sketch)),
        outcome: panic::catch(|| export_as_shown(order, sketch, numbers))
            .unwrap_or_else(|message| Err(panic::crash_error("the export crashed", &message))),
    }
}

/// The files may have moved on, as after a broken save or a pin, so the sketch's own text is loaded.
fn export_as_shown(
    mut order: ExportOrder,
    sketch: &Sketch,
    numbers: &NumberEdits,
) -> Result<ExportReceipt, Failure> {
    let mut left_out = None;
    for file in sketch.sources.ids() {
        let source = &sketch.sources[file];
        let shown = edit::text_with_numbers(sketch, file, numbers);
        match &mut order.shader {
            Shader::Text { text, .. } if file == sketch.root => *text = shown.into(),
            _ if source.encoding.is_some() => {
                let texts = &mut order.options.unsaved;
                texts.insert(source.path.clone(), shown.into_bytes());
            }
            _ if shown != source.text => left_out = Some(sketch.sources.whole(file)),
            _ => {}
        }
    }
    let mut receipt = order.carry_out()?;
    if left_out.is_some() {
        let message = "the dragged numbers are left out, because their code has no file of its own";
        let warning = Diagnostic::warning(Code::ExportDiffers, message);
        receipt.warnings.push(warning.at(left_out));
    }
    Ok(receipt)
}
