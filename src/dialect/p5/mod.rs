//! p5.js's shaders and filters, on a rectangle that fills the canvas.
//!
//! p5 never flips a picture. Which way `vTexCoord` runs depends on the vertex shader.

use super::common::channels::ChannelRequest;
use super::common::pass::{self, Adaptation, Convention, PassSource, VertexSource};
use super::common::{Builder, Host, Options, PassText, Supplied};
use crate::base::diagnostic::Failure;
use crate::base::{FileId, limits};
use crate::glsl::{Lexed, Reader, Shape, Token, literal};
use crate::sketch::{Builtin, FeedSource, Filter, Language, Output, Pass, Sampling, Wrap};

const FILTER_NAMES: [&str; 3] = ["tex0", "canvasSize", "texelSize"];
const MATRICES: [(&str, &str); 6] = [
    ("uProjectionMatrix", "mat4"),
    ("uModelViewMatrix", "mat4"),
    ("uModelViewProjectionMatrix", "mat4"),
    ("uModelMatrix", "mat4"),
    ("uViewMatrix", "mat4"),
    ("uNormalMatrix", "mat3"),
];
const FILTER_VERTEX: &str =
    "attribute vec2 aTexCoord; varying vec2 vTexCoord; void main() { vTexCoord = aTexCoord; }";
const RUNNING_UP: &str = "corner * 0.5 + 0.5";
const RUNNING_DOWN: &str = "corner * vec2(0.5, -0.5) + 0.5";

pub struct P5;

impl Host for P5 {
    fn names(&self) -> &'static [&'static str] {
        &["p5"]
    }

    /// By a filter's names, or by p5's attributes in the vertex shader beside it.
    fn recognises(&self, reader: &mut Reader, _: &Options, file: FileId) -> bool {
        let lexed = reader.lexed(file);
        let has_coordinate = lexed.has_any(&["vTexCoord"]);
        let may_differ = has_coordinate || lexed.has_any(&["sampler2D"]);
        if !may_differ
            || !lexed.has_any(&["main"])
            || lexed.has_any(&["gl_Position"])
            || pass::needs_plain_host(reader, file)
        {
            return false;
        }
        match vertex_file(reader, file).map(|vertex| reader.lexed(vertex)) {
            Some(vertex) => vertex.has_any(&["aPosition"]) && vertex.has_any(&["aTexCoord"]),
            None => has_coordinate && lexed.has_any(&["tex0", "canvasSize"]),
        }
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        let files = [root];
        let adaptation = Adaptation {
            languages: vec![Language::Es300, Language::Desktop(330)],
            supplied: supplied(),
            vertex: vertex_source(&mut builder.reader, root),
            ..Adaptation::default()
        };
        let source = PassSource {
            adaptation,
            ..PassSource::new(&files, Convention::OwnMain)
        };
        let mut unbound = pass::compile(builder, &source)?;
        for sampler in unbound
            .interface
            .samplers
            .iter()
            .filter(|each| each.is_used)
        {
            let picture = builder.test_card(sampler, sampler.name == "tex1");
            let request = ChannelRequest {
                flip: Some(false),
                ..ChannelRequest::new(picture, Sampling::plain(Filter::Linear, Wrap::Clamp))
            };
            unbound
                .directives
                .requests
                .entry(sampler.name.clone())
                .or_insert(request);
        }
        Ok(vec![builder.finish_pass(
            "Image".into(),
            unbound,
            Output::Image,
        )?])
    }

    fn texts(&self, _: &mut Reader, _: &Options, root: FileId) -> Result<Vec<PassText>, Failure> {
        Ok(vec![PassText::with_own_main(root)])
    }
}

fn supplied() -> Vec<Supplied> {
    let mut supplied = vec![
        Supplied::builtin("canvasSize", Shape::floats(2), Builtin::Resolution),
        Supplied::builtin("texelSize", Shape::floats(2), Builtin::PixelSize),
    ];
    for (name, type_name) in MATRICES {
        supplied.extend(Shape::named(type_name).map(|shape| {
            Supplied::uniform(name, shape, FeedSource::Constant(shape.filled(1.0)), "")
        }));
    }
    supplied
}

fn vertex_file(reader: &mut Reader, fragment: FileId) -> Option<FileId> {
    let files = &mut reader.files;
    let path = files.sources[fragment].path.with_extension("vert");
    files
        .open(&path, limits::SOURCE_BYTES)
        .ok()
        .filter(|&file| file != fragment)
}

/// With p5's matrices, and in a filter, the rectangle's first corner is at the top.
fn vertex_source(reader: &mut Reader, fragment: FileId) -> Option<VertexSource> {
    let lexed = reader.lexed(fragment);
    let (file, runs_down) = match vertex_file(reader, fragment) {
        Some(file) => (
            file,
            reader
                .lexed(file)
                .has_any(&["uProjectionMatrix", "uModelViewProjectionMatrix"]),
        ),
        None if lexed.has_any(&FILTER_NAMES) && !turns_y_over(&lexed) => {
            (reader.files.add_built_in("<filter>", FILTER_VERTEX), true)
        }
        None => return None,
    };
    let coordinate = if runs_down { RUNNING_DOWN } else { RUNNING_UP };
    Some(VertexSource {
        position: coordinate,
        coordinate,
        keeps_corners: true,
        ..VertexSource::new(file)
    })
}

/// Whether it has the `1.0 - uv.y` that goes with the tutorials' vertex shader, and never with a filter.
fn turns_y_over(lexed: &Lexed) -> bool {
    let is_one =
        |token: &Token| literal::number(&token.text).is_some_and(|(_, number)| number == 1.0);
    let copies = lexed
        .tokens
        .windows(3)
        .filter(|run| run[1].is("=") && run[2].is("vTexCoord"));
    let names: Vec<&str> = copies
        .map(|run| run[0].text.as_str())
        .chain(["vTexCoord"])
        .collect();
    lexed.tokens.windows(5).any(|run| {
        is_one(&run[0])
            && run[1].is("-")
            && run[2].is_any(&names)
            && run[3].is(".")
            && run[4].is("y")
    })
}
