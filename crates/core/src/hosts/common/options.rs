//! What the user asks of a load.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use firebox_glsl::preprocess::PreprocessOptions;

use crate::files::{Files, Overlay};
use crate::sketch::{Assignment, Device, Language};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub include_folders: Vec<PathBuf>,
    pub defines: Vec<(String, String)>,
    /// Pictures for samplers, by the sampler's name.
    pub textures: Vec<Assignment>,
    /// Pictures that are named with no sampler, in order.
    pub pictures: Vec<String>,
    /// Whose conventions to use where the text cannot tell.
    pub host: Option<String>,
    /// The preset to start from. One that is a Godot material brings its textures.
    pub preset: Option<String>,
    /// A folder with the user's copies of Shadertoy's media.
    pub media: Option<PathBuf>,
    /// Which of the shaders in a JSON file or a Godot scene: its id, its name, or its number from 1.
    pub choice: Option<String>,
    /// The one language to read GLSL as, in place of trying each.
    pub language: Option<Language>,
    /// Whether the sketch is for a window or a terminal, where a stand-in may move and a device may open.
    pub is_live: bool,
    /// Those that the user has turned on for every shader that wants them.
    pub devices: BTreeSet<Device>,
    /// An editor's text, for the files that it has not saved.
    pub unsaved: Overlay,
}

impl Options {
    /// How to preprocess `root`, before a host adds its own names.
    pub fn for_preprocessor(&self, files: &dyn Files, root: &Path) -> PreprocessOptions {
        let mut include_folders = self.include_folders.clone();
        include_folders.push(root.parent().unwrap_or(Path::new("")).to_owned());
        // npm puts libraries such as LYGIA in a `node_modules` at or above the shader.
        // Those that do not exist are searched too, so that the read set notices when one appears.
        let absolute = files.absolute(root).unwrap_or_default();
        let above = absolute.ancestors().skip(1);
        include_folders.extend(above.map(|folder| folder.join("node_modules")));
        PreprocessOptions {
            include_folders,
            user_defines: self.defines.clone(),
            ..PreprocessOptions::default()
        }
    }

    /// What the command line gives to `sampler`.
    pub fn texture(&self, sampler: &str) -> Option<&str> {
        match self.textures.iter().rfind(|each| each.name == sampler) {
            Some(last) => Some(&last.value),
            // One sound makes all three of Bonzomatic's spectra.
            None if sampler.starts_with("texFFT")
                && let Some(other) = self
                    .textures
                    .iter()
                    .rfind(|each| each.name.starts_with("texFFT")) =>
            {
                Some(&other.value)
            }
            None => self
                .pictures
                .get(Self::picture_number(sampler)?)
                .map(String::as_str),
        }
    }

    /// Which of `pictures` a sampler takes. Each host numbers its samplers in its own way.
    pub fn picture_number(sampler: &str) -> Option<usize> {
        match sampler {
            "inputImage" | "inputBuffer" | "startImage" | "TEXTURE" | "texFFT"
            | "texFFTSmoothed" | "texFFTIntegrated" => Some(0),
            "endImage" => Some(1),
            _ => ["u_tex", "u_texture_", "iChannel", "tex"]
                .iter()
                .find_map(|prefix| sampler.strip_prefix(prefix)?.parse().ok()),
        }
    }
}
