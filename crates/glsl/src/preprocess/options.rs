//! What a load's options and the dialect decide about a run of the preprocessor.

use std::path::PathBuf;

#[derive(Clone, Debug, Default)]
pub struct PreprocessOptions {
    /// Names that the host defines, and a shader may define again.
    pub host_defines: Vec<(String, String)>,
    /// Names from `-D`, which win over a shader's own definition.
    pub user_defines: Vec<(String, String)>,
    pub include_folders: Vec<PathBuf>,
    /// An include whose name starts with this prefix is looked for in this folder alone.
    pub resource_root: Option<(&'static str, PathBuf)>,
    /// This may give a better reason than the usual one why the include of a name was not found.
    pub explain_include: Option<fn(&str) -> Option<String>>,
    /// Files that the host has built in: the name, and the text. A real file of that name wins.
    pub chunks: &'static [(&'static str, &'static str)],
    /// Whether a file that has been included is passed over from then on.
    pub includes_once: bool,
    /// Whether a condition may hold floats, `and`, `or` and `not`, as Godot's may.
    pub has_loose_conditions: bool,
}
