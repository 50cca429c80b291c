//! p5.js's shaders and filters, on a rectangle that fills the canvas.
//!
//! p5 never flips a picture, and multiplies its colours by its alpha. Which way `vTexCoord` runs
//! depends on the vertex shader.

mod fragment;
mod vertex;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::{FileId, Shape};

use self::fragment::{COORDINATE, Fragment};
use self::vertex::VertexFile;
use super::common::channels::ChannelRequest;
use super::common::pass::{self, Adaptation, Convention, PassSource, VertexSource};
use super::common::{Builder, Host, Options, PassText, Supplied, names};
use crate::files::Reader;
use crate::sketch::{Builtin, FeedSource, Filter, Language, Output, Pass, Sampling, Wrap};

const MATRICES: [(&str, &str); 7] = [
    ("uProjectionMatrix", "mat4"),
    ("uModelViewMatrix", "mat4"),
    ("uModelViewProjectionMatrix", "mat4"),
    ("uModelMatrix", "mat4"),
    ("uViewMatrix", "mat4"),
    ("uNormalMatrix", "mat3"),
    ("uCameraRotation", "mat3"),
];

/// `P5` is the host of the shaders and filters of p5.js.
pub struct P5;

impl Host for P5 {
    fn names(&self) -> &'static [&'static str] {
        &["p5"]
    }

    /// Goes by p5's attributes in a vertex shader beside the file, or by a filter's names.
    fn recognises(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool {
        let lexed = reader.lexed(file);
        let may_have_varyings = lexed.has_any(&["varying", COORDINATE])
            || (lexed.has_any(&["version"]) && lexed.has_any(&["in"]));
        // With no varying and no picture, p5 draws what any host does.
        if !(may_have_varyings || lexed.has_any(&["sampler2D"]))
            || !lexed.has_any(&["main"])
            || lexed.has_any(&["gl_Position"])
            || pass::needs_plain_host(reader, options, file)
        {
            return false;
        }
        if let Some(vertex) = VertexFile::own(reader, options, file) {
            return vertex.is_for_p5();
        }
        let has_coordinate = lexed.has_any(&[COORDINATE]);
        if !may_have_varyings || (!has_coordinate && lexed.has_any(&names::VARYINGS)) {
            return false;
        }
        let fragment = Fragment::read(reader, options, file);
        (has_coordinate && fragment.has_filter_names())
            || VertexFile::shared(reader, options, &fragment).is_some()
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        let files = [root];
        let mut source = PassSource::new(&files, Convention::OwnMain);
        source.adaptation = Adaptation {
            languages: vec![Language::Es300, Language::Desktop(330)],
            supplied: supplied(),
            vertex: vertex_source(builder, root),
            ..Adaptation::default()
        };
        let mut unbound = pass::compile(builder, &source)?;
        let requests = &mut unbound.directives.requests;
        for sampler in unbound.interface.samplers.iter().filter(|it| it.is_used) {
            let picture = builder.test_card(sampler, sampler.name == "tex1");
            let request = ChannelRequest {
                flip: Some(false),
                premultiplies: true,
                ..ChannelRequest::new(picture, Sampling::plain(Filter::Linear, Wrap::Clamp))
            };
            requests.entry(sampler.name.clone()).or_insert(request);
        }
        let image = builder.finish_pass("Image".into(), unbound, Output::Image)?;
        Ok(vec![image])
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

/// Finds the vertex shader that `root` runs with. With none, the varyings go by their names.
fn vertex_source(builder: &mut Builder<'_>, root: FileId) -> Option<VertexSource> {
    let reader = &mut builder.reader;
    if let Some(own) = VertexFile::own(reader, builder.options, root) {
        return Some(own.source());
    }
    let fragment = Fragment::read(reader, builder.options, root);
    if fragment.is_filter() {
        return Some(vertex::of_filter(reader));
    }
    let shared = VertexFile::shared(reader, builder.options, &fragment)?;
    let name = reader.files.sources[shared.file].path.display();
    let message = format!("this runs as in p5.js, with the vertex shader `{name}`");
    let hint = "a `.vert` with this shader's name would be used instead";
    let note = Diagnostic::note(Code::HostBehaviour, message).hint(hint);
    builder.notes.push(note);
    Some(shared.source())
}
