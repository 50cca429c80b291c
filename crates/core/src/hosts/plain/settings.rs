//! The textures that a workspace's settings give to VS Code's shader-toy and glsl-canvas.

use firebox_glsl::FileId;
use firebox_glsl::diagnostic::Failure;

use crate::files::Reader;
use crate::hosts::common::channels::{ChannelRequest, ChannelRequests};
use crate::hosts::common::interface::Sampler;
use crate::hosts::common::json::{self, Json};
use crate::limits;
use crate::media::{is_media_path, remote_name};
use crate::sketch::{Filter, Sampling, Wrap};

const SETTINGS: &str = ".vscode/settings.json";

/// An `Extension` is one of VS Code's that lists textures by number in the settings.
#[derive(Clone, Copy)]
enum Extension {
    ShaderToy,
    GlslCanvas,
}

impl Extension {
    /// Says which extension would bind `sampler`, and under what number.
    fn of_sampler(sampler: &Sampler) -> Option<(Self, &str)> {
        if let Some(number) = sampler.name.strip_prefix("iChannel") {
            return Some((Self::ShaderToy, number));
        }
        let name = &sampler.name;
        // Early versions of glsl-canvas have glslCanvas's shorter name.
        let number = name
            .strip_prefix("u_texture_")
            .or(name.strip_prefix("u_tex"))?;
        let comment = sampler.comments.first();
        let names_its_own = comment.is_some_and(|text| is_media_path(remote_name(text.trim())));
        (sampler.is_used && !names_its_own && number.parse::<u8>().is_ok())
            .then_some((Self::GlslCanvas, number))
    }

    fn key(self) -> &'static str {
        match self {
            Self::ShaderToy => "shader-toy.textures",
            Self::GlslCanvas => "glsl-canvas.textures",
        }
    }

    fn request(self, entry: &str) -> ChannelRequest {
        match self {
            Self::ShaderToy => ChannelRequest::named(entry.trim_start_matches("buf://")),
            Self::GlslCanvas => {
                let (path, query) = entry.split_once('?').unwrap_or((entry, ""));
                let has = |option: &str| query.split('&').any(|each| each == option);
                let wrap = if has("repeat=true") {
                    Wrap::Repeat
                } else {
                    Wrap::Clamp
                };
                let filter = if has("filtering=nearest") {
                    Filter::Nearest
                } else {
                    Filter::Linear
                };
                ChannelRequest {
                    sampling: Sampling::plain(filter, wrap),
                    ..ChannelRequest::named(path)
                }
            }
        }
    }
}

/// Finds what the settings have for the `unbound` samplers of `shader`. They are read only if an
/// extension would bind one of those, and nothing else in them is acted on.
pub(super) fn textures(
    reader: &mut Reader,
    shader: FileId,
    unbound: &[&Sampler],
) -> Result<ChannelRequests, Failure> {
    let mut requests = ChannelRequests::new();
    let mut wanted: Vec<(&Sampler, (Extension, &str))> = unbound
        .iter()
        .filter_map(|&sampler| Some((sampler, Extension::of_sampler(sampler)?)))
        .collect();
    if wanted.is_empty() {
        return Ok(requests);
    }
    let files = &mut reader.files;
    let path = files.sources[shader].path.clone();
    let root = files.folder_above_with(&path, SETTINGS);
    let Some(file) = root.and_then(|root| files.open(&root.join(SETTINGS), limits::MIB).ok())
    else {
        return Ok(requests);
    };
    // A fault in settings that say nothing of textures is not the shader's concern.
    wanted.retain(|(_, (extension, _))| files.sources[file].text.contains(extension.key()));
    if wanted.is_empty() {
        return Ok(requests);
    }
    let text = json::whole(&files.sources, file);
    let object = &json::parse(&files.sources, text, "these settings")?;
    let settings = Json { object, text };
    for (sampler, (extension, number)) in wanted {
        if let Some(listed) = settings.object(extension.key())
            && let Some(value) = listed.get(number)
            && let Some(entry) = value.as_string_lit()
            && !entry.value.is_empty()
        {
            let mut request = extension.request(&entry.value);
            request.span = Some(settings.span_of(value));
            requests.insert(sampler.name.clone(), request);
        }
    }
    Ok(requests)
}
