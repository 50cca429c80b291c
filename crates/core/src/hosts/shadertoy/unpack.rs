//! Writes a Shadertoy project as ordinary files that draw the same picture.

use std::collections::BTreeSet;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::text::is_line_break;

use super::project::{PassRole, Project, ProjectPass};
use crate::files::{Files, OpenFiles, ReadError};
use crate::hosts::common::channels::{ChannelRequest, ChannelSource};
use crate::hosts::common::{Options, Shader, directives};
use crate::limits;
use crate::sketch::Credit;

const COMMON_FILE: &str = "common.glsl";

/// Gives the name and the content of each file that a project becomes. The first is the one to open.
pub fn unpack(
    system: &dyn Files,
    shader: &Shader,
    options: &Options,
) -> Result<Vec<(String, Vec<u8>)>, Failure> {
    let mut opened = OpenFiles::new(system);
    let root = shader.open(&mut opened)?;
    let project = Project::read(&opened.sources, root, options)
        .map_err(|failure| failure.in_file(shader.path()))?;
    let mut files = Vec::new();
    let is_sound = |pass: &&ProjectPass| pass.role == PassRole::Sound;
    let (sound, drawn): (Vec<_>, Vec<_>) = project.passes.iter().partition(is_sound);
    for pass in drawn.into_iter().rev().chain(sound) {
        let name = file_name(&pass.role.name());
        files.push((name, text(&project, pass).into_bytes()));
    }
    if let Some(common) = &project.common {
        files.push((COMMON_FILE.to_owned(), common.clone().into_bytes()));
    }
    for name in picture_names(&project) {
        let path = shader.path().with_file_name(&name);
        match system.read(&path, limits::TEXTURE_BYTES) {
            Ok(bytes) => files.push((name, bytes)),
            Err(ReadError::Absent) => {}
            Err(error) => {
                let message = format!("cannot copy this picture: {error}");
                let error = Diagnostic::error(Code::CannotRead, message);
                return Err(error.in_file(path).into());
            }
        }
    }
    Ok(files)
}

/// Lists the names under which the user's own copies of the site's pictures may lie beside the project.
fn picture_names(project: &Project) -> BTreeSet<String> {
    let requests = project.passes.iter().flat_map(|it| it.requests.values());
    let names = |request: &ChannelRequest| match &request.source {
        ChannelSource::Site(path) => crate::media::local_copy_names(path, request.kind),
        _ => Vec::new(),
    };
    requests.flat_map(names).collect()
}

fn file_name(pass: &str) -> String {
    format!("{}.frag", pass.to_lowercase().replace(' ', "-"))
}

fn credit_comments(credit: &Credit) -> String {
    let fields = [
        ("Title", &credit.title),
        ("Author", &credit.author),
        ("Address", &credit.address),
    ];
    let mut comments = String::new();
    for (label, value) in fields {
        // A line break would end the comment, and a last backslash would continue it into the code.
        let line = value.replace(|c: char| c.is_control() || is_line_break(c), " ");
        let line = line.trim_end_matches(|c: char| c == '\\' || c.is_whitespace());
        if !line.is_empty() {
            comments += &format!("// {label}: {line}\n");
        }
    }
    comments
}

fn text(project: &Project, pass: &ProjectPass) -> String {
    let mut header = String::new();
    if pass.role == PassRole::Image {
        header += &credit_comments(&project.credit);
        for other in &project.passes {
            let directive = match other.role {
                PassRole::Image => continue,
                PassRole::Sound => "iSound",
                PassRole::Buffer(_) | PassRole::Cube => "iPass",
            };
            header += &format!("#{directive} \"{}\"\n", file_name(&other.role.name()));
        }
    }
    for (channel, request) in &pass.requests {
        let input = match &request.source {
            ChannelSource::Pass(name) if *name == pass.role.name() => "self".to_owned(),
            ChannelSource::Pass(name) => file_name(name),
            ChannelSource::Site(path) => {
                let path = path.replace(|c: char| !c.is_ascii_graphic() || c == '"', "_");
                format!("shadertoy:{path}")
            }
            ChannelSource::Keyboard { .. } => "keyboard".to_owned(),
            ChannelSource::Music(_) => "music".to_owned(),
            ChannelSource::Device(_) => "camera".to_owned(),
            _ => "black".to_owned(),
        };
        header += &directives::write_channel(channel, &input, request);
    }
    let mut codes = project.common.iter().chain([&pass.code]);
    if codes.any(|code| code.contains("SHADER_TOY")) {
        header += "#undef SHADER_TOY\n";
    }
    if project.common.is_some() {
        header += &format!("#include \"{COMMON_FILE}\"\n");
    }
    let gap = if header.is_empty() { "" } else { "\n" };
    format!("{header}{gap}{}\n", pass.code.trim_end())
}
