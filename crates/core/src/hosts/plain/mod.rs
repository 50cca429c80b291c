//! Ordinary files of GLSL: from WebGL, desktop GL, glslViewer, glslsandbox or VS Code's shader-toy,
//! or pasted from Shadertoy.

mod passes;
mod sections;
mod settings;
mod variants;

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::preprocess::{PreprocessOptions, survey};
use firebox_glsl::{FileId, Grammar, Tree};

use super::common::pass::{Convention, EntryPoint};
use super::common::{Builder, Host, HostFiles, Options, PassText, directives};
use crate::files::Reader;
use crate::sketch::{Language, Pass, PassKind, SoundForm};

/// `Plain` is the host of every file that no other host recognises.
pub struct Plain;

impl Host for Plain {
    fn names(&self) -> &'static [&'static str] {
        &["glslsandbox", "glslviewer", "shadertoy", "vscode"]
    }

    fn picture_number(&self, sampler: &str) -> Option<usize> {
        let mut prefixes = ["u_tex", "u_texture_", "iChannel", "tex"].into_iter();
        prefixes.find_map(|prefix| sampler.strip_prefix(prefix)?.parse().ok())
    }

    fn sound_form(&self, sampler: &str, options: &Options) -> Option<SoundForm> {
        match options.host.as_deref() {
            _ if sampler.starts_with("u_tex") => Some(SoundForm::Peaks),
            Some("glslviewer") => Some(SoundForm::Peaks),
            Some("vscode") => Some(directives::SOUND_FORM),
            _ => None,
        }
    }

    fn files(&self) -> HostFiles {
        HostFiles {
            endings: &["glsl", "frag", "fs", "fsh", "fp", "inc", "glslf", "glslinc"],
            sure_endings: &["frag", "fs", "fsh", "fp"],
            ..HostFiles::default()
        }
    }

    /// Any text is taken for GLSL, and the compiler says if it is not.
    fn recognises(&self, _: &mut Reader, _: &Options, _: FileId) -> bool {
        true
    }

    fn is_drawable(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool {
        let options = self.preprocess_options(reader, options, file);
        let active = survey(reader, file, &options);
        let tree = Tree::parse(active.tokens, Grammar::Es);
        match EntryPoint::find(&tree, &active.macros, PassKind::Image) {
            Some(EntryPoint::Main) => {
                tree.definition("main").is_some() && !tree.uses_undeclared("gl_Position")
            }
            other => other.is_some(),
        }
    }

    fn preprocess_options(
        &self,
        reader: &mut Reader,
        options: &Options,
        file: FileId,
    ) -> PreprocessOptions {
        let convention = Convention::of_file(reader, options, file);
        let plain = convention.preprocess_options(reader, options, file, Language::Es300);
        variants::adaptation(reader, options, file).preprocess_options(plain)
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        passes::passes(builder, root)
    }

    fn texts(
        &self,
        reader: &mut Reader,
        options: &Options,
        root: FileId,
    ) -> Result<Vec<PassText>, Failure> {
        Ok(vec![PassText {
            convention: Convention::of_file(reader, options, root),
            ..PassText::with_own_main(root)
        }])
    }
}
