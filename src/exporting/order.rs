//! An export that was picked from a menu, from the load to the files.

use std::path::PathBuf;
use std::sync::Arc;

use firebox_core::load::{self, Options, Shader};
use firebox_core::sketch::{TunedSketch, Values};
use firebox_core::validate::Precision;
use firebox_export::{ExportJob, export};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_media::MediaCache;

use super::files::write_export;
use super::menu::ExportChoice;
use crate::request::{InputFiles, RequestReads, WORLD};

/// An `ExportOrder` holds all that an export needs, so that any thread can carry it out.
pub struct ExportOrder {
    pub shader: Shader,
    pub options: Options,
    pub values: Values,
    pub precision: Precision,
    pub choice: ExportChoice,
    /// These belong to other shaders, and must not be overwritten either.
    pub other_inputs: Vec<PathBuf>,
}

/// An `ExportReceipt` says what an export wrote.
pub struct ExportReceipt {
    output: PathBuf,
    /// This many files were written beside `output`.
    other_file_count: usize,
    pub warnings: Vec<Diagnostic>,
}

impl ExportOrder {
    /// Loads the shader as the `export` command would, and writes it to the menu's place for it.
    pub fn carry_out(mut self) -> Result<ExportReceipt, Failure> {
        // An export must not open the microphone or the camera.
        self.options.is_live = false;
        self.options.devices.clear();
        let mut media = MediaCache::default();
        let loaded = load::load(WORLD, &self.shader, &self.options, &mut media);
        let tuned = TunedSketch {
            label: self.shader.name(),
            sketch: Arc::new(loaded.outcome?),
            values: self.values,
        };
        let output = self.choice.item.output_for(&self.shader);
        let job = ExportJob {
            world: WORLD,
            shader: &self.shader,
            options: &self.options,
            tuned: &tuned,
            precision: self.precision,
            settings: self.choice.settings(&output),
        };
        let exported = export(&job, self.choice.item.target, &mut media)?;

        let reads = RequestReads {
            files: loaded.read_set,
            shaders: vec![self.shader],
            ..RequestReads::default()
        };
        let others = self.other_inputs.iter().map(PathBuf::as_path);
        let inputs = InputFiles::of(&reads, &self.options).including(others);
        write_export(&output, &exported, &inputs)?;

        // The other notes are about the shader, and are on show already. A stand-in is written out.
        let mut warnings = tuned.sketch.notes_with(&tuned.values);
        warnings.retain(|note| note.code == Code::StandIn);
        warnings.extend(exported.warnings);
        Ok(ExportReceipt {
            output,
            other_file_count: exported.other_files.len(),
            warnings,
        })
    }
}

impl ExportReceipt {
    /// Says where the files went.
    pub fn summary(&self) -> String {
        let output = self.output.display();
        match self.other_file_count {
            0 => format!("wrote {output}"),
            1 => format!("wrote {output} and 1 file beside it"),
            count => format!("wrote {output} and {count} files beside it"),
        }
    }
}
