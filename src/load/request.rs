//! From what the user asked for to the panes that show it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Shader, fires, folder};
use crate::base::diagnostic::{Diagnostic, Failure, unknown_name};
use crate::base::limits;
use crate::load;
use crate::media::ImageCache;
use crate::sketch::{Assignment, Settings, Sketch, Sweep};
use crate::source::ReadSet;

#[derive(Clone, Debug, Default)]
pub struct LoadRequest {
    /// Files and folders. None stands for the built-in fires.
    pub paths: Vec<PathBuf>,
    pub options: load::Options,
    pub settings: Settings,
    pub sweeps: Vec<Sweep>,
}

/// One shader after one load.
pub struct LoadedShader {
    pub shader: Shader,
    pub outcome: Result<Arc<Sketch>, Failure>,
    pub read_set: ReadSet,
}

/// All that a load of a lineup looked at.
#[derive(Default)]
pub struct RequestReads {
    /// To find the shaders in folders.
    pub folders: ReadSet,
    /// To load them.
    pub files: ReadSet,
    pub shaders: Vec<Shader>,
}

impl RequestReads {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.paths().chain(self.folders.paths())
    }

    /// Whether loading `lineup` again could give other panes. Not every change in a folder can.
    pub fn is_stale(&mut self, lineup: &LoadRequest) -> bool {
        if self.folders.is_stale() {
            let mut folders = ReadSet::default();
            if lineup.shaders(&mut folders).unwrap_or_default() != self.shaders {
                return true;
            }
            self.folders = folders;
        }
        self.files.is_stale()
    }
}

/// One pane, before it runs.
#[derive(Clone, Default)]
pub struct PaneConfig {
    pub label: String,
    pub settings: Settings,
    /// Those of the settings that tell it from the other panes of its shader.
    pub swept: Vec<Assignment>,
}

impl LoadRequest {
    /// The shaders that the paths stand for. What was looked at in folders goes into `read_set`.
    pub fn shaders(&self, read_set: &mut ReadSet) -> Result<Vec<Shader>, Failure> {
        let mut shaders = if self.paths.is_empty() {
            fires::shaders()
        } else {
            Vec::new()
        };
        for path in &self.paths {
            if !path.is_dir() {
                shaders.push(Shader::File(path.clone()));
                continue;
            }
            let fault = |message: String| Diagnostic::error(message).in_file(path);
            let found = folder::shaders_in(path, read_set)
                .map_err(|error| fault(format!("cannot read this folder: {error}")))?;
            if found.is_empty() {
                return Err(fault("there is no shader in this folder".into()).into());
            }
            shaders.extend(found.into_iter().map(Shader::File));
        }
        Ok(shaders)
    }

    pub fn load(&self, shader: Shader, images: &mut ImageCache) -> LoadedShader {
        let loaded = load::load(&shader, &self.options, images);
        LoadedShader {
            shader,
            outcome: loaded.outcome.map(Arc::new),
            read_set: loaded.read_set,
        }
    }

    /// Loads every shader, for panes.
    pub fn load_all(
        &self,
        read_set: &mut ReadSet,
        images: &mut ImageCache,
    ) -> Result<Vec<LoadedShader>, Failure> {
        let shaders = self.shaders(read_set)?;
        check_count(shaders.len())?;
        Ok(shaders
            .into_iter()
            .map(|shader| self.load(shader, images))
            .collect())
    }

    /// Fails on a name that none of `sketches` has, and on a value that does not suit its parameter.
    pub fn check_settings(&self, sketches: &[&Sketch]) -> Result<(), Failure> {
        let mut named = self.settings.clone();
        named
            .assignments
            .extend(self.sweeps.iter().map(|sweep| sweep.0.clone()));
        let samplers: Vec<&str> = sketches
            .iter()
            .flat_map(|sketch| sketch.channels())
            .map(|channel| channel.name.as_str())
            .collect();
        let stray = self
            .options
            .textures
            .iter()
            .find(|texture| !samplers.contains(&texture.name.as_str()));
        let checked = stray.map_or(Ok(()), |texture| {
            Err(unknown_name("sampler", &texture.name, &samplers).into())
        });
        checked
            .and_then(|()| named.check_names(sketches))
            .map_err(|failure: Failure| match sketches {
                [only] => failure.in_file(only.path()),
                _ => failure,
            })?;
        for sketch in sketches {
            self.pane_configs("", Some(sketch), true)?
                .iter()
                .try_for_each(|config| config.settings.values(sketch).map(drop))?;
        }
        Ok(())
    }

    /// The panes of each of `entries`: one, or one for each combination of swept values.
    pub fn seat_all(&self, entries: &[LoadedShader]) -> Result<Vec<Vec<PaneConfig>>, Failure> {
        let name = |entry: &LoadedShader| {
            entry
                .shader
                .path()
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let config = |entry: &LoadedShader| {
            let is_ambiguous = entries
                .iter()
                .any(|other| name(other) == name(entry) && other.shader != entry.shader);
            let label = if is_ambiguous {
                entry.shader.path().display().to_string()
            } else {
                name(entry)
            };
            self.pane_configs(&label, entry.outcome.as_deref().ok(), entries.len() == 1)
        };
        let pane_configs: Vec<Vec<PaneConfig>> =
            entries.iter().map(config).collect::<Result<_, _>>()?;
        check_count(pane_configs.iter().map(Vec::len).sum()).map(|()| pane_configs)
    }

    pub fn pane_configs(
        &self,
        name: &str,
        sketch: Option<&Sketch>,
        is_alone: bool,
    ) -> Result<Vec<PaneConfig>, Failure> {
        let sweeps: Vec<&Sweep> = self
            .sweeps
            .iter()
            .filter(|sweep| sketch.is_none_or(|sketch| sketch.parameter(&sweep.0.name).is_some()))
            .collect();
        let label = if is_alone && !sweeps.is_empty() {
            String::new()
        } else {
            name.to_owned()
        };
        let mut pane_configs = vec![PaneConfig {
            label,
            settings: self.settings.clone(),
            swept: Vec::new(),
        }];
        for sweep in sweeps {
            let steps = sweep.steps(sketch.and_then(|sketch| sketch.parameter(&sweep.0.name)));
            check_count(pane_configs.len() * steps.len())?;
            let stepped = pane_configs
                .iter()
                .flat_map(|config| steps.iter().map(move |step| (config.clone(), step)))
                .map(|(mut config, step)| {
                    config.label = format!("{}  {}={}", config.label, step.name, step.value)
                        .trim()
                        .to_owned();
                    config.settings.assignments.push(step.clone());
                    config.swept.push(step.clone());
                    config
                });
            pane_configs = stepped.collect();
        }
        Ok(pane_configs)
    }
}

pub fn check_count(panes: usize) -> Result<(), Failure> {
    if panes > limits::PANES {
        return Err(Diagnostic::error(format!(
            "{panes} panes are more than the limit of {}",
            limits::PANES
        ))
        .into());
    }
    Ok(())
}

/// The sketch of every entry, or all that is wrong with them.
pub fn sketches(entries: &[LoadedShader]) -> Result<Vec<&Sketch>, Failure> {
    let faults: Vec<Diagnostic> = entries
        .iter()
        .filter_map(|entry| entry.outcome.clone().err())
        .flat_map(|failure| failure.0)
        .collect();
    if faults.is_empty() {
        Ok(entries
            .iter()
            .filter_map(|entry| entry.outcome.as_deref().ok())
            .collect())
    } else {
        Err(Failure(faults))
    }
}

/// The columns and rows that make `count` panes of shape `aspect` largest in `area`.
pub fn grid(count: usize, area: [f64; 2], aspect: f64) -> [u32; 2] {
    let count = count.max(1) as u32;
    let height = |[columns, rows]: [u32; 2]| {
        (area[0] / f64::from(columns) / aspect).min(area[1] / f64::from(rows))
    };
    let shapes = (1..=count)
        .map(|columns| count.div_ceil(columns))
        .map(|rows| [count.div_ceil(rows), rows]);
    // Of equals `max_by` takes the last, which is the one most side by side.
    shapes
        .max_by(|a, b| {
            (height(*a) * 64.0)
                .round()
                .total_cmp(&(height(*b) * 64.0).round())
        })
        .unwrap_or([1, 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grid_follows_the_shape_of_the_window() {
        let shape = |count: usize, area: [f64; 2]| grid(count, area, 4.0 / 3.0);
        assert_eq!(shape(2, [800.0, 600.0]), [2, 1]);
        assert_eq!(shape(4, [800.0, 600.0]), [2, 2]);
        assert_eq!(shape(5, [1280.0, 720.0]), [3, 2]);
        assert_eq!(shape(5, [2000.0, 300.0]), [5, 1]);
        assert_eq!(shape(3, [300.0, 900.0]), [1, 3]);
    }
}
