//! Makes a pass in one language: runs the rewrites in order, and asks ANGLE for its verdict.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, Faults};
use firebox_glsl::preprocess::{Directive, Expanded, PreprocessOptions, preprocess};
use firebox_glsl::syntax::{ExpressionId, ExpressionKind};
use firebox_glsl::{FileId, Span, Token, Tree, parse_within_limits};

use super::adaptation::{Adaptation, VertexSource};
use super::entry::{self, EntryPoint};
use super::unbound::{PassSource, UnboundPass};
use super::vertex;
use crate::files::Reader;
use crate::hosts::common::directives::Directives;
use crate::hosts::common::interface::Interface;
use crate::hosts::common::{HostName, Options, Supplied, WrittenPass, names, supplied, uniforms};
use crate::rewrite::precision::without_precision;
use crate::rewrite::rename::Renames;
use crate::rewrite::{conversions, globals, inputs, modernise, returns, uniform_blocks, varyings};
use crate::sketch::{Language, PassKind, ShaderCode, TextureKind};
use crate::validate::{Origin, Stage, Validator};

/// Extensions of WebGL 1 that later languages have built in.
const BUILT_IN_LATER: [&str; 4] = [
    "GL_OES_standard_derivatives",
    "GL_EXT_shader_texture_lod",
    "GL_EXT_frag_depth",
    "GL_EXT_draw_buffers",
];

pub(super) struct Attempt<'a> {
    pub source: &'a PassSource<'a>,
    pub options: &'a Options,
    pub validator: &'a dyn Validator,
    pub language: Language,
    /// The file's own `#version` names this language.
    pub is_as_written: bool,
    pub keeps_written: bool,
}

impl Attempt<'_> {
    pub fn run(&self, reader: &mut Reader, faults: &mut Faults) -> Result<UnboundPass, Failure> {
        let (source, file) = (self.source, self.source.own_file());
        let mut options = source
            .adaptation
            .preprocess_options(self.preprocess_options(reader));
        if let Some(name) = source.define {
            options.host_defines.push((name.into(), "1".into()));
        }
        let expanded = preprocess(reader, source.files, &options, faults)?;
        let mut directives = Directives::read(&expanded.directives, reader, faults)?;
        directives.requests.extend(source.requests.clone());
        directives
            .parameters
            .extend_from_slice(&source.adaptation.parameters);

        // Pasted Shadertoy code does not say what its channels hold, but its calls do.
        let mut cubes: Vec<String> = Vec::new();
        let mut best: Option<Failure> = None;
        loop {
            let mut pass = self.assemble(reader, faults, &expanded, directives.clone(), &cubes)?;
            if !self.language.is_webgl() {
                return Ok(pass);
            }
            let sources = &reader.files.sources;
            if let Some(vertex) = &pass.vertex {
                faults.recover(self.validator.validate(
                    vertex,
                    Stage::Vertex,
                    Origin { sources, file },
                ))?;
            }
            let failure =
                match self
                    .validator
                    .validate(&pass.code, Stage::Fragment, Origin { sources, file })
                {
                    Ok(warnings) => {
                        pass.interface.notes.extend(warnings);
                        return Ok(pass);
                    }
                    Err(failure) => failure,
                };
            let misread = unbound_channel_at(&pass, &failure).filter(|name| !cubes.contains(name));
            let furthest = match best.take() {
                Some(earlier) => earlier.or_further(failure),
                None => failure,
            };
            let Some(name) = misread else {
                return faults.report(furthest).map(|()| pass);
            };
            cubes.push(name);
            best = Some(furthest);
        }
    }

    fn preprocess_options(&self, reader: &mut Reader) -> PreprocessOptions {
        let source = self.source;
        source
            .convention
            .preprocess_options(reader, self.options, source.own_file(), self.language)
    }

    /// Declares all that the host and the directives give, and leaves a tree of this attempt's language.
    fn declare(
        &self,
        tree: Tree,
        directives: &Directives,
        supplied: &[Supplied],
        kind_of: impl Fn(&str) -> TextureKind,
        renames: &mut Renames,
    ) -> Tree {
        let mut tree = names::declare_free(
            directives.declare(supplied::declare(tree, supplied)),
            kind_of,
        );
        // The host has chosen the language, which may reserve words that the author's driver left free.
        if !self.source.adaptation.languages.is_empty() {
            tree = renames.rename(tree, |_, symbol| modernise::is_reserved(&symbol.name));
        }
        if tree.grammar() == self.language.grammar() {
            tree
        } else {
            conversions::to_es(&tree)
        }
    }

    /// Adds its uniforms to `interface`, and its files to `files`.
    fn vertex_stage(
        &self,
        source: &VertexSource,
        reader: &mut Reader,
        faults: &mut Faults,
        directives: &Directives,
        interface: &mut Interface,
        files: &mut Vec<FileId>,
    ) -> Result<ShaderCode, Failure> {
        let adaptation = Adaptation {
            defines: source.defines.clone(),
            ..self.source.adaptation.clone()
        };
        let options = adaptation.preprocess_options(self.preprocess_options(reader));
        let expanded = preprocess(reader, &[source.file], &options, faults)?;
        files.extend(expanded.files);
        let mut supplied = vec![Supplied::code("corner", "in vec2 corner;", "")];
        supplied.extend_from_slice(&adaptation.supplied);
        supplied.retain(|shared| source.supplied.iter().all(|own| own.name != shared.name));
        supplied.extend_from_slice(&source.supplied);

        let mut renames = Renames::default();
        let mut tree = parse_within_limits(
            expanded.tokens,
            adaptation.grammar(self.language),
            &reader.files.sources,
        )?;
        tree = uniform_blocks::open(tree, &mut renames);
        tree = vertex::run_on_corners(tree, source, &mut renames);
        tree = self.declare(
            tree,
            directives,
            &supplied,
            |_| TextureKind::Flat,
            &mut renames,
        );
        tree = globals::initialise_in_main(tree, &mut renames);
        tree = modernise::modernise(tree, self.language, false, &mut renames);
        tree = uniforms::read(tree, &renames, &supplied, reader, interface)?;
        directives.describe_uniforms(interface, &renames);
        Ok(ShaderCode {
            language: self.language,
            extensions: Vec::new(),
            tree: Arc::new(tree),
        })
    }

    /// `cubes` are the unbound channels that are taken to hold cube maps.
    fn assemble(
        &self,
        reader: &mut Reader,
        faults: &mut Faults,
        expanded: &Expanded,
        directives: Directives,
        cubes: &[String],
    ) -> Result<UnboundPass, Failure> {
        let (file, language) = (self.source.own_file(), self.language);
        let kind_of = |channel: &str| match directives.requests.get(channel) {
            Some(request) => request.kind,
            None if cubes.iter().any(|cube| cube == channel) => TextureKind::Cube,
            None => TextureKind::Flat,
        };
        let (mut interface, mut renames) = (Interface::default(), Renames::default());

        let (adaptation, mut files) = (&self.source.adaptation, expanded.files.clone());
        let mut of_vertex = Interface::default();
        let vertex = adaptation
            .vertex
            .as_ref()
            .map(|source| {
                self.vertex_stage(
                    source,
                    reader,
                    faults,
                    &directives,
                    &mut of_vertex,
                    &mut files,
                )
            })
            .transpose()?;
        let mut tree = parse_within_limits(
            expanded.tokens.clone(),
            adaptation.grammar(language),
            &reader.files.sources,
        )?;
        if let Some(rewrite) = adaptation.rewrite {
            tree = rewrite(tree, reader)?;
        }
        let as_written = self.keeps_written.then(|| tree.tokens().to_vec());
        let active_code = hash_code(&tree);
        interface.notes.extend(assertion_warning(&tree, reader));
        tree = uniform_blocks::open(tree, &mut renames);
        if language.is_webgl() {
            tree = returns::add_missing(tree);
        } else {
            tree = inputs::apply_coordinate_layout(inputs::open_blocks(tree));
        }
        let entry = EntryPoint::find(&tree, &expanded.macros, self.source.kind);
        match entry {
            Some(entry) => tree = entry.wrap(tree, &expanded.macros, reader, &mut renames)?,
            None => faults.report(entry::missing(&tree, reader, file))?,
        }
        tree = self.declare(
            tree,
            &directives,
            &adaptation.supplied,
            kind_of,
            &mut renames,
        );
        tree = globals::initialise_in_main(tree, &mut renames);
        let from_vertex = vertex
            .as_ref()
            .map_or(Vec::new(), |code| vertex::outputs(&code.tree));
        let (with_varyings, unwritten) = varyings::compute_in_main(tree, &from_vertex);
        interface
            .notes
            .extend(unwritten.iter().map(|name| varying_warning(name, reader)));
        // Varyings are worked out from the picture's size, which nothing has declared yet.
        tree = names::declare_free(with_varyings, kind_of);
        let is_wrapped = entry != Some(EntryPoint::Main);
        if is_wrapped || !self.is_as_written || !language.is_webgl() {
            tree = modernise::modernise(tree, language, is_wrapped, &mut renames);
        }
        tree = uniforms::read(tree, &renames, &adaptation.supplied, reader, &mut interface)?;
        directives.describe_uniforms(&mut interface, &renames);
        interface.merge(of_vertex);

        let undefined = expanded
            .tested_names
            .iter()
            .filter(|name| !expanded.macros.has(name));
        let written = as_written.map(|tokens| {
            let declared = directives.declare(Tree::parse(Vec::new(), language.grammar()));
            let mut host_names: Vec<_> = adaptation
                .supplied
                .iter()
                .filter_map(Supplied::for_editors)
                .collect();
            let is_new =
                |name: &HostName| adaptation.supplied.iter().all(|own| own.name != name.name);
            host_names.extend(
                names::host_names(&tree, &declared)
                    .into_iter()
                    .filter(is_new),
            );
            WrittenPass {
                expanded: Expanded {
                    tokens,
                    ..expanded.clone()
                },
                grammar: adaptation.grammar(language),
                host_names,
                entry_points: None,
            }
        });
        Ok(UnboundPass {
            written,
            file,
            code: ShaderCode {
                language,
                extensions: self.extensions(&expanded.directives, &tree),
                tree: Arc::new(tree),
            },
            interface,
            directives,
            undefined_switches: undefined.map(ToString::to_string).collect(),
            files,
            vertex,
            kind: match entry {
                Some(EntryPoint::Cubemap) => PassKind::Cube,
                _ => self.source.kind,
            },
            es_failure: None,
            active_code,
            macros: expanded.macro_history.clone(),
        })
    }

    fn extensions(&self, directives: &[Directive], tree: &Tree) -> Vec<(String, Option<Span>)> {
        let is_es100 = self.language == Language::Es100;
        let is_needless = |name: &Token| {
            name.text.starts_with("GL_GOOGLE_") || (!is_es100 && name.is_any(&BUILT_IN_LATER))
        };
        let mut lines = Vec::new();
        for directive in directives.iter().filter(|each| each.name.is("extension")) {
            if !directive.arguments.first().is_some_and(is_needless) {
                let words: Vec<&str> = directive
                    .arguments
                    .iter()
                    .map(|word| word.text.as_str())
                    .collect();
                lines.push((
                    format!("#extension {}", words.join(" ")),
                    Some(directive.span),
                ));
            }
        }
        // glslsandbox and three.js switch derivatives on for every shader.
        let is_derivative = |word: &Token| word.is_any(&["dFdx", "dFdy", "fwidth"]);
        if is_es100 && tree.undeclared_words().any(is_derivative) {
            lines.push((
                "#extension GL_OES_standard_derivatives : enable".into(),
                None,
            ));
        }
        lines
    }
}

/// Precision is left out, since it often depends on `GL_ES`.
fn hash_code(tree: &Tree) -> u64 {
    let mut hasher = DefaultHasher::new();
    for token in without_precision(tree) {
        token.text.hash(&mut hasher);
    }
    hasher.finish()
}

fn assertion_warning(tree: &Tree, reader: &Reader) -> Option<Diagnostic> {
    let call = tree
        .undeclared_words()
        .find(|word| word.is(names::ASSERT))?;
    let message = format!("`{}` is ignored: no pixel shows where it fails", call.text);
    Some(Diagnostic::warning(Code::Ignored, message).at(reader.files.sources.place(call.span)))
}

fn varying_warning(name: &Token, reader: &Reader) -> Diagnostic {
    let message = format!(
        "no vertex shader writes the varying `{}`, so it is zero",
        name.text
    );
    Diagnostic::warning(Code::NoValue, message).at(reader.files.sources.place(name.span))
}

/// The channel with nothing bound to it that is an argument of the call where `failure` starts.
fn unbound_channel_at(pass: &UnboundPass, failure: &Failure) -> Option<String> {
    let (tree, span) = (&*pass.code.tree, failure.0.first()?.span()?);
    let unbound_channel = |&argument: &ExpressionId| {
        let name = tree.token(tree[argument].range.start).text.as_str();
        let is_unbound =
            names::channel_number(name).is_some() && !pass.directives.requests.contains_key(name);
        is_unbound.then(|| name.to_owned())
    };
    let is_name = |argument: &&ExpressionId| tree[**argument].kind == ExpressionKind::Name;
    tree.syntax()
        .expressions
        .iter()
        .find_map(|call| match &call.kind {
            ExpressionKind::Call(arguments) if tree.token(call.range.start).span == Some(span) => {
                arguments.iter().filter(is_name).find_map(unbound_channel)
            }
            _ => None,
        })
}
