//! What firebox asks of each host.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::preprocess::PreprocessOptions;
use firebox_glsl::{FileId, Span};

use super::builder::Builder;
use super::options::Options;
use super::pass::Convention;
use super::written::HostFiles;
use crate::files::Reader;
use crate::limits;
use crate::media::Pattern;
use crate::sketch::{Language, Pass, PassKind, SoundForm, TextureKind};

/// A `Host` is a program that shaders are written for. It turns their text into passes.
pub trait Host {
    /// Lists the names that `--host` and a `// host` comment may call it by.
    fn names(&self) -> &'static [&'static str];

    /// Says whether a file that it recognises can be for no other host, whichever the user names.
    fn has_own_format(&self) -> bool {
        false
    }

    /// Lists the names of the shaders in a file that gives each a pane.
    fn parts(&self, _reader: &mut Reader, _file: FileId) -> Vec<String> {
        Vec::new()
    }

    /// Tells whether its files may hold several shaders, for `--shader` to pick from.
    fn may_hold_several(&self) -> bool {
        false
    }

    /// Says how its files are named and found, which an editor needs to know.
    fn files(&self) -> HostFiles {
        HostFiles::default()
    }

    /// Gives the size of the largest file that it is asked about.
    fn size_limit(&self) -> u64 {
        limits::SOURCE_BYTES
    }

    /// Says whether `file` is in this host's format.
    fn recognises(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool;

    /// Says whether a file that it recognises is a shader, rather than a library or something else.
    fn is_drawable(&self, _reader: &mut Reader, _options: &Options, _file: FileId) -> bool {
        true
    }

    /// Says whether the preprocessor reads its files as they are.
    fn has_directives(&self) -> bool {
        true
    }

    /// Says how to find the includes of `file`, and tell what in it is active.
    fn preprocess_options(
        &self,
        reader: &mut Reader,
        options: &Options,
        file: FileId,
    ) -> PreprocessOptions {
        options.for_preprocessor(reader.files.system, &reader.files.sources[file].path)
    }

    /// Makes the passes of `root`, in drawing order.
    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure>;

    /// Gives the GLSL in `root` as its author gave it to a browser, in drawing order.
    fn texts(
        &self,
        reader: &mut Reader,
        options: &Options,
        root: FileId,
    ) -> Result<Vec<PassText>, Failure>;

    /// Lists what the engine would refuse in `root`, for a host that is an engine whose rules firebox knows.
    fn engine_refusals(
        &self,
        _builder: &mut Builder<'_>,
        _root: FileId,
    ) -> Result<Option<Vec<Diagnostic>>, Failure> {
        Ok(None)
    }

    // The rest are asked of every host in turn, whichever one a shader is for.

    /// Gives the text that `firebox new` writes to a file with this ending.
    fn starter(&self, _ending: &str) -> Option<&'static str> {
        None
    }

    /// Says which of the pictures that follow a shader on the command line a sampler takes.
    fn picture_number(&self, _sampler: &str) -> Option<usize> {
        None
    }

    /// Says whether what the user binds to the other sampler goes to the first too.
    fn shares_texture(&self, _sampler: &str, _other: &str) -> bool {
        false
    }

    /// Gives the texture that sound makes in a sampler, where the shader does not say.
    fn sound_form(&self, _sampler: &str, _options: &Options) -> Option<SoundForm> {
        None
    }

    /// Gives the path on this host's site that a channel's address names.
    fn site_path<'a>(&self, _address: &'a str) -> Option<&'a str> {
        None
    }

    /// Gives the pattern that stands for the file of this name on its site.
    fn site_pattern(&self, _name: &str) -> Option<Pattern> {
        None
    }

    /// Says why an include was not found, if its name has this host's form.
    fn explain_include(&self, _name: &str) -> Option<String> {
        None
    }

    /// Gives the code that this host puts round a pass that has its entry point.
    fn browser_wrapper(&self, _pass: &PassText, _language: Language) -> Option<BrowserWrapper> {
        None
    }
}

/// A `BrowserWrapper` is the code that a host puts round a pass before a browser compiles it.
pub struct BrowserWrapper {
    /// These lines come first, and may be directives.
    pub lines: Vec<String>,
    /// This declares the host's uniforms.
    pub uniforms: String,
    /// A pass may define a macro of this name in place of its entry point.
    pub entry_macro: &'static str,
    /// This declares the entry point, which `main` calls.
    pub prototype: String,
    pub main: String,
}

/// A `PassText` is the text of one pass, and what the host would declare before it.
pub struct PassText {
    /// They are read as one text. The last is the pass's own.
    pub files: Vec<FileId>,
    pub convention: Convention,
    pub channels: [TextureKind; 4],
    pub kind: PassKind,
}

impl PassText {
    /// Makes the text of an image pass that is one file, with a `main`.
    pub fn with_own_main(file: FileId) -> Self {
        Self {
            files: vec![file],
            convention: Convention::OwnMain,
            channels: [TextureKind::Flat; 4],
            kind: PassKind::Image,
        }
    }

    /// Gives the file that no other pass shares.
    pub fn own_file(&self) -> FileId {
        self.files.last().copied().unwrap_or_default()
    }
}

/// Gives what `--host` says, or else each word that follows `host` in a comment of two words.
pub fn named_hosts(reader: &mut Reader, options: &Options, file: FileId) -> Vec<String> {
    if let Some(name) = &options.host {
        return vec![name.clone()];
    }
    let comments = host_comments(reader, file);
    comments.into_iter().map(|(name, _)| name).collect()
}

/// Finds each comment such as `// host p5`, with the name in it.
pub fn host_comments(reader: &mut Reader, file: FileId) -> Vec<(String, Span)> {
    if !reader.files.sources[file].text.contains("host") {
        return Vec::new();
    }
    let lexed = reader.lexed(file);
    let name_in = |&comment: &Span| {
        let text = reader.files.sources.text(comment).trim_matches(['/', '*']);
        match text.split_whitespace().collect::<Vec<_>>()[..] {
            ["host" | "host:", name] => Some((name.to_lowercase(), comment)),
            _ => None,
        }
    };
    lexed.comments.iter().filter_map(name_in).collect()
}

/// Says why `Host::texts` has nothing for `kind` of shader.
pub fn no_texts(kind: &str) -> Failure {
    let message = format!("{kind} is not GLSL that a browser takes as it is");
    let hint = "`firebox export --to html` writes a page that runs it";
    let error = Diagnostic::error(Code::BrowserRefuses, message);
    error.hint(hint).into()
}
