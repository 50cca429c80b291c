//! What a load's options and the dialect decide about a run of the preprocessor.

use std::path::PathBuf;

#[derive(Clone, Debug, Default)]
pub struct PreprocessOptions {
    /// Names that the host defines, and a shader may define again.
    pub host_defines: Vec<(String, String)>,
    /// Names from `-D`, which win over a shader's own definition.
    pub user_defines: Vec<(String, String)>,
    pub include_folders: Vec<PathBuf>,
    /// The folder that `res://` stands for.
    pub resource_root: Option<PathBuf>,
}
