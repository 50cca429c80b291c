//! Writes a Shadertoy project as ordinary files that draw the same picture.

use std::collections::BTreeSet;

use super::json::{Project, ProjectPass, Role};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::limits;
use crate::dialect::channels::{Request, Source};
use crate::dialect::{Options, Shader, vscode};
use crate::glsl::Reader;
use crate::source::disk::{self, ReadError};

const COMMON_FILE: &str = "common.glsl";

/// The name and content of each file. The first is the one to open.
pub fn unpack(shader: &Shader, options: &Options) -> Result<Vec<(String, Vec<u8>)>, Failure> {
    let mut reader = Reader::default();
    let root = shader.open(&mut reader)?;
    let project =
        Project::read(&reader, root, options).map_err(|failure| failure.in_file(shader.path()))?;
    let passes = project
        .passes
        .iter()
        .rev()
        .map(|pass| (file_name(&pass.role.name()), text(&project, pass)));
    let code = passes.chain(
        project
            .common
            .iter()
            .map(|code| (COMMON_FILE.to_owned(), code.clone())),
    );
    let mut files: Vec<_> = code.map(|(name, text)| (name, text.into_bytes())).collect();
    for name in picture_names(&project) {
        let path = shader.path().with_file_name(&name);
        match disk::read(&path, limits::TEXTURE_BYTES) {
            Ok(bytes) => files.push((name, bytes)),
            Err(ReadError::Absent) => {}
            Err(error) => {
                return Err(
                    Diagnostic::error(format!("cannot copy this picture: {error}"))
                        .in_file(path)
                        .into(),
                );
            }
        }
    }
    Ok(files)
}

/// The names under which the user's own copies of the site's pictures may lie beside the project.
fn picture_names(project: &Project) -> BTreeSet<String> {
    let requests = project
        .passes
        .iter()
        .flat_map(|pass| pass.requests.values());
    let names = |request: &Request| match &request.source {
        Source::Site(path) => crate::media::copy_names(path, request.kind),
        _ => Vec::new(),
    };
    requests.flat_map(names).collect()
}

fn file_name(pass: &str) -> String {
    format!("{}.frag", pass.to_lowercase().replace(' ', "-"))
}

fn text(project: &Project, pass: &ProjectPass) -> String {
    let mut header = String::new();
    if pass.role == Role::Image {
        let earlier = project
            .passes
            .iter()
            .filter(|other| other.role != Role::Image);
        header
            .extend(earlier.map(|other| format!("#iPass \"{}\"\n", file_name(&other.role.name()))));
    }
    for (channel, request) in &pass.requests {
        let input = match &request.source {
            Source::Pass(name) if *name == pass.role.name() => "self".to_owned(),
            Source::Pass(name) => file_name(name),
            Source::Site(path) => {
                format!(
                    "shadertoy:{}",
                    path.replace(|c: char| !c.is_ascii_graphic() || c == '"', "_")
                )
            }
            Source::Keyboard { .. } => "keyboard".to_owned(),
            Source::Silence(_) => "silence".to_owned(),
            _ => "black".to_owned(),
        };
        header += &vscode::write_channel(channel, &input, request);
    }
    if project
        .common
        .iter()
        .chain([&pass.code])
        .any(|code| code.contains("SHADER_TOY"))
    {
        header += "#undef SHADER_TOY\n";
    }
    if project.common.is_some() {
        header += &format!("#include \"{COMMON_FILE}\"\n");
    }
    let gap = if header.is_empty() { "" } else { "\n" };
    format!("{header}{gap}{}\n", pass.code.trim_end())
}
