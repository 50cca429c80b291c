//! One pass of GLSL, whichever host it was written for: finds its language, declares the names
//! that the host would have, and gives it a `main`.

mod entry;
mod graph;
mod inputs;
mod modernise;
pub mod names;
pub(super) mod places;
mod returns;
pub(super) mod uniforms;

use std::collections::{BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

pub use entry::late_globals;
pub use modernise::{LATER_KEYWORDS, OLD_FUNCTIONS};

use self::entry::Entry;
use self::uniforms::Interface;
use super::channels::Requests;
use super::vscode::Directives;
use super::{Builder, Options};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{FileId, Sources, Span};
use crate::glsl::outline::Outline;
use crate::glsl::preprocess::{Directive, Expanded, PreprocessOptions, preprocess};
use crate::glsl::{Reader, Splices, Token, may_declare, without_precision};
use crate::sketch::{Code, Language, TextureKind};
use crate::translate::{self, Origin, Stage};

/// Extensions of WebGL 1 that later languages have built in.
const BUILT_IN_LATER: [&str; 4] = [
    "GL_OES_standard_derivatives",
    "GL_EXT_shader_texture_lod",
    "GL_EXT_frag_depth",
    "GL_EXT_draw_buffers",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Host {
    /// A file with its own `main`.
    Plain,
    /// A file with `mainImage`.
    ShadertoyFile,
    /// A pass of a project from the site.
    ShadertoySite,
}

/// What to make a pass from.
pub(super) struct Recipe<'a> {
    /// Read as one text. The last is the pass's own.
    pub files: &'a [FileId],
    /// Worked out from the text if not given.
    pub host: Option<Host>,
    /// The name that picks this pass out of a file that holds several.
    pub define: Option<&'a str>,
    /// Channels that the project binds; a file's own directives add to them.
    pub requests: Requests,
    pub is_cube: bool,
}

impl<'a> Recipe<'a> {
    pub fn of(files: &'a [FileId]) -> Self {
        Self {
            files,
            host: None,
            define: None,
            requests: Requests::new(),
            is_cube: false,
        }
    }

    fn file(&self) -> FileId {
        self.files.last().copied().unwrap_or_default()
    }
}

/// A pass before its channels are bound.
pub(super) struct Unit {
    pub file: FileId,
    pub code: Code,
    pub interface: Interface,
    pub directives: Directives,
    /// Names that conditionals test, and that nothing defines.
    pub open_switches: BTreeSet<String>,
    pub files: Vec<FileId>,
    pub is_cube: bool,
    pub es_failure: Option<Failure>,
    pub active_code: u64,
}

/// Whether a file's raw tokens have something to draw.
pub fn looks_drawable(tokens: &[Token]) -> bool {
    let has_main = tokens
        .windows(3)
        .any(|call| call[0].is("void") && call[1].is("main") && call[2].is("("));
    let is_vertex = tokens.iter().any(|token| token.is("gl_Position"));
    (has_main && !is_vertex)
        || tokens.iter().any(|token| token.is("mainImage"))
        || graph::is_graph(tokens)
}

/// Reads the pass in the first language that takes it.
pub(super) fn compile(builder: &mut Builder<'_>, recipe: &Recipe<'_>) -> Result<Unit, Failure> {
    let host = recipe
        .host
        .unwrap_or_else(|| recognise_host(&mut builder.reader, builder.options, recipe.file()));
    let written = written_version(&mut builder.reader, recipe.file())?;
    let uses_lod = builder
        .reader
        .lexed(recipe.file())
        .tokens
        .iter()
        .any(|token| token.is("GL_EXT_shader_texture_lod"));
    let languages = match (builder.options.language, written, host) {
        (Some(only), _, _) => vec![only],
        // Not every driver has this extension, and all have what replaced it.
        (None, Some(Language::Es100), _) if uses_lod => vec![Language::Es100, Language::Es300],
        (None, Some(written), _) => vec![written],
        (None, None, Host::Plain) => vec![Language::Es100, Language::Es300, Language::Desktop(330)],
        (None, None, _) => vec![Language::Es300, Language::Es100],
    };

    let (mut best, mut latest): (Option<Failure>, Option<Failure>) = (None, None);
    for language in languages {
        let attempt = Attempt {
            recipe,
            host,
            language,
            is_as_written: written == Some(language),
        };
        match attempt.run(builder) {
            Ok(unit) if language.is_webgl() => return Ok(unit),
            Ok(unit)
                if latest
                    .as_ref()
                    .is_some_and(|as_es| unit.shares(as_es, &builder.reader.files.sources)) => {}
            // Only a driver can judge desktop GLSL, so the reason for coming this far is kept.
            Ok(unit) => {
                return Ok(Unit {
                    es_failure: best,
                    ..unit
                });
            }
            // The fallback from Shadertoy's language is for old shaders, and explains no new one.
            Err(_) if best.is_some() && host != Host::Plain => {}
            Err(failure) => {
                best = Some(best.map_or(failure.clone(), |earlier| {
                    earlier.or_further(failure.clone())
                }));
                latest = Some(failure);
            }
        }
    }
    Err(best.unwrap_or(Failure(Vec::new())))
}

pub fn recognise_host(reader: &mut Reader, options: &Options, file: FileId) -> Host {
    let lexed = reader.lexed(file);
    let has_main = lexed
        .tokens
        .windows(2)
        .any(|call| call[0].is("main") && call[1].is("("));
    let has_image = lexed
        .tokens
        .iter()
        .any(|token| token.is_any(&["mainImage", "mainCubemap"]));
    let is_plain = if has_main == has_image {
        // A conditional or an include decides.
        let setup = setup(reader, options, file, Host::ShadertoyFile, Language::Es300);
        preprocess(reader, &[file], &setup).map_or(true, |out| {
            Outline::of(&out.tokens)
                .definition("main", &out.tokens)
                .is_some()
        })
    } else {
        has_main
    };
    if is_plain {
        Host::Plain
    } else {
        Host::ShadertoyFile
    }
}

/// The language that the file's `#version` line asks for.
pub fn written_version(reader: &mut Reader, file: FileId) -> Result<Option<Language>, Failure> {
    let lexed = reader.lexed(file);
    let mut lines = lexed.lines.iter().map(|line| &lexed.tokens[line.clone()]);
    let Some([_, keyword, rest @ ..]) =
        lines.find(|line| line[0].is("#") && line.get(1).is_some_and(|name| name.is("version")))
    else {
        return Ok(None);
    };
    let words: Vec<&str> = rest.iter().map(|token| token.text.as_str()).collect();
    Ok(Some(
        match (
            words.first().and_then(|number| number.parse().ok()),
            words.get(1..).unwrap_or_default(),
        ) {
            (Some(100), []) => Language::Es100,
            (Some(300), ["es"]) => Language::Es300,
            (Some(version @ (310 | 320)), ["es"]) => Language::LaterEs(version),
            (Some(version @ (110..=150 | 330..=460)), [] | ["core" | "compatibility"])
                if version % 10 == 0 =>
            {
                Language::Desktop(version)
            }
            _ => {
                let error = reader.error(
                    rest.first().unwrap_or(keyword).span,
                    "there is no such version of GLSL",
                );
                return Err(error
                    .hint("the usual ones are `100`, `300 es` and `330 core`")
                    .into());
            }
        },
    ))
}

pub fn setup(
    reader: &mut Reader,
    options: &Options,
    file: FileId,
    host: Host,
    language: Language,
) -> PreprocessOptions {
    let has_directives = reader
        .lexed(file)
        .tokens
        .windows(2)
        .any(|pair| pair[0].is("#") && super::vscode::is_directive(&pair[1].text));
    let mut names = match host {
        Host::Plain if !has_directives => vec!["GLSLVIEWER"],
        Host::Plain | Host::ShadertoyFile => vec!["HW_PERFORMANCE", "SHADER_TOY"],
        Host::ShadertoySite => vec!["HW_PERFORMANCE"],
    };
    names.extend(match language {
        Language::Es100 => &[
            "GL_ES",
            "GL_FRAGMENT_PRECISION_HIGH",
            "GL_OES_standard_derivatives",
        ][..],
        Language::Es300 | Language::LaterEs(_) => &["GL_ES", "GL_FRAGMENT_PRECISION_HIGH"],
        Language::Desktop(_) => &["GL_core_profile"],
    });
    let mut host_defines: Vec<(String, String)> = names
        .into_iter()
        .map(|name| (name.into(), "1".into()))
        .collect();
    host_defines.push(("__VERSION__".into(), language.version().to_string()));
    PreprocessOptions {
        host_defines,
        ..options.setup(&reader.files.sources[file].path)
    }
}

fn hash_code(tokens: &[Token]) -> u64 {
    let mut hasher = DefaultHasher::new();
    without_precision(tokens).for_each(|token| token.text.hash(&mut hasher));
    hasher.finish()
}

struct Attempt<'a> {
    recipe: &'a Recipe<'a>,
    host: Host,
    language: Language,
    /// The file's own `#version` names this language.
    is_as_written: bool,
}

impl Attempt<'_> {
    fn run(&self, builder: &mut Builder<'_>) -> Result<Unit, Failure> {
        let file = self.recipe.file();
        let mut setup = setup(
            &mut builder.reader,
            builder.options,
            file,
            self.host,
            self.language,
        );
        setup
            .host_defines
            .extend(self.recipe.define.map(|name| (name.into(), "1".into())));
        let mut expanded = preprocess(&mut builder.reader, self.recipe.files, &setup)?;
        let active_code = hash_code(&expanded.tokens);
        if !self.language.is_webgl() {
            expanded.tokens = inputs::simplify(&expanded.tokens);
        }

        // Pasted Shadertoy code does not say what its channels hold, but its calls do.
        let mut cubes: Vec<String> = Vec::new();
        let mut first_failure = None;
        loop {
            let mut unit = self.assemble(&mut builder.reader, &expanded, active_code, &cubes)?;
            if !self.language.is_webgl() {
                return Ok(unit);
            }
            let sources = &builder.reader.files.sources;
            let failure =
                match translate::validate(&unit.code, Stage::Fragment, Origin { sources, file }) {
                    Ok(warnings) => {
                        unit.interface.notes.extend(warnings);
                        return Ok(unit);
                    }
                    Err(failure) => failure,
                };
            let misread = unit
                .channel_sampled_at(&failure, sources)
                .filter(|name| !cubes.contains(name));
            let best = first_failure
                .take()
                .map_or(failure.clone(), |first: Failure| first.or_further(failure));
            match misread {
                Some(name) => cubes.push(name),
                None => return Err(best),
            }
            first_failure = Some(best);
        }
    }

    fn assemble(
        &self,
        reader: &mut Reader,
        expanded: &Expanded,
        active_code: u64,
        cubes: &[String],
    ) -> Result<Unit, Failure> {
        let (file, tokens) = (self.recipe.file(), &expanded.tokens[..]);
        let outline = Outline::of(tokens);
        let mut directives = Directives::read(reader, &expanded.directives)?;
        directives.requests.extend(self.recipe.requests.clone());

        let mut interface = Interface::default();
        let mut splices = Splices::default();
        let entry = Entry::find(reader, expanded, &outline, self.recipe)?;
        interface.read_uniforms(reader, tokens, &outline, &mut splices)?;

        if self.language.is_webgl() {
            returns::add_missing(tokens, &outline, &mut splices);
        }
        let mut taken = outline.names(tokens);
        let mut header = directives.declare(&mut interface, &mut taken);
        let footer = entry.wrap(reader, expanded, &outline, &mut interface, &mut splices)?;
        let mut all = splices.apply(tokens);
        all.extend(footer);

        let used: HashSet<&str> = all
            .iter()
            .filter(|token| token.is_word())
            .map(|token| token.text.as_str())
            .collect();
        let kind_of = |name: &str| {
            let guess = if cubes.iter().any(|cube| cube == name) {
                TextureKind::Cube
            } else {
                TextureKind::Flat
            };
            directives
                .requests
                .get(name)
                .map_or(guess, |request| request.kind)
        };
        header.splice(
            0..0,
            names::declare_missing(&used, &taken, kind_of, &mut interface),
        );
        header.append(&mut all);

        let mut code = Code::new(self.language, header);
        code.extensions = self.extensions(&expanded.directives, &code);
        if !(self.is_as_written && self.language.is_webgl() && entry == Entry::Main) {
            modernise::modernise(
                &mut code,
                &outline.names(tokens),
                entry != Entry::Main,
                &mut interface,
            );
        }
        let open_switches = expanded
            .tested_names
            .iter()
            .filter(|name| !expanded.macros.has(name))
            .map(|name| name.to_string())
            .collect();
        let is_cube = entry == Entry::Cubemap;
        Ok(Unit {
            file,
            code,
            interface,
            directives,
            open_switches,
            files: expanded.files.clone(),
            is_cube,
            es_failure: None,
            active_code,
        })
    }

    fn extensions(&self, directives: &[Directive], code: &Code) -> Vec<(String, Option<Span>)> {
        let is_es100 = self.language == Language::Es100;
        let is_needless = |name: &Token| {
            name.text.starts_with("GL_GOOGLE_") || (!is_es100 && name.is_any(&BUILT_IN_LATER))
        };
        let written = directives.iter().filter(|directive| {
            directive.name.is("extension") && !directive.arguments.first().is_some_and(is_needless)
        });
        let line = |directive: &Directive| {
            let words: Vec<&str> = directive
                .arguments
                .iter()
                .map(|token| token.text.as_str())
                .collect();
            (
                format!("#extension {}", words.join(" ")),
                Some(directive.span),
            )
        };
        // glslsandbox and three.js switch derivatives on for every shader.
        let implied = is_es100
            && ["dFdx", "dFdy", "fwidth"]
                .iter()
                .any(|name| code.mentions(name));
        written
            .map(line)
            .chain(implied.then(|| {
                (
                    "#extension GL_OES_standard_derivatives : enable".to_owned(),
                    None,
                )
            }))
            .collect()
    }
}

impl Unit {
    /// Whether this desktop GLSL is sure to have the fault that it had as GLSL ES, so that no driver need be asked.
    fn shares(&self, as_es: &Failure, sources: &Sources) -> bool {
        let Some(Diagnostic { message, place, .. }) = as_es.0.first() else {
            return false;
        };
        let tokens = &self.code.tokens;
        let quoted = message.split('`').nth(1).unwrap_or_default();
        let mentions =
            || (1..tokens.len().saturating_sub(1)).filter(|&index| tokens[index].is(quoted));
        let is_unknown = message.ends_with("undeclared identifier")
            && !quoted.starts_with("gl_")
            && !mentions().any(|index| may_declare(tokens, index));
        // `#ifdef GL_ES` may have taken the place away.
        let is_still_there = || mentions().any(|index| sources.place(tokens[index].span) == *place);
        message.ends_with("compiler's limit")
            || ((is_unknown || message.ends_with("syntax error")) && is_still_there())
    }

    /// The unbound channel that is sampled where `failure` starts.
    fn channel_sampled_at(&self, failure: &Failure, sources: &Sources) -> Option<String> {
        let Diagnostic { place, .. } = failure.0.first()?;
        let is_unbound = |name: &Token| {
            names::channel_number(&name.text).is_some()
                && !self.directives.requests.contains_key(name.text.as_str())
        };
        let tokens = &self.code.tokens;
        let mut unbound = (0..tokens.len()).filter(|&index| is_unbound(&tokens[index]));
        let is_called_there = |&index: &usize| {
            let mut depth = 0;
            let open = (1..index).rev().find(|&before| {
                depth += tokens[before].nesting();
                depth > 0 || tokens[before].is(";")
            });
            open.is_some_and(|open| {
                tokens[open].is("(") && sources.place(tokens[open - 1].span) == *place
            })
        };
        unbound
            .find(is_called_there)
            .map(|index| tokens[index].text.to_string())
    }
}
