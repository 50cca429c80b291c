//! What goes into compiling a pass, and what comes out.

use std::collections::BTreeSet;
use std::sync::Arc;

use firebox_glsl::FileId;
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::preprocess::MacroHistory;

use super::adaptation::Adaptation;
use super::convention::Convention;
use crate::hosts::common::WrittenPass;
use crate::hosts::common::channels::ChannelRequests;
use crate::hosts::common::directives::Directives;
use crate::hosts::common::interface::Interface;
use crate::sketch::{PassKind, ShaderCode};

/// A `PassSource` is all that a host says about one pass, before it is compiled.
#[derive(Clone)]
pub struct PassSource<'a> {
    /// They are read as one text. The last is the pass's own.
    pub files: &'a [FileId],
    pub convention: Convention,
    /// This macro picks the pass out of a file that holds several.
    pub define: Option<&'a str>,
    /// The project binds these channels, and a file's own directives add to them.
    pub requests: ChannelRequests,
    /// This decides between the entry points, in code that has several.
    pub kind: PassKind,
    pub adaptation: Adaptation,
}

impl<'a> PassSource<'a> {
    /// Makes the source of an image pass in plain GLSL.
    pub fn new(files: &'a [FileId], convention: Convention) -> Self {
        Self {
            files,
            convention,
            define: None,
            requests: ChannelRequests::new(),
            kind: PassKind::Image,
            adaptation: Adaptation::default(),
        }
    }

    /// Gives the file that no other pass shares.
    pub(super) fn own_file(&self) -> FileId {
        self.files.last().copied().unwrap_or_default()
    }
}

/// An `UnboundPass` is a compiled pass whose channels are not bound yet.
pub struct UnboundPass {
    pub file: FileId,
    pub code: ShaderCode,
    pub vertex: Option<ShaderCode>,
    pub interface: Interface,
    pub directives: Directives,
    /// Conditionals test these names, and nothing defines them.
    pub undefined_switches: BTreeSet<String>,
    /// Its code came from these files.
    pub files: Vec<FileId>,
    /// A pass whose entry point is `mainCubemap` is a cube, whatever its source said.
    pub kind: PassKind,
    pub es_failure: Option<Failure>,
    pub active_code: u64,
    pub written: Option<WrittenPass>,
    pub macros: Arc<MacroHistory>,
}
