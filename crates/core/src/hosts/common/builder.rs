//! What the hosts share while they put one sketch together.

use std::collections::BTreeSet;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, Faults};
use firebox_glsl::{FileId, Span};

use super::options::Options;
use super::written::WrittenPass;
use crate::World;
use crate::files::Reader;
use crate::media::Media;
use crate::sketch::{Credit, Device, Parameter, Pass, Preset, Surface};
use crate::validate::Validator;

/// A `Purpose` is what a load is for.
pub enum Purpose<'a> {
    /// Pictures are decoded, and the first fault ends the load.
    Draw(&'a mut dyn Media),
    /// Pictures are only looked for, and the load goes past every fault that it can.
    Analyse,
}

/// A `Builder` gathers the parts of one sketch while a host makes its passes.
pub struct Builder<'a> {
    pub reader: Reader<'a>,
    pub validator: &'a dyn Validator,
    pub options: &'a Options,
    pub purpose: Purpose<'a>,
    pub faults: Faults,
    pub parameters: Vec<Parameter>,
    pub notes: Vec<Diagnostic>,
    /// The host has these presets, besides any in comments.
    pub presets: Vec<Preset>,
    pub sound: Option<Result<Pass, Failure>>,
    pub credit: Credit,
    pub surface: Option<Surface>,
    pub wanted_devices: BTreeSet<Device>,
    /// This names the wanted shader, in a file that has several.
    pub part: Option<String>,
    /// The comments of these files may hold presets.
    pub code_files: BTreeSet<FileId>,
    /// Each of these files was opened as a pass, and has the place that names it.
    pub pass_files: Vec<(FileId, Span)>,
    /// Only an analysis keeps these.
    pub written: Vec<WrittenPass>,
    /// Something generated stands in for each of these media.
    pub(super) stand_ins: BTreeSet<String>,
    /// The shader names these devices, and the user has not allowed them.
    pub(super) closed_devices: BTreeSet<Device>,
}

impl<'a> Builder<'a> {
    /// Makes a builder that has read nothing yet.
    pub fn new(world: World<'a>, options: &'a Options, purpose: Purpose<'a>) -> Self {
        let faults = match purpose {
            Purpose::Draw(_) => Faults::default(),
            Purpose::Analyse => Faults::collecting(),
        };
        let mut reader = Reader::new(world.files);
        reader.files.overlay = options.unsaved.clone();
        Self {
            reader,
            validator: world.validator,
            options,
            purpose,
            faults,
            parameters: Vec::new(),
            notes: Vec::new(),
            presets: Vec::new(),
            sound: None,
            credit: Credit::default(),
            surface: None,
            wanted_devices: BTreeSet::new(),
            part: options.choice.clone(),
            code_files: BTreeSet::new(),
            pass_files: Vec::new(),
            stand_ins: BTreeSet::new(),
            closed_devices: BTreeSet::new(),
            written: Vec::new(),
        }
    }

    /// Says whether the load only looks at the code.
    pub fn is_analysing(&self) -> bool {
        matches!(self.purpose, Purpose::Analyse)
    }

    /// Adds one pass's parameters. Passes that declare the same name share one value.
    pub fn add_parameters(&mut self, parameters: Vec<Parameter>) -> Result<(), Failure> {
        let earlier = self.parameters.len();
        for parameter in parameters {
            let mut of_other_passes = self.parameters[..earlier].iter_mut();
            match of_other_passes.find(|known| known.name == parameter.name) {
                None => self.parameters.push(parameter),
                Some(known) if known.shape != parameter.shape => {
                    let message = format!("`{}` is a {} in another pass", known.name, known.shape);
                    let span = parameter.span;
                    let error = self.reader.error(Code::TypeMismatch, span, message);
                    self.faults.report(error)?;
                }
                Some(known) if parameter.has_default && !known.has_default => *known = parameter,
                Some(_) => {}
            }
        }
        Ok(())
    }
}
