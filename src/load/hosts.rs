//! Which host a file is for.

use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{FileId, limits};
use crate::dialect::common::{Host, Options};
use crate::dialect::{godot, plain, shadertoy};
use crate::glsl::Reader;

/// The first that recognises a file has it, so the one that takes anything is last.
const HOSTS: &[&dyn Host] = &[&shadertoy::Shadertoy, &godot::Godot, &plain::Plain];

pub(super) fn recognise(
    reader: &mut Reader,
    options: &Options,
    file: FileId,
) -> Result<&'static dyn Host, Failure> {
    let size = reader.files.sources[file].text.len() as u64;
    let mut hosts = HOSTS
        .iter()
        .copied()
        .filter(|host| size <= host.size_limit());
    hosts
        .find(|host| host.recognises(reader, options, file))
        .ok_or_else(|| {
            let limit = limits::SOURCE_BYTES / limits::MIB;
            Diagnostic::error(format!(
                "this shader is larger than the limit of {limit} MiB"
            ))
            .into()
        })
}
