//! What a load's options and the host decide about a run of the preprocessor.

use std::path::PathBuf;

/// `PreprocessOptions` are what the user and the host decide about one run.
#[derive(Clone, Debug, Default)]
pub struct PreprocessOptions {
    /// The host defines these names, and a shader may define them again.
    pub host_defines: Vec<(String, String)>,
    /// These names come from `-D`, and win over a shader's own definition.
    pub user_defines: Vec<(String, String)>,
    pub include_folders: Vec<PathBuf>,
    /// An include whose name starts with this prefix is looked for in this folder alone.
    pub resource_root: Option<(&'static str, PathBuf)>,
    /// This may give a better reason than the usual one why the include of a name was not found.
    pub explain_include: Option<fn(&str) -> Option<String>>,
    /// The host has these files built in, each as a name and a text. A real file of that name wins.
    pub chunks: &'static [(&'static str, &'static str)],
    /// If this is set, a file that has been included is passed over from then on.
    pub includes_once: bool,
    /// If this is set, a condition may hold floats, `and`, `or` and `not`, as in gdshader.
    pub has_loose_conditions: bool,
}
