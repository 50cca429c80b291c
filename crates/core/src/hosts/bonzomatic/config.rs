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

#[derive(Default)]
pub(super) struct Config {
    /// By the sampler's name: the path, and where that is written. Those that are not there are left out.
    pub pictures: HashMap<String, (String, Span)>,
    /// The number of a MIDI controller, by the uniform's name.
    controllers: HashMap<String, u8>,
    smoothing: Option<f64>,
    gain: Option<f64>,
}

impl Config {
    /// From the shader's folder or the nearest above. A file of that name may be another program's, so
    /// a fault in it is only a warning.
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
        let object = json::parse(&sources, text, "Bonzomatic's settings")?;
        let (settings, mut config) = (
            Json {
                object: &object,
                text,
            },
            Self::default(),
        );
        let members = |key: &str| settings.object(key).into_iter().flat_map(Json::members);
        for (name, value) in members("textures") {
            if let Some(path) = value.as_string_lit()
                && reader.files.find(&path.value, file, &[]).is_some()
            {
                config.pictures.insert(
                    name.into(),
                    (path.value.to_string(), settings.span_of(value)),
                );
            }
        }
        for (name, value) in members("midi") {
            config
                .controllers
                .extend(json::number(value).map(|number| (name.into(), number as u8)));
        }
        let rendering = |key: &str| settings.object("rendering")?.number(key);
        Ok(Self {
            smoothing: rendering("fftSmoothFactor"),
            gain: rendering("fftAmplification"),
            ..config
        })
    }

    pub fn sound_form(&self, spectrum: Spectrum) -> SoundForm {
        SoundForm::Magnitudes {
            spectrum,
            smoothing: self.smoothing.unwrap_or(0.9).clamp(0.0, 1.0) as f32,
            gain: self.gain.unwrap_or(1.0) as f32,
        }
    }

    /// A knob runs from 0 to 1, and starts at 0.
    pub fn describe_knobs(&self, parameters: &mut [Parameter]) {
        for parameter in parameters
            .iter_mut()
            .filter(|each| each.shape == Shape::floats(1))
        {
            let is_knob = self.controllers.contains_key(&parameter.name)
                || parameter.name.to_lowercase().contains("midi");
            parameter.midi = parameter
                .midi
                .or(self.controllers.get(&parameter.name).copied());
            if is_knob && !parameter.has_default {
                parameter.set_default(vec![0.0]);
                parameter.range = Some(0.0..=1.0);
            }
        }
    }
}
