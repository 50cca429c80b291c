//! The panes that a shader gets: one, or one for each combination of swept and shown values.

use firebox_core::sketch::{Assignment, Settings, Show, Sketch, Sweep};
use firebox_glsl::diagnostic::Failure;

use super::load_request::{LoadRequest, LoadedShader, check_pane_count};

/// A `PaneConfig` holds the label and the starting values of one pane.
#[derive(Clone, Default)]
pub struct PaneConfig {
    pub label: String,
    pub settings: Settings,
    /// These are the assignments in `settings` that come from sweeps.
    pub swept: Vec<Assignment>,
    pub show: Option<Show>,
}

impl PaneConfig {
    fn with_swept_value(&self, assignment: &Assignment) -> Self {
        let label = format!("{}  {}={}", self.label, assignment.name, assignment.value);
        let mut config = self.clone();
        config.label = label.trim().to_owned();
        config.settings.assignments.push(assignment.clone());
        config.swept.push(assignment.clone());
        config
    }
}

impl LoadRequest {
    /// Gives the panes of each of `shaders`, in the same order.
    pub fn all_pane_configs(
        &self,
        shaders: &[LoadedShader],
    ) -> Result<Vec<Vec<PaneConfig>>, Failure> {
        let is_only_shader = shaders.len() == 1;
        let mut configs = Vec::new();
        for loaded in shaders {
            let name = distinct_name(loaded, shaders);
            let sketch = loaded.outcome.as_deref().ok();
            configs.push(self.pane_configs(&name, sketch, is_only_shader)?);
        }
        check_pane_count(configs.iter().map(Vec::len).sum())?;
        Ok(configs)
    }

    /// Gives the panes of one shader. If it did not load, it has no `sketch`, and every sweep is taken to
    /// apply.
    pub fn pane_configs(
        &self,
        name: &str,
        sketch: Option<&Sketch>,
        is_only_shader: bool,
    ) -> Result<Vec<PaneConfig>, Failure> {
        let mut sweeps: Vec<&Sweep> = self.sweeps.iter().collect();
        sweeps.retain(|sweep| sketch.is_none_or(|each| each.parameter(&sweep.0.name).is_some()));
        // The swept or shown values are enough to tell the panes of a single shader apart.
        let label = if is_only_shader && (!sweeps.is_empty() || self.shows.len() > 1) {
            String::new()
        } else {
            name.to_owned()
        };
        let mut configs = vec![PaneConfig {
            label,
            settings: self.settings.clone(),
            ..PaneConfig::default()
        }];
        for sweep in sweeps {
            let parameter = sketch.and_then(|sketch| sketch.parameter(&sweep.0.name));
            let steps = sweep.steps(parameter);
            check_pane_count(configs.len() * steps.len())?;
            configs = configs
                .iter()
                .flat_map(|config| steps.iter().map(|step| config.with_swept_value(step)))
                .collect();
        }
        if self.shows.is_empty() {
            return Ok(configs);
        }
        check_pane_count(configs.len() * self.shows.len())?;
        let showing = configs.iter().flat_map(|config| {
            self.shows.iter().map(|show| PaneConfig {
                show: Some(show.clone()),
                ..config.clone()
            })
        });
        Ok(showing.collect())
    }
}

/// Gives the shader's file name, or its whole path if another of `all` has the same file name.
fn distinct_name(loaded: &LoadedShader, all: &[LoadedShader]) -> String {
    let shader = &loaded.shader;
    let is_ambiguous = all
        .iter()
        .any(|other| other.shader != *shader && other.shader.name() == shader.name());
    if is_ambiguous {
        shader.full_name()
    } else {
        shader.name()
    }
}
