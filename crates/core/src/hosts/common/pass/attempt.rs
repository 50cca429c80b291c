//! Makes a pass in one language: preprocesses and rewrites its stages, and asks the validator for a verdict.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, Faults};
use firebox_glsl::preprocess::{Directive, Expanded, PreprocessOptions, preprocess};
use firebox_glsl::syntax::{ExpressionId, ExpressionKind};
use firebox_glsl::{FileId, Span, Token, Tree, parse_within_limits};

use super::adaptation::{Adaptation, VertexSource};
use super::entry::EntryPoint;
use super::stage::{StageRole, StageSource};
use super::unbound::{PassSource, UnboundPass};
use super::vertex;
use crate::files::Reader;
use crate::hosts::common::directives::Directives;
use crate::hosts::common::interface::Interface;
use crate::hosts::common::{Options, Supplied, WrittenPass, names};
use crate::rewrite::precision::without_precision;
use crate::sketch::{Language, PassKind, ShaderCode, TextureKind};
use crate::validate::{Origin, Stage, Validator};

/// Later languages have these extensions of WebGL 1 built in.
const BUILT_IN_LATER: [&str; 4] = [
    "GL_OES_standard_derivatives",
    "GL_EXT_shader_texture_lod",
    "GL_EXT_frag_depth",
    "GL_EXT_draw_buffers",
];

/// An `Attempt` is one try at making a pass, in one language.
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
    /// Makes the pass. It fails if the validator refuses the code, unless `faults` goes on past that.
    pub fn run(&self, reader: &mut Reader, faults: &mut Faults) -> Result<UnboundPass, Failure> {
        let source = self.source;
        let file = source.own_file();
        let mut options = self.preprocess_options(reader, &source.adaptation);
        if let Some(name) = source.define {
            options.host_defines.push((name.into(), "1".into()));
        }
        let expanded = preprocess(reader, source.files, &options, faults)?;
        let mut directives = Directives::read(&expanded.directives, reader, faults)?;
        directives.requests.extend(source.requests.clone());
        let parameters = &source.adaptation.parameters;
        directives.parameters.extend_from_slice(parameters);

        // Pasted Shadertoy code does not say what its channels hold, but its calls do.
        let mut cubes: Vec<String> = Vec::new();
        let mut best: Option<Failure> = None;
        loop {
            let mut pass = self.assemble(reader, faults, &expanded, directives.clone(), &cubes)?;
            if !self.language.is_webgl() {
                return Ok(pass);
            }
            let sources = &reader.files.sources;
            let origin = Origin { sources, file };
            if let Some(vertex) = &pass.vertex {
                faults.recover(self.validator.validate(vertex, Stage::Vertex, origin))?;
            }
            let failure = match self.validator.validate(&pass.code, Stage::Fragment, origin) {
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

    fn preprocess_options(
        &self,
        reader: &mut Reader,
        adaptation: &Adaptation,
    ) -> PreprocessOptions {
        let file = self.source.own_file();
        let convention = self.source.convention;
        let plain = convention.preprocess_options(reader, self.options, file, self.language);
        adaptation.preprocess_options(plain)
    }

    fn parse(&self, tokens: Vec<Token>, reader: &Reader) -> Result<Tree, Failure> {
        let grammar = self.source.adaptation.grammar(self.language);
        parse_within_limits(tokens, grammar, &reader.files.sources)
    }

    /// Gives the vertex stage's code, what that needs from outside, and the files that it came from.
    fn vertex_stage(
        &self,
        source: &VertexSource,
        reader: &mut Reader,
        faults: &mut Faults,
        directives: &Directives,
    ) -> Result<(Tree, Interface, Vec<FileId>), Failure> {
        let mut adaptation = self.source.adaptation.clone();
        adaptation.defines.clone_from(&source.defines);
        let options = self.preprocess_options(reader, &adaptation);
        let expanded = preprocess(reader, &[source.file], &options, faults)?;
        let mut supplied = vec![Supplied::code("corner", "in vec2 corner;", "")];
        supplied.extend_from_slice(&adaptation.supplied);
        supplied.retain(|shared| source.supplied.iter().all(|own| own.name != shared.name));
        supplied.extend_from_slice(&source.supplied);
        let stage = StageSource {
            pass: self.source,
            language: self.language,
            is_as_written: false,
            role: StageRole::Vertex(source),
            directives,
            supplied: &supplied,
            kind_of: &|_| TextureKind::Flat,
        };
        let mut interface = Interface::default();
        let tree = self.parse(expanded.tokens, reader)?;
        let (tree, _) = stage.rewrite(tree, reader, faults, &mut interface)?;
        Ok((tree, interface, expanded.files))
    }

    /// Makes both stages. `cubes` are the unbound channels that are taken to hold cube maps.
    fn assemble(
        &self,
        reader: &mut Reader,
        faults: &mut Faults,
        expanded: &Expanded,
        directives: Directives,
        cubes: &[String],
    ) -> Result<UnboundPass, Failure> {
        let adaptation = &self.source.adaptation;
        let mut files = expanded.files.clone();
        let mut vertex = None;
        let mut of_vertex = Interface::default();
        if let Some(source) = &adaptation.vertex {
            let (tree, interface, own_files) =
                self.vertex_stage(source, reader, faults, &directives)?;
            vertex = Some(tree);
            of_vertex = interface;
            files.extend(own_files);
        }
        let from_vertex = vertex.as_ref().map(vertex::outputs).unwrap_or_default();

        let mut tree = self.parse(expanded.tokens.clone(), reader)?;
        if let Some(rewrite) = adaptation.rewrite {
            tree = rewrite(tree, reader)?;
        }
        let as_written = self.keeps_written.then(|| tree.tokens().to_vec());
        let active_code = hash_code(&tree);
        let mut interface = Interface::default();
        interface.notes.extend(assertion_warning(&tree, reader));
        let kind_of = |channel: &str| match directives.requests.get(channel) {
            Some(request) => request.kind,
            None if cubes.iter().any(|cube| cube == channel) => TextureKind::Cube,
            None => TextureKind::Flat,
        };
        let stage = StageSource {
            pass: self.source,
            language: self.language,
            is_as_written: self.is_as_written,
            role: StageRole::Fragment(&expanded.macros, &from_vertex),
            directives: &directives,
            supplied: &adaptation.supplied,
            kind_of: &kind_of,
        };
        let (tree, entry) = stage.rewrite(tree, reader, faults, &mut interface)?;
        interface.merge(of_vertex);

        let tested = expanded.tested_names.iter();
        let undefined = tested.filter(|name| !expanded.macros.has(name));
        let code = |extensions, tree| ShaderCode {
            language: self.language,
            extensions,
            tree: Arc::new(tree),
        };
        Ok(UnboundPass {
            written: as_written.map(|tokens| self.written(tokens, expanded, &tree, &directives)),
            file: self.source.own_file(),
            code: code(self.extensions(&expanded.directives, &tree), tree),
            vertex: vertex.map(|tree| code(Vec::new(), tree)),
            interface,
            directives,
            undefined_switches: undefined.map(ToString::to_string).collect(),
            files,
            kind: match entry {
                Some(EntryPoint::Cubemap) => PassKind::Cube,
                _ => self.source.kind,
            },
            es_failure: None,
            active_code,
            macros: expanded.macro_history.clone(),
        })
    }

    /// Gives what an editor needs: the `tokens` before any shared rewrite, and the names that they may use.
    fn written(
        &self,
        tokens: Vec<Token>,
        expanded: &Expanded,
        finished: &Tree,
        directives: &Directives,
    ) -> WrittenPass {
        let supplied = &self.source.adaptation.supplied;
        let declared = directives.declare(Tree::parse(Vec::new(), self.language.grammar()));
        let mut shared = names::host_names(finished, &declared);
        shared.retain(|name| supplied.iter().all(|own| own.name != name.name));
        let own = supplied.iter().filter_map(Supplied::for_editors);
        WrittenPass {
            expanded: Expanded {
                tokens,
                ..expanded.clone()
            },
            grammar: self.source.adaptation.grammar(self.language),
            host_names: own.chain(shared).collect(),
            entry_points: None,
        }
    }

    fn extensions(&self, directives: &[Directive], tree: &Tree) -> Vec<(String, Option<Span>)> {
        let is_es100 = self.language == Language::Es100;
        let is_needless = |name: &Token| {
            name.text.starts_with("GL_GOOGLE_") || (!is_es100 && name.is_any(&BUILT_IN_LATER))
        };
        let mut lines = Vec::new();
        for directive in directives.iter().filter(|each| each.name.is("extension")) {
            let arguments = &directive.arguments;
            if !arguments.first().is_some_and(is_needless) {
                let words: Vec<&str> = arguments.iter().map(|word| word.text.as_str()).collect();
                let line = format!("#extension {}", words.join(" "));
                lines.push((line, Some(directive.span)));
            }
        }

        // glslsandbox and three.js switch derivatives on for every shader.
        let is_derivative = |word: &Token| word.is_any(&["dFdx", "dFdy", "fwidth"]);
        if is_es100 && tree.undeclared_words().any(is_derivative) {
            let line = "#extension GL_OES_standard_derivatives : enable";
            lines.push((line.into(), None));
        }
        lines
    }
}

/// Hashes the code without its precision, which often depends on `GL_ES`.
fn hash_code(tree: &Tree) -> u64 {
    let mut hasher = DefaultHasher::new();
    for token in without_precision(tree) {
        token.text.hash(&mut hasher);
    }
    hasher.finish()
}

fn assertion_warning(tree: &Tree, reader: &Reader) -> Option<Diagnostic> {
    let mut words = tree.undeclared_words();
    let call = words.find(|word| word.is(names::ASSERT))?;
    let message = format!("`{}` is ignored: no pixel shows where it fails", call.text);
    Some(reader.warning(Code::Ignored, call.span, message))
}

/// Finds the channel with nothing bound to it that is an argument of the call where `failure` starts.
fn unbound_channel_at(pass: &UnboundPass, failure: &Failure) -> Option<String> {
    let tree = &*pass.code.tree;
    let span = failure.0.first()?.span()?;
    let unbound_channel = |&argument: &ExpressionId| {
        let name = tree.token(tree[argument].range.start).text.as_str();
        let is_unbound =
            names::channel_number(name).is_some() && !pass.directives.requests.contains_key(name);
        is_unbound.then(|| name.to_owned())
    };
    let is_name = |argument: &&ExpressionId| tree[**argument].kind == ExpressionKind::Name;
    let mut expressions = tree.syntax().expressions.iter();
    expressions.find_map(|call| match &call.kind {
        ExpressionKind::Call(arguments) if tree.token(call.range.start).span == Some(span) => {
            arguments.iter().filter(is_name).find_map(unbound_channel)
        }
        _ => None,
    })
}
