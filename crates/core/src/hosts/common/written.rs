//! A pass's code as its author wrote it, which an analysis keeps for editors.

use firebox_glsl::Grammar;
use firebox_glsl::preprocess::Expanded;

/// A `WrittenPass` is a pass's code after the preprocessor, and before the shared rewrites.
pub struct WrittenPass {
    pub expanded: Expanded,
    pub grammar: Grammar,
    pub host_names: Vec<HostName>,
    /// A host with a language of its own lists the functions that it calls, and goes by no other name.
    pub entry_points: Option<&'static [&'static str]>,
}

/// A `HostName` is a name that the host declares for the code.
pub struct HostName {
    pub name: String,
    /// This is GLSL, without the semicolon.
    pub declaration: String,
    pub help: &'static str,
}

/// `HostFiles` says how the files of a host are named and found.
#[derive(Default)]
pub struct HostFiles {
    /// Its shaders and their includes have these endings.
    pub endings: &'static [&'static str],
    /// A file with one of these endings is meant to be drawn, so it gets a pane even when it is broken.
    pub sure_endings: &'static [&'static str],
    /// A file with one of these endings may have `Host::parts`, and gets no pane in a folder.
    pub scene_endings: &'static [&'static str],
    /// An include with this ending is in the host's own language, and does not parse as GLSL.
    pub library_ending: Option<&'static str>,
    /// An include that starts with the first text is in the nearest folder that holds the second.
    pub project: Option<(&'static str, &'static str)>,
}
