//! The JSON in the comment that an ISF file opens with.

use std::sync::Arc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::{FileId, Sources, Span};

use super::inputs::{self, IsfInput, IsfTexture, TextureSource};
use super::{sizes, warnings};
use crate::files::Reader;
use crate::hosts::common::json::{self, Json, Value};
use crate::limits;
use crate::sketch::{Formula, Parameter};

#[derive(Default)]
pub(super) struct IsfHeader {
    pub parameters: Vec<Parameter>,
    pub textures: Vec<IsfTexture>,
    /// With none, the shader runs once.
    pub passes: Vec<PassHeader>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Default)]
pub(super) struct PassHeader {
    pub target: Option<String>,
    pub is_persistent: bool,
    pub has_floats: bool,
    pub size: Option<Arc<[Formula; 2]>>,
}

/// The first JSON object that is in a block comment before any code.
pub(super) fn find(reader: &mut Reader, file: FileId) -> Option<Span> {
    let (lexed, sources) = (reader.lexed(file), &reader.files.sources);
    let code_start = lexed
        .tokens
        .first()
        .and_then(|token| token.span)
        .map_or(u32::MAX, |span| span.start);
    lexed
        .comments
        .iter()
        .take_while(|comment| comment.start < code_start)
        .find_map(|&comment| {
            let after_opening = sources
                .text(comment)
                .strip_prefix("/*")?
                .trim_start_matches('*');
            let inside = after_opening.strip_suffix("*/")?.trim_end_matches('*');
            let start = comment.range().end - after_opening.len();
            let is_object = inside
                .trim_start()
                .strip_prefix('{')?
                .trim_start()
                .starts_with(['"', '}']);
            is_object.then(|| Span::new(file, start..start + inside.len()))
        })
}

impl IsfHeader {
    pub fn read(sources: &Sources, text: Span) -> Result<Self, Failure> {
        let object = json::parse(sources, text, "the ISF header")?;
        let (root, mut header) = (
            Json {
                object: &object,
                text,
            },
            Self::default(),
        );
        let objects = |key: &str| root.list(key).iter().filter_map(|value| root.child(value));
        if objects("PASSES").count() > limits::PASSES
            || objects("INPUTS").count() > limits::UNIFORMS
        {
            let message = format!(
                "this ISF header is past the limit of {} passes or {} inputs",
                limits::PASSES,
                limits::UNIFORMS
            );
            return Err(Diagnostic::error(Code::PastLimit, message).into());
        }
        header.warnings = warnings::of_header(root, sources);
        for input in objects("INPUTS").filter(|entry| warnings::is_input(*entry)) {
            match inputs::read(input, sources)? {
                IsfInput::Parameter(parameter) => header.parameters.push(*parameter),
                IsfInput::Texture(texture) => header.textures.push(texture),
            }
        }
        // Version 1 lists the pictures, and version 2 has them by name.
        let by_name = root
            .object("IMPORTED")
            .into_iter()
            .flat_map(Json::members)
            .filter_map(|(key, value)| {
                let picture = root.child(value)?;
                Some((picture.string("NAME").unwrap_or(key), picture))
            });
        for (name, picture) in
            by_name.chain(objects("IMPORTED").filter_map(|each| Some((each.string("NAME")?, each))))
        {
            let span = picture.span_of(picture.object);
            let Some(path) = picture.string("PATH") else {
                let error = Diagnostic::error(
                    Code::BadFormat,
                    format!(
                        "the imported picture `{name}` needs one `PATH`: firebox does not read ISF's cube maps"
                    ),
                );
                return Err(error.at(sources.place(Some(span))).into());
            };
            header.textures.push(IsfTexture {
                name: inputs::identifier(name, span, sources)?,
                span,
                source: TextureSource::File(path.into()),
            });
        }
        for pass in objects("PASSES") {
            header
                .passes
                .push(read_pass(pass, root, &header.parameters, sources)?);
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
    let described = root
        .object("PERSISTENT_BUFFERS")
        .and_then(|buffers| buffers.object(target));
    let is_listed = root
        .list("PERSISTENT_BUFFERS")
        .iter()
        .filter_map(Value::as_string_lit)
        .any(|name| name.value == target);
    // Passes with one target draw into one buffer, which the first of them may describe for all.
    let mut passes = root
        .list("PASSES")
        .iter()
        .filter_map(|each| root.child(each));
    let first = passes.find(|each| each.string("TARGET") == Some(target));
    let setting = |key: &str| {
        [Some(pass), first, described]
            .into_iter()
            .flatten()
            .find_map(|each| each.get(key))
    };
    let is_on = |key: &str| {
        setting(key).is_some_and(|value| json::number(value).is_some_and(|number| number != 0.0))
    };
    let side = |key: &str, usual: Formula| {
        setting(key).map_or(Ok(usual), |value| {
            sizes::read(value, pass.span_of(value), parameters, sources)
        })
    };
    let size = [
        side("WIDTH", Formula::Width)?,
        side("HEIGHT", Formula::Height)?,
    ];
    Ok(PassHeader {
        target: Some(inputs::identifier(
            target,
            pass.span_of(pass.object),
            sources,
        )?),
        is_persistent: is_on("PERSISTENT") || is_listed || described.is_some(),
        has_floats: is_on("FLOAT"),
        size: (size != [Formula::Width, Formula::Height]).then(|| Arc::new(size)),
    })
}
