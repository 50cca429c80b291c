//! A loaded shader, as the library shows it.

use std::path::Path;
use std::sync::Arc;

use firebox_core::load::Shader;
use firebox_core::sketch::{self, Assignment, Settings, Values};

use super::error::Error;
use crate::request::load_alone;

/// A `Sketch` is a loaded shader, with its passes, textures and the values of its parameters. Needs no GPU.
#[derive(Clone)]
pub struct Sketch {
    pub(super) loaded: Arc<sketch::Sketch>,
    pub(super) values: Values,
}

impl Sketch {
    /// Loads a shader of any host that firebox knows, with the files that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_shader(&Shader::File(path.as_ref().into()))
    }

    /// Loads `text` as though it were the file `name`: errors give that name, and includes are looked for
    /// beside it.
    pub fn from_source(name: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        Self::from_shader(&Shader::Text {
            name: name.as_ref().into(),
            text: text.to_owned().into(),
        })
    }

    fn from_shader(shader: &Shader) -> Result<Self, Error> {
        let outcome = load_alone(shader, &Default::default()).outcome;
        Ok(Self {
            loaded: Arc::new(outcome.map_err(Error::new)?),
            values: Values::new(),
        })
    }

    /// Gives a parameter a value, written as for `--set`: `0.5`, `1,0.45,0`, `true` or a choice.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        set_parameter(&self.loaded, &mut self.values, name, value)
    }
}

/// Checks `value` against the parameter `name` of `sketch`, and stores it in `values`.
pub(super) fn set_parameter(
    sketch: &sketch::Sketch,
    values: &mut Values,
    name: &str,
    value: &str,
) -> Result<(), Error> {
    let settings = Settings {
        preset: None,
        assignments: vec![Assignment {
            name: name.into(),
            value: value.into(),
        }],
    };
    settings.check_names(&[sketch]).map_err(Error::new)?;
    values.extend(settings.values(sketch).map_err(Error::new)?);
    Ok(())
}
