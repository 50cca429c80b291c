//! The textures that a workspace's settings give to VS Code's shader-toy.

use crate::base::diagnostic::Failure;
use crate::base::{FileId, limits};
use crate::dialect::common::channels::{ChannelRequest, ChannelRequests};
use crate::dialect::common::json::{self, Json};
use crate::glsl::Reader;

const SETTINGS: &str = ".vscode/settings.json";
const KEY: &str = "shader-toy.textures";

/// By the name of the channel. Nothing else in the settings is acted on.
pub(super) fn textures(reader: &mut Reader, shader: FileId) -> Result<ChannelRequests, Failure> {
    let (files, mut requests) = (&mut reader.files, ChannelRequests::new());
    let path = files.sources[shader].path.clone();
    let settings = files
        .folder_above_with(&path, SETTINGS)
        .and_then(|root| files.open(&root.join(SETTINGS), limits::MIB).ok());
    let Some(file) = settings.filter(|&file| files.sources[file].text.contains(KEY)) else {
        return Ok(requests);
    };
    let text = json::whole(&files.sources, file);
    let object = json::parse(&files.sources, text, "these settings")?;
    let settings = Json {
        object: &object,
        text,
    };
    for (number, value) in settings.object(KEY).into_iter().flat_map(Json::members) {
        if let Some(name) = value.as_string_lit() {
            let request = ChannelRequest::named(name.value.trim_start_matches("buf://"));
            requests.insert(
                format!("iChannel{number}"),
                ChannelRequest {
                    span: Some(settings.span_of(value)),
                    ..request
                },
            );
        }
    }
    Ok(requests)
}
