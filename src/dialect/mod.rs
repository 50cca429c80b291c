//! Turns the text of any host into a `Sketch`.

mod channels;
mod comments;
mod files;
pub mod glsl;
pub mod godot;
mod images;
pub mod shadertoy;
pub mod vscode;

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{FileId, SourceFile, limits};
use crate::glsl::preprocess::PreprocessOptions;
use crate::glsl::{Reader, Token, enclosed_body};
use crate::media::ImageCache;
use crate::sketch::{Assignment, Language, Parameter, Pass, Sketch};
use crate::source::disk::ReadError;
use crate::source::{Overlay, ReadSet};

/// Where a shader's text comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shader {
    File(PathBuf),
    Text {
        name: PathBuf,
        text: Cow<'static, str>,
    },
}

impl Shader {
    pub fn path(&self) -> &Path {
        match self {
            Self::File(path) | Self::Text { name: path, .. } => path,
        }
    }

    /// Reads the text into `reader`.
    pub fn open(&self, reader: &mut Reader) -> Result<FileId, Failure> {
        match self {
            Self::Text { name, text } => Ok(reader
                .files
                .sources
                .add(SourceFile::new(name, text.as_ref()))),
            // Whether it is JSON shows only once it is read; the preprocessor applies the smaller limit.
            Self::File(path) => reader
                .files
                .open(path, limits::JSON_BYTES)
                .map_err(|error| {
                    let cause = Diagnostic::error(format!("cannot read this shader: {error}"))
                        .in_file(path);
                    let limit = format!(
                        "the limit is for JSON; for a shader it is {} MiB",
                        limits::SOURCE_BYTES / limits::MIB
                    );
                    if matches!(error, ReadError::TooLarge(_)) {
                        cause.hint(limit)
                    } else {
                        cause
                    }
                    .into()
                }),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub include_folders: Vec<PathBuf>,
    pub defines: Vec<(String, String)>,
    /// Pictures for samplers, by the sampler's name.
    pub textures: Vec<Assignment>,
    /// A folder with the user's copies of Shadertoy's media.
    pub media: Option<PathBuf>,
    /// Which of the shaders in a JSON file: its id, its name, or its number from 1.
    pub choice: Option<String>,
    /// The one language to read GLSL as, in place of trying each.
    pub language: Option<Language>,
}

impl Options {
    /// The preprocessor's setup for `root`, before a host adds its own names.
    pub fn setup(&self, root: &Path) -> PreprocessOptions {
        let folder = root.parent().unwrap_or(Path::new(""));
        // npm puts libraries such as LYGIA in a `node_modules` at or above the shader.
        // Those that do not exist are searched too, so that the read set notices when one appears.
        let absolute = std::path::absolute(root).unwrap_or_default();
        let packages = absolute
            .ancestors()
            .skip(1)
            .map(|above| above.join("node_modules"));
        let include_folders = self
            .include_folders
            .iter()
            .cloned()
            .chain([folder.to_owned()])
            .chain(packages)
            .collect();
        PreprocessOptions {
            include_folders,
            user_defines: self.defines.clone(),
            ..PreprocessOptions::default()
        }
    }
}

pub struct Loaded {
    pub outcome: Result<Sketch, Failure>,
    /// What to watch, whether or not the load succeeded.
    pub read_set: ReadSet,
}

pub fn load(shader: &Shader, options: &Options, images: &mut ImageCache) -> Loaded {
    let mut builder = Builder::new(options, images);
    let outcome = builder
        .build(shader)
        .map_err(|failure| failure.in_file(shader.path()));
    Loaded {
        outcome,
        read_set: builder.reader.files.read_set,
    }
}

/// What `shader` would load as if its files held the bytes of `overlay`.
pub fn load_edited(
    shader: &Shader,
    options: &Options,
    overlay: Overlay,
) -> Result<Sketch, Failure> {
    let mut images = ImageCache::default();
    let mut builder = Builder::new(options, &mut images);
    builder.reader.files.overlay = overlay;
    builder.build(shader)
}

/// What the dialects share while they put one sketch together.
struct Builder<'a> {
    reader: Reader,
    options: &'a Options,
    images: &'a mut ImageCache,
    parameters: Vec<Parameter>,
    notes: Vec<Diagnostic>,
    /// The files whose comments may hold presets.
    code_files: BTreeSet<FileId>,
    /// The media that something generated stands in for.
    stand_ins: BTreeSet<String>,
}

impl<'a> Builder<'a> {
    fn new(options: &'a Options, images: &'a mut ImageCache) -> Self {
        Self {
            reader: Reader::default(),
            options,
            images,
            parameters: Vec::new(),
            notes: Vec::new(),
            code_files: BTreeSet::new(),
            stand_ins: BTreeSet::new(),
        }
    }

    fn build(&mut self, shader: &Shader) -> Result<Sketch, Failure> {
        let root = shader.open(&mut self.reader)?;
        let passes: Vec<Pass> = match recognise(&mut self.reader, root)? {
            Format::Json => shadertoy::passes(self, root)?,
            Format::Godot => godot::passes(self, root)?,
            Format::Glsl => files::passes(self, root)?,
        };
        let presets = comments::presets(self);
        self.notes.extend(images::stand_in_warning(&self.stand_ins));

        // Passes that share a file would each repeat what is said about it.
        let mut said = HashSet::new();
        self.notes.retain(|note| said.insert(note.short()));
        Ok(Sketch {
            passes,
            parameters: std::mem::take(&mut self.parameters),
            presets,
            sources: Arc::new(std::mem::take(&mut self.reader.files.sources)),
            root,
            notes: self
                .notes
                .drain(..)
                .map(|note| note.in_file(shader.path()))
                .collect(),
        })
    }

    /// Adds one pass's parameters. Passes that declare the same name share one value.
    fn add_parameters(&mut self, parameters: Vec<Parameter>) -> Result<(), Failure> {
        let earlier = self.parameters.len();
        for parameter in parameters {
            match self.parameters[..earlier]
                .iter_mut()
                .find(|known| known.name == parameter.name)
            {
                None => self.parameters.push(parameter),
                Some(known) if known.shape != parameter.shape => {
                    return self.reader.fail(
                        parameter.span,
                        format!("`{}` is a {} in another pass", known.name, known.shape),
                    );
                }
                Some(known) if parameter.has_default && !known.has_default => *known = parameter,
                Some(_) => {}
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Json,
    Godot,
    Glsl,
}

pub fn recognise(reader: &mut Reader, file: FileId) -> Result<Format, Failure> {
    let text = &reader.files.sources[file].text;
    if text[enclosed_body(text)]
        .trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}')
        .starts_with(['{', '['])
    {
        return Ok(Format::Json);
    }
    if text.len() as u64 > limits::SOURCE_BYTES {
        let limit = limits::SOURCE_BYTES / limits::MIB;
        return Err(Diagnostic::error(format!(
            "this shader is larger than the limit of {limit} MiB"
        ))
        .into());
    }
    let is_shader_type = |tokens: &[Token]| {
        let starts = |index: usize| {
            index == 0 || !tokens[index - 1].is_any(&["int", "float", "define", "."])
        };
        (0..tokens.len()).any(|index| {
            tokens[index].is("shader_type")
                && starts(index)
                && tokens.get(index + 1).is_some_and(Token::is_word)
        })
    };
    Ok(if is_shader_type(&reader.lexed(file).tokens) {
        Format::Godot
    } else {
        Format::Glsl
    })
}
