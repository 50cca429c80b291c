//! Checks the names and values on the command line against the sketches that they are meant for.

use firebox_core::hosts::picture_number;
use firebox_core::sketch::Sketch;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};

use super::load_request::LoadRequest;

impl LoadRequest {
    /// Fails on a name that none of `sketches` has, and on a value that does not suit its parameter.
    pub fn check_settings(&self, sketches: &[&Sketch]) -> Result<(), Failure> {
        self.check_sampler_names(sketches)
            .and_then(|()| self.check_parameter_names(sketches))
            .map_err(|failure| match sketches {
                [only] => failure.in_file(only.path()),
                _ => failure,
            })?;
        for sketch in sketches {
            for config in self.pane_configs("", Some(sketch), true)? {
                config.settings.values(sketch)?;
            }
        }
        Ok(())
    }

    fn check_sampler_names(&self, sketches: &[&Sketch]) -> Result<(), Failure> {
        let mut samplers: Vec<&str> = Vec::new();
        for sketch in sketches {
            let sounds = sketch.sound.iter().flatten();
            let channels = sketch
                .channels()
                .chain(sounds.flat_map(|sound| sound.channels()));
            samplers.extend(channels.map(|channel| channel.name.as_str()));
        }
        for texture in &self.options.textures {
            if !samplers.contains(&texture.name.as_str()) {
                return Err(unknown_name("sampler", &texture.name, &samplers).into());
            }
        }
        for (number, picture) in self.options.pictures.iter().enumerate() {
            if samplers
                .iter()
                .all(|name| picture_number(name) != Some(number))
            {
                let message = format!(
                    "no sampler takes `{picture}`: there is no `u_tex{number}` or `iChannel{number}`"
                );
                let hint = format!("name the sampler, as in `--texture NAME={picture}`");
                let error = Diagnostic::error(Code::NoSuchName, message);
                return Err(error.hint(hint).into());
            }
        }
        Ok(())
    }

    fn check_parameter_names(&self, sketches: &[&Sketch]) -> Result<(), Failure> {
        let mut settings = self.settings.clone();
        for sweep in &self.sweeps {
            settings.assignments.push(sweep.0.clone());
        }
        settings.check_names(sketches)
    }
}
