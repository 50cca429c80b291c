//! What the user asks of a load.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use firebox_glsl::preprocess::PreprocessOptions;

use crate::files::{Files, Overlay};
use crate::hosts;
use crate::sketch::{Assignment, Device, Language};

/// `Options` holds what the user asks of a load.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub include_folders: Vec<PathBuf>,
    pub defines: Vec<(String, String)>,
    /// Each binds a picture to the sampler that it names.
    pub textures: Vec<Assignment>,
    /// These pictures were named with no sampler, in this order.
    pub pictures: Vec<String>,
    /// This host's conventions are used where the text cannot tell.
    pub host: Option<String>,
    /// The sketch starts from this preset. One that is a material brings its textures.
    pub preset: Option<String>,
    /// This folder holds the user's copies of a site's media.
    pub media: Option<PathBuf>,
    /// This picks one of the shaders in a project or a scene, by its id, its name, or its number from 1.
    pub choice: Option<String>,
    /// GLSL is read as this one language, in place of trying each.
    pub language: Option<Language>,
    /// This is set for a window or a terminal, where a stand-in may move and a device may open.
    pub is_live: bool,
    /// The user has turned these on for every shader that wants them.
    pub devices: BTreeSet<Device>,
    /// This is read in place of the disk, such as the text that an editor has not saved.
    pub unsaved: Overlay,
}

impl Options {
    /// Says how to preprocess `root`, before a host adds its own names.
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
            explain_include: Some(hosts::explain_include),
            ..PreprocessOptions::default()
        }
    }

    /// Gives what the command line binds to `sampler`.
    pub fn texture(&self, sampler: &str) -> Option<&str> {
        let given = || self.textures.iter().rev();
        let named = given()
            .find(|each| each.name == sampler)
            .or_else(|| given().find(|each| hosts::shares_texture(sampler, &each.name)));
        match named {
            Some(last) => Some(&last.value),
            None => Some(self.pictures.get(hosts::picture_number(sampler)?)?),
        }
    }
}
