//! glslViewer's buffers: sections of one file, each under `#ifdef BUFFER_n`.

use std::collections::BTreeSet;

use crate::hosts::common::pass::UnboundPass;
use crate::sketch::Extent;

/// Each kind of section has a prefix for its macro and one for its sampler. They are drawn in this order.
const KINDS: [(&str, &str); 2] = [
    ("BUFFER_", "u_buffer"),
    ("DOUBLE_BUFFER_", "u_doubleBuffer"),
];

/// A `StageSection` is the part of a file that draws one of glslViewer's buffers.
pub(super) struct StageSection {
    /// This macro selects it, and also names its pass.
    pub define: String,
    /// This sampler reads it.
    pub sampler: String,
}

/// Lists the sections that `main` tests for, in drawing order.
pub(super) fn find(main: &UnboundPass) -> Vec<StageSection> {
    let is_buffer = |name: &str| KINDS.iter().any(|(_, prefix)| name.starts_with(prefix));
    let mut sections = Vec::new();
    let samplers = &main.interface.samplers;
    if !samplers.iter().any(|sampler| is_buffer(&sampler.name)) {
        return sections;
    }
    for (macro_prefix, sampler_prefix) in KINDS {
        let numbers: BTreeSet<u32> = main
            .undefined_switches
            .iter()
            .filter_map(|name| name.strip_prefix(macro_prefix)?.parse().ok())
            .collect();
        sections.extend(numbers.into_iter().map(|number| StageSection {
            define: format!("{macro_prefix}{number}"),
            sampler: format!("{sampler_prefix}{number}"),
        }));
    }
    sections
}

impl StageSection {
    /// Reads the size (`// 512x512`) or scale (`// 0.5`) in a comment after its sampler, in any of `passes`.
    pub fn extent<'a>(&self, passes: impl Iterator<Item = &'a UnboundPass>) -> Extent {
        let samplers = passes.flat_map(|pass| &pass.interface.samplers);
        samplers
            .filter(|declared| declared.name == self.sampler)
            .flat_map(|declared| &declared.comments)
            .find_map(|comment| read_extent(comment.split_whitespace().next()?))
            .unwrap_or(Extent::Scaled(1.0))
    }
}

fn read_extent(word: &str) -> Option<Extent> {
    if let Ok(size) = word.parse() {
        return Some(Extent::Fixed(size));
    }
    let scale: f64 = word.parse().ok()?;
    (scale.is_finite() && scale > 0.0).then_some(Extent::Scaled(scale))
}
