//! Bonzomatic's `config.json`. Only its textures, knobs and spectrum are read: no command in it is run.

use std::collections::HashMap;

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{FileId, Shape, Span};

use crate::files::Reader;
use crate::hosts::common::Builder;
use crate::hosts::common::json::{self, Json};
use crate::limits;
use crate::sketch::{Parameter, SoundForm, Spectrum};

const NAME: &str = "config.json";

/// A `Config` holds what firebox takes from Bonzomatic's settings.
#[derive(Default)]
pub(super) struct Config {
    /// Each sampler whose picture exists has its path here, and the place where that is written.
    pub pictures: HashMap<String, (String, Span)>,
    /// Each uniform that a knob turns has the number of its MIDI controller here.
    controllers: HashMap<String, u8>,
    smoothing: Option<f64>,
    gain: Option<f64>,
}

impl Config {
    /// Reads the settings in the shader's folder or the nearest above. A file of that name may be another
    /// program's, so a fault in it is only a warning.
    pub fn near(shader: FileId, builder: &mut Builder<'_>) -> Self {
        let files = &mut builder.reader.files;
        let path = files.sources[shader].path.clone();
        let opened = files
            .folder_above_with(&path, NAME)
            .and_then(|folder| files.open(&folder.join(NAME), limits::MIB).ok());
        let Some(file) = opened else {
            return Self::default();
        };
        Self::read(&mut builder.reader, file).unwrap_or_else(|failure| {
            builder.notes.extend(failure.into_warnings());
            Self::default()
        })
    }

    fn read(reader: &mut Reader, file: FileId) -> Result<Self, Failure> {
        let sources = reader.files.sources.clone();
        let text = json::whole(&sources, file);
        let object = &json::parse(&sources, text, "Bonzomatic's settings")?;
        let settings = Json { object, text };
        let mut config = Self::default();
        let members = |key: &str| settings.object(key).into_iter().flat_map(Json::members);
        for (name, value) in members("textures") {
            if let Some(path) = value.as_string_lit()
                && reader.files.find(&path.value, file, &[]).is_some()
            {
                let picture = (path.value.to_string(), settings.span_of(value));
                config.pictures.insert(name.into(), picture);
            }
        }
        for (name, value) in members("midi") {
            let controller = json::number(value).map(|number| (name.into(), number as u8));
            config.controllers.extend(controller);
        }
        let rendering = |key: &str| settings.object("rendering")?.number(key);
        Ok(Self {
            smoothing: rendering("fftSmoothFactor"),
            gain: rendering("fftAmplification"),
            ..config
        })
    }

    /// Says how the sound becomes the texture of `spectrum`.
    pub fn sound_form(&self, spectrum: Spectrum) -> SoundForm {
        SoundForm::Magnitudes {
            spectrum,
            smoothing: self.smoothing.unwrap_or(0.9).clamp(0.0, 1.0) as f32,
            gain: self.gain.unwrap_or(1.0) as f32,
        }
    }

    /// Ties the floats among `parameters` to their MIDI knobs. A knob runs from 0 to 1, and starts at 0.
    pub fn describe_knobs(&self, parameters: &mut [Parameter]) {
        let is_float = |each: &&mut Parameter| each.shape == Shape::floats(1);
        for parameter in parameters.iter_mut().filter(is_float) {
            let controller = self.controllers.get(&parameter.name).copied();
            let is_knob = controller.is_some() || parameter.name.to_lowercase().contains("midi");
            parameter.midi = parameter.midi.or(controller);
            if is_knob && !parameter.has_default {
                parameter.set_default(vec![0.0]);
                parameter.range = Some(0.0..=1.0);
            }
        }
    }
}
