//! A project's passes, and what each reads.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};
use firebox_glsl::{FileId, Sources};

use super::json::{self, InputPort, RenderPass};
use crate::hosts::common::Options;
use crate::hosts::common::channels::{BLACK, ChannelRequest, ChannelRequests, ChannelSource};
use crate::media::is_sound_path;
use crate::sketch::{Credit, Device, Filter, PassKind, Sampling, TextureKind, Wrap};

/// These are the ids of Buffers A to D, in the API's form and in the export's.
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
const PASS_KINDS: [&str; 5] = ["image", "buffer", "cubemap", "common", "sound"];

/// A `PassRole` says which tab a pass is. They sort in drawing order, and the sound is drawn apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PassRole {
    Buffer(u8),
    Cube,
    Image,
    Sound,
}

impl PassRole {
    /// Gives the kind of pass that has this role.
    pub fn kind(self) -> PassKind {
        match self {
            Self::Buffer(_) => PassKind::Buffer,
            Self::Cube => PassKind::Cube,
            Self::Image => PassKind::Image,
            Self::Sound => PassKind::Sound,
        }
    }

    /// Gives the name of its tab on the site.
    pub fn name(self) -> String {
        match self {
            Self::Buffer(index) => format!("Buffer {}", char::from(b'A' + index)),
            Self::Cube => "Cube A".into(),
            Self::Image => "Image".into(),
            Self::Sound => "Sound".into(),
        }
    }
}

/// A `Project` is one Shadertoy shader, with its passes in drawing order.
pub(super) struct Project {
    pub credit: Credit,
    pub common: Option<String>,
    pub passes: Vec<ProjectPass>,
}

/// A `ProjectPass` is the code of one tab, and what its channels ask for.
pub(super) struct ProjectPass {
    pub role: PassRole,
    pub code: String,
    pub requests: ChannelRequests,
}

/// A `Drawn` is a pass that is drawn, by its index in the file's list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Drawn {
    role: PassRole,
    index: usize,
}

impl Project {
    /// Reads the shader in `file` that `options` choose, or the only one.
    pub fn read(sources: &Sources, file: FileId, options: &Options) -> Result<Self, Failure> {
        let (credit, listed) = json::read(sources, file, options.choice.as_deref())?;
        check_kinds(&listed)?;
        let drawn = drawn_passes(&listed);
        if drawn.iter().all(|each| each.role != PassRole::Image) {
            let message = "this Shadertoy project has no Image pass";
            return Err(Diagnostic::error(Code::BadFormat, message).into());
        }
        let pass = |&Drawn { role, index }: &Drawn| {
            let channel = |port: &InputPort| {
                let name = format!("iChannel{}", port.channel);
                (name, request(port, &listed, &drawn))
            };
            ProjectPass {
                role,
                code: listed[index].code.clone(),
                requests: listed[index].inputs.iter().map(channel).collect(),
            }
        };
        let common = listed.iter().find(|pass| pass.kind == "common");
        Ok(Self {
            credit,
            passes: drawn.iter().map(pass).collect(),
            common: common.map(|pass| pass.code.clone()),
        })
    }
}

fn check_kinds(listed: &[RenderPass]) -> Result<(), Failure> {
    for pass in listed {
        // The oldest shaders have one pass, with no type.
        if !pass.kind.is_empty() && !PASS_KINDS.contains(&pass.kind.as_str()) {
            return Err(unknown_name("pass type", &pass.kind, &PASS_KINDS).into());
        }
        for port in &pass.inputs {
            if !INPUT_KINDS.contains(&port.kind()) {
                return Err(unknown_name("input type", port.kind(), &INPUT_KINDS).into());
            }
        }
    }
    Ok(())
}

/// Lists the first pass of each role, in drawing order.
fn drawn_passes(listed: &[RenderPass]) -> Vec<Drawn> {
    let mut drawn = Vec::new();
    let mut unlettered = Vec::new();
    for (index, pass) in listed.iter().enumerate() {
        let role = match pass.kind.as_str() {
            "image" | "" => Some(PassRole::Image),
            "cubemap" => Some(PassRole::Cube),
            "sound" => Some(PassRole::Sound),
            "buffer" => pass.outputs.first().and_then(|it| buffer_role(&it.id())),
            _ => continue,
        };
        match role {
            Some(role) => drawn.push(Drawn { role, index }),
            None => unlettered.push(index),
        }
    }
    // A buffer whose output is empty or odd takes the first letter that is free.
    let is_free = |role: &PassRole| drawn.iter().all(|each| each.role != *role);
    let free: Vec<PassRole> = (0..4).map(PassRole::Buffer).filter(is_free).collect();
    for (role, index) in free.into_iter().zip(unlettered) {
        drawn.push(Drawn { role, index });
    }
    drawn.sort();
    drawn.dedup_by_key(|each| each.role);
    drawn
}

fn buffer_role(id: &str) -> Option<PassRole> {
    let index = BUFFER_IDS.iter().position(|ids| ids.contains(&id))?;
    Some(PassRole::Buffer(index as u8))
}

fn request(port: &InputPort, listed: &[RenderPass], drawn: &[Drawn]) -> ChannelRequest {
    let source = source(port, listed, drawn);
    let is_media = matches!(source, ChannelSource::Site(_) | ChannelSource::Device(_))
        && port.kind() != "music";
    let settings = &port.sampler;
    let usual_filter = if is_media { "mipmap" } else { "linear" };
    let written = settings.wrap.as_deref();
    let repeats = written.map_or(is_media, |wrap| wrap == "repeat");
    let wrap = if repeats { Wrap::Repeat } else { Wrap::Clamp };
    let sampling = match settings.filter.as_deref().unwrap_or(usual_filter) {
        "nearest" => Sampling::plain(Filter::Nearest, wrap),
        "mipmap" => Sampling {
            mipmaps: Some(Filter::Linear),
            ..Sampling::plain(Filter::Linear, wrap)
        },
        _ => Sampling::plain(Filter::Linear, wrap),
    };
    ChannelRequest {
        kind: match port.kind() {
            "cubemap" => TextureKind::Cube,
            "volume" => TextureKind::Volume,
            _ => TextureKind::Flat,
        },
        flip: settings.flips().filter(|_| is_media),
        is_srgb: is_media && settings.is_srgb(),
        ..ChannelRequest::new(source, sampling)
    }
}

fn source(port: &InputPort, listed: &[RenderPass], drawn: &[Drawn]) -> ChannelSource {
    let id = port.id();
    let kind = port.kind();
    let path = port.path().unwrap_or(kind);
    let role = match kind {
        "buffer" => buffer_role(&id),
        "cubemap" if CUBE_IDS.contains(&id.as_str()) || path.contains("cubemap00") => {
            Some(PassRole::Cube)
        }
        "keyboard" => return ChannelSource::Keyboard { rows: 3 },
        "music" if is_sound_path(path) => return ChannelSource::Site(path.to_owned()),
        "music" | "musicstream" | "mic" => {
            return ChannelSource::Music(format!("the {kind} input"));
        }
        "webcam" => return ChannelSource::Device(Device::Camera),
        _ => return ChannelSource::Site(path.to_owned()),
    };
    let writer = drawn.iter().find(|each| match role {
        Some(role) => each.role == role,
        None => listed[each.index].outputs.iter().any(|it| it.id() == id),
    });
    match writer {
        Some(writer) if writer.role < PassRole::Image => ChannelSource::Pass(writer.role.name()),
        _ => ChannelSource::Solid(BLACK),
    }
}
