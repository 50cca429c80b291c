//! The Interactive Shader Format, versions 1 and 2: GLSL with its inputs and passes in a JSON comment.

mod header;
mod inputs;
mod names;
mod passes;
mod sizes;
mod warnings;

use firebox_glsl::FileId;
use firebox_glsl::diagnostic::Failure;

use self::header::IsfHeader;
use super::common::{Builder, Host, Options, PassText, no_texts, pass};
use crate::files::Reader;
use crate::sketch::Pass;

/// Other tools put JSON in an opening comment too, but with none of these.
const OWN_KEYS: [&str; 2] = ["\"ISFVSN\"", "\"INPUTS\""];
/// VEDA has these keys too, but its shaders declare their own uniforms.
const SHARED_KEYS: [&str; 3] = ["\"PASSES\"", "\"IMPORTED\"", "\"PERSISTENT_BUFFERS\""];

/// `Isf` is the host of files in the Interactive Shader Format.
pub struct Isf;

impl Host for Isf {
    fn names(&self) -> &'static [&'static str] {
        &["isf"]
    }

    fn picture_number(&self, sampler: &str) -> Option<usize> {
        match sampler {
            "inputImage" | "startImage" => Some(0),
            "endImage" => Some(1),
            _ => None,
        }
    }

    fn has_own_format(&self) -> bool {
        true
    }

    fn recognises(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool {
        let Some(span) = header::find(reader, file) else {
            return false;
        };
        let text = reader.files.sources.text(span);
        if OWN_KEYS.iter().any(|key| text.contains(key)) {
            return true;
        }
        let has_shared_key = SHARED_KEYS.iter().any(|key| text.contains(key));
        let tree = pass::active_tree(reader, options, file);
        let has_uniforms = tree
            .globals()
            .any(|global| tree.has_qualifier(global.declaration, "uniform"));
        tree.definition("main").is_some()
            && ((has_shared_key && !has_uniforms) || names::are_used_in(&tree))
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        let header = match header::find(&mut builder.reader, root) {
            Some(span) => IsfHeader::read(&builder.reader.files.sources, span)?,
            None => IsfHeader::default(),
        };
        builder.notes.extend_from_slice(&header.warnings);
        builder.credit = header.credit.clone();
        passes::passes(builder, root, &header)
    }

    fn texts(&self, _: &mut Reader, _: &Options, _: FileId) -> Result<Vec<PassText>, Failure> {
        Err(no_texts("an ISF shader"))
    }
}
