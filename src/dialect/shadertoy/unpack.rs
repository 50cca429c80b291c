//! Writes a Shadertoy project as ordinary files that draw the same picture.

use super::json::{Project, ProjectPass, Role};
use crate::diagnostic::Failure;
use crate::dialect::channels::Source;
use crate::dialect::{Options, Shader, vscode};
use crate::source::Reader;

const COMMON_FILE: &str = "common.glsl";

/// The name and text of each file. The first is the one to open.
pub fn unpack(shader: &Shader, options: &Options) -> Result<Vec<(String, String)>, Failure> {
    let mut reader = Reader::default();
    let root = shader.open(&mut reader)?;
    let project = Project::read(&reader, root, options).map_err(|failure| failure.in_file(shader.path()))?;
    let passes = project.passes.iter().rev().map(|pass| (file_name(&pass.role.name()), text(&project, pass)));
    Ok(passes.chain(project.common.iter().map(|code| (COMMON_FILE.to_owned(), code.clone()))).collect())
}

fn file_name(pass: &str) -> String {
    format!("{}.frag", pass.to_lowercase().replace(' ', "-"))
}

fn text(project: &Project, pass: &ProjectPass) -> String {
    let mut header = String::new();
    if pass.role == Role::Image {
        let earlier = project.passes.iter().filter(|other| other.role != Role::Image);
        header.extend(earlier.map(|other| format!("#iPass \"{}\"\n", file_name(&other.role.name()))));
    }
    for (channel, request) in &pass.requests {
        let input = match &request.source {
            Source::Pass(name) if *name == pass.role.name() => "self".to_owned(),
            Source::Pass(name) => file_name(name),
            Source::Site(path) => {
                format!("shadertoy:{}", path.replace(|c: char| !c.is_ascii_graphic() || c == '"', "_"))
            }
            Source::Keyboard { .. } => "keyboard".to_owned(),
            Source::Silence(_) => "silence".to_owned(),
            _ => "black".to_owned(),
        };
        header += &vscode::write_channel(channel, &input, request);
    }
    if project.common.iter().chain([&pass.code]).any(|code| code.contains("SHADER_TOY")) {
        header += "#undef SHADER_TOY\n";
    }
    if project.common.is_some() {
        header += &format!("#include \"{COMMON_FILE}\"\n");
    }
    let gap = if header.is_empty() { "" } else { "\n" };
    format!("{header}{gap}{}\n", pass.code.trim_end())
}
