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

#[derive(Clone)]
pub struct PassSource<'a> {
    /// Read as one text. The last is the pass's own.
    pub files: &'a [FileId],
    pub convention: Convention,
    /// The name that picks this pass out of a file that holds several.
    pub define: Option<&'a str>,
    /// Channels that the project binds; a file's own directives add to them.
    pub requests: ChannelRequests,
    /// This decides between the entry points, in code that has several.
    pub kind: PassKind,
    pub adaptation: Adaptation,
}

impl<'a> PassSource<'a> {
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

    pub(super) fn own_file(&self) -> FileId {
        self.files.last().copied().unwrap_or_default()
    }
}

/// A pass before its channels are bound.
pub struct UnboundPass {
    pub file: FileId,
    pub code: ShaderCode,
    pub vertex: Option<ShaderCode>,
    pub interface: Interface,
    pub directives: Directives,
    /// Names that conditionals test, and that nothing defines.
    pub undefined_switches: BTreeSet<String>,
    /// Every file that its code came from.
    pub files: Vec<FileId>,
    /// A pass whose entry point is `mainCubemap` is a cube, whatever its source said.
    pub kind: PassKind,
    pub es_failure: Option<Failure>,
    pub active_code: u64,
    pub written: Option<WrittenPass>,
    pub macros: Arc<MacroHistory>,
}
