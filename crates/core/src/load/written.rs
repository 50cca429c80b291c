//! A shader as a browser would get it: includes resolved, and nothing repaired.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, Faults};
use firebox_glsl::parse_within_limits;
use firebox_glsl::preprocess::{Expanded, PreprocessOptions, preprocess};
use firebox_glsl::text::{is_invisible, is_line_break};

use super::browser_listing::listing;
use crate::files::Reader;
use crate::hosts::common::pass::{Convention, WrittenVersion};
use crate::hosts::common::{Options, PassText, Shader};
use crate::sketch::Language;
use crate::validate::{Browser, Origin, Stage, Validator};
use crate::{World, hosts, limits};

/// A `WrittenShader` holds a shader's passes, opened for work on their text as it is written.
pub struct WrittenShader<'a> {
    pub reader: Reader<'a>,
    validator: &'a dyn Validator,
    options: &'a Options,
    /// There is at least one, and they are in drawing order.
    passes: Vec<PassText>,
    version: Option<Language>,
}

impl<'a> WrittenShader<'a> {
    /// Reads `shader`, and fails if its host's text is not GLSL that a browser takes.
    pub fn open(world: World<'a>, shader: &Shader, options: &'a Options) -> Result<Self, Failure> {
        let mut reader = Reader::new(world.files);
        reader.files.overlay = options.unsaved.clone();
        let root = shader.open(&mut reader.files)?;
        let passes =
            hosts::recognise(&mut reader, options, root)?.texts(&mut reader, options, root)?;
        let version = match passes[0].convention {
            Convention::ProjectPass => None,
            convention => WrittenVersion::of_file(&mut reader, options, root, convention)?.active(),
        };
        Ok(Self {
            reader,
            validator: world.validator,
            options,
            passes,
            version,
        })
    }

    /// Gives the image pass as one text, with its active includes in place and its odd spaces and line ends
    /// made plain, and the options to preprocess that with.
    pub fn flatten(&mut self, language: Language) -> Result<(String, PreprocessOptions), Failure> {
        let image = self.passes.len() - 1;
        let options = self.preprocess_options(image, language);
        let pieces = self.preprocess(image, &options)?.flattened;
        let size: usize = pieces.iter().map(|piece| piece.range().len()).sum();
        if size as u64 > limits::SOURCE_BYTES {
            let limit = limits::SOURCE_BYTES / limits::MIB;
            let message = format!("with its includes it is larger than the limit of {limit} MiB");
            return Err(Diagnostic::error(Code::PastLimit, message).into());
        }
        let mut text = String::new();
        for piece in pieces {
            let piece = plain_text(self.reader.files.sources.text(piece));
            // A file's last line may be a comment, or have no end.
            if !text.is_empty() && !text.ends_with('\n') && !piece.starts_with('\n') {
                text.push('\n');
            }
            text += &piece;
        }
        Ok((text, options))
    }

    /// Preprocesses one pass with only the names that a browser or a site defines.
    pub fn expand(&mut self, pass: usize, language: Language) -> Result<Expanded, Failure> {
        let mut options = self.preprocess_options(pass, language);
        let defines = &mut options.host_defines;
        defines.retain(|(name, _)| !Convention::is_tools_macro(name));
        self.preprocess(pass, &options)
    }

    /// Gives the verdict of `browser`, with its warnings.
    pub fn verdict(&mut self, browser: Browser) -> Result<Vec<Diagnostic>, Failure> {
        let language = match (self.version, self.passes[0].convention, browser) {
            (Some(written), ..) => written,
            (None, Convention::OwnMain, _) | (None, _, Browser::Webgl1) => Language::Es100,
            _ => Language::Es300,
        };
        let mut warnings = Vec::new();
        for index in 0..self.passes.len() {
            let mut expanded = self.expand(index, language)?;
            let tokens = std::mem::take(&mut expanded.tokens);
            let tree = parse_within_limits(tokens, language.grammar(), &self.reader.files.sources)?;
            let pass = &self.passes[index];
            let reader = &mut self.reader;
            let listing = listing(pass, &expanded, &tree, language, self.options, reader)?;
            let origin = Origin {
                sources: &reader.files.sources,
                file: pass.own_file(),
            };
            let validator = self.validator;
            warnings.extend(validator.validate_for(browser, &listing, Stage::Fragment, origin)?);
        }
        Ok(warnings)
    }

    fn preprocess_options(&mut self, pass: usize, language: Language) -> PreprocessOptions {
        let convention = self.passes[pass].convention;
        let file = self.passes[pass].own_file();
        convention.preprocess_options(&mut self.reader, self.options, file, language)
    }

    fn preprocess(
        &mut self,
        pass: usize,
        options: &PreprocessOptions,
    ) -> Result<Expanded, Failure> {
        let files = &self.passes[pass].files;
        preprocess(&mut self.reader, files, options, &mut Faults::default())
    }
}

fn plain_text(text: &str) -> String {
    let plain = |c: char| match c {
        _ if is_invisible(c) => None,
        _ if is_line_break(c) => Some('\n'),
        _ if c.is_whitespace() && c != '\t' => Some(' '),
        _ => Some(c),
    };
    let text = text.replace("\r\n", "\n");
    text.chars().filter_map(plain).collect()
}
