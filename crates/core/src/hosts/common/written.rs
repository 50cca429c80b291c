//! A pass's code as its author wrote it, which an analysis keeps for editors.

use firebox_glsl::Grammar;
use firebox_glsl::preprocess::Expanded;

pub struct WrittenPass {
    pub expanded: Expanded,
    pub grammar: Grammar,
    /// What the host declares for the code.
    pub host_names: Vec<HostName>,
}

pub struct HostName {
    pub name: String,
    /// As GLSL, without the semicolon.
    pub declaration: String,
    pub help: &'static str,
}
