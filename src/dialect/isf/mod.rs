//! The Interactive Shader Format, versions 1 and 2: GLSL with its inputs and passes in a JSON comment.

mod header;
mod inputs;
mod names;
mod passes;
mod sizes;

use self::header::Header;
use super::common::{Builder, Host, Options, PassText, no_texts};
use crate::base::FileId;
use crate::base::diagnostic::Failure;
use crate::glsl::Reader;
use crate::sketch::Pass;

/// Other tools put JSON in an opening comment too, but with none of these.
const OWN_KEYS: [&str; 2] = ["\"ISFVSN\"", "\"INPUTS\""];
const OWN_NAMES: [&str; 4] = [
    "RENDERSIZE",
    "isf_FragNormCoord",
    "vv_FragNormCoord",
    "TIME",
];

pub struct Isf;

impl Host for Isf {
    fn names(&self) -> &'static [&'static str] {
        &["isf"]
    }

    fn has_own_format(&self) -> bool {
        true
    }

    fn recognises(&self, reader: &mut Reader, _: &Options, file: FileId) -> bool {
        header::find(reader, file).is_some_and(|span| {
            OWN_KEYS
                .iter()
                .any(|key| reader.files.sources.text(span).contains(key))
                || {
                    let lexed = reader.lexed(file);
                    lexed.has_any(&OWN_NAMES) && !lexed.has_any(&["uniform", "mainImage"])
                }
        })
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        let header = match header::find(&mut builder.reader, root) {
            Some(span) => Header::read(&builder.reader.files.sources, span)?,
            None => Header::default(),
        };
        passes::passes(builder, root, &header)
    }

    fn texts(&self, _: &mut Reader, _: &Options, _: FileId) -> Result<Vec<PassText>, Failure> {
        Err(no_texts("an ISF shader"))
    }
}
