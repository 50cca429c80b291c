//! Reads both forms of Shadertoy's JSON into one description of a project.

use serde::Deserialize;
use serde_json::Value;

use crate::base::diagnostic::{Diagnostic, Failure, unknown_name};
use crate::base::{FileId, Span};
use crate::dialect::Options;
use crate::dialect::channels::{BLACK, Request, Requests, Source};
use crate::glsl::{Reader, enclosed_body};
use crate::sketch::{Filter, Sampling, TextureKind, Wrap};

/// The ids of Buffers A to D, in the API's form and in the export's.
const BUFFER_IDS: [[&str; 2]; 4] = [
    ["257", "4dXGR8"],
    ["258", "XsXGR8"],
    ["259", "4sXGR8"],
    ["260", "XdfGR8"],
];
const CUBE_IDS: [&str; 2] = ["41", "4dX3Rr"];
const INPUT_KINDS: [&str; 10] = [
    "texture",
    "cubemap",
    "volume",
    "buffer",
    "keyboard",
    "video",
    "webcam",
    "music",
    "musicstream",
    "mic",
];
const PASS_KINDS: [&str; 6] = ["image", "buffer", "cubemap", "common", "sound", ""];
const MOST_LISTED: usize = 40;

/// In drawing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Buffer(u8),
    Cube,
    Image,
}

impl Role {
    pub fn name(self) -> String {
        match self {
            Self::Buffer(index) => format!("Buffer {}", char::from(b'A' + index)),
            Self::Cube => "Cube A".into(),
            Self::Image => "Image".into(),
        }
    }
}

pub struct Project {
    pub common: Option<String>,
    pub passes: Vec<ProjectPass>,
    pub has_sound: bool,
}

pub struct ProjectPass {
    pub role: Role,
    pub code: String,
    pub requests: Requests,
}

/// Any object at the top of a file: a shader, or one of the wrappers round shaders.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Entry {
    #[serde(rename = "Shader")]
    shader: Option<Box<Entry>>,
    shaders: Vec<Entry>,
    #[serde(rename = "Error")]
    error: Option<String>,
    info: Info,
    renderpass: Vec<RenderPass>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Info {
    id: Value,
    name: Value,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct RenderPass {
    #[serde(rename = "type")]
    kind: String,
    code: String,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Port {
    id: Value,
    channel: u8,
    ctype: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
    src: Option<String>,
    filepath: Option<String>,
    sampler: Settings,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Settings {
    filter: Option<String>,
    wrap: Option<String>,
    vflip: Value,
    srgb: Value,
}

/// The site writes ids as numbers or strings, and booleans as either too.
fn text(value: &Value) -> String {
    value.as_str().map_or_else(
        || {
            if value.is_null() {
                String::new()
            } else {
                value.to_string()
            }
        },
        str::to_owned,
    )
}

impl Project {
    pub fn read(reader: &Reader, file: FileId, options: &Options) -> Result<Self, Failure> {
        let whole = &reader.files.sources[file].text;
        let body = enclosed_body(whole);
        let json = whole[body.clone()].trim_start_matches('\u{FEFF}');
        let parsed = if json.trim_start().starts_with('[') {
            serde_json::from_str(json)
        } else {
            serde_json::from_str(json).map(|entry| vec![entry])
        };
        let entries: Vec<Entry> =
            parsed.map_err(|error| syntax_error(reader, file, body.end - json.len(), &error))?;
        if let Some(said) = entries.iter().find_map(|entry| entry.error.as_ref()) {
            return Err(Diagnostic::error(format!(
                "this file holds no shader, only the site's message: {said}"
            ))
            .into());
        }
        let mut shaders = Vec::new();
        entries
            .into_iter()
            .for_each(|entry| entry.collect_into(&mut shaders));
        Self::from_passes(choose(shaders, options.choice.as_deref())?.renderpass)
    }

    fn from_passes(mut listed: Vec<RenderPass>) -> Result<Self, Failure> {
        for pass in &listed {
            if !PASS_KINDS.contains(&pass.kind.as_str()) {
                return Err(unknown_name("pass type", &pass.kind, &PASS_KINDS[..5]).into());
            }
            if let Some(port) = pass
                .inputs
                .iter()
                .find(|port| !INPUT_KINDS.contains(&port.kind()))
            {
                return Err(unknown_name("input type", port.kind(), &INPUT_KINDS).into());
            }
        }
        let mut roles: Vec<Option<Role>> = listed.iter().map(RenderPass::role).collect();
        // A buffer whose output is empty or odd takes the first letter that is free.
        for index in (0..listed.len().min(64)).filter(|&index| listed[index].kind == "buffer") {
            roles[index] = roles[index].or_else(|| {
                (0..4)
                    .map(Role::Buffer)
                    .find(|role| !roles.contains(&Some(*role)))
            });
        }
        let mut written: Vec<(Role, usize)> = roles
            .iter()
            .zip(0..)
            .filter_map(|(role, index)| Some(((*role)?, index)))
            .collect();
        written.sort();
        written.dedup_by_key(|(role, _)| *role);
        if written.last().is_none_or(|(role, _)| *role != Role::Image) {
            return Err(Diagnostic::error("this Shadertoy project has no Image pass").into());
        }

        let writers: Vec<(Role, Vec<String>)> = written
            .iter()
            .map(|&(role, index)| {
                (
                    role,
                    listed[index]
                        .outputs
                        .iter()
                        .map(|port| text(&port.id))
                        .collect(),
                )
            })
            .collect();
        let passes = written.into_iter().map(|(role, index)| {
            let pass = &mut listed[index];
            let requests = pass
                .inputs
                .iter()
                .map(|port| (format!("iChannel{}", port.channel), port.request(&writers)))
                .collect();
            ProjectPass {
                role,
                code: std::mem::take(&mut pass.code),
                requests,
            }
        });
        Ok(Self {
            passes: passes.collect(),
            has_sound: listed.iter().any(|pass| pass.kind == "sound"),
            common: listed
                .into_iter()
                .find(|pass| pass.kind == "common")
                .map(|pass| pass.code),
        })
    }
}

fn syntax_error(
    reader: &Reader,
    file: FileId,
    skipped: usize,
    error: &serde_json::Error,
) -> Diagnostic {
    let whole = &reader.files.sources[file].text;
    let line_start: usize = whole[skipped..]
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1))
        .map(str::len)
        .sum();
    let at = whole.floor_char_boundary(skipped + line_start + error.column().saturating_sub(1));
    let said = error.to_string();
    let cause = said
        .rsplit_once(" at line ")
        .map_or(said.as_str(), |(cause, _)| cause);
    reader.error(
        Some(Span::new(file, at..at)),
        format!("cannot read this as Shadertoy's JSON: {cause}"),
    )
}

fn choose(mut shaders: Vec<Entry>, choice: Option<&str>) -> Result<Entry, Failure> {
    let by_name = |choice: &str| {
        shaders
            .iter()
            .position(|shader| text(&shader.info.id) == choice || text(&shader.info.name) == choice)
    };
    let by_number = |choice: &str| {
        choice
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|index| *index < shaders.len())
    };
    let message = match (
        choice.map(|choice| (choice, by_name(choice).or_else(|| by_number(choice)))),
        shaders.len(),
    ) {
        (_, 0) => {
            return Err(Diagnostic::error(
                "this JSON holds no Shadertoy shader: nothing in it has a `renderpass`",
            )
            .into());
        }
        (Some((_, Some(index))), _) => return Ok(shaders.swap_remove(index)),
        (None, 1) => return Ok(shaders.swap_remove(0)),
        (Some((choice, None)), _) => format!("this file has no shader `{choice}`"),
        (None, count) => format!("this file holds {count} shaders"),
    };
    let rows = shaders
        .iter()
        .zip(1..)
        .take(MOST_LISTED)
        .map(|(shader, number)| {
            format!(
                "{number}. {} ({})",
                text(&shader.info.name),
                text(&shader.info.id)
            )
        });
    let more = if shaders.len() > MOST_LISTED {
        "; and more"
    } else {
        ""
    };
    let hint = format!(
        "choose with `--shader` and a number, name or id: {}{more}",
        rows.collect::<Vec<_>>().join("; ")
    );
    Err(Diagnostic::error(message).hint(hint).into())
}

impl Entry {
    fn collect_into(mut self, shaders: &mut Vec<Entry>) {
        let inner = self
            .shader
            .take()
            .map(|shader| *shader)
            .into_iter()
            .chain(std::mem::take(&mut self.shaders));
        inner.for_each(|entry| entry.collect_into(shaders));
        shaders.extend((!self.renderpass.is_empty()).then_some(self));
    }
}

fn buffer_role(id: &str) -> Option<Role> {
    BUFFER_IDS
        .iter()
        .zip(0..)
        .find(|(ids, _)| ids.contains(&id))
        .map(|(_, index)| Role::Buffer(index))
}

impl RenderPass {
    fn role(&self) -> Option<Role> {
        match self.kind.as_str() {
            // The oldest shaders have one pass, with no type.
            "image" | "" => Some(Role::Image),
            "cubemap" => Some(Role::Cube),
            "buffer" => buffer_role(&text(&self.outputs.first()?.id)),
            _ => None,
        }
    }
}

impl Port {
    fn kind(&self) -> &str {
        self.ctype
            .as_deref()
            .or(self.kind.as_deref())
            .unwrap_or("texture")
    }

    /// `writers` are the passes that are drawn, each with the ids of its outputs.
    fn request(&self, writers: &[(Role, Vec<String>)]) -> Request {
        let (id, kind) = (text(&self.id), self.kind());
        let path = self
            .src
            .as_deref()
            .or(self.filepath.as_deref())
            .filter(|path| !path.is_empty())
            .unwrap_or(kind);
        let read = |role: Option<Role>| {
            let writer = writers.iter().find(|(writer, ids)| {
                Some(*writer) == role || (role.is_none() && ids.contains(&id))
            });
            writer
                .filter(|(writer, _)| *writer != Role::Image)
                .map_or(Source::Solid(BLACK), |(writer, _)| {
                    Source::Pass(writer.name())
                })
        };
        let source = match kind {
            "buffer" => read(buffer_role(&id)),
            "cubemap" if CUBE_IDS.contains(&id.as_str()) || path.contains("cubemap00") => {
                read(Some(Role::Cube))
            }
            "keyboard" => Source::Keyboard { rows: 3 },
            "music" | "musicstream" | "mic" => Source::Silence(format!("the {kind} input")),
            _ => Source::Site(path.to_owned()),
        };

        let is_media = matches!(source, Source::Site(_));
        let filter =
            self.sampler
                .filter
                .as_deref()
                .unwrap_or(if is_media { "mipmap" } else { "linear" });
        let repeats = self
            .sampler
            .wrap
            .as_deref()
            .map_or(is_media, |wrap| wrap == "repeat");
        let plain = Sampling::plain(
            if filter == "nearest" {
                Filter::Nearest
            } else {
                Filter::Linear
            },
            if repeats { Wrap::Repeat } else { Wrap::Clamp },
        );
        Request {
            kind: match kind {
                "cubemap" => TextureKind::Cube,
                "volume" => TextureKind::Volume,
                _ => TextureKind::Flat,
            },
            flip: (is_media && !self.sampler.vflip.is_null())
                .then(|| text(&self.sampler.vflip) == "true"),
            is_srgb: is_media && text(&self.sampler.srgb) == "true",
            ..Request::new(
                source,
                Sampling {
                    mipmaps: (filter == "mipmap").then_some(Filter::Linear),
                    ..plain
                },
            )
        }
    }
}
