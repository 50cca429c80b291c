//! twigl's shaders in every mode, from a whole file down to the bare body of `main`.

mod complete;
mod helpers;

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{FileId, Meaning, Shape, Token, Tree};

use super::common::channels::{ChannelRequest, ChannelSource};
use super::common::pass::{self, Adaptation, Convention, PassSource};
use super::common::{Builder, Host, Options, PassText, Supplied, comments, names, no_texts};
use crate::files::Reader;
use crate::sketch::{
    Builtin, FeedSource, Filter, Input, Language, Output, Pass, Sampling, TextureKind, Wrap,
};

const TARGETS: [&str; 2] = ["Target 0", "Target 1"];
/// Target 1 is drawn first, so target 0 reads its last frame from this copy.
const LAST_OF_SECOND: &str = "Target 1, last frame";

/// `Twigl` is the host of the shaders of twigl.app.
pub struct Twigl;

impl Host for Twigl {
    fn names(&self) -> &'static [&'static str] {
        &["twigl"]
    }

    /// Only a link says which mode a shader is in, so this goes by the short names. A classic shader
    /// with one target is glslsandbox's as far as the text can tell.
    fn recognises(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool {
        let lexed = reader.lexed(file);
        let is_foreign =
            |token: &Token| token.text.starts_with(['i', 'u']) && names::is_supplied(&token.text);
        if lexed.has_any(&["include", "gl_Position"])
            || lexed.tokens.iter().any(is_foreign)
            || pass::needs_plain_host(reader, options, file)
        {
            return false;
        }
        let has_uniforms = lexed.has_any(&["uniform"]);
        if has_uniforms && !lexed.has_any(&["r", "backbuffer0"]) {
            return false;
        }
        let tree = pass::active_tree(reader, options, file);
        let has_main = tree.definition("main").is_some();
        if has_uniforms {
            return has_main
                && (declares(reader, &tree, "vec2", "r")
                    || declares(reader, &tree, "sampler2D", "backbuffer0"));
        }
        let uses = |names: &[&str]| {
            tree.words()
                .any(|(_, word, meaning)| meaning == Meaning::Free && word.is_any(names))
        };
        if has_main {
            return uses(&["r", "t", "FC", "o", "o0"]);
        }
        // A file whose `main` is misspelt or broken is no bare body.
        let may_be_whole_file = lexed.has_any(&["void", "main"]);
        tree.top_level()
            .any(|statement| statement.kind.is_executable())
            && (uses(&["FC", "o", "o0"]) || tree.uses_undeclared("gl_FragColor"))
            && !may_be_whole_file
    }

    /// In a folder, a body with no `FC` is as likely to be a snippet or a note.
    fn is_drawable(&self, reader: &mut Reader, _: &Options, file: FileId) -> bool {
        reader.lexed(file).has_any(&["main", "FC", "gl_FragCoord"])
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        let mut first = draw_target(builder, root, 0)?;
        let mut passes = Vec::new();
        let is_read = |pass: &Pass, name: &str| {
            let mut inputs = pass.channels.iter().map(|channel| &channel.input);
            inputs.any(|input| matches!(input, Input::Pass(read) if read == name))
        };
        if is_read(&first, LAST_OF_SECOND) {
            let copy = Pass::showing(TARGETS[1], TextureKind::Flat, root);
            passes.push(Pass {
                name: LAST_OF_SECOND.into(),
                output: Output::FULL_BUFFER,
                ..copy
            });
            passes.push(draw_target(builder, root, 1)?);
        } else if !is_read(&first, TARGETS[0]) {
            first.name = "Image".into();
            first.output = Output::Image;
            return Ok(vec![first]);
        }
        passes.extend([first, Pass::showing(TARGETS[0], TextureKind::Flat, root)]);
        Ok(passes)
    }

    fn texts(
        &self,
        reader: &mut Reader,
        _: &Options,
        root: FileId,
    ) -> Result<Vec<PassText>, Failure> {
        if !reader.lexed(root).has_any(&["uniform"]) {
            return Err(no_texts("a twigl shader of a geeker or geekest mode"));
        }
        Ok(vec![PassText::with_own_main(root)])
    }
}

/// Tells whether the shader has such a uniform, with no comment that makes it a parameter.
fn declares(reader: &mut Reader, tree: &Tree, type_name: &str, name: &str) -> bool {
    let declared = tree
        .global(name)
        .and_then(|symbol| tree.declaration_of(symbol))
        .filter(|(declaration, _)| {
            tree.has_qualifier(declaration, "uniform") && tree.type_name(declaration) == type_name
        })
        .and_then(|(_, declarator)| tree.token(declarator.name()).span);
    declared.is_some_and(|name| {
        let comments = comments::following(reader, name);
        let mut texts = comments.iter().map(|&each| reader.files.sources.text(each));
        !texts.any(|text| text.trim_start().starts_with('='))
    })
}

fn draw_target(builder: &mut Builder<'_>, root: FileId, target: usize) -> Result<Pass, Failure> {
    let files = [root];
    let mut source = PassSource::new(&files, Convention::OwnMain);
    source.adaptation = Adaptation {
        languages: vec![Language::Es300, Language::Es100],
        supplied: supplied(target),
        rewrite: Some(|tree, _| Ok(complete::complete(tree))),
        ..Adaptation::default()
    };
    let mut unbound = pass::compile(builder, &source)?;
    let requests = &mut unbound.directives.requests;
    for sampler in unbound.interface.samplers.iter().filter(|it| it.is_used) {
        let buffer = match sampler.name.as_str() {
            "b" | "b0" | "backbuffer" | "backbuffer0" => TARGETS[0],
            "b1" | "backbuffer1" => LAST_OF_SECOND,
            _ => continue,
        };
        let sampling = Sampling::plain(Filter::Linear, Wrap::Clamp);
        let request = ChannelRequest::new(ChannelSource::Pass(buffer.into()), sampling);
        requests.insert(sampler.name.clone(), request);
    }
    builder.finish_pass(TARGETS[target].into(), unbound, Output::FULL_BUFFER)
}

fn supplied(target: usize) -> Vec<Supplied> {
    let float = Shape::floats(1);
    let vec2 = Shape::floats(2);
    let silent = |name| {
        let help = "The loudness of twigl's sound, which is off.";
        Supplied::uniform(name, float, FeedSource::Constant(vec![0.0]), help)
    };
    let backbuffer = |name| {
        let help = "The last frame of a target.";
        Supplied::code(name, &format!("uniform sampler2D {name};"), help)
    };
    let output = |name| {
        let help = "The colour for one of two targets.";
        Supplied::code(name, &format!("vec4 {name} = vec4(0.0);"), help)
    };
    let target = FeedSource::Constant(vec![target as f64]);
    let mut supplied = vec![
        Supplied::builtin("r", vec2, Builtin::Resolution),
        Supplied::builtin("m", vec2, Builtin::UnitPointer),
        Supplied::builtin("t", float, Builtin::Time),
        Supplied::builtin("f", float, Builtin::FrameFromOne),
        Supplied::builtin("frame", float, Builtin::FrameFromOne),
        silent("s"),
        silent("sound"),
        backbuffer("b"),
        backbuffer("b0"),
        backbuffer("b1"),
        output("o0"),
        output("o1"),
        Supplied::code(
            "o",
            "out vec4 o;",
            "The pixel's colour, which starts at zero.",
        ),
        Supplied::code(
            "FC",
            "vec4 FC = gl_FragCoord;",
            "`gl_FragCoord`: the centre of this pixel.",
        ),
        Supplied::uniform(complete::TARGET, Shape::INT, target, ""),
    ];
    supplied.extend(Supplied::table(&helpers::HELPERS));
    supplied
}
