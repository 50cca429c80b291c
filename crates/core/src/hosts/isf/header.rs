//! The JSON in the comment that an ISF file opens with.

use std::sync::Arc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::{FileId, Sources, Span};

use super::inputs::{self, IsfInput, IsfTexture, TextureSource};
use super::{sizes, warnings};
use crate::files::Reader;
use crate::hosts::common::json::{self, Json, Value};
use crate::limits::{PASSES, UNIFORMS};
use crate::sketch::{Credit, Formula, Parameter};

/// An `IsfHeader` holds the inputs and the passes that the JSON describes.
#[derive(Default)]
pub(super) struct IsfHeader {
    pub parameters: Vec<Parameter>,
    pub textures: Vec<IsfTexture>,
    /// With none, the shader runs once.
    pub passes: Vec<PassHeader>,
    pub credit: Credit,
    pub warnings: Vec<Diagnostic>,
}

/// A `PassHeader` is one entry of `PASSES`. A pass with no target draws the picture.
#[derive(Default)]
pub(super) struct PassHeader {
    pub target: Option<String>,
    pub is_persistent: bool,
    pub has_floats: bool,
    pub size: Option<Arc<[Formula; 2]>>,
}

/// Finds the first JSON object that is in a block comment before any code.
pub(super) fn find(reader: &mut Reader, file: FileId) -> Option<Span> {
    let lexed = reader.lexed(file);
    let first = lexed.tokens.first().and_then(|token| token.span);
    let is_before_code = |comment: &&Span| first.is_none_or(|code| comment.start < code.start);
    let mut comments = lexed.comments.iter().take_while(is_before_code);
    comments.find_map(|&comment| {
        let text = reader.files.sources.text(comment);
        let after_opening = text.strip_prefix("/*")?.trim_start_matches('*');
        let inside = after_opening.strip_suffix("*/")?.trim_end_matches('*');
        let start = comment.range().end - after_opening.len();
        let members = inside.trim_start().strip_prefix('{')?;
        let is_object = members.trim_start().starts_with(['"', '}']);
        is_object.then(|| Span::new(file, start..start + inside.len()))
    })
}

impl IsfHeader {
    /// Reads the header whose JSON is at `text`.
    pub fn read(sources: &Sources, text: Span) -> Result<Self, Failure> {
        let object = &json::parse(sources, text, "the ISF header")?;
        let root = Json { object, text };
        let mut header = Self::default();
        let objects = |key: &str| root.list(key).iter().filter_map(|value| root.child(value));
        if objects("PASSES").count() > PASSES || objects("INPUTS").count() > UNIFORMS {
            let message = format!(
                "this ISF header is past the limit of {PASSES} passes or {UNIFORMS} inputs"
            );
            return Err(Diagnostic::error(Code::PastLimit, message).into());
        }
        header.credit.title = root.string("DESCRIPTION").unwrap_or_default().into();
        header.credit.author = root.string("CREDIT").unwrap_or_default().into();
        header.warnings = warnings::of_header(root, sources);
        for input in objects("INPUTS").filter(|entry| warnings::is_input(*entry)) {
            match inputs::read(input, sources)? {
                IsfInput::Parameter(parameter) => header.parameters.push(*parameter),
                IsfInput::Texture(texture) => header.textures.push(texture),
            }
        }
        // Version 1 lists the pictures, and version 2 has them by name.
        let members = root.object("IMPORTED").into_iter().flat_map(Json::members);
        let by_name = members.filter_map(|(key, value)| {
            let picture = root.child(value)?;
            Some((picture.string("NAME").unwrap_or(key), picture))
        });
        let listed = objects("IMPORTED").filter_map(|each| Some((each.string("NAME")?, each)));
        for (name, picture) in by_name.chain(listed) {
            let span = picture.span_of(picture.object);
            let Some(path) = picture.string("PATH") else {
                let message = format!(
                    "the imported picture `{name}` needs one `PATH`: firebox does not read ISF's cube maps"
                );
                return Err(sources.error(Code::BadFormat, Some(span), message).into());
            };
            header.textures.push(IsfTexture {
                name: inputs::identifier(name, span, sources)?,
                span,
                source: TextureSource::File(path.into()),
            });
        }
        for pass in objects("PASSES") {
            let pass = read_pass(pass, root, &header.parameters, sources)?;
            header.passes.push(pass);
        }
        Ok(header)
    }
}

fn read_pass(
    pass: Json<'_>,
    root: Json<'_>,
    parameters: &[Parameter],
    sources: &Sources,
) -> Result<PassHeader, Failure> {
    let Some(target) = pass.string("TARGET").filter(|name| !name.is_empty()) else {
        return Ok(PassHeader::default());
    };
    // Version 1 describes its persistent buffers apart from the passes.
    let buffers = root.object("PERSISTENT_BUFFERS");
    let described = buffers.and_then(|buffers| buffers.object(target));
    let is_target = |name: &Value<'_>| name.as_string_lit().is_some_and(|it| it.value == target);
    let is_listed = root.list("PERSISTENT_BUFFERS").iter().any(is_target);
    // Passes with one target draw into one buffer, which the first of them may describe for all.
    let passes = root.list("PASSES").iter();
    let mut passes = passes.filter_map(|each| root.child(each));
    let first = passes.find(|each| each.string("TARGET") == Some(target));
    let describers = [Some(pass), first, described];
    let setting = |key: &str| describers.iter().flatten().find_map(|each| each.get(key));
    let is_on = |key: &str| setting(key).and_then(json::number).unwrap_or(0.0) != 0.0;
    let side = |key: &str, usual: Formula| {
        setting(key).map_or(Ok(usual), |value| {
            sizes::read(value, pass.span_of(value), parameters, sources)
        })
    };
    let size = [
        side("WIDTH", Formula::Width)?,
        side("HEIGHT", Formula::Height)?,
    ];
    let span = pass.span_of(pass.object);
    Ok(PassHeader {
        target: Some(inputs::identifier(target, span, sources)?),
        is_persistent: is_on("PERSISTENT") || is_listed || described.is_some(),
        has_floats: is_on("FLOAT"),
        size: (size != [Formula::Width, Formula::Height]).then(|| Arc::new(size)),
    })
}
